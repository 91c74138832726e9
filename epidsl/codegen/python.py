"""What the Python targets share: identifiers, operator precedence, source comments and templates."""

import functools
import keyword
import math
import sys
import unicodedata
from collections.abc import Callable, Iterable
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

from ..common import cache
from ..diagnostics import Span
from ..ir.expr import Expr, Num, Op, Position, Reduce, Ref

CHOICE, OR, AND, NOT, COMPARE, SUM, PRODUCT, SIGN, POWER, ATOM = range(10)
Code = tuple[str, int]
"""Source text, and how tightly its outermost operator binds."""

_BINARY = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT}


class Names:
    """Gives each name a distinct Python identifier that stays as close to the name as it can."""

    def __init__(self, reserved: Iterable[str], first: Iterable[str] = ()) -> None:
        self._taken = {*reserved, *keyword.kwlist}
        self._given: dict[str, str] = {}
        for name in sorted(first, key=lambda name: "." in name):
            self[name]

    def __getitem__(self, name: str) -> str:
        if name not in self._given:
            plain = unicodedata.normalize("NFKC", name.rstrip("."))
            text = "".join(c if f"_{c}".isidentifier() else "_" for c in plain)
            text = text if text.isidentifier() and not text.startswith("_") else f"x{text}"
            while text in self._taken:
                text += "_"
            self._taken.add(text)
            self._given[name] = text
        return self._given[name]


class Printer:
    """Prints arithmetic. A target adds references, functions and conditions."""

    def text(self, expr: Expr, binding: int = CHOICE) -> str:
        return wrap(self.code(expr), binding)

    def code(self, expr: Expr) -> Code:
        match expr:
            case Num():
                text = repr(expr.value) if math.isfinite(expr.value) else repr(expr.value).replace("inf", "math.inf")
                return text.replace("nan", "math.nan"), SIGN if text.startswith("-") else ATOM
            case Ref():
                return self.ref(expr), ATOM
            case Position():
                return self.position(expr), ATOM
            case Reduce():
                return self.reduction(expr), ATOM
            case Op():
                return self._arithmetic(expr) or self.operation(expr)

    def _arithmetic(self, expr: Op) -> Code | None:
        first, last = expr.args[0], expr.args[-1]
        if expr.op == "+" and isinstance(last, Op) and last.op == "neg":
            return self.code(Op("-", (first, last.args[0])))
        if expr.op in _BINARY:
            binding = _BINARY[expr.op]
            return f"{self.text(first, binding)} {expr.op} {self.text(last, binding + 1)}", binding
        if expr.op == "neg":
            inner = self.text(first, PRODUCT)
            return f"-({inner})" if inner.startswith("-") else f"-{inner}", PRODUCT
        if expr.op == "^":
            whole = isinstance(last, Num) and last.value in range(17)
            exponent = str(int(last.value)) if isinstance(last, Num) and whole else self.text(last, ATOM)
            return f"{self.text(first, ATOM)} ** {exponent}", POWER
        return None

    def call(self, function: str, args: Iterable[Expr]) -> Code:
        return f"{function}({', '.join(map(self.text, args))})", ATOM

    def ref(self, ref: Ref) -> str:
        raise NotImplementedError

    def position(self, position: Position) -> str:
        raise NotImplementedError

    def reduction(self, reduction: Reduce) -> str:
        raise NotImplementedError

    def operation(self, expr: Op) -> Code:
        raise NotImplementedError


def wrap(code: Code, binding: int) -> str:
    return code[0] if code[1] >= binding else f"({code[0]})"


def comment(span: Span, key: Callable[[str], str]) -> str:
    """A one-line comment that points at the source. Nothing in a spec can break out of it."""
    text = f"{key(span.file)}:{span.line}: {span.text.split('#')[0].strip()}"
    text = "".join(c if c.isprintable() else " " for c in text[:101])
    return f"# {text if len(text) <= 100 else text[:97] + '...'}".rstrip()


class _CompiledTemplates(jinja2.BytecodeCache):
    """Compiling the templates takes longer than filling them. This file is in the key, as it sets Jinja's options."""

    def _entry(self, bucket: Bucket) -> Path:
        parts = bucket.key, bucket.checksum, jinja2.__version__, sys.version, Path(__file__).read_bytes()
        return cache.folder("templates") / cache.digest(*parts)

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(cache.read(self._entry(bucket)) or b"")

    def dump_bytecode(self, bucket: Bucket) -> None:
        cache.write(self._entry(bucket), bucket.bytecode_to_string())


@functools.cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        bytecode_cache=_CompiledTemplates(),
    )


def render(template: str, **values: object) -> str:
    return _environment().get_template(f"{template}.jinja").render(**values)
