"""`epidsl fmt` changes spaces and nothing else."""

import dataclasses
import json
import re
import shutil

import pytest
from mutated_specs import MODELS, half_written, relaid
from random_models import random_spec

from epidsl import SpecError
from epidsl.diagnostics import Report, Span
from epidsl.ir.check import check
from epidsl.syntax.formatter import formatted
from epidsl.syntax.parser import parse
from epidsl.syntax.sources import Sources

MESSY, TIDY = "param  a=1 # Île\ncompartment X", "param a = 1   # Île\ncompartment X\n"
LAYOUTS = {
    "signs": ("let x=-a- -b^-2*(+c)if-a<b else-1", "let x = -a - -b ^ -2 * (+c) if -a < b else -1"),
    "keywords and calls": ("flow f [ g ]:A[g]->rate(1+exp (rate))", "flow f[g]: A[g] -> rate (1 + exp(rate))"),
    "ranges": ("control u=0 in{ 0,1 },v in[ 0,1 ];set s=1 .. 5", "control u = 0 in {0, 1}, v in [0, 1]; set s = 1..5"),
    "dots that would merge": ("set s = 1. .. 5", "set s = 1. ..5"),
    "a date is no subtraction": ("let x = 2020-06-01-2020 -06-01", "let x = 2020-06-01 - 2020 - 06 - 01"),
    "one-line block": ("policy p{u=1;v=2}", "policy p { u = 1; v = 2 }"),
    "block": (
        "  problem p {\n# why\nminimize a +\nb\n\t\tover u\n # end\n   }",
        "problem p {\n  # why\n  minimize a +\n    b\n  over u\n  # end\n}",
    ),
    "continued": ("let x = a -\n-b\nlet y = (a\n-b)", "let x = a -\n  -b\nlet y = (a\n  - b)"),
    "hanging": ("param C = [\n[1,2],\n      [3,4]\n  ]", "param C = [\n  [1, 2],\n  [3, 4]\n]"),
    "under the bracket": ("param C=[[1,2],\n         [3,4]]", "param C = [[1, 2],\n           [3, 4]]"),
    "blank lines": ("\n\n# far\n\n\n \nparam a = 1\n\n\n", "# far\n\nparam a = 1"),
    "columns": ("param a=1     # x\nparam bcd=1   # y", "param a = 1     # x\nparam bcd = 1   # y"),
    "no columns": ("param a = 1 # x\nparam bcd = 1 # y", "param a = 1   # x\nparam bcd = 1   # y"),
    "a column after a rename": (
        "flow contagion_of: S -> I rate 1\nflow cure:     I -> R rate 1",
        "flow contagion_of: S -> I rate 1\nflow cure:         I -> R rate 1",
    ),
    "pasted": ("let x = −a × b[“c × d”] ≤ 2   # a − “b”", 'let x = -a * b["c × d"] <= 2   # a − “b”'),
}


def meaning(node):
    """A syntax tree or a checked model as plain data, with its descriptions and without its places."""
    if dataclasses.is_dataclass(node):
        return [type(node).__name__, *(meaning(getattr(node, field.name)) for field in dataclasses.fields(node))]
    if isinstance(node, dict):
        return meaning(list(node.items()))
    if isinstance(node, list | tuple):
        return None if isinstance(node, Span) else [meaning(item) for item in node]
    return json.dumps(node.tolist()) if hasattr(node, "tolist") else repr(node)


def comments(text):
    return [comment.rstrip() for comment in re.findall("#[^\r\n]*", re.sub(r'(?m)^[^#\n]*"', "", text))]


@pytest.mark.parametrize("text, expected", LAYOUTS.values(), ids=LAYOUTS)
def test_layout(text, expected):
    assert formatted(text, "m.epi") == expected + "\n" == formatted(expected, "m.epi")


@pytest.mark.parametrize("seed", range(30))
def test_the_checked_model_and_the_comments_are_kept_and_a_second_run_changes_nothing(seed, tmp_path, root):
    shutil.copytree(root / "models", tmp_path, dirs_exist_ok=True)
    original = MODELS[seed % len(MODELS)].read_text(encoding="utf-8") if seed < 24 else random_spec(seed, True)
    text, path = relaid(original, seed), tmp_path / "relaid.epi"
    tidy, models = formatted(text, "m.epi"), []
    for version in (text, tidy):
        path.write_text(version, encoding="utf-8")
        models.append(meaning(check(Sources(path))))
    assert models[0] == models[1]
    assert comments(tidy) == comments(text) != []
    assert formatted(tidy, "m.epi") == tidy != text


def test_a_damaged_text_is_refused_or_keeps_its_meaning():
    kept = 0
    for seed in range(120):
        text = half_written(relaid(MODELS[seed % len(MODELS)].read_text(encoding="utf-8")[:900], seed), seed)
        text = text[: text.rfind("\n") + 1]
        try:
            tidy = formatted(text, "m.epi")
        except SpecError:
            continue
        kept += 1
        assert meaning(parse(tidy, "", Report())) == meaning(parse(text, "", Report())), seed
        assert formatted(tidy, "m.epi") == tidy, seed
    assert 20 < kept < 100


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending, kept", [("\n", "\n"), ("\r\n", "\r\n"), ("\r", "\n")])
def test_a_file_keeps_its_encoding_line_endings_and_mode(cli, write, encoding, ending, kept):
    path = write(MESSY.replace("\n", ending).encode(encoding))
    path.chmod(0o640)
    mode = path.stat().st_mode
    assert cli("fmt", path).status == 0
    assert (path.read_bytes(), path.stat().st_mode) == (TIDY.replace("\n", kept).encode(encoding), mode)


def test_check_names_the_files_that_would_change_and_changes_none(cli, write, tmp_path):
    tidy = write(TIDY, {"inner/messy.epi": MESSY})
    assert cli("fmt", "--check", tidy) == (0, "", "")
    outcome = cli("fmt", "--check", tmp_path)
    assert outcome.status == 1 and "messy.epi" in outcome.out and tidy.name not in outcome.out
    assert (tmp_path / "inner/messy.epi").read_bytes() == MESSY.encode()


@pytest.mark.parametrize("content, code", [(b"param  a = (1\n", "E002"), (b"param  a = 1 # \x81\n", "E001")])
def test_a_file_that_cannot_be_formatted_is_left_alone_and_the_others_are_done(cli, write, tmp_path, content, code):
    bad = write(content, {"z.epi": MESSY})
    outcome = cli("fmt", bad, tmp_path / "absent.epi", tmp_path / "z.epi")
    assert outcome.status == 2 and code in outcome.err and "absent.epi" in outcome.err
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {bad.name: content, "z.epi": TIDY.encode()}
