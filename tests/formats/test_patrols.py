"""Planners' files: resources, routes, bounds, effectiveness and abstention."""

import json
import re
from csv import writer
from fractions import Fraction
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from support import EXAMPLES

import safe_equilibrium as se
from safe_equilibrium.cli import main

PAYOFFS = ["Defender covered", "Defender uncovered", "Attacker covered", "Attacker uncovered"]
NUMBERS = {
    "Gate": [2, -9, -3, 8],
    "Dock, north": [1, -4, -1, 5],
    "Pier": [1, -2, -1, 2],
    "Yard": [0, -3, -2, 4],
}
GATE, DOCK, PIER, YARD = NAMES = list(NUMBERS)
ZONES = ["Land", "Water", "Water", "Land"]
BOATS = se.Resource("Boat", 2, [[DOCK], [PIER]])
DOG = se.Resource("Dog", 1, [[GATE], [YARD]])
ROUTES = {"North": [GATE, DOCK], "South": [DOCK, PIER, YARD]}
ROUTE_ROWS = [["Route", "Stops"], ["North", "Gate; Dock, north"], ["South", "Dock, north; Pier; Yard"]]
RESOURCE_ROWS = [["Resource", "Count", "Zone"], ["Boat", 2, "Water"], ["Dog", 1, "Land"]]


def depot(**options):
    return se.SecurityGame(*zip(*NUMBERS.values()), **{"targets": NAMES} | options)


def two_types(smuggler=None, vandal=None, **shared):
    games = [depot(**shared, **own or {}) for own in (smuggler, vandal)]
    return se.BayesianGame({"Smuggler": (0.6, games[0]), "Vandal": (0.4, games[1])})


def targets(*columns, after=()):
    """The table of targets, with columns before and after the payoffs. Each is a heading and four cells."""
    payoffs = zip(PAYOFFS, *NUMBERS.values())
    return [list(row) for row in zip(["Target", *NAMES], *columns, *payoffs, *after)]


def side_by_side(*columns, after=()):
    labels = [*[None] * (1 + len(columns)), "Smuggler (60%)", None, None, None, "Vandal (40%)"]
    return [labels, *targets(*columns, after=[*zip(PAYOFFS, *NUMBERS.values()), *after])]


ZONED = targets(["Zone", *ZONES])


@pytest.fixture
def csv(tmp_path):
    def csv(*tables, separator=","):
        with open(tmp_path / "plan.csv", "w", encoding="utf-8", newline="") as file:
            writer(file, delimiter=separator).writerows(row for table in tables for row in [*table, []])
        return tmp_path / "plan.csv"

    return csv


# The shipped workbooks


def shouted_and_reversed(name, folder):
    """A copy with its sheets in the other order, and in capitals but for the names beside the payoffs."""
    book = openpyxl.load_workbook(EXAMPLES / name)
    for sheet in book.worksheets:
        book.move_sheet(sheet, -book.index(sheet))
        has_payoffs = sheet.title in ("Targets", "Stations")
        for cell in (cell for row in sheet.iter_rows(max_row=50) for cell in row):
            is_kept = (has_payoffs and cell.column not in (2, 3, 4)) or cell.column == 1 < cell.row
            if (
                isinstance(cell.value, str)
                and "covered" not in cell.value
                and (not is_kept or sheet.title == "Read me")
            ):
                cell.value = cell.value.swapcase()
        sheet.title, title = "renamed", sheet.title
        sheet.title = title.upper()
    book.save(folder / name)
    return folder / name


def test_the_port(read, tmp_path):
    port = read(EXAMPLES / "port.xlsx")
    assert not read.warned and list(port.types) == ["Smuggler", "Vandal", "Terrorist"]
    for _, game in port.types.values():
        assert [(each.name, each.count, len(each.routes)) for each in game.resources] == [
            ("Boat", 4, 21),
            ("Dog team", 2, 14),
        ]
        assert game.at_least == {"LNG jetty": 0.5, "Cruise terminal": 0.5}
        assert game.may_abstain and game.effectiveness["Berth 4"] == Fraction(7, 10)
    assert read(shouted_and_reversed("port.xlsx", tmp_path), sheet="Targets") == port


