"""Use a player in Chromium as a reader does, wherever it is shown."""

import re

import pytest
from playwright.sync_api import expect

# The contrast of the player's text with the first background behind it, as WCAG defines it.
CONTRAST = """host => {
    const luminance = colour => {
        const [r, g, b] = colour.match(/[\\d.]+/g).map(value => (value / 255) ** 2.2);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    let box = host;
    const background = () => getComputedStyle(box).backgroundColor;
    while (box.parentElement && background() == "rgba(0, 0, 0, 0)") box = box.parentElement;
    const [text, behind] = [getComputedStyle(host).color, background()].map(luminance);
    return [Math.max(text / behind, behind / text), text > behind];
}"""


def clock(player):
    return int(player.get_attribute("data-evaluations"))


def press(player, name, touch=False):
    button = player.get_by_role("button", name=name, exact=True)
    button.tap() if touch else button.click()


def assert_that_it_works(player, touch=False):
    """Its buttons, its slider, its keys and a click on a planet. It ends at its first step."""
    page = player.page
    player.scroll_into_view_if_needed()
    expect(player.locator("> img")).to_be_hidden()
    slider = player.get_by_role("slider")
    slider.press("Home")
    start = clock(player)
    first_map = player.locator(".square svg").first.inner_html()

    press(player, "Step forward", touch)
    assert clock(player) > start
    assert player.locator(".square svg").first.inner_html() != first_map
    press(player, "Step back", touch)
    assert clock(player) == start
    press(player, "Play", touch)
    expect(player).not_to_have_attribute("data-evaluations", str(start))
    press(player, "Pause", touch)
    paused = clock(player)
    page.wait_for_timeout(800)
    assert clock(player) == paused

    middle = {"x": slider.bounding_box()["width"] / 2, "y": 18}
    slider.tap(position=middle) if touch else slider.click(position=middle)
    halfway = clock(player)
    slider.focus()
    page.keyboard.press("End")
    assert halfway == pytest.approx(clock(player) / 2, rel=0.25)
    for key in ("Home", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    assert start < clock(player) < halfway
    page.keyboard.press("ArrowDown")
    caption = player.locator(".panel.open .caption")
    expect(caption).to_contain_text("This planet makes")
    page.keyboard.press("Escape")
    expect(caption).to_have_count(0)

    page.keyboard.press("Home")
    expect(player.locator("[aria-busy=true]")).to_have_count(0)
    planet = player.locator(".square .planet").nth(3)
    planet.tap(force=True) if touch else planet.click(force=True)
    expect(caption).to_contain_text(re.compile(r"position \+ .* = .*trial"))
    box = player.bounding_box()
    for part in player.locator(".square:visible, .chart svg, button").all():
        inner = part.bounding_box()
        assert box["x"] <= inner["x"] <= inner["x"] + inner["width"] <= box["x"] + box["width"]
    slider.press("Home")


def assert_that_it_follows_the_theme(player, dark):
    contrast, is_light_on_dark = player.evaluate(CONTRAST)
    assert contrast > 7 and is_light_on_dark == dark
