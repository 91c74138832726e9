"""A shallow regression tree of a sweep's decisions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NotRequired, TypedDict

import numpy as np

from ...common.display import view
from ...common.files import PathLike
from ...common.output import Json, plain
from ...diagnostics import Diagnostic, InputError, RunError, printable_lines
from ..package import overrides
from ..package.package import Package
from .rows import Row, succeeded
from .samples import Sampling

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from sklearn.tree._tree import Tree as Fitted

_SHUFFLES, _SHUFFLED = 5, 200_000  # for each importance: how often, and over how many decisions at most


def require_trees() -> None:
    try:
        import sklearn  # noqa: F401
    except ImportError:
        message, remedy = "a tree needs scikit-learn, which is not installed", "Install epidsl with its extra `tree`."
        raise InputError.of(message, remedy, "E402") from None


class Node(TypedDict):
    value: float
    samples: int
    feature: NotRequired[str]
    threshold: NotRequired[float]
    below: NotRequired[Node]
    above: NotRequired[Node]


class Tree:
    """A fit by CART to a sweep's decisions, as `Sweep.tree` returns it.

    Attributes:
        control: The control that it explains.
        samples: How many decisions it was fitted to.
        rmse: The root mean square error on those.
        r2: The share of their variance that it explains.
        importances: By feature and largest first, the rise in mean squared error when that feature is shuffled.
        root: A node. It has a mean `value` and its `samples` and, unless it is a leaf, a `feature`, a `threshold`, and
            the nodes `below` (or at) and `above` it.
    """

    def __init__(self, package: Package, sampling: Sampling, rows: Iterable[Row], depth: int) -> None:
        require_trees()
        from sklearn.inspection import permutation_importance
        from sklearn.tree import DecisionTreeRegressor

        fit = DecisionTreeRegressor(max_depth=overrides.whole(depth, "depth", 1), random_state=0)
        names, x, y = _training_set(package, sampling, rows)
        error = float(np.mean((fit.fit(x, y).predict(x) - y) ** 2))
        some = np.random.default_rng(0).permutation(len(y))[:_SHUFFLED]
        options = {"scoring": "neg_mean_squared_error", "n_repeats": _SHUFFLES, "random_state": 0}
        rises = permutation_importance(fit, x[some], y[some], **options).importances_mean
        self._package, self.control, self.samples = package, sampling.control, len(y)
        self.rmse, self.r2 = error**0.5, float(1 - error / y.var()) if y.var() else 1.0
        self.importances = dict(sorted(zip(names, rises.tolist(), strict=True), key=lambda pair: -pair[1]))
        self.root = _node(fit.tree_, 0, names)

    def to_dict(self) -> Json:
        """Returns the attributes, as plain lists, dictionaries and numbers."""
        return {key: plain(getattr(self, key)) for key in ("control", "samples", "rmse", "r2", "importances", "root")}

    def plot(self, path: PathLike | None = None) -> Figure:
        """Draws the tree and the importances.

        Args:
            path: A `.png`, `.pdf`, `.svg`, `.jpg` or `.eps` file to save it to. Without one, `pyplot.show()` shows it.

        Returns:
            The Matplotlib figure.

        Raises:
            InputError: If the file's ending is unknown, or it cannot be written.
        """
        return view("sweep_tree_figure").figure(self, path)

    def __str__(self) -> str:
        return printable_lines(view("sweep_summary").of_tree(self))

    def __repr__(self) -> str:
        return f"<Tree of {self.control}: {self.samples:,} decisions>"


def _training_set(
    package: Package, sampling: Sampling, rows: Iterable[Row]
) -> tuple[list[str], np.ndarray, np.ndarray]:
    names: list[str] = []
    features, decisions = [], []
    for row in rows:
        if succeeded(row):
            columns, decided = sampling.columns(package, row["samples"])
            names, table = list(columns), np.column_stack(list(columns.values())).astype(float)
            features.append(np.clip(table, -1e30, 1e30).astype(np.float32))  # scikit-learn takes no infinity
            decisions.append(decided)
    if not sum(map(len, decisions)):
        remedy = "Check that some instances succeed, and that `where` holds somewhere."
        raise RunError(Diagnostic("E505", f"there is no decision for `{sampling.control}` to explain", None, remedy))
    return names, np.concatenate(features), np.concatenate(decisions)


def _node(tree: Fitted, at: int, names: list[str]) -> Node:
    node: Node = {"value": float(tree.value[at, 0, 0]), "samples": int(tree.n_node_samples[at])}
    if tree.children_left[at] >= 0:
        node |= {"feature": names[tree.feature[at]], "threshold": float(tree.threshold[at])}
        node["below"], node["above"] = (
            _node(tree, own[at], names) for own in (tree.children_left, tree.children_right)
        )
    return node
