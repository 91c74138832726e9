"""Finds the cells of regular lines with array operations, which is many times faster than splitting each line."""

import numpy as np

from .rows import Block

_NEWLINE, _RETURN, _QUOTE = b'\n\r"'
_MAY_BE_SPACE = np.isin(np.arange(256), [*range(33), 0xC2, 0xE1, 0xE2, 0xE3])  # by its first byte in UTF-8


def scanned(text: memoryview, first: int, delimiter: str, width: int) -> Block | None:
    """The rows of some lines, if each has `width` cells and any quotes stand around whole cells within a line."""
    data = np.frombuffer(text, np.uint8)
    if not data.all():
        return None
    if data[-1] != _NEWLINE:
        data = np.append(data, np.uint8(_NEWLINE))
    breaks = data == _NEWLINE
    count, cuts = np.count_nonzero(breaks), breaks | (data == ord(delimiter))
    quotes = data == _QUOTE
    quoted = bool(quotes.any())
    if quoted:
        cuts &= ~np.logical_xor.accumulate(quotes)
        opening, closing = (np.flatnonzero(quotes)[i::2] for i in (0, 1))
        if not (cuts[opening - 1].all() and (cuts[closing + 1] | (data[closing + 1] == _RETURN)).all()):
            return None
    ends = np.flatnonzero(cuts)
    if len(ends) != count * width or not breaks[ends[width - 1 :: width]].all():
        return None
    returns = data[ends[width - 1 :: width] - 1] == _RETURN
    if np.count_nonzero(returns) != np.count_nonzero(data == _RETURN):
        return None
    block = Block.cut(data, np.arange(first, first + count), ends.reshape(count, width), quoted)
    block.edges[:, -1] -= returns
    if delimiter == " " and (np.diff(block.edges) == 1).any():  # two spaces are one separator
        return None
    return _without_blanks(block, width)


def _without_blanks(block: Block, width: int) -> Block:
    doubtful = np.arange(len(block))
    for at in range(width):
        firsts, lengths = (block.take(doubtful) if at else block).bounds([at])
        doubtful = doubtful[(lengths == 0) | _MAY_BE_SPACE[block.data[firsts]]]
        if not len(doubtful):
            return block
    kept = np.ones(len(block), bool)
    kept[doubtful] = [any(block.row(i)[1]) for i in doubtful.tolist()]
    return block.take(kept)
