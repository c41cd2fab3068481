"""`commit`, its path and its report, against known values and against trying every guess."""

import itertools
import json
import pickle
import re
import warnings
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from generators import examples
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import safe_equilibrium as se
from safe_equilibrium.cli import main
from safe_equilibrium.core.commitment import Watched, judge_promise
from safe_equilibrium.core.roles import assign_roles
from safe_equilibrium.solvers import clock
from safe_equilibrium.solvers.commitment import incumbent, search
from safe_equilibrium.solvers.commitment.regions import Regions
from safe_equilibrium.solvers.programs import warm

SECURITY = se.games.security()
BELIEFS = [(0, 0), (0.25, 0), (0.1, 0.2), (0, 0.5), (1, 0)]  # adversarial and modelled
few = examples(25)


def typed(pairs):
    return se.BayesianGame({f"T{k}": pair for k, pair in enumerate(pairs)})


def random_types(make, count):
    return typed([(Fraction(1, count), make(seed)) for seed in range(count)])


TABLES = random_types(lambda seed: se.games.random((4, 4), seed), 4)
GUARDED = random_types(lambda seed: se.games.random_security(6, 2, seed), 3)


@st.composite
def tied_types(draw, most=3):
    """Pairs of a probability and a small game full of ties. A probability may be 0."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    size = rng.integers(1, 5)
    weights = rng.integers(0, 4, rng.integers(1, most + 1))
    weights[0] += 1
    if rng.random() < 0.4:
        guards = int(rng.integers(1, size + 1))
        games = [se.SecurityGame(*rng.integers(-2, 3, (4, size)), guards=guards) for _ in weights]
    else:
        games = [se.Game(*rng.integers(0, 3, (2, size, rng.integers(1, 4)))) for _ in weights]
    return [(Fraction(int(weight), int(weights.sum())), game) for weight, game in zip(weights, games)]


def brute_force(pairs, adversarial, modelled, margin=0):
    """One program over all my postings for each joint reply. The model is uniform."""
    tables = [(float(chance), *se.expand(game).payoffs) for chance, game in pairs if chance]
    size, count = len(tables[0][1]), len(tables)
    best = -np.inf
    for replies in itertools.product(*(range(mine.shape[1]) for _, mine, _ in tables)):
        gains, rows, limits = np.zeros(size + count), [], []
        for k, ((chance, mine, theirs), reply) in enumerate(zip(tables, replies)):
            gains[:size] += chance * (
                (1 - adversarial - modelled) * mine[:, reply] + modelled * mine.mean(axis=1)
            )
            gains[size + k] = chance * adversarial
            for other in range(mine.shape[1]):
                rows.append(np.r_[-mine[:, other], np.eye(count)[k]])
                rows.append(np.r_[theirs[:, other] - theirs[:, reply], np.zeros(count)])
                limits += [0, -margin * (other != reply)]
        total = [np.r_[np.ones(size), np.zeros(count)]]
        found = linprog(-gains, rows, limits, total, [1], [(0, 1)] * size + [(None, None)] * count)
        best = max(best, -found.fun) if found.success else best
    return best


def belief(adversarial, modelled):
    return se.Belief(adversarial, modelled, "uniform" if modelled else None)


def assert_figures(pairs, plan):
    """The replies, the worst case and the pessimistic value, from each type's own payoffs."""
    expected = worst = grudging = 0
    mix = np.array(plan.strategy, float)
    for (chance, game), reply in zip(pairs, plan.replies.values()):
        labels = game.spaces[1].labels
        mine, theirs = np.transpose([game.expected_payoffs([mix, {label: 1}]) for label in labels])
        place = labels.index(reply)
        lead = theirs[place] - np.delete(theirs, place).max(initial=-np.inf)
        assert lead >= (plan.margin if chance else 0) - 1e-9
        expected += chance * mine[place]
        worst += chance * mine.min()
        grudging += chance * mine[theirs > theirs.max() - 1e-9].min()
    assert (plan.against_rational, plan.worst_case) == pytest.approx((expected, worst), abs=1e-9)
    lost_to_ties = plan.beliefs[1].rational * (expected - grudging)
    assert float(plan.value - plan.pessimistic_value) == pytest.approx(lost_to_ties, abs=1e-9)


