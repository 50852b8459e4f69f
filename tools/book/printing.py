"""Print the lessons as one PDF, with Chromium."""

import io
import shutil
from pathlib import Path

import handout
from playwright.sync_api import Error, Page, sync_playwright
from pypdf import PdfReader

from mkoa._files import write_whole

PDF = "mkoa-lessons.pdf"
_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_PATIENCE = 300_000  # milliseconds
_FOOTER = '<div style="font: 9px sans-serif; margin: auto"><span class="pageNumber"></span></div>'
_NUMBER_CONTENTS = """pages => document.querySelectorAll("nav a").forEach(link => {
    link.nextElementSibling.textContent = pages[link.hash.slice(1)];
})"""
# Without a Chinese font, every Chinese character is drawn as the same empty box.
_HAS_CHINESE_FONT = """() => new Set([..."优解"].map(character => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").fillText(character, 0, 20);
    return canvas.toDataURL();
})).size == 2"""


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


def print_lessons(site: Path, lessons: list[str], chromium: str) -> None:
    source = site.resolve() / "notebooks" / "_handout.html"
    write_whole(source, handout.join(site, lessons))
    try:
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=chromium).new_page()
            page.set_default_timeout(_PATIENCE)
            page.goto(source.as_uri())
            page.evaluate("fitted")
            if page.locator("mjx-merror, .math:not(:has(mjx-container))").count():
                raise ValueError("A formula in the lessons cannot be typeset.")
            if not page.evaluate(_HAS_CHINESE_FONT):
                print("The glossary's Chinese needs a font (apt install fonts-wqy-microhei).")
            # Only a first printing tells on which page each chapter begins.
            page.evaluate(_NUMBER_CONTENTS, _page_numbers(_print(page, tagged=False)))
            write_whole(site / PDF, _print(page, tagged=True))
    except Error as error:
        cause = error.message.partition("\n")[0]
        raise ValueError(f"The site is done, but {chromium} printed no PDF: {cause}") from None
    finally:
        source.unlink()


def _print(page: Page, tagged: bool) -> bytes:
    return page.pdf(
        prefer_css_page_size=True,
        print_background=True,
        display_header_footer=True,
        header_template="<span></span>",
        footer_template=_FOOTER,
        tagged=tagged,
        outline=tagged,
    )


def _page_numbers(pdf: bytes) -> dict[str, int]:
    reader = PdfReader(io.BytesIO(pdf))
    return {
        name.removeprefix("/"): 1 + (reader.get_destination_page_number(place) or 0)
        for name, place in reader.named_destinations.items()
    }
