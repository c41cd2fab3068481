"""Every equilibrium, and the choice among them."""

import itertools
import subprocess
from fractions import Fraction

import numpy as np
import pytest
from generators import EPS, awkward_payoffs
from hypothesis import example, given
from hypothesis import strategies as st
from oracle import assert_safe
from scipy.optimize import linprog
from support import program

import safe_equilibrium as se


def profiles(results):
    return sorted(tuple(np.concatenate(result.profile)) for result in results)


def test_nash_equilibria_agree_with_lrsnash(tmp_path):
    lrsnash = program("lrsnash")
    for seed in range(60):
        rng = np.random.default_rng(seed)
        payoffs = rng.integers(1, rng.choice([3, 4, 50]), (2, *rng.integers(2, 6, 2)))
        (file := tmp_path / "game").write_text(" ".join(map(str, [*payoffs.shape[1:], *payoffs.flat])) + "\n")
        theirs, replies = [], []
        for line in subprocess.run([lrsnash, file], capture_output=True, text=True).stdout.splitlines():
            side, *numbers = line.split() or [""]
            if side == "2":
                replies.append(tuple(map(Fraction, numbers[:-1])))
            elif side == "1":
                theirs, replies = theirs + [(*map(Fraction, numbers[:-1]), *reply) for reply in replies], []
        assert theirs and profiles(se.solve_all(se.Game(*payoffs), 0, exact=True)) == sorted(theirs)


def test_nash_equilibria_agree_with_nashpy():
    for seed in range(20):
        game = se.games.random((4, 5), seed)
        theirs = sorted(
            tuple(np.concatenate(pair).round(9)) for pair in se.to_nashpy(game).vertex_enumeration()
        )
        assert np.allclose(sorted(map(tuple, np.round(profiles(se.solve_all(game, 0)), 9))), theirs)


@example(np.array([[[1, 0, 1], [-1e9, 1, -1e9]], [[1, 1, 1], [1, 1, 1]]]), 0.999999999, 0, 0).via(
    "1 − ε in floats"
)
@given(awkward_payoffs(most=4), EPS, st.sampled_from([0, 0, 0.25]), st.integers(0, 1))
def test_each_is_an_equilibrium_and_comes_once(payoffs, eps, own, me):
    shares = (eps, own) if me else (own, eps)
    found = se.solve_all(se.Game(*payoffs), shares, me, exact=True)
    assert found and len(set(profiles(found))) == len(found)
    for result in se.solve_all(se.Game(*payoffs), shares, me)[:10]:
        assert_safe(payoffs, result, shares, me)


@given(awkward_payoffs(most=4, extremes=False), st.sampled_from([0.05, 0.25, 0.5]))
def test_none_is_a_mixture_of_the_others(payoffs, eps):
    found = se.solve_all(se.Game(*payoffs), eps)
    for result in found[:12]:
        others = [
            o.profile[1] for o in found if o is not result and np.array_equal(o.strategy, result.strategy)
        ]
        assert (
            not others
            or not linprog(np.zeros(len(others)), A_eq=np.array(others).T, b_eq=result.profile[1]).success
        )


def test_indifference_gives_only_pure_corners():
    assert len(se.solve_all(se.Game(*np.zeros((2, 2, 3))), (0.3, 0.4))) == 6


def brute_force(payoffs, eps):
    """The highest worst case and payoff, by one linear program per side for every triple of supports."""
    a, b = payoffs
    m, n = a.shape
    subsets = [
        [list(s) for k in range(size) for s in itertools.combinations(range(size), k + 1)] for size in (m, n)
    ]
    safest = best = -np.inf
    for mine, good, bad in itertools.product(subsets[0], subsets[1], subsets[1] if eps else [[]]):
        ties = [b.T - b.T[j] for j in good] + [a.T[j] - a.T for j in bad]
        upper = np.vstack([np.c_[np.vstack(ties), np.zeros(n * len(ties))], np.c_[-a.T, np.ones(n)]])
        bounds = [(0, i in mine) for i in range(m)] + [(None, None)]
        x = linprog([0] * m + [-1], upper, np.zeros(len(upper)), [[1] * m + [0]], [1], bounds)
        if x.success:
            upper = np.tile(np.vstack([a - a[i] for i in mine]), 2)
            bounds = [(0, j in support) for support in (good, bad) for j in range(n)]
            y = linprog(
                -np.tile(a[mine[0]], 2),
                upper,
                np.zeros(len(upper)),
                np.kron(np.eye(2), np.ones(n)),
                [1 - eps, eps],
                bounds,
            )
            if y.success:
                safest, best = max(safest, -x.fun), max(best, -y.fun)
    return safest, best


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("method", ["auto", "mip"])
def test_selection_is_optimal_over_all_equilibria(seed, method):
    payoffs, eps = np.random.default_rng(seed).integers(0, 4, (2, 3, 3)), [0, 0.2][seed % 2]
    safest, best = (se.solve(se.Game(*payoffs), eps, select=s, method=method) for s in ("safest", "best"))
    assert (safest.worst_case, best.payoffs[0]) == pytest.approx(brute_force(payoffs, eps), abs=1e-7)
    assert method == "mip" or (safest.optimal and best.optimal)


def test_a_middling_game_is_proven_by_the_program():
    game = se.games.random((13, 13), seed=1)
    result = se.solve(game, 0.05, select="safest")
    assert result.optimal and result.method == "mip"
    assert all(se.solve(game, 0.05, seed=seed).worst_case <= result.worst_case + 1e-9 for seed in range(30))


def test_a_sample_says_that_it_is_one():
    result = se.solve(se.games.random((40, 40)), 0.05, select="safest")
    assert result.optimal is False and "of a sample" in repr(result)
    assert 'select="safest"' in repr(se.solve(se.games.chicken(), 0.05))


def test_work_that_would_explode():
    with pytest.raises(se.InputError, match="too large"):
        se.path(se.games.random((30, 30)), complete=True)
    with pytest.raises(se.SolveError, match="time limit"):
        se.solve_all(se.games.random((30, 30)), 0.05, time_limit=0.2)
    with pytest.raises(se.InputError, match="two players"):
        se.solve_all(se.games.intersection(), 0.05)
