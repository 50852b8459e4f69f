"""Follow the links in a folder of notebooks and pages."""

import re

import nbformat


def dead_links(folder):
    """Each file's name with a relative link in it that leads to no file."""
    texts = {path: path.read_text(encoding="utf-8") for path in folder.rglob("*.md")}
    for path in folder.glob("*.ipynb"):
        cells = nbformat.read(path, 4).cells
        texts[path] = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return [
        (path.name, link)
        for path, text in texts.items()
        for link in re.findall(r"\]\(([\w./-]+\.\w+)(?:#[^)]*)?\)", text)
        if not (path.parent / link).is_file()
    ]
