"""A generated package is reproducible, carries what it needs, and treats the spec as data."""

import ast
import csv
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import epidsl
from epidsl.common.format.description import Description
from epidsl.common.format.equations import Equations
from epidsl.common.format.storage import read_record, record_files

SPEC = """
time discrete for 2
set age = labels("people.csv", "age")
index g in age
param gamma = 0.5  # recovery
compartment I[g] = table("people.csv", "n"), R[g]
control u = 0 in [0, 0.5]
flow recovery[g]: I[g] -> R[g] prob gamma + u
cost c = integral(u ^ 2) + final(sum(g, I[g])) / 100
problem best { minimize c }
"""
FILES = {"people.csv": "age,n\nyoung,8\nold,4"}


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def python(code, folder, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_building_twice_gives_the_same_bytes_in_any_folder_and_process(root, tmp_path):
    for seed in "12":
        shutil.copytree(root / "models", tmp_path / seed)
        specs = [str(tmp_path / seed / name) for name in ("seihrd.epi", "vaccination.epi")]
        python(f"import epidsl\nfor spec in {specs}: epidsl.build(spec)", tmp_path / seed, PYTHONHASHSEED=seed)
    assert contents(tmp_path / "1/generated") == contents(tmp_path / "2/generated") != {}


def test_a_moved_package_runs_with_no_spec_and_no_compiler(write, tmp_path):
    spec = write(SPEC, FILES)
    expected = epidsl.load(spec).solve(starts=1).objective
    shutil.move(epidsl.build(spec, tmp_path / "generated"), tmp_path / "renamed")
    spec.unlink()
    (tmp_path / "people.csv").unlink()
    code = """
import json, sys
import renamed
renamed.simulate(), renamed.gradient(), renamed.jacobian(0, renamed.initial_state())
objective = renamed.solve(starts=1).objective
print(json.dumps([objective, sorted({"lark", "sympy", "jinja2"} & set(sys.modules))]))
"""
    assert json.loads(python(code, tmp_path)) == [pytest.approx(expected), []]


def test_a_package_in_another_format_is_rebuilt_from_the_spec_it_carries(write, tmp_path):
    files = {"lib/base.epi": SPEC, "real/people.csv": FILES["people.csv"]}
    folder = epidsl.build(write('use "lib/base.epi"', files), tmp_path / "generated", data=tmp_path / "real")
    for name in ("lib", "real"):
        shutil.rmtree(tmp_path / name)
    about = json.loads((folder / "model.json").read_text())
    (folder / "model.json").write_text(json.dumps({"format": 0} | {key: about[key] for key in ("spec", "sources")}))
    (folder / "kernels.py").write_text("raise SystemExit")
    assert epidsl.open_package(folder).simulate()["I"][-1].tolist() == [2, 1]


@pytest.mark.parametrize("name", ["model.json", "kernels.py"])
def test_a_damaged_package_says_so(write, tmp_path, name):
    folder = epidsl.build(write(SPEC, FILES), tmp_path / "generated")
    (folder / name).unlink()
    with pytest.raises(epidsl.InputError, match="damaged"):
        epidsl.open_package(folder)


def imports(path):
    names = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name.split(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add("." * node.level + (node.module or "").split(".")[0])
    return names - sys.stdlib_module_names


def test_generated_modules_need_only_their_own_library(write, tmp_path):
    folder = epidsl.build(write(SPEC, FILES), tmp_path / "generated")
    assert imports(folder / "kernels.py") <= {"numpy", "numba"}
    assert imports(folder / "pyomo_model.py") == {"pyomo"}
    assert python("import kernels, pyomo_model, sys; print('epidsl' in sys.modules)", folder) == "False"


def test_the_runtime_does_not_import_the_compiler(root):
    for path in (root / "epidsl/runtime").rglob("*.py"):
        up = "." * len(path.relative_to(root / "epidsl").parts)
        compiler = {up + name for name in ("syntax", "ir", "analysis", "codegen", "compiler")}
        assert not imports(path) & (compiler | {"lark", "sympy", "jinja2"}), path


def test_the_product_knows_no_paper(root):
    papers = re.compile(r"palmer|zabinsky|camelo|ciocan|hayhoe|preciado|seihrd|targeting|mobility_gp", re.IGNORECASE)
    sources = [path for path in (root / "epidsl").rglob("*") if path.suffix in (".py", ".jinja", ".toml")]
    assert sources and not [path for path in sources if papers.search(path.read_text(encoding="utf-8"))]


def test_values_and_comments_do_not_change_the_kernels_and_labels_do_not_lengthen_them(write, tmp_path):
    def code(spec, table):
        folder = epidsl.build(write(spec, {"people.csv": table}), tmp_path / "generated")
        return [line for line in (folder / "kernels.py").read_text().splitlines() if not line.lstrip().startswith("#")]

    first = code(SPEC, FILES["people.csv"])
    assert code("# More\n" + SPEC.replace("0.5  # recovery", "0.25  # other"), "age,n\nyoung,1\nold,0") == first
    assert len(code(SPEC, "age,n\n" + "\n".join(f"{i},1" for i in range(900)))) == len(first)


def test_labels_and_comments_stay_text(load, tmp_path):
    labels = ["'''+1/0+'''", '"""\nraise SystemExit', "{{ 1 / 0 }}", "=1+1", "a,b]\\", r"$\oops{$", "[/bold]"]
    with (tmp_path / "people.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("age", "n"), *((label, 4) for label in labels)])
    comment = "  # \"\"\" ''' {% oops %} $\\oops{$ coding: rot13 \x0c1/0 \u20281/0 \\"
    spec = SPEC + "let one = I[\"'''+1/0+'''\"]\nlet two[g] = I[g] * (g == \"a,b]\\\")"
    model = load("\n".join(line + comment for line in spec.splitlines()))
    best = model.solve(method="pyomo")
    assert best.objective == pytest.approx(model.solve(starts=1).objective, rel=1e-6)
    assert best.to_dict()["labels"]["age"] == labels
    assert best["two"][0].tolist() == [0, 0, 0, 0, 4, 0, 0]
    best.plot(tmp_path / "plot.png")
    best.save(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(newline="") as file:
        assert next(csv.reader(file))[1:8] == [f"I[{label}]" for label in labels]
    assert "best" in str(best)


def test_a_failed_build_leaves_the_old_package(write, tmp_path, monkeypatch):
    output = tmp_path / "generated"
    epidsl.build(write(SPEC, FILES), output)
    before = contents(output)
    with pytest.raises(epidsl.SpecError):
        epidsl.build(write(SPEC + "let x = nothing"), output)
    spec = write(SPEC + "let x = 1")

    def full(path, content):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pathlib.Path.write_bytes", full)
    with pytest.raises(epidsl.InputError, match="E403"):
        epidsl.build(spec, output)
    assert contents(output) == before


def test_a_build_keeps_what_it_did_not_write(write, tmp_path):
    spec = write(SPEC, FILES | {"other/model/notes.txt": "mine"})
    with pytest.raises(epidsl.InputError, match="E403"):
        epidsl.build(spec, tmp_path / "other")
    assert contents(tmp_path / "other/model") == {"notes.txt": b"mine"}
    (epidsl.build(spec, tmp_path / "generated") / "notes.txt").write_text("mine")
    assert (epidsl.build(spec, tmp_path / "generated") / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("name", ["2 wave-model", "class", "modèle.v2"])
def test_any_file_name_gives_an_importable_package(write, tmp_path, name):
    folder = epidsl.build(write(SPEC, FILES, name), tmp_path / "generated")
    assert python(f"from generated import {folder.name} as m; print(m.problems)", tmp_path) == "['best']"


def test_the_records_of_a_package_are_written_back_as_they_were_read(root):
    for folder in (root / "generated").glob("*/model.json"):
        for kind, name, spans in ((Description, "model.json", False), (Equations, "equations.json", True)):
            files = contents(folder.parent)
            again = record_files(name, read_record(kind, name, files.__getitem__, spans), spans)
            assert name in again and again.items() <= files.items()


def test_a_package_whose_description_lacks_a_key_is_called_damaged(write, tmp_path):
    folder = epidsl.build(write(SPEC, FILES), tmp_path / "generated")
    (folder / "model.json").write_text((folder / "model.json").read_text().replace('"maximize"', '"maximise"'))
    with pytest.raises(epidsl.InputError, match="damaged: model.json"):
        epidsl.open_package(folder)
