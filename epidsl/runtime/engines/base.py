"""What the engines share: calls into kernels, checks, and the measures over time."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

from .plan import EVENTS, FIRED, GIVEN, HOLD, INTEGRAL, PEAK, POLICY, STEP, TOTAL, Array, Plan

# Numba's type hints know neither its private options nor that an intrinsic is called without its first argument.
njit: Any = numba.njit
intrinsic: Any = extending.intrinsic


# Numba's cache looks only at a function's own file, so the name carries a digest of the files that it inlines from.
_DIGEST = hashlib.sha256(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py")))).hexdigest()[:8]


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compiles on first use, without reference counting: the caller allocates every array."""
    function.__qualname__ += f"_{_DIGEST}"
    return njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)


def of_fixed_types(function: Callable[..., Any]) -> Callable[..., Any]:
    """As `compiled`, for callers that always pass the same types. Working those out takes as long as a short run."""
    dispatcher: Any = compiled(function)
    entry: list[Callable[..., Any]] = []

    def direct(*arguments: Any) -> Any:
        if not entry:
            entry.append(dispatcher.compile(tuple(map(numba.typeof, arguments))))
        return entry[0](*arguments)

    return direct


def helper(function: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function that only other compiled functions call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True, "_nrt": False}
    return njit(error_model="numpy", **options)(function)


@helper
def unsigned(index: int) -> np.uint64:
    """An index that Numba need not test for being negative."""
    return np.uint64(index)


@intrinsic
def call(context: Any, address: Any, arrays: Any) -> Any:
    """Calls the C function at an address with pointers to a tuple of arrays, unless the address is 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(arguments[1], i)).data
            for i, kind in enumerate(signature.args[1])
        ]
        shape = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        with builder.if_then(builder.icmp_unsigned("!=", arguments[0], arguments[0].type(0))):
            builder.call(builder.inttoptr(arguments[0], shape.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.void(types.int64, arrays), generate


@intrinsic
def copy(context: Any, target: Any, to: Any, source: Any, start: Any, count: Any) -> Any:
    """Copies `count` numbers between flat positions of two contiguous arrays."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        into, out_of = (
            builder.gep(context.make_array(signature.args[i])(context, builder, arguments[i]).data, [arguments[i + 1]])
            for i in (0, 2)
        )
        cgutils.raw_memmove(builder, into, out_of, arguments[4], 8)
        return context.get_dummy_value()

    return types.void(target, types.int64, source, types.int64, types.int64), generate


@intrinsic
def clear(context: Any, target: Any, start: Any, end: Any) -> Any:
    """Sets a stretch of a contiguous array to 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, first, last = arguments
        pointer = builder.gep(context.make_array(signature.args[0])(context, builder, array).data, [first])
        cgutils.memset(builder, pointer, builder.mul(builder.sub(last, first), first.type(8)), 0)
        return context.get_dummy_value()

    return types.void(target, types.int64, types.int64), generate


@helper
def faulty(plan: Plan, v: Array, first: int, last: int) -> bool:
    sound = True
    for i in range(unsigned(first), unsigned(last)):
        value = v[unsigned(plan.checked[i])]
        sound &= (plan.limits[i, 0] <= value) & (value <= plan.limits[i, 1])
    return not sound


@helper
def opens_epoch(plan: Plan, node: int) -> bool:
    return node == 0 or plan.epochs[node] != plan.epochs[node - 1]


@helper
def checks_due(plan: Plan, node: int) -> int:
    """Held values are checked only when they have been computed anew."""
    return len(plan.checked) if opens_epoch(plan, node) and plan.fresh[plan.epochs[node]] else plan.step_checks


@helper
def load_epoch(plan: Plan, v: Array, data: Array, epoch: int) -> None:
    for i in range(unsigned(plan.sources.shape[1])):
        source = plan.sources[unsigned(epoch), i]
        if source >= 0:
            v[unsigned(plan.at.inputs) + i] = data[unsigned(source)]
    if plan.fresh[epoch]:
        call(plan.kernels[HOLD], (v,))


@helper
def fire(plan: Plan, v: Array, people: int) -> bool:
    """Fires the events that are due, rounding the first `people` states. False if one goes wrong, or they never end."""
    for _ in range(1000):
        call(plan.kernels[STEP], (v,))
        call(plan.kernels[EVENTS], (v,))
        if v[FIRED] <= 0.0:
            return v[FIRED] == 0.0
        for i in range(plan.at.states, plan.at.states + people):
            v[i] = abs(np.floor(v[i] + 0.5))
    v[FIRED] = 2.0
    return False


@helper
def act(plan: Plan, v: Array) -> None:
    """A spec's own policy has no use for the further arguments."""
    call(plan.kernels[POLICY], (v, plan.table, plan.numbers))
    call(plan.kernels[HOLD], (v,))


