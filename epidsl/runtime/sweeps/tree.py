"""A shallow regression tree of a sweep's decisions."""

import os
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...common.display import Displayed
from ...diagnostics import Diagnostic, InputError, RunError
from ..package import overrides
from ..package.package import Package
from ..views.summary import _table
from .rows import Row, succeeded
from .samples import Sampling

_SHUFFLES, _SHUFFLED = 5, 200_000  # for each importance: how often, and over how many decisions at most


def require_trees() -> None:
    try:
        import sklearn  # noqa: F401
    except ImportError:
        message, remedy = "a tree needs scikit-learn, which is not installed", "Install epidsl with its extra `tree`."
        raise InputError.of(message, remedy, "E402") from None


class Tree(Displayed):
    """A fit by CART to the decisions for `control`, of which there are `samples`. `rmse` and `r2` are on those.

    `importances` gives, by feature and largest first, the rise in mean squared error when it is shuffled. `root` is a
    node: it has a mean `value` and its `samples`, and unless it is a leaf, a `feature`, a `threshold`, and the nodes
    `below` (or at) and `above` it.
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

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("control", "samples", "rmse", "r2", "importances", "root")}

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """A Matplotlib figure of the tree and the importances. It is saved if given a path."""
        from ..views.sweep_tree_figure import figure

        return figure(self, path)

    def __str__(self) -> str:
        head = f"tree of {self.control}: {self.samples:,} decisions, RMSE {self.rmse:.3g}, R^2 {self.r2:.3f}"
        used = [[name, f"{value:.3g}"] for name, value in self.importances.items() if value]
        return "\n".join([head, "", *_rules(self.root, self.control, ""), *_table([["feature", "importance"], *used])])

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


def _node(tree: Any, at: int, names: list[str]) -> dict[str, Any]:
    node: dict[str, Any] = {"value": float(tree.value[at, 0, 0]), "samples": int(tree.n_node_samples[at])}
    if tree.children_left[at] >= 0:
        node |= {"feature": names[tree.feature[at]], "threshold": float(tree.threshold[at])}
        node["below"], node["above"] = (
            _node(tree, own[at], names) for own in (tree.children_left, tree.children_right)
        )
    return node


def question(node: dict[str, Any]) -> str:
    """What holds `below`. A feature such as `age=old` is 1 or 0."""
    name, is_label, label = node["feature"].partition("=")
    return f"{name} is not {label}" if is_label else f"{name} <= {node['threshold']:.4g}"


def _rules(node: dict[str, Any], control: str, indent: str) -> Iterator[str]:
    if "feature" not in node:
        yield f"{indent}{control} = {node['value']:.3g}  ({node['samples']:,})"
        return
    for line, side in ((f"if {question(node)}", "below"), ("else", "above")):
        yield indent + line
        yield from _rules(node[side], control, indent + "  ")
