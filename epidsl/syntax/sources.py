"""Reads a spec, the files it uses and its tables, and keeps their bytes for the generated package to carry."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from ..common.files import decode
from ..common.tables.frames import ANY
from ..common.tables.reading import Reading
from ..diagnostics import Diagnostic, InputError, Report, Span, SpecError, suggest
from ..limits import MAX_BYTES, MAX_DECLARATIONS, MAX_SPEC_BYTES, MAX_USE_DEPTH
from . import tree
from .likeness import with_inherited_lines
from .loops import unrolled
from .parser import parse

_ENDINGS = (".csv", ".tsv", ".xlsx")


@dataclass
class Sources:
    """The files behind one model, by key: a path relative to the spec's folder, or `table:` and a table's name.

    With `stored`, nothing is read from disk. That is how a package is rebuilt from what it carries.
    The tables in `given` are not read from disk either. One under the name ANY stands for the spec's only table.
    """

    spec: Path
    data: Path | None = None
    stored: dict[str, bytes] | None = None
    contents: dict[str, bytes] = field(default_factory=dict)
    paths: dict[str, Path] = field(default_factory=dict)
    given: dict[str, bytes] = field(default_factory=dict)
    readings: list[Reading] = field(default_factory=list)  # how each table was read
    _asked: set[str] = field(default_factory=set)  # the names of the tables
    _keys: dict[Path | str, str] = field(default_factory=dict)
    _folder: Path | None = None
    _declarations: int = 0

    def key(self, path: Path | str) -> str:
        if path not in self._keys:  # every line of generated code asks
            self._keys[path] = Path(os.path.relpath(path, self.spec.parent)).as_posix()
        return self._keys[path]

    @property
    def synthetic(self) -> bool:
        """Whether the tables come from the spec's own `data` folder, and that folder is named as made up."""
        all_given = self.given and (ANY in self.given or self._asked <= set(self.given))
        own = self._folder if self.data is None and not all_given else None
        return own is not None and "synthetic" in Path(self.key(own)).parts

    def statements(self, report: Report) -> list[tree.Statement]:
        """The statements of the spec, with those of each used file once, in place of its `use`.

        A file's `time` line replaces those of the files that it uses. Each `for` and `like` is written out.
        """
        written = _overridden(self._include(self.spec, None, report), report)
        return with_inherited_lines(unrolled(written, report), report)

    def table(self, name: str, span: Span) -> bytes:
        """The bytes of a table. If it is absent, a file that differs in ending or letter case alone stands in."""
        path = (self.data or self._folder or Path(span.file).parent) / name
        beside = "" if self._folder else self.key(Path(span.file).parent)
        key = f"table:{Path(beside, name).as_posix()}"
        self._asked.add(name)
        if ANY in self.given and len(self._asked) > 1:
            message = f"`data` is one table, but the spec reads {' and '.join(sorted(self._asked))}"
            raise SpecError(
                Diagnostic("E301", message, span, f'Give each by its name, as in data={{"{name}": frame}}.')
            )
        if (content := self.given.get(name, self.given.get(ANY))) is not None:
            return self.contents.setdefault(key, content)
        if key not in self.contents and self.stored is None and not os.path.exists(path):
            content = self._read(key, _stand_in(path, span), span, "E301")
            self.paths[key] = path.absolute()  # so that no build is taken for current once this file appears
            return content
        return self._read(key, path, span, "E301")

    def require_given_read(self) -> None:
        """Refuses a given table that nothing has read, since its name may be mistyped and a file read in its place."""
        for name in self.given:
            if name not in self._asked and not (name == ANY and self._asked):
                read = f"It reads: {', '.join(sorted(self._asked))}." if self._asked else "Leave `data` out."
                message = f"the spec reads no table {name}".rstrip() + ", but `data` gives one"
                raise InputError.of(message, suggest(name, self._asked, read), "E301")

    def _include(self, path: Path, span: Span | None, report: Report, depth: int = 0) -> list[tree.Statement]:
        key = self.key(path)
        if key in self.contents:
            return []
        if depth > MAX_USE_DEPTH:
            message = f"`use` is nested more than {MAX_USE_DEPTH} deep"
            raise SpecError(Diagnostic("E004", message, span, "Let one file use the others side by side."))
        content = self._read(key, path, span, "E001")
        if span and sum(map(len, self.contents.values())) > MAX_SPEC_BYTES:
            message = f"the spec and the files that it uses are larger than {MAX_SPEC_BYTES // 10**6:,} MB"
            raise SpecError(Diagnostic("E004", message, span, "Move long lists of numbers to tables."))
        own = parse(decode(content), str(path), report)
        self._declarations += len(own)
        if self._declarations > MAX_DECLARATIONS:
            message = f"the spec has more than {MAX_DECLARATIONS:,} declarations"
            place = span or Span(str(path), 1, 1, 2, "")
            raise SpecError(Diagnostic("E004", message, place, "Declare like things once, over an index."))
        folders = [s for s in own if isinstance(s, tree.Path) and s.keyword == "data"]
        for extra in folders[1:]:
            report.add("E102", "`data` is declared twice", extra.span, "Keep one `data` line.")
        if folders and self._folder is None:
            self._folder = path.parent / folders[0].path
        found: list[tree.Statement] = []
        timed = any(isinstance(statement, tree.Time) for statement in own)
        for statement in own:
            if not isinstance(statement, tree.Path):
                found.append(statement)
            elif statement.keyword == "use":
                target = Path(os.path.normpath(path.parent / statement.path))
                used = self._include(target, statement.span, report, depth + 1)
                found += [line for line in used if not (timed and isinstance(line, tree.Time))]
        return found

    def _read(self, key: str, path: Path, span: Span | None, code: str) -> bytes:
        if key not in self.contents:
            try:
                self.contents[key] = _bounded(path, span, code) if self.stored is None else self.stored[key]
            except MemoryError:
                raise SpecError(Diagnostic("E004", f"{path} needs more memory than there is", span)) from None
            except (OSError, ValueError, KeyError) as error:
                reason = getattr(error, "strerror", None) or "no such file"
                raise SpecError(Diagnostic(code, f"cannot read {path}: {reason.lower()}", span)) from None
            self.paths[key] = path.absolute()
        return self.contents[key]


