"""How results show themselves. A model's own display in Jupyter takes the parser, and so is in `packages`."""


def titled(name: str, synthetic: bool) -> str:
    """A model's name, as it heads a summary or a figure."""
    return f"{name} (synthetic data)" if synthetic else name


class Displayed:
    def _repr_html_(self) -> str | None:
        from ..runtime.results.run import Run, Solution
        from ..runtime.views.markup import fragment
        from ..runtime.views.sections import findings

        return fragment(findings(self, brief=True)) if isinstance(self, Run | Solution) else None
