"""What each name stands for. Sets and index letters are resolved here, since everything else is built on them."""

import math
from datetime import date
from typing import NoReturn

from ..common.tables.request import CHOICES, OPTIONS, Request
from ..common.tables.table import File, Table
from ..diagnostics import Diagnostic, Report, Span, SpecError, suggest
from ..limits import MAX_ALL_LABELS, MAX_DEPTH, MAX_LABELS
from ..syntax import tree
from ..syntax.sources import Sources
from .expr import Letter
from .model import Set

BUILT_IN = ("t", "dt", "horizon")
_FLOW_KINDS = ("rate", "prob", "total", "after")
_WHOLE_DAYS = "whole days"


class Skip(Exception):
    """Abandons one declaration, whose error has been reported."""


class Refused(Exception):
    """Ends the whole check, when to go on would take too long. Its arguments are further diagnostics."""


class Scope:
    """Problems, policies, costs and constraints may share a name with each other; any other name has one meaning."""

    def __init__(self, statements: list[tree.Statement], sources: Sources, report: Report) -> None:
        self.sources, self.report = sources, report
        self.start: date | None = None
        self.kinds: dict[str, str] = dict.fromkeys(BUILT_IN, "built-in")
        self.unparsed = {word for s in statements if isinstance(s, tree.Broken) for word in s.words}
        self.heads: dict[str, tuple[tree.Word, ...]] = dict.fromkeys(BUILT_IN, ())
        self.sets: dict[str, Set] = {}
        self.among: dict[str, tree.Word] = {}  # the set of each parameter that holds a label
        self.tiered: set[str] = set()  # the controls with a set of values
        self.following: set[str] = set()  # the controls with `from`
        self._first: dict[tuple[str, str], Span] = {}
        self._declared_sets: dict[str, tree.Set] = {}
        self._letters: dict[str, tree.Word] = {}
        self._files: dict[tuple[bytes, str | None, str | None], File] = {}
        self._visited: set[str] = set()
        self.statements = [s for s in statements if self._declare(s)]

    def fail(self, code: str, message: str, span: Span, remedy: str = "") -> NoReturn:
        self.report.add(code, message, span, remedy)
        raise Refused if self.report.full else Skip

    def named(self, namespace: str) -> list[str]:
        return [name for space, name in self._first if space == namespace]

    def expect(self, word: tree.Word, *kinds: str) -> str:
        """The kind of a name, which must be one of `kinds`."""
        own = kinds[0] if kinds[0] in ("constraint", "policy", "problem") else ""
        if own and (own, word.text) in self._first:
            return own
        kind = self.kinds.get(word.text) or next((space for space, name in self._first if name == word.text), None)
        if kind in kinds:
            return kind
        if kind is None and word.text in self.unparsed:
            raise Skip
        wanted = " or ".join(kinds) if len(kinds) < 5 else "value"
        if kind is None:
            known = self.named(own) if own else [name for name, k in self.kinds.items() if k in kinds]
            noun = wanted if len(kinds) == 1 else "name"
            self.fail("E101", f"unknown {noun} `{word.text}`", word.span, suggest(word.text, known))
        self.fail("E103", f"`{word.text}` is {_article(kind)}, not {_article(wanted)}", word.span)

    def set(self, word: tree.Word) -> Set:
        self.expect(word, "set")
        if word.text not in self._visited:
            self._visited.add(word.text)
            self.sets[word.text] = self._build_set(self._declared_sets[word.text])
        if word.text not in self.sets:
            raise Skip
        return self.sets[word.text]

    def letter(self, word: tree.Word) -> Letter:
        if word.literal:
            self.fail("E103", f'"{word.text}" is a label, not an index', word.span, "Declare it over an index letter.")
        if word.offset:
            remedy = f"Write `{word.text}` here, and move the other way in the formula, as in `x[g] = y[g - 1]`."
            self.fail("E103", f"only a plain index can stand here, and `{word.text}` is moved", word.span, remedy)
        if self.kinds.get(word.text) == "set":
            remedy = f"Declare a letter, as in `index g in {word.text}`, and use that."
            self.fail("E103", f"`{word.text}` is a set, not an index", word.span, remedy)
        if self.kinds.get(word.text) == "param":
            remedy = f"Use a letter here, and pick the label in the formula, as in `5 if g == {word.text} else 0`."
            self.fail("E103", f"`{word.text}` is a param, not an index", word.span, remedy)
        self.expect(word, "index")
        return Letter(word.text, self.set(self._letters[word.text]).name)

    def letters(self, words: tuple[tree.Word, ...]) -> tuple[Letter, ...]:
        for i, word in enumerate(words):
            if word.text in [w.text for w in words[:i]]:
                remedy = "Use a second letter of the same set, as in `index g, h in age`."
                self.fail("E106", f"the index `{word.text}` appears twice", word.span, remedy)
        return tuple(map(self.letter, words))

    def ancestry(self, name: str) -> list[str]:
        """A set, then each set that contains it."""
        parent = self.sets[name].parent
        return [name, *(self.ancestry(parent) if parent else [])]

    def table(self, call: tree.Call) -> tuple[Table, str | None]:
        """The filtered table and the column that a call of `table` or `labels` names."""
        texts = [argument.value for argument in call.arguments if isinstance(argument, tree.Text)]
        counts = (2,) if call.function.text == "labels" else (1, 2)
        if len(texts) != len(call.arguments) or len(texts) not in counts:
            usage = f'Write {call.function.text}("file.csv", "column").'
            self.fail("E108", f"`{call.function.text}` takes a quoted file and column", call.span, usage)
        name, column = texts[0], texts[1] if len(texts) > 1 else None
        filters = tuple((word.text, value.text) for word, value in call.filters)
        options = self._options(call)
        missing = tuple(text.strip().lower() for text in options.pop("missing", []))
        by, whole_days = tuple(options.pop("by", [])), bool(options.pop(_WHOLE_DAYS, []))
        absent = float(options.pop("absent")[0]) if "absent" in options else None
        definitions = (node for node in self.statements if isinstance(node, tree.Definition))
        request = Request(
            name,
            call.span,
            column,
            filters,
            by,
            {option: values[0] for option, values in options.items()},
            self.report,
            missing=missing,
            absent=absent,
            whole_days=whole_days,
            horizon=self._horizon(),
            fitted=any(node.law for node in definitions if node.keyword == "cost"),
            readings=self.sources.readings,
        )
        key = self.sources.table(name, call.span), request.options.get("encoding"), request.options.get("file")
        if key not in self._files:
            self._files[key] = File(key[0], request)
        return self._files[key].table(request), column

    def _options(self, call: tree.Call) -> dict[str, list[str]]:
        """The values of each option. `dates "whole days"` is kept apart, since it can go with an order of dates."""
        found: dict[str, list[str]] = {}
        for option in call.options:
            name, value = option.name.text, option.value.text
            if name not in OPTIONS:
                remedy = suggest(name, OPTIONS, f"Its options are: {', '.join(OPTIONS)}.")
                self.fail("E108", f"a table has no option `{name}`", option.name.span, remedy)
            key = _WHOLE_DAYS if (name, value) == ("dates", _WHOLE_DAYS) else name
            if key in found and name not in ("by", "missing"):
                self.fail("E108", f"`{name}` is given twice", option.name.span, "Keep one of them.")
            if name in CHOICES and value not in CHOICES[name]:
                remedy = "Write " + " or ".join(f'"{choice}"' for choice in CHOICES[name]) + "."
                self.fail("E108", f'`{name}` cannot be "{value}"', option.value.span, remedy)
            if name == "absent" and not _is_finite(value):
                self.fail("E108", f'`absent` takes a number, not "{value}"', option.value.span, "Write `absent 0`.")
            found.setdefault(key, []).append(value)
        return found

    def _horizon(self) -> float | None:
        """The length of the run, if it is a number or a parameter that is one. Tables are read before any formula."""
        length = next((node.horizon for node in self.statements if isinstance(node, tree.Time)), None)
        for node in self.statements:
            if isinstance(node, tree.Definition) and isinstance(length, tree.Name) and node.name.text == length.text:
                length = node.value
        return length.value if isinstance(length, tree.Number) and math.isfinite(length.value) else None

    def _declare(self, statement: tree.Statement) -> bool:
        if isinstance(statement, tree.Set):
            self._declared_sets.setdefault(statement.name.text, statement)
            return self._claim(statement.name, "set")
        if isinstance(statement, tree.Index):
            self._letters |= {word.text: statement.set for word in statement.letters if self._claim(word, "index")}
        elif isinstance(statement, tree.Problem | tree.Policy):
            return self._claim(statement.name, type(statement).__name__.lower())
        elif isinstance(statement, tree.Flow | tree.Event) and statement.name:
            return self._claim(statement.name.word, type(statement).__name__.lower(), statement.name.subscripts)
        elif isinstance(statement, tree.Definition) and statement.keyword not in ("next", "der"):
            if isinstance(statement.bounds, tree.Word):
                self.among[statement.name.text] = statement.bounds
            if statement.keyword == "control" and isinstance(statement.bounds, tree.Choices):
                self.tiered.add(statement.name.text)
            if statement.decided_from:
                self.following.add(statement.name.text)
            summed = statement.law and statement.keyword == "cost"
            return self._claim(statement.name.word, statement.keyword, () if summed else statement.name.subscripts)
        return True

    def _claim(self, word: tree.Word, kind: str, head: tuple[tree.Word, ...] = ()) -> bool:
        namespace = kind if kind in ("constraint", "policy", "problem", "event") else ""
        if (namespace, word.text) in self._first:
            first = self._first[namespace, word.text]
            self.report.add("E102", f"`{word.text}` is already declared at {first}", word.span)
            return False
        if not namespace and word.text in BUILT_IN:
            self.report.add("E102", f"`{word.text}` is built in", word.span, "Choose another name.")
            return False
        if kind == "compartment" and word.text in _FLOW_KINDS:
            message = f"a compartment cannot be named `{word.text}`, which is a kind of flow"
            self.report.add("E102", message, word.span, "Choose another name.")
        self._first[namespace, word.text] = word.span
        if not namespace:
            self.kinds[word.text], self.heads[word.text] = kind, head
        return True

    def _build_set(self, declared: tree.Set) -> Set:
        name, span = declared.name.text, declared.name.span
        labels = self._labels(declared)
        if not 0 < len(labels) <= MAX_LABELS:
            self.fail("E110", f"`{name}` must have from 1 to {MAX_LABELS:,} labels", span)
        if len(labels) + sum(len(other.labels) for other in self.sets.values()) > MAX_ALL_LABELS:
            message = f"the sets have more than {MAX_ALL_LABELS:,} labels in all"
            raise Refused(Diagnostic("E004", message, span, "Use fewer or smaller sets."))
        if declared.parent is None:
            return Set(name, labels)
        ancestor, seen = declared, {name}
        while ancestor.parent and ancestor.parent.text in self._declared_sets:
            if ancestor.parent.text in seen:
                self.fail("E109", f"the set `{ancestor.parent.text}` lies inside itself", ancestor.parent.span)
            seen.add(ancestor.parent.text)
            if len(seen) > MAX_DEPTH:
                raise Refused(Diagnostic("E004", f"subsets are nested more than {MAX_DEPTH} deep", span, "Use fewer."))
            ancestor = self._declared_sets[ancestor.parent.text]
        parent = self.set(declared.parent)
        known = set(parent.labels)
        for i, label in enumerate(labels):
            if label not in known:
                place = declared.labels[i].span if isinstance(declared.labels, tuple) else span
                self.fail("E107", f'"{label}" is not a label of `{parent.name}`', place, suggest(label, parent.labels))
        return Set(name, labels, parent.name)

    def _labels(self, declared: tree.Set) -> tuple[str, ...]:
        source = declared.labels
        if isinstance(source, tree.LabelRange):
            first, last = source.first.value, source.last.value
            if not (first.is_integer() and last.is_integer()):
                self.fail("E110", "a range of labels takes whole numbers", source.first.span, "Write it as 1..50.")
            return tuple(map(str, range(int(first), int(min(last, first + MAX_LABELS)) + 1)))
        if isinstance(source, tree.Call):
            if source.function.text != "labels":
                self.fail("E108", "a set is read with `labels`", source.span, 'Write labels("file.csv", "column").')
            try:
                table, column = self.table(source)
                return table.labels(column or "")
            except SpecError as error:
                self.report.extend(error.diagnostics)
                raise Skip from None
        seen: dict[str, None] = {}
        for word in source:
            if word.text in seen:
                self.report.add("E110", f'the label "{word.text}" appears twice', word.span)
            seen[word.text] = None
        return tuple(seen)


def _is_finite(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
