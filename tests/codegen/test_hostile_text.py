"""Labels, comments, headers and file names stay text in generated code, JSON, CSV and plots."""

import ast
import csv
import io
import json
import xml.etree.ElementTree as xml

import pytest
from hostile import COMMENT, LABELS, QUOTED

import epidsl

IN_SPEC = [
    *LABELS,
    "''' + taken() + '''",
    "\\",
    "{0} {x!r} %s %(a)d",
    "{% if %} {#",
    "a\u2028taken()",
    "b\x85\x0ctaken()",
]
ALL = [*IN_SPEC, QUOTED, '""" + taken() + """', "c\rtaken()", "d\r\n=1+1", "@SUM(1)", "-1+2", r"$\frac{$", "_under"]
READ = [label.replace("\r\n", "\n").replace("\r", "\n") for label in ALL]  # a line break in a cell has one spelling
HEADER = "n ''' {{x}} $a$ \\"
TABLE, USED = "it's {{a}} $b$ #1.csv", "coding=utf-7 ''' {% x \u2028taken().epi"
BASE = "\n".join(
    f"{line}  # {COMMENT} ''' \"\"\" \u2028taken() \\"
    for line in [
        f'set age = labels("{TABLE}", "age")',
        "index g in age",
        "param k[g] = 0.01",
        f'compartment I[g] = table("{TABLE}", "{HEADER}")',
        "control u = 0 in [0, 0.1]",
        "flow recovery[g]: I[g] -> prob 0.1 + u",
        *(f'let k{i} = k["{label}"]' for i, label in enumerate(IN_SPEC)),
        "problem best { minimize integral(u ^ 2) + final(sum(g, I[g])) }",
    ]
)


@pytest.fixture
def spec(write):
    table = io.StringIO()
    csv.writer(table).writerows([("age", HEADER), *((label, i + 1) for i, label in enumerate(ALL))])
    return write(f'time discrete for 2\nuse "{USED}"', {USED: BASE, TABLE: table.getvalue()})


def test_generated_code_holds_them_only_in_strings_and_comments(spec, tmp_path):
    package = epidsl.build(spec, tmp_path / "out")
    strings = set()
    for module in package.glob("*.py"):
        nodes = list(ast.walk(ast.parse(module.read_bytes())))
        assert not {node.id for node in nodes if isinstance(node, ast.Name)} & {"taken", "__import__", "SUM"}
        assert module.read_text().splitlines() == module.read_text().split("\n")[:-1]
        strings |= {node.value for node in nodes if isinstance(node, ast.Constant)}
    assert strings >= set(IN_SPEC)
    assert list(epidsl.load(spec).pyomo("best").age) == READ


def test_results_hold_them_as_they_were_written(spec, cli, tmp_path):
    for ending in ("json", "csv"):
        assert cli("simulate", spec, "--out", tmp_path / f"r.{ending}", "--plot", tmp_path / "r.svg").status == 0
    assert json.loads((tmp_path / "r.json").read_text())["labels"]["age"] == READ
    with (tmp_path / "r.csv").open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    assert len(rows) == 3 and not [cell for cell in header if cell[0] in "=+-@"]
    assert [float(rows[0][header.index(f"I[{label}]")]) for label in READ] == list(range(1, len(ALL) + 1))
    assert not {node.tag.split("}")[-1] for node in xml.parse(tmp_path / "r.svg").iter()} & {"script", "img", "b"}