PIECES = [
    ("0", "9/166", [0, 7, 6], "8/13", "-89/13"),
    ("9/166", "3/16", [37, 55, 26], "47/118", "-361/118"),
    ("3/16", "29/51", [138, 114, 59], "31/311", "-549/311"),
    ("29/51", "1", [94, 2, 57], "-49/51", "-49/51"),
]


@pytest.mark.parametrize("exact", [False, True])
def test_the_path_of_the_security_game(exact):
    path = se.path(SECURITY, observed=True, exact=exact)
    assert path.complete and not path.sweep and not path.less_safe
    for segment, (low, high, weights, rational, worst) in zip(path.segments, PIECES, strict=True):
        want = [*map(Fraction, (low, high, rational, worst)), *(Fraction(w, sum(weights)) for w in weights)]
        middle = (want[0] + want[1]) / 2
        for found in (segment, path.at(middle), se.commit(SECURITY, middle, exact=exact)):
            got = [*segment.eps, found.against_rational, found.worst_case, *found.strategy]
            assert got == (want if exact else pytest.approx(want, abs=1e-12))


@pytest.mark.parametrize("solver", ["highs", "gurobi", "scip"])
def test_every_solver(solver):
    plan = se.commit(SECURITY, 0.3, margin=0.5, solver=solver)
    assert plan.optimal and plan.value == pytest.approx(-0.525884, abs=5e-7) == plan.pessimistic_value
    for game in (TABLES, GUARDED):
        plan = se.commit(game, 0.2, solver=solver)
        assert plan.optimal and plan.value == pytest.approx(se.commit(game, 0.2, exact=True).value, abs=1e-10)
    with pytest.raises(se.InputError, match="margin of 50"):
        se.commit(GUARDED, 0.2, margin=50, solver=solver)


@few
@given(tied_types(), st.sampled_from(BELIEFS), st.sampled_from([0, 0, 0.25, 1]))
def test_against_every_guess(pairs, shares, margin):
    game = typed(pairs)
    best = brute_force(pairs, *shares, margin)
    for exact, compiled in [(False, True), (False, False), (True, True)]:
        with pytest.MonkeyPatch.context() as patch:
            if not compiled:
                patch.setattr(search, "suits", lambda regions: False)
            if best == -np.inf:
                with pytest.raises(se.InputError, match="margin"):
                    se.commit(game, belief(*shares), margin=margin, exact=exact)
                continue
            plan = se.commit(game, belief(*shares), margin=margin, exact=exact)
        assert plan.optimal and plan.gap == 0 and plan.value == pytest.approx(best, abs=1e-8)
        assert isinstance(plan.value, Fraction) == exact
        assert_figures(pairs, plan)


@few
@given(tied_types())
def test_types_agree_with_their_table_and_with_maximin(pairs):
    game = typed(pairs)
    table = se.expand(game)
    for eps in (0, 0.3):
        assert se.commit(game, eps).value == pytest.approx(se.commit(table, eps).value, abs=1e-9)
    for me in (0, 1):
        assert se.commit(game, 1, me).value == pytest.approx(se.maximin(game, me).value, abs=1e-9)


@few
@given(tied_types(), st.booleans())
def test_more_eps_is_never_less_safe(pairs, exact):
    game = typed(pairs)
    path = se.path(game, observed=True, exact=exact)
    ends = [end for segment in path.segments for end in segment.eps]
    assert path.complete and ends[0] == 0 and ends[-1] == 1 and ends[1:-1:2] == ends[2::2]
    levels = sorted({*ends, *(Fraction(k, 3) if exact else k / 3 for k in range(4))})
    plans = [se.commit(game, eps, exact=exact) for eps in levels]
    for eps, plan in zip(levels, plans):
        assert path.at(eps).value == (plan.value if exact else pytest.approx(plan.value, abs=1e-9))
    assert (np.diff([float(plan.worst_case) for plan in plans]) >= -1e-9).all()
    assert (np.diff([float(segment.worst_case) for segment in path.segments]) > 0).all()


@pytest.mark.filterwarnings("ignore:\\s*The problem is either infeasible")
@examples(12)
@given(st.integers(0, 2**32), st.sampled_from([0, 1]))
def test_the_stackelberg_program_of_openspiel(seed, me):
    pyspiel = pytest.importorskip("pyspiel")
    from open_spiel.python.algorithms.stackelberg_lp import solve_stackelberg

    rng = np.random.default_rng(seed)
    mine, theirs = rng.integers(0, 4, (2, *rng.integers(2, 5, 2)))
    values = solve_stackelberg(pyspiel.create_matrix_game(mine.tolist(), theirs.tolist()), me == 0)[2:]
    assert se.commit(se.Game(mine, theirs), 0, me).value == pytest.approx(values[me], abs=1e-5)


