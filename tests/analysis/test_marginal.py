import json

import pytest
from support import EXAMPLES

import safe_equilibrium as se
from safe_equilibrium.analysis import marginal
from safe_equilibrium.cli import main
from safe_equilibrium.solvers.clock import Clock

PAYOFFS = [0, 0, 0, 0], [-9, -6, -4, -3], [-2, -2, -1, -1], [7, 5, 4, 2]
TARGETS = ["Pier", "Dock", "Gate", "Yard"]


def harbour(boats=1, dogs=1, **rules):
    resources = [se.Resource("Boat", boats, TARGETS[:2]), se.Resource("Dog team", dogs, TARGETS[2:])]
    return se.SecurityGame(*PAYOFFS, targets=TARGETS, resources=resources, **rules)


@pytest.mark.parametrize("observed", [False, True])
def test_the_figures_are_differences_between_solves(observed):
    belief = se.Belief(0.1, 0.2, "uniform")

    def payoff(game):
        if observed:
            return se.commit(game, belief).value
        return se.solve(game, belief, select="safest").payoffs[0]

    worth = se.marginal_value(harbour(), belief, observed)
    assert worth.value == pytest.approx(payoff(harbour())) and list(worth) == ["Boat", "Dog team"]
    assert worth["Boat"].one_more == pytest.approx(payoff(harbour(boats=2)) - worth.value)
    assert worth["Dog team"].one_fewer == pytest.approx(payoff(harbour(dogs=0)) - worth.value)
    assert ("can lower it" in repr(worth)) != observed and "Dog team" in worth._repr_html_()


def test_a_spare_unit_is_worth_exactly_nothing():
    boats = se.marginal_value(harbour(boats=3), 0.1, observed=True)["Boat"]
    assert (boats.one_more, boats.one_fewer) == (0, 0)


def test_plain_guards_against_types_from_the_command_line(capsys):
    file = EXAMPLES / "harbour.csv"

    def against_types(guards):
        types = se.load(file).types.items()
        return se.BayesianGame({name: (share, game.replaced(guards=guards)) for name, (share, game) in types})

    fewer, now, more = (se.commit(against_types(count), 0.1).value for count in (1, 2, 3))
    assert main(["marginal", str(file), "--eps", "0.1", "--observed", "--json"]) == 0
    guard = json.loads(capsys.readouterr().out)["resources"]["Guard"]
    assert guard == pytest.approx(
        {"count": 2, "one_more": more - now, "one_fewer": fewer - now, "proven": True}
    )


def test_a_report_values_guards_only_if_there_are_several():
    one, two = (se.SecurityGame([0, 0], [-4, -4], [0, 0], [4, 4], guards=count) for count in (1, 2))
    assert se.report(one, 0.1, trials=0).marginal_value is None
    assert se.report(two, 0.1, trials=0).marginal_value["Guard"].one_fewer == pytest.approx(-2)


def test_the_only_guard_can_be_given_up():
    worth = se.marginal_value(se.SecurityGame(*PAYOFFS), 0.1, observed=True)
    assert worth.value + worth["Guard"].one_fewer == pytest.approx(-9)


@pytest.mark.parametrize(
    ("game", "margin", "name", "missing", "cause"),
    [
        (harbour(at_least={"Pier": 0.5}), 0, "Boat", "one_fewer", "Pier (at least 50%)"),
        (harbour(dogs=0), 0, "Dog team", "one_fewer", "none to give up"),
        (harbour(boats=2), 3.5, "Dog team", "one_fewer", "margin of 3.5"),
        (se.SecurityGame(*PAYOFFS, guards=4), 0, "Guard", "one_more", "has a guard already"),
    ],
)
def test_a_count_that_cannot_be_is_said(game, margin, name, missing, cause):
    worth = se.marginal_value(game, 0.1, observed=True, margin=margin)
    assert getattr(worth[name], missing) is None and cause in repr(worth)
    assert worth.to_frame()[missing].isna()[name] and worth.proven


def test_figures_that_there_is_no_time_for_are_missing_and_not_proven(monkeypatch):
    class Spent(Clock):
        """The whole call's clock, which runs out as the first solve ends."""

        elapsed = property(lambda self: self.limit if solves else 0.0)

    solves = []
    solve = marginal._solved
    monkeypatch.setattr(marginal, "Clock", Spent)
    monkeypatch.setattr(marginal, "_solved", lambda *given: solves.append(solve(*given)) or solves[-1])
    with pytest.warns(se.TimeLimitWarning, match="too short to prove"):
        worth = se.marginal_value(harbour(), 0.1, observed=True, time_limit=600)
    assert worth["Boat"].one_more is None and not worth.proven and "Not proven for Boat" in repr(worth)
