"""Games and tariffs that a program has stored, as a pickle or as a dict, come back whole."""

import copy
import dataclasses
import pickle
from pathlib import Path

import pandas as pd
import pytest

from gridlib import Game, InputError, Tariff, nash_equilibrium, stackelberg_equilibrium

FOLDER = Path(__file__).with_name("pickles")
RELEASES = ["ce2718a", "958b020", "e7f75d8"]
HOURS = pd.date_range("2025-06-01 12:00", periods=3, freq="h")
PLAIN = {"renewable": [5, 3, 1], "regular": 1, "demand": [6, 3], "cap": 3}
LABELLED = PLAIN | {"regular": pd.Series(1, HOURS), "demand": pd.Series([6, 3], ["Ann", "Bob"])}
COPIES = {
    "pickle": lambda item: pickle.loads(pickle.dumps(item)),
    "deepcopy": copy.deepcopy,
    "replace": dataclasses.replace,
    "asdict": lambda item: type(item)(**dataclasses.asdict(item)),
}


def load(release):
    return pickle.loads((FOLDER / f"{release}.pickle").read_bytes())


@pytest.mark.parametrize("release", RELEASES)
def test_a_game_and_its_tariff_from_a_release_give_that_releases_answer(release):
    for stored in load(release)["games"].values():
        games = [stored["fresh"], stored["solved"]]
        games += [make(stored["solved"]) for make in COPIES.values()]
        for game in games:
            assert type(game) is Game
            for result in stackelberg_equilibrium(game), nash_equilibrium(game, stored["tariff"]):
                assert result.to_frame().flexible.tolist() == pytest.approx(stored["flexible"])
                assert result.bills_frame().bill.tolist() == pytest.approx(stored["bills"])


@pytest.mark.parametrize("release", RELEASES)
def test_a_tariff_from_a_release_gives_its_prices(release):
    for make in COPIES.values():
        assert make(load(release)["tariff"]).price([1, 1, 2]).tolist() == [1, 1, 1]


def test_stays_and_labels_from_a_release_are_kept():
    for release in RELEASES[1:]:
        game = load(release)["games"]["stays"]["solved"]
        assert (game.arrival.tolist(), game.departure.tolist()) == ([0, 1.5], [3, 3])
    labels = load("e7f75d8")["games"]["labelled"]["solved"].labels
    assert list(labels.users) == ["Ann", "Bob"]
    assert list(labels.slots) == list(HOURS)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("make", COPIES.values(), ids=COPIES)
@pytest.mark.parametrize("given", [PLAIN, LABELLED, LABELLED | {"arrival": [0, 1.5]}])
def test_a_copy_is_the_same_game_with_the_same_labels(given, make):
    best = stackelberg_equilibrium(Game(**given))
    game, tariff = make(best.game), make(best.tariff)
    again = nash_equilibrium(game, tariff)
    pd.testing.assert_frame_equal(again.to_frame(), best.to_frame())
    pd.testing.assert_frame_equal(again.bills_frame(), best.bills_frame())
    assert tariff.labels.slots is game.labels.slots is None or tariff.labels.slots.equals(HOURS)


def test_a_tariff_comes_back_from_a_tuple():
    assert Tariff(*dataclasses.astuple(Tariff([0, 1], [1, 2]))).price([1, 1]).tolist() == [1, 1]


@pytest.mark.parametrize("labels", [["Ann", "Bob"], ("Ann", "Bob"), {"names": ["Ann", "Bob"]}])
def test_other_labels_are_refused(labels):
    with pytest.raises(InputError, match=r"labels is .*: leave it out"):
        Game(**PLAIN, labels=labels)
