"""What `epidsl r0` prints, saves and plots."""

from collections.abc import Callable, Sequence
from functools import partial

from ...common.files import PathLike
from ...common.output import RESULT_FORMAT, Json, number, rounded
from ..results import export
from ..results.run import Run
from . import summary
from .captions import timed
from .choice import Show, chosen


class ReproductionReport:
    def __init__(self, run: Run, infections: Sequence[str] | None) -> None:
        reproduction = run._reproduction(infections)
        self.run, self.basic, self.effective = run, reproduction.basic(), reproduction.effective()

    def _document(self) -> Json:
        head = {"format": RESULT_FORMAT, "engine": self.run.engine, "synthetic": self.run.synthetic}
        return (
            head
            | vars(self.basic)
            | {"time": self.run.time, "effective": self.effective, "warnings": self.run.warnings}
        )

    def save(self, path: PathLike) -> None:
        export.save(path, self._document, self.run._package, self.run.time, lambda: [{"effective": self.effective}])

    def plot(self, path: PathLike, show: Show = None) -> None:
        """What `show` names stands beside the reproduction number."""
        from . import figures, panels, plots

        run, asked = self.run, chosen(self.run._package, show)
        drawn: list[Callable[..., None]] = [partial(panels.reproduction_number, run, self.effective)]
        drawn += plots.named(panels.Courses(run), asked, []) if asked else []
        figures.arranged(drawn, f"{plots.title(run, None)} (R0 = {rounded(self.basic.r0)})", path)

    def _summary(self, show: Show = None) -> str:
        run, asked = self.run, chosen(self.run._package, show)
        first, last = (rounded(value, 4) for value in self.effective[[0, -1]])
        flows = ", ".join(self.basic.infections) or "none found; name the flows with --infections"
        lines = [
            f"{summary.title_and_setting(run)}: R0 = {number(self.basic.r0)} (engine {run.engine})",
            timed(run._package, f"effective: {first} at the start, {last} at t = {number(run.time[-1])}"),
            f"new infections: {flows}",
            *(summary.named_tables(run, asked) if asked else []),
            *summary.warning_lines(run._doubts),
        ]
        return "\n".join(lines)