def test_the_transit_system(read, tmp_path):
    transit = read(EXAMPLES / "transit.xlsx", guards=3)
    [guard] = transit.resources
    assert (guard.name, guard.count, len(guard.routes)) == ("Guard", 3, 10) and not read.warned
    assert guard.routes["Route 10"] == ("Stn A", "Stn B", "Stn S", "Stn T")
    assert read(shouted_and_reversed("transit.xlsx", tmp_path), guards=3, sheet="Stations") == transit


# Bounds and effectiveness


@pytest.mark.parametrize(
    ("column", "option", "warns"),
    [
        (["Min coverage", 0.5, None, 0.25, 0], "at_least", False),
        (["MINIMUM_COVER", "50%", "-", "25 %", "n/a"], "at_least", False),
        (["Required coverage (%)", 50, None, 25, None], "at_least", False),
        (["At least", "≥ 1/2", None, "0,25", None], "at_least", False),
        (["Min. coverage", 50, None, 25, None], "at_least", True),
        (["Max coverage %", 50, 100, "25%", None], "at_most", False),
        (["Coverage cap", 0.5, 1, 0.25, None], "at_most", False),
        (["Patrol effectiveness", 0.5, 1, 0.25, None], "effectiveness", False),
        (["Detection probability", "50%", None, "25%", "100%"], "effectiveness", False),
    ],
)
def test_a_column_of_shares(column, option, warns, read, csv):
    shares = {option: {GATE: 0.5, PIER: 0.25}}
    assert read(csv(targets(column))) == depot(**shares) and bool(read.warned) == warns
    assert read(csv([["Guards: 2"]], targets(after=[column]), separator=";")) == depot(guards=2, **shares)
    assert read(csv(side_by_side(column))) == two_types(**shares) and bool(read.warned) == warns


def test_shares_in_other_places(read, csv, workbook):
    column, game = ["Min coverage (%)", 0.5, None, None, None], depot(at_least={GATE: 0.5})

    def as_percent(book):
        book["Targets"]["B2"].number_format = "0%"

    assert read(workbook(as_percent, Targets=targets(column))) == game
    header, *body = rows = targets(["Min coverage", *column[1:]])
    assert read(pd.DataFrame(body, columns=header)) == game
    assert read(csv(list(zip(*rows)))) == game
    assert read(csv(targets(after=[[None] * 5, ["Min coverage", *column[1:]]]))) == game
    assert read(workbook(Rules=[["Target", "Min coverage"], ["gate", "50%"]], Targets=targets())) == game
    assert not read.warned


def test_a_column_that_only_sounds_like_a_share_is_ignored_with_a_warning(read, csv):
    assert read(csv(targets(["Cost effectiveness", 3, 1, 2, 5]))) == depot().with_one_guard()
    assert "Cost effectiveness" in read.warned[0]


def test_terms_with_types(read, csv, workbook):
    weak, bound = ["Effectiveness", 0.5, None, None, None], ["Min coverage", None, 0.25, None, None]
    half = {"effectiveness": {GATE: 0.5}}
    sheets = {"Smuggler (60%)": targets(bound, ["Zone", *ZONES]), "Vandal (40%)": targets(weak)}
    expected = two_types(vandal=half, at_least={DOCK: 0.25}, resources=[BOATS, DOG])
    assert read(workbook(**sheets, Resources=RESOURCE_ROWS)) == expected
    assert "taken to be 1 against 'Smuggler'" in read.warned[0]

    assert read(csv(side_by_side(["Effectiveness (Vandal)", *weak[1:]]))) == two_types(vandal=half)
    assert read(csv(side_by_side(after=[bound, weak]))) == two_types(at_least={DOCK: 0.25}, **half)
    assert "applied to every type" in read.warned[0]
    merged = workbook(lambda book: book["Targets"].merge_cells("F1:J1"), Targets=side_by_side(after=[weak]))
    assert read(merged) == two_types(vandal=half)

    stacked = (
        [["Smuggler (60%)"], *targets(bound)],
        [["Vandal (40%)"], *targets(["Min coverage", 0, 0.5, 0, 0])],
    )
    with pytest.raises(se.InputError, match=r"B4 .* and cell B11 .* must agree"):
        read(csv(*stacked))


