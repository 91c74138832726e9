"""Measuring one group of benchmarks rewrites its rows of docs/benchmarks.md, and nothing else."""

import importlib
import re

import pytest


@pytest.fixture
def benchmarks(root, monkeypatch):
    monkeypatch.syspath_prepend(root)
    return importlib.import_module("benchmarks.__main__")


@pytest.fixture
def page(root):
    return (root / "docs/benchmarks.md").read_text(encoding="utf-8")


def test_the_page_opens_with_ten_rows_and_has_no_targets(benchmarks, page):
    assert len(re.findall(r"^\| \[", page.split("\n## ")[1], re.MULTILINE)) == 10
    assert not re.search(r"\b(targets?|met)\b", page, re.IGNORECASE)
    assert all(f"\n## {title}\n" in page for title in benchmarks.GROUPS.values())
    assert len(benchmarks.SETTING.findall(page)) == 1


def test_a_group_replaces_only_its_own_rows(benchmarks, page):
    from benchmarks.harness import Row

    rows = [
        Row("Quick", 0.001, 0.004, at_most=0.1, why="Not shown.", against="Peer", headline=8),
        Row("Slow", 3, 2, why="A reason.", against="Peer"),
        Row("Hidden", 3, at_most=5, published=False),
    ]
    before, after = page.splitlines(), benchmarks.rewritten(page, benchmarks.GROUPS["ode"], rows).splitlines()
    assert [line for line in after if line not in before] == [
        "| [Quick](#differential-equations) | Peer | 1 ms | 4 ms | 4 times as fast |",
        "| Slow | Peer | 3 s | 2 s | Takes 1.5 times as long. A reason. |",
    ]
    assert all("| diffrax |" in line for line in before if line not in after)
    assert "MISSED by 150%" in benchmarks.on_terminal(rows[0])
