"""Whatever is printed as proven, guaranteed or compared is true."""

import re
from fractions import Fraction

import matplotlib.figure
import numpy as np
import pytest
from generators import examples, near_ties
from hypothesis import given
from hypothesis import strategies as st
from oracle import assert_safe
from report_cases import left_turn, number_in, rows_of, tables_of

import safe_equilibrium as se

NEAR_TIES = np.array(
    [
        [[5, 1, 5, 3], [0, 3, 0, 2], [4, 5, 4, 1], [5, 0, 4, 4]],
        [[3.000001, 1, 3, 1], [0, 4, 4, 1], [2, 5.0000001, 0, 5], [3, 3, 2, 3]],
    ]
)


def padded(payoffs, size):
    """The same game with strictly dominated strategies added, which leave my worst case alone."""
    _, rows, columns = payoffs.shape
    tables = np.pad(payoffs, [(0, 0), (0, size - rows), (0, size - columns)], "edge")
    tables[0, rows:] -= 1 + np.arange(size - rows)[:, None]
    tables[1, :, columns:] -= 1 + np.arange(size - columns)
    return tables


def test_a_runner_up_is_not_called_proven():
    by_program = se.solve(se.Game(*NEAR_TIES), 0, select="safest", method="mip")
    assert (
        by_program.optimal == (by_program.worst_case == pytest.approx(2.2)) == ("Proven" in repr(by_program))
    )
    for payoffs in (NEAR_TIES, padded(NEAR_TIES, 16)):
        result = se.solve(se.Game(*payoffs), 0, select="safest")
        assert result.optimal and result.worst_case == pytest.approx(2.2)


def exact_optimum(game, eps, select):
    """From the list of all equilibria, which shares no step with selection but the enumerator."""
    if select == "best":
        return max(result.payoffs[0] for result in se.solve_all(game, eps, exact=True))
    segments = se.path(game, complete=True, exact=True).segments
    return max(segment.worst_case for segment in segments if segment.holds(Fraction(str(eps))))


@pytest.mark.parametrize("route", ["enumeration", "bounds", "program"])
@examples(50)
@given(near_ties(), st.sampled_from([0, 0, 0.1, 0.5]), st.sampled_from(["safest", "safest", "best"]))
def test_optimal_agrees_with_exact_enumeration(route, payoffs, eps, select):
    from safe_equilibrium.solvers import selection

    game = se.Game(*payoffs)
    with pytest.MonkeyPatch.context() as patch:
        if route == "bounds":  # as in a game too large to enumerate
            patch.setattr(selection, "enumerated", lambda *_: None)
        result = se.solve(game, eps, select=select, method="mip" if route == "program" else "auto")
    value = result.worst_case if select == "safest" else result.payoffs[0]
    agrees = value == pytest.approx(float(exact_optimum(game, eps, select)), abs=1e-8)
    assert agrees >= result.optimal >= (route == "enumeration")


def test_the_program_tells_apart_equilibria_whose_payoffs_nearly_tie():
    """The two payoffs share no row or column, so the program's optimum is taken for a bound."""
    mine = [[5, 2, 2, 2], [1, 0, 5.000001, 3], [2, 0, 1, 3]]
    theirs = [[5, 0, 2, 2], [1, 4, 5, 5], [2.000001, 1, 1, 4]]
    for solver in ("highs", "gurobi", "scip"):
        result = se.solve(se.Game(mine, theirs), 0, select="best", method="mip", solver=solver)
        assert result.optimal and result.payoffs[0] == pytest.approx(5.000001, abs=1e-9)


def test_the_program_still_proves_an_ordinary_game():
    for seed in range(5):
        game = se.games.random((5, 5), seed)
        result = se.solve(game, 0.1, select="safest", method="mip")
        assert result.optimal and result.worst_case == pytest.approx(
            float(exact_optimum(game, 0.1, "safest"))
        )


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("eps", [0, 1e-6, 0.001])
def test_the_maximin_plan_is_tried(eps, exact):
    result = se.solve(left_turn(), eps, select="safest", exact=exact)
    assert result.optimal and result.worst_case == -5 and result.strategy["short"]["wait"] == 1


def test_the_cost_of_safety_is_against_the_nash_that_pays():
    text = repr(se.report(left_turn(), 0.001, trials=0))
    assert "What the safety costs: 15. " in text and "(“Full trust”) at best 10." in text
    assert re.search(r"Full trust +−990.0 +−1,000,000 +10\n", text)