# Resources and routes


@pytest.mark.parametrize(
    "rows",
    [
        RESOURCE_ROWS,
        [
            ["Fleet, May"],
            [],
            ["No.", "Unit type", "Qty", "Area"],
            [1, "Boat", 2, "WATER"],
            [],
            [2, "Dog", 1, "land"],
        ],
        [*RESOURCE_ROWS, [], ["Note: as of May."]],
        [["Name", "Units", "Targets"], ["Boat", "2", "pier, Dock, north"], ["Dog", 1, "Gate & Yard"]],
        [
            ["Resource", "Number available", "Can cover"],
            ["Boat", 2, PIER],
            [None, None, DOCK],
            ["Dog", 1, "Gate;Yard"],
        ],
        [["Resource", "Count", "Routes"], ["Boat", 2, "Dock, north; Pier"], ["Dog", 1, "Gate; Yard"]],
        [
            ["Fleet", 2024],
            [],
            ["Type", "How many", "Site 1", "Site 2"],
            ["Boat", 2, DOCK, PIER],
            ["Dog", 1, GATE, YARD],
        ],
        RESOURCE_ROWS[1:],
        [["Role", "On duty", "Zone"], *RESOURCE_ROWS[1:]],
    ],
)
def test_forms_of_resources(rows, read, workbook):
    assert read(workbook(RESOURCES=rows, Targets=ZONED)) == depot(resources=[BOATS, DOG])
    assert all(re.search("'Zone'|'No.'|'Fleet'", warning) for warning in read.warned)


@pytest.mark.parametrize("name", ["All units", "Overall"])
def test_a_sum_of_the_counts_is_no_resource(name, read, workbook):
    game = read(workbook(Targets=ZONED, Resources=[*RESOURCE_ROWS, [name, 3]]))
    assert game == depot(resources=[BOATS, DOG]) and name in " ".join(game.notes)
    assert read(workbook(Targets=ZONED, Resources=[*RESOURCE_ROWS, ["All terrain", 2]])).guards == 5


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (targets(["Zone", "Land", "Water", "Watre", "Land"]), "zone 'Watre' of 'Pier'; is it 'Water'?"),
        (
            [*ZONED[:-1], [YARD, "Land", 0, 3, -2, 4]],
            "'Defender uncovered' of sheet 'Targets' is a gain at 'Yard'",
        ),
        (
            [*ZONED[:-1], [YARD, "Land", 0, -3, 9, 4]],
            "'Attacker covered' of sheet 'Targets' is a gain at 'Yard'",
        ),
        (targets(["Zone", *ZONES], ["Min coverage (%)", 0.2, 50, "no minimum", 0]), "read as 0.2%"),
    ],
)
def test_a_likely_slip_gets_a_warning(table, warning, read, workbook):
    read(workbook(Targets=table, Resources=RESOURCE_ROWS))
    (warned,) = read.warned
    assert warning in warned


@pytest.mark.parametrize(
    ("stem", "stops"), [("", "1-4"), ("Gate ", "Gate 1 - Gate 4"), ("Gate ", "Gate 3; gate 1-4")]
)
def test_a_range_is_not_taken_for_its_ends(stem, stops, read, csv):
    table = [["Target", *PAYOFFS], *([f"{stem}{k}", *row] for k, row in enumerate(NUMBERS.values(), 1))]
    with pytest.raises(se.InputError, match="may be a range"):
        se.load(csv(table, [["Route", "Stops"], ["A", stops]]), guards=1)
    neighbours = read(csv(table, [["Route", "Stops"], ["A", f"{stem}1-{stem}2"]]), guards=1)
    assert neighbours.resources[0].routes == {"A": (f"{stem}1", f"{stem}2")}


