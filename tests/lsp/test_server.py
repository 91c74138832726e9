"""Each feature, through the real server process."""

import random
import shutil

import pytest
from mutated_specs import MODELS, half_written

import epidsl

SPEC = """\
time continuous for 50
set age = young, old, rate
set place = "at home", work
index g, h in age; index p in place

# Contacts a day, as <b>*measured*</b>
param 𝛽[g] = [1, 2, 3], rate = 2 * 0.125 in [0, 1]
param C[p, g] = 1, old = 7
compartment S[g] = 100 * 𝛽[g], I[g] = old, R[g]   # people; rate and old are words here
control u = 0 in [0, 1]
flow infection[g]: S[g] -> I[g] rate 𝛽[g] * (1 - u) * sum(h, I[h]) / 600
flow I[g] -> R[g] rate rate * (2 if g == "rate" else 1)
cost effort = integral(u) + final(I["old"])
constraint effort: effort <= 10
policy brake { u = 1 }
problem plan {
  minimize effort
  subject to effort
}
problem again { minimize effort; given plan; set rate = optimum(plan); using brake; horizon in [1, 2] }
"""
VARIANT = 'use "../m.epi"\noverride param rate = 0.5\nlet twice = 2 * rate\n'


def found(editor, name, diagnostics):
    return [(d["code"], editor.marked(name, d["range"])) for d in diagnostics]


@pytest.mark.parametrize("start, ending", [("", "\n"), ("", "\r\n"), ("", "\r"), ("\ufeff", "\n")])
def test_diagnostics_mark_the_place_and_go_when_it_is_mended(editor, start, ending):
    wrong = 'let y = 𝛽["old"] * betta # \x0c \u2028\n' + SPEC.replace("sum(h, I[h])", "I[h]") + "let z = (1 +"
    diagnostics = editor.type("m.epi", start + wrong.replace("\n", ending))
    assert found(editor, "m.epi", diagnostics) == [("E101", "betta"), ("E106", "h"), ("E002", "+")]
    assert "Sum over it" in diagnostics[1]["message"]
    assert editor.type("m.epi", SPEC) == []


def test_a_buffer_without_a_file_is_checked_and_closing_it_clears_its_diagnostics(editor):
    assert [d["code"] for d in editor.type("untitled:Untitled-1", "compartment X")] == ["E201"]
    assert editor.close("untitled:Untitled-1") == []


def test_an_expression_that_is_too_deep_is_a_diagnostic_wherever_it_moves(editor):
    for start in ("", "\n"):
        assert [d["code"] for d in editor.type("m.epi", f"{start}{SPEC}let x = {'1 < ' * 1000}1")] == ["E004"]


def test_a_used_file_counts_as_it_stands_in_the_editor(editor):
    editor.save("m.epi", SPEC)
    assert editor.type("more/v.epi", VARIANT) == []
    assert found(editor, "m.epi", editor.type("m.epi", SPEC + "let x = nothing")) == [("E101", "nothing")]
    (shown,) = editor.next_diagnostics("more/v.epi")
    assert editor.marked("more/v.epi", shown["range"]) == '"../m.epi"' and "m.epi:21:9" in shown["message"]
    assert shown["relatedInformation"][0]["location"]["uri"] == editor.uri("m.epi")
    editor.close("m.epi")
    assert editor.next_diagnostics("more/v.epi") == []


def test_a_part_of_a_model_is_checked_within_the_model(editor):
    editor.save("m.epi", SPEC + 'use "parts/costs.epi"')
    diagnostics = editor.type("parts/costs.epi", "cost c = integral(u + v)")
    assert found(editor, "parts/costs.epi", diagnostics) == [("E101", "v")]