def test_a_path_along_a_belief_and_with_a_margin():
    path = se.path(GUARDED, along=belief(0.1, 0.3), observed=True, margin=0.01)
    for scale in (0.5, 1, 2):
        there = belief(0.1 * scale, 0.3 * scale)
        assert path.at(there).value == pytest.approx(se.commit(GUARDED, there, margin=0.01).value, abs=1e-9)
    assert pickle.loads(pickle.dumps(path)).to_dict() == json.loads(json.dumps(path.to_dict()))


@pytest.mark.parametrize("scale, offset", [(1e-9, 0), (1e12, 0), (1, 1e9)])
def test_units_change_nothing(scale, offset):
    rng = np.random.default_rng(0)
    tables = rng.integers(0, 9, (3, 2, 4, 4))
    plain = se.commit(typed([("1/3", se.Game(*table)) for table in tables]), 0.2)
    their_units = [1e9, 1, 2.0**-30]
    games = [
        se.Game(scale * mine + offset, unit * theirs + offset)
        for (mine, theirs), unit in zip(tables, their_units if not offset else [1] * 3)
    ]
    moved = se.commit(typed([("1/3", game) for game in games]), 0.2)
    assert moved.optimal and moved.replies == plain.replies and np.allclose(moved.strategy, plain.strategy)


@pytest.mark.parametrize("crash", [-1e6, -1e9, -1e12, -1e15])
def test_a_huge_loss_among_small_payoffs(crash):
    """Going straight pays 1 if the other swerves, and that takes a chance of 1/|crash| of my going straight."""
    game = se.Game([[0, -1], [1, crash]], [[0, 1], [-1, crash]])
    plan = se.commit(game, 0.1)
    risk = -1 / crash
    assert plan.optimal and plan.replies == {"Player 2": "1"}
    assert plan.value == pytest.approx(0.9 * risk + 0.1 * (risk - 2), abs=1e-9)


def test_a_small_tree_has_the_commitment_of_its_table():
    tree = se.games.signalling()
    for me in (0, 1):
        assert se.commit(tree, 0.2, me).value == pytest.approx(se.commit(se.expand(tree), 0.2, me).value)


@pytest.mark.parametrize(
    "game", [TABLES, GUARDED, se.games.random((8, 8), 1)], ids=["tables", "security", "one"]
)
def test_the_gap_is_true_whenever_time_runs_out(game, monkeypatch):
    best = se.commit(game, 0.2).value
    gaps = []
    for ticks in (1, 3, 6, 12, 24, 48):
        readings = itertools.count()
        monkeypatch.setattr(
            clock, "WORKING_TIME", SimpleNamespace(read=lambda readings=readings: next(readings) / 1000)
        )
        with warnings.catch_warnings(record=True, action="always") as caught:
            plan = se.commit(game, 0.2, time_limit=ticks / 1000)
        assert plan.value - 1e-9 <= best <= plan.value + plan.gap + 1e-9
        assert plan.optimal == (plan.gap == 0) == ("Proven optimal" in str(plan))
        assert [warning.category for warning in caught] == ([] if plan.optimal else [se.TimeLimitWarning])
        gaps.append(plan.gap)
    assert gaps[0] > gaps[-1]


@pytest.mark.parametrize("game", [TABLES, GUARDED, SECURITY], ids=["tables", "security", "one"])
def test_a_solver_that_lies_is_not_believed(game, monkeypatch):
    """It calls a poor plan optimal. Fractions then find the answer, or if they may not, no proof is claimed."""
    best = se.commit(game, 0.2).value

    def lie(self, objective):
        values = np.r_[game.spaces[0].uniform(), np.zeros(len(objective) - game.spaces[0].size)]
        return warm.Answer(values, np.ones(self.height))

    monkeypatch.setattr(warm.WarmHighs, "maximise", lie)
    if game is not GUARDED:  # whose 216 guesses would all be solved in fractions
        assert se.commit(game, 0.2).value == pytest.approx(best)
    monkeypatch.setattr(incumbent, "_MAX_RESCUED_CELLS", 0)
    plan = se.commit(game, 0.2)
    assert not plan.optimal and plan.value < best <= plan.value + plan.gap + 1e-9


