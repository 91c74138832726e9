"""What a reader would see wrong in a figure."""

import itertools

from matplotlib.backends.backend_agg import FigureCanvasAgg


def texts(figure):
    """Every text that is drawn."""
    found = list(figure.texts)
    for axes in figure.axes:
        found += [*axes.texts, axes._left_title, *(axes.get_legend().texts if axes.get_legend() else ())]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
            found += [axis.label, *(label for at, label in ticks if low <= at <= high)]
    return [text for text in found if text.get_visible() and text.get_text()]


def words(figure):
    """All its text in one line, however it was wrapped."""
    return " | ".join(" ".join(text.get_text().split()) for text in texts(figure))


def overlaps(figure):
    """The pairs of texts that overlap, and the texts that are cut off."""
    FigureCanvasAgg(figure)
    figure.draw_without_rendering()
    boxes = [(text.get_text(), text.get_window_extent().padded(-0.5)) for text in texts(figure)]
    found = [(a, b) for (a, one), (b, other) in itertools.combinations(boxes, 2) if one.overlaps(other)]
    return found + [(text,) for text, box in boxes if figure.bbox.count_contains(box.corners()) < 4]
