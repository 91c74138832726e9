"""A control with `from`, which follows its declared value until it is decided."""

from dataclasses import replace

import numpy as np

from ..syntax import tree
from .expr import ONE, ZERO, Op, op
from .model import Control, Let, decided_name, followed_name
from .resolve import Resolver


def following(control: Control, node: tree.Definition, resolver: Resolver) -> Control:
    """A control with `from`. Formulas read a `let` in its place, which is its declared value until it is decided.

    A second control, which is 1 or 0, tells that `let` whether anything decides the first.
    """
    assert node.decided_from
    name, span = control.name, node.decided_from.span
    since = resolver.expr(node.decided_from)
    decided = Control(
        decided_name(name), control.letters, control.span, "", ZERO, (ZERO, ONE), control.every, since=since
    )
    value = ZERO if isinstance(control.value, np.ndarray) else control.value
    later = op("if", decided.ref, control.ref, value)
    followed = op("if", Op("<", (resolver.now(span), since), span), value, later)
    resolver.hidden[decided.name] = decided
    resolver.hidden[followed_name(name)] = Let(followed_name(name), control.letters, control.span, "", followed)
    return replace(control, value=value, since=since)