def test_an_attacker_whose_columns_come_first_is_pointed_out(read, csv):
    header = ["Target", "Evader covered", "Evader uncovered", "Operator covered", "Operator uncovered"]
    read(csv([header, *([name, *row[2:], *row[:2]] for name, row in NUMBERS.items())], ROUTE_ROWS), guards=1)
    assert "if it is Operator who patrols" in read.warned[0]


def test_several_zones_or_none(read, workbook):
    rows = [
        RESOURCE_ROWS[0],
        ["Boat", 2, "Water"],
        ["Hovercraft", 0, "Water, Mud"],
        ["Drone", 1],
        ["Total", 3],
    ]
    zones = targets(["Zone", "Land", "Water", None, "Mud / Land"])
    file = workbook(lambda book: book["Targets"].merge_cells("B3:B4"), Targets=zones, Resources=rows)
    others = [se.Resource("Hovercraft", 0, [[DOCK], [PIER], [YARD]]), se.Resource("Drone")]
    assert read(file) == depot(resources=[BOATS, *others])
    assert ["Total" in warning for warning in read.warned] == [True]

    game = read(workbook(Targets=zones, Resources=RESOURCE_ROWS))
    assert read.warned == ["These targets are in no zone: 'Pier'."]
    assert sum("No unit can reach Pier" in note for note in game.notes) == 1


@pytest.mark.parametrize(
    "rows",
    [
        ROUTE_ROWS,
        [["Beat", "Sites"], ["North", "GATE, dock, north"], [], ["South", "Dock,north,Pier,Yard"]],
        [["Route", "Path"], ["North", "Gate → Dock, north → Gate"], ["South", "Dock, north -> Pier > Yard"]],
        [["Route", "Stop 1", "Stop 2", "Stop 3"], ["North", GATE, DOCK, "-"], ["South", DOCK, PIER, YARD]],
        [["Route", "Stops"], ["North", GATE, DOCK], ["South", DOCK, PIER, YARD]],
        [["Route", "Stop"], ["North", GATE], [None, DOCK], ["South", DOCK], ["South", PIER], ["south", YARD]],
        [["Route", *NAMES], ["North", "x", "X"], ["South", 0, 1, "yes", "✓"]],
    ],
)
def test_forms_of_routes(rows, read, csv, workbook):
    game = depot(resources=[se.Resource("Guard", 2, ROUTES)])
    assert read(workbook(Routes=[["Summer rounds"], [], *rows], Targets=targets()), guards=2) == game
    assert not read.warned
    assert read(csv([["Guards: 2"]], targets(), rows)) == game and not read.warned
    assert read(csv(rows, targets()), guards=2) == game and not read.warned


@pytest.mark.parametrize("numbered", [False, True])
def test_a_route_in_each_column(numbered, read, workbook):
    rows = [["Stop", "North route", "South route"], [1, GATE, DOCK], [2, DOCK, PIER], [3, None, YARD]]
    game = read(workbook(Targets=targets(), Routes=[row if numbered else row[1:] for row in rows]), guards=1)
    assert game == depot(
        resources=[se.Resource("Guard", 1, {f"{name} route": ROUTES[name] for name in ROUTES})]
    )
    assert not game.notes


def test_entries_that_are_worded_like_headings(read, workbook):
    names = ["Bus station", "P", "Unguarded yard", "Pier"]
    table = [[name, *row[1:]] for name, row in zip(["Target", *names], targets())]
    routes = {"North route": names[:1], "South route": names[1:3], "Last": names[2:]}
    rows = [["Route", "Stops"], *(row for name, stops in routes.items() for row in ([], [name, *stops]))]
    game = read(workbook(Targets=[["Bus routes"], *table], Routes=[*rows, [], ["Guards", 2]]))
    assert game == depot(targets=names, resources=[se.Resource("Guard", 2, routes)])
    assert game.title == "Bus routes" and not game.notes


