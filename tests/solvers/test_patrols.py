"""Games with resources, routes and bounds, against the table of all their deployments."""

import itertools
import pickle
import re
from dataclasses import replace

import highspy
import numpy as np
import pytest
from generators import examples
from hypothesis import assume, given
from hypothesis import strategies as st
from patrol_oracle import CLOSE, random_case

import safe_equilibrium as se
from safe_equilibrium.kinds.patrols.bounding import CoverageProgram
from safe_equilibrium.kinds.patrols.resources import RESERVE

CASES = st.integers(0, 2**32).map(random_case)
FEASIBLE = CASES.filter(lambda case: case.is_feasible())
SHARES = st.sampled_from([(0, 0), (0.1, 0), (0.5, 0), (1, 0), (0.25, 0.25), (0, 1)])


def belief(adversarial, modelled):
    return se.Belief(adversarial, modelled, "uniform" if modelled else None)


@examples(40)
@given(FEASIBLE, SHARES, st.sampled_from(["auto", "auto", "pivot"]))
def test_an_equilibrium_holds_against_every_deployment(case, shares, method):
    result = se.solve(case.game(), belief(*shares), method=method)
    case.assert_equilibrium(result, *shares)
    fresh = case.game()  # it has seen none of the solver's evidence
    assert se.verify(fresh, result)
    assert se.evaluate(fresh, result.strategy, belief(*shares)).is_safe_equilibrium


@examples(30)
@given(FEASIBLE, SHARES, st.sampled_from([0, 0, 0.5]))
def test_a_commitment_has_the_value_of_the_table(case, shares, margin):
    expected = case.commitment(*shares, margin)
    if expected == -np.inf:
        with pytest.raises(se.InputError, match="margin"):
            se.commit(case.game(), belief(*shares), margin=margin)
        return
    plan = se.commit(case.game(), belief(*shares), margin=margin)
    assert plan.optimal and abs(plan.value - expected) < CLOSE
    case.assert_delivered(plan)


@examples(15)
@given(FEASIBLE)
def test_maximin_and_both_paths_agree_with_the_table(case):
    game = case.game()
    safest = se.maximin(game)
    assert abs(safest.value - case.commitment(1)) < CLOSE
    case.assert_delivered(safest)
    path = se.path(game)
    assert not path.sweep
    for eps in (0, 0.3, 0.7, 1):
        case.assert_equilibrium(path.at(eps), eps)
    assert abs(se.path(game, observed=True).at(0.3).value - case.commitment(0.3)) < CLOSE


@pytest.mark.parametrize("seed", [1088, 1791, 1912, 2240, 2353, 10166])
def test_a_path_ends_where_eps_is_zero_but_for_rounding(seed):
    case = random_case(seed)
    path = se.path(case.game())
    assert not path.sweep
    for eps in (0, 0.5, 1):
        case.assert_equilibrium(path.at(eps), eps)


@examples(10)
@given(FEASIBLE, st.sampled_from(["safest", "best"]))
def test_a_selected_equilibrium_is_one(case, select):
    case.assert_equilibrium(se.solve(case.game(), 0.2, select=select), 0.2)


@examples(40)
@given(CASES)
def test_bounds_are_refused_exactly_when_they_conflict_and_every_named_target_matters(case):
    if case.is_feasible():
        assert case.game().spaces[0].labels == tuple(case.targets)
        return
    with pytest.raises(se.InputError, match="bound") as refused:
        case.game()
    named = np.isin(case.targets, re.findall(r"(\w) \(at ", str(refused.value)))

    def keeping(kept):
        return replace(case, at_least=case.at_least * kept, at_most=np.where(kept, case.at_most, 1))

    assert not keeping(named).is_feasible()
    for lifted in np.flatnonzero(named):
        assert keeping(named & (np.arange(len(named)) != lifted)).is_feasible()


@examples(25)
@given(FEASIBLE, st.integers(0, 1000))
def test_a_coverage_is_accepted_exactly_when_deployments_yield_it(case, seed):
    rng = np.random.default_rng(seed)
    covered = case.covered()
    inside = rng.dirichlet(np.ones(len(covered))) @ covered
    coverage = np.clip(inside + rng.choice([0, 0, 0, 0.25], len(inside)), case.at_least, case.at_most)
    if replace(case, at_least=coverage, at_most=coverage).is_feasible():
        case.assert_delivered(se.evaluate(case.game(), coverage))
    else:
        with pytest.raises(se.InputError, match=r"cannot deliver|add up"):
            se.evaluate(case.game(), coverage)