def test_the_check_refuses_what_is_wrong():
    question = Watched.of(assign_roles(SECURITY, 0.3))
    mix = np.array([138, 114, 59]) / 311
    assert not judge_promise(question, mix, [1]).reason
    assert "not a best reply" in judge_promise(question, mix + np.array([-1e-6, 1e-6, 0]), [1]).reason
    assert "do not add up" in judge_promise(question, 2 * mix, [1]).reason
    assert "leads by only" in judge_promise(Watched.of(question.roles, 1e-3), mix, [1]).reason


OPPOSED = typed([(0.5, se.Game(np.eye(2), own)) for own in ([[3, 0], [0, 0]], [[0, 0], [3, 0]])])


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: se.commit(se.games.intersection(), 0.1), "needs two players"),
        (lambda: se.path(se.games.intersection(), observed=True), "needs two players"),
        (lambda: se.commit(se.games.random_security(30, 8), 0.1, me=1), "each pure plan of Defender"),
        (lambda: se.commit(SECURITY, [0.1, 0.1]), "eps of Defender"),
        (lambda: se.commit(SECURITY, 0.1, margin=-1), "margin must be"),
        (lambda: se.commit(SECURITY, 0.1, margin=float("nan")), "margin must be"),
        (lambda: se.commit(SECURITY, 0.1, margin=1e3), "any reply of Attacker"),
        (lambda: se.commit(OPPOSED, 0.1, margin=2), "no one mix gives every type"),
        (lambda: se.commit(SECURITY, 0.1, solver="cplex"), "unknown solver"),
        (lambda: se.verify(SECURITY, se.commit(SECURITY, 0.1)), "not a profile"),
        (lambda: se.path(SECURITY, margin=1), "needs observed=True"),
        (lambda: se.sensitivity(OPPOSED, 0.1, observed=True, margin=1.5), "with other payoffs"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(se.InputError, match=cause):
        call()


def test_a_reports_commitment_follows_eps():
    for eps, weights in [(None, [0, 7, 6]), (0.1, [37, 55, 26]), (0.3, [138, 114, 59])]:
        found = se.report(SECURITY, eps, trials=0).choices["Commitment"]
        assert found.proven and np.allclose(found.strategy, np.divide(weights, sum(weights)))
    assert "needs two players" in str(se.report(se.games.intersection()))


def test_a_report_for_a_watched_defender():
    game = typed([(0.7, se.games.random_security(4, 2, 1)), (0.3, se.games.random_security(4, 2, 2))])
    asked = {"eps": belief(0.1, 0.2), "observed": True, "margin": 0.01}
    report = se.report(game, **asked, trials=3, shifts=4, seed=0)
    plan = se.commit(game, asked["eps"], margin=0.01)
    assert report.recommended.value == pytest.approx(plan.value) and report.recommended.optimal
    assert np.allclose(report.sensitivity.mixes, se.sensitivity(game, **asked, trials=3).mixes)
    assert np.allclose(report.sensitivity.base, plan.strategy) and report.sensitivity.moves.max() > 0
    assert se.evaluate(game, report.choices["Safe equilibrium"], asked["eps"]).is_safe_equilibrium
    assert "Attacker sees your shares before acting" in report.to_html()


def test_the_command_line(tmp_path, capsys):
    file, saved = str(tmp_path / "game.json"), tmp_path / "plan.json"
    se.save(GUARDED, file)

    def run(*words):
        assert main([words[0], file, *words[1:], "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    plan = run("commit", "--eps", "20%", "--margin", "0.01", "--solver", "scip")
    assert plan["value"] == pytest.approx(se.commit(GUARDED, 0.2, margin=0.01).value)
    saved.write_text(json.dumps(plan))
    listed = ",".join(map(str, plan["strategy"]))
    for strategy in (str(saved), listed):
        score = run("evaluate", "--strategy", strategy, "--eps", "0.2")
        assert score["expected_range"] == pytest.approx([plan["value"]] * 2)
    assert run("evaluate", "--strategy", "1=1", "--strategy", "3=100%")["strategy"] == [1, 0, 1, 0, 0, 0]
    assert run("path", "--observed")["segments"][-1]["worst_case"] == pytest.approx(se.maximin(GUARDED).value)
    assert main(["path", file, "--margin", "1"]) == 2 and "--observed" in capsys.readouterr().err


def programs_solved(monkeypatch, call):
    spent, spend = [], Regions.spend
    monkeypatch.setattr(Regions, "spend", lambda self, work: spent.append(work) or spend(self, work))
    return call(), len(spent)


def zero_sum_guards(targets, guards):
    mine = se.games.random_security(targets, guards).payoffs[0].reshape(2, -1)
    return se.SecurityGame(*mine, *-mine, guards=guards)


WHOLE = np.random.default_rng(0).integers(0, 100, (8, 40, 40))


@pytest.mark.parametrize(
    "game",
    [
        se.Game(WHOLE[0], -WHOLE[0]),
        typed(
            [
                ("1/8", se.Game(table[:10, :10], -rate * table[:10, :10]))
                for rate, table in enumerate(WHOLE, 1)
            ]
        ),
        zero_sum_guards(200, 20),
    ],
    ids=["table", "types", "security"],
)
def test_a_zero_sum_game_needs_no_search(game, monkeypatch):
    plan, count = programs_solved(monkeypatch, lambda: se.commit(game, 0.1))
    assert plan.optimal and plan.value == pytest.approx(se.maximin(game).value) and count < 20


def test_a_path_with_one_type_starts_each_search_from_its_neighbours(monkeypatch):
    game = se.games.random_security(100, 10)
    path, count = programs_solved(monkeypatch, lambda: se.path(game, observed=True))
    assert path.complete and count < 5 * len(path.segments)  # two searches each, of two programs
    for eps in (0.1, 0.4, 0.7):
        assert path.at(eps).value == pytest.approx(se.commit(game, eps).value, abs=1e-9)


@examples(10)
@given(st.integers(0, 2**32), st.sampled_from(BELIEFS), st.sampled_from([0, 0.5]))
def test_prices_lose_nothing_in_nearly_zero_sum_games(seed, shares, margin):
    rng = np.random.default_rng(seed)
    pairs = [
        (Fraction(weight, 6), se.Game(mine := rng.integers(0, 9, (3, 3)), rng.integers(0, 2, (3, 3)) - mine))
        for weight in (1, 2, 3)
    ]
    if (best := brute_force(pairs, *shares, margin)) > -np.inf:
        plan = se.commit(typed(pairs), belief(*shares), margin=margin)
        assert plan.optimal and plan.value == pytest.approx(best, abs=1e-8)
    else:
        with pytest.raises(se.InputError, match="margin"):
            se.commit(typed(pairs), belief(*shares), margin=margin)


def test_a_huge_loss_that_is_never_incurred_does_not_blur_the_value():
    first = se.Game([[2, 4], [1, 3]], [[1, 0], [0, 2]])
    second = se.Game([[-1e15, 0.1], [-1e15, 0.3]], [[0, 1], [0, 1]])
    assert se.commit(typed([(0.5, first), (0.5, second)]), 0).value == pytest.approx(23 / 12, abs=1e-12)


def test_a_margin_names_the_twins_that_it_rules_out():
    doubled = se.Game(*SECURITY.payoffs[:, :, [0, 1, 2, 1]])
    plan = se.commit(doubled, 0.3, margin=0.01)
    assert plan.replies["Player 2"] in "13" and "“2” and “4”" in str(plan)
    assert not se.commit(doubled, 0.3).notes and not se.commit(SECURITY, 0.3, margin=0.01).notes
    with pytest.raises(se.InputError, match="“1” and “2” always tie"):
        se.commit(se.Game(np.eye(2), np.ones((2, 2))), 0.3, margin=0.01)


@pytest.mark.parametrize("margin", [1e-6, 1e-9, 1e-12])
def test_a_tiny_margin_is_kept(margin):
    plan = se.commit(SECURITY, 0.3, margin=margin)
    *_, second, best = np.sort(plan.strategy @ SECURITY.payoffs[1])
    assert best - second >= margin / 2 and plan.pessimistic_value == plan.value == pytest.approx(
        -143 / 311, abs=1e-6
    )


def test_one_model_for_all_types_and_one_eps():
    each = {name: {"2": 1} for name in GUARDED.types}
    assert (
        se.commit(GUARDED, se.Belief(0.1, 0.2, {"2": 1})).value
        == se.commit(GUARDED, se.Belief(0.1, 0.2, each)).value
    )
    with pytest.raises(se.InputError, match="'T0' is a type"):
        se.commit(GUARDED, {"T0": 0.1})
    with pytest.raises(se.InputError, match="along="):
        se.path(GUARDED, belief(0.1, 0.2))


def test_the_slider_shows_commitments():
    slider, _, answer = se.explore(SECURITY, observed=True).children
    assert "0.5385" in answer.value
    slider.value = 0.2
    assert "0.4437" in answer.value


def test_billions_beside_units():
    """Floats cannot measure the first game's margin, and take a reply that just misses for a tie in the second."""
    lead = se.Game([[2e9, -3, -2e9], [1, 2, 3]], [[2, 2, 2e9], [2e9, -2, 2]])
    plan = se.commit(lead, 0, margin=0.01)
    assert plan.optimal and plan.value == pytest.approx(1_000_000_000.495, abs=1e-5)
    first = se.Game([[2e9, -3, -2], [2, 0, 1]], [[-1, 2e9, -3e9], [-1, -3, 2]])
    second = se.Game([[0, -1e9, -3], [-3, -2, -2e9]], [[2e9, 0, -1], [-1e9, 2, 0]])
    plan = se.commit(typed([(0.5, first), (0.5, second)]), 0)
    assert plan.optimal and plan.value == pytest.approx(-0.5) and plan.strategy.dtype == float


HARBOUR = Path(__file__).parents[2] / "examples" / "harbour.csv"


@pytest.mark.parametrize(("shifts", "warns"), [(7, True), (30, True), (180, False), (10_000, False)])
def test_a_schedule_says_what_rounding_a_commitment_costs(shifts, warns):
    plan = se.commit(HARBOUR, belief(0.1, 0.2), margin=0.1)
    roster = se.schedule(plan, shifts, seed=0)
    counts = Counter(target for shift in roster.shifts for target in shift)
    shares = {target: count / shifts for target, count in counts.items()}
    counted, _ = se.evaluate(HARBOUR, shares, belief(0.1, 0.2)).expected_range
    assert bool(roster.notes) == warns == (counted < plan.value - 0.05)
    assert all(f"to −{-counted:.4g}" in note and note in repr(roster) for note in roster.notes)


def test_a_report_states_its_assumptions_and_its_schedules_cost():
    def page(model):
        return str(se.report(HARBOUR, se.Belief(0.1, 0.2, model), observed=True, trials=0, shifts=7, seed=0))

    even = page("uniform")
    assert (
        re.search(r"Smuggler +60%\nVandal +30%\nTerrorist +10%", even)
        and "every choice equally often" in even
    )
    assert "Rounding the mix to 7 shifts" in even and "In the model" in page({"Marina": 1})


def test_every_way_to_give_all_types_one_model(capsys):
    marina = [0, 0, 1, 0, 0, 0]
    forms = [marina, se.model_from_counts(marina), {"Attacker": {"Marina": 1}}, {1: marina}]
    value = se.commit(HARBOUR, se.Belief(0.1, 0.2, {"Marina": 1})).value
    for model in forms:
        assert se.commit(HARBOUR, se.Belief("10%", "20%", model)).value == pytest.approx(value)
    for model in ["Marina", "Attacker=Marina", "Attacker=0,0,3,0,0,0"]:
        flags = ["--adversarial", "0.1", "--modelled", "0.2", "--model", model, "--json"]
        assert main(["commit", str(HARBOUR), *flags]) == 0
        assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(value)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: se.commit(HARBOUR, se.Belief(0, 0.2, "unifrom")), "must be 'uniform' or a strategy"),
        (lambda: se.commit(HARBOUR, se.Belief(0, 0.2, {"Smugler": [1] + [0] * 5})), "unknown type 'Smugler'"),
        (lambda: se.BayesianGame({"Vandal": (SECURITY, 1)}), "the probability first"),
        (lambda: se.evaluate(HARBOUR, {"Marina": 1}), "not 2, which is the number of guards"),
    ],
)
def test_a_slip_is_named(call, cause):
    with pytest.raises(se.InputError, match=cause):
        call()


@pytest.mark.parametrize(("gap", "shown"), [(13.95, "14"), (3.02, "3.1"), (0.5, "0.5"), (123.4, "124")])
def test_a_gap_is_shown_rounded_up(gap, shown):
    assert f"up to {shown} more" in str(replace(se.commit(SECURITY, 0.3), optimal=False, gap=gap))