def test_a_table_that_changes_on_disk_is_read_again(editor):
    assert [d["code"] for d in editor.type("m.epi", SPEC + 'param n = table("n.csv", "n")')] == ["E301"]
    editor.save("n.csv", "n\n4\n")
    editor.send("workspace/didChangeWatchedFiles", {"changes": [{"uri": editor.uri("n.csv"), "type": 1}]})
    assert editor.next_diagnostics("m.epi") == []
    assert "Value: 4" in editor.ask("hover", "m.epi", "param |n =")["contents"]["value"]


def test_hover_gives_the_description_indices_and_value(editor):
    def hover(at):
        return (editor.ask("hover", "m.epi", at) or {"contents": {"value": None}})["contents"]["value"]

    editor.type("m.epi", SPEC)
    assert hover("rate |𝛽[g]") == (
        "```epi\nparam 𝛽[g] = [1, 2, 3]\n```\n\nContacts a day, as \\<b\\>\\*measured\\*\\</b\\>\n\n"
        "- `g` in `age`: young, old, rate\n\nValue:\n- young: 1\n- old: 2\n- rate: 3"
    )
    assert hover("rate ra|te").endswith("Value: 0.25") and "Initial value:\n- young: 100" in hover("|S[g] ->")
    assert "Labels: at home, work" in hover("C[|p") and "constraint effort" in hover("to |effort")
    assert [hover(at) for at in ("R[g] ra|te", "young, o|ld", "and o|ld", 'I["o|ld"]', "su|m")] == [None] * 5
    editor.type("m.epi", SPEC + "let x = 2 * (𝛽[g] +")
    assert "young, old, rate" in hover("(𝛽|[g] +") and "Value" not in hover("(𝛽|[g] +")


@pytest.mark.parametrize(
    "typed, offered, withheld",
    [
        ("par|", "param flow problem", "rate S minimize"),
        ("param |", "", "S rate exp"),
        ("let x = 𝛽[g] * (1 + |", "S 𝛽 infection t exp sum table", "age plan param"),
        ("let x = S[|]", 'g "young" "old"', '"work" exp S'),
        ('let x = C["at h|", g]', '"work"', '"old" p'),
        ('let x = C[p, "|', '"old"', '"work"'),
        ("let x[g] = 1 if g == |", '"old" h', '"work"'),
        ("set some in age = |", '"old"', "S"),
        ("index k in |", "age place", "S g"),
        ("flow S[g] -> |", "R rate total", "u exp"),
        ("flow S[g] -> R[g] |", "rate prob total after", "R"),
        ("flow S[g] -> R[g] after |", "gamma weibull rate", "poisson"),
        ('param n = table("n.csv", |', "where by sheet", "S exp"),
        ('param n = table("n.csv", decimal "|', '"," "."', "by"),
        ("let x = max(1, |", "S exp", "where by"),
        ("random z ~ |", "normal poisson student zero_inflated", "exp S"),
        ("let z = delayed(1, |", "gamma lognormal", "student"),
        ("problem q {\n  oops oops\n  |\n}", "minimize subject tie", "param S"),
        ("problem q {\n  subject to effort, |", "effort", "u plan"),
        ("problem q { using |", "brake", "plan"),
        ("problem q { over u; tie u over |", "age", "u"),
        ("problem q { engine |", "ode ssa", "ipopt"),
        ("problem q { set rate = optimum(|", "plan", "S"),
        ("policy q {\n  |", "u", "S minimize"),
        ("let x = 1 # a |", "", "S if"),
    ],
)
def test_completion_offers_what_fits(editor, typed, offered, withheld):
    editor.type("m.epi", SPEC + typed.replace("|", ""))
    items = editor.ask("completion", "m.epi", len(SPEC) + typed.index("|"))
    labels = {item["label"] for item in items}
    assert set(offered.split()) <= labels and not set(withheld.split()) & labels


