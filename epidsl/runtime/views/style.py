"""How figures look: their colours, lines and fonts."""

from typing import Any

Style = dict[str, Any]
"""Keywords for Matplotlib."""

# Okabe and Ito's colours, which readers with any common colour blindness tell apart. Grey is kept for the three below.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000"]
BASELINE: Style = {"color": "#8C8C8C", "linewidth": 1.2, "linestyle": (0, (1, 1.2)), "zorder": 1.9}
LIMIT: Style = {"color": "#333333", "linewidth": 1.0, "linestyle": (0, (6, 3))}
DATA: Style = {"color": "#444444", "linestyle": "", "marker": "o", "markersize": 2.6, "markeredgewidth": 0}
SETTINGS: Style = {
    "font.size": 9, "axes.titlesize": 10, "axes.titlelocation": "left", "axes.spines.top": False,
    "axes.spines.right": False, "legend.frameon": False, "legend.fontsize": 8, "lines.linewidth": 1.6,
    "axes.formatter.useoffset": False, "text.parse_math": False, "pdf.fonttype": 42, "figure.titlesize": 11,
    "figure.constrained_layout.wspace": 0, "figure.constrained_layout.hspace": 0,
    "figure.constrained_layout.h_pad": 0.09, "figure.constrained_layout.w_pad": 0.09,
}  # fmt: skip
_DASHES = ["-", (0, (3.5, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1))]
_MARKERS = "osD^vP*X"


def line_style(number: int) -> Style:
    """For one of several curves. Each four have a dash of their own, so that colour alone need tell only four apart."""
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": _DASHES[number // 4 % len(_DASHES)]}


def marker_style(number: int) -> Style:
    """For one of several sets of points, in the colour of its curve."""
    return {"color": COLOURS[number % len(COLOURS)], "marker": _MARKERS[number % len(_MARKERS)]}
