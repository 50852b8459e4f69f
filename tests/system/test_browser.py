"""The book, in real Chromium."""

import json
import re
import subprocess
import sys
import unicodedata
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pandas as pd
import pytest
import slide_faults
import yaml
from chromium_page import PATIENCE, new_page, open_browser
from player_checks import assert_that_it_follows_the_theme, assert_that_it_works, clock, press
from playwright.sync_api import expect
from pptx import Presentation
from pptx.util import Pt
from pypdf import PdfReader

from mkoa._files import NOTEBOOKS
from mkoa.analysis._tables import with_caption

pytestmark = [pytest.mark.full, pytest.mark.xdist_group("book")]  # one process builds it, once
ALL = sorted(NOTEBOOKS.glob("*.ipynb"))
LESSONS = sorted(NOTEBOOKS.glob("0*.ipynb"))
SOLUTIONS = sorted(NOTEBOOKS.glob("solutions/*.md"))
TERMS = [NOTEBOOKS / "glossary.md", NOTEBOOKS / "notation.md"]
PHONE = {"width": 390, "height": 800}

OPEN_FOLDS = """async () => {
    await fitted;
    document.querySelectorAll("article details").forEach(fold => fold.open = true);
    await new Promise(done => setTimeout(() => requestAnimationFrame(done)));
}"""
# Whatever scrolls sideways, is clipped, or sticks out of the column.
CUT_OFF = """() => {
    const edge = document.querySelector("article").getBoundingClientRect().right + 1;
    const clips = box => getComputedStyle(box).overflowX != "visible";
    return [...document.querySelectorAll("article *:not(mjx-container *)")]
        .filter(box => box.getBoundingClientRect().right > edge
            || clips(box) && box.scrollWidth > box.clientWidth + 1)
        .map(box => `${box.tagName} ${box.textContent.trim().slice(0, 60)}`);
}"""
WRAPPED = """() => [...document.querySelectorAll("article .cell_input pre")].filter(code => {
    code.style.whiteSpace = "pre";
    return code.scrollWidth > code.clientWidth;
}).map(code => code.textContent.slice(0, 60))"""
CRAMPED = """() => [...document.querySelectorAll("article td")]
    .filter(cell => parseFloat(getComputedStyle(cell).paddingLeft) < 5)
    .map(cell => cell.textContent)"""
UNDESCRIBED = """() => [...document.querySelectorAll("article img")]
    .map(image => image.alt).filter(alt => alt.split(" ").length < 4)"""
TOO_WIDE = "document.documentElement.scrollWidth > document.documentElement.clientWidth"
CODE_HEIGHTS = """() => [...document.querySelectorAll(".cell_input pre, .highlight-python pre")]
    .map(code => code.clientHeight)"""


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    site = tmp_path_factory.mktemp("book")
    subprocess.run([sys.executable, NOTEBOOKS.parent / "tools/book/build.py", site], check=True)
    return site


@pytest.fixture(scope="module")
def browser():
    with open_browser() as started:
        yield started


@pytest.fixture
def page(browser):
    """These tests share one browser, as it takes seconds to start. Their pages share nothing."""
    yield new_page(browser)
    for context in browser.contexts:
        context.close()


def pages_of(book):
    pages = [book / "index.html", book / "reference.html", book / "data" / "README.html"]
    pages += [book / "playground.html", book / "lectures.html"]
    pages += book.glob("docs/*.html")
    return pages + [page_of(book, path) for path in ALL + TERMS + SOLUTIONS]


def page_of(book, source):
    return book / "notebooks" / source.relative_to(NOTEBOOKS).with_suffix(".html")


def cells_of(path):
    return nbformat.read(path, 4).cells


def try_folds(page, lesson):
    """They start closed, and open on a click. Returns the kinds that the lesson has."""
    assert not page.locator("article details[open]").count()
    cells = cells_of(lesson)
    kinds = [tag for cell in cells for tag in cell.metadata.get("tags", [])]
    kinds += ["solution" for cell in cells if cell.source.startswith("### Exercise ")]
    present = {"prediction", "stand-in", "so-far", "solution"} & set(kinds)
    for kind in present:
        folds = page.locator(f"details.{kind}")
        assert folds.count() == kinds.count(kind), (lesson.name, kind)
        content = folds.first.locator("> :not(summary)").first
        expect(content).to_be_hidden()
        folds.first.locator("> summary").click()
        expect(content).to_be_visible()
    return present


