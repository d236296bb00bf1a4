from itertools import product

import pytest

from book.tools.extension.explorer import grade
from gridlib import InputError, paper
from gridlib.explorer import (
    CAP_RATIOS,
    ERRORS,
    EXPERIMENTS,
    SHARES,
    cost_in_words,
    day_game,
    exact_outcome,
    forecast_outcome,
    forecast_with,
    no_forecast_outcome,
)


def test_the_share_divides_figure_2s_demand():
    figure = paper.figure2()
    game = day_game(0.2529, 2)
    assert game.regular == pytest.approx(figure.regular)
    assert game.total_demand == pytest.approx(figure.total_demand)
    assert (24 * game.cap / game.demand)[[0, -1]] == pytest.approx([2, 6])


def test_the_error_is_that_of_the_whole_day():
    game = day_game(0.3, 2)
    assert paper.forecast_error(game, forecast_with(game, -12)) == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("cap_ratio", "verdict", "words"),
    [(3, "(12) holds", "formula (9)"), (2, "(12) fails", "still"), (1, "(12) fails", "No tariff")],
)
def test_the_three_states_of_a_day_are_told_apart(cap_ratio, verdict, words):
    outcome = exact_outcome(day_game(0.3, cap_ratio))
    assert outcome.verdict == verdict
    assert words in outcome.explanation


def test_the_sliders_reach_every_verdict_on_the_forecast_price_and_each_is_true():
    seen = set()
    for share, cap_ratio in product(SHARES[::3], CAP_RATIOS[::3]):
        game = day_game(share, cap_ratio)
        least = exact_outcome(game).result.cost
        for error in ERRORS:
            outcome, forecast = forecast_outcome(game, error), forecast_with(game, error)
            seen.add(outcome.verdict)
            assert (outcome.result is None) == (paper.forecast_scale(game, forecast).min() <= 0)
            if outcome.result:
                assert outcome.result.cost >= least - 1e-9
            if outcome.holds:
                assert outcome.result.cost == pytest.approx(paper.forecast_cost(game, forecast))
    assert seen == {"(17) holds", "(17) fails", "(15) is undefined"}


def test_the_price_with_no_forecast_is_perfect_when_equal_shares_of_the_swing_fit():
    seen = set()
    for share, cap_ratio in product(SHARES[::3], CAP_RATIOS[::2]):
        game = day_game(share, cap_ratio)
        wanted = game.demand[:, None] / 24 + (game.surplus - game.surplus.mean()) / game.n_users
        fits = (wanted >= 0).all() and (wanted <= game.cap[:, None]).all()
        assert no_forecast_outcome(game).holds == fits
        seen.add(fits)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("experiment", "exact", "forecast"),
    [
        ("Tight caps", ("good", "Flat supply"), ("good", "99.9% of the best gain")),
        ("Gloomy forecast", ("good", "Flat supply"), ("fair", "94.5% of the best gain")),
        ("Wild forecast", ("good", "Flat supply"), ("bad", "Worse than uniform use")),
        ("Little flexibility", ("good", "The best possible"), ("bad", "Undefined")),
    ],
)
def test_a_price_is_graded_by_what_it_achieves(experiment, exact, forecast):
    share, cap_ratio, error = EXPERIMENTS[experiment]
    game = day_game(share, cap_ratio)
    best = exact_outcome(game).result
    assert grade(best, best.cost) == exact
    assert grade(forecast_outcome(game, error).result, best.cost) == forecast


def test_a_nearly_flat_supply_is_neither_the_best_nor_free_beside_a_flat_one():
    game = day_game(0.5, 2)
    best = exact_outcome(game).result
    assert (grade(best, best.cost)[1], cost_in_words(best)) == ("Flat supply", "0.000 GWh²")
    for near in (forecast_outcome(game, 0).result, no_forecast_outcome(game).result):
        assert grade(near, best.cost)[1] == "99.9% of the best gain"
        assert cost_in_words(near) == "< 0.001 GWh²"


@pytest.mark.parametrize(
    ("share", "cap_ratio", "name"), [(30, 2, "share"), (0, 2, "share"), (0.3, 0.5, "cap_ratio")]
)
def test_a_setting_out_of_range_is_named(share, cap_ratio, name):
    with pytest.raises(InputError, match=f"^{name} is"):
        day_game(share, cap_ratio)
