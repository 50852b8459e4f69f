"""How notebooks become the book's pages, and where a slider's frames come from."""

import base64
import shutil
import sys

import matplotlib.pyplot as plt
import nbformat
import pytest
from bs4 import BeautifulSoup
from docutils.core import publish_doctree
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mkoa._files import NOTEBOOKS
from mkoa.course import _widgets as widgets

TOOLS = NOTEBOOKS.parent / "tools"
sys.path[:0] = [str(TOOLS), str(TOOLS / "book")]
import handout  # noqa: E402
import pages  # noqa: E402
import paper_links  # noqa: E402
import refresh  # noqa: E402
import sentences  # noqa: E402
import solutions  # noqa: E402
from paper_parts import Part, place_of  # noqa: E402
from pictures import Pictures  # noqa: E402

import build  # noqa: E402  # isort: skip (its place would depend on whether build/ exists)

SLIDER = """
import matplotlib.pyplot as plt
from mkoa.course import slider

def draw(a=2, b=0.5):
    figure, ax = plt.subplots(figsize=(2, 1))
    ax.set_title(f"{a} {b}")
    return figure

slider(draw, a=[1, 2, 5], b=[0.5, 1.0])
"""
WRITTEN = {"alt_texts": ["A title"], "jupyter": {"source_hidden": True}, "tags": ["so-far"]}
WRITTEN |= {"cellView": "form"}


def code(source, *tags, text=None, **metadata):
    outputs = [new_output("stream", text=text)] if text else []
    return new_code_cell(source, outputs=outputs, metadata={"tags": list(tags), **metadata})


def picture(**metadata):
    data = {"image/png": base64.b64encode(b"png").decode()}
    return new_code_cell("plot()", outputs=[new_output("display_data", data)], metadata=metadata)


def rewrite(cells, root, answers=None):
    pictures = Pictures("01_a", root / "figures" / "frames", root / "site")
    return pages.for_reading(cells, pictures, answers or {})


def html_of(page):
    shown = [output.data["text/html"] for cell in page for output in cell.get("outputs", [])]
    return BeautifulSoup("".join(shown), "html.parser")


@pytest.fixture(scope="module")
def refreshed(tmp_path_factory):
    root = tmp_path_factory.mktemp("refreshed")
    (root / "figures/frames/01_a/7").mkdir(parents=True)
    cells = [new_code_cell(SLIDER, metadata=WRITTEN)]
    nbformat.write(new_notebook(cells=cells), root / "01_a.ipynb")
    refresh.refresh(root / "01_a.ipynb", root)
    return root


@pytest.fixture
def root(refreshed, tmp_path):
    return shutil.copytree(refreshed, tmp_path / "copy")


@pytest.mark.full
def test_a_refresh_keeps_metadata_and_replaces_the_frames(root):
    (cell,) = nbformat.read(root / "01_a.ipynb", 4).cells
    assert cell.metadata == WRITTEN and list(cell.outputs[0].metadata) == ["sliders"]
    (folder,) = (root / "figures/frames/01_a").iterdir()
    assert len({path.read_bytes() for path in folder.glob("*.png")}) == 6


def test_a_refresh_finds_the_other_lessons_but_no_earlier_answer_or_record(tmp_path):
    (tmp_path / "build/refresh/my_answers").mkdir(parents=True)
    (tmp_path / "build/refresh/results/runs").mkdir(parents=True)
    nbformat.write(new_notebook(), tmp_path / "01_a.ipynb")
    paths = ["01_a.ipynb", "my_answers", "results/runs"]
    cell = new_code_cell(f"import os; print(*map(os.path.exists, {paths}))")
    nbformat.write(new_notebook(cells=[cell]), tmp_path / "02_b.ipynb")
    refresh.refresh(tmp_path / "02_b.ipynb", tmp_path)
    (cell,) = nbformat.read(tmp_path / "02_b.ipynb", 4).cells
    assert cell.outputs[0].text == "True False False\n"


def test_a_slider_starts_at_its_default_frame(root):
    html = html_of(rewrite(nbformat.read(root / "01_a.ipynb", 4).cells, root))
    assert [output.text for output in html.select("output")] == ["2", "0.5"]
    shown = root / "site" / html.img["src"].removeprefix("../")
    assert shown.read_bytes() == (root / "figures/frames/01_a/1/2.png").read_bytes()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [("5.png", None, "no frames"), ("sliders.json", "[]", "other stops"), ("2.png", "x", "match")],
)
def test_wrong_frames_stop_the_book(root, name, content, message):
    path = root / "figures/frames/01_a/1" / name
    path.write_text(content) if content else path.unlink()
    with pytest.raises(ValueError, match=f"01_a, cell 1 .*{message}"):
        rewrite(nbformat.read(root / "01_a.ipynb", 4).cells, root)


