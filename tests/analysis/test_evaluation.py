"""Scoring a given strategy, against the paper's printed ones and against brute force."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from generators import EPS, awkward_payoffs, examples, small_security_games, small_trees
from hypothesis import given
from hypothesis import strategies as st
from oracle import assert_best_reply, exactly
from scipy.optimize import linprog

import safe_equilibrium as se
from safe_equilibrium.analysis import splitting, witness

SECURITY = se.games.security()
CHICKEN = se.games.chicken()
SEATS = st.sampled_from([0, 1])


@pytest.mark.parametrize(
    ("printed", "inside", "outside"),
    [
        ([0.3136, 0.4661, 0.2203], [0, 0.2, 0.314], [0.32, 1]),
        ([0.4437, 0.3666, 0.1897], [0.314, 0.4, 0.569], [0, 0.31, 0.575]),
        ([0.6144, 0.0131, 0.3725], [0.569, 0.8, 1], [0, 0.56]),
    ],
)
def test_the_papers_security_strategies(printed, inside, outside):
    for eps in inside:
        assert se.evaluate(SECURITY, printed, eps, tolerance=1e-3).is_safe_equilibrium is True
        assert se.evaluate(SECURITY, printed, eps).is_safe_equilibrium is False
    for eps in outside:
        score = se.evaluate(SECURITY, printed, eps, tolerance=1e-3)
        assert score.is_safe_equilibrium is False and score.regret > 0 and "could gain" in score.reason


@pytest.mark.parametrize("tolerance", [1e-9, 1e-3])
@pytest.mark.parametrize(
    ("swerve", "eps", "holds"),
    [
        (0.9, 0, True),
        (0.9, 0.1, True),
        (0.9, 0.11, False),
        (1, 0.1, True),
        (1, 1, True),
        (0.95, [0.05, 0.15], True),
        (0.95, 0.15, False),
        (0.9, [0.05, 0.15], False),
    ],
)
def test_the_papers_chicken_strategies(swerve, eps, holds, tolerance):
    assert se.evaluate(CHICKEN, [swerve, 1 - swerve], eps, 0, tolerance).is_safe_equilibrium is holds


def test_the_figures():
    nash = [Fraction(share, 118) for share in (37, 55, 26)]
    worst, best = -361 / 118, 47 / 118
    score = se.evaluate(SECURITY, nash, 0.25)
    assert score.worst_case == pytest.approx(worst) and score.against_model is None
    assert score.payoff_range == pytest.approx((worst, best))
    assert score.expected_range == pytest.approx((worst, 0.75 * best + 0.25 * worst))
    careless = (np.array(nash, float) @ SECURITY.payoffs[0]).mean()
    score = se.evaluate(SECURITY, nash, 0.25, model="uniform")
    assert score.against_model == pytest.approx(careless)
    assert score.expected_range == pytest.approx(0.75 * np.array([worst, best]) + 0.25 * careless)
    printed = np.array(nash, float).round(4)
    assert np.ptp(se.evaluate(SECURITY, printed).payoff_range) == 0
    assert se.evaluate(SECURITY, printed, tolerance=1e-3).payoff_range == pytest.approx(
        (worst, best), abs=1e-3
    )


def holds_by_brute_force(A, B, x, mine, theirs):
    """For whole payoffs and counts `x`: try each way to say which of my roles each row in use is best for."""
    columns = np.eye(A.shape[1])
    rational, harmful = columns[x @ B == max(x @ B)], columns[x @ A == min(x @ A)]
    to_mixture = np.vstack([(1 - theirs) * rational, theirs * harmful]).T
    totals = np.repeat(np.eye(2), [len(rational), len(harmful)], axis=1)
    used = np.flatnonzero(x)
    for uses in itertools.product(["r", "a", "ra"] if mine else ["r"], repeat=len(used)):
        only = {role: sum(x[row] for row, use in zip(used, uses) if use == role) for role in "ra"}
        if only["r"] > (1 - mine) * x.sum() or only["a"] > mine * x.sum():
            continue
        tables = {"r": A, "a": -B}
        gaps = np.vstack([tables[role] - tables[role][row] for row, use in zip(used, uses) for role in use])
        if linprog(np.zeros(totals.shape[1]), gaps @ to_mixture, np.zeros(len(gaps)), totals, [1, 1]).success:
            return True
    return False


@examples(60)
@given(st.integers(0, 2**32), st.sampled_from([0, 0, 0.25, 0.5]), st.sampled_from([0, 0.25, 0.5, 1]), SEATS)
def test_the_verdict_agrees_with_brute_force(seed, mine, theirs, me):
    rng = np.random.default_rng(seed)
    A, B = rng.integers(0, rng.integers(2, 4), (2, *rng.integers(2, 4, 2)))
    counts = rng.multinomial(rng.choice([1, 2, 4]), np.full(len(A), 1 / len(A)))
    game = se.Game(B.T, A.T) if me else se.Game(A, B)
    score = se.evaluate(game, counts / counts.sum(), {me: mine, 1 - me: theirs}, me)
    assert score.is_safe_equilibrium is holds_by_brute_force(A, B, counts, mine, theirs)


def assert_witness(payoffs, score):
    parts = [
        [
            (weight, exactly(side[player]))
            for weight, side in [(1 - eps, score.rational), (eps, score.adversarial)]
            if weight
        ]
        for player, eps in enumerate(map(Fraction, score.eps))
    ]
    profile = [sum(weight * mix for weight, mix in own) for own in parts]
    assert np.allclose(profile[score.me].astype(float), score.strategy, rtol=0, atol=1e-9)
    profile[score.me] = exactly(score.strategy)
    for player in (0, 1):
        for table, side in [(payoffs[player], score.rational), (-payoffs[1 - player], score.adversarial)]:
            if side[player] is not None:
                assert_best_reply(table, profile, player, exactly(side[player]))


@examples(50)
@given(awkward_payoffs(most=4), EPS, st.sampled_from([0, 0, 0.2]), SEATS)
def test_what_solve_finds_passes_with_a_witness(payoffs, eps, mine, me):
    game, shares = se.Game(*payoffs), {me: mine, 1 - me: eps}
    score = se.evaluate(game, se.solve(game, shares, me=me).strategy, shares, me)
    assert score.is_safe_equilibrium
    assert_witness(payoffs, score)


@examples(20)
@given(small_trees() | small_security_games(), EPS, st.sampled_from([None, "uniform"]), SEATS)
def test_other_kinds(game, eps, model, me):
    result = se.solve(game, eps, me=me, model=model)
    score = se.evaluate(game, result, eps, me, model=model)
    assert score.is_safe_equilibrium and score.worst_case == pytest.approx(result.worst_case, abs=1e-9)
    low, high = score.expected_range
    assert low - 1e-7 <= result.payoffs[me] <= high + 1e-7


@pytest.mark.parametrize(
    ("scale", "offset", "crash"), [(1, 1e12, -10), (1e-12, 0, -10), (1e15, 0, -10), (1, 0, -1e9)]
)
def test_units_and_a_crash_hide_no_mistake(scale, offset, crash):
    A = scale * np.array([[0, -1], [1, crash]]) + offset
    game = se.Game(A, A.T)
    for result in se.solve_all(game, 0):
        assert se.evaluate(game, result).is_safe_equilibrium
    assert se.evaluate(game, [0.5, 0.5]).is_safe_equilibrium is False
    assert se.evaluate(game, [0.95, 0.05], tolerance=1e-3).is_safe_equilibrium is False


def test_a_useless_program_changes_no_answer(monkeypatch):
    monkeypatch.setattr(witness, "finish", lambda program, clock: None)
    middle = np.array([138, 114, 59]) / 311
    assert [se.evaluate(SECURITY, middle, eps).is_safe_equilibrium for eps in (0.4, 0.2)] == [True, False]


def test_a_search_that_is_given_up_is_not_a_no(monkeypatch):
    monkeypatch.setattr(splitting, "MAX_STEPS", 0)
    score = se.evaluate(CHICKEN, [0.93, 0.07], [0.05, 0.15])
    assert score.is_safe_equilibrium is None and "not decided" in repr(score)


def test_each_type_is_judged_for_itself():
    A = [[1, 0]]
    game = se.BayesianGame({"Big": (0.5, se.Game(A, [[1e9, 0]])), "Small": (0.5, se.Game(A, [[0, 1e-3]]))})
    assert se.evaluate(game, [1], tolerance=1e-3).payoff_range == (0.5, 0.5)
    assert se.evaluate(game, {"Big": [1, 0], "Small": [0, 1]}, me=1).is_safe_equilibrium
    assert se.evaluate(game, {"Big": [1, 0], "Small": [1, 0]}, me=1).is_safe_equilibrium is False


def test_three_players():
    """The second prefers its first choice and the third is indifferent. Both hurt me most with their second."""
    mine = np.array([[[8, 4], [2, 0]]])
    game = se.Game(mine, [[[1, 1], [0, 0]]], np.zeros((1, 2, 2)))
    score = se.evaluate(game, [1], 0.5)
    assert score.is_safe_equilibrium is None and "one equilibrium among them" in repr(score)
    assert (score.worst_case, score.payoff_range) == (0, (4, 8))
    assert score.expected_range == pytest.approx((2, 3.5))


def test_every_form_of_a_strategy():
    by_name = {"Rail yard": 0.25, "Port": 0.75}
    reversed_game = se.Game(*SECURITY.payoffs[:, ::-1], strategies=[SECURITY.strategies[0][::-1], None])
    for form in (by_name, pd.Series(by_name), ["3/4", 0, "1/4"], se.evaluate(reversed_game, by_name)):
        assert se.evaluate(SECURITY, form).strategy.tolist() == [0.75, 0, 0.25]
    assert se.evaluate(SECURITY, [0.3333] * 3, tolerance=1e-4).strategy == pytest.approx(
        [1 / 3] * 3, abs=1e-15
    )
    guards = se.games.random_security(3, guards=2)
    assert se.evaluate(guards, [0.6667] * 3, tolerance=1e-4).strategy == pytest.approx([2 / 3] * 3, abs=1e-15)


def test_the_result_prints_and_goes_on():
    game = se.Game(*CHICKEN.payoffs, players=["<b>", "Column"])
    score = se.evaluate(game, "uniform", 0.2)
    assert "<b>" not in score._repr_html_() and "not a safe equilibrium strategy" in repr(score)
    assert json.loads(json.dumps(score.to_dict()))["worst_case"] == score.to_frame().worst_case[0] == -5.5
    assert sorted(se.schedule(score, 2).shifts) == [("1",), ("2",)]


@pytest.mark.parametrize(
    ("game", "strategy", "options", "cause"),
    [
        (SECURITY, [0.3333] * 3, {}, r"add up to 0.9999, not 1; .* tolerance=0.0001"),
        (SECURITY, [50, 25, 25], {}, "add up to 100, not 1$"),
        (SECURITY, [0.6, 0.6, -0.2], {}, "negative"),
        (SECURITY, [0.5, 0.5], {}, "needs 3 numbers"),
        (SECURITY, "uniform", {"tolerance": 0}, "tolerance must be at least"),
        (SECURITY, "uniform", {"tolerance": "tight"}, "tolerance must be at least"),
        (se.games.random_security(3, guards=2), [1.5, 0.5, 0], {}, "more than 1"),
    ],
)
def test_refusals(game, strategy, options, cause):
    with pytest.raises(se.InputError, match=cause):
        se.evaluate(game, strategy, **options)


def test_the_other_players_result_is_refused():
    with pytest.raises(se.InputError, match="for Column, and not for Row; give me=1"):
        se.evaluate(CHICKEN, se.maximin(CHICKEN, me=1))


def test_small_losses_of_many_guards_add_up():
    """Moving one guard to a target that is attacked less loses little, but an even cover moves five."""
    game = se.SecurityGame([1] * 20, [0] * 20, [0] * 20, [1] * 20, guards=10)
    attack = np.repeat([1.0012, 0.9988], 10) / 20
    assert se.evaluate(game, attack, me=1, tolerance=1e-2).is_safe_equilibrium
    assert se.evaluate(game, attack, me=1, tolerance=5e-4).is_safe_equilibrium is False


def test_a_wide_reply_is_not_lost_to_rounding(monkeypatch):
    monkeypatch.setattr(witness, "_MAX_ROUNDS", 0)
    game = se.BayesianGame({k: (0.1, se.games.random_security(100, guards=10, seed=k)) for k in range(10)})
    assert se.evaluate(game, se.solve(game, 0.2, me=1), 0.2, me=1).is_safe_equilibrium
