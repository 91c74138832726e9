"""Nothing public is ever removed, renamed or moved among a function's positional arguments.

`public_surface.txt` has a line for each public thing. This file, run as a program, prints today's.
"""

import argparse
import ast
import dataclasses
import inspect
from pathlib import Path

import epidsl
from epidsl.cli.main import parser
from epidsl.common.traits import ENGINES, METHODS
from epidsl.runtime.inference.fit import Fit
from epidsl.runtime.simulation.reproduction import NextGeneration

PINNED = set(Path(__file__).with_name("public_surface.txt").read_text().splitlines())
RETURNED = [Fit, NextGeneration]  # not in `__all__`, but public methods give them
CALLED = [epidsl.Frontier]  # the other classes are made only by epidsl


def arguments(name, function):
    own = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for place, each in enumerate(own):
        yield f"{name}({each.name}) {'by keyword' if each.kind is each.KEYWORD_ONLY else f'at {place}'}"
        if each.default is not each.empty:
            yield f"{name}({each.name}) optional"


def attributes(cls):
    """With those that are assigned to `self`."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("epidsl")]
    names = {name for base in own for name in vars(base)}
    names |= {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    for node in (node for base in own for node in ast.walk(ast.parse(inspect.getsource(base)))):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            names.add(node.attr)
    protocols = ("__call__", "__getitem__", "__contains__", "__iter__", "__len__")
    return [name for name in names if not name.startswith("_") or name in protocols]


def surface():
    for thing in (*(getattr(epidsl, name) for name in epidsl.__all__), *RETURNED):
        yield thing.__name__
        if inspect.isfunction(thing) or thing in CALLED:
            yield from arguments(thing.__name__, thing)
        for name in attributes(thing) if inspect.isclass(thing) else ():
            yield f"{thing.__name__}.{name}"
            if inspect.isroutine(member := getattr(thing, name, None)) and callable(member):
                yield from arguments(f"{thing.__name__}.{name}", member)
    commands = next(action for action in parser()._actions if isinstance(action, argparse._SubParsersAction))
    for command, own in commands.choices.items():
        yield from (f"epidsl {command} {flag}" for action in own._actions for flag in action.option_strings)
        yield from (f"epidsl {command} takes {action.dest}" for action in own._actions if not action.option_strings)
    yield from (*(f"engine {name}" for name in ENGINES), *(f"method {name}" for name in METHODS))


def test_nothing_public_is_gone():
    assert sorted(PINNED - set(surface())) == []


def test_whatever_is_public_is_pinned():
    """If it is meant to be kept for ever, add its line. If not, start its name with an underscore."""
    assert sorted(set(surface()) - PINNED) == []


def test_each_public_name_explains_its_arguments_and_its_result():
    lacking = []
    for thing in (*(getattr(epidsl, name) for name in epidsl.__all__), *RETURNED):
        members = {thing.__name__: thing}
        for name in attributes(thing) if inspect.isclass(thing) else ():
            member = inspect.getattr_static(thing, name, None)
            if inspect.isroutine(member) or isinstance(member, property):
                members[f"{thing.__name__}.{name}"] = getattr(thing, name)
            elif not any(f"{name}:" in (base.__doc__ or "") for base in thing.__mro__):
                lacking.append(f"{thing.__name__}.{name}")
        for name, member in members.items():
            text, wanted = member.__doc__ or "", ["."]
            if inspect.isfunction(member) or inspect.ismethod(member) or member in CALLED:
                signature = inspect.signature(member)
                wanted += [f"{argument}:" for argument in signature.parameters if argument != "self"]
                wanted += [] if signature.return_annotation in (None, "None") else ["Returns"]
            lacking += [f"{name} lacks {word}" for word in wanted if word not in text]
    assert lacking == []


def test_a_generated_package_declares_each_attribute_of_a_model_for_editors(root):
    tree = ast.parse((root / "generated/seihrd/__init__.py").read_text())
    declared = [ast.unparse(line) for line in next(node for node in tree.body if isinstance(node, ast.If)).body]
    assert declared == [f"{name} = model.{name}" for name in sorted(attributes(epidsl.Model))]


if __name__ == "__main__":
    print(*sorted(set(surface())), sep="\n")
