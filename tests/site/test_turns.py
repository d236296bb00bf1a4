"""The figure of "Why it works" in a browser: its equilibria are gridlib's, under any hand."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from gridlib import Game, Tariff, fixed_price_response, nash_equilibrium, paper

PAGE = "notebooks/why-it-works.html"
SOLVE = """(settings) => settings.map((setting) => {
  const { gameOf, fixedTariff, papersTariff, takeTurns } = window.turnsGame;
  const game = gameOf(setting);
  const [fixed, turns] = [fixedTariff(setting.prices), papersTariff(game)]
    .map((tariff) => tariff && [...takeTurns(game, tariff)].map((turn) => turn.schedules));
  return { ...game, fixed: fixed.at(-1), first: turns?.[setting.users], last: turns?.at(-1) };
})"""
READ_BACK = """(svg, [selector, attribute]) => {
  const levels = [...svg.querySelectorAll("text.level")];
  return [
    [...svg.querySelectorAll(selector)].map((shape) => shape.getAttribute(attribute)),
    levels.map((level) => Number(level.textContent.replace("−", "-"))),
    levels.map((level) => Number(level.getAttribute("y"))),
  ];
}"""
COVERED_DOTS = """() => {
  const boxes = (selector) =>
    [...document.querySelectorAll(`[data-chart=prices] ${selector}`)].map((it) => it.getBBox());
  const meet = (a, b) =>
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  return Array.from({ length: 10 }, () => {
    document.querySelector("#live-turns [name=step]").click();
    const names = boxes(".name");
    return [names.length, boxes(".paid").filter((dot) => names.some((it) => meet(dot, it))).length];
  });
}"""


def game_of(setting):
    sizes = np.arange(1, setting["users"] + 1)
    demand = setting["need"] * sizes / sizes.sum()
    cap = setting["capRatio"] * demand / len(setting["renewable"])
    return Game(renewable=setting["renewable"], regular=setting["regular"], demand=demand, cap=cap)


def papers_tariff(game):
    target = paper.flattening_total(game)
    return Tariff(offset=(1 + 1 / game.n_users) * target, scale=target)


def opened(page):
    page.goto(PAGE)
    return json.loads(page.locator("#live-turns").get_attribute("data-start"))


def drawn(page, chart, selector):
    """The values of each such shape in each slot, from its height and the axis's labels."""
    attribute = "cy" if selector == ".paid" else "points"
    svg = page.locator(f"[data-chart={chart}]")
    shapes, labels, heights = svg.evaluate(READ_BACK, [selector, attribute])
    if attribute == "points":
        shapes = [[point.split(",")[1] for point in shape.split()[:24:2]] for shape in shapes]
    return np.polyval(np.polyfit(heights, labels, 1), np.array(shapes, float))


def assert_shows(page, result):
    expect(page.locator(".story")).to_have_attribute("aria-busy", "false")
    for chart, selector, values in [
        ("day", ".renewable", [result.game.renewable]),
        ("schedules", ".user", result.schedule.cumsum(axis=0)),
        ("schedules", ".target", [paper.flattening_total(result.game)]),
        ("schedules", ".band", np.full((1, 12), result.game.cap.sum())),
        ("supply", ".chosen", [result.controllable]),
        ("prices", ".paid", result.price),
    ]:
        np.testing.assert_allclose(drawn(page, chart, selector), values, atol=1e-6)


def assert_settles(page, setting):
    game = game_of(setting)
    assert_shows(page, nash_equilibrium(game, papers_tariff(game)))


def handle(page, hours):
    return page.get_by_role("slider", name=f"Renewable supply, {hours} h")


def middle(element):
    box = element.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def the_day(page):
    handles = page.locator("#live-turns .handle").all()
    return [float(each.get_attribute("aria-valuenow")) for each in handles]


def scroll_to(element, place):
    element.evaluate("(it, block) => it.scrollIntoView({ block, behavior: 'instant' })", place)


def swipe(page, x, y, down):
    screen = page.context.new_cdp_session(page)
    for kind, part in [("touchStart", 0), *(("touchMove", step / 5) for step in range(1, 6))]:
        finger = {"x": x, "y": y + part * down}
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.evaluate("new Promise(requestAnimationFrame)")


@pytest.fixture
def phone(browser, site):
    screen = {"viewport": {"width": 390, "height": 720}, "has_touch": True, "is_mobile": True}
    with browser.new_context(base_url=site, **screen) as context:
        yield context.new_page()


