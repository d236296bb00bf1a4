"""Optimal prices for the smart-grid Stackelberg game of arXiv:2407.09948."""

from gridlib import paper
from gridlib.errors import ConvergenceError, InputError
from gridlib.game import Equilibrium, Game, Tariff
from gridlib.solve import (
    FixedPriceResponse,
    StackelbergEquilibrium,
    fixed_price_response,
    floored_tariff,
    nash_equilibrium,
    no_forecast_tariff,
    stackelberg_equilibrium,
)

__all__ = [
    "ConvergenceError",
    "Equilibrium",
    "FixedPriceResponse",
    "Game",
    "InputError",
    "StackelbergEquilibrium",
    "Tariff",
    "fixed_price_response",
    "floored_tariff",
    "nash_equilibrium",
    "no_forecast_tariff",
    "paper",
    "stackelberg_equilibrium",
]
