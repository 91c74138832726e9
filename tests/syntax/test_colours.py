"""The Pygments lexer, and the editors' grammar."""

import importlib
import json
import re
import runpy
import tomllib

from mutated_specs import MODELS, half_written
from pygments.token import Comment, Keyword, Name, String

from epidsl.syntax.grammar import keywords
from epidsl.syntax.highlighter import EpiLexer


def test_a_word_is_a_keyword_only_where_the_parser_takes_it_for_one():
    text = 'flow I["in"] -> R rate rate * exp(total) # rate\nproblem p {\n  over (\n  minimize step\n}\n'
    assert [(kind, word) for kind, word in EpiLexer().get_tokens(text) if re.search("[a-z]{2}", word)] == [
        (Keyword, "flow"), (String, '"in"'), (Keyword, "rate"), (Name, "rate"), (Name.Builtin, "exp"), (Name, "total"),
        (Comment.Single, "# rate"), (Keyword, "problem"), (Keyword, "over"), (Name, "minimize"), (Name, "step"),
    ]  # fmt: skip


def test_the_lexer_loses_no_character_of_any_text():
    for seed in range(60):
        text = half_written(MODELS[seed % len(MODELS)].read_text(encoding="utf-8")[:1500], seed) + "\u200b−“a” ≤"
        assert "".join(word for _, _, word in EpiLexer().get_tokens_unprocessed(text)) == text


def test_the_entry_point_names_the_lexer(root):
    points = tomllib.loads((root / "pyproject.toml").read_text())["project"]["entry-points"]["pygments.lexers"]
    module, name = points["epi"].split(":")
    assert getattr(importlib.import_module(module), name) is EpiLexer


def test_the_textmate_grammar_is_current_and_has_every_keyword(root):
    kept = (root / "grammar/vscode/epi.tmLanguage.json").read_text(encoding="utf-8")
    rules = [rule["match"] for rule in json.loads(kept)["patterns"] if "keyword" in json.dumps(rule)]
    missing = set(keywords()) - set(re.findall(r"(?<=[:|])\w+(?=[|)])", " ".join(rules)))
    current = runpy.run_path(root / "grammar/textmate.py")["textmate"]()
    assert (missing, kept) == (set(), current), "run `python grammar/textmate.py`"


def test_the_extension_has_the_files_that_it_names(root):
    folder = root / "grammar/vscode"
    named = re.findall(r'"\./([^"]+)"', (folder / "package.json").read_text())
    assert len(named) == 3 and all((folder / name).is_file() for name in named)
