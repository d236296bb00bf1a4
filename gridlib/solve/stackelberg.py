"""The leader's optimum for every game, with the lowest tariff that reaches it."""

from dataclasses import dataclass, field

import numpy as np

from gridlib.arrays import Array
from gridlib.fleet import steepest_total
from gridlib.game import Equilibrium, Game, Tariff
from gridlib.paper.formulas import condition12, perfect_equilibrium
from gridlib.solve import leader
from gridlib.solve._stays.lowest import lowest_prices
from gridlib.solve._stays.optimum import leader_optimum
from gridlib.solve.intervals import IntervalUsers
from gridlib.solve.newton import Prices, newton

# A user who is free in two slots links them with the strength BRIDGE. Two blocks of slots start
# with prices APART times T g_N from one another.
BRIDGE, APART = 0.5, 4


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class StackelbergEquilibrium(Equilibrium):
    """An ``Equilibrium`` whose tariff is the leader's best.

    Its ``route`` is ``"formula"`` where (12) holds, and ``"projection"`` elsewhere.

    Attributes
    ----------
    perfect
        Whether controllable supply is constant, so that the cost is zero.
    gap
        A bound on how much lower the cost could be under any tariff, in the unit of ``cost``.
    """

    perfect: bool
    gap: float = field(repr=False)


def stackelberg_equilibrium(game: Game) -> StackelbergEquilibrium:
    """The leader's true optimum, and a tariff (28) whose unique Nash equilibrium reaches it.

    Where (12) holds this is the paper's formula (9). Elsewhere the scale is g_N / T in every
    slot, and the price is the lowest in every slot among those that reach the optimum and are
    nowhere below 2 + 1/n. That is also the tariff of every game with stays, and its price is
    2 + 1/n in a slot with nobody present.

    Parameters
    ----------
    game
        Any game, with or without stays.

    Returns
    -------
    StackelbergEquilibrium
        The tariff, the users' answer to it and its cost, with a bound on the error of that cost.

    Raises
    ------
    ConvergenceError
        If the users' total is not brought within 2e-9 g_N / T of the optimum.

    Notes
    -----
    Where (12) fails, isotonic regression gives the best total, and Newton's method its price.
    With stays, one quadratic program gives both at once. A primal-dual active-set method tries it
    first, on a budget. Mehrotra's interior-point method takes over from there, and takes long
    stays from the start.

    References
    ----------
    Theorem 3.1 of the paper, for formula (9) under condition (12).

    Blondel, Teboul, Berthet and Djolonga (2020). Fast differentiable sorting and ranking.
    Proceedings of Machine Learning Research 119, 950-959.

    Hintermüller, Ito and Kunisch (2002). The primal-dual active set strategy as a semismooth
    Newton method. SIAM Journal on Optimization 13, 865-888.

    Mehrotra (1992). On the implementation of a primal-dual interior point method. SIAM Journal on
    Optimization 2, 575-601.

    Examples
    --------
    >>> from gridlib import Game, stackelberg_equilibrium
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> best = stackelberg_equilibrium(game)
    >>> best.flexible.round(6), best.price.round(6), best.perfect
    (array([4. , 1.5, 0.5]), array([2.5, 3.5, 4. ]), False)
    """
    if game.has_stays:
        return _with_stays(game)
    vertex, by_surplus = steepest_total(game), np.argsort(-game.surplus, kind="stable")
    found = perfect_equilibrium(game) if condition12(game) else _by_projection(game, vertex)
    perfect = found.route == "formula" or leader.perfect_by_vertex(game, by_surplus, vertex).holds
    order = leader.cheapest_first(game, found.flexible)
    gap = leader.gap_to_vertex(game, found.flexible, order, vertex)
    return StackelbergEquilibrium(**vars(found), perfect=perfect, gap=gap)


def _tariff(game: Game, total: Array, rise: Array) -> Tariff:
    """The tariff whose price at ``total`` lies ``rise`` over the scale g_N / T above the floor."""
    scale = np.full(game.n_slots, game.total_demand / game.n_slots)
    return Tariff((2 + 1 / game.n_users) * scale + rise - total, scale, labels=game.labels)


def _with_stays(game: Game) -> StackelbergEquilibrium:
    users, bounds, steps, error = leader_optimum(game)
    order = leader.cheapest_first(game, users.total)
    vertex = users.entries.filled_in_order(order)[order]
    return StackelbergEquilibrium(
        game=game,
        tariff=_tariff(game, users.total, lowest_prices(users, bounds)),
        flexible=users.total,
        schedule_of=users.schedule_builder(),
        route="projection",
        iterations=steps,
        residual=error,
        perfect=leader.perfect_by_vertex(game, order, vertex).holds,
        gap=leader.gap_to_vertex(game, users.total, order, vertex),
    )


def _by_projection(game: Game, vertex: Array) -> Equilibrium:
    target, block = leader.project(game.surplus, vertex)
    users = IntervalUsers(game)
    same_block = np.diff(np.sort(block)) == 0

    def excess_at(prices: Prices) -> Array:
        return users.answer(prices) - target

    def step_from(prices: Prices, excess: Array) -> tuple[Prices, Array]:
        # Where no user is free on both sides of a rise in price, the matrix is singular.
        # Lower the rise to where a user starts to care, and count that one user.
        unlinked = users.spanning == 0
        if (unlinked & same_block).any():
            slack = (users.rises - users.largest_drops()) * same_block
            prices += -np.append(0, slack.cumsum())[users.rank]
        # Only differences of prices matter, so the cheapest slot is held in place.
        held = np.where(users.rank == 0, 1.0, 0.0)
        return prices, users.solve(held, excess, bridges=np.where(unlinked, BRIDGE, 0.0))

    # No user trades between two blocks, so their prices start far enough apart to say so.
    apart = block.astype(float) * (APART * game.n_slots * game.total_demand)
    _, steps, error = newton(game, Prices.of(apart), excess_at, step_from)

    rise = np.append(0, users.largest_drops().cumsum())[users.rank]
    return Equilibrium(
        game=game,
        tariff=_tariff(game, users.total, rise),
        flexible=users.total,
        schedule_of=users.schedule_builder(),
        route="projection",
        iterations=steps,
        residual=error,
    )
