"""Tables as people save them, matched to a model's labels by text and never by position.

`text` and `workbook` split a file into rows, `header` finds the table among them, `layout` and `clock` say which column
holds what, and `table` fills the array. `labels`, `numbers` and `dates` read single cells.
"""

from .layout import Axis
from .periods import Periods, Totals
from .request import CHOICES, OPTIONS, Request
from .series import sampled, trailing_mean, value_at
from .table import File, Table

__all__ = [
    "CHOICES",
    "OPTIONS",
    "Axis",
    "File",
    "Periods",
    "Request",
    "Table",
    "Totals",
    "sampled",
    "trailing_mean",
    "value_at",
]
