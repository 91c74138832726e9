"""Tables as people save and agencies publish them, matched to a model's labels by text wherever they have any.

`archives`, `text` and `workbook` split a file into `rows`, `header` finds the table among them, `layout` and `clock`
say which column holds what, and `filling` fills the array. `labels`, `numbers`, `dates` and `calendars` read cells.
"""

from .layout import Axis
from .periods import Periods, Totals
from .reading import Reading
from .request import CHOICES, OPTIONS, Request
from .series import sampled, trailing_mean, value_at
from .table import File, Table

__all__ = [
    "CHOICES",
    "OPTIONS",
    "Axis",
    "File",
    "Periods",
    "Reading",
    "Request",
    "Table",
    "Totals",
    "sampled",
    "trailing_mean",
    "value_at",
]
