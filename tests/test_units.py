"""An offset, a scale or a new order of strategies changes no answer."""

from fractions import Fraction

import numpy as np
import pytest
from generators import awkward_payoffs, examples, small_security_games, small_trees
from hypothesis import given
from hypothesis import strategies as st
from work import python_calls

import safe_equilibrium as se

OFFSETS = st.sampled_from([0, 1e3, -1e6, 1e7, 1e9, 1e12, -1e12])
# Scaling in floats rounds, and beside a large offset that would be another game. So there the scale is exact.
UNITS = st.tuples(OFFSETS, st.sampled_from([1, 2, 100])) | st.tuples(
    st.just(0), st.sampled_from([1e-9, 0.1, 1 / 3, 0.37, 1e6, 1e15])
)
EPS = st.sampled_from([0, 0.05, 0.3, 1])


def in_units(payoffs, unit):
    offset, scale = unit
    return np.round(payoffs * scale + offset, 2) if offset else payoffs * scale


def assert_same_value(value, original, unit):
    offset, scale = unit
    assert abs(value - offset - scale * original) <= 1e-8 * scale + np.spacing(abs(float(offset)))


def as_set(results, orders=(slice(None),) * 2):
    mixes = (np.concatenate([mix[order] for mix, order in zip(r.profile, orders)]) for r in results)
    return sorted(tuple(mix.round(8) + 0.0) for mix in mixes)


@examples(120)
@given(awkward_payoffs(most=4, extremes=False), UNITS, UNITS, EPS, st.randoms())
def test_what_is_unique_in_a_table(payoffs, mine, theirs, eps, random):
    payoffs = payoffs.round(2)
    orders = [random.sample(range(count), count) for count in payoffs.shape[1:]]
    moved = (in_units(table, unit)[np.ix_(*orders)] for table, unit in zip(payoffs, (mine, theirs)))
    game, other = se.Game(*payoffs), se.Game(*moved)
    safest, same = (se.solve(form, eps, select="safest") for form in (game, other))
    assert safest.optimal and same.optimal and se.verify(other, same)
    assert_same_value(same.worst_case, safest.worst_case, mine)
    assert_same_value(se.maximin(other).value, se.maximin(game).value, mine)
    assert as_set(se.solve_all(other, eps)) == as_set(se.solve_all(game, eps), orders)
    response = se.safe_response(game, "uniform", risk=0.1).against_model
    assert_same_value(se.safe_response(other, "uniform", risk=0.1 * mine[1]).against_model, response, mine)
    reports = [se.report(form, eps, trials=1).choices for form in (game, other)]
    assert reports[0].keys() == reports[1].keys()
    committed = [choices["Commitment"] for choices in reports]
    values = [each.worst_case + (1 - eps) * (each.payoff_range[1] - each.worst_case) for each in committed]
    assert_same_value(values[1], values[0], mine)
    assert_same_value(reports[1]["Nash"].worst_case, reports[0]["Nash"].worst_case, mine)


def moved_tree(tree, units):
    def moved(payoff, unit):
        return payoff * Fraction(str(unit[1])) + Fraction(unit[0])

    nodes = [node._replace(payoffs=tuple(map(moved, node.payoffs, units))) for node in tree.nodes]
    return se.Tree(nodes, tree.players)


def moved_game(game, units):
    if isinstance(game, se.Tree):
        return moved_tree(game, units)
    if isinstance(game, se.Game):
        return se.Game(*map(in_units, game.payoffs, units))
    columns = np.array(list(map(in_units, game.payoffs, units))).reshape(4, -1)
    return se.SecurityGame(*columns, guards=game.guards)


THREE_PLAYERS = awkward_payoffs(st.just(3), extremes=False).map(lambda payoffs: se.Game(*payoffs.round(2)))


@examples(80)
@given(
    small_trees() | small_security_games() | small_trees(3) | THREE_PLAYERS,
    st.tuples(UNITS, UNITS, UNITS),
    EPS,
)
def test_every_call_on_the_other_kinds(game, units, eps):
    other, mine = moved_game(game, units), units[0]
    assert se.verify(other, se.solve(other, eps))
    assert_same_value(se.maximin(other).value, se.maximin(game).value, mine)
    response = se.safe_response(game, "uniform", risk=0.5).against_model
    assert_same_value(se.safe_response(other, "uniform", risk=0.5 * mine[1]).against_model, response, mine)
    if len(game.players) == 2:
        safest, same = (se.solve(form, eps, select="safest") for form in (game, other))
        assert safest.optimal == same.optimal
        if safest.optimal:
            assert_same_value(same.worst_case, safest.worst_case, mine)
    assert "Recommendation" in repr(se.report(other, eps, trials=1))


CENTS = np.array([[[83, 26, 10], [29, 41, 81], [45, 9, 33]], [[60, 81, 72], [99, 18, 88], [5, 55, 27]]]) / 100


def test_money_with_cents():
    small, large = se.Game(*CENTS), se.Game(*(CENTS + 10_000_000).round(2))
    assert as_set(se.solve_all(large, 0.3)) == as_set(se.solve_all(small, 0.3))
    reports = [se.report(game, 0.3) for game in (small, large)]
    assert np.allclose(reports[1].to_frame() - reports[0].to_frame(), [1e7] * 3 + [0] * 3, rtol=0, atol=1e-8)
    assert np.allclose(se.solve(large, 0.3, select="safest").strategy, np.array([11, 12, 0]) / 23)
    assert np.allclose(se.sensitivity(large, 0.3).mixes, se.sensitivity(small, 0.3).mixes)
    assert "no worse than 10,000,000.338" in repr(reports[1]) and "10000000.83" in repr(large)


