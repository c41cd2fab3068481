"""The three contracts: of a method, of a kind of game and of a format. Each runs over its whole registry."""

import ast
import json
import re
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import pytest
from extensions import Averaging, Polymatrix, PureProfiles, polymatrix, table_by_hand
from oracle import assert_safe
from support import ROOT

import safe_equilibrium as se
from safe_equilibrium import cli
from safe_equilibrium.formats import files, registry
from safe_equilibrium.kinds.outcomes import OutcomeGame
from safe_equilibrium.kinds.spaces import Simplex
from safe_equilibrium.solvers import method as methods_registry
from safe_equilibrium.solvers import methods


class Outcomes(OutcomeGame):
    """The other way to write a kind: a table's cells as a list."""

    def __init__(self, table):
        self.title, self.players = "Cells", table.players
        self.spaces = tuple(map(Simplex, table.strategies))
        self.entries = np.indices(table.shape).reshape(len(table.shape), -1)
        self.chances = np.ones(self.entries.shape[1])
        self.payoffs = table.payoffs.reshape(len(table.shape), -1)


def three_player_tree():
    def last(first, second):
        payoffs = np.random.default_rng([first, second]).integers(-5, 6, (2, 3)).tolist()
        return se.Tree.decision(2, "unseen", dict(zip("ab", payoffs)))

    moves = {str(a): se.Tree.decision(1, "unseen", {str(b): last(a, b) for b in (0, 1)}) for a in (0, 1)}
    return se.Tree(se.Tree.decision(0, "start", moves), ["A", "B", "C"])


def with_two_types(first, second):
    return se.BayesianGame({"Common": (0.75, first), "Rare": (0.25, second)})


GAMES = {
    "table": se.games.security(),
    "table of three": se.games.random((2, 3, 2), seed=5),
    "tree": se.games.signalling(),
    "tree of three": three_player_tree(),
    "security": se.games.random_security(4, guards=2),
    "types of tables": with_two_types(se.games.random((3, 2), seed=1), se.games.random((3, 3), seed=2)),
    "types of security": with_two_types(*(se.games.random_security(3, guards=2, seed=s) for s in (1, 2))),
    "polymatrix": polymatrix(2, 3, seed=2),
    "polymatrix of three": polymatrix(3, seed=1),
    "polymatrix of four": polymatrix(4, seed=3),
    "outcomes of three": Outcomes(table_by_hand(polymatrix(3, seed=4))),
}
METHODS = list(methods_registry.METHODS)
OPTIONS = {"fictitious_play": {"iterations": 300}, "descent": {"iterations": 300}}
each_game = pytest.mark.parametrize("game", GAMES.values(), ids=GAMES)


def independent_table(game):
    return table_by_hand(game) if isinstance(game, Polymatrix) else se.expand(game)


def true_worst_case(game, strategy, me):
    """By trying every joint pure plan of the opponents."""
    plans = [space.pure_plans()[1].astype(float) for space in game.spaces]
    plans[me] = [game.spaces[me].encode(strategy, False, "")]
    if isinstance(game, Polymatrix):
        game = table_by_hand(game)
    profiles = np.ndindex(*map(len, plans))
    return min(game.payoff(me, [own[row] for own, row in zip(plans, rows)]) for rows in profiles)


def test_the_registry_has_the_built_in_methods_and_the_toys():
    built_in = {"auto", "pivot", "homotopy", "regret", "descent", "mip", "fictitious_play"}
    assert set(METHODS) == built_in | {Averaging.name, PureProfiles.name}


@each_game
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("eps", "me", "model"), [(0.3, 0, None), (0.2, 1, "uniform")])
def test_every_method_on_every_kind(game, name, eps, me, model):
    method = methods_registry.METHODS[name](**OPTIONS.get(name, {}))
    if name == "pivot" and len(game.players) > 2:
        with pytest.raises(se.InputError, match="pivoting needs two players"):
            se.solve(game, eps, method=method)
        return
    try:
        result = se.solve(game, eps, me=me, model=model, method=method)
    except se.SolveError:
        assert name == "pure_profiles"  # the game has no pure equilibrium
        return
    assert name in ("auto", result.method) and result.game is game
    assert result.worst_case == pytest.approx(true_worst_case(game, result.strategy, me))
    assert np.allclose(result.payoffs, game.expected_payoffs(result.profile))
    if result.status == "approximate":
        assert method.approximate and 0 < se.verify(game, result).error <= result.error + 1e-12
    elif game.is_strategic_form:
        assert_safe(independent_table(game).payoffs, result, eps, me)
    else:
        assert se.verify(game, result)