@examples(25)
@given(FEASIBLE, st.sampled_from([se.solve, se.commit]))
def test_no_target_that_is_left_alone_could_have_more_coverage_for_nothing(case, call):
    lists = case.payoffs
    assume(
        (lists[:, 0] > lists[:, 1]).all() and (lists[:, 2] < lists[:, 3]).all() and case.effectiveness.all()
    )
    result = call(case.game(), 0.0)
    paid = case.pays(result.strategy)[:, 1]
    tempting = (paid > paid.max(axis=1, keepdims=True) - CLOSE).any(axis=0)[: len(case.targets)]
    more = replace(
        case,
        at_least=result.strategy - 1e-10,
        at_most=np.where(tempting, result.strategy + 1e-10, case.at_most),
    )
    assert more.best(case.covered().sum(axis=1)) < result.strategy.sum() + 1e-6


@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e12, 0), (1, 1e9)])
def test_the_units_of_payoff_do_not_matter(scale, offset):
    case = replace(random_case(8), may_abstain=False)
    plain = se.commit(case.game(), 0.2)
    moved = replace(case, payoffs=case.payoffs * scale + offset).game()
    assert se.solve(moved, 0.2).status == "verified"
    assert (se.commit(moved, 0.2).value - offset) / scale == pytest.approx(plain.value, abs=1e-6)


def city(targets, routes, units, stops, seed=0):
    rng = np.random.default_rng(seed)
    payoffs = rng.uniform(5, 10, (4, targets)) * [[1], [-1], [-1], [1]]
    listed = [(1 + rng.choice(targets, stops, replace=False)).astype(str).tolist() for _ in range(routes)]
    return se.SecurityGame(*payoffs, resources=[se.Resource("Car", units, listed)])


@pytest.mark.parametrize("seed", range(3))
def test_branching_and_the_integer_program_agree(seed, monkeypatch):
    router = city(30, 60, 4, stops=6, seed=seed).spaces[0].router
    weights = np.random.default_rng(seed).normal(1, 1, 30)
    by_branching = router.best(weights)
    monkeypatch.setattr("safe_equilibrium.kinds.patrols.covering._WORK_PER_SLICE", 0)
    monkeypatch.setattr(router, "improved", lambda weights, starts, shakes, rng: starts)
    by_program = router.best(weights)
    assert by_program.value == pytest.approx(by_branching.value, abs=1e-9)
    assert by_program.bound == pytest.approx(by_branching.bound, abs=1e-9)


def crossing_routes(seed):
    """Four units on routes that cross too often for the relaxation, weights, and the most that they cover."""
    router = city(24, 30, 4, stops=6, seed=seed).spaces[0].router
    weights = np.random.default_rng(seed).uniform(-0.2, 2, 24)
    deployments = np.array(list(itertools.combinations_with_replacement([RESERVE, *range(30)], 4)))
    return router, weights, (router.crew.covers(deployments) @ weights).max()


@pytest.mark.parametrize("seed", range(5))
def test_branching_in_many_slices_needs_no_integer_program(seed, monkeypatch):
    router, weights, most = crossing_routes(seed)
    monkeypatch.setattr("safe_equilibrium.kinds.patrols.covering._WORK_PER_SLICE", 5000)
    monkeypatch.setattr(router, "improved", lambda weights, starts, shakes, rng: starts)
    monkeypatch.delattr(CoverageProgram, "solve")
    found = router.best(weights)
    assert (found.value, found.bound) == pytest.approx((most, most), abs=1e-9)


def test_floors_give_a_true_bound_below_the_relaxation_once_time_is_up(monkeypatch):
    monkeypatch.setattr("safe_equilibrium.kinds.patrols.covering._WORK_PER_SLICE", 2000)
    for module in ("bounding", "covering"):
        monkeypatch.setattr(f"safe_equilibrium.kinds.patrols.{module}.seconds_left", lambda: 0.0)
    narrowed = 0
    for seed in range(20):
        router, weights, most = crossing_routes(seed)
        monkeypatch.setattr(router, "improved", lambda weights, starts, shakes, rng: starts)
        found = router.best(weights)
        size = abs(weights).sum()
        relaxed = size * CoverageProgram(router.crew, weights / size).relaxed_bound()
        assert found.value - 1e-9 <= most <= found.bound + 1e-9
        narrowed += most + 1e-6 < found.bound < relaxed - 1e-6
    assert narrowed


@pytest.fixture
def no_time(monkeypatch):
    """Every search for deployments acts as if time were up, and only the relaxation can give a bound."""
    monkeypatch.setattr("safe_equilibrium.kinds.patrols.covering._WORK_PER_SLICE", 0)
    for module in ("kinds.patrols.bounding", "kinds.patrols.master"):
        monkeypatch.setattr(f"safe_equilibrium.{module}.seconds_left", lambda: 0.0)
    return monkeypatch


def test_a_commitment_that_is_cut_short_has_a_true_gap(no_time):
    with pytest.warns(se.TimeLimitWarning, match="Not proven"):
        hurried = se.commit(city(20, 40, 3, stops=4), 0.2, time_limit=600)
    no_time.undo()
    best = se.commit(city(20, 40, 3, stops=4), 0.2)
    assert not hurried.optimal and hurried.value < best.value <= hurried.value + hurried.gap