@pytest.mark.parametrize("typed", ['C["at h|", g]', 'C["at h|, g]', "C[a|, g]", "C[|, g]"])
def test_a_completed_label_has_one_pair_of_quotes(editor, typed):
    start = SPEC + 'let x[g] = 𝛽["old"] * '
    editor.type("m.epi", start + typed.replace("|", ""))
    items = editor.ask("completion", "m.epi", len(start) + typed.index("|"))
    edits = [item["textEdit"] for item in items if item["label"] == '"at home"']
    assert editor.applied("m.epi", edits) == start + 'C["at home", g]'


def test_definition_follows_use_and_override_and_references_come_back(editor):
    def goes(name, at):
        place = editor.ask("definition", name, at)
        return place["uri"], place["range"]["start"]["line"]

    editor.save("m.epi", SPEC)
    editor.type("more/v.epi", VARIANT)
    base, variant = editor.uri("m.epi"), editor.uri("more/v.epi")
    assert [goes("more/v.epi", at) for at in ("* |rate", "param |rate", "m.e|pi")] == [
        (variant, 1),
        (base, 6),
        (base, 0),
    ]
    editor.type("m.epi", SPEC)
    assert [goes("m.epi", at)[1] for at in ("minimize |effort", "to |effort", "optimum(|plan")] == [12, 13, 15]
    places = editor.ask("references", "m.epi", ", |rate =", context={"includeDeclaration": False})
    assert [(p["uri"], p["range"]["start"]["line"]) for p in places] == [(base, 11), (base, 19), (variant, 2)]


@pytest.mark.parametrize(
    "at, changed",
    [
        (", |rate =", [", | = 2", "rate | *", "set | ="]),
        ("= o|ld", [", | = 7", "= |, R"]),
        ("* |𝛽", ["param |[g]", "* |[g]", "rate |[g]"]),
        ("cost |effort", ["cost | =", ": | <=", "minimize |\n", "minimize |;"]),
        ("to |effort", ["constraint |:", "to |\n"]),
        ("problem |plan", ["problem | {", "given |;", "optimum(|)"]),
        ("set |place", ["set | =", "in |\n"]),
    ],
)
def test_rename_leaves_labels_comments_keywords_and_other_kinds_of_name(editor, at, changed):
    editor.type("m.epi", SPEC.replace("\n", "\r\n"))
    old, expected = editor.marked("m.epi", editor.ask("prepareRename", "m.epi", at)), SPEC
    for piece in changed:
        expected = expected.replace(piece.replace("|", old), piece.replace("|", "ρ_2"))
    edits = editor.ask("rename", "m.epi", at, newName="ρ_2")["changes"][editor.uri("m.epi")]
    assert editor.applied("m.epi", edits) == expected.replace("\n", "\r\n") and len(edits) == len(changed)


@pytest.mark.parametrize("name, at", [("m.epi", ", |rate ="), ("more/v.epi", "* |rate")])
def test_rename_reaches_used_files_and_their_users_but_not_other_models(editor, name, at):
    files = {"m.epi": SPEC, "more/v.epi": VARIANT, "more/w.epi": VARIANT, "apart.epi": SPEC}
    for file, text in files.items():
        editor.save(file, text)
    editor.type(name, files[name])
    changes = editor.ask("rename", name, at, newName="γ")["changes"]
    assert set(changes) == {editor.uri(file) for file in files if file != "apart.epi"}
    for file, text in {file: editor.applied(file, changes.get(editor.uri(file), [])) for file in files}.items():
        editor.save(file, text)
    assert editor.text("more/w.epi") == VARIANT.replace("rate", "γ") and not epidsl.check(editor.folder / "more/w.epi")


@pytest.mark.parametrize(
    "at, name, why",
    [
        (", |rate =", "u", "already in use"), (", |rate =", "twice", "of v.epi"), (", |rate =", "t", "built in"),
        (", |rate =", "2x", "not a name"), (", |rate =", "a b", "not a name"), ("* |𝛽", "not", "keyword"),
        ("|R[g]   #", "total", "keyword"), ("young, |old", "aged", "label"), ("R[g] |rate", "r", "keyword"),
        ("|old = 7", "aged", "syntax error"), ("|C[p, g]", "elapsed", "already in use"),
    ],
)  # fmt: skip
def test_rename_refuses_what_would_change_the_model(editor, at, name, why):
    editor.save("more/v.epi", VARIANT + "let e = each(I[g], elapsed)\nlet broken = old +")
    editor.type("m.epi", SPEC)
    assert why in editor.ask("rename", "m.epi", at, newName=name)["message"]


