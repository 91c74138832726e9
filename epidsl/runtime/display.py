"""How results show themselves in Jupyter. A model's own display takes the parser, and so is in `packages`."""


class Displayed:
    def _repr_html_(self) -> str | None:
        from .findings import findings
        from .markup import fragment
        from .results import Run, Solution

        return fragment(findings(self, brief=True)) if isinstance(self, Run | Solution) else None