def test_stops_changed_since_the_refresh_stop_the_book(root):
    (cell,) = nbformat.read(root / "01_a.ipynb", 4).cells
    cell.source = cell.source.replace("[1, 2, 5]", "[1, 2, 9]")
    with pytest.raises(ValueError, match="other stops"):
        rewrite([cell], root)


@pytest.mark.parametrize("values", [[1, 2, 5], (1, 5, 1)])
def test_a_students_slider_draws_one_frame(values):
    drawn = []

    def draw(a=2):
        drawn.append(a)
        return plt.figure(figsize=(1, 1))

    widgets.slider(draw, a=values)
    assert drawn == [2]


def test_a_sliders_default_must_be_a_stop():
    with pytest.raises(ValueError, match="default of 'a' must be one of its stops"):
        widgets.slider(lambda a=3: plt.figure(), a=[1, 2])


def test_a_number_picks_its_own_notebook(tmp_path):
    for stem in ("03_a", "03b_b", "04_c", "10_d"):
        (tmp_path / f"{stem}.ipynb").touch()
    picked = {n: "".join(p.stem[-1] for p in refresh.pick(n, tmp_path)) for n in ("03", "03b", "0")}
    assert picked == {"03": "a", "03b": "b", "0": "abc"}


def test_an_alt_text_stays_text(tmp_path):
    text = 'A "curve" <b>& more'
    assert html_of(rewrite([picture(alt_texts=[text])], tmp_path)).img["alt"] == text


@pytest.mark.parametrize("texts", [[], [" "], ["one", "two"], "a"])
def test_a_picture_needs_one_alt_text(tmp_path, texts):
    with pytest.raises(ValueError, match="alt_texts"):
        rewrite([picture(alt_texts=texts)], tmp_path)


def test_a_picture_in_markdown_needs_an_alt_text(tmp_path):
    (tmp_path / "a.html").write_text('<article><img src="a.png" alt="a.png"></article>')
    with pytest.raises(ValueError, match="a.png has no alt text"):
        build.check_alt_texts(tmp_path / "a.html")


def test_answers_are_folded_in_order(tmp_path):
    cells = [new_markdown_cell("### Exercise 3b.1: write"), code("mine"), code("ours", "stand-in")]
    cells += [new_markdown_cell("### Exercise 3b.2: guess"), code("run", "prediction", text="4")]
    page = rewrite(cells, tmp_path, {"Exercise 3b.1": "first", "Exercise 3b.2": "second"})
    text = " ".join(cell.outputs[0].text if cell.get("outputs") else cell.source for cell in page)
    html = BeautifulSoup(text, "html.parser")
    folds = [(fold["class"][0], fold.contents[1].strip()) for fold in html.select("details")]
    assert folds == [
        ("stand-in", "ours"),
        ("solution", "first"),
        ("prediction", "4"),
        ("solution", "second"),
    ]


def test_the_book_does_not_show_colabs_mark(tmp_path):
    page = rewrite([code("# @title Set-up\nx = 1", "folded")], tmp_path)
    assert "<summary>Set-up<" in page[0].source and page[1].source == "# Set-up\nx = 1"


def test_an_exercise_needs_a_solution(tmp_path):
    with pytest.raises(ValueError, match="no `## Exercise 1.1"):
        rewrite([new_markdown_cell("### Exercise 1.1: write"), code("mine")], tmp_path)


def test_a_solution_keeps_its_code_and_its_links():
    block = "```python\n## not a heading\nsteps[0](x)\n```"
    page = f"# All\n## Exercise 1.1: a\n[b](../02_b.ipynb) [c](#c)\n{block}\n## Exercise 1.2: b\nB"
    assert solutions.by_exercise(page, "01_a.md") == {
        "Exercise 1.1": f"[b](02_b.ipynb) [c](solutions/01_a.md#c)\n{block}",
        "Exercise 1.2": "B",
    }


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ('x = 1\nsay(\n    f"It is {x.min()} μ."\n)', "x = 1"),
        ('for x in y:\n    say(f"It is {x}.")', "for x in y:\n    say(...)"),
        ('say(f"KOA finds {koa(f, 9).min():.2f}.")', 'say(f"… {koa(f, 9)} …")'),
        ("say(verdict(runs))", None),
        ('x = 1; say(f"It is {x}.")', None),
        ('say("It is μ."); x = 1', None),
        ("%time f()", None),
    ],
)
def test_a_sentence_leaves_the_code_and_computation_stays(source, shown):
    code, said = sentences.split(source)
    assert code == (shown or source) and bool(said) == bool(shown)