@each_game
def test_every_kind_through_every_call(game, tmp_path):
    path = se.path(game, me=1)
    for eps in (0, 0.35, 1):
        result = path.at(eps)
        assert se.verify(game, result)
        assert result.worst_case == pytest.approx(true_worst_case(game, result.strategy, 1))
    maximin = se.maximin(game)
    assert maximin.value == pytest.approx(se.maximin(independent_table(game)).value)
    assert se.safe_response(game, "uniform", risk=0.1).worst_case >= maximin.value - 0.1 - 1e-9
    assert se.sensitivity(game, 0.3, noise=0, trials=1).moves.max() == 0
    assert se.sensitivity(game, 0.3, trials=2).mixes.shape == (2, len(game.spaces[0].labels))
    report = se.report(game, 0.3, trials=1)
    assert report.choices["Maximin"].worst_case == pytest.approx(maximin.value)
    assert se.verify(game, report.recommended) and "Recommendation" in str(report) and repr(game)
    assert se.evaluate(game, maximin).worst_case == pytest.approx(maximin.value)
    if len(game.players) == 2:
        best = se.commit(independent_table(game), 0.3).value
        assert se.commit(game, 0.3).value == pytest.approx(best) == se.path(game, observed=True).at(0.3).value
    se.save(game, tmp_path / "game.json")
    assert se.load(tmp_path / "game.json") == (se.expand(game) if isinstance(game, Outcomes) else game)


@pytest.mark.parametrize("seed", range(4))
def test_a_new_kind_has_the_answers_of_its_table(seed):
    game = polymatrix(2, 3, seed)
    table = table_by_hand(game)
    assert se.expand(game) == table

    def answers(game):
        selected = [se.solve(game, 0.2, select=select, exact=True) for select in ("safest", "best")]
        return (
            [found.worst_case for found in se.solve_all(game, 0.2, exact=True)],
            [(found.optimal, found.worst_case, found.payoffs[0]) for found in selected],
            [
                (s.eps, s.worst_case, s.payoff_range)
                for s in se.path(game, complete=True, exact=True).segments
            ],
            se.maximin(game, exact=True).value,
        )

    assert answers(game) == answers(table)


@pytest.mark.parametrize("seed", range(4))
def test_a_sum_of_payoffs_is_not_bounded_by_the_largest_of_them(seed):
    """If it were taken to be, the first equilibrium that paid that much would be called the best."""
    game = polymatrix(4, seed=seed)
    result = se.solve(game, 0, select="best")
    assert result.optimal == (result.payoffs[0] > table_by_hand(game).payoffs[0].max() - 1e-9)


def test_a_kind_too_large_for_a_table_is_still_played():
    class Separable(Polymatrix):
        def worst_case(self, me, plans):
            rivals = np.delete(self.payoffs[me], me, axis=0)
            return float((plans[me] @ rivals).min(axis=1).sum())

    fields = polymatrix(8, strategies=8).to_fields()
    result = se.solve(Separable(**fields), 0.1, method=Averaging(rounds=40))
    assert result.error < 0.1 and result.worst_case < result.payoffs[0]
    with pytest.raises(se.InputError, match="needs the game as a table"):
        se.solve(Separable(**fields), 0.1, method="homotopy")
    assert se.solve(Separable(**fields), 0.1).status == "verified"
    with pytest.raises(se.InputError, match="its own `extreme_payoff`"):
        se.solve(Polymatrix(**fields), 0.1, method=Averaging(rounds=10))


class Bimatrix(se.BaseGame):
    def gains(self, payoffs, payee, mover, plans):
        return plans[0] @ payoffs[payee] if mover else payoffs[payee] @ plans[1]


def bimatrix(payoffs, kind=Bimatrix):
    return kind(payoffs, ["A", "B"], [list(map(str, range(count))) for count in np.shape(payoffs)[1:]])


@pytest.mark.parametrize("offset", [1e8, 1e12])
@pytest.mark.parametrize("seed", range(5))
def test_an_offset_changes_no_answer_of_a_new_kind(offset, seed):
    payoffs = np.random.default_rng(seed).integers(0, 10, (2, 3, 3))
    game, table = bimatrix(payoffs + offset), se.Game(*payoffs)
    result = se.solve(game, 0.3, select="safest")
    assert result.optimal and result.game is game
    assert_safe(payoffs + offset, result, 0.3)
    assert result.worst_case == pytest.approx(
        offset + se.solve(table, 0.3, select="safest").worst_case, abs=1e-3
    )
    assert len(se.solve_all(game, 0.3)) == len(se.solve_all(table, 0.3))
    assert not se.path(game).sweep and se.safe_response(game, "uniform", risk=0).worst_case > offset - 1
    assert se.report(game, 0.3, trials=1).recommended.optimal


