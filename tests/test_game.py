import dataclasses

import numpy as np
import pandas as pd
import pytest

from gridlib import Game, InputError, Tariff, nash_equilibrium, paper, stackelberg_equilibrium
from gridlib.game import MAX_SLOTS, MAX_USERS

VALID = {"renewable": [5, 3, 1], "regular": [1, 1, 1], "demand": [6, 3], "cap": [3, 3]}


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series])
def test_any_sequence_is_read(kind):
    game = Game(**{name: kind(values) for name, values in VALID.items()})
    assert game.surplus.tolist() == [4, 2, 0]
    assert (game.n_users, game.n_slots, game.total_demand) == (2, 3, 9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"renewable": [5, np.nan, 1]}, r"renewable of slot 2 \(index 1\) is nan: replace"),
        ({"renewable": [5, None, 1]}, "renewable of slot 2"),
        ({"renewable": pd.Series([5, None, 1], dtype="Float64")}, "renewable of slot 2"),
        ({"renewable": np.ma.masked_equal([5, -9, 1], -9)}, "renewable of slot 2"),
        ({"regular": [1, 1, np.inf]}, "regular of slot 3.*finite"),
        ({"regular": [1, 1, 1e200]}, "regular of slot 3.*1e100"),
        ({"regular": [1, 1]}, "renewable has length 3 but regular has length 2"),
        ({"regular": [[1, 1, 1]]}, r"regular has shape \(1, 3\)"),
        ({"regular": ["a", 1, 1]}, "regular cannot be read"),
        ({"regular": [1j, 1, 1]}, "regular cannot be read"),
        ({"regular": pd.date_range("2020", periods=3)}, "regular cannot be read"),
        ({"renewable": [], "regular": []}, "renewable is empty"),
        ({"renewable": 5, "regular": 1}, r"regular has shape \(\): give a list"),
        ({"regular": np.nan}, "regular of slot 1.*NaN"),
        ({"demand": 3}, r"demand has shape \(\)"),
        ({"demand": [], "cap": []}, "demand is empty"),
        ({"demand": [6, 0]}, "demand of user 2.*positive"),
        ({"demand": [-1, -1]}, r"demand of user 1.*and 1 more"),
        ({"demand": [6, 1e-200]}, "demand of user 2.*unit"),
        ({"cap": [3]}, "demand has length 2 but cap has length 1"),
        ({"cap": [1.999, 3]}, "cap of user 1.*at least demand / T = 2,"),
        ({"cap": [3, -np.inf]}, "cap of user 2"),
        ({"cap": [3, np.nan]}, "cap of user 2.*NaN"),
        (
            {"renewable": np.ones(MAX_SLOTS + 1), "regular": np.ones(MAX_SLOTS + 1)},
            "limit is 500,000",
        ),
        ({"demand": np.broadcast_to(1, MAX_USERS + 1), "cap": 1}, "limit is 5,000,000"),
        ({"arrival": [0, -0.1]}, r"arrival of user 2.*from 0 to below T = 3"),
        ({"arrival": 3}, "arrival of user 1.*and 1 more"),
        ({"departure": [3, 3.5]}, "departure of user 2.*at most T = 3, by ending the stay"),
        ({"departure": 3 + 4e-16}, "it is 4.44e-16 too late"),
        ({"departure": [np.inf, 3]}, "departure of user 1.*at most T"),
        ({"arrival": [0, 2], "departure": [3, 1]}, "departure of user 2.*after the arrival at 2,"),
        ({"arrival": [0, 1], "departure": [3, 1]}, "departure of user 2.*after the arrival"),
        ({"arrival": [0, np.nan]}, "arrival of user 2.*NaN"),
        ({"arrival": [0]}, "demand has length 2 but arrival has length 1"),
        ({"departure": "noon"}, "departure cannot be read"),
        ({"arrival": pd.date_range("2020", periods=2)}, "arrival cannot be read.*times"),
        ({"arrival": pd.to_timedelta([0, 1], "h")}, "arrival cannot be read.*times"),
        ({"arrival": [1.5, 0]}, r"cap of user 1.*\(departure - arrival\) = 4, lengthen the stay"),
        (
            {"arrival": pd.Series([0, 1]), "departure": pd.Series([3, 2], index=[1, 0])},
            "arrival and departure have the same user at different places",
        ),
        (
            {"renewable": np.ones(35_136), "regular": np.ones(35_136)}
            | {"demand": np.ones(2_000), "cap": 1, "arrival": 0.5},
            "stays add up to 70,272,000 slots; the limit is",
        ),
    ],
)
def test_bad_games_name_the_place_and_the_mend(change, message):
    with pytest.raises(InputError, match=message):
        Game(**VALID | change)


