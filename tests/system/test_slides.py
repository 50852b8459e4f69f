"""What the lessons' slides say. test_browser.py checks the saved decks."""

import re
import sys

import pytest

from mkoa._files import NOTEBOOKS

ROOT = NOTEBOOKS.parent
sys.path.insert(0, str(ROOT / "tools" / "book"))
from kit import decks, fitting, points, runs  # noqa: E402
from kit.blocks import NOTICE, Formula, Table  # noqa: E402
from kit.formulas import Drawing  # noqa: E402
from kit.outline import Slide  # noqa: E402


@pytest.fixture(scope="module")
def lessons():
    return {path: decks.slides_of(path, ROOT) for path in decks.lessons_in(ROOT)}


def test_a_deck_has_aims_a_recap_and_no_words_about_the_notebook(lessons):
    assert len(lessons) >= 17
    for path, slides in lessons.items():
        assert "After this lesson you can" in [slide.title for slide in slides]
        assert slides[-1].title == "Recap"
        shown = " ".join(point for slide in slides for point in slide.points)
        assert not re.search(r"(?i)(the|this|next|folded) cell|slider|\]\(", shown), path.name
        assert shown.count(NOTICE) >= path.read_text("utf-8").count(f"**{NOTICE}"), path.name


def test_a_prediction_is_asked_and_the_next_slide_answers_it(lessons):
    asked = 0
    for path, slides in lessons.items():
        for name in re.findall(r"### (Exercise \S+): predict", path.read_text("utf-8")):
            first = next(k for k, slide in enumerate(slides) if slide.title.startswith(name))
            question, answer = slides[first : first + 2]
            assert "?" in "".join(question.points) and not question.visual, name
            assert answer.title == f"{name}: the answer" and answer.visual and answer.points, name
            earlier = [text for s in slides[: first + 1] for text in s.points + s.notes]
            assert not any(runs.plain(answer.points[0]) in runs.plain(t) for t in earlier), name
            asked += 1
    assert asked


def test_sentences_about_the_notebook_go_with_those_that_continue_them():
    text = "See Eq. 4 and $0.5$. Run the cell. It prints `x`. So it is. Move the slider. Why?"
    assert points.for_class(text) == ["See Eq. 4 and $0.5$.", "Why?"]


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\bar R_i^2 \le -0.5", "R̄_i^2 ≤ −0.5"),
        (r"X_{i,j} - (-1, 2)", "X_{i,j} − (−1, 2)"),
        (r"\sqrt{8^2 + 6^2} = \frac{a + b}{2}", "√(8^2 + 6^2) = (a + b)/2"),
        (r"\{k\,\mathbf r'\} \times 10^{-8}", "{k r′} × 10^{−8}"),
    ],
)
def test_an_inline_formula_becomes_text(latex, text):
    assert runs.plain(f"${latex}$").replace("\u00a0", " ") == text


@pytest.mark.parametrize("latex", [r"\unknown x", r"e^{x_i}", r"\begin{matrix}a\\b\end{matrix}"])
def test_an_inline_formula_that_would_look_wrong_is_refused(latex):
    with pytest.raises(ValueError, match="cannot be written as text"):
        runs.from_latex(latex)


def test_a_long_list_is_split_and_keeps_its_numbers():
    items = [f"Step {k} has a few words." for k in range(1, 31)]
    parts = [placed.slide for placed in fitting.fit(Slide("A", items, first_number=1), {})]
    assert len(parts) > 1 and [item for part in parts for item in part.points] == items
    assert all(part.points[0].startswith(f"Step {part.first_number} ") for part in parts)


def test_a_long_table_is_split_and_repeats_its_header():
    rows = [[str(k)] for k in range(40)]
    parts = [p.slide.visual.rows for p in fitting.fit(Slide("A", [], Table([["k"], *rows])), {})]
    assert len(parts) > 1 and all(part[0] == ["k"] for part in parts)
    assert [row for part in parts for row in part[1:]] == rows


@pytest.mark.parametrize("slide", [Slide("A", ["word " * 300]), Slide("A", ["B."], Formula("x"))])
def test_what_cannot_fit_stops_the_build(slide):
    with pytest.raises(ValueError, match="under 'A', this is too (long|large) for a slide"):
        fitting.fit(slide, {"x": Drawing(b"", width=80, height=1)})
