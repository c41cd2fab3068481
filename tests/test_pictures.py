"""What the teaching pictures draw is what the definition says."""

import itertools
from fractions import Fraction
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure

import safe_equilibrium as se
from safe_equilibrium.analysis.regions import cells_of
from safe_equilibrium.plot.branches import other_branches
from safe_equilibrium.plot.maps import _name_at, _regions
from safe_equilibrium.plot.replies import _boxes

CHICKEN = se.games.chicken()


def axes():
    return Figure(layout="constrained").subplots()


def with_ties(shape, seed):
    return se.Game(*np.random.default_rng(seed).integers(-2, 3, (2, *shape)))


def labelled(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata()


@pytest.mark.parametrize(
    "eps", [0, "1/4", ("1/2", "1/4"), (1, 1), se.Belief("1/4", "1/2", "uniform")], ids=range(5)
)
def test_the_graphs_of_replies_meet_exactly_at_the_equilibria(eps):
    def is_on(boxes, reply, against):
        return any(
            b.reply[0] <= reply <= b.reply[1] and b.against[0] <= against <= b.against[1] for b in boxes
        )

    met = 0
    for seed in range(12):
        game = with_ties((2, 2), seed)
        result = se.solve(game, eps, exact=True)
        rows, columns = _boxes(result, 0), _boxes(result, 1)
        places = {end for box in rows + columns for end in (*box.reply, *box.against)} | {Fraction(3, 7)}
        for p, q in itertools.product(places, repeat=2):
            is_equilibrium = bool(se.verify(game, [[p, 1 - p], [q, 1 - q]], eps))
            assert (is_on(rows, p, q) and is_on(columns, q, p)) == is_equilibrium
            met += is_equilibrium
    assert met >= 12


def test_chicken_s_diagram():
    ax = se.plot.best_replies(CHICKEN, 0.05, axes())
    assert sorted(labelled(ax, "Equilibria at ε = (0, 0.05)").tolist()) == [[0, 0.95], [0.9, 0.9], [1, 0]]
    assert np.nanmax(labelled(ax, "Replies of Column"), axis=0).tolist() == [1, 0.95]


@pytest.mark.parametrize("me", [0, 1])
def test_the_envelope_shows_the_worst_case_and_the_rational_reply(me):
    for seed in range(6):
        game = with_ties((3, 4), seed)
        start, end = np.random.default_rng(seed).dirichlet(np.ones(game.shape[me]), 2)
        ax = se.plot.envelope(game, axes(), me=me, between=[start, end])
        for label in ("Adversarial reply", "Rational reply"):
            for piece in labelled(ax, label).reshape(-1, 3, 2)[:, :2]:
                place, height = piece.mean(axis=0)
                score = se.evaluate(game, (1 - place) * start + place * end, me=me)
                low, high = score.payoff_range if label == "Rational reply" else [score.worst_case] * 2
                assert low - 1e-9 <= height <= high + 1e-9
        assert labelled(ax, "Highest worst case")[0, 1] == pytest.approx(
            np.nanmax(labelled(ax, "Adversarial reply")[:, 1])
        )


@pytest.mark.parametrize(
    "game", [se.example("penalty"), se.games.rock_paper_scissors(), se.games.random((1, 3))]
)
def test_the_envelope_passes_through_maximin_where_that_is_nash(game):
    ((_, highest),) = labelled(se.plot.envelope(game, axes()), "Highest worst case")
    assert highest == pytest.approx(se.maximin(game).value)


MAPPED = [
    se.games.security(),
    se.games.shapley(),
    se.games.chicken(-1000),
    se.Game(*se.games.security().payoffs + 1e9),
    se.Game(np.zeros((2, 2)), np.zeros((2, 2))),
    se.games.random((1, 3)),
    se.games.random((4, 4), 2),
    *(se.games.random((3, 3), seed) for seed in range(3)),
    *(with_ties((3, 2), seed) for seed in range(4)),
]


@pytest.mark.parametrize("game", MAPPED)
def test_the_map_is_right_at_random_points(game):
    cells = cells_of(game)
    regions = _regions(game, cells)
    assert sum(areas.sum() for areas in regions.values()) == pytest.approx(1)
    for eps in np.random.default_rng(0).random((15, 2)):
        cell = tuple(np.searchsorted(edges, each) - 1 for edges, each in zip(cells.edges, eps))
        assert regions[_name_at(game, tuple(eps))][cell] > 0


def test_every_extreme_strategy_is_in_the_plot_of_the_mix():
    lanes = 0
    for game in (CHICKEN, *(se.games.random((3, 3), seed) for seed in range(12))):
        path = se.path(game)
        shown = [*path.safest, *other_branches(path)]
        lanes += len(shown) - len(path.safest)
        for eps in (0.03, 0.3, 0.7):
            here = {tuple(each.segment.strategy.round(7)) for each in shown if each.low < eps < each.high}
            assert here == {tuple(found.strategy.round(7)) for found in se.solve_all(game, eps)}
    assert lanes > 5


def test_chicken_is_not_one_rectangle():
    ax = se.plot.mix(se.path(CHICKEN), axes())
    assert [text.get_text() for text in ax.texts] == ["worst case −1.9", "worst case −10"]
    assert len(ax.collections) == 3 and ax.get_ylim()[0] < 0
    assert se.plot.mix(CHICKEN, axes(), branches=False).get_ylim() == (0, 1)


def test_branches_without_room_are_counted():
    game = se.Game(np.eye(5), np.eye(5))  # at ε = 0, every set of strategies has an equilibrium
    assert "more\nnot drawn" in se.plot.mix(game, axes()).get_yticklabels()[-1].get_text()


def test_a_tree_shows_its_sets_its_payoffs_and_the_strategy():
    kuhn = se.games.kuhn()
    result = se.nash(kuhn, exact=True)
    ax = se.plot.tree(result, axes())
    texts = [text.get_text() for text in ax.texts]
    dashed = [line.get_xydata() for line in ax.lines if line.get_linestyle() == "--"]
    assert [len(nodes) for nodes in dashed] == [2] * 12  # the information sets
    leaves = [text.get_text() for text in ax.texts if "," in text.get_text()]
    assert leaves == [f"{first:g}, {second:g}" for first, second in kuhn.payoffs.T]
    assert result.profile[1]["Q bet"]["call"] == Fraction(1, 3) and "call (33.3%)" in texts
    bare = [text.get_text() for text in se.plot.tree(kuhn, axes(), after=["K", "Q"]).texts]
    assert bare.count("call") == 2 and "2, -2" in bare


LONG = [f"{name} with the whole of the reserve at dawn" for name in ("Advance", "Withdraw")]


def own_figure(ax):
    ax.figure.draw_without_rendering()
    plt.close(ax.figure)
    return ax


def test_no_words_of_a_tree_overlap():
    reply = se.Tree.decision(1, LONG[1], dict(zip(LONG, [[-1000.5, 2], [3, 4]])))
    wordy = se.Tree(
        se.Tree.decision(0, LONG[0], dict.fromkeys(LONG, reply) | {"Wait": [0, 0]}), ["Red", "Blue"]
    )
    for game in (wordy, se.games.kuhn()):
        ax = own_figure(se.plot.tree(se.nash(game)))
        boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
        assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))


