"""Real files by other people, where they are at hand."""

import json

import numpy as np
import pytest
from oracle import assert_safe
from support import CORPUS, EXAMPLES, corpus, needs_corpus

import safe_equilibrium as se

pytestmark = needs_corpus


def expected(file):
    return json.loads((CORPUS / "expected.json").read_text()).get(file.name)


def each(*patterns):
    return pytest.mark.parametrize("file", corpus(*patterns), ids=lambda file: file.name)


@each("public/*.nfg", "public/*.gam", "hard/*.json")
def test_tables(file):
    game = se.load(file)
    if facts := expected(file):
        weights = 1 + np.arange(game.payoffs[0].size) % 97
        assert list(game.shape) == facts["shape"]
        assert [table.ravel() @ weights for table in game.payoffs] == pytest.approx(facts["checksum"])
    for me in range(len(game.players)):
        for eps in (0, 1e-9, 0.05, 0.5, 1):
            assert_safe(game.payoffs, se.solve(game, eps, me=me), eps, me)


@each("public/*.efg")
def test_trees(file):
    tree = se.load(file)
    if facts := expected(file):
        assert (len(tree.players), tree.node_count) == (facts["num_players"], facts["nodes"])
        assert tree.perfect_recall == facts["perfect_recall"]
        assert tree.expected_payoffs("uniform") == pytest.approx(facts["uniform_payoffs"], abs=1e-9)
    if len(tree.players) <= 2 and tree.perfect_recall:
        assert {se.solve(tree, eps).status for eps in (0, 0.1, 0.5)} == {"verified"}


@each("sheets/*")
def test_sheets(file):
    game = se.load(file)
    assert np.array_equal(game.payoffs, se.games.security().payoffs) and all(
        "Windows-1252" in note for note in game.notes
    )


@pytest.mark.filterwarnings("error::safe_equilibrium.ReadingWarning")
def test_workbooks_with_more_than_a_game():
    port = se.load(CORPUS / "patrols" / "port.xlsx")
    shares = {name: float(each.probability) for name, each in port.types.items()}
    assert shares == {"Smuggler": 0.6, "Vandal": 0.3, "Terrorist": 0.1}
    for name, options in [("port.xlsx", {}), ("transit.xlsx", {"guards": 3})]:
        assert se.load(CORPUS / "patrols" / name, **options) == se.load(EXAMPLES / name, **options)


def test_airport():
    segments = se.path(CORPUS / "airport.csv").segments
    assert [s.eps[1] for s in segments] == pytest.approx(
        [0.1027, 0.2331, 0.3628, 0.5036, 0.6836, 1], abs=5e-5
    )
    worst = [-86.7745, -67.2035, -54.2176, -50, -47.6364, -47.4257]
    assert [s.worst_case for s in segments] == pytest.approx(worst, abs=5e-5)


def test_seventy_five_equilibria():
    assert len(se.solve_all(CORPUS / "hard" / "ill-conditioned-75-equilibria.json", 0)) == 75


def read_dobss(file):
    """My number of choices and the number of types; then each type's probability, size, names and payoffs."""
    lines = iter(file.read_text().splitlines())
    rows, types = int(next(lines)), int(next(lines))
    for number in range(types):
        probability, _, names = next(lines), next(lines), next(lines).split("|")
        cells = np.array([[pair.split(",") for pair in next(lines).split()] for _ in range(rows)], float)
        yield (
            f"Type {number + 1}",
            (probability, se.Game(*np.moveaxis(cells, 2, 0), strategies=[None, names])),
        )


@each("patrols/dobss_input.txt")
def test_the_published_value_of_dobss(file):
    game = se.BayesianGame(dict(read_dobss(file)))
    for solver in ("highs", "gurobi", "scip"):
        plans = [se.commit(game, eps, solver=solver) for eps in (0, 0.25, 1)]
        assert all(plan.optimal for plan in plans)
        assert [plan.value for plan in plans] == pytest.approx([0.912143, 0.3975, -0.75], abs=5e-7)
