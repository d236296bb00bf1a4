"""Series lend their index to a game: to its errors, its tables and its timestamps."""

import dataclasses
import pickle
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from gridlib import Game, InputError, Tariff, nash_equilibrium, stackelberg_equilibrium
from gridlib.fleet import regret

pytestmark = pytest.mark.filterwarnings("error")

HOURS = pd.date_range("2025-06-01 12:00", periods=4, freq="h")
NAMES = pd.Index(["Ann", "Bob"], name="driver")
HALF_PAST_ONE = pd.Timestamp("2025-06-01 13:30")


def on(index):
    return pd.Series(np.arange(len(index)), index)


def named(*values):
    return pd.Series(values, NAMES)


def game(slots=HOURS, **changes):
    return Game(**{"renewable": on(slots), "regular": 1, "demand": named(4, 2), "cap": 9} | changes)


def test_the_tables_come_back_on_the_indexes_that_were_given():
    result = nash_equilibrium(game(), Tariff(offset=[0, 0, 0, 99], scale=[1, 1, 2, 1]))
    slots, bills = result.to_frame(), result.bills_frame()
    assert " ".join(slots) == "renewable regular flexible controllable price offset scale"
    pd.testing.assert_index_equal(slots.index, HOURS)
    pd.testing.assert_index_equal(bills.index, NAMES)
    assert slots.controllable.tolist() == pytest.approx([2.5, 1.5, 2, -2])
    assert bills.loc["Ann"].to_dict() == pytest.approx(
        {"energy": 4, "cap": 9, "level": 2.5, "bill": 6}
    )
    slots.iloc[0] = 0
    assert result.flexible[0] == pytest.approx(1.5)


def test_without_series_the_tables_count_from_zero():
    result = stackelberg_equilibrium(Game(renewable=[3, 1], regular=0, demand=[4], cap=4))
    assert (list(result.to_frame().index), list(result.bills_frame().index)) == ([0, 1], [0])


def test_a_copy_keeps_the_labels_that_still_fit():
    later = HOURS + pd.Timedelta("1D")
    copy = dataclasses.replace(pickle.loads(pickle.dumps(game())), arrival=HALF_PAST_ONE)
    assert (copy.arrival.tolist(), list(copy.labels.users)) == ([1.5, 1.5], ["Ann", "Bob"])
    assert dataclasses.replace(game(), renewable=on(later)).labels.slots.equals(later)
    assert dataclasses.replace(game(), demand=[1, 1, 1], cap=1).labels.users is None


@pytest.mark.parametrize(
    "change",
    [
        {"demand": named(4, np.nan)},
        {"demand": named(4, 0)},
        {"cap": [9, 0.1]},
        {"cap": [9, np.nan]},
        {"arrival": [0, -1]},
        {"departure": [4, 5]},
        {"arrival": 2, "departure": [3, 1]},
        {"arrival": [HOURS[0], HOURS[0] - pd.Timedelta("1s")]},
        {"departure": named(HOURS[2], pd.NaT)},
        {"departure": [HOURS[2], None]},
    ],
)
def test_errors_name_the_user(change):
    with pytest.raises(InputError, match=r"user 2 \(index 1, labelled Bob\)"):
        game(**change)


def test_errors_name_the_slot_and_the_owner_of_a_schedule():
    with pytest.raises(InputError, match="labelled 2025-06-01 13:00"):
        game(regular=pd.Series([1, np.nan, 1, 1], HOURS))
    with pytest.raises(InputError, match="labelled Bob"):
        regret(game(), Tariff(np.ones(4), np.ones(4)), np.ones((2, 4)))


@pytest.mark.parametrize(
    "times",
    [
        HALF_PAST_ONE,
        datetime(2025, 6, 1, 13, 30),
        np.datetime64("2025-06-01T13:30"),
        [HALF_PAST_ONE] * 2,
        np.array(["2025-06-01T13:30"] * 2, "datetime64[m]"),
        pd.DatetimeIndex([HALF_PAST_ONE] * 2),
        named(HALF_PAST_ONE, HALF_PAST_ONE),
        named(HALF_PAST_ONE, HALF_PAST_ONE).astype(object),
    ],
)
@pytest.mark.parametrize("slots", [HOURS, pd.DatetimeIndex(list(HOURS)), HOURS.to_period()])
def test_timestamps_are_counted_in_slots(times, slots):
    stays = game(slots, arrival=times, departure=pd.Timestamp("2025-06-01 16:00")).stays
    assert (stays.arrival.tolist(), stays.departure.tolist()) == ([1.5, 1.5], [4, 4])


