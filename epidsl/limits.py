"""How large a spec, a table, a run and the cache may be. docs/limits.md states each figure."""

import sys

# The text of a spec
MAX_SPEC_BYTES = 2_000_000
MAX_USE_DEPTH = 50
MAX_DECLARATIONS = 5_000
MAX_PROBLEMS = 200
MAX_DEPTH = 150  # of one formula
MAX_COMPARISON_DEPTH = 4  # of `a < x < b` within such an `x`, which is written out twice
MAX_ERRORS = 100  # that one check lists
MAX_QUOTED = 2_000  # the characters that a package keeps of a line or a comment

# A model
MAX_TERMS = 100_000
MAX_CHAIN = 1_000  # the depth of a formula, with the definition of each name in its place
MAX_EFFORT = 2_000_000  # see analysis/effort.py
MAX_FLOWS = 500  # declared into or out of one compartment
MAX_LABELS = 100_000
MAX_ALL_LABELS = 1_000_000
MAX_INDICES = 12  # Python nests 20 blocks, and a kernel adds some of its own
MAX_VALUES = 50_000_000  # that the compiler holds
MAX_LAG = 9_999
MAX_SHIFT = 1_000_000_000  # of a series; far beyond it, its times would round to one
MAX_COHORTS = 2**17
MAX_COMPONENT_WORK = 1e10  # operations

# A run
MAX_STEPS = 1_000_000
MAX_JUMPS = 1e10  # expected from one node to the next
MAX_NUMBERS = 250_000_000
MAX_COUNTS = {
    "runs": 1_000_000_000, "starts": 100_000, "repeat": 10_000, "points": 10_000_000, "passes": 1_000_000,
    "layers": 1_000_000,
}  # fmt: skip

# A table
MAX_BYTES = 2_000_000_000
MAX_UNPACKED = 250_000_000  # the bytes of a workbook or an archive
MAX_LINE = 20_000_000  # bytes, since a line is split as a whole
MAX_CELLS = 50_000_000  # in the rows that pass `where`

# The cache
CACHE_BYTES = 500_000_000  # unless EPIDSL_CACHE_SIZE gives another size


def allow_chains() -> None:
    """Lets Python recurse through the longest chain of definitions, at up to four calls a link."""
    if sys.getrecursionlimit() < 5 * MAX_CHAIN:
        sys.setrecursionlimit(5 * MAX_CHAIN)
