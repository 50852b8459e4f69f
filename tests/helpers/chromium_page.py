"""A page in real Chromium."""

import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

PATIENCE = 240_000  # milliseconds; a cold compile on a busy machine is slow


@contextmanager
def open_browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        # A reader's scroll bar takes some of the width.
        options = {"executable_path": chromium, "ignore_default_args": ["--hide-scrollbars"]}
        yield playwright.chromium.launch(**options)


def new_page(browser):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(PATIENCE)
    return page
