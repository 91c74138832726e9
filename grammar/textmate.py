"""Writes the TextMate grammar, with the words of epi.lark. Run `python grammar/textmate.py` after changing those.

No word is reserved, so a word is coloured as a keyword only by what stands around it.
"""

import json
from collections.abc import Iterable
from pathlib import Path

from epidsl.syntax.grammar import grammar, keywords
from epidsl.syntax.lexer import tokenize
from epidsl.syntax.parser import expected_last

TARGET = Path(__file__).parent / "vscode" / "epi.tmLanguage.json"
LINE_START = r"(?:^|(?<=[;{]))\s*"
AFTER_OPERAND = r'(?:(?<=[\w)\]}"”])\s+|(?<=->)\s*)'
NOT_A_NAME = r"\b(?!\[|\s*(?:[=,)\]*/^<>:~;#}]|->|$))"


def either(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(sorted(words))})"


def after(text: str) -> set[str]:
    return set(keywords(expected_last(list(tokenize(f"{text} _")))))


def textmate() -> str:
    terminals = {terminal.name: terminal.pattern.value for terminal in grammar().terminals}
    prefixes, openers = after("constraint c:"), after("") | after("problem p {")
    later = {symbol.name for rule in grammar().rules for symbol in rule.expansion[1:]}
    clauses = {word for word in keywords() if word not in openers | prefixes} | set(keywords(later)) - prefixes
    opening = rf"{LINE_START}((?:override\s+)?{either(openers)})\b(?!\[|\s*[=,)\]*/^<>])"
    anywhere = "in|linear|ending|starting|cumulative|runs|and|or|if|else"
    clause = rf"{AFTER_OPERAND}({either(clauses)}{NOT_A_NAME}|(?:{anywhere})\b)"
    patterns = [
        {"name": "comment.line.number-sign.epi", "match": "#.*"},
        {"name": "string.quoted.double.epi", "match": '["“„][^"“”]*["”“]?'},
        {"match": opening, "captures": {"1": {"name": "keyword.control.epi"}}},
        {"name": "keyword.other.epi", "match": rf"\b{either(prefixes)}{NOT_A_NAME}"},
        {"match": clause, "captures": {"1": {"name": "keyword.other.epi"}}},
        {"name": "keyword.other.epi", "match": r"\bwhere(?=\s+[\w\"“])"},
        {"name": "support.function.epi", "match": rf"{terminals['NAME']}(?=\s*\()"},
        {"name": "variable.other.epi", "match": terminals["NAME"]},
        {"name": "constant.numeric.date.epi", "match": terminals["DATE"]},
        {"name": "constant.numeric.epi", "match": terminals["NUMBER"]},
        {"name": "keyword.operator.epi", "match": r"->|\.\.|[<>=!]=|[-+*/^<>=~−×·÷≤≥≠→]"},
    ]
    whole = {"name": "epidsl", "scopeName": "source.epi", "fileTypes": ["epi"], "patterns": patterns}
    return json.dumps(whole, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    TARGET.write_text(textmate(), encoding="utf-8")