def test_payoffs_around_two_distant_values():
    """No one centre suits both, so the decimals and the floats disagree."""
    payoffs = CENTS.copy()
    payoffs[0, :, 1:] += 1e7
    payoffs[1, 1:] += 1e9
    game = se.Game(*payoffs.round(2))
    assert as_set(se.solve_all(game, 0))[0] == pytest.approx(
        as_set(se.solve_all(se.Game(*CENTS), 0))[0], abs=1e-6
    )


def test_a_commitment_at_an_offset():
    mine, theirs = [[4, 1, 5], [1, 2, 6], [5, 4, 9]], np.array([[5, 0, 6], [9, 2, 7], [4, 9, 8]]) + 1e8
    commitment = se.report(se.Game(mine, theirs)).choices["Commitment"]
    assert np.allclose(commitment.strategy * 6, [0, 1, 5]) and commitment.payoff_range[1] == pytest.approx(
        8.5
    )


@pytest.mark.parametrize("offset", [1e9, 1e12])
def test_computed_floats_at_an_offset(offset):
    """Adding the offset rounds these, so the game to compare with is the one with it taken off again."""
    for seed in range(30):
        payoffs = se.games.random((5, 5), seed).payoffs + offset
        games = se.Game(*payoffs), se.Game(*(payoffs - offset))
        far, near = (se.safe_response(game, "uniform", risk=0.05) for game in games)
        assert np.allclose(far.strategy, near.strategy)
        assert as_set(se.solve_all(games[0], 0.1)) == as_set(se.solve_all(games[1], 0.1))


@pytest.mark.parametrize(
    "game",
    [
        se.SecurityGame(*(100 * se.games.random_security(60, 5).payoffs.reshape(4, -1)).round(), guards=5),
        se.games.kuhn(0.1),
        se.games.kuhn(),
        se.Game(*(100 * se.games.covariance((30, 30), -0.7).payoffs).round()),
    ],
    ids=["guards", "tree", "zero-sum tree", "table"],
)
@pytest.mark.parametrize("unit", [(1e6, 1), (1e9, 100)])
def test_the_work_is_the_same(game, unit):
    other = moved_game(game, [unit, (-unit[0], 1)])
    near, far = (python_calls(lambda form=form: se.solve(form, 0.1)) for form in (game, other))
    assert far < 1.5 * near
    first, second = se.solve(game, 0.1), se.solve(other, 0.1)
    assert first.method == second.method and np.allclose(
        first.to_frame().probability, second.to_frame().probability
    )


def test_a_constant_sum_in_decimals(tmp_path):
    (file := tmp_path / "kicks.csv").write_text(
        ',L,R\nL,"0.58, 0.42","0.95, 0.05"\nR,"0.93, 0.07","0.7, 0.3"\n'
    )
    assert se.load(file).is_zero_sum and se.load(file, zero_sum=True) == se.load(file)
    wins = se.games.random((6, 6)).payoffs[0]
    assert se.Game(wins, 1 - wins).is_zero_sum and se.Game((CENTS[0] + 1e12).round(2), -CENTS[0]).is_zero_sum
    assert not se.Game(wins, -2 * wins).is_zero_sum and not se.Game(wins, 1e-9 * np.eye(6) - wins).is_zero_sum
    assert not se.Game([[1e15, 1], [2, 3]], [[-1e15, -1], [-2, -4]]).is_zero_sum


@pytest.mark.parametrize(
    ("scale", "offset"), [(1 / 12, 1e3), (1 / 3, 1e6), (1 / 1.0873, -1e9), (7 / 3, 1e12)]
)
def test_a_scale_that_rounds_beside_an_offset(scale, offset):
    """Rounding breaks the ties that the list of equilibria depends on."""
    for seed in range(20, 32):
        payoffs = np.random.default_rng(seed).integers(0, 10, (2, 4, 4))
        payoffs[1] = payoffs[1] if seed % 3 else -payoffs[0]
        game, other = se.Game(*payoffs), se.Game(*(payoffs * scale + offset))
        assert as_set(se.solve_all(other, 0.25)) == as_set(se.solve_all(game, 0.25))
        safest, same = (se.solve(form, 0.25, select="safest") for form in (game, other))
        assert same.optimal and same.worst_case == pytest.approx(
            safest.worst_case * scale + offset, rel=1e-15, abs=1e-9
        )


def test_a_scale_that_rounds_in_a_tree():
    def tree(scale, offset):
        leaves = iter(np.random.default_rng(1).integers(0, 10, (8, 2)) * scale + offset)

        def hand(card):
            replies = {
                move: se.Tree.decision(1, move, {"x": next(leaves), "y": next(leaves)}) for move in "ab"
            }
            return se.Tree.decision(0, card, replies)

        return se.Tree(se.Tree.chance({"H": ("1/3", hand("H")), "L": ("2/3", hand("L"))}), ["A", "B"])

    assert len(se.solve_all(tree(1 / 3, 1e6), 0.25)) == len(se.solve_all(tree(1, 0), 0.25)) == 4


def test_whole_numbers_are_never_moved_onto_a_coarser_grid():
    payoffs = 1e15 + np.array([[0, 333], [1000, 667]])
    assert np.ptp(se.Game(payoffs, -payoffs).centred.payoffs[0] - payoffs) == 0
