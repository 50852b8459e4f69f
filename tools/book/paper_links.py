"""A Sphinx extension: the index to the paper and the search lead to each part's exact place."""

import json
from pathlib import Path
from typing import Any

from docutils import nodes
from paper_parts import Part, listed_in, place_of
from sphinx.addnodes import pending_xref
from sphinx.util import logging

from mkoa._files import write_whole

INDEX = "docs/paper-index"
_SEARCH_DATA = "paper-parts.js"
logger = logging.getLogger(__name__)


def setup(app: Any) -> None:
    parts = listed_in(Path(app.srcdir, f"{INDEX}.md").read_text(encoding="utf-8"))
    app.connect("doctree-read", lambda app, page: add_anchors(app.env.docname, page, parts))
    app.connect("doctree-read", link_functions)
    app.connect("doctree-resolved", lambda app, page, name: link_to_anchors(name, page, parts))
    app.connect("builder-inited", lambda app: write_search_data(Path(app.outdir), parts))
    app.add_js_file(_SEARCH_DATA)
    app.add_js_file("paper-search.js")


def add_anchors(name: str, page: Any, parts: list[Part]) -> None:
    for part in parts:
        if part.page != name:
            continue
        if place := place_of(part, page):
            place["ids"].append(part.anchor)
        else:
            message = f"{INDEX}.md leads here for {part.name}, but the page does not name it"
            logger.warning(message, location=name)


def link_functions(app: Any, page: Any) -> None:
    """Sphinx leaves a name as plain code if the API reference does not have it."""
    if app.env.docname == INDEX:
        for row in page.findall(nodes.row):
            for code in list(row[-1].findall(nodes.literal)):
                target = f"mkoa.{code.astext()}"
                link = pending_xref(refdomain="py", reftype="obj", reftarget=target)
                code.replace_self(link)
                link += code


def link_to_anchors(name: str, page: Any, parts: list[Part]) -> None:
    if name == INDEX:
        rows = {row[0].astext(): row for row in page.findall(nodes.row)}
        for part in parts:
            rows[part.name][2].next_node(nodes.reference)["refuri"] += f"#{part.anchor}"


def write_search_data(site: Path, parts: list[Part]) -> None:
    """As a script, because a page that is opened from a disk may not fetch JSON."""
    rows = [
        part._asdict() | {"title": f"{part.name}: {part.subject}", "anchor": part.anchor}
        for part in parts
    ]
    text = json.dumps(rows).replace("`", "")
    write_whole(site / "_static" / _SEARCH_DATA, f"const PAPER_PARTS = {text};\n")