@helper
def decide(plan: Plan, v: Array, epoch: int) -> None:
    """Lets the policy, if it is due, see the model under its last decision."""
    if plan.decides[epoch]:
        call(plan.kernels[STEP], (v,))
        act(plan, v)


@helper
def arrive(plan: Plan, v: Array, data: Array, node: int, people: int) -> bool:
    """What comes before a node's step: the inputs change, events fire, and the policy decides. False after a fault."""
    v[plan.at.t] = plan.times[node]
    opens = opens_epoch(plan, node)
    if opens:
        load_epoch(plan, v, data, plan.epochs[node])
    if plan.kernels[EVENTS] and not fire(plan, v, people):
        return False
    if opens:
        decide(plan, v, plan.epochs[node])
    return True


@compiled
def run_kernel(address: int, v: Array) -> None:
    call(address, (v,))


@helper
def _node_of(tape: Array, column: int, node: int) -> int:
    if node != PEAK:
        return node
    best = 0
    for k in range(len(tape)):
        if tape[k, column] > tape[best, column] or tape[k, column] != tape[k, column]:
            best = k
    return best


@helper
def finish(plan: Plan, v: Array, tape: Array) -> None:
    """Takes the measures from the tape, adding up the rows of each, and computes the totals."""
    for i in range(len(plan.measures)):
        if plan.measures[i, 2] != GIVEN:
            v[unsigned(plan.measures[i, 0])] = 0.0
    for i in range(len(plan.measures)):
        column, node = plan.measures[i, 1] - plan.at.t, plan.measures[i, 2]
        value = 0.0
        if node == GIVEN:
            continue
        if node == INTEGRAL:
            for k in range(len(tape) - 1):
                value += tape[k, column]
        else:
            value = tape[_node_of(tape, column, node), column]
        v[unsigned(plan.measures[i, 0])] += value
    call(plan.kernels[TOTAL], (v,))


@helper
def seed_measures(plan: Plan, adjoints: Array, v: Array, a: Array, tape: Array, seeds: Array) -> None:
    """The reverse of `finish`. `seeds` has a column for each integrand, sample and path."""
    call(adjoints[TOTAL], (v, a))
    for i in range(len(plan.measures)):
        weight, source, node = a[plan.measures[i, 0]], plan.measures[i, 1], plan.measures[i, 2]
        if node == INTEGRAL:
            for k in range(len(tape) - 1):
                seeds[k, source - plan.at.integrands] += weight
        elif node != GIVEN:
            seeds[_node_of(tape, source - plan.at.t, node), source - plan.at.integrands] += weight


@helper
def reopen_epoch(plan: Plan, v: Array, a: Array, holds: Array, held_seeds: Array, epoch: int) -> None:
    at = plan.at
    copy(v, at.inputs, holds, epoch * holds.shape[1], holds.shape[1])
    if epoch + 1 == len(plan.fresh) or plan.fresh[epoch + 1]:
        clear(a, at.inputs, at.t)
    for i in range(held_seeds.shape[1]):
        a[at.held_paths + i] += held_seeds[epoch, i]


@helper
def close_epoch(plan: Plan, adjoints: Array, v: Array, a: Array, gradient: Array, epoch: int) -> None:
    if not plan.fresh[epoch]:  # its weights go on to the epoch that computed what it holds
        return
    call(adjoints[HOLD], (v, a))
    for i in range(plan.sources.shape[1]):
        if plan.sources[epoch, i] >= 0:
            gradient[plan.sources[epoch, i]] += a[plan.at.inputs + i]