def test_its_turns_and_equilibria_are_gridlibs_on_seeded_games(page):
    random = np.random.default_rng(0)
    settings = [
        {
            "renewable": (random.integers(0, random.integers(8, 49), 12) / 4).tolist(),
            "regular": random.uniform(4, 5, 12).tolist(),
            "need": 36,
            "users": int(random.integers(1, 9)),
            "capRatio": int(random.integers(4, 21)) / 4,
            "prices": random.integers(1, 4, 12).tolist(),
        }
        for _ in range(80)
    ]
    opened(page)
    seen = set()
    for setting, found in zip(settings, page.evaluate(SOLVE, settings), strict=True):
        game = game_of(setting)
        band = paper.condition12(game)
        seen.add("no price" if band.too_low else band.holds)
        assert (tuple(found["tooLow"]), tuple(found["tooHigh"])) == (band.too_low, band.too_high)
        fixed = fixed_price_response(game, setting["prices"]).schedule
        np.testing.assert_allclose(found["fixed"], fixed, atol=1e-7)
        if band.too_low:
            assert found["last"] is None
            continue
        tariff = papers_tariff(game)
        one_sweep = paper.algorithm1(game, tariff, tolerance=1000)
        np.testing.assert_allclose(found["first"], one_sweep.schedule, atol=1e-9)
        np.testing.assert_allclose(
            found["last"], nash_equilibrium(game, tariff).schedule, atol=1e-7
        )
    assert seen == {True, False, "no price"}


def test_the_first_state_compares_all_three_tariffs(page):
    start = opened(page)
    game = game_of(start)
    assert_shows(page, paper.perfect_equilibrium(game))
    for name, prices in start["fixed"].items():
        supply = fixed_price_response(game, prices).controllable
        assert drawn(page, "supply", f".{name}")[0] == pytest.approx(supply, abs=1e-6)
    expect(page.locator(".story")).to_contain_text("price is 2.25. Supply is flat at 4 MWh.")


def test_a_chosen_tariff_is_played_to_its_equilibrium(page):
    start = opened(page)
    page.clock.install()
    page.clock.pause_at(2e9)
    page.get_by_role("radio", name="Cheap noon").check()
    page.clock.run_for(700)
    expect(page.locator(".story")).to_contain_text("Turn 1: user 1 picks")
    page.clock.run_for(5000)
    assert_shows(page, fixed_price_response(game_of(start), start["fixed"]["noon"]))


def test_with_reduced_motion_nothing_moves_unless_asked(page):
    page.emulate_media(reduced_motion="reduce")
    start = opened(page)
    page.get_by_role("radio", name="Cheap noon").check()
    assert page.locator(".story").inner_text().startswith("Everybody takes")
    page.get_by_role("radio", name="The paper's").check()
    for _ in range(start["users"] + 1):
        page.get_by_role("button", name="One turn").click()
    game = game_of(start)
    assert_shows(page, paper.algorithm1(game, papers_tariff(game), tolerance=1000))


def test_the_keyboard_changes_the_day_the_users_and_the_caps(page):
    start = opened(page)
    handle(page, "12–14").press("ArrowUp")
    page.get_by_role("slider", name="Users").press("End")
    page.get_by_role("slider", name="Cap ratio").fill("2")
    changed = start | {"users": 8, "capRatio": 2}
    changed["renewable"] = start["renewable"] + 0.25 * np.eye(12)[6]
    assert_settles(page, changed)
    expect(page.locator(".story")).to_contain_text("above what the caps allow at 12–14 h")
    page.get_by_role("button", name="Reset").press("Enter")
    assert_settles(page, start)


def test_a_flat_supply_is_called_flat_however_it_rounds(page):
    opened(page)
    handle(page, "16–18").focus()
    for _ in range(18):
        page.keyboard.press("ArrowUp")
    assert "Supply is flat at 3.63 MWh" in page.locator(".story").inner_text()


def test_dragging_a_night_to_zero_says_why_there_is_no_price(page):
    opened(page)
    night = handle(page, "2–4")
    night.hover()
    box = night.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 60, steps=3)
    page.mouse.up()
    expect(night).to_have_attribute("aria-valuenow", "0")
    expect(page.locator(".story")).to_contain_text("target, which is not above zero at 2–4 h.")
    expect(page.locator("#live-turns svg :is(.user, .chosen, .paid)")).to_have_count(0)


def test_the_price_does_not_change_with_the_last_bits_of_the_turns(page):
    opened(page)
    page.get_by_role("slider", name="Users").fill("8")
    page.get_by_role("slider", name="Cap ratio").fill("5")
    expect(page.locator(".story")).to_contain_text("price is 2.125. ")
    handle(page, "0–2").press("End")
    expect(page.locator(".story")).to_contain_text("price is 2.125. ")


