"""What `epidsl r0` prints, saves and plots."""

from collections.abc import Sequence
from functools import partial

from ...common.files import PathLike
from ...common.output import RESULT_FORMAT, Json
from ..results import export
from ..results.run import Run
from . import summary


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

    def plot(self, path: PathLike) -> None:
        from . import figures, panels

        figures.arranged([partial(panels.reproduction_number, self.run, self.effective)], summary.title(self.run), path)

    def __str__(self) -> str:
        first, last = self.effective[[0, -1]]
        flows = ", ".join(self.basic.infections) or "none found; name the flows with --infections"
        return (
            f"{summary.title(self.run)}: R0 = {self.basic.r0:.6g} (engine {self.run.engine})\n"
            f"effective: {first:.4g} at the start, {last:.4g} at t = {self.run.time[-1]:g}\n"
            + "\n".join([f"new infections: {flows}", *summary.warning_lines(self.run._doubts)])
        )
