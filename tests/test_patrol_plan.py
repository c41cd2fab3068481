"""A game with resources, in a roster, a report, the plots and the slider."""

from collections import Counter

import numpy as np
import openpyxl
import pytest
from matplotlib.figure import Figure

import safe_equilibrium as se

ROUTES = {"Outer": ["Pier", "Reserve"], "Inner": ["Dock", "Reserve"]}
HARBOUR = se.SecurityGame(
    [0, 0, 0, 0, 0],
    [-9, -6, -4, -3, -2],
    [-2, -2, -1, -1, -1],
    [7, 5, 4, 2, 1],
    targets=["Pier", "Dock", "Gate", "Yard", "Reserve"],
    resources=[se.Resource("Boat", 1, ROUTES), se.Resource("Dog team", 1, ["Gate", "Yard"])],
    at_least={"Pier": 0.5},
    effectiveness={"Gate": 0.7},
    may_abstain=True,
)
COVERAGE = {"Pier": 0.5, "Dock": 0.25, "Reserve": 0.75, "Gate": 0.5, "Yard": 0.25}


def test_a_roster_names_units_and_routes(tmp_path):
    roster = se.schedule(COVERAGE, 8, seed=0, game=HARBOUR)
    assert roster.columns == ["Boat 1", "Dog team 1"] and roster.coverage == COVERAGE and not roster.notes
    assert Counter(boat for boat, _ in roster.shifts) == {"Outer": 4, "Inner": 2, "(in reserve)": 2}
    assert roster.routes == {name: tuple(stops) for name, stops in ROUTES.items()}
    assert roster.worst_case == pytest.approx(-6 * 0.75) and "Pier, Reserve" in repr(roster)
    roster.save(tmp_path / "roster.xlsx")
    boats = [cell.value for cell in openpyxl.load_workbook(tmp_path / "roster.xlsx")["Roster"]["B"]]
    assert boats.count("Outer: Pier, Reserve") == 4


def test_a_roster_says_when_it_breaks_a_bound():
    rosters = [se.schedule(COVERAGE, 7, seed, game=HARBOUR) for seed in range(12)]
    outcomes = {(roster.coverage["Pier"], "below its minimum of 50%" in repr(roster)) for roster in rosters}
    assert outcomes == {(3 / 7, True), (4 / 7, False)}


def test_a_coverage_that_the_units_cannot_deliver_is_refused():
    with pytest.raises(se.InputError, match="cannot deliver"):
        se.schedule({"Pier": 1, "Dock": 1, "Reserve": 1}, 7, game=HARBOUR)


@pytest.mark.parametrize("observed", [False, True])
def test_the_report_is_a_whole_plan(observed):
    report = se.report(HARBOUR, 0.1, observed=observed, trials=0, shifts=4, start="2030-03-25", seed=0)
    for part in (
        "You have 1 × Boat and 1 × Dog team; cover each target",
        "Pier at least 50%",
        "Effectiveness",
        "may abstain",
        "== Deployments ==",
        "No figure for one fewer Boat",
        "Thu 2030-03-28",
        "Worst case of this roster",
    ):
        assert part in str(report)
    alone = se.marginal_value(HARBOUR, 0.1, observed)
    assert report.marginal_value["Boat"].one_more == pytest.approx(alone["Boat"].one_more)


def test_the_plots_and_the_slider_take_a_coverage_with_no_fixed_total():
    path = se.path(HARBOUR, observed=True)
    ax = se.plot.mix(path, Figure().subplots())
    assert ax.get_ylabel() == "Targets covered"
    assert ax.get_ylim()[1] == pytest.approx(max(segment.strategy.sum() for segment in path.segments))
    slider, _, answer = se.explore(HARBOUR, observed=True).children
    slider.value = 1
    assert "Worst case" in answer.value and f"{path.at(1).strategy[0]:.4f}" in answer.value


def test_many_targets_get_a_row_each():
    path = se.path(se.games.random_security(36, guards=12))
    ax = se.plot.mix(path, Figure().subplots())
    shares = np.array([stretch.segment.strategy for stretch in path.safest]).T
    assert [label.get_text() for label in ax.get_yticklabels()] == list(path.game.targets)
    assert np.allclose(ax.collections[0].get_array(), shares)
