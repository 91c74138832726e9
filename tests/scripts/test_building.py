"""`build` writes and removes only its own files."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from processes import SPEC, contents, lay_out

import epidsl

EVENT = "event seed at 5 { I = I + 5 }\n"


@pytest.fixture
def build(cli, spec, tmp_path):
    def build(text=SPEC, output="generated"):
        spec.write_text(text)
        return cli("build", spec, "-o", tmp_path / output)

    return build


@pytest.fixture
def package(tmp_path):
    return tmp_path / "generated/sir"


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return files


@pytest.mark.parametrize("description", [b'{"layers": 3}', b'{"format": 1}', b"[1, 2]", b"not JSON", b""])
def test_a_users_folder_with_its_own_model_json_and_kernels_is_refused(build, package, description):
    own = put(package, {"model.json": description, "kernels.py": b"WIDTH = 3\n", "inputs/survey.csv": b"a\n1\n"})
    done = build()
    assert done.status == 2 and "E403" in done.err
    assert contents(package) == own and list(package.parent.iterdir()) == [package]


def test_building_after_adding_an_event_removes_the_pyomo_model(build, package, tmp_path):
    assert build().status == 0 and (package / "pyomo_model.py").exists()
    assert build(SPEC + EVENT).status == build(SPEC + EVENT, "fresh").status == 0
    assert not (package / "pyomo_model.py").exists() and contents(package) == contents(tmp_path / "fresh/sir")


def test_building_again_keeps_the_users_files_wherever_they_are(build, package, tmp_path):
    build()
    own = put(package, dict.fromkeys(["notes.md", ".hidden", "spec/draft.epi", "inputs/survey.csv", "a/b.py"], b"mine"))
    (tmp_path / "renamed.csv").write_bytes((tmp_path / "seen.csv").read_bytes())
    changed = SPEC.replace("seen.csv", "renamed.csv")
    assert build(changed).status == build(changed, "fresh").status == 0
    assert contents(package) == contents(tmp_path / "fresh/sir") | own and not (package / "spec/seen.csv").exists()


def test_a_new_generated_file_does_not_replace_a_users_file(build, package):
    build(SPEC + EVENT)
    put(package, {"pyomo_model.py": b"# written by hand\n"})
    before, done = contents(package), build()
    assert done.status == 2 and "E403" in done.err and "pyomo_model.py" in done.err
    assert contents(package) == before


def test_building_through_a_link_keeps_the_link(build, package, tmp_path):
    build(output="elsewhere")
    package.parent.mkdir()
    package.symlink_to(tmp_path / "elsewhere/sir")
    assert build(SPEC.replace("price = 1", "price = 7")).status == 0
    assert package.is_symlink() and epidsl.open_package(tmp_path / "elsewhere/sir").params["price"] == 7
    assert [path.name for name in ("generated", "elsewhere") for path in (tmp_path / name).iterdir()] == ["sir"] * 2


def test_building_again_mends_a_package_whose_description_was_emptied(build, package):
    build()
    put(package, {"notes.md": b"mine"})
    whole = contents(package)
    put(package, {"model.json": b""})
    assert build().status == 0 and contents(package) == whole


def test_builds_at_the_same_time_keep_the_users_files(tmp_path):
    folder = epidsl.build(spec := lay_out(tmp_path), tmp_path / "generated")
    (folder / "mine.txt").write_text("mine")
    before = contents(folder.parent)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: epidsl.build(spec, folder.parent), range(24))) == {folder}
    assert contents(folder.parent) == before
