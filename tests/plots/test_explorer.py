import pytest

from gridlib.explorer import day_game, exact_outcome, forecast_outcome, no_forecast_outcome
from gridlib.plots.explorer import two_prices

GAME = day_game(0.1, 2)
EXACT = exact_outcome(GAME).result


def test_the_still_picture_draws_each_equilibrium():
    forecast = forecast_outcome(GAME, 20).result
    blind = no_forecast_outcome(GAME).result
    picture = two_prices(EXACT, forecast, "A day", no_forecast=blind)
    for name, result in {"exact": EXACT, "forecast": forecast, "no-forecast": blind}.items():
        assert picture.data(f"_{name} demand") == pytest.approx(GAME.regular + result.flexible)
        assert picture.data(f"_{name} supply") == pytest.approx(result.controllable)
        assert picture.data(f"_{name} price") == pytest.approx(result.price)


def test_an_undefined_price_is_named_and_not_drawn():
    picture = two_prices(EXACT, None, "A day")
    assert "Forecast tariff: undefined" in picture.alt
    with pytest.raises(KeyError):
        picture.data("_forecast price")


def test_a_supply_that_is_not_flat_is_not_said_to_cost_zero():
    nearly_flat = exact_outcome(day_game(0.4, 1.25)).result
    assert "Exact price: cost < 0.001 GWh²" in two_prices(nearly_flat, None, "A day").alt