@pytest.mark.parametrize(
    ("game", "eps", "at_a_half", "words"),
    [
        (se.games.random((2, 3, 2), 1), {"Player 3": 0.2}, (0, 0, 0.5), "Player 2 stays rational"),
        (se.games.random((2, 3, 2), 1), [0, 0.2, 0.1], (0, 0.5, 0.25), "For Player 3 it is 0.5 times that"),
        (se.games.chicken(), (0.05, 0.15), (0.05, 0.5), "For Row it stays at 0.05"),
    ],
)
def test_a_report_asks_one_question_throughout(game, eps, at_a_half, words):
    report = se.report(game, eps, trials=0)
    assert report.path.at(0.5).eps == at_a_half
    assert words in repr(report) or "The plan is the same at all 21 values" in repr(report)
    assert report.path.at(0.123).eps[-1] in (0.123, 0.0615)
    assert report.path.at(max(report.recommended.eps)).worst_case == report.recommended.worst_case


def test_a_jump_in_a_sweep_is_not_called_less_safe():
    paths = [se.path(se.games.random((3, 3, 3), seed)) for seed in range(5)]
    assert any((np.diff(path.to_frame().worst_case) < -0.01).any() for path in paths)
    assert not any(path.less_safe or "less safe" in repr(path) for path in paths)


def test_choose_finds_the_least_caution_on_any_branch():
    missed = 0
    for seed, size in [*((seed, 5) for seed in range(40)), *((seed, 9) for seed in range(4))]:
        game = se.games.random((size, size), seed)
        path, floor = se.path(game), se.solve(game, 0, select="safest").worst_case
        missed += max(s.worst_case for s in path.segments if s.eps[0] == 0) < floor - 1e-6
        chosen = path.choose(worst_at_least=floor)
        assert chosen.eps[1] == 0 and chosen.worst_case >= floor - 1e-9
    assert missed >= 5


def rows_over_eps(report):
    """Each row's ends and worst case, as printed."""
    rows = rows_of(report, "Every ε")
    return [([number_in(end) for end in row["ε"].ends], number_in(row["Guaranteed"])) for row in rows]


@pytest.mark.parametrize(
    "game",
    [
        se.Game([[1, 0, 1], [0, 2, 1], [2, 0, 0]], [[2, 0, 0], [1, 0, 0], [0, 1, 0]]),
        se.games.security(),
        se.games.chicken(-1e6),
        se.games.random_security(5, 2),
        left_turn(),
        *(se.games.random((4, 4), seed) for seed in range(6)),
        *(se.Game(*np.random.default_rng(seed).integers(0, 4, (2, 4, 4))) for seed in range(6)),
    ],
    ids=range(17),
)
def test_a_shown_eps_gives_the_strategy_shown(game):
    report = se.report(game)
    flatten, rows = game.spaces[0].flatten, rows_over_eps(report)
    assert len(rows) == len(report.path.safest)
    for (ends, worst), stretch in zip(rows, report.path.safest):
        for eps in ends:
            again = se.report(game, eps, trials=0).recommended
            assert np.allclose(flatten(again.strategy), flatten(stretch.segment.strategy))
            assert again.worst_case >= float(worst) - 1e-9
        assert report.path.choose(worst_at_least=worst).eps[1] <= stretch.low


def test_a_plots_label_gives_the_strategy_that_it_marks():
    path = se.path(se.games.security())
    labels = se.plot.frontier(path, matplotlib.figure.Figure().subplots()).texts
    assert [label.get_text() for label in labels] == ["ε = 0", "ε = 0.32", "ε = 0.57"]
    for label in labels:
        assert path.at(label.get_text().removeprefix("ε = ")).worst_case == pytest.approx(label.xy[0])


def test_a_guarantee_is_never_rounded_up():
    game = se.games.security()
    assert "no worse than −1.766." in repr(se.report(game, 0.4, trials=0))  # −549/311 is −1.76527
    assert "guarantees -0.960785" in repr(se.maximin(game)) and "guarantees -49/51" in repr(
        se.maximin(game, exact=True)
    )