@pytest.mark.parametrize(
    ("offset", "scale", "message"),
    [
        ([0, 0], [1, 0], "scale of slot 2.*positive"),
        ([0, np.nan], [1, 1], "offset of slot 2"),
        ([0, 0], 0, "scale of slot 1.*positive"),
        (0, 1, r"scale has shape \(\): give a list"),
        ([0], [1, 1], "offset has length 1 but scale has length 2"),
    ],
)
def test_bad_tariffs(offset, scale, message):
    with pytest.raises(InputError, match=message):
        Tariff(offset=offset, scale=scale)


def test_one_number_serves_all_slots_of_a_tariff():
    assert Tariff(offset=[1, 3], scale=2).price([1, 1]).tolist() == [1, 2]
    assert Tariff(offset=1, scale=[1, 2]).price([1, 1]).tolist() == [2, 1]


@pytest.mark.parametrize(
    ("own", "index"), [(None, [2, 1, 0]), ([1, 2, 3], [2, 3, 4]), ([1, 2, 3], [2, 1, "a"])]
)
def test_misaligned_series_are_not_paired_silently(own, index):
    series = pd.Series([5, 3, 1], own)
    with pytest.raises(InputError, match="different places"):
        Game(**VALID | {"renewable": series, "regular": series.set_axis(index)})


def test_series_with_unrelated_indexes_are_paired_by_position():
    timed = pd.Series([5, 3, 1], pd.date_range("2020", periods=3))
    game = Game(**VALID | {"renewable": timed, "regular": pd.Series([1, 2, 3])})
    assert game.surplus.tolist() == [4, 1, -2]


@pytest.mark.parametrize("cap", [np.nextafter(1 / 3, 0), 0.3333333333, 1 / 3])
def test_a_cap_at_the_mean_load_up_to_rounding_forces_uniform_use(cap):
    game = Game(**VALID | {"demand": [1], "cap": [cap]})
    result = nash_equilibrium(game, Tariff([0, 5, 9], [1, 1, 1]))
    assert result.schedule[0] == pytest.approx([1 / 3] * 3, rel=1e-14)


def test_inputs_are_copied_and_everything_is_read_only():
    renewable = np.array([5.0, 3, 1])
    game = Game(**VALID | {"renewable": renewable, "cap": np.inf})
    renewable[0] = 0
    assert game.renewable[0] == 5
    result = nash_equilibrium(game, Tariff([0, 0, 0], [1, 2, 3]))
    names = ["schedule", "flexible", "controllable", "price", "bills"]
    for array in [game.cap, result.tariff.scale, *(getattr(result, name) for name in names)]:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    with pytest.raises(AttributeError):
        game.demand = [1, 1]


def test_an_equilibrium_by_hand():
    result = nash_equilibrium(Game(**VALID | {"cap": np.inf}), Tariff([0, 0, 0], [1, 2, 3]))
    assert result.flexible == pytest.approx([1.5, 3, 4.5])
    assert result.controllable == pytest.approx([-2.5, 1, 4.5])
    assert result.price == pytest.approx([1.5] * 3)
    assert result.bills == pytest.approx([9, 4.5])
    assert result.cost == pytest.approx(2 * 3.5**2 / 3)


def test_a_cap_shrinks_with_presence_before_it_is_cut_to_the_demand():
    stays = {"demand": [2, 1, 1], "cap": [3, np.inf, 4], "arrival": [0.5, 0.9, 1.25]}
    game = Game(**VALID | stays, departure=[2.25, 2, 1.5])
    assert game.slot_caps() == pytest.approx(np.array([[1.5, 2, 0.75], [1, 1, 0], [0, 1, 0]]))
    assert game.slot_caps(slice(2, None)).tolist() == [[0, 1, 0]]
    assert game.usable_cap == pytest.approx([3, 10, 4])