def test_the_handout_keeps_answers_for_its_appendix(tmp_path):
    (tmp_path / "notebooks" / "solutions").mkdir(parents=True)
    (tmp_path / "notebooks/01_a.html").write_text(
        """<article><h1>A</h1><section><h3>Exercise 1.1: guess</h3><a href="10_b.html">later</a>
        <details class="prediction"><summary>Predict</summary>SECRET result</details>
        <details class="stand-in"><summary>Ours</summary>SECRET code</details>
        <details class="solution"><summary>Solution to exercise 1.1</summary>SECRET</details>
        <details class="afterword"><summary>Once you have run it</summary>SECRET lesson</details>
        </section></article>"""
    )
    (tmp_path / "notebooks/solutions/01_a.html").write_text(
        '<article><h1>B</h1><section id="e"><h2>Exercise 1.1: guess</h2></section></article>'
    )
    html = BeautifulSoup(handout.join(tmp_path, ["01_a"]), "html.parser")
    lesson, appendix = html.select("article")
    assert "SECRET" not in lesson.text and "SECRET result" in appendix.section.text
    assert appendix.section.select("details")[-1].text == "What it showsSECRET lesson"
    assert [link["href"] for link in lesson.select("a")] == ["#" + appendix.section["id"]]


def handout_of(lesson, site):
    (site / "notebooks").mkdir(parents=True)
    (site / "notebooks/01_a.html").write_text(f"<article><h1>A</h1>{lesson}</article>", "utf-8")
    return BeautifulSoup(handout.join(site, ["01_a"]), "html.parser").article


def test_the_handout_shows_every_stop_of_a_slider(root):
    slider = html_of(rewrite(nbformat.read(root / "01_a.ipynb", 4).cells, root))
    printed = handout_of(slider, root / "site")
    labels = [f"a = {a}, b = {b}" for a in (1, 2, 5) for b in (0.5, 1)]
    assert [figure.text for figure in printed.select("figure")] == labels
    shown = [root / "site" / image["src"].removeprefix("../") for image in printed.select("img")]
    frames = [root / f"figures/frames/01_a/1/{k}.png" for k in (2, *range(6))]
    assert [path.read_bytes() for path in shown] == [path.read_bytes() for path in frames]


def test_the_handout_gives_each_web_address_once(tmp_path):
    first, second = "https://example.org/?a=1&amp;b=2", "https://example.org"
    printed = handout_of(
        f'<p><a href="{first}">A book</a>, <a href="{second}">{second}</a>', tmp_path
    )
    assert printed.p.text == "A book (https://example.org/?a=1&b=2), https://example.org"


PAGE_ON_THE_PAPER = r"""
Title (Table 6)
===============

Table 6 and Table 12 come later. So does Eq. 3.

Formulas (Eqs. 3 and 31)
------------------------

.. math:: x \tag{31}

.. math:: y \tag{3}

Exercise on Algorithm 2
~~~~~~~~~~~~~~~~~~~~~~~

Values (Table 6, Table A1)
--------------------------

Plots (Figs. 2, 3 and 4; Figures 9–14)
--------------------------------------

Steps (Algorithm 2 and Figure 7)
--------------------------------
"""


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("Eq. 3", "y"),
        ("Eq. 31", "x"),
        ("Table 6", "Values"),
        ("Table A1", "Values"),
        ("Table 12", "Table 6 and"),
        ("Fig. 3", "Plots"),
        ("Fig. 11", "Plots"),
        ("Fig. 7", "Steps"),
        ("Algorithm 2", "Steps"),
    ],
)
def test_a_part_of_the_paper_is_placed_at_its_formula_or_section(name, start):
    page = publish_doctree(PAGE_ON_THE_PAPER, settings_overrides={"doctitle_xform": False})
    assert place_of(Part(*name.split(), "", "a"), page).astext().startswith(start)


def test_a_part_that_its_page_does_not_name_is_reported(monkeypatch):
    warnings = []  # the build treats a warning as an error
    monkeypatch.setattr(paper_links.logger, "warning", lambda text, location: warnings.append(text))
    parts = [Part("Table", number, "", "a") for number in ("1", "12")]
    paper_links.add_anchors("a", publish_doctree(PAGE_ON_THE_PAPER), parts)
    assert len(warnings) == 1 and "for Table 1," in warnings[0]