def test_a_report_says_when_its_rounded_shares_lose_the_guarantee():
    game = se.Game([[1, -1e5], [-1e5, -1e5], [0, 1]], [[-1, 1e5], [0, 0], [0, -1]])
    careless = se.Game([[-1e5, 1e9], [1, -1]], [[1e5, -1e9], [-1, 1]])
    assert "exact shares matter" in repr(se.report(careless, 0.1, trials=0))
    assert not any(
        "exact shares matter" in repr(se.report(g, 0.1, trials=0)) for g in (game, se.games.security())
    )


@pytest.mark.parametrize("ruin", [-1e9, -1e15, -1e100])
@pytest.mark.parametrize("seed", range(5))
def test_a_dominated_outlier_does_not_lower_the_floor(seed, ruin):
    payoffs = np.random.default_rng(seed).integers(0, 100, (2, 4, 4))
    game, ruinous = se.Game(*payoffs), se.Game(*(np.vstack([table, [ruin] * 4]) for table in payoffs))
    for risk in (0, 2):
        clean, found = (se.safe_response(form, "uniform", risk=risk) for form in (game, ruinous))
        assert (found.floor, found.against_model) == pytest.approx((clean.floor, clean.against_model))
        assert (found.strategy @ ruinous.payoffs[0]).min() >= found.floor - 1e-7
    with pytest.raises(se.InputError, match="no strategy guarantees"):
        se.safe_response(ruinous, "uniform", worst_at_least=se.maximin(game).value + 0.01)


@pytest.mark.parametrize(
    "game", [se.games.security(), se.games.kuhn(0.1), se.games.random((2, 3, 2))], ids=range(3)
)
@pytest.mark.parametrize("model", [None, "uniform"])
def test_a_result_brings_its_own_question(game, model):
    result = se.solve(game, 0.4, me=1, model=model)
    assert se.verify(game, result, 0.4) and se.verify(game, result)


def test_what_is_given_overrides_a_results_own_question():
    game = se.games.security()
    result = se.solve(game, 0.4, me=1)
    assert not se.verify(game, result, 0.4, me=0) and not se.verify(game, result, 0.9)
    assert not se.verify(game, result, 0.4, model="uniform")
    assert se.verify(game, se.solve(game, 0.1), 0.11) == se.verify(game, se.solve(game, 0.1), 0.11)
    assert se.verify(game, result) != se.verify(game, result, 0.9)
    assert se.verify(se.games.rock_paper_scissors(), se.nash(se.games.rock_paper_scissors()), 0.3)


def test_the_worst_case_of_three_player_poker_is_exact():
    game = se.as_game(pytest.importorskip("pyspiel").load_game("kuhn_poker(players=3)"))
    result = se.solve(game, 0.1, method="fictitious_play", iterations=1000)
    plans, worst = game.encode(result.profile), np.inf
    for plans[1] in game.spaces[1].pure_plans()[1].astype(float):
        gain = game.gradient(0, 2, plans)[0]
        worst = min(worst, gain @ game.spaces[2].best_reply(-gain))
    assert result.worst_case == pytest.approx(worst) and worst > -0.2 and "at least" not in repr(result)


def test_an_information_set_that_is_never_reached():
    result = se.solve(left_turn(), 0.001)
    assert result.strategy["short: driver slowed"] == {"turn": 1, "wait": 0}
    assert re.search(r"driver slowed +turn +\(1\.0000\)", repr(result)) and "never reached" in repr(result)
    frame = result.to_frame()
    assert set(frame.strategy[~frame.reached].str.split(": ").str[1]) == {"driver slowed"}
    moved = se.sensitivity(left_turn(), 0.001)
    assert moved.moves.max() == 0 and "slowed" not in repr(moved)


def test_a_prior_reaches_what_was_never_seen():
    game, counts = se.games.kuhn(), {"J bet": {"fold": 1}}
    for model in (se.model_from_counts(counts, 1), se.model_from_counts(counts, 1, game.infosets[1])):
        used = se.solve(game, 0.2, model={1: model}).model["Second"]
        assert used["J bet"] == pytest.approx({"fold": 2 / 3, "call": 1 / 3}) and used["K bet"]["call"] == 0.5
    assert se.model_from_counts(counts, 1, game=game, player="Second")["J bet"]["call"] == Fraction(1, 3)
    table = se.solve(se.games.security(), 0.2, model={1: se.model_from_counts({"Port": 3}, 1)})
    assert np.allclose(table.model["Attacker"] * 6, [4, 1, 1])
    with pytest.raises(se.InputError, match="unknown information set 'A bet'"):
        se.model_from_counts({"A bet": {"fold": 1}}, game=game)