def test_whose_a_route_is(read, workbook):
    counts = [["Resource", "Count"], ["Car", 1], ["Bike", 2], ["Drone", 1]]
    car, bike = se.Resource("Car", 1, ROUTES), se.Resource("Bike", 2, {"South": ROUTES["South"]})
    game = depot(resources=[car, bike, se.Resource("Drone")])
    owned = [[*row, owner] for row, owner in zip(ROUTE_ROWS, ["Resource", "cars", "Car, Bike"])]
    claiming = [[*row, own] for row, own in zip(counts, ["Routes", "all", "south", None])]
    for sheets in [
        {"Resources": counts, "Routes": owned},
        {"Resources": claiming, "Routes": ROUTE_ROWS},
        {"Resources": counts, "Car routes": ROUTE_ROWS, "Bike routes": ROUTE_ROWS[::2]},
    ]:
        assert read(workbook(Targets=targets(), **sheets)) == game and not read.warned

    combined = [["Resource", "Count", *ROUTE_ROWS[0]], *(["Car", 1, *row] for row in ROUTE_ROWS[1:])]
    assert read(workbook(Targets=targets(), Patrols=combined)) == depot(resources=[car]) and not read.warned

    by_zone = [*ROUTE_ROWS[:2], ["Sweep", "Pier; Dock, north"]]
    game = read(workbook(Targets=ZONED, Resources=RESOURCE_ROWS, Routes=by_zone))
    assert game == depot(resources=[se.Resource("Boat", 2, {"Sweep": [PIER, DOCK]}), DOG])
    assert ["ignored: 'North'" in warning for warning in read.warned] == [True]


def test_tables_side_by_side_and_other_sheets(read, workbook):
    beside = [[*row, None, *more] for row, more in zip(ZONED, [*RESOURCE_ROWS, [], []])]
    game = read(workbook(Plan=beside, Costs=[["Item", "Price"], ["Fuel", 3]]))
    assert game == depot(resources=[BOATS, DOG])
    assert ["'Costs' was ignored" in warning for warning in read.warned] == [True]

    types = [["Type", "Probability", "May abstain"], ["Smuggler", 0.6, "Yes"], ["Vandal", 0.4, "No"]]
    game = read(workbook(Setup=[*RESOURCE_ROWS, [], *types], Smuggler=ZONED, Vandal=ZONED))
    assert game == two_types(smuggler={"may_abstain": True}, resources=[BOATS, DOG]) and not read.warned


def test_what_is_no_plan_is_read_as_a_table(read, csv, workbook):
    links = [["Title", "Link"], ["Handbook", "shelf 3"]]
    assert read(workbook(Targets=ZONED, Resources=links)) == depot().with_one_guard()
    assert ["keeps anyone to a zone" in read.warned[0], "'Resources'" in read.warned[1]] == [True, True]
    profiles = [["Route", "Site", "Route payoff", "Site payoff"]]
    profiles += [[route, site, 1, 2] for route in ("A", "B") for site in ("guarded", "unguarded")]
    assert read(csv(profiles)).shape == (2, 2)
    with_target = read(csv([*targets(), ["Abstain", 0, 0, 0, 0]]), guards=1)
    assert with_target.is_plain and with_target.targets[-1] == "Abstain"


@pytest.mark.parametrize(
    ("line", "may_abstain"),
    [
        (["ATTACKERS MAY ABSTAIN: Yes"], True),
        (["Attacker can abstain?", True], True),
        (["Poachers may stay at home."], True),
        (["Allow abstention", "y"], True),
        (["Attackers may abstain:", "no"], False),
        (["Attackers cannot abstain"], False),
    ],
)
def test_abstaining(line, may_abstain, read, csv):
    assert read(csv([line], targets())) == depot(may_abstain=may_abstain) and not read.warned


