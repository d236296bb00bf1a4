"""The leader's best reachable total, and the test for a perfect equilibrium."""

import numpy as np
from scipy.optimize import isotonic_regression

from gridlib.arrays import Array, Indices
from gridlib.fleet import first_with_most_excess, steepest_total
from gridlib.game import Game
from gridlib.paper.formulas import ROUNDING, Condition, flat_supply_total, name_slots
from gridlib.solve._stays.entries import Entries
from gridlib.solve._stays.optimum import leader_optimum


def project(point: Array, vertex: Array) -> tuple[Array, Indices]:
    """The nearest average of the orderings of a falling ``vertex``, and each slot's block.

    This is the projection onto a permutahedron, by isotonic regression (pool adjacent violators).
    Within a block the result is ``point`` less a constant. Block 0 holds the largest entries.
    """
    order = (-point).argsort(kind="stable")
    ranked = point[order]
    # A drop beyond the vertex's range ends a block whatever its size. Shortening such drops
    # keeps a small fleet from being rounded away beside a large grid.
    drops = np.minimum(np.concatenate([ranked[:1], ranked[:-1]]) - ranked, 2 * vertex[0])
    edges = isotonic_regression(-drops.cumsum() - vertex, increasing=False).blocks
    starts, sizes = edges[:-1], edges[1:] - edges[:-1]
    block = np.arange(sizes.size).repeat(sizes)
    shape = ranked - ranked[starts][block]
    nearest = shape + (np.add.reduceat(vertex - shape, starts) / sizes)[block]
    rank = order.argsort()
    return np.maximum(nearest, 0)[rank], block[rank]


def best_total(game: Game) -> Array:
    """The total x* with the least cost (1) among all that the users can deliver, shape (T,).

    Parameters
    ----------
    game
        Any game, with or without stays.

    Returns
    -------
    ndarray
        The users' energy in each slot. It is the projection of the surplus onto the totals that
        they can reach. With everybody present, one sort and an isotonic regression give it.

    References
    ----------
    Blondel, Teboul, Berthet and Djolonga (2020). Fast differentiable sorting and ranking.
    Proceedings of Machine Learning Research 119, 950-959.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.solve import best_total
    >>> best_total(Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4]))
    array([4. , 1.5, 0.5])
    """
    if game.has_stays:
        return leader_optimum(game).users.total
    return project(game.surplus, steepest_total(game))[0]


def optimality_gap(game: Game, total: Array) -> float:
    """A bound on how far the cost of a reachable ``total`` lies above the least cost.

    The cost is convex, so it lies above its tangent at ``total``, and the tangent is least at
    the vertex that puts most where controllable supply is lowest. No solver enters the bound.

    Parameters
    ----------
    game
        Any game, with or without stays.
    total
        The users' energy in each slot. It is not checked that they can reach it.

    Returns
    -------
    float
        The Frank-Wolfe duality gap, or the cost of ``total`` if that is less. It is 0 at the
        optimum, up to rounding.

    References
    ----------
    Jaggi (2013). Revisiting Frank-Wolfe: projection-free sparse convex optimization.
    Proceedings of Machine Learning Research 28, 427-435.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.solve import optimality_gap
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> round(optimality_gap(game, [4, 1, 1]), 3), round(optimality_gap(game, [4, 1.5, 0.5]), 3)
    (0.667, 0.0)
    """
    total = game.read_slots("total", total)
    order = cheapest_first(game, total)
    return gap_to_vertex(game, total, order, _vertex(game, order))


def _supply(game: Game, total: Array) -> Array:
    """Controllable supply, less a constant."""
    return np.asarray(total - (game.surplus - game.surplus.mean()))


def cheapest_first(game: Game, total: Array) -> Indices:
    """The slots from the lowest controllable supply up."""
    return np.argsort(_supply(game, total))


def _vertex(game: Game, order: Indices) -> Array:
    """The total in each slot of ``order``, if every user fills the slots in that order."""
    if game.has_stays:
        return Entries.of(game).filled_in_order(order)[order]
    return steepest_total(game)


def gap_to_vertex(game: Game, total: Array, order: Indices, vertex: Array) -> float:
    """The ``optimality_gap``, given the order of ``cheapest_first`` and its vertex."""
    supply = _supply(game, total)
    room = np.cumsum(vertex - total[order])[:-1]
    bound = 2 / game.n_slots * float(np.abs(room) @ np.diff(supply[order]))
    return min(bound, game.cost(total))


def perfect_equilibrium_exists(game: Game) -> Condition:
    """Whether some tariff makes controllable supply constant: necessary and sufficient.

    Parameters
    ----------
    game
        Any game, with or without stays.

    Returns
    -------
    Condition
        True or false in an ``if``. If false, it names a set of slots that proves it: ``too_high``,
        which together need more than the users can take, or ``too_low``, which need less than they
        must take. Either implies the other for the remaining slots, so the smaller set is given.
        An excess below 1e-12 g_N, or within the rounding of w - r, counts as none.

    References
    ----------
    The paper's condition (12) is sufficient only. This test is the supply-demand theorem of

    Gale (1957). A theorem on flows in networks. Pacific Journal of Mathematics 7, 1073-1082.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.solve import perfect_equilibrium_exists
    >>> game = Game(renewable=[5, 1, 0], regular=[0, 0, 0], demand=[4, 2], cap=[2, 4])
    >>> perfect_equilibrium_exists(game).reason
    'a flat supply needs 5 in slot 1, where the users can take at most 4'
    """
    by_surplus = np.argsort(-game.surplus, kind="stable")
    order = cheapest_first(game, best_total(game)) if game.has_stays else by_surplus
    return perfect_by_vertex(game, order, _vertex(game, order))


def perfect_by_vertex(game: Game, order: Indices, vertex: Array) -> Condition:
    """The verdict, given an order that starts with the most overloaded slots, and its vertex."""
    name = "for a perfect equilibrium"
    wanted = flat_supply_total(game)
    rounding = ROUNDING * game.total_demand + game.n_slots * game.surplus_rounding
    high = first_with_most_excess(order, wanted[order] - vertex, rounding)
    if not high:
        return Condition(name)
    low = sorted(set(range(game.n_slots)) - set(high))
    if len(high) <= len(low):
        bound = f"can take at most {vertex[: len(high)].sum():.6g}"
        low = []
    else:
        bound = f"must take at least {vertex[len(high) :].sum():.6g}"
        high = []
    needs = f"{wanted[high + low].sum():.6g} in {name_slots(high + low)}"
    reason = f"a flat supply needs {needs}, where the users {bound}"
    return Condition(name, reason, too_low=tuple(low), too_high=tuple(high))
