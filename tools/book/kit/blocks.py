"""Read a lesson as sections of paragraphs, lists, formulas, pictures and tables."""

import base64
import re
from dataclasses import dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup
from markdown_it.tree import SyntaxTreeNode
from nbformat import NotebookNode

from kit.markup import MARKDOWN

NOTICE = "With the default settings"
_FOLD = re.compile(r"<details[^>]*>\s*<summary>(.*?)</summary>(.*?)</details>", re.S)


@dataclass
class Paragraph:
    text: str
    is_result: bool = False  # it holds only with the default settings
    is_aside: bool = False  # it is for the speaker notes alone


@dataclass
class Items:
    texts: list[str]
    numbered: bool
    is_result: bool = False


@dataclass
class Formula:
    latex: str


@dataclass
class Picture:
    image: bytes  # a PNG
    alt: str
    setting: str = ""  # of a slider, such as "h = 1.5"
    stops: list["Picture"] = field(default_factory=list)  # the slider's other settings
    stops_are_shown: bool = False


@dataclass
class Table:
    rows: list[list[str]]  # Markdown; the first row is the header
    caption: str = ""


@dataclass
class Printed:
    text: str


Visual = Formula | Picture | Table | Printed
Block = Paragraph | Items | Visual


@dataclass
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)
    result: list[Visual] = field(default_factory=list)  # of a prediction
    afterword: list[Block] = field(default_factory=list)
    is_exercise: bool = False
    is_set_up: bool = False


def sections(cells: list[NotebookNode], frames: Path) -> list[Section]:
    """The lesson in order. The text after an exercise continues the section before it."""
    found: list[Section] = []
    main = current = Section("")
    sliders = 0
    for cell in cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "code":
            sliders += any("sliders" in output.get("metadata", {}) for output in cell.outputs)
            shown = _outputs(cell, frames / str(sliders))
            current.is_set_up |= "so-far" in tags
            if "prediction" in tags:
                current.result += [block for block in shown if isinstance(block, Visual)]
                continue
            is_check = "stand-in" in tags or "so-far" in tags or "check(" in cell.source
            parts: list[str | list[Block]] = [[] if is_check else shown]
        elif cell.source.startswith('<details class="afterword">'):
            current.afterword = from_markdown(re.sub(_FOLD, r"\2", cell.source))
            continue
        else:
            parts = list(re.split(r"^(#{1,3} .*)$", cell.source, flags=re.M))
        starts_here = False
        for part in parts:
            if isinstance(part, str) and re.match(r"#{1,3} ", part):
                title = part.lstrip("# ")
                current = Section(title, is_exercise=title.startswith("Exercise "))
                main = main if current.is_exercise else current
                found.append(current)
                starts_here = True
            elif blocks := from_markdown(part) if isinstance(part, str) else part:
                if current.is_exercise and not starts_here:
                    current = Section(main.title)
                    found.append(current)
                current.blocks += blocks
    return found


def from_markdown(source: str) -> list[Block]:
    blocks: list[Block] = []
    for k, part in enumerate(_FOLD.split(source)):
        if k % 3:  # a fold's summary or its content
            blocks.append(Paragraph(part.strip(), is_aside=True))
            continue
        is_result = False
        for node in SyntaxTreeNode(MARKDOWN.parse(part)).children:
            texts = [child.content for child in node.walk() if child.type == "inline"]
            is_result |= NOTICE.lower() in " ".join(texts).lower()
            if node.type == "paragraph":
                is_aside = bool(re.match(r"\*[^*]+:\*|\*\*(Time|Next):", texts[0]))
                blocks.append(Paragraph(texts[0], is_result, is_aside))
            elif node.type.endswith("_list"):
                blocks.append(Items(texts, node.type == "ordered_list", is_result))
            elif node.type == "math_block":
                blocks.append(Formula(node.content.strip()))
            elif node.type == "table":
                rows = [row for group in node.children for row in group.children]
                blocks.append(Table([[c.children[0].content for c in r.children] for r in rows]))
    return blocks


def _outputs(cell: NotebookNode, frames: Path) -> list[Block]:
    blocks: list[Block] = []
    alt_texts = iter(cell.metadata.get("alt_texts", []))
    printed = "".join(output.text for output in cell.outputs if output.get("name") == "stdout")
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            picture = Picture(base64.b64decode(data["image/png"]), next(alt_texts, ""))
            if not picture.alt:
                raise ValueError("a picture has no entry in its cell's `alt_texts`")
            _add_stops(picture, output.metadata.get("sliders", []), frames)
            blocks.append(picture)
        elif "<table" in data.get("text/html", ""):
            blocks.append(_table(data["text/html"]))
        elif "text/markdown" in data:
            blocks += [
                Paragraph(line, is_aside=True) for line in data["text/markdown"].split("\n\n")
            ]
    if printed := re.sub(r"\AResult of exercise .*\n", "", printed).rstrip():
        blocks.append(Printed(printed))
    return blocks


def _add_stops(picture: Picture, sliders: list[NotebookNode], frames: Path) -> None:
    """Each slider moves alone, while the others stay where they start."""
    start = [slider.start for slider in sliders]

    def setting(places: list[int]) -> str:
        names = [slider.name.replace("_", " ") for slider in sliders]
        return ", ".join(f"{n} = {s.stops[k]}" for n, s, k in zip(names, sliders, places))

    picture.setting = setting(start)
    for moved, slider in enumerate(sliders):
        for stop in range(len(slider.stops)):
            places = [*start[:moved], stop, *start[moved + 1 :]]
            frame = 0
            for other, place in zip(sliders, places):
                frame = frame * len(other.stops) + place
            if places != start:
                png = (frames / f"{frame}.png").read_bytes()
                picture.stops.append(Picture(png, picture.alt, setting(places)))


def _table(html: str) -> Table:
    page = BeautifulSoup(html, "html.parser")
    rows: list[list[str]] = []
    for row in page.select("tr"):
        rows.append([])
        for cell in row.select("th, td"):
            text = re.sub(r"([\\`*_$\[<&])", r"\\\1", cell.get_text().strip())
            is_bold = cell.select("b, strong") or "bold" in str(cell.get("style"))
            rows[-1].append(f"**{text}**" if is_bold and text else text)
    return Table(rows, page.p.get_text() if page.p else "")