def try_sliders(page):
    """Each changes its picture. Returns the number of such pictures."""
    boxes = page.locator(".slider").all()
    for box in boxes:
        picture = box.locator("img")
        looks = set()
        for label in box.locator("label").all():
            control = label.get_by_role("slider", name=label.locator("span").inner_text())
            stops = json.loads(control.get_attribute("data-stops"))
            for key, stop in (("Home", stops[0]), ("ArrowRight", stops[1]), ("End", stops[-1])):
                control.press(key)
                expect(label.locator("output")).to_have_text(stop)
                shown = picture.evaluate("image => image.decode().then(() => image.currentSrc)")
                looks.add(Path(url2pathname(urlsplit(shown).path)).read_bytes())
        assert len(looks) > 1, page.url
    return len(boxes)


def test_every_page_works_offline_and_fits_1366_px(page, book):
    """One test, as opening the pages is most of its cost."""
    alt_texts = {
        page_of(book, path): [t for c in cells_of(path) for t in c.metadata.get("alt_texts", [])]
        for path in ALL
    }
    lessons = {page_of(book, path): path for path in LESSONS}
    faults, formulas, folds, sliders = [], 0, set(), 0
    page.route("http*://**", lambda route: (faults.append(route.request.url), route.abort()))
    page.on("requestfailed", lambda request: faults.append(request.url))

    for path in pages_of(book):
        page.goto(path.as_uri())
        if path in lessons:
            folds |= try_folds(page, lessons[path])
        page.evaluate(OPEN_FOLDS)
        for check in (CUT_OFF, WRAPPED, CRAMPED, UNDESCRIBED):
            faults += [f"{path.relative_to(book)}: {fault}" for fault in page.evaluate(check)]
        # A folded figure is described by its caption, which UNDESCRIBED has checked.
        pictures = page.locator(".cell_output img:not(details > img)")
        shown = pictures.evaluate_all("all => all.map(one => one.alt)")
        assert shown == alt_texts.get(path, []), path.name
        assert "Author name" not in page.inner_text("body")
        if count := page.locator("article .math").count():
            expect(page.locator("article .math mjx-container")).to_have_count(
                count, timeout=PATIENCE
            )
            formulas += count
        assert not page.locator("mjx-merror").count(), path.name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path.name
        assert page.locator(".mkoa-player").count() == page.locator(".mkoa-player .player").count()
        for link in set(page.evaluate("[...document.links].map(link => link.href)")):
            address = urlsplit(link)
            if address.scheme == "file":
                target = Path(url2pathname(address.path))
                assert target.is_file(), f"{path.name}: {link}"
                if address.fragment:
                    assert f'id="{unquote(address.fragment)}"' in target.read_text("utf-8"), link
        sliders += try_sliders(page)
    assert not faults, faults
    assert formulas > 47 and len(folds) == 4 and sliders

    page.goto((book / "search.html").as_uri() + "?q=opposition")
    expect(page.locator("#search-results a[href*='06_opposition']").first).to_be_visible(
        timeout=PATIENCE
    )


@pytest.mark.parametrize(
    ("check", "fault"),
    [
        (CUT_OFF, f'<pre style="white-space: pre">{"x" * 130}</pre>'),
        (CUT_OFF, rf'<div class="math">\[{"x + " * 80}x\]</div>'),
        (WRAPPED, f'<div class="cell_input"><pre>{"x " * 70}</pre></div>'),
        (CRAMPED, '<table><tr><td>0.0294</td><td style="padding: 0">worse</td></tr></table>'),
        (UNDESCRIBED, '<img alt="../_images/8f14e45fceea167a5a36dedd4bea2543.png">'),
    ],
    ids=["code", "formula", "wrapped", "table", "alt"],
)
def test_a_planted_fault_is_noticed(page, book, check, fault):
    page.goto((book / "notebooks" / "notation.html").as_uri())
    page.evaluate(OPEN_FOLDS)
    assert not page.evaluate(check)
    page.locator("article").evaluate("(page, fault) => page.innerHTML += fault", fault)
    page.evaluate("MathJax.typesetPromise().then(() => fitAll(document))")
    assert page.evaluate(check)


