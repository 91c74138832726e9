"""`epidsl init` writes a model that works, and never over a file."""

import json

import pytest


def test_the_starter_checks_is_formatted_simulates_and_solves(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("init").status == 0
    assert cli("check", "model.epi")[::2] == (0, "") == cli("fmt", "--check", "model.epi")[::2]
    assert not json.loads(cli("simulate", "model.epi", "--json").out)["constraints"]["capacity"]["holds"]
    best = json.loads(cli("solve", "model.epi", "--starts", 1, "--json").out)
    assert best["status"] == "optimal" and best["constraints"]["capacity"]["holds"]


@pytest.mark.parametrize("given, made", [("flu.epi", "flu.epi"), ("v1.2", "v1.2.epi"), ("new/", "new/model.epi")])
def test_it_never_overwrites(cli, tmp_path, given, made):
    assert cli("init", f"{tmp_path}/{given}").status == 0 and (tmp_path / made).exists()
    (tmp_path / made).write_text("mine")
    outcome = cli("init", f"{tmp_path}/{given}")
    assert outcome.status == 2 and "E403" in outcome.err and (tmp_path / made).read_text() == "mine"
