"""The script of `mkoa.watch`, in real Chromium. Other tests use it in the book and JupyterLab."""

import numpy as np
import pytest
from player_checks import assert_that_it_works, clock, press
from playwright.sync_api import expect

import mkoa

pytestmark = pytest.mark.full
F5 = mkoa.problem("cec2017", 5, dim=2)
HOSTILE = "</script><b>bold</b><img src=x onerror='window.hit = 1'>"
# Where each arrow starts and ends, and where the chosen planet and its trial are, on the screen.
ENDS = """host => {
    const at = element => [element.getScreenCTM().e, element.getScreenCTM().f];
    const all = selector => [...host.shadowRoot.querySelectorAll(selector)].map(at);
    return [all(".arrow > :first-child"), all(".arrow > :last-child"), all(".chosen")];
}"""


@pytest.fixture
def opened(page, tmp_path):
    """Open players on one page, from a file and without a network. No script may fail."""
    errors = []

    def open_players(*players, **context):
        shown = "".join(player._repr_mimebundle_()["text/html"] for player in players)
        (tmp_path / "page.html").write_text(f"<!DOCTYPE html><meta charset=utf-8>{shown}", "utf-8")
        own = page.context.browser.new_page(offline=True, **context)
        own.on("pageerror", lambda error: errors.append(error))
        own.on("requestfailed", lambda request: errors.append(request.url))
        own.goto((tmp_path / "page.html").as_uri())
        return own.locator(".mkoa-player").all()

    yield open_players
    assert not errors


def test_two_players_do_not_disturb_each_other(opened):
    race = mkoa.watch(F5, ["koa", "mkoa"], seed=0, max_evals=600)
    first, second = opened(race, race)  # even the same output twice
    before = second.locator(".player").inner_html()
    assert_that_it_works(first)
    press(first, "Play")
    assert second.locator(".player").inner_html() == before
    press(second, "Step forward")
    expect(first).to_have_attribute("data-evaluations", "150")
    assert clock(second) == 60


def test_a_race_has_one_clock_and_stops_at_its_end(opened):
    (player,) = opened(mkoa.watch(F5, ["koa", "mkoa"], seed=0, max_iter=2))
    seen = []
    for _ in range(6):
        press(player, "Step forward")
        seen.append((clock(player), *player.locator("[aria-current=true]").all_inner_texts()))
    assert seen[:3] == [(60, "move", "opposition"), (90, "move", "move"), (91, "move", "cloud")]
    assert "This is the end of the run." in player.locator(".caption").first.inner_text()
    press(player, "Step back")
    player.get_by_role("slider").press("Space")
    expect(player).to_have_attribute("data-evaluations", "152")
    expect(player.get_by_role("button", name="Play")).to_be_visible()


def test_a_larger_population_waits_for_its_first_step(opened):
    methods = {"small": ("koa", {"pop_size": 10}), "large": "koa"}
    (player,) = opened(mkoa.watch(F5, methods, seed=0, max_evals=65))
    assert clock(player) == 30
    player.get_by_role("slider").press("Home")
    assert clock(player) == 10 and player.locator(".square .planet:visible").count() == 10
    player.get_by_role("slider").press("End")  # both runs end in the middle of a step
    assert player.locator(".square .planet:visible").count() == 40
    assert player.locator(".square .point").count() == 10


def test_the_arrows_on_the_screen_lead_from_the_planet_to_its_trial(opened):
    (player,) = opened(mkoa.watch(F5, "koa", seed=0, max_iter=1), reduced_motion="reduce")
    labels = set()
    for _ in range(30):
        press(player, "Next planet")
        if "bounds" not in player.locator(".caption").inner_text():  # all of them can be seen
            starts, tips, (planet, trial) = player.evaluate(ENDS)
            assert np.allclose([planet, *tips], [*starts, trial], atol=4)
            labels |= set(player.locator(".label").all_text_contents())
    assert labels == {"velocity", "pull of the Sun", "to the centre", "past the centre"}


def test_the_feasible_region_is_drawn_where_it_is(opened):
    problem = mkoa.Problem(sum, [(0, 1)] * 2, constraints=lambda x: x[1] - x[0] / 2)
    (player,) = opened(mkoa.watch(problem, "de", seed=0, max_iter=1))
    is_blue = """(canvas, places) => places.map(([x, y]) => {
        const at = [x * canvas.width, (1 - y) * canvas.height];
        const [red, , blue] = canvas.getContext("2d").getImageData(...at, 1, 1).data;
        return blue > red;
    })"""
    places = [(0.4, 0.18), (0.4, 0.22), (0.9, 0.43), (0.9, 0.47)]
    assert player.locator("canvas").evaluate(is_blue, places) == [True, False, True, False]
    assert 0 < player.locator(".square .point.infeasible").count() < 30


def test_a_name_stays_text(opened):
    problem = mkoa.Problem(sum, [(0, 1)] * 3, HOSTILE, variables=[HOSTILE, "y", "z"])
    (player,) = opened(mkoa.watch(problem, {HOSTILE: "koa"}, max_iter=1, pop_size=201))
    assert player.locator(".name").all_text_contents() == [HOSTILE] * 2
    assert HOSTILE in player.locator(".axis.x").text_content()
    assert HOSTILE in player.locator(".notes").text_content()
    assert player.page.locator("img").count() == 1 and not player.page.evaluate("window.hit")


def test_without_scripts_a_picture_shows(opened):
    (player,) = opened(mkoa.watch(F5, seed=0, max_iter=2), java_script_enabled=False)
    assert player.locator("img").bounding_box()["width"] > 500 and not player.inner_text()


def test_a_saved_page_works_on_a_phone(page, tmp_path):
    mkoa.watch(F5, ["koa", "mkoa", "pso"], seed=0, max_evals=600).save(tmp_path / "run.html")
    size = {"width": 390, "height": 800}
    phone = page.context.browser.new_page(viewport=size, has_touch=True, offline=True)
    phone.goto((tmp_path / "run.html").as_uri())
    assert_that_it_works(phone.locator(".mkoa-player"), touch=True)
