"""The explorer in a browser: its curves, read back against its own axes, are gridlib's."""

import numpy as np
import pytest
from playwright.sync_api import expect

from gridlib import nash_equilibrium, no_forecast_tariff, paper, stackelberg_equilibrium
from gridlib.explorer import CAP_RATIOS, ERRORS, EXPERIMENTS, SHARES, START, day_game

PAGE = "notebooks/explorer.html"
STOPS = {"Flexible share": SHARES, "Smallest cap ratio": CAP_RATIOS, "Forecast error": ERRORS}
# The page holds its curves to two decimals.
ROUNDING = 0.0051


def slider(page, name):
    return page.get_by_role("slider", name=name, exact=True)


def move(page, *setting):
    for (name, stops), value in zip(STOPS.items(), setting, strict=True):
        slider(page, name).fill(str(stops.index(value)))


def drawn(page, chart, layer):
    """A curve's value in each slot, from its height on the screen and the axis's labels."""
    points, labels, heights = page.locator(f"svg[data-chart={chart}]").evaluate(
        """(svg, layer) => {
            const levels = [...svg.querySelectorAll("text.level")];
            return [
                svg.querySelector(`polyline.${layer}`).getAttribute("points"),
                levels.map((level) => Number(level.textContent.replace("−", "-"))),
                levels.map((level) => Number(level.getAttribute("y"))),
            ];
        }""",
        layer,
    )
    return np.polyval(np.polyfit(heights, labels, 1), np.array(points.split(), float)[1:96:4])


def assert_shows(page, layer, result):
    demand = result.game.regular + result.flexible
    curves = {"demand": demand, "supply": result.controllable, "price": result.price}
    for chart, values in curves.items():
        assert drawn(page, chart, layer) == pytest.approx(values, abs=ROUNDING)
    cost = "< 0.001" if 1e-15 < result.cost < 0.0005 else f"{result.cost:.3f}"
    expect(page.locator(f".outcome.{layer} .cost")).to_have_text(f"cost {cost} GWh²")


@pytest.mark.parametrize(
    ("setting", "exact", "forecast"),
    [
        ((0.3, 3, 15), "(12) holds", "(17) holds"),
        ((0.3, 1, -25), "(12) fails", "(17) fails"),
        ((0.25, 2, 5), "(12) fails", "(17) fails"),
        ((0.05, 4, 30), "(12) fails", "(17) holds"),
        ((0.5, 3, -30), "(12) holds", "(17) holds"),
    ],
)
def test_what_is_shown_is_what_gridlib_computes(page, setting, exact, forecast):
    page.goto(PAGE)
    move(page, *setting)
    game = day_game(*setting[:2])
    b = (game.regular.sum() - game.renewable.sum() + setting[2]) / 24
    assert_shows(page, "exact", stackelberg_equilibrium(game))
    assert_shows(page, "forecast", nash_equilibrium(game, paper.forecast_tariff(game, b)))
    uniform = game.total_demand / 24 - game.surplus
    assert drawn(page, "supply", "uniform") == pytest.approx(uniform, abs=ROUNDING)
    assert drawn(page, "demand", "regular") == pytest.approx(game.regular, abs=ROUNDING)
    assert drawn(page, "demand", "renewable") == pytest.approx(game.renewable, abs=ROUNDING)
    expect(page.locator(".baseline .cost")).to_have_text(f"{uniform.var():.3f} GWh²")
    assert_shows(
        page, "no-forecast", nash_equilibrium(game, no_forecast_tariff(game, scale=5, level=2))
    )
    expect(page.locator(".outcome.exact .why")).to_contain_text(exact)
    expect(page.locator(".outcome.forecast .why")).to_contain_text(forecast)
    assert exact in str(paper.condition12(game))
    assert forecast in str(paper.condition17(game, b))


def test_it_opens_on_a_day_that_the_papers_formula_flattens(page):
    page.goto(PAGE)
    expect(page.get_by_role("button", pressed=True)).to_have_text("Perfect forecast")
    expect(page.locator(".outcome.forecast .status")).to_have_text("Flat supply")


def test_an_undefined_price_has_no_curve_and_no_cost(page):
    page.goto(PAGE)
    move(page, 0.1, 3, 0)
    expect(page.locator(".outcome.forecast .status")).to_have_text("Undefined")
    expect(page.locator(".outcome.forecast .cost")).to_be_empty()
    expect(page.locator("polyline.forecast")).to_have_count(0)
    assert_shows(page, "exact", stackelberg_equilibrium(day_game(0.1, 3)))


