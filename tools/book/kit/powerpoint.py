"""Write slides as a PowerPoint file."""

import io
from datetime import UTC, datetime
from typing import Any

from pptx.enum.text import MSO_ANCHOR
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from kit import fitting, layouts, runs
from kit.blocks import NOTICE, Formula, Picture, Printed, Table
from kit.fitting import Placed
from kit.formulas import Drawing
from kit.layouts import Box
from kit.outline import Slide

_COURSE = "The Kepler Optimization Algorithm"
_BASELINES = {1: "30000", -1: "-25000"}


def deck_of(slides: list[Slide], drawings: dict[str, Drawing]) -> bytes:
    deck = layouts.empty_deck()
    cover = slides[0]
    _describe(deck, f"{cover.points[0]}: {cover.title}")
    subtitle = Slide(cover.title, [*cover.points, _COURSE], notes=cover.notes)
    _add(deck, Placed(subtitle, layouts.COVER, layouts.COVER.text), drawings)
    for slide in slides[1:]:
        for placed in fitting.fit(slide, drawings):
            _add(deck, placed, drawings)
    # python-pptx leaves the notes' master out of the presentation's list of masters.
    name = deck.part.relate_to(deck.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
    listed = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{name}"/>'
    deck.element.sldMasterIdLst.addnext(parse_xml(listed + "</p:notesMasterIdLst>"))
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _describe(deck: Any, title: str) -> None:
    """Replace what python-pptx's template says about itself and its author."""
    about = deck.core_properties
    about.title, about.author, about.last_modified_by, about.comments = title, "", "", ""
    about.created = about.modified = datetime.now(UTC)
    package = deck.part.package
    for name, relation in list(package._rels.items()):
        if relation.reltype in (RELATIONSHIP_TYPE.THUMBNAIL, RELATIONSHIP_TYPE.EXTENDED_PROPERTIES):
            package.drop_rel(name)


def _add(deck: Any, placed: Placed, drawings: dict[str, Drawing]) -> None:
    slide, visual = placed.slide, placed.slide.visual
    page = deck.slides.add_slide(deck.slide_layouts.get_by_name(placed.layout.name))
    _title(page, placed)
    first = page.placeholders[1]
    if slide.formula:
        _picture(first, drawings[slide.formula.latex].png, slide.formula.latex, placed.text)
    elif slide.points:
        _points(first, placed)
    else:
        first.element.getparent().remove(first.element)
    if placed.visual:
        second = page.placeholders[2]
        if isinstance(visual, Formula):
            _picture(second, drawings[visual.latex].png, visual.latex, placed.visual)
        elif isinstance(visual, Picture):
            _picture(second, visual.image, f"{visual.alt} {visual.setting}".strip(), placed.visual)
        elif isinstance(visual, Table):
            _table(second, visual, placed, placed.visual)
        elif isinstance(visual, Printed):
            _printed(second, visual, placed.size, placed.visual)
    if placed.layout is not layouts.COVER:
        _footer(page, slide, len(deck.slides))
    page.notes_slide.notes_text_frame.text = "\n".join(slide.notes)


def _title(page: Any, placed: Placed) -> None:
    title, visual = placed.slide.title, placed.slide.visual
    if isinstance(visual, Picture) and visual.setting:
        title += f": {visual.setting}" if ":" not in title else f" ({visual.setting})"
    is_cover = placed.layout is layouts.COVER
    box = layouts.COVER_TITLE if is_cover else layouts.TITLE
    usual = layouts.COVER_SIZE if is_cover else layouts.TITLE_SIZE
    size = fitting.title_size(title, box, usual)
    paragraph = page.shapes.title.text_frame.paragraphs[0]
    _write(paragraph, runs.from_markdown(title), size if size < usual else 0)


def _points(shape: Any, placed: Placed) -> None:
    slide = placed.slide
    if placed.text != placed.layout.text:
        _move(shape, placed.text)
    for k, point in enumerate(slide.points):
        paragraph = shape.text_frame.add_paragraph() if k else shape.text_frame.paragraphs[0]
        _write(paragraph, runs.from_markdown(point))
        is_numbered = slide.first_number and k >= slide.first_item
        if is_numbered:
            bullet = f'buAutoNum type="arabicPeriod" startAt="{slide.first_number}"'
        elif k < slide.first_item or len(slide.points) == 1:
            bullet = "buNone"
        else:
            continue
        style = paragraph._p.get_or_add_pPr()
        style.append(parse_xml(f"<a:{bullet} {nsdecls('a')}/>"))
        if not is_numbered:
            style.attrib.update({"marL": "0", "indent": "0"})


def _write(paragraph: Any, text: list[runs.Run], size: int = 0) -> None:
    for part in text:
        run = paragraph.add_run()
        run.text = part.text
        run.font.bold, run.font.italic = part.bold or None, part.italic or None
        run.font._element.set("lang", "en-GB")
        if size:
            run.font.size = Pt(size)
        if part.font != runs.TEXT:
            run.font.name = part.font
        if part.shift:
            run.font._element.set("baseline", _BASELINES[part.shift])


def _picture(placeholder: Any, image: bytes, alt: str, box: Box) -> None:
    picture = placeholder.insert_picture(io.BytesIO(image))
    picture.crop_left = picture.crop_right = picture.crop_top = picture.crop_bottom = 0
    picture.element.nvPicPr.cNvPr.set("descr", alt)
    _move(picture, box)


def _table(placeholder: Any, table: Table, placed: Placed, box: Box) -> None:
    frame = placeholder.insert_table(len(placed.rows), len(placed.columns))
    _move(frame, box)
    for column, width in zip(frame.table.columns, placed.columns):
        column.width = Pt(width)
    for row, height, texts in zip(frame.table.rows, placed.rows, fitting.cell_runs(table)):
        row.height = Pt(height)
        for cell, text in zip(row.cells, texts):
            cell.margin_left = cell.margin_right = Pt(fitting.CELL_MARGINS[0])
            cell.margin_top = cell.margin_bottom = Pt(fitting.CELL_MARGINS[1])
            cell.vertical_anchor = MSO_ANCHOR.MIDDLE
            # An empty cell would have the default size, and make its row higher.
            _write(cell.text_frame.paragraphs[0], text or [runs.Run(" ")], placed.size)


def _printed(shape: Any, printed: Printed, size: int, box: Box) -> None:
    _move(shape, box)
    for k, line in enumerate(printed.text.split("\n")):
        paragraph = shape.text_frame.add_paragraph() if k else shape.text_frame.paragraphs[0]
        paragraph.space_after = Pt(0)
        _write(paragraph, [runs.Run(line or " ", runs.CODE)], size)


def _footer(page: Any, slide: Slide, number: int) -> None:
    caption = slide.visual.caption if isinstance(slide.visual, Table) else ""
    footer = page.placeholders[layouts.FOOTER[1]]
    if text := f"{NOTICE}. {caption}".strip() if slide.is_result else caption:
        fitting.check_footer(text)
        _write(footer.text_frame.paragraphs[0], [runs.Run(text)])
    else:
        footer.element.getparent().remove(footer.element)
    # python-pptx does not copy the slide's number from the layout.
    page.shapes.clone_placeholder(page.slide_layout.placeholders.get(idx=layouts.NUMBER[1]))
    paragraph = page.placeholders[layouts.NUMBER[1]].text_frame.paragraphs[0]
    paragraph._p.append(layouts.number_field(str(number)))


def _move(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = map(Pt, box)
