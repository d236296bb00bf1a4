import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def save(tmp_path):
    def write(content, name="grid.csv", encoding="utf-8"):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False, lineterminator="\n")
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def frame():
    """Make a table in which slot k has wind 1000.5 + k and load 2000.25 + 2k."""

    def make(start="2024-03-14", periods=48, freq="h", tz=None, unit="mw"):
        times = pd.date_range(start, periods=periods, freq=freq, tz=tz)
        k = np.arange(periods)
        return pd.DataFrame(
            {"time": times, f"wind_{unit}": 1000.5 + k, f"load_{unit}": 2000.25 + 2 * k}
        )

    return make


@pytest.fixture
def is_clean():
    """Assert that a grid holds the slots of ``frame``, cut into days of the given sizes."""

    def check(grid, sizes=(24, 24), first="2024-03-14", factor=1.0):
        k = np.arange(sum(sizes))
        assert [window.regular.size for window in grid.windows] == list(sizes)
        assert (grid.windows[0].stamp or "None").startswith(f"{first}T00:00" if first else "None")
        renewable = np.concatenate([window.renewable for window in grid.windows])
        regular = np.concatenate([window.regular for window in grid.windows])
        assert renewable == pytest.approx((1000.5 + k) * factor, rel=1e-12)
        assert regular == pytest.approx((2000.25 + 2 * k) * factor, rel=1e-12)
        assert not grid.skipped

    return check


@pytest.fixture
def weather():
    """Make a table whose values rise and fall as measurements do, with no sun at night."""

    def make(start="2024-06-10", periods=48, freq="h", unit="MW"):
        times = pd.date_range(start, periods=periods, freq=freq)
        hours, noise = (times - times[0].normalize()) / pd.Timedelta("1h"), np.random.default_rng(7)
        wave = np.sin(2 * np.pi * (hours.to_numpy() - 6) / 24)
        values = {
            "Wind": 30 + 9 * noise.random(periods),
            "Solar": 50 * wave.clip(0),
            "Load": 90 + 20 * wave + 5 * noise.random(periods),
        }
        columns = {f"{name} [{unit}]": value.round(2) for name, value in values.items()}
        return pd.DataFrame({"Time": times, **columns})

    return make
