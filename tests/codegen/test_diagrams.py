"""The flow diagram in each format, and the command that writes it."""

import itertools
import json
import random
import re
import shutil
import subprocess
from xml.etree import ElementTree

import hostile
import pytest

SVG = "{http://www.w3.org/2000/svg}"
SIRS = """
time continuous for 1
param beta = 1, gamma = 1, mu = 1
compartment S, I, end
control u = 0 in [0, 1]
let open = 1 - u
flow infection: S -> I rate beta * open * I
flow I -> end rate gamma
flow end -> S rate 2
flow -> S total mu
flow I -> rate 3
"""


def drawing(text):
    """The boxes by name, and each arrow's first point and tip."""
    shapes = list(ElementTree.fromstring(text))
    boxes, arrows = {}, []
    for shape, after in itertools.pairwise(shapes):
        if shape.tag == f"{SVG}rect":
            x, y, width, height = (float(shape.get(key)) for key in ("x", "y", "width", "height"))
            boxes["".join(after.itertext())] = (x, y, x + width, y + height)
        elif after.tag == f"{SVG}polygon":
            points = [tuple(map(float, pair)) for pair in re.findall(r"(-?[\d.]+),(-?[\d.]+)", shape.get("d"))]
            arrows.append((points, tuple(map(float, after.get("points").split()[0].split(",")))))
    return boxes, arrows


def touched(boxes, point, margin=0.2):
    inside = (
        n
        for n, (a, b, c, d) in boxes.items()
        if a - margin <= point[0] <= c + margin and b - margin <= point[1] <= d + margin
    )
    return next(inside, None)


@pytest.mark.parametrize("seed", range(25))
def test_each_flow_is_an_arrow_between_its_boxes_and_no_box_is_in_the_way(cli, write, seed):
    chance = random.Random(seed)
    names = [f"c{'x' * i}y" for i in range(chance.randint(1, 9))]
    flows = [(chance.choice([None, *names]), chance.choice([None, *names])) for _ in range(chance.randint(0, 16))]
    flows = [ends for ends in flows if any(ends)]
    lines = [f"flow {source or ''} -> {target or ''} total 1" for source, target in flows]
    spec = "\n".join(["time continuous for 1", f"compartment {', '.join(names)}", *lines])
    boxes, arrows = drawing(cli("show", write(spec), "--format", "svg").out)
    assert sorted(boxes) == sorted(names)
    drawn = [(touched(boxes, points[0]), touched(boxes, tip)) for points, tip in arrows]
    assert sorted(drawn, key=str) == sorted(flows, key=str)
    for a, b in itertools.combinations(boxes.values(), 2):
        assert a[2] < b[0] or b[2] < a[0] or a[3] < b[1] or b[3] < a[1]
    for points, _ in arrows:
        assert not any(touched(boxes, point, -1) for point in points)


def test_a_chain_is_level_and_reads_from_the_left(cli, write):
    spec = "time continuous for 1\ncompartment S, R, I, E\n" + "\n".join(
        f"flow {a} -> {b} rate 1" for a, b in ("IR", "SE", "RS", "EI")
    )
    boxes, _ = drawing(cli("show", write(spec), "--format", "svg").out)
    assert sorted(boxes, key=boxes.get) == list("SEIR") and len({box[1] for box in boxes.values()}) == 1


def test_a_tangle_is_left_to_graphviz(cli, write):
    flows = "\n".join(f"flow c{i} -> c{i + 1} rate 1; flow c{i} -> c200 rate 1" for i in range(200))
    path = write(f"time continuous for 1\ncompartment {', '.join(f'c{i}' for i in range(201))}\n{flows}")
    assert "E004" in cli("show", path, "--format", "svg").err
    assert cli("show", path, "--format", "dot").out.count("->") == 400


def test_mermaid(cli, write):
    assert cli("show", write(SIRS), "--format", "mermaid").out.splitlines() == [
        "flowchart LR",
        '  c0("S")',
        '  c1("I")',
        '  c2("end")',
        '  c0 -->|"β·open·I<br>infection"| c1',
        '  c1 -->|"γ"| c2',
        '  c2 -->|"2"| c0',
        '  outside3[" "]:::outside -->|"μ"| c0',
        '  c1 -->|"3"| outside4[" "]:::outside',
        "  classDef outside fill:none,stroke:none",
        "  linkStyle 0 stroke:#0072b2,stroke-width:2px",
    ]


def labelled(label):
    head = f'time discrete for 1\nset s = "{label}"\nindex g in s\nparam k[g] = 1\ncompartment X'
    return f'{head}\nflow X -> prob k["{label}"]'


@pytest.mark.parametrize("label", hostile.LABELS)
def test_labels_stay_text(cli, write, label):
    path = write(labelled(label))
    shapes = list(ElementTree.fromstring(cli("show", path, "--format", "svg").out).iter())
    assert {shape.tag.removeprefix(SVG) for shape in shapes} == {
        "svg",
        "title",
        "path",
        "rect",
        "text",
        "tspan",
        "polygon",
    }
    assert label in [(shape.text or "").replace("\xa0", " ") for shape in shapes]
    written = re.search(r'\|"(.*)"\|', cli("show", path, "--format", "mermaid").out)[1]
    assert not set(re.sub(r"#\d+;", "", written)) & set('<>"`$*&|\\:')
    assert re.sub(r"#(\d+);", lambda found: chr(int(found[1])), written) == f"k[{label}]"


@pytest.mark.skipif(not shutil.which("dot"), reason="there is no Graphviz")
def test_graphviz_reads_the_flows_and_their_labels(cli, write):
    def read(spec):
        text = cli("show", write(spec), "--format", "dot").out
        graph = json.loads(
            subprocess.run(["dot", "-Tjson"], input=text.encode(), capture_output=True, check=True).stdout
        )
        names = [node["name"].split()[0] for node in graph["objects"]]
        return {
            (names[e["tail"]], names[e["head"]]): [d["text"] for d in e["_ldraw_"] if "text" in d]
            for e in graph["edges"]
        }

    assert read(SIRS) == {
        ("S", "I"): ["β·open·I", "infection"], ("I", "end"): ["γ"], ("end", "S"): ["2"], ("outside", "S"): ["μ"],
        ("I", "outside"): ["3"],
    }  # fmt: skip
    for label in hostile.LABELS:
        assert read(labelled(label)) == {("X", "outside"): [f"k[{label}]"]}


def test_the_default_is_text_that_cannot_steer_a_terminal(cli, write):
    assert "dI/dt = β·open·I·S − γ·I − 3·I" in cli("show", write(SIRS)).out
    assert cli("show", write(hostile.SPEC, hostile.FILES)).out.replace("\n", "").isprintable()


@pytest.mark.parametrize(
    ("name", "form"), [("a.svg", "svg"), ("a.MMD", "mermaid"), ("a.gv", "dot"), ("a.tex", "latex")]
)
def test_the_ending_gives_the_format(cli, write, tmp_path, name, form):
    assert cli("show", write(SIRS), "--out", tmp_path / "new" / name) == (0, "", "")
    assert (tmp_path / "new" / name).read_text(encoding="utf-8") == cli("show", write(SIRS), "--format", form).out


@pytest.mark.parametrize("words", [["a.png"], ["a.svg", "--format", "dot"], ["model.epi", "--format", "text"]])
def test_a_file_that_cannot_hold_the_format_is_left_alone(cli, write, tmp_path, words):
    outcome = cli("show", write(SIRS), "--out", tmp_path / words[0], *words[1:])
    assert outcome.status == 2 and "E403" in outcome.err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"model.epi": SIRS}
