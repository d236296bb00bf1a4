"""Exact solutions for every game. ``gridlib.solve.reference`` holds the CVXPY versions.

Notes
-----
All routes look for one price per slot, to which each user's answer is known exactly. The game
decides the route. Each module names its method, and the main ones come with a source.

``nash_equilibrium`` always runs a semismooth Newton method (``newton``). The users answer in

- ``intervals``, if everybody is present and the scale is constant;
- ``chunked``, if everybody is present and the scale varies;
- ``_stays.users``, if there are stays.

``stackelberg_equilibrium`` takes

- the paper's formula (9), if everybody is present and condition (12) holds;
- isotonic regression for the best total (``leader``) and then Newton's method for its price, if
  everybody is present and (12) fails;
- a primal-dual active-set method, with Mehrotra's interior-point method behind it (``_stays``), if
  there are stays.
"""

from gridlib.solve.fixed_price import FixedPriceResponse, fixed_price_response
from gridlib.solve.floored import floored_tariff
from gridlib.solve.leader import best_total, optimality_gap, perfect_equilibrium_exists
from gridlib.solve.nash import nash_equilibrium
from gridlib.solve.no_forecast import no_forecast_tariff
from gridlib.solve.stackelberg import StackelbergEquilibrium, stackelberg_equilibrium

__all__ = [
    "FixedPriceResponse",
    "StackelbergEquilibrium",
    "best_total",
    "fixed_price_response",
    "floored_tariff",
    "nash_equilibrium",
    "no_forecast_tariff",
    "optimality_gap",
    "perfect_equilibrium_exists",
    "stackelberg_equilibrium",
]
