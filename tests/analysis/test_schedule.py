import csv
import pickle
from collections import Counter
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from generators import small_security_games
from hypothesis import given
from hypothesis import strategies as st

import safe_equilibrium as se
from safe_equilibrium.analysis.schedule import Schedule

SECURITY = se.games.security()
MONDAY = date(2030, 3, 25)


@given(small_security_games(), st.integers(1, 40), st.integers(0, 9))
def test_a_schedule_is_real_assignments_within_a_shift_of_the_mix(game, shifts, seed):
    result = se.solve(game, 0.3)
    plan = se.schedule(result, shifts, seed)
    counts = Counter(target for shift in plan.shifts for target in shift)
    assert len(plan.shifts) == shifts and all(len(set(shift)) == game.guards for shift in plan.shifts)
    assert all(abs(counts[name] - shifts * share) < 1 for name, share in zip(game.targets, result.strategy))
    assert plan.coverage == {name: counts[name] / shifts for name in game.targets}
    assert plan == se.schedule(result, shifts, seed) and plan.to_frame().shape == (shifts, game.guards)


def test_without_a_seed_the_order_cannot_be_foreseen():
    result = se.solve(SECURITY, 0.4)
    assert se.schedule(result, 100) != se.schedule(result, 100)


def test_rosters_are_right_on_average_so_rare_targets_are_visited():
    game = se.games.random_security(6, guards=2)
    coverage = np.array([1, 0.55, 0.39, 0.04, 0.02, 0])
    rosters = [se.schedule(coverage, 7, seed, game=game) for seed in range(400)]
    shares = np.array([list(roster.coverage.values()) for roster in rosters])
    standard_error = 0.5 / 7 / np.sqrt(len(rosters))
    assert shares.mean(axis=0) == pytest.approx(coverage, abs=3 * standard_error)
    assert {roster.skipped for roster in rosters} >= {("4", "5"), ("4",), ("5",)}
    assert {roster.uncovered for roster in rosters} == {("6",)}


def test_the_worst_case_is_that_of_the_rosters_own_shares():
    safest = se.maximin(SECURITY, exact=True)
    roster = se.schedule(safest, 7, seed=0)
    shares = np.array([roster.shifts.count((name,)) for name in SECURITY.strategies[0]]) / 7
    assert roster.worst_case == pytest.approx(min(shares @ SECURITY.payoffs[0]))
    assert roster.worst_case < roster.planned_worst_case == pytest.approx(-49 / 51)
    assert "Worst case of this roster" in repr(roster) and "in the plan: Depot." in repr(roster)


def test_own_shares_give_the_roster_that_their_evaluation_does():
    shares = {"Depot": 0.333, "Port": 0.666}
    direct = se.schedule(shares, 9, 0, game=SECURITY, tolerance=0.01)
    assert direct == se.schedule(se.evaluate(SECURITY, shares, tolerance=0.01), 9, 0)
    assert se.schedule("uniform", 3, game=SECURITY, me="Attacker").skipped == ()


@pytest.mark.parametrize(
    ("options", "dates", "periods"),
    [
        ({"start": MONDAY}, ["2030-03-25", "2030-03-26", "2030-03-27"], ()),
        ({"start": "2030-03-25", "per_day": 2}, ["2030-03-25", "2030-03-25", "2030-03-26"], ("1", "2", "1")),
        (
            {"start": pd.Timestamp("2030-03-25 18:00", tz="UTC"), "per_day": ["Night", "Day"]},
            ["2030-03-25T18:00:00", "2030-03-26T06:00:00", "2030-03-26T18:00:00"],
            ("Night", "Day", "Night"),
        ),
    ],
)
def test_dates(options, dates, periods):
    roster = se.schedule("uniform", 3, game=SECURITY, **options)
    assert roster.to_dict()["dates"] == dates and roster.periods == periods
    assert list(roster.to_frame()["Date"]) == list(roster.dates) and "Mon 2030-03-25" in repr(roster)


def test_days_without_a_start_begin_tomorrow():
    before = date.today()
    (first,) = se.schedule("uniform", 1, game=SECURITY, per_day=2).dates
    assert first - timedelta(days=1) in (before, date.today())


@pytest.mark.parametrize(
    ("given", "options", "cause"),
    [
        ([0.5, 0.6, 0], {}, "add up to 1.1"),
        ({"Pier": 1}, {}, "unknown choice 'Pier'"),
        (se.maximin(SECURITY), {}, "a result already has them"),
        ("uniform", {"start": "25/03/2030"}, "start must be a date such as"),
        ("uniform", {"start": pd.NaT}, "start must be a date such as"),
        ("uniform", {"per_day": 0}, "per_day must be a whole number"),
        ("uniform", {"per_day": "Day"}, "a list of names"),
    ],
)
def test_refusals(given, options, cause):
    with pytest.raises(se.InputError, match=cause):
        se.schedule(given, 7, game=SECURITY, **options)


def test_bare_shifts_and_pickles(tmp_path):
    bare = Schedule((("a", "b"), ("b", "c")))
    bare.save(tmp_path / "bare.xlsx")
    assert bare.worst_case is None and "Guard 2" in repr(bare)
    assert openpyxl.load_workbook(tmp_path / "bare.xlsx").sheetnames == ["Roster"]
    roster = se.schedule("uniform", 4, game=SECURITY, start=MONDAY)
    assert pickle.loads(pickle.dumps(roster)).to_dict() == roster.to_dict()


def test_a_saved_roster_has_real_dates_and_keeps_names_as_text(tmp_path):
    names = ["=1+1", "007", "Café, north"]
    game = se.SecurityGame([1] * 3, [-1] * 3, [-1] * 3, [1] * 3, guards=2, targets=names)
    roster = se.schedule([1, 0.5, 0.5], 4, seed=987654321, game=game, start=MONDAY, per_day=["Day", "Night"])
    roster.save(tmp_path / "roster.xlsx")
    roster.save(tmp_path / "roster.csv")

    shifts, coverage = openpyxl.load_workbook(tmp_path / "roster.xlsx")
    header, *rows = shifts.values
    assert header == ("Shift", "Date", "Period", "Guard 1", "Guard 2") and shifts.freeze_panes == "A2"
    assert rows[3][:3] == (4, datetime(2030, 3, 26), "Night")
    assert tuple(row[3:] for row in rows) == roster.shifts
    assert not any(cell.data_type == "f" for sheet in (shifts, coverage) for row in sheet for cell in row)
    assert list(coverage.values)[2][:4] == ("007", 0.5, 0.5, 2)
    said = str([*shifts.values, *coverage.values])
    assert "Worst case of this roster" in said and "987654321" not in said

    with open(tmp_path / "roster.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert len(rows) == 4 and rows[3][:3] == ["4", "2030-03-26", "Night"]
    assert {cell for row in rows for cell in row[3:]} == {"'=1+1", "007", "Café, north"}