@pytest.mark.parametrize("limit", [1e-6, 0.02])
@pytest.mark.filterwarnings("ignore::safe_equilibrium.TimeLimitWarning")
def test_whenever_time_runs_out_the_bounds_are_true(limit):
    def fresh():
        return city(40, 100, 4, stops=5)

    result = se.solve(fresh(), 0.2, time_limit=limit)
    assert se.verify(fresh(), result).regret <= result.regret + CLOSE
    assert sum(chance for chance, _ in result.deployments) == pytest.approx(1)
    hurried, best = se.maximin(fresh(), time_limit=limit), se.maximin(fresh())
    assert hurried.value - CLOSE <= best.value <= hurried.value + hurried.gap + CLOSE


def test_a_branch_without_a_plan_is_ruled_out_when_highs_gives_no_verdict(monkeypatch):
    """At tight tolerances HiGHS often calls an infeasible program unknown. The proof must not rest on it."""

    def fresh():
        return se.BayesianGame({f"Type {k}": (0.5, stakes(k).replaced(resources=cars)) for k in (0, 1)})

    def stakes(seed):
        return se.games.random_security(8, seed=seed)

    cars = city(8, 10, 2, stops=3).resources
    expected = se.commit(fresh(), 0.1, margin=0.2)
    status, statuses = highspy.Highs.getModelStatus, highspy.HighsModelStatus
    hidden = []

    def never_infeasible(model):
        hidden.append(status(model) == statuses.kInfeasible)
        return statuses.kUnknown if hidden[-1] else status(model)

    monkeypatch.setattr(highspy.Highs, "getModelStatus", never_infeasible)
    plan = se.commit(fresh(), 0.1, margin=0.2)
    assert any(hidden) and plan.optimal and plan.value == pytest.approx(expected.value)


def test_a_path_of_commitments_that_skips_mixes_has_true_gaps(monkeypatch):
    game = city(12, 20, 3, stops=3)
    whole = se.path(game, observed=True)
    monkeypatch.setattr("safe_equilibrium.solvers.patrols.program.MAX_QUICK_TARGETS", 0)
    report = se.report(game, 0.3, observed=True, trials=0)
    rough = report.path
    assert whole.complete and not rough.complete and len(rough.segments) < len(whole.segments)
    for eps in np.linspace(0, 1, 41):
        near = rough.at(eps)
        assert near.value - CLOSE <= whole.at(eps).value <= near.value + near.gap + CLOSE
        assert near.gap <= 1e-3 * game.ranges[0] + CLOSE
    assert report.recommended.optimal and report.recommended.value == pytest.approx(whole.at(0.3).value)
    with pytest.raises(se.SolveError, match="`commit` gives the plan alone"):
        se.report(game, 0.3, observed=True, time_limit=1e-9)


def test_a_path_with_many_stretches_is_swept(monkeypatch):
    monkeypatch.setattr("safe_equilibrium.solvers.patrols.listed.MAX_STRETCHES", 0)
    assert se.path(city(6, 8, 2, stops=2)).sweep


def test_a_pickled_result_keeps_its_deployments():
    result = se.solve(city(12, 20, 3, stops=3), 0.2)
    assert pickle.loads(pickle.dumps(result)).deployments == result.deployments
    assert len(result.to_dict()["deployments"]) == len(result.deployments)


def test_the_defender_may_have_an_eps_and_the_attacker_may_be_advised():
    game = city(6, 8, 2, stops=2)
    table = se.expand(game)
    assert se.maximin(game, me=1).value == pytest.approx(se.maximin(table, me=1).value)
    assert se.verify(city(6, 8, 2, stops=2), se.solve(game, [0.2, 0.1]))
    assert se.solve(game, 0.2, me=1).status == "verified"


def test_a_safe_response_matches_the_table():
    game = city(6, 8, 2, stops=2)
    found, expected = (se.safe_response(each, "uniform", risk=0.5) for each in (game, se.expand(game)))
    assert found.against_model == pytest.approx(expected.against_model)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda game: se.solve(game, 0.1, exact=True), "exact"),
        (lambda game: se.commit(game, 0.1, solver="gurobi"), "highs"),
        (lambda game: se.solve_all(game, 0.1), "resources or bounds"),
        (lambda game: se.path(game, complete=True), "resources or bounds"),
        (lambda game: se.expand(game.replaced(at_most=0.9)), "cannot hold bounds"),
        (lambda game: game.replaced(guards=3, resources=game.resources), "either"),
        (
            lambda game: se.BayesianGame({"A": (0.5, game), "B": (0.5, game.replaced(at_most=0.9))}),
            "same resources",
        ),
    ],
)
def test_what_patrols_cannot_do_is_refused_with_its_cause(call, cause):
    with pytest.raises(se.InputError, match=cause):
        call(city(6, 8, 2, stops=2))