def test_abstaining_by_type(read, csv, workbook):
    only_vandal = two_types(vandal={"may_abstain": True})
    assert (
        read(csv([["Attackers may abstain"], ["Smugglers may abstain: no"]], side_by_side())) == only_vandal
    )
    sheets = {"Smuggler (60%)": targets(), "Vandal (40%)": [["May abstain: yes"], *targets()]}
    assert read(workbook(**sheets)) == only_vandal
    assert read(csv([["We wonder if any of them would abstain"]], targets())) == depot().with_one_guard()
    assert "was not obeyed" in read.warned[0]


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        (
            {"Routes": [*ROUTE_ROWS, ["East", "Gate, Peir"]]},
            {"guards": 1},
            "B4 of sheet 'Routes'.*'Peir'.*nearest is 'Pier'",
        ),
        ({"Routes": [["Route", "Gate", "Yrd"], ["East", "x", "x"]]}, {"guards": 1}, "C1 .*nearest is 'Yard'"),
        ({"Routes": [*ROUTE_ROWS, ["North", "Gate, Pier"]]}, {"guards": 1}, "A4 .*repeats the route 'North'"),
        ({"Routes": ROUTE_ROWS}, {}, "pass guards="),
        ({"Resources": [["Resource", "Count", "Location"], ["Boat", 2, "Water"]]}, {}, "head it 'Zone'"),
        ({"Resources": RESOURCE_ROWS}, {"guards": 2}, "given as 2.*3 units"),
        ({"Resources": RESOURCE_ROWS, "About": [["Guards: 4"]]}, {}, "given as 4.*3 units"),
        (
            {"Resources": [*RESOURCE_ROWS, ["Car", 1, "Lnad"]]},
            {},
            "C4 of sheet 'Resources'.*nearest is 'Land'",
        ),
        ({"Resources": [*RESOURCE_ROWS, ["Car", 1.5]]}, {}, "B4 .*whole number"),
        ({"Resources": [*RESOURCE_ROWS, ["Car"]]}, {}, "B4 .*is empty"),
        ({"Resources": [*RESOURCE_ROWS, ["Boat", 2, "Land"]]}, {}, "B4 .*second count"),
        ({"Resources": RESOURCE_ROWS, "Targets": targets()}, {}, "no target has a zone"),
        (
            {"Resources": RESOURCE_ROWS, "Routes": [["Route", "Resource", "Stops"], ["East", "Baot", PIER]]},
            {},
            "B2 of sheet 'Routes'.*nearest is 'Boat'",
        ),
        ({"Targets": targets(["Min coverage", 0.9, 0.9, 0, 0])}, {}, "Gate.*pass guards=2"),
        ({"Targets": targets(["Min coverage (%)", 0.5, 0, 0, 0])}, {}, "B2 .*0.5% or 50%"),
        ({"Targets": targets(["Effectiveness", 1, 3, 5, 2])}, {}, "B3 .*from 0 to 1"),
        ({"Targets": targets(["Max coverage", 1, "#REF!", 1, 1])}, {}, "B3 .*needs a share"),
        ({"About": [["Attackers may abstain: perhaps"]]}, {}, "yes or no"),
        ({"About": [["Vandel may abstain: yes"]], "Targets": side_by_side()}, {}, "nearest is 'Vandal'"),
    ],
)
def test_refusals(sheets, options, message, workbook):
    with pytest.raises(se.InputError, match=message):
        se.load(workbook(**{"Targets": ZONED} | sheets), **options)


# Writing

PLANS = {
    "zones": depot(resources=[BOATS, DOG], at_least={GATE: "1/3"}, title="Depot"),
    "overlapping posts": depot(
        resources=[BOATS, se.Resource("=Car", 0, [[PIER], [GATE]]), se.Resource("Drone")]
    ),
    "routes": depot(
        resources=[BOATS, se.Resource("Car", 1, ROUTES), se.Resource("Bike", 1, [[YARD, GATE], [PIER]])]
    ),
    "guards": depot(guards=2, at_most={GATE: 0}, effectiveness=0.75, may_abstain=True),
    "awkward names": depot(
        targets=["A", "B", "A; B", "=1+1"], resources=[se.Resource("Car", 1, [["A", "B"], ["=1+1"]])]
    ),
    "numbered targets": depot(targets=None, resources=[se.Resource("Car", 1, [["1", "2"], ["3"]])]),
    "types": two_types(
        {"effectiveness": {GATE: 0.5}}, {"may_abstain": True}, resources=[BOATS], at_most={PIER: 0.5}
    ),
    "one type": se.BayesianGame({"Thief": (1, depot(resources=[DOG], may_abstain=True))}),
}


