"""A game with opponent types, against its table built by hand, and each type against its own game."""

import itertools
import pickle
from fractions import Fraction

import numpy as np
import pytest
from generators import examples
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from oracle import assert_best_reply, exactly

import safe_equilibrium as se
from safe_equilibrium.kinds.per_type import MixPerType

EPS = st.sampled_from([0, Fraction(1, 4), Fraction(1, 2), 1])
SEATS = st.sampled_from([0, 1])


@st.composite
def small_types(draw):
    """`{name: (probability, payoffs)}`, with many ties, and at times a type that cannot occur."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows = rng.integers(1, 4)
    weights = [1, *rng.integers(0, 4, draw(st.integers(1, 2))).tolist()]
    return {
        f"T{k}": (Fraction(weight, sum(weights)), rng.integers(0, 3, (2, rows, rng.integers(1, 4 - k // 2))))
        for k, weight in enumerate(weights)
    }


def bayesian(types):
    return se.BayesianGame({name: (p, se.Game(*payoffs)) for name, (p, payoffs) in types.items()})


def joint_choices(types):
    return list(itertools.product(*(range(payoffs.shape[2]) for _, payoffs in types.values())))


def table_by_hand(types):
    columns = [
        sum(p * payoffs[:, :, choice].astype(object) for (p, payoffs), choice in zip(types.values(), joint))
        for joint in joint_choices(types)
    ]
    return se.Game(*np.stack(columns, axis=2))


def jointly(types, mixes):
    """`{type: mix}` as a mix of the table's columns."""
    return [np.prod([mixes[name][c] for name, c in zip(types, joint)]) for joint in joint_choices(types)]


def by_type(types, mix):
    mixes = {name: [0] * payoffs.shape[2] for name, (_, payoffs) in types.items()}
    for joint, share in zip(joint_choices(types), mix):
        for name, choice in zip(types, joint):
            mixes[name][choice] += share
    return mixes


def assert_each_type_replies_best(types, result):
    mine = exactly(result.profile[0])
    for name, (_, payoffs) in types.items():
        for table, side in [(payoffs[1], result.rational), (-payoffs[0], result.adversarial)]:
            reply = exactly(side[1][name])
            assert_best_reply(table, [mine, reply], 1, reply)


@examples(25)
@given(small_types(), EPS, SEATS)
def test_equilibria_verify_in_the_table_and_back(types, eps, me):
    game, table = bayesian(types), table_by_hand(types)
    result = se.solve(game, eps, me=me, exact=True)
    assert_each_type_replies_best(types, result)
    rational, adversarial = (
        np.array(jointly(types, side[1])) for side in (result.rational, result.adversarial)
    )
    mixture = (1 - result.eps[1]) * rational + result.eps[1] * adversarial
    assert se.verify(table, [result.profile[0], mixture], eps, me)
    listed = se.solve(table, eps, me=me, exact=True)
    assert se.verify(game, [listed.profile[0], by_type(types, listed.profile[1])], eps, me)


@examples(15)
@given(small_types(), EPS, SEATS)
def test_maximin_and_the_safest_agree_with_the_table(types, eps, me):
    game, table = bayesian(types), table_by_hand(types)
    assert se.maximin(game, me, exact=True).value == se.maximin(table, me, exact=True).value
    ours, listed = (se.solve(each, eps, me=me, select="safest") for each in (game, table))
    assert ours.optimal and listed.optimal
    assert ours.worst_case == pytest.approx(listed.worst_case, abs=1e-9)


