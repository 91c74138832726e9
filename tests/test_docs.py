"""The README and the manual: their examples run, their links resolve, and what is generated is current."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import epidsl

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"
PAPERS = re.search(r"^PAPERS *=(.*)", (ROOT / "Makefile").read_text().replace("\\\n", " "), re.M)[1].split()
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
FIGURE = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")


def read(path):
    return path.read_text(encoding="utf-8")


def examples(language, containing=""):
    """Each fence of a language, named after its page and line. Those of the tutorial build on each other."""
    found = []
    for page in (page for page in PAGES if page != TUTORIAL):
        text = read(page)
        for fence in FENCE.finditer(text):
            if fence[1] == language and re.search(containing, fence[2], re.M):
                line = text.count("\n", 0, fence.start()) + 1
                found.append(pytest.param(fence[2], id=f"{page.relative_to(ROOT).as_posix()}:{line}"))
    assert found, f"no `{language}` example was found"
    return found


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", read(page)), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def files(folder):
    paths = [path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def run_commands(script, cli):
    printed = ""
    for line in script.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] == ["epidsl"] and "--data" not in words:
            outcome = cli(*words[1:])
            assert outcome.status == 0, f"{line}\n{outcome.err}"
            printed += outcome.out
    return printed


def wording(line):
    return tuple(FIGURE.sub("", line).split())


def figures(line):
    return [float(figure.replace(",", "")) for figure in FIGURE.findall(line)]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """Works in a folder that holds a copy of the models, and forgets any package imported from it."""
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for name in [name for name in sys.modules if name.split(".")[0] == "generated"]:
        del sys.modules[name]


@pytest.mark.parametrize("spec", examples("epi"))
def test_specs_check_without_warnings(spec, checkout):
    path = checkout / "models" / "example.epi"
    path.write_text(spec, encoding="utf-8")
    assert not epidsl.check(path)


@pytest.mark.parametrize("program", examples("python"))
def test_python_examples_run(program, checkout):
    exec(compile(program, "<example>", "exec"), {"__name__": "__main__"})


@pytest.mark.parametrize("script", examples("sh", containing=r"^epidsl "))
def test_commands_succeed(script, checkout, cli):
    run_commands(script, cli)


def test_the_tutorial_can_be_followed(checkout, cli):
    """A spec or table goes into the file last named before it, and a `text` fence quotes the commands before it."""
    text, printed = read(TUTORIAL), ""
    for fence in FENCE.finditer(text):
        language, body = fence.groups()
        if language in ("epi", "csv"):
            name = re.findall(rf"`(\w+\.{language})`", text[: fence.start()])[-1]
            with open(name, "a", encoding="utf-8") as file:
                file.write(body)
            assert language == "csv" or not epidsl.check(name)
        elif language == "sh":
            printed = run_commands(body, cli)
        elif language == "python":
            exec(compile(body, "<tutorial>", "exec"), {"__name__": "__main__"})
        else:
            lines = {wording(line): figures(line) for line in printed.splitlines()}
            for line in body.splitlines():
                assert lines.get(wording(line)) == pytest.approx(figures(line), rel=0.01), f"{line}\n{printed}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_resolve(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", read(page)))
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def test_the_readme_shows_the_shipped_model():
    assert f"```epi\n{read(ROOT / 'models' / 'sir.epi')}```" in read(ROOT / "README.md")


def test_the_page_of_errors_is_current(cli):
    assert read(ROOT / "docs" / "errors.md") == cli("explain").out, "run `make generated`"


@pytest.mark.parametrize("spec", PAPERS)
def test_generated_packages_are_current(spec, tmp_path):
    folder = epidsl.build(ROOT / spec, tmp_path)
    fresh, kept = files(folder), files(ROOT / "generated" / folder.name)
    stale = sorted(name for name in fresh | kept if fresh.get(name) != kept.get(name))
    assert not stale, "run `make generated`"