@pytest.mark.parametrize("extension", ["xlsx", "csv", "json"])
@pytest.mark.parametrize("name", PLANS)
def test_a_plan_comes_back(name, extension, read, tmp_path):
    se.save(game := PLANS[name], file := tmp_path / f"plan.{extension}")
    again = read(file)
    assert again == game and (again.title, again.notes) == (game.title, game.notes)


def test_a_saved_workbook_has_zones_and_no_formulas(tmp_path):
    se.save(depot(resources=[se.Resource("=Boat", 2, BOATS.routes), DOG]), file := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(file)
    assert book.sheetnames == ["Targets", "Resources"]
    assert list(book["Resources"].values)[1] == ("=Boat", 2, "=Boat zone")
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_no_format_drops_a_bound(tmp_path):
    game = depot(at_least={GATE: 0.5})
    for name, layout in [
        ("plan.nfg", None),
        ("plan.gam", None),
        ("plan.csv", "grid"),
        ("plan.xlsx", "profiles"),
    ]:
        with pytest.raises(se.InputError, match="cannot hold"):
            se.save(game, tmp_path / name, layout=layout)
    with pytest.raises(se.InputError, match="cannot hold"):
        se.to_nashpy(game)
    assert not list(tmp_path.iterdir())


def test_only_patrols_need_version_3(tmp_path):
    versions = []
    for game in (depot(guards=2), two_types(), depot(may_abstain=True), PLANS["types"]):
        se.save(game, file := tmp_path / "plan.json")
        versions.append(json.loads(file.read_text())["version"])
    assert versions == [1, 2, 3, 3]


STORED = Path(__file__).parent / "stored" / "v3-patrols.json"
STORED_GAME = depot(
    resources=[BOATS, se.Resource("Car", 1, ROUTES), se.Resource("Drone")],
    at_least={GATE: "1/3"},
    at_most={YARD: 0.5},
    effectiveness={PIER: 0.7},
    may_abstain=True,
)


def test_the_stored_file_opens():
    assert se.load(STORED) == STORED_GAME


def test_json_by_hand(read, typed):
    def changed(**fields):
        return typed(json.dumps(json.loads(STORED.read_text()) | fields), name="plan.json")

    car = {"Name": "Car", "routes": {"North": ["gate", DOCK]}, "speed": 3}
    game = read(changed(resources=[car], at_least={"GATE": "25%"}))
    assert game.resources[0].routes == {"North": (GATE, DOCK)} and game.at_least == {GATE: 0.25}
    assert "'speed' of the resource 'Car'" in read.warned[0]
    for fields, message in [
        ({"guards": 1}, "does not agree"),
        ({"resources": [["Car", 1]]}, "must be an object"),
        ({"resources": [{"name": "Car", "routes": [["Gat"]]}]}, "nearest is 'Gate'"),
        ({"at_most": [True, 1, 1, 1]}, "must hold numbers"),
        ({"may_abstain": "perhaps"}, "True or False"),
    ]:
        with pytest.raises(se.InputError, match=message):
            se.load(changed(**fields))


def test_the_template(read, tmp_path, capsys):
    file = tmp_path / "plan.xlsx"
    assert main(["template", str(file)]) == 0
    game = read(file)
    assert not game.notes and game.at_least and game.at_most and game.effectiveness
    assert se.commit(game, 0.1).strategy[0] >= 0.5 - 1e-9

    book = openpyxl.load_workbook(file)
    assert book.sheetnames == ["Read me", "Targets", "Resources", "Routes"]
    assert all(cell.comment for sheet in book.worksheets[1:] for cell in sheet[1])
    book.copy_worksheet(book["Targets"]).title = "Vandal (40%)"  # as its first sheet advises
    book["Targets"].title = "Smuggler (60%)"
    book.remove(book["Routes"])
    book["Read me"].cell(book["Read me"].max_row, 2).value = "yes"
    book.save(file)
    types = read(file).types
    assert list(types) == ["Smuggler", "Vandal"] and types["Vandal"].game.may_abstain and not read.warned

    filled_in = file.read_bytes()
    assert main(["template", str(file)]) == 2 and "exists" in capsys.readouterr().err
    assert file.read_bytes() == filled_in
