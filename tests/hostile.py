"""A model whose labels and comments would do harm if anything took them for more than text."""

import csv
import io

LABELS = [
    "<script>document.title='taken'</script>",
    "</text></svg><img src=x onerror=alert(1)>",
    r"\input{secret} $x^2$ 50% #1 ~_&\N",
    "{{ 1 / 0 }} &amp; `a` *b* |c|",
    "=SUM(A1) + __import__('os')",
    "[x](y) $$z$$ fa:fa-car\\",
]
QUOTED = 'say "hi"\nand \x1b[2J go'  # only a table can hold this one
COMMENT = '</title></pre><b id="bold">"b"</b> --> \\end{align*} \\undefined % {% raw %} ^^M \x0c\\undefined'
SPEC = "\n".join(
    f"{line}  # {COMMENT}"
    for line in [
        "time discrete for 2",
        'set age = labels("people.csv", "age")',
        "index g in age",
        "param k[g] = 0.05",
        'compartment I[g] = table("people.csv", "n"), R[g]',
        "control u[g] = 0 in [0, 0.1]",
        "flow recovery[g]: I[g] -> R[g] prob 0.1 + u[g]",
        *(f'flow R["{label}"] -> prob k["{label}"]' for label in LABELS),
        "cost c = integral(sum(g, u[g] ^ 2)) + final(sum(g, I[g]))",
        "constraint cap[g]: always u[g] <= 0.05",
        "problem best { minimize c; subject to cap; starts 1 }",
    ]
)
_table = io.StringIO()
csv.writer(_table).writerows([("age", "n"), *((label, 4) for label in (*LABELS, QUOTED))])
FILES = {"people.csv": _table.getvalue()}