@pytest.mark.parametrize(
    "draw", [se.plot.equilibrium_map, partial(se.plot.best_replies, each_eps=[0, 0.125])]
)
def test_a_legend_of_long_names_stays_in_the_figure(draw):
    ax = own_figure(draw(se.Game(*CHICKEN.payoffs, players=LONG, strategies=[LONG, LONG])))
    whole = ax.figure.bbox.padded(1)
    for part in (ax.get_legend(), ax.xaxis.label, ax.yaxis.label):
        assert all(whole.contains(*corner) for corner in part.get_window_extent().corners())


HOSTILE = ["$x^$ _a", r"_\frac{$"]


def test_names_are_only_text():
    game = se.Game(*CHICKEN.payoffs, players=HOSTILE, strategies=[HOSTILE, HOSTILE], title=HOSTILE[0])
    moves = dict(zip(HOSTILE, [[1, 0], [0, 1]]))
    tree = se.Tree(se.Tree.decision(0, HOSTILE[0], moves), HOSTILE, title=HOSTILE[0])
    draws = [
        se.plot.envelope,
        se.plot.equilibrium_map,
        se.plot.mix,
        lambda game, ax: se.plot.best_replies(game, 0, ax),
    ]
    for draw, given in [*((draw, game) for draw in draws), (se.plot.tree, tree)]:
        ax = draw(given, axes())
        ax.figure.draw_without_rendering()  # which fails on any of these names, if it is read as mathematics
        assert any(r"\$x^\$" in text.get_text() for text in ax.get_legend().get_texts())


@pytest.mark.parametrize(
    "draw, cause",
    [
        (lambda: se.plot.best_replies(se.games.intersection(3)), "two players"),
        (lambda: se.plot.best_replies(se.games.random((1, 2))), "two strategies"),
        (lambda: se.plot.best_replies(CHICKEN, 0.1, each_eps=[0]), "either"),
        (lambda: se.plot.best_replies(CHICKEN, each_eps=0.1), "a list"),
        (lambda: se.plot.envelope(CHICKEN, between=[[1, 1], [0, 1]]), "do not add up"),
        (lambda: se.plot.envelope(se.games.kuhn()), "as a table of pure plans"),
        (lambda: se.plot.equilibrium_map(se.example("airport")), "7×7"),
        (lambda: se.plot.tree(CHICKEN), "needs a tree"),
        (lambda: se.plot.tree(se.games.kuhn(), after=["Ace"]), "unknown move 'Ace'"),
        (lambda: se.plot.tree(se.games.kuhn(), depth=0), "depth"),
        (lambda: se.plot.tree(se.games.kuhn(), strategies={"Third": "uniform"}), "unknown player"),
    ],
)
def test_a_refusal_names_its_cause(draw, cause):
    with pytest.raises(se.InputError, match=cause):
        draw()
