"""Games that meet every number printed for the paper's figures, on the curves of ``curves``."""

import numpy as np

from gridlib.arrays import Array
from gridlib.game import Game
from gridlib.paper.curves import regular_power, renewable_power, require_slot_count, slot_energy

# fmt: off
FIGURE5_DEMANDS = (
    1.55, 1.49, 1.04, 4.13, 3.7, 2.03, 2.29, 0.92, 4.47, 0.81,
    8.98, 0.02, 0.29, 0.37, 0.13, 4.64, 4.65, 4.83, 4.49, 0.26,
)
# fmt: on
FIGURE5_FLEXIBLE_SHARE = 0.2941
# Figures 2 and 3 print shares alone, so they borrow their size from Figure 5.
REGULAR_ENERGY = sum(FIGURE5_DEMANDS) * (1 / FIGURE5_FLEXIBLE_SHARE - 1)

TABLE2_RENEWABLE, TABLE2_REGULAR, TABLE2_FLEXIBLE = 110.1, 121.1, 41.6
TABLE2_VARIANCES = {24: 1.74, 36: 0.84, 48: 0.48, 60: 0.31}
# The solar share and the cloud that fit_table2 finds, rounded.
TABLE2_WEATHER = (0.1869, 0.5375)

TEN_USERS = np.arange(1, 11) / 55


def _game(renewable: Array, regular: Array, demand: Array, cap_ratio: float, slots: int) -> Game:
    return Game(
        renewable=slot_energy(renewable, slots),
        regular=slot_energy(regular, slots),
        demand=demand,
        cap=cap_ratio * demand / slots,
    )


def _ten_user_day(renewable_share: float, flexible_share: float) -> Game:
    energy = REGULAR_ENERGY / (1 - flexible_share)
    curves = renewable_power(renewable_share * energy), regular_power(REGULAR_ENERGY)
    return _game(*curves, flexible_share * energy * TEN_USERS, cap_ratio=4, slots=24)


def figure2() -> Game:
    """Figure 2: n = 10, T = 24, 65.84% renewable, 25.29% flexible, and (12) holds.

    The curves, the demands (as 1 : 2 : ... : 10) and the caps (4 g_i / T) are not the paper's.

    Returns
    -------
    Game
        A day of 24 hourly slots, in GWh.

    References
    ----------
    Figure 2 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import figure2
    >>> figure2().n_users
    10
    """
    return _ten_user_day(0.6584, 0.2529)


def figure3() -> Game:
    """Figure 3: 100% renewable, 33.64% flexible, and (13) and (14) hold. Built like Figure 2.

    Returns
    -------
    Game
        A day of 24 hourly slots, in GWh.

    References
    ----------
    Figure 3 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import figure3
    >>> game = figure3()
    >>> round(float(game.surplus.sum()) / game.total_demand, 6)
    1.0
    """
    return _ten_user_day(1.0, 0.3364)


def figure5() -> Game:
    """Figure 5: the 20 printed demands, caps 2 g_i / T, 62.22% renewable and 29.41% flexible.

    The curves are not the paper's. Condition (12) fails, as it does there.

    Returns
    -------
    Game
        A day of 24 hourly slots, in GWh.

    References
    ----------
    Figure 5 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import figure5
    >>> figure5().demand[:3]
    array([1.55, 1.49, 1.04])
    """
    demand = np.array(FIGURE5_DEMANDS)
    renewable = renewable_power(0.6222 * (REGULAR_ENERGY + demand.sum()))
    return _game(renewable, regular_power(REGULAR_ENERGY), demand, cap_ratio=2, slots=24)


def figure4_power(*, fitted: bool = True) -> tuple[Array, Array]:
    """Figure 4: renewable and regular power, in GW, in each minute of the day.

    The weather is fitted to the variances of Table II, or else is the clear day of Figure 2.

    Parameters
    ----------
    fitted
        Whether the weather is the one fitted to Table II's variances.

    Returns
    -------
    renewable, regular : numpy.ndarray
        1,440 readings each.

    References
    ----------
    Figure 4 of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import figure4_power
    >>> renewable, regular = figure4_power()
    >>> round(24 * float(regular.mean()), 1)
    121.1
    """
    weather = TABLE2_WEATHER if fitted else ()
    return renewable_power(TABLE2_RENEWABLE, *weather), regular_power(TABLE2_REGULAR)


def table2(slots: int, *, fitted: bool = True) -> Game:
    """Table II: the curves of ``figure4_power`` integrated over ``slots`` slots, in GWh.

    The paper prints only g_N = 41.6. The ten users are those of Figure 2, with caps of 6 g_i / T,
    which are high enough for (17) to hold at ``table2_forecast(slots)`` for every T.

    Parameters
    ----------
    slots
        The number T of equal slots in the day.
    fitted
        Whether the weather is the one fitted to Table II's variances.

    Returns
    -------
    Game
        The game of that column of the table.

    References
    ----------
    Table II of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import table2
    >>> round(table2(48).total_demand, 1)
    41.6
    """
    curves = figure4_power(fitted=fitted)
    return _game(*curves, TABLE2_FLEXIBLE * TEN_USERS, cap_ratio=6, slots=slots)


def table2_forecast(slots: int) -> float:
    """The b of (15) in Table II: forecasts of 120 GWh regular and 125 GWh renewable, per slot.

    Parameters
    ----------
    slots
        The number T of equal slots in the day.

    Returns
    -------
    float
        The ``forecast`` to pass to ``forecast_tariff``, in GWh per slot.

    References
    ----------
    Table II of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import table2_forecast
    >>> table2_forecast(10)
    -0.5
    """
    require_slot_count(slots)
    return (120 - 125) / slots


def fit_table2() -> tuple[float, float]:
    """The solar share and the cloud that come closest to Table II's variances, by least squares.

    Returns
    -------
    solar_share, cloud : float
        The two arguments of ``curves.renewable_power``.

    References
    ----------
    Table II of arXiv:2407.09948.

    Examples
    --------
    >>> from gridlib.paper import fit_table2
    >>> [round(value, 2) for value in fit_table2()]
    [0.19, 0.54]
    """
    from scipy.optimize import least_squares

    def misses(weather: Array) -> list[float]:
        surplus = renewable_power(TABLE2_RENEWABLE, *weather) - regular_power(TABLE2_REGULAR)
        printed = TABLE2_VARIANCES.items()
        return [float(slot_energy(surplus, slots).var()) - value for slots, value in printed]

    solar_share, cloud = least_squares(misses, [0.2, 0.5], bounds=(0, 1)).x
    return float(solar_share), float(cloud)