def _bounded(path: Path, span: Span | None, code: str) -> bytes:
    """A file's bytes, up to its limit. Only the spec on the command line may be a pipe or a device."""
    most, remedy = MAX_SPEC_BYTES, "Move long lists of numbers to tables."
    if code == "E301":
        most, remedy = MAX_BYTES, "Keep only the rows and columns that you need."
    if span and path.exists() and not (path.is_file() or path.is_dir()):
        raise OSError(0, "it is not a regular file")
    if path.stat().st_size <= most:
        with path.open("rb") as file:
            content = file.read() if path.is_file() else file.read(most + 1)
        if len(content) <= most:
            return content
    raise SpecError(Diagnostic("E004", f"{path} is larger than {most // 10**6:,} MB", span, remedy))


def _stand_in(path: Path, span: Span) -> Path:
    try:
        names = sorted(os.listdir(path.parent))
    except (OSError, ValueError):
        return path
    wanted = [path.stem.lower() + ending for ending in _ENDINGS] if path.suffix.lower() in _ENDINGS else []
    found = [name for name in names if name.lower() == path.name.lower()]
    found = found or [name for name in names if name.lower() in wanted]
    if len(found) > 1:
        message = f"there is no {path}, and it is ambiguous whether {found[0]} or {found[1]} is meant"
        raise SpecError(Diagnostic("E306", message, span, "Write the file's exact name."))
    return path.with_name(found[0]) if found else path


def _overridden(statements: list[tree.Statement], report: Report) -> list[tree.Statement]:
    """Puts each `override` in the place of the declaration of its name."""

    def key(statement: tree.Statement) -> tuple[str, bool] | None:
        keyword = getattr(statement, "keyword", "")
        if isinstance(statement, tree.Definition | tree.Flow) and statement.name and keyword not in ("next", "der"):
            return statement.name.text, keyword == "constraint"
        return None

    overrides = [s for s in statements if isinstance(s, tree.Definition | tree.Flow) and s.overrides]
    kept = [s for s in statements if not getattr(s, "overrides", False)]
    places = {key(statement): i for i, statement in enumerate(kept) if key(statement)}
    for statement in overrides:
        if key(statement) in places:
            kept[places[key(statement)]] = statement
        else:
            span = statement.name.span if statement.name else getattr(statement, "span", None)
            report.add("E101", "there is nothing of this name to override", span, "Remove the word `override`.")
            kept.append(statement)
    return kept