def test_an_offset_among_three_players():
    near = polymatrix(3, 3)
    far = Polymatrix(**near.to_fields() | {"payoffs": near.payoffs + 1e9})
    assert_safe(table_by_hand(far).payoffs, se.solve(far, 0.3), 0.3)


class UsesOwnPlan(Bimatrix):
    def gains(self, payoffs, payee, mover, plans):
        gain = super().gains(payoffs, payee, mover, plans)
        return gain if payee == mover else np.full(len(gain), gain @ plans[mover])


class LeavesOutAPart(Bimatrix):
    def gains(self, payoffs, payee, mover, plans):
        return super().gains(payoffs, payee, mover, plans) - (payee == mover)


class WrongLength(Bimatrix):
    def gains(self, payoffs, payee, mover, plans):
        return payoffs[payee] @ plans[1]


class NoInit(Bimatrix):
    def __init__(self, *_):
        pass


@pytest.mark.parametrize("offset", [0, 1e10])
@pytest.mark.parametrize(
    ("kind", "cause"),
    [
        (UsesOwnPlan, "must not use the mover's own plan"),
        (LeavesOutAPart, "whole expected payoff"),
        (WrongLength, "B has 3 strategies"),
        (NoInit, r"must call super\(\)"),
    ],
)
def test_a_kind_that_is_no_game_is_refused(kind, cause, offset):
    game = bimatrix(np.random.default_rng(0).integers(0, 10, (2, 2, 3)) + offset, kind)
    with pytest.raises(se.InputError, match=cause):
        se.solve(game, 0.3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"chances": np.array([1.0, 0, 0, 1])}, "exactly one outcome"),
        ({"entries": np.zeros((4, 2), int)}, r"entries must be an array of shape \(2, 4\)"),
        ({"entries": np.full((2, 4), 2)}, "from 0 to 1"),
    ],
)
def test_outcomes_that_are_no_game_are_refused(change, cause):
    game = Outcomes(se.games.battle_of_the_sexes())
    vars(game).update(change)
    for call in (se.maximin, se.nash, se.expand):
        with pytest.raises(se.InputError, match=cause):
            call(game)


def test_a_kind_that_rounds_is_never_called_exact():
    class Rounding(Bimatrix):
        def gains(self, payoffs, payee, mover, plans):
            return super().gains(payoffs, payee, mover, plans).astype(float)

    game = bimatrix([[["1/3", 0], [0, 1]], [[0, 1], [1, 0]]], Rounding)
    with pytest.raises(se.InputError, match="turns them into floats"):
        se.solve(game, 0, exact=True)
    assert se.solve(game, 0.1, select="safest").optimal and not se.verify(game, [[1, 0], [1, 0]], 0)


def test_a_new_method_selects_is_exact_and_refuses():
    chicken = se.games.chicken()
    result = se.solve(chicken, 0.05, method="pure_profiles", exact=True, select="safest")
    assert result.status == "exact" and result.worst_case == Fraction(-1) and result.optimal
    with pytest.raises(se.InputError, match="does not apply here: there are 8000 pure profiles"):
        se.solve(se.games.random((20, 20)), 0.1, method=PureProfiles())
    with pytest.raises(se.InputError, match="exact=True needs"):
        se.solve(chicken, 0.1, method=Averaging(), exact=True)
    with pytest.raises(se.InputError, match=r"give rounds to Averaging\("):
        se.solve(chicken, 0.1, method=Averaging(), rounds=3)


@pytest.mark.parametrize("offer", [[[1, 0]] * 2, [[1, 0, 0]] * 3, 7, "abc", [None] * 3, [[1, "x"]] * 3])
def test_an_offer_of_the_wrong_shape_is_named(offer):
    class Sloppy(se.Method):
        def search(self, roles, seed):
            return [offer]

    with pytest.raises(se.SolveError, match="'Sloppy' must offer a plan for each of the 3 active roles"):
        se.solve(se.games.chicken(), 0.1, method=Sloppy())


