"""The verifier rejects near misses, and bad input is named."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import safe_equilibrium as se

GAME = se.games.security()


@pytest.mark.parametrize("kind", [float, int])
def test_a_crash_payoff_hides_no_mistake(kind):
    swerve = [kind(1), kind(0)]
    verdict = se.verify(se.games.chicken(-1e9), [swerve, swerve], 0)
    assert not verdict and "could gain 1" in verdict.reason


@pytest.mark.parametrize("nudge", [1e-3, 1e-7])
def test_near_misses(nudge):
    mine, theirs = se.solve(GAME, 0.4).profile
    assert not se.verify(GAME, [mine + np.array([nudge, -nudge, 0]), theirs], 0.4)
    assert not se.verify(GAME, [mine, theirs + np.array([nudge, -nudge, 0])], 0.4)
    assert not se.verify(GAME, [mine, theirs], 16 / 51 - nudge)
    assert not se.verify(GAME, [mine * (1 + nudge), theirs], 0.4)


@pytest.mark.parametrize("digits", range(3, 9))
def test_the_regret_of_a_rounded_answer_shrinks_with_the_rounding(digits):
    rounded = [
        np.append(mix[:2].round(digits), 1 - mix[:2].round(digits).sum())
        for mix in se.solve(GAME, 0.4).profile
    ]
    assert se.verify(GAME, rounded, 0.4).regret < 30 * 10.0**-digits


def test_fractions_are_checked_exactly():
    mine, theirs = se.solve(GAME, 0.4, exact=True).profile
    assert se.verify(GAME, [mine, theirs], 0.4).error == 0
    assert not se.verify(GAME, [mine + np.array([1, -1, 0]) * Fraction(1, 10**30), theirs], 0.4)


def test_a_tiny_adversary_is_not_overlooked():
    game = se.games.stag_hunt()
    assert se.verify(game, [[1, 0], [1 - 1e-9, 1e-9]], 1e-9) and not se.verify(
        game, [[1.0, 0], [1.0, 0]], 1e-9
    )


def test_every_form_of_eps_and_me():
    expected = se.solve(GAME, 0.4, me=1).strategy
    for eps in ([0.4, 0], {"Defender": 0.4}, {0: "2/5"}, Fraction(2, 5), np.float64(0.4), np.array([0.4, 0])):
        assert np.array_equal(se.solve(GAME, eps, me="Attacker").strategy, expected)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: se.Game([[1, np.nan]], [[1, 2]]), r"entry \[0, 1\] is NaN"),
        (lambda: se.Game([[1, 2]], np.array([[1, np.inf]])), "infinite"),
        (lambda: se.Game([[1, 2], [3]], [[1, 2], [3, 4]]), "ragged"),
        (lambda: se.Game([[1, 2]], [[1], [2]]), "shape"),
        (lambda: se.Game([[1, 2]]), "one array per player"),
        (lambda: se.Game([[1]], [[1]], players=["A"]), "expected 2 names"),
        (lambda: se.Game(*[np.broadcast_to(0.0, (10**5, 10**5))] * 2), "limit"),
        (lambda: se.solve(GAME, 1.5), "from 0 to 1"),
        (lambda: se.solve(GAME, float("nan")), "from 0 to 1"),
        (lambda: se.solve(GAME, None), "from 0 to 1"),
        (lambda: se.solve(GAME, [0.1]), "each of the 2 players"),
        (lambda: se.solve(GAME, {"Spy": 0.1}), "unknown player 'Spy'"),
        (lambda: se.solve(GAME, 0.1, me=2), "unknown player 2"),
        (lambda: se.solve(se.games.intersection(), [0.1] * 3), "must be 0"),
        (lambda: se.solve(se.games.intersection(), 0.1, exact=True), "needs two players"),
        (lambda: se.solve(GAME, 0.1, method="magic"), "unknown method"),
        (lambda: se.solve(GAME, 0.1, select="nicest"), "select must be"),
        (lambda: se.solve(GAME, 0.1, time_limit=0), "positive"),
        (lambda: se.solve(GAME, 0.1, model={1: [1, 1, 1]}), "model_from_counts"),
        (lambda: se.solve(se.games.leduc(), 0.1, method="mip"), "needs the game as a table"),
        (lambda: se.verify(GAME, [[1, 0], [1, 0]], 0.1), "needs 3 numbers"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(se.InputError, match=cause):
        call()


def test_large_things_are_abridged_and_names_stay_text():
    names = ["<script>alert(1)</script>", *map(str, range(299))]
    game = se.Game(
        *se.games.random((300, 300)).payoffs, strategies=[names, names], players=["<b>", "\x1b[2J"]
    )
    for thing in (game, se.solve(game, 0.01)):
        assert len(repr(thing)) < 10_000 and "\x1b" not in repr(thing)
        assert "<script" not in thing._repr_html_() and "<b>" not in thing._repr_html_()


def test_solving_imports_nothing_heavy():
    code = "import sys, safe_equilibrium as se; se.solve(se.games.security(), 0.4); print(*sys.modules)"
    loaded = set(
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        ).stdout.split()
    )
    assert "numba" in loaded and not loaded & {
        "cvxpy",
        "gurobipy",
        "matplotlib",
        "pandas",
        "pyscipopt",
        "distributed",
    }


@pytest.mark.parametrize("sizes", [(3, 3), (3, 3, 2), (3, 3, 3, 3)])
def test_the_verifier_refuses_plans_of_the_wrong_shape(sizes):
    from safe_equilibrium.core.roles import assign_roles
    from safe_equilibrium.core.verify import judge

    with pytest.raises(se.InputError, match="one plan per active role"):
        judge(assign_roles(GAME, 0.4), [np.ones(size) / size for size in sizes])