def test_only_a_flat_supply_costs_zero_and_nothing_beside_it_is_the_best(page):
    page.goto(PAGE)
    move(page, 0.4, 1.25, 0)
    expect(page.locator(".outcome.exact .why")).to_contain_text("No tariff makes supply flat")
    expect(page.locator(".outcome.exact .cost")).to_have_text("cost < 0.001 GWh²")
    move(page, 0.5, 2, 0)
    headlines = ["Flat supply", "99.9% of the best gain", "99.9% of the best gain"]
    expect(page.locator(".outcome .status")).to_have_text(headlines)
    costs = ["cost 0.000 GWh²", "cost < 0.001 GWh²", "cost < 0.001 GWh²"]
    expect(page.locator(".outcome .cost")).to_have_text(costs)


def test_each_button_sets_the_sliders_and_links_to_its_own_section(page):
    page.goto(PAGE)
    headings = page.locator("#what-to-look-for h3").all_text_contents()
    assert [heading.removesuffix("#") for heading in headings] == list(EXPERIMENTS)
    pressed, link = page.get_by_role("button", pressed=True), page.locator(".experiments a")
    for name, setting in EXPERIMENTS.items():
        page.get_by_role("button", name=name, exact=True).press("Enter")
        for (label, stops), value in zip(STOPS.items(), setting, strict=True):
            expect(slider(page, label)).to_have_value(str(stops.index(value)))
        assert_shows(page, "exact", stackelberg_equilibrium(day_game(*setting[:2])))
        expect(pressed).to_have_text(name)
        expect(page.locator(f"{link.get_attribute('href')} > h3")).to_contain_text(name)
    move(page, 0.5, 2, 5)
    expect(pressed).to_have_count(0)


def test_a_flat_supply_looks_the_same_whether_or_not_the_condition_holds(page):
    page.goto(PAGE)

    def look(experiment, price):
        page.get_by_role("button", name=experiment, exact=True).click()
        status = page.locator(f".outcome.{price} .status")
        return status.inner_text(), status.evaluate("status => getComputedStyle(status).color")

    success = look("Perfect forecast", "exact")
    assert look("Tight caps", "exact") == success
    expect(page.locator(".outcome.exact .why")).to_contain_text("(12) fails")
    failure = look("Wild forecast", "forecast")
    assert (success[0], failure[0]) == ("Flat supply", "Worse than uniform use")
    assert len({success[1], failure[1], look("Hopeful forecast", "forecast")[1]}) == 3


def test_the_keyboard_reaches_and_moves_every_slider(page):
    page.goto(PAGE)
    slider(page, "Flexible share").focus()
    for name, spoken in zip(STOPS, ["25%", "2.5", "−5 GWh"], strict=True):
        page.keyboard.press("ArrowLeft")
        expect(slider(page, name)).to_have_attribute("aria-valuetext", spoken)
        page.keyboard.press("Tab")
    expect(page.locator(".sliders b")).to_have_text(["25%", "2.5", "−5 GWh"])
    assert_shows(page, "exact", stackelberg_equilibrium(day_game(0.25, 2.5)))


def test_the_charts_follow_the_window_down_to_a_phone(page):
    page.goto(PAGE)
    page.set_viewport_size({"width": 360, "height": 800})
    page.wait_for_function(
        """[...document.querySelectorAll("#live-explorer :is(button, input, polyline, text)")]
            .map((part) => part.getBoundingClientRect())
            .every((box) => box.width > 0 && box.left >= 0 && box.right <= 340)"""
    )
    assert_shows(page, "exact", stackelberg_equilibrium(day_game(*START[:2])))


def test_the_colours_follow_the_theme(page):
    page.goto(PAGE)
    colours = set()
    for theme in ("light", "dark"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        for part, paint in (("polyline.exact", "stroke"), ("text.title", "fill")):
            colours.add(
                page.locator(part).first.evaluate(f"part => getComputedStyle(part).{paint}")
            )
    assert len(colours) == 4


@pytest.mark.parametrize("scripts", [True, False])
def test_a_saved_copy_shows_the_sliders_or_else_the_still_picture(browser, html, scripts):
    with browser.new_context(java_script_enabled=scripts, offline=True) as context:
        page = context.new_page()
        page.goto((html / PAGE).as_uri())
        expect(page.locator("#live-explorer")).to_be_visible(visible=scripts)
        expect(page.locator("polyline.exact")).to_have_count(3 if scripts else 0)
        expect(page.locator(".tag_explorer img")).to_be_visible(visible=not scripts)


def test_only_the_explorer_loads_its_data(html):
    pages = [
        path for path in html.rglob("*.html") if "explorer-data.js?" in path.read_text("utf-8")
    ]
    assert pages == [html / PAGE]
