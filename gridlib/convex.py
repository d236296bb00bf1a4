"""Run CVXPY so that it gives a solution or raises a ``ConvergenceError``."""

from typing import Any

import cvxpy as cp

from gridlib.errors import ConvergenceError


def minimise(name: str, objective: Any, constraints: list[Any], options: dict[str, Any]) -> float:
    """Solve a convex program, and leave the solution in its variables.

    Parameters
    ----------
    name
        What an error calls the program.
    objective, constraints
        The CVXPY expression to minimise, and the constraints on its variables.
    options
        Keywords for ``cvxpy.Problem.solve``, such as those of ``clarabel``.

    Returns
    -------
    float
        The least value of the objective.

    Examples
    --------
    >>> import cvxpy as cp
    >>> from gridlib.convex import clarabel, minimise
    >>> x = cp.Variable()
    >>> round(minimise("a parabola", x**2, [x >= 2], clarabel(1e-9)), 6)
    4.0
    """
    problem = cp.Problem(cp.Minimize(objective), constraints)
    try:
        problem.solve(**options)
    except cp.SolverError as error:
        raise ConvergenceError(f"CVXPY did not solve {name}: {error}") from error
    if problem.status != cp.OPTIMAL:
        raise ConvergenceError(f"CVXPY did not solve {name}: it ended as {problem.status}.")
    return float(problem.value)


def clarabel(accuracy: float) -> dict[str, Any]:
    """The options that ask the solver Clarabel for this ``accuracy``.

    Parameters
    ----------
    accuracy
        The absolute and relative gap, and the breach of a constraint, that it may leave.

    Returns
    -------
    dict
        The ``options`` of ``minimise``.

    Examples
    --------
    >>> from gridlib.convex import clarabel
    >>> clarabel(1e-9)["tol_feas"]
    1e-09
    """
    tolerances = dict.fromkeys(["tol_gap_abs", "tol_gap_rel", "tol_feas"], accuracy)
    return {"solver": "CLARABEL", **tolerances}