@pytest.mark.parametrize("plan", [[2, -1], [np.nan, 1], [0.5, 0.4]])
def test_what_is_no_strategy_is_not_even_approximate(plan):
    class Sloppy(se.Method):
        approximate = True

        def search(self, roles, seed):
            yield [plan] * 3

    with pytest.raises(se.SolveError, match="negative or do not add up"):
        se.solve(se.games.chicken(), 0.1, method=Sloppy())


def test_a_new_method_and_kind_reach_the_command_line(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(methods_registry.METHODS, "flagged", methods.Auto)  # so that it is removed afterwards

    @dataclass(frozen=True)
    class Flagged(Averaging):
        name = "flagged"
        rounds: int = field(default=0, metadata={"type": int, "help": "how many"})

    se.save(polymatrix(3), tmp_path / "net.json")
    arguments = ["solve", str(tmp_path / "net.json"), "--eps", "0.1", "--method", "flagged", "--json"]
    assert cli.main([*arguments, "--rounds", "20"]) == 0
    assert json.loads(capsys.readouterr().out)["method"] == "flagged"


def test_a_kind_that_would_lose_a_field_is_not_saved(tmp_path):
    class Taxed(Polymatrix):
        kind = "taxed"

        def __init__(self, *arguments, tax=0, **fields):
            super().__init__(*arguments, **fields)
            self.tax = tax

        def gains(self, payoffs, payee, mover, plans):
            return (1 - self.tax) * super().gains(payoffs, payee, mover, plans)

    with pytest.raises(se.InputError, match="would not open again"):
        se.save(Taxed(**polymatrix(2).to_fields(), tax=0.5), tmp_path / "game.json")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def toy_format(monkeypatch):
    def read(text):
        return se.Game(*json.loads(text)).with_notes(["The file has no names."])

    monkeypatch.setitem(registry.FORMATS, ".toy", None)  # so that it is removed afterwards
    files.register_format(se.Format((".toy",), read, lambda game: json.dumps(game.payoffs.tolist())))


@each_game
def test_every_format_holds_a_game_or_says_which_do(game, toy_format, tmp_path):
    for extension, file_format in registry.FORMATS.items():
        file = tmp_path / f"game{extension.upper()}"
        if file_format.can_hold(game):
            se.save(game, file)
            assert np.array_equal(se.expand(se.load(file)).payoffs, independent_table(game).payoffs)
        else:
            with pytest.raises(se.InputError, match=r"cannot hold a \w+; use .*\.json"):
                se.save(game, file)


def test_a_new_format_reaches_the_command_line(toy_format, tmp_path, capsys):
    se.save(se.games.security(), tmp_path / "game.toy")
    assert cli.main(["solve", str(tmp_path / "game.toy"), "--eps", "0.4"]) == 0
    printed = capsys.readouterr().out
    assert "0.4437" in printed and "The file has no names." in printed


def package_nodes(*folders):
    for folder in folders:
        for file in (ROOT / "safe_equilibrium" / folder).rglob("[!_]*.py"):
            yield from ((file.name, node) for node in ast.walk(ast.parse(file.read_text("utf-8"))))


def test_no_solver_or_analysis_tests_for_a_kind():
    kinds = {node.name for _, node in package_nodes("kinds") if isinstance(node, ast.ClassDef)}
    assert {"Game", "Tree", "Sequences"} <= kinds
    tests = [
        (name, ast.unparse(node))
        for name, node in package_nodes("solvers", "analysis")
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("isinstance", "issubclass")
    ]
    assert [found for found in tests if kinds & set(re.findall(r"\w+", found[1]))] == []


def test_no_message_spells_a_flag_as_python():
    """`argument` must do that, or the command line would advise `exact=True`."""
    flags = re.findall(
        r"--([a-z-]+)", cli.make_parser()._subparsers._group_actions[0].choices["solve"].format_help()
    )
    names = {flag.replace("-", "_") for flag in flags} | {"complete", "shifts", "noise", "trials"}
    spelled = re.compile(rf"(?<![\w(-])({'|'.join(names)})=")
    exempt = ("api.py",)  # it refuses only what no flag can ask for
    nodes = [(name, node) for name, node in package_nodes("") if name not in exempt]
    docstrings = {id(node.value) for _, node in nodes if isinstance(node, ast.Expr)}
    texts = [(name, n.value) for name, n in nodes if isinstance(n, ast.Constant) and id(n) not in docstrings]
    found = [(name, text) for name, text in texts if isinstance(text, str) and spelled.search(text)]
    assert found == [("equilibrium.py", 'select="safest" (')]  # it gives both spellings, and only in Python
