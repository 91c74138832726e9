"""The MathML target, in the subset that every current browser sets with no script."""

from html import escape

from .boxes import Atom, Box, Fenced, Fraction, Grid, Root, Row, Scripts, has_limits, is_tall

_FONTS = "'Latin Modern Math','STIX Two Math','Cambria Math','TeX Gyre Termes Math','DejaVu Math TeX Gyre',math"
_CELL = 'columnalign="left" style="text-align:left;text-align:-webkit-left;padding:0.15em {}em 0.15em 0"'
_TIGHT = 'lspace="0" rspace="0"'


def _atom(atom: Atom, script: bool) -> str:
    words = escape(atom.text)
    match atom.kind:
        case "letter" if not "Α" <= atom.text <= "Ω":
            return f"<mi>{words}</mi>"
        case "letter" | "word" | "function":
            return f'<mi mathvariant="normal">{words}</mi>'
        case "number":
            return f"<mn>{words}</mn>"
        case "text" | "joint":
            return "<mtext>{}</mtext>".format((f" {words} " if atom.kind == "joint" else words).replace(" ", "\xa0"))
        case "code":
            return f'<mtext style="font-family:monospace">{words}</mtext>'
        case "gap":
            return '<mspace width="1em"></mspace>'
        case "times" if not words:
            return '<mspace width="0.17em"></mspace>'
        case "bracket":
            return f'<mo {_TIGHT} stretchy="true" symmetric="true" minsize="2.2em" maxsize="2.2em">{words}</mo>'
        case "symbol":
            return f'<mo {_TIGHT} stretchy="false">{words}</mo>'
        case "big":
            return f'<mo lspace="0" rspace="0.17em" movablelimits="false">{words}</mo>'
        case "comma":
            return f"<mo>{words}</mo>"
        case "sign" | "times" | "relation":
            space = 0 if script else 0.28 if atom.kind == "relation" else 0.22
            return f'<mo lspace="{space}em" rspace="{space}em" stretchy="false">{words}</mo>'


def _element(box: Box, script: bool = False) -> str:
    match box:
        case Atom():
            return _atom(box, script)
        case Row():
            # Without an identifier, a row of text around one operator would count as that operator.
            anchor = "<mi></mi>" * any(getattr(item, "kind", "") in ("text", "code") for item in box.items)
            return f"<mrow>{''.join(_element(item, script) for item in box.items)}{anchor}</mrow>"
        case Scripts():
            tags = ("munder", "mover", "munderover") if has_limits(box) else ("msub", "msup", "msubsup")
            tag = tags[bool(box.lower) + 2 * bool(box.above) - 1]
            scripts = "".join(_element(part, True) for part in (box.lower, box.above) if part)
            return f"<{tag}>{_element(box.base, script)}{scripts}</{tag}>"
        case Fraction():
            return f"<mfrac>{_element(box.above, script)}{_element(box.below, script)}</mfrac>"
        case Root():
            return f"<msqrt>{_element(box.body, script)}</msqrt>"
        case Fenced():
            stretchy = "true" if is_tall(box.body) else "false"
            ends = [f'<mo {_TIGHT} stretchy="{stretchy}">{end}</mo>' * bool(end) for end in (box.opening, box.closing)]
            return f"<mrow>{ends[0]}{_element(box.body, script)}{ends[1]}</mrow>"
        case Grid():
            rows = ("".join(f"<mtd {_CELL.format(int(i + 1 < len(cells)))}>{_element(cell)}</mtd>"
                            for i, cell in enumerate(cells)) for cells in box.rows)  # fmt: skip
            return f"<mtable>{''.join(f'<mtr>{cells}</mtr>' for cells in rows)}</mtable>"


def formula(box: Box) -> str:
    return f'<math displaystyle="true" style="font-family:{_FONTS}">{_element(box)}</math>'