def test_uniform_play_is_called_that():
    with pytest.warns(se.TimeLimitWarning):
        result = se.solve(se.games.covariance((500, 500), -0.7), 0.3, method="pivot", time_limit=1e-3)
    assert result.method == "uniform play" and np.allclose(result.strategy, 1 / 500)
    assert "not an equilibrium" in repr(result)


def test_a_reports_seed_reaches_its_trials():
    game = se.games.security()
    first, second = (se.report(game, 0.4, seed=seed, trials=3).sensitivity.mixes for seed in (1, 2))
    assert not np.allclose(first, second) and np.allclose(
        first, se.sensitivity(game, 0.4, seed=1, trials=3).mixes
    )


@pytest.mark.parametrize("seed", range(12))
def test_no_mix_commits_better(seed):
    """Against one plain linear program per reply."""
    from scipy.optimize import linprog

    game = se.games.covariance((6, 12), -0.5, seed) if seed % 2 else se.games.random_security(12, 1, seed)
    mine, theirs = se.expand(game).payoffs
    ones = np.ones((1, len(mine)))
    programs = (linprog(-mine[:, j], theirs.T - theirs[:, j], np.zeros(12), ones, [1]) for j in range(12))
    found = se.report(game).choices["Commitment"]
    assert found.proven and found.payoff_range[1] == pytest.approx(max(-p.fun for p in programs if p.success))


def test_a_report_shows_the_readers_notes():
    game = se.games.chicken().with_notes(["Column F was <ignored>."])
    assert "Column F was &lt;ignored&gt;." in se.report(game).to_html() and game == se.games.chicken()


def test_a_long_table_keeps_every_row_and_opens_the_one_that_was_asked_for():
    game = se.games.random((18, 18), 1)
    stretches = se.report(game).path.safest
    low, high, _ = min(stretches, key=lambda stretch: stretch.high - stretch.low)
    report = se.report(game, (low + high) / 2, trials=0)
    (table,) = (table for table in tables_of(report) if table.name == "Every ε")
    assert len(table.rows) == len(stretches) and table.folded() and table.marked not in table.folded()
    ends, _ = rows_over_eps(report)[table.marked]
    assert all(low <= end <= high for end in ends)


def test_less_safe_names_an_eps_that_is():
    game, model = se.games.stag_hunt(), {1: [0.9, 0.1]}
    eps, after = re.search(
        r"not always safer: at (\S+) .* to (\S+)\.", repr(se.report(game, model=model))
    ).groups()
    assert se.solve(game, number_in(eps), model=model, select="safest").worst_case == number_in(after)


def test_one_number_reads_the_same_twice_in_a_row():
    rates = np.array([[1, 0], [0, 2]])
    assert "0.6667" not in repr(se.report(se.Game(rates, -rates))).split("== Every")[0].split("Higher is")[0]


@pytest.mark.parametrize("method", ["auto", "mip"])
@pytest.mark.parametrize("seed", [140, 773, 1233, 1957, 8760, 8920, 10280])
def test_a_mix_that_hangs_on_a_near_tie(seed, method):
    """In some of these the decimals' solution fails in floats, and in the others HiGHS's presolve does."""
    rng = np.random.default_rng(seed)
    shape = (2, *rng.integers(2, 7, 2))
    payoffs, moved = rng.integers(0, 6, shape), rng.random(shape) < 0.35
    game = se.Game(*(payoffs + moved * rng.choice([-1, 1], shape) * 10.0 ** -rng.integers(5, 10, shape)))
    assert_safe(game.payoffs, se.solve(game, 0, method=method), 0)


def test_a_restart_that_fails_does_not_lose_a_selection(monkeypatch):
    from safe_equilibrium.solvers import auto, selection

    def first_seed_only(roles, clock, method, seed, *arguments, **options):
        if seed:
            raise auto.NonePassed
        return auto.run(roles, clock, method, seed, *arguments, **options)

    monkeypatch.setattr(selection, "run", first_seed_only)
    result = se.solve(se.games.random((3, 3, 3)), 0.1, select="safest")
    assert result.status == "verified" and result.optimal is False


def test_an_exact_path_names_its_breakpoint():
    assert "less safe just past 1/5" in repr(se.path(se.games.kuhn(), model="uniform", exact=True))