def test_the_outline_lists_what_is_declared_even_with_an_error(editor):
    editor.type("m.epi", "let broken = = 1\n" + SPEC)
    symbols = editor.ask("documentSymbol", "m.epi")
    names = "age place g h p 𝛽[g] rate C[p,g] old S[g] I[g] R[g] u infection[g] effort effort brake plan again"
    assert [symbol["name"].replace(" ", "") for symbol in symbols] == names.split()
    assert editor.marked("m.epi", symbols[-2]["range"]) == "plan {\n  minimize effort\n  subject to effort\n}"


def test_formatting_and_colours(editor):
    def formatting(text):
        editor.type("m.epi", text)
        return editor.ask("formatting", "m.epi", options={"tabSize": 4, "insertSpaces": True})

    assert formatting(SPEC) == [] and formatting("let  x = (") is None
    edits = formatting("let  a=1\r\nlet 𝛽=let")
    assert editor.applied("m.epi", edits) == "let a = 1\r\nlet 𝛽 = let\r\n"
    legend = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]
    data = editor.ask("semanticTokens/full", "m.epi")["data"][20:]
    assert [(*data[i : i + 3], legend[data[i + 3]]) for i in range(0, len(data), 5)] == [
        (1, 0, 3, "keyword"), (0, 4, 2, "variable"), (0, 2, 1, "operator"), (0, 1, 3, "variable"),
    ]  # fmt: skip


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_renaming_in_a_shipped_model_leaves_it_sound_and_changes_only_the_name(editor, root, path):
    shutil.copytree(root / "models", editor.folder, dirs_exist_ok=True)
    text = path.read_text(encoding="utf-8")
    editor.type(path.name, text)
    symbol = random.Random(path.name).choice(editor.ask("documentSymbol", path.name))
    changes = editor.ask("rename", path.name, position=symbol["selectionRange"]["start"], newName="ж")["changes"]
    assert editor.uri(path.name) in changes
    files = [file.name for file in MODELS if editor.uri(file.name) in changes]
    for file in files:
        renamed = editor.applied(file, changes[editor.uri(file)])
        assert renamed.replace("ж", symbol["name"].partition("[")[0]) == editor.text(file) != renamed
        editor.save(file, renamed)
    assert not any(epidsl.check(editor.folder / file) for file in files)


@pytest.mark.parametrize("seed", range(6))
def test_every_request_is_answered_in_a_half_written_file(editor, root, seed):
    shutil.copytree(root / "models", editor.folder, dirs_exist_ok=True)
    rng, errors = random.Random(seed), 0
    for _ in range(12):
        text = half_written(rng.choice([SPEC, rng.choice(MODELS).read_text(encoding="utf-8")]), rng.random())
        for diagnostic in editor.type("draft.epi", text):
            errors += isinstance(editor.marked("draft.epi", diagnostic["range"]), str)
        for symbol in editor.ask("documentSymbol", "draft.epi"):
            assert editor.marked("draft.epi", symbol["selectionRange"]) == symbol["name"].partition("[")[0]
        editor.ask("formatting", "draft.epi", options={"tabSize": 2, "insertSpaces": True})
        editor.ask("semanticTokens/full", "draft.epi")
        for at in [len(text), *(rng.randrange(len(text) + 1) for _ in range(6))]:
            for method in ("hover", "completion", "definition", "prepareRename"):
                editor.ask(method, "draft.epi", at)
        editor.ask("rename", "draft.epi", at, newName="fresh")
    assert errors