def test_a_negative_supply_is_explained(page):
    opened(page)
    expect(page.locator(".story")).not_to_contain_text("storage")
    for each in page.locator("#live-turns .handle").all():
        each.press("End")
    said = "Supply is flat at −4 MWh. Below zero, energy goes into storage."
    expect(page.locator(".story")).to_contain_text(said)


@pytest.mark.parametrize("width", [320, 1280])
def test_no_name_covers_a_price(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    opened(page)
    for cap_ratio in ("4", "1"):
        page.get_by_role("slider", name="Cap ratio").fill(cap_ratio)
        assert page.evaluate(COVERED_DOTS) == 10 * [[2, 0]]


@pytest.mark.parametrize("width", [320, 660])
def test_a_long_sentence_fits_its_box_and_leaves_the_day_in_place(page, width):
    page.set_viewport_size({"width": width, "height": 900})
    opened(page)
    place_of_day = "day => day.getBoundingClientRect().top + scrollY"
    before = page.locator("[data-chart=day]").evaluate(place_of_day)
    for place, each in enumerate(page.locator("#live-turns .handle").all()):
        each.press("Home" if place % 2 else "End")
    story = page.locator(".story")
    expect(story).to_contain_text("2–4 h, 6–8 h, 10–12 h, 14–16 h, 18–20 h, 22–24 h")
    assert story.evaluate("box => box.scrollHeight <= box.clientHeight")
    assert page.locator("[data-chart=day]").evaluate(place_of_day) == pytest.approx(before, abs=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_mouse_changes_the_day_only_by_dragging_the_curve(page):
    start, noon = opened(page), handle(page, "12–14")
    scroll_to(noon, "center")
    x, y = middle(noon)
    page.mouse.click(x, y + 10)
    page.mouse.move(x, y + 50)
    page.mouse.down()
    page.mouse.move(x, y + 70, steps=3)
    page.mouse.up()
    assert the_day(page) == start["renewable"]


def test_a_finger_on_the_curve_drags_the_day_and_not_the_page(phone):
    start, noon = opened(phone), handle(phone, "12–14")
    scroll_to(noon, "center")
    before = phone.evaluate("scrollY")
    swipe(phone, *middle(noon), down=30)
    dragged = the_day(phone)
    assert dragged[6] < start["renewable"][6] - 2
    assert_settles(phone, start | {"renewable": dragged})
    assert phone.evaluate("scrollY") == before
    expect(phone.locator("[data-chart=supply]")).to_be_in_viewport(ratio=1)


def test_a_finger_beside_the_curve_scrolls_the_page_and_leaves_the_day(phone):
    start, day = opened(phone), phone.locator("[data-chart=day]")
    scroll_to(day, "center")
    day.get_by_text("Hour of the day").tap()
    before = phone.evaluate("scrollY")
    x, y = middle(handle(phone, "12–14"))
    swipe(phone, x, y + 50, down=-100)
    phone.wait_for_function("before => scrollY > before + 50", arg=before)
    assert the_day(phone) == start["renewable"]


@pytest.mark.parametrize("place", ["start", "center", "end"])
def test_on_a_phone_the_turns_happen_in_sight(phone, place):
    opened(phone)
    button = phone.get_by_role("button", name="One turn")
    scroll_to(button, place)
    phone.touchscreen.tap(*middle(button))
    expect(phone.locator(".story")).to_contain_text("At the start")
    expect(phone.locator("[data-chart=schedules]")).to_be_in_viewport(ratio=1)
    expect(button).to_be_in_viewport()


def test_the_colours_follow_the_theme(page):
    opened(page)
    colours = set()
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        for part in (".chosen", ".target", ".handle"):
            shape = page.locator(f"#live-turns svg {part}").first
            colours.add(shape.evaluate("shape => getComputedStyle(shape).stroke"))
    assert len(colours) == 6


@pytest.mark.parametrize("scripts", [True, False])
def test_a_saved_copy_shows_the_live_figure_or_else_its_picture(browser, html, scripts):
    with browser.new_context(java_script_enabled=scripts, offline=True) as context:
        page = context.new_page()
        page.goto((html / PAGE).as_uri())
        expect(page.locator("#live-turns .chosen")).to_have_count(int(scripts))
        expect(page.locator(".tag_turns img")).to_be_visible(visible=not scripts)
