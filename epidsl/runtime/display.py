"""How models and results show themselves in Jupyter."""

import html


class Displayed:
    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"
