"""An empty 16:9 presentation, with the layouts that the decks use. Lengths are in points."""

import re
from typing import Any, NamedTuple

import pptx
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from kit.runs import TEXT


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


class Layout(NamedTuple):
    name: str
    size: int  # of the text
    text: Box
    kind: str = ""  # of the second placeholder
    visual: Box | None = None
    first_kind: str = "body"


WIDTH, HEIGHT = 960, 540
TITLE, TITLE_SIZE = Box(48, 20, 864, 62), 32
BODY = Box(48, 96, 864, 404)
INDENT, GAP = 32, 10  # of a list item, and between paragraphs
_TOP, _BELOW = Box(48, 96, 864, 110), Box(48, 216, 864, 284)
COVER_TITLE, COVER_SIZE = Box(48, 150, 864, 130), 48
COVER = Layout("Title", 28, Box(48, 300, 864, 90), first_kind="subTitle")
TEXT_ONLY = Layout("Text", 28, BODY)
FORMULA = Layout("Text and formula", 24, Box(48, 96, 864, 230), "pic", Box(48, 340, 864, 160))
PICTURE = Layout("Text above a picture", 22, _TOP, "pic", _BELOW)
BESIDE = Layout("Text beside a picture", 22, Box(48, 96, 290, 404), "pic", Box(352, 96, 560, 404))
TABLE = Layout("Text and table", 22, _TOP, "tbl", _BELOW)
PRINTED = Layout("Text and printed result", 24, _TOP, "body", _BELOW)
TWO_PICTURES = Layout("Formula and picture", 22, _TOP, "pic", _BELOW, "pic")
ALL = [COVER, TEXT_ONLY, FORMULA, PICTURE, BESIDE, TABLE, PRINTED, TWO_PICTURES]
FOOTER, FOOTER_SIZE = ("body", 11, Box(48, 500, 810, 40)), 16
NUMBER = ("sldNum", 12, Box(862, 500, 50, 40))
_BLUE = "005A8D"
_NO_BULLET = 'marL="0" indent="0"', "<a:buNone/>"


def empty_deck() -> Any:
    deck: Any = pptx.Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    deck.element.sldSz.attrib.pop("type", None)
    for name, relation in list(deck.part.rels.items()):
        if relation.reltype == RELATIONSHIP_TYPE.PRINTER_SETTINGS:
            deck.part.drop_rel(name)
    theme = deck.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    colours = re.sub("1F497D|4F81BD", _BLUE, theme.blob.decode())
    theme._blob = colours.replace('"Calibri"', f'"{TEXT}"').encode()
    for spare in list(deck.slide_layouts)[len(ALL) :]:
        deck.slide_layouts.remove(spare)

    _fill(deck.slide_master, _title(TITLE, TITLE_SIZE), _text("body", 1, BODY, TEXT_ONLY.size))
    for page, layout in zip(deck.slide_layouts, ALL):
        page.element.attrib.pop("type", None)
        page.name = layout.name
        shapes = [_title(COVER_TITLE, COVER_SIZE) if layout is COVER else _title(TITLE, TITLE_SIZE)]
        shapes.append(_text(layout.first_kind, 1, layout.text, layout.size, layout is not COVER))
        if layout.visual:
            shapes.append(_text(layout.kind, 2, layout.visual, layout.size, bullets=False))
        if layout is not COVER:
            style = _style(FOOTER_SIZE, *_NO_BULLET, colour="tx2")
            shapes.append(_placeholder(*FOOTER, style, "ctr"))
        _fill(page, *shapes)
    return deck


def number_field(text: str) -> Any:
    return parse_xml(
        f'<a:fld {nsdecls("a")} id="{{B6F15528-21DE-4FAA-801E-634DDDAF4B2B}}" type="slidenum">'
        f"<a:t>{text}</a:t></a:fld>"
    )


def _fill(page: Any, *shapes: Any) -> None:
    for old in list(page.shapes):
        old.element.getparent().remove(old.element)
    number = _placeholder(*NUMBER, _style(14, 'algn="r"', colour="tx2"), "ctr")
    number.txBody.p_lst[0].append(number_field("‹#›"))
    for shape in (*shapes, number):
        page.shapes._spTree.insert_element_before(shape, "p:extLst")


def _title(box: Box, size: int) -> Any:
    return _placeholder("title", 0, box, _style(size, 'algn="l"', colour="tx2", bold=1), "b")


def _text(kind: str, index: int, box: Box, size: int, bullets: bool = True) -> Any:
    indent = f'marL="{Pt(INDENT)}" indent="{-Pt(INDENT)}"'
    margins, bullet = (indent, '<a:buChar char="•"/>') if bullets else _NO_BULLET
    gap = f'<a:spcAft><a:spcPts val="{100 * GAP}"/></a:spcAft>'
    return _placeholder(kind, index, box, _style(size, margins, gap + bullet))


def _style(size: int, attributes: str, more: str = "", colour: str = "tx1", bold: int = 0) -> str:
    return (
        f'<a:lvl1pPr {attributes}><a:spcBef><a:spcPts val="0"/></a:spcBef>{more}'
        f'<a:defRPr sz="{100 * size}" b="{bold}"><a:solidFill><a:schemeClr val="{colour}"/>'
        "</a:solidFill></a:defRPr></a:lvl1pPr>"
    )


def _placeholder(kind: str, index: int, box: Box, style: str, anchor: str = "t") -> Any:
    left, top, width, height = map(Pt, box)
    return parse_xml(
        f'<p:sp {nsdecls("p", "a")}><p:nvSpPr><p:cNvPr id="{index + 2}" name="{kind} {index}"/>'
        f'<p:cNvSpPr><a:spLocks noGrp="1"/></p:cNvSpPr><p:nvPr><p:ph type="{kind}" idx="{index}"/>'
        f'</p:nvPr></p:nvSpPr><p:spPr><a:xfrm><a:off x="{left}" y="{top}"/>'
        f'<a:ext cx="{width}" cy="{height}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
        f'</a:prstGeom></p:spPr><p:txBody><a:bodyPr wrap="square" anchor="{anchor}" lIns="0" '
        f'tIns="0" rIns="0" bIns="0"><a:noAutofit/></a:bodyPr><a:lstStyle>{style}</a:lstStyle>'
        "<a:p/></p:txBody></p:sp>"
    )
