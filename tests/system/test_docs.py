"""The manual: its links lead somewhere, and its examples run."""

import pkgutil
import re

import pytest
from manual_examples import PAGES, ROOT, examples_on, run_examples
from notebook_tools import prose, text_of

from mkoa._files import NOTEBOOKS

ALL = sorted(NOTEBOOKS.glob("*.ipynb"))


def test_the_index_leads_to_every_part_of_the_paper():
    wanted = [f"Eq. {k}" for k in range(1, 48)] + [f"Algorithm {k}" for k in (1, 2, 3)]
    wanted += [f"Table {k}" for k in [*range(1, 10), "A1"]] + [f"Fig. {k}" for k in range(1, 15)]
    row = r"^\| (\S+ \w+) \| .* \| \[.*\]\(\.\./notebooks/(.*)\) \| `(.*)` \|$"
    rows = re.findall(row, text_of(ROOT / "docs" / "paper-index.md"), flags=re.M)
    assert [item for item, _, _ in rows] == wanted
    for item, notebook, function in rows:
        kind, number = item.split()
        named = rf"\\tag\{{{number}\}}" if kind == "Eq." else rf"{kind[:3]}[^\n]*\b{number}\b"
        assert re.search(named, prose(NOTEBOOKS / notebook)), item
        assert callable(pkgutil.resolve_name(f"mkoa.{function}")), item


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.usefixtures("forked_kernels", "one_core")
def test_a_page_has_working_links_and_samples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = text_of(page)
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / link).exists(), link
    run_examples(examples_on(page))


def test_the_index_to_the_paper_names_every_notebook():
    index = text_of(ROOT / "docs" / "paper-index.md")
    assert [path.name for path in ALL if f"/{path.name})" not in index] == []