@pytest.mark.parametrize(
    ("start", "freq", "time", "slots"),
    [
        ("2025-03-30", "h", "2025-03-30 04:00+02:00", 3),
        ("2025-10-26", "h", "2025-10-26 02:30+02:00", 2.5),
        ("2025-10-26", "h", "2025-10-26 02:30+01:00", 3.5),
        ("2025-10-26", "15min", "2025-10-25 22:20Z", 4 / 3),
        ("2025-03-29", "D", "2025-03-31 12:00+02:00", 2.5),
    ],
)
def test_timestamps_across_clock_changes(start, freq, time, slots):
    index = pd.date_range(start, periods=6, freq=freq, tz="Europe/Berlin")
    for arrival in (pd.Timestamp(time), [index[0], datetime.fromisoformat(time)]):
        assert game(index, arrival=arrival).arrival[1] == pytest.approx(slots)


@pytest.mark.parametrize(
    ("slots", "arrival", "message"),
    [
        (range(4), HALF_PAST_ONE, r"convert with \(arrival - start\) / pd.Timedelta"),
        (HOURS.tz_localize("UTC"), HALF_PAST_ONE, "time zone to both or to neither"),
        (HOURS, HALF_PAST_ONE.tz_localize("UTC"), "time zone to both or to neither"),
        (HOURS, [HALF_PAST_ONE, 2], "give only timestamps"),
        (HOURS, ["2025-06-01 13:30"] * 2, "pd.to_datetime"),
        (HOURS, [HALF_PAST_ONE] * 3, "demand has length 2 but arrival has length 3"),
        (HOURS, pd.Timestamp("2025-06-02"), "from 2025-06-01 12:00:00 to 2025-06-01 16:00:00"),
        (HOURS, named(*HOURS[:2])[::-1], "same user at different places"),
    ],
)
def test_timestamps_that_cannot_be_placed_say_why(slots, arrival, message):
    with pytest.raises(InputError, match=message):
        game(slots, arrival=arrival)


def test_timestamps_are_not_placed_among_slots_with_a_hole():
    with pytest.warns(match="not evenly"), pytest.raises(InputError, match="evenly spaced"):
        game(HOURS.delete(1), arrival=HALF_PAST_ONE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"regular": on(HOURS + pd.Timedelta("1D"))}, "06-01 12:00:00 in renewable but 2025-06-02"),
        ({"regular": on(HOURS.tz_localize("UTC"))}, "in renewable but"),
        ({"slots": range(1, 5), "regular": on(range(25, 29))}, "1 in renewable but 25 in regular"),
        ({"regular": on(pd.MultiIndex.from_product([[1, 2], [3, 4]]))}, r"but \(.*\) in regular"),
        ({"cap": pd.Series([9, 9], ["Ann", "Cy"])}, "user 2 is Bob in demand but Cy in cap"),
        ({"slots": HOURS.delete(1).append(HOURS[-1:].shift())}, "12:00:00 is followed by .* 14:00"),
        ({"slots": HOURS.to_period()[[0, 1, 3]]}, "13:00 is followed by .* 15:00"),
        ({"slots": HOURS[[0, 1, 1, 2]]}, "13:00:00 is followed by .* 13:00"),
        ({"slots": HOURS[::-1]}, "15:00:00 is followed by .* 14:00"),
        ({"slots": [0, 1, 3, 4]}, "1 is followed by 3"),
    ],
)
def test_doubtful_indexes_get_one_warning_at_the_line_that_gave_them(change, message):
    with pytest.warns(UserWarning, match=message) as caught:
        game(**change)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "change",
    [
        {"regular": on(range(4))},
        {"slots": range(24, 28), "regular": on(range(4))},
        {"demand": pd.Series([4, 2, 1], [0, 2, 3]), "cap": pd.Series([9, 9, 9])},
        {
            "slots": HOURS.tz_localize("UTC"),
            "regular": on(HOURS.tz_localize("UTC").tz_convert("CET")),
        },
        {"slots": [22, 23, 0, 1]},
        {"slots": list("abcd")},
        {"slots": pd.MultiIndex.from_product([[1, 2], ["day", "night"]])},
        {"demand": pd.Series([4, 2], [3, 17]), "cap": pd.Series([9, 9], [3, 17])},
    ],
)
def test_sound_indexes_get_no_warning(change):
    assert game(**change).labels.slots.equals(on(change.get("slots", HOURS)).index)