def test_stays_that_fill_the_window_are_no_stays():
    plain, whole = Game(**VALID), Game(**VALID, arrival=0, departure=[3, 3])
    assert (plain.arrival, plain.departure, plain.has_stays) == (None, None, False)
    assert (whole.arrival.tolist(), whole.has_stays) == ([0, 0], False)
    assert (
        stackelberg_equilibrium(whole).price.tolist()
        == stackelberg_equilibrium(plain).price.tolist()
    )


def test_a_changed_copy_keeps_the_stays():
    game = dataclasses.replace(Game(**VALID, arrival=[0, 1]), cap=9)
    assert (game.arrival.tolist(), game.departure.tolist()) == ([0, 1], [3, 3])
    assert repr(game).startswith("Game(renewable=")
    assert "arrival=array([0., 1.])" in repr(game)
    assert dataclasses.replace(Game(**VALID), departure=2).has_stays


def test_a_changed_copy_of_a_subclass_keeps_the_stays():
    class Fleet(Game):
        pass

    game = dataclasses.replace(Fleet(**VALID, arrival=[0, 2]), cap=3)
    assert type(game) is Fleet
    assert stackelberg_equilibrium(game).controllable == pytest.approx([-1, 1, 3])
    assert type(Game(**VALID, arrival=0.5)) is Game


def test_a_subclass_with_a_field_of_its_own_is_read_and_checked_too():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Depot(Game):
        town: str = ""

    game = dataclasses.replace(Depot(**VALID, arrival=[0, 2]), cap=3, town="Leeds")
    assert stackelberg_equilibrium(game).controllable == pytest.approx([-1, 1, 3])
    with pytest.raises(InputError, match="cap of user 1"):
        dataclasses.replace(game, cap=0.1)


def test_a_subclass_of_tariff_is_read_and_checked_too():
    @dataclasses.dataclass(frozen=True, eq=False)
    class Named(Tariff):
        name: str = ""

    assert Named([0, 1], [1, 2], "night").price([1, 1]).tolist() == [1, 1]
    with pytest.raises(InputError, match="give a positive scale"):
        Named([0, 0], [-1, 1])


def test_one_number_serves_all_slots():
    assert Game(**VALID | {"regular": 1}).regular.tolist() == [1, 1, 1]
    assert Game(**VALID | {"renewable": np.array(2.0)}).renewable.tolist() == [2, 2, 2]


def results():
    plain, cars = Game(**VALID), Game(**VALID, arrival=[0, 1])
    flat, tariff = Game(**VALID | {"renewable": 1}), Tariff([0, 1, 5], [1, 2, 3])
    solved = [stackelberg_equilibrium(game) for game in (plain, cars, flat)]
    solved += [nash_equilibrium(game, tariff) for game in (plain, cars)]
    return [*solved, paper.algorithm1(plain, tariff)]


@pytest.mark.parametrize("users", [0, -1, np.int64(1), [1, 0], [True, False], slice(1, None)])
def test_users_are_picked_as_the_rows_of_an_array_are(users):
    for result in results():
        assert result.schedule_of(users).tolist() == result.schedule[users].tolist()
        assert result.game.slot_caps(users).tolist() == result.game.slot_caps()[users].tolist()


def test_the_sparse_schedule_is_the_schedule_without_its_zeros():
    for result in results():
        sparse = result.sparse_schedule
        assert sparse.nnz == np.count_nonzero(result.schedule)
        assert sparse.toarray().tolist() == result.schedule.tolist()
        sparse.data[:] = 0
        assert result.schedule_of(0).sum() == pytest.approx(6)


def test_stays_too_large_for_a_whole_schedule_have_a_sparse_one_and_bills(monkeypatch):
    result = stackelberg_equilibrium(Game(**VALID, arrival=[0, 2]))
    monkeypatch.setattr("gridlib.game.schedules.MAX_SCHEDULE_ENTRIES", 2)
    with pytest.raises(InputError, match="sparse_schedule"):
        _ = result.schedule
    assert result.sparse_schedule.toarray() == pytest.approx(np.array([[3, 3, 0], [0, 0, 3]]))
    assert result.bills_frame().energy.tolist() == [6, 3]


def test_a_result_sums_itself_up():
    assert repr(stackelberg_equilibrium(Game(**VALID, arrival=[0, 2]))) == (
        "StackelbergEquilibrium(cost=2.66667, n_users=2, n_slots=3, route='projection', "
        "perfect=False)"
    )
