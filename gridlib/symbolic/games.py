"""Random games, on which the proved expressions are compared with the library's numbers."""

from typing import Any

import numpy as np

from gridlib.game import Game, Tariff
from gridlib.symbolic import symbols
from gridlib.symbolic.terms import Expr

SIZES = [(1, 1), (1, 3), (3, 1), (2, 2), (2, 5), (3, 4), (4, 3), (5, 6)]


def random_games(seed: int = 0) -> list[tuple[Game, Tariff]]:
    """One game that meets (12) for each (n, T) in ``SIZES``, with an unrelated tariff.

    Parameters
    ----------
    seed
        The same seed gives the same games.

    Returns
    -------
    list of (Game, Tariff)
        Cases on which to check a formula in numbers.

    Examples
    --------
    >>> from gridlib.paper import condition12
    >>> from gridlib.symbolic.games import random_games
    >>> all(condition12(game) for game, _ in random_games())
    True
    """
    rng = np.random.default_rng(seed)
    games = []
    for users, slots in SIZES:
        demand, regular = rng.uniform(1, 5, users), rng.uniform(5, 10, slots)
        shape = rng.dirichlet(np.full(slots, 6.0))
        game = Game(
            renewable=regular + demand.sum() * shape + rng.uniform(-3, 3),
            regular=regular,
            demand=demand,
            cap=demand * shape.max() * rng.uniform(1.05, 1.5, users),
        )
        games.append((game, Tariff(rng.uniform(-1, 1, slots), rng.uniform(1, 3, slots))))
    return games


def data_of(game: Game, tariff: Tariff | None = None) -> dict[Expr, Any]:
    """The values of the paper's symbols in a game and a tariff, as ``evaluate`` takes them.

    Parameters
    ----------
    game
        A game in which everybody is present throughout.
    tariff
        If given, its scale and offset are added.

    Returns
    -------
    dict
        An array for each symbol.

    Examples
    --------
    >>> from gridlib import Game
    >>> from gridlib.symbolic import symbols
    >>> from gridlib.symbolic.games import data_of
    >>> data_of(Game(renewable=[5, 3], regular=2, demand=[1, 3], cap=3))[symbols.g]
    array([1., 3.])
    """
    game.require_everybody_present("the paper's notation")
    data = {symbols.w: game.renewable, symbols.r: game.regular}
    data |= {symbols.g: game.demand, symbols.cap: game.cap}
    if tariff is not None:
        game.require_tariff(tariff)
        data |= {symbols.w_tilde: tariff.scale, symbols.r_tilde: tariff.offset}
    return data
