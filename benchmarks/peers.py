"""Other solvers as contenders. Each gets its own form of the game beforehand, and only its solver call is timed."""

from collections.abc import Callable
from typing import Any

import numpy as np

import safe_equilibrium as se

Entry = tuple[Callable[[], Any], Callable[[Any], float]]
EPS = 0.05


def _error(game: se.Game, profile: Any, eps: float) -> float:
    mixes = [np.clip(np.array(mix, dtype=float), 0, None) for mix in profile]
    return float(se.verify(game, [mix / mix.sum() for mix in mixes], eps).error)


def _role_error(game: se.Game, mine: Any, pairs: list[tuple[Any, Any]]) -> float:
    """From my strategy, and each opponent's rational and adversarial ones."""
    rational, adversarial = [mine, *(pair[0] for pair in pairs)], [None, *(pair[1] for pair in pairs)]
    profile = [mine, *((1 - EPS) * np.array(good) + EPS * np.array(bad) for good, bad in pairs)]
    return float(se.verify(game, profile, EPS, rational=rational, adversarial=adversarial).error)


def polym_lcp_solver(game: se.Game) -> Entry:
    """On the role game without my adversarial role, which has weight 0 and would only slow the peer down."""
    from quantecon import game_theory

    mine, theirs = game.payoffs
    none = np.zeros((game.shape[1],) * 2)
    matrices = {
        (0, 1): (1 - EPS) * mine,
        (0, 2): EPS * mine,
        (1, 0): theirs.T,
        (1, 2): none,
        (2, 0): -mine.T,
        (2, 1): none,
    }
    roles = game_theory.PolymatrixGame(matrices)
    return lambda: game_theory.polym_lcp_solver(roles), lambda found: _role_error(game, found[0], [found[1:]])


def lemke_howson(game: se.Game) -> Entry:
    """With capping: after 10 pivots it starts again from the next label, which shortens the heavy tail."""
    from quantecon import game_theory

    theirs = se.to_quantecon(game)
    return lambda: game_theory.lemke_howson(theirs, capping=10), lambda found: _error(game, found, 0)


def gurobi(game: se.Game) -> Entry:
    """The paper's program, already reduced to matrices."""
    import cvxpy

    from safe_equilibrium.core.roles import assign_roles
    from safe_equilibrium.solvers import clock, search
    from safe_equilibrium.solvers.programs import backends, mip

    roles = assign_roles(game, EPS)
    program = mip.two_player_program(roles)
    form = backends.standardise(cvxpy.Problem(cvxpy.Minimize(0), program.constraints))

    def error(values: Any) -> float:
        mine, *pair = (
            game.spaces[r.player].tidy(values[form.columns[program.p[r].id]]) for r in roles.active
        )
        return _role_error(game, mine, [tuple(pair)])

    return lambda: search.finish(backends.solve_with("gurobi", form), clock.Clock()), error


def gambit(solver: str, eps: float, game: se.Game) -> Entry:
    """`gnm_solve` or `logit_solve`."""
    import pygambit

    theirs = se.to_pygambit(se.reductions.role_game(game, eps).game if eps else game)

    def error(found: Any) -> float:
        errors = [np.inf]
        for profile in found.equilibria:
            mixes = [
                np.clip([float(profile[s]) for s in player.strategies], 0, None) for player in theirs.players
            ]
            mixes = [mix / mix.sum() for mix in mixes]
            errors.append(
                _role_error(game, mixes[0], list(zip(mixes[2::2], mixes[1::2])))
                if eps
                else _error(game, mixes, 0)
            )
        return min(errors)

    return lambda: getattr(pygambit.nash, solver)(theirs), error


def linprog(game: se.Game) -> Entry:
    """SciPy's HiGHS on a zero-sum game."""
    from scipy import optimize

    rows, columns = game.shape
    upper, bounds = np.c_[-game.payoffs[0].T, np.ones(columns)], [(0, None)] * rows + [(None, None)]
    return (
        lambda: optimize.linprog(
            [0] * rows + [-1], upper, np.zeros(columns), [[1] * rows + [0]], [1], bounds
        ),
        lambda found: _error(game, [found.x[:-1], -found.ineqlin.marginals], 0),
    )