@pytest.mark.parametrize("rows", [2, 29], ids=["short", "scrolling"])
def test_a_table_that_a_narrow_window_halved_is_joined_again(page, book, rows):
    table = with_caption(pd.DataFrame([[1234.5] * 8] * rows).to_html(), "Values", rows)
    output = f'<div class="cell_output"><div class="output text_html">{table}</div></div>'
    page.goto((book / "notebooks" / "notation.html").as_uri())
    page.locator("article").evaluate("(page, output) => page.innerHTML = output", output)
    page.evaluate(OPEN_FOLDS)
    for width, count in ((1366, 1), (300, 2), (1366, 1)):
        page.set_viewport_size({"width": width, "height": 768})
        expect(page.locator(".cell_output table")).to_have_count(count)
        assert page.locator(".cell_output td").count() == 8 * rows
        assert not page.locator(".scrolls table + table").count()  # it would be out of sight


@pytest.mark.parametrize("width", [390, 1366])
def test_the_menu_leads_to_a_lesson_and_the_contents_to_a_section(page, book, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((book / "index.html").as_uri())
    expect(page.get_by_role("button", name="Search")).to_have_count(1)
    menu_button = page.locator(".bd-header-article .primary-toggle")
    lesson = page.locator(".bd-sidebar-primary a[href='notebooks/02_gravity.html']")
    if width == 1366:  # the menu starts open
        menu_button.click()
        expect(lesson).to_be_hidden()
        assert page.locator("article").bounding_box()["x"] >= 0
    expect(lesson).to_be_hidden()
    menu_button.click()
    expect(lesson).to_be_visible()
    lesson.click()
    page.wait_for_url("**/02_gravity.html")

    page.evaluate("fitted")
    if width < 1366:
        page.locator(".bd-header-article .secondary-toggle").click()
    section = page.locator(".bd-sidebar-secondary").get_by_role("link", name="Recap")
    expect(section).to_be_visible()
    section.click()
    expect(page.locator("#recap > h2")).to_be_in_viewport()
    expect(page.locator("dialog[open]")).to_have_count(0)


@pytest.mark.parametrize("name", ["notebooks/02_gravity", "docs/use", "reference"])
def test_on_a_phone_code_keeps_its_lines_and_the_page_keeps_its_width(page, book, name):
    page.goto((book / f"{name}.html").as_uri())
    page.evaluate(OPEN_FOLDS)
    heights = page.evaluate(CODE_HEIGHTS)
    long = rf'<p>Is <span class="math">\({"x + " * 15}x\)</span> equal to'
    long += f' <code><span class="pre">{"x" * 60}</span></code>?</p>'
    page.locator("article").evaluate("(page, p) => page.insertAdjacentHTML('beforeend', p)", long)
    page.evaluate("window.MathJax?.typesetPromise()")
    page.set_viewport_size(PHONE)
    page.evaluate("fitAll(document)")
    assert page.evaluate(CODE_HEIGHTS) == pytest.approx(heights, abs=1)
    assert not page.evaluate(TOO_WIDE)


def test_a_search_for_a_part_of_the_paper_finds_its_place_first(page, book):
    places = {
        "06_opposition.html#paper-eq-31": ["Eq. 31", "equation 31", "eq 31", "EQ.(31)"],
        "02_gravity.html#paper-eq-3": ["Eq. 3"],
        "12_ablation.html#paper-table-6": ["Table 6"],
        "13_champions.html#paper-table-a1": ["Table A1"],
        "10_cec2017.html#paper-fig-7": ["Fig. 7", "Figure 7"],
        "06_opposition.html#paper-algorithm-2": ["Algorithm 2"],
    }
    page.context.set_offline(True)
    page.goto((book / "search.html").as_uri())
    for place, queries in places.items():
        for query in queries:
            page.locator(".bd-search-container input[name=q]").fill(query)
            with page.expect_navigation():
                page.keyboard.press("Enter")
            first = page.locator("#search-results a").first
            expect(first).to_have_attribute("href", f"notebooks/{place}")
    page.goto((book / "search.html").as_uri() + "?q=Eq. 99")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    assert not page.locator("#search-results a[href*='#paper-']").count()


def test_the_index_to_the_paper_leads_to_exact_places_and_to_the_api(page, book):
    index = (book / "docs" / "paper-index.html").as_uri()
    page.goto(index)
    assert page.locator("td:nth-child(3) a[href*='.html#paper-']").count() == 47 + 3 + 10 + 14
    assert not page.locator("td:nth-child(4):not(:has(a))", has_text="methods.equations.").count()
    for part, column, shown in [
        ("Eq. 25", 2, page.locator("div.math", has=page.locator("[id='mjx-eqn:25']"))),
        ("Table 4", 2, page.get_by_role("heading", name="Table 4")),
        ("Algorithm 2", 3, page.locator("[id='mkoa.Planets.oppose']")),
    ]:
        page.goto(index)
        row = page.locator("tr", has=page.get_by_role("cell", name=part, exact=True))
        with page.expect_navigation():
            row.locator("td").nth(column).locator("a").click()
        page.evaluate("fitted")
        expect(shown).to_be_in_viewport()


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("width", [390, 1366])
def test_the_tour_opens_with_a_player_that_works(page, book, width, theme):
    settings = {"viewport": {"width": width, "height": 768}, "color_scheme": theme}
    page = page.context.browser.new_page(**settings, has_touch=True, offline=True)
    page.goto((book / "notebooks" / "00_start_here.html").as_uri())
    page.evaluate("fitted")
    first, second, *_ = page.locator(".mkoa-player").all()
    expect(first.locator(".square").first).to_be_in_viewport(ratio=0.7)
    untouched = clock(second)
    assert_that_it_works(first, touch=width == 390)
    assert_that_it_follows_the_theme(first, theme == "dark")
    assert clock(second) == untouched and not page.evaluate(TOO_WIDE)
    assert page.url.endswith("00_start_here.html")  # the arrow keys did not turn the page


@pytest.mark.parametrize("width", [390, 1366])
def test_the_playgrounds_switches_choose_the_race(page, book, width):
    size = {"width": width, "height": 768}
    page = page.context.browser.new_page(viewport=size, has_touch=True, offline=True)
    page.goto((book / "playground.html").as_uri())
    player = page.locator(".playground-race > div")
    expect(player).to_have_attribute("data-race", "valley-1111")
    assert_that_it_works(player, touch=width == 390)
    press(player, "Step forward")
    for choice, title in [("truss", "Truss"), ("optimum moved", "Optimum moved")]:
        page.get_by_role("radio", name=choice).check()
        expect(player.locator(".chart .name")).to_have_text(title)
    page.get_by_role("switch", name="opposition").uncheck()
    expect(player.locator(".panel .stages").last).to_have_text("movecloud")
    assert clock(player) == 40

    def maps_are_the_same():
        player.get_by_role("slider").press("End")
        left, right = player.locator(".status").all_inner_texts()
        return left == right

    assert not maps_are_the_same()
    for switch in page.get_by_role("switch").all():
        switch.uncheck()
    expect(player).to_have_attribute("data-race", "moved-0000")
    assert maps_are_the_same() and not page.evaluate(TOO_WIDE)
    expect(page.locator(".playground-verdict")).to_contain_text("there is no clear difference")
    problems = page.get_by_role("radio").evaluate_all("all => all.map(one => one.value)")
    assert all(len(list(book.glob(f"_playground/{name}-*.js"))) == 16 for name in problems)


def test_the_pdf_has_every_lesson_where_its_contents_say(book):
    def squeezed(text):
        return re.sub(r"\W", "", unicodedata.normalize("NFKC", text))

    assert 'href="mkoa-lessons.pdf"' in (book / "index.html").read_text("utf-8")
    sheets = [sheet.extract_text() for sheet in PdfReader(book / "mkoa-lessons.pdf").pages]
    contents = {
        squeezed(title): int(number)
        for title, number in re.findall(r"^(.+) (\d+)$", sheets[1], flags=re.M)
    }
    openings = [cells_of(path)[0].source for path in LESSONS]
    openings += [path.read_text("utf-8") for path in TERMS + SOLUTIONS]
    for opening in openings:
        title = squeezed(opening.partition("\n")[0])
        assert squeezed(sheets[contents[title] - 1]).startswith(title)
    assert not re.search(r"Check my answer|Not correct\.|For lecturers:", "".join(sheets))
    assert "Once you have run it" not in "".join(sheets)
    assert not re.search(r"\\(tag|frac)\{", "".join(sheets))
    assert "适应度" in squeezed("".join(sheets)), "the glossary needs a Chinese font"


@pytest.mark.parametrize("width", [390, 1366])
def test_a_quiz_gives_its_feedback_to_mouse_touch_and_keyboard(page, book, width):
    source = NOTEBOOKS.parent / "tools/book/quizzes/02_gravity.yaml"
    questions = yaml.load(source.read_text("utf-8"), yaml.BaseLoader)
    size = {"width": width, "height": 800}
    page = page.context.browser.new_page(viewport=size, has_touch=True, offline=True)
    page.goto((book / "notebooks" / "02_gravity.html").as_uri())
    page.evaluate("fitted")
    assert page.locator("article h2").all_inner_texts()[-2].startswith("Quiz")
    assert page.locator(".quiz").count() == len(questions)
    assert page.locator(".quiz label mjx-container").count()
    for quiz, question in zip(page.locator(".quiz").all(), questions[:2]):
        shown = quiz.locator(".feedback:visible")
        for k, option in enumerate(question["options"]):
            label, button = quiz.locator("label").nth(k), quiz.get_by_role("button")
            if k < 2:
                label.click() if k else label.tap()
                expect(shown).to_have_count(0)
                button.click() if k else button.tap()
            else:
                quiz.get_by_role("radio").nth(k - 1).press("ArrowDown")
                expect(shown).to_have_count(0)
                page.keyboard.press("Tab")
                page.keyboard.press("Enter")
            expect(shown).to_contain_text("Correct." if "right" in option else "Not correct.")
            expect(shown).to_contain_text(max(option["why"].split("$")[::2], key=len))
            expect(shown).to_be_in_viewport()
            assert not page.evaluate(TOO_WIDE)


def test_every_lesson_links_to_a_deck_in_which_everything_fits(page, book):
    for path in LESSONS:
        assert 'href="../slides/' in page_of(book, path).read_text("utf-8"), path.name
    decks = sorted(book.glob("slides/*.pptx"))
    assert len(decks) == 6
    for path in decks:
        deck = Presentation(path)
        assert not slide_faults.find(deck, page), path.name
        assert deck.slide_width * 9 == deck.slide_height * 16
        assert not deck.core_properties.author and not deck.core_properties.last_modified_by
        described = []
        for slide in deck.slides:
            assert all(shape.is_placeholder for shape in slide.shapes)
            described += [p.get("descr") for p in slide.element.xpath(".//p:pic//p:cNvPr")]
        assert described and all(described)


@pytest.mark.parametrize("fault", ["too much text", "covers", "off the slide"])
def test_a_planted_fault_in_a_deck_is_noticed(page, book, fault):
    deck = Presentation(book / "slides" / "2_building_koa.pptx")
    slide = next(s for s in deck.slides if s.slide_layout.name == "Formula")
    text, formula = slide.placeholders[1], slide.placeholders[2]
    if fault == "too much text":
        text.text_frame.paragraphs[0].runs[0].text += " and more" * 30
    else:
        formula.top = text.top if fault == "covers" else deck.slide_height - Pt(5)
    assert any(fault in found for found in slide_faults.find(deck, page))