@pytest.mark.parametrize(
    ("probability", "scale", "offset"),
    [("2/5", 1e9, 0), ("2/5", 2.0**-30, 0), ("2/5", 1, 1e12), ("1e-9", 1, 0), ("1e-14", 1, 0), (0, 1, 0)],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_rare_or_small_type_still_replies_best(probability, scale, offset, seed):
    rng = np.random.default_rng(seed)
    p = Fraction(probability)
    plain = {"A": (1 - p, rng.integers(0, 9, (2, 3, 3))), "B": (p, rng.integers(0, 9, (2, 3, 4)))}
    mine, theirs = plain["B"][1]
    game = bayesian(plain | {"B": (p, np.array([mine, scale * theirs + offset]))})
    path = se.path(game)
    for result in (se.nash(game), se.solve(game, [0.2, 0.3]), se.solve(game, 0.3, me=1), path.at(0.3)):
        assert_each_type_replies_best(plain, result)
    for segment in path.segments:
        ends = np.zeros(2)
        for share, (A, B) in plain.values():
            paid = (segment.strategy @ A)[np.isclose(segment.strategy @ B, max(segment.strategy @ B))]
            ends += float(share) * np.array([paid.min(), paid.max()])
        assert segment.payoff_range == pytest.approx(ends, abs=1e-11)


def test_verify_names_the_rare_type_that_could_gain():
    table = se.Game([[1.0, 0.0]], [[1.0, 0.0]])
    game = se.BayesianGame({"Common": (1 - 1e-12, table), "Rare": (1e-12, table)})
    assert se.verify(game, [[1.0], {"Common": [1, 0], "Rare": [1, 0]}], 0)
    verdict = se.verify(game, [[1.0], {"Common": [1, 0], "Rare": [0, 1]}], 0)
    assert "as the type 'Rare'" in verdict.reason and verdict.regret == 1


def test_a_type_that_cannot_occur_adds_no_equilibria():
    chicken = se.games.chicken()
    game = se.BayesianGame({"Driver": (1, chicken), "Ghost": (0, chicken)})
    assert [found.worst_case for found in se.solve_all(game, 0.05, exact=True)] == [
        -1,
        Fraction(-19, 10),
        -10,
    ]


def test_noise_is_measured_within_each_type():
    security = se.games.security()
    A, B = security.payoffs
    far = se.Game(A, B + 1e9, strategies=security.strategies)
    twins = se.BayesianGame({"Near": (0.5, security), "Far": (0.5, far)})
    alone, both = (se.sensitivity(game, 0.4, trials=3) for game in (security, twins))
    assert alone.moves.max() > 0 and np.allclose(alone.mixes, both.mixes)


@pytest.fixture
def port():
    smuggler = se.SecurityGame([2, 1], [-6, -3], [-4, -2], [5, 3], targets=["Dock", "Gate"])
    vandal = se.SecurityGame([0, 0], [-2, -1], [-1, -1], [4, 1], targets=["Gate", "Dock"])
    return se.BayesianGame({"Smuggler": (0.6, smuggler), "Vandal": (0.4, vandal)})


def test_a_model_for_each_type(port):
    counts = {"Smuggler": {"Dock": 3}, "Vandal": {"Gate": 1}}
    models = [
        se.model_from_counts(counts, prior=1),
        se.model_from_counts(counts, prior=1, game=port),
        {name: se.model_from_counts(seen, prior=1) for name, seen in counts.items()},
    ]
    for model in models:
        used = se.solve(port, 0.5, model={1: model}, exact=True).model["Attacker"]
        assert (used["Smuggler"][0], used["Vandal"][0]) == (Fraction(4, 5), Fraction(1, 3))


def test_copies_and_equality(port):
    assert pickle.loads(pickle.dumps(port)) == port
    doubled = port.repriced(2 * port.payoffs)
    assert doubled != port and doubled == se.BayesianGame(doubled.types) and "-12" in repr(doubled)
    assert port != se.BayesianGame({name: (0.5, each.game) for name, each in port.types.items()})


def test_zero_sum_means_in_every_type():
    A = np.array([[1, -2], [0, 3]])
    assert bayesian({"a": (0.5, [A, -A]), "b": (0.5, [2 * A.T, 7 - 2 * A.T])}).is_zero_sum
    assert not bayesian({"a": (0.5, [A, -A]), "b": (0.5, [A, -2 * A])}).is_zero_sum


@pytest.mark.parametrize("me", [0, 1])
def test_what_is_shown_speaks_of_types(port, me):
    report = se.report(port, 0.2, me, trials=1)
    text = f"{report} {report.recommended} {port}"
    assert "Attacker, by type" in text and "information set" not in text and "tree" not in text
    assert se.plot.mix(report.path, Figure().subplots()).get_legend()
    assert se.plot.split(report.recommended, 1, Figure().subplots()).get_legend()


def test_many_types_are_never_listed(monkeypatch):
    monkeypatch.setattr(MixPerType, "pure_plans", None)
    game = se.BayesianGame({k: ("1/30", se.games.random_security(3, guards=1, seed=k)) for k in range(30)})
    result = se.solve(game, 0.2)
    assert result.worst_case <= se.maximin(game).value + 1e-9 and se.verify(game, se.path(game).at(0.5))
    assert len(repr(game).splitlines()) < 40 and "14 more of the 30 types" in repr(result)
    with pytest.raises(se.InputError, match="each way to give every type a choice"):
        se.expand(game)


def test_refusals_of_calls(port):
    assert len(se.schedule(se.solve(port, 0.1), 4).shifts) == 4
    for call, cause in [
        (lambda: se.schedule(se.solve(port, 0.1, me=1), 4), "one for each type"),
        (lambda: se.solve(port, 0.1, model={1: [[1, 0], [0, 1]]}), "{type: mix}"),
        (lambda: se.solve(port, 0.1, model={1: {"Smuggler": [1, 0]}}), "nothing about the type 'Vandal'"),
        (lambda: se.model_from_counts({"Spy": {"Dock": 1}}, game=port), "unknown type 'Spy'"),
    ]:
        with pytest.raises(se.InputError, match=cause):
            call()


CHICKEN = se.games.chicken()


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ((0.5, CHICKEN), (0.4, CHICKEN), "add up to 0.9, not 1"),
        ((1.5, CHICKEN), (-0.5, CHICKEN), "must be from 0 to 1"),
        ((0.5, CHICKEN), CHICKEN, "needs a pair"),
        ((0.5, CHICKEN), (0.5, se.games.signalling()), "not a Tree"),
        ((0.5, CHICKEN), (0.5, se.games.random((2, 2, 2))), "needs two players"),
        ((0.5, CHICKEN), (0.5, se.games.security()), "same choices against every type"),
        (
            (0.5, CHICKEN),
            (0.5, se.Game(*CHICKEN.payoffs, players=["Column", "Row"], strategies=CHICKEN.strategies)),
            "the first player differs",
        ),
        (*((0.5, se.games.random_security(3, guards=k)) for k in (1, 2)), "number of guards"),
    ],
)
def test_refusals_of_types(first, second, cause):
    with pytest.raises(se.InputError, match=cause):
        se.BayesianGame({"a": first, "b": second})
