"""Games with types of opponent, in JSON files, spreadsheets and DataFrames."""

import io
import json
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT

import safe_equilibrium as se
from safe_equilibrium.kinds.protocol import KINDS

STORED = Path(__file__).parent / "stored"
HARBOUR = ROOT / "examples" / "harbour.csv"
HEADINGS = ["Defender covered", "Defender uncovered", "Attacker covered", "Attacker uncovered"]
TARGETS = ["Dock", "Gate", "Pier"]
SMUGGLER = [[2, -6, -4, 5], [1, -3, -2, 3], [3, -2, -2, 1]]
VANDAL = [[0, -1, -1, 1], [1, -2, -3, 4], [0, -5, -1, 2]]


def security(rows, guards=1):
    return se.SecurityGame(*zip(*rows), targets=TARGETS, guards=guards)


def port(guards=1, share=Fraction(3, 5)):
    smuggler, vandal = security(SMUGGLER, guards), security(VANDAL, guards)
    return se.BayesianGame({"Smuggler": (share, smuggler), "Vandal": (1 - share, vandal)})


def grids(bold=((-1, 2), (3, -4)), shy=((0, 5, 1), (2, 1, 7))):
    """The first player's payoffs are fixed, and the second's are given."""
    names = {"players": ["Us", "Them"]}
    first = se.Game([[1, -2], [-3, 4]], bold, strategies=[["Up", "Down"], ["L", "R"]], **names)
    second = se.Game([[0, -5, -1], [-2, -1, -7]], shy, strategies=[["Up", "Down"], ["L", "M", "R"]], **names)
    return se.BayesianGame({"Bold": (0.25, first), "Shy": (0.75, second)})


def table(rows, order=(0, 1, 2)):
    return [["Target", *HEADINGS], *([TARGETS[place], *rows[place]] for place in order)]


def lines(rows):
    return [",".join(map(str, row)) for row in rows]


def side_by_side(first="Smuggler (60%)", second="Vandal (40%)"):
    body = ([name, *mine, *theirs] for name, mine, theirs in zip(TARGETS, SMUGGLER, VANDAL))
    return [["", first, "", "", "", second], ["Target", *HEADINGS, *HEADINGS], *body]


def in_one_header(first="Smuggler (60%)", second="Vandal (40%)"):
    header = [f"{name} {heading}" for name in (first, second) for heading in HEADINGS]
    return [["Target", *header], *side_by_side()[2:]]


def long_table(probabilities=(0.6, 0.6, 0.6, 0.4, 0.4, 0.4)):
    names = ["Smuggler"] * 3 + ["Vandal"] * 3
    rows = zip(names, probabilities, table(SMUGGLER)[1:] + table(VANDAL, (2, 0, 1))[1:])
    return [["Type", "Probability", "Target", *HEADINGS], *([name, p, *row] for name, p, row in rows)]


# JSON


@pytest.mark.parametrize("game", [port(2, Fraction(1, 3)), grids(bold=[["1/3", 0.1], [10**30 + 1, 0]])])
def test_json_keeps_everything(game, tmp_path):
    game = se.BayesianGame(game.types, players=["Wache", "Störer"], title="Hafen")
    se.save(game, file := tmp_path / "game.json")
    loaded = se.load(file)
    assert loaded == game and loaded.types == game.types and loaded.title == "Hafen" and not loaded.notes


def test_only_a_bayesian_game_needs_version_2(tmp_path):
    for game, version in [(port(), 2), (security(VANDAL), 1), (se.games.chicken(), 1)]:
        se.save(game, file := tmp_path / "game.json")
        assert json.loads(file.read_text())["version"] == version
    assert se.load(STORED / "v2-bayesian.json") == port(2, Fraction(1, 3))


def test_a_kind_of_ones_own_called_bayesian_still_opens(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "bayesian", None)  # so that the class is forgotten afterwards

    class Meeting(se.BaseGame):
        kind = "bayesian"

        def gains(self, payoffs, payee, mover, plans):
            return payoffs[payee] * plans[1 - mover]

    for game in (Meeting([[3, 1], [1, 3]], ["A", "B"], [["x", "y"]] * 2), port()):
        se.save(game, file := tmp_path / "game.json")
        assert se.load(file) == game


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"probability": 0.5}, "add up to 0.83"),
        ({"probability": True}, r"type 1 \('Vandal'\): the field 'probability'"),
        ({"probability": "often"}, "type 1.*not a number"),
        ({"name": "Smuggler"}, "same name"),
        ({"name": None}, "type 1: the field 'name'"),
        ({"game": {"types": []}}, "'table' or 'security'"),
        ({"game": {"payoffs": [[[1]], [[1, 2]]]}}, "type 1"),
    ],
)
def test_damaged_json(change, cause, typed):
    fields = json.loads((STORED / "v2-bayesian.json").read_text())
    fields["types"][1] |= change
    with pytest.raises(se.InputError, match=cause):
        se.load(typed(json.dumps(fields), name="game.json"))


# A sheet per type


@pytest.mark.parametrize("form", ["{} ({}0%)", "{} {}0%", "{} (0.{})", "{} p=0.{}", "{}0% {}", "{} {}0,0 %"])
def test_probabilities_in_the_sheets_names(form, workbook, read):
    pairs = [("Smuggler", 6), ("Vandal", 4)]
    names = [form.format(*(pair[::-1] if form.startswith("{}0") else pair)) for pair in pairs]
    file = workbook(**dict(zip(names, [table(SMUGGLER), table(VANDAL, (2, 0, 1))])))
    game = read(file)
    assert game == port() and not game.notes
    assert read(file, sheet=names[1]).strategies[0] == ("Pier", "Dock", "Gate")


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Smuggler": [["Probability", 0.6], *table(SMUGGLER)],
            "Vandal": [*table(VANDAL), [], ["Probability: 40%"]],
        },
        {
            "Smuggler": [["Probability"], [0.6], [], *table(SMUGGLER)],
            "Vandal": [[*table(VANDAL)[0], "", "Probability", 0.4], *table(VANDAL)[1:]],
        },
        {"Sheet1": [["Smuggler (60%)"], *table(SMUGGLER)], "Sheet2": [["Vandal (40%)"], *table(VANDAL)]},
        {
            "Types": [["Type", "Probability"], ["Vandal", 0.4], ["smuggler", "60%"], ["Total", 1]],
            "Smuggler": table(SMUGGLER),
            "Vandal": table(VANDAL),
        },
    ],
)
def test_probabilities_in_cells(sheets, workbook, read):
    game = read(workbook(**sheets))
    assert game == port() and not game.notes


def test_guards_hold_for_all_types(workbook, read):
    sheets = {"Smuggler (60%)": table(SMUGGLER), "Vandal (40%)": [["Guards", 2], *table(VANDAL)]}
    assert read(workbook(**sheets)) == port(2) and not read.warned
    assert read(workbook(**sheets), guards=1) == port(1) and "Guards" in read.warned[0]
    with pytest.raises(
        se.InputError, match=r"2 in cell A1 of sheet 'Vandal \(40%\)' and 1 in cell A1 of sheet 'Setup'"
    ):
        read(workbook(**sheets, Setup=[["Guards: 1"]]))


def test_what_is_not_used_is_warned_of(workbook, read):
    rows = [[row[0], zone, *row[1:]] for row, zone in zip(side_by_side(), ["Zone", "", "Sea", "Land", "Sea"])]
    rows[0][0], rows[1][0] = "Target", ""
    game = read(workbook(About=[["Invented"]], Targets=rows, Costs=[["Item", "Price"], ["Fuel", 4]]))
    assert game == port() and len(game.notes) == 3
    assert ["Zone" in read.warned[0], "'Costs'" in read.warned[1]] == [True, True]


def test_thirds(workbook, read):
    def thirds(share):
        return workbook(**{f"{name} ({share})": table(VANDAL) for name in "ABC"})

    game = read(thirds("33.3%"))
    assert [each.probability for each in game.types.values()] == [Fraction(1, 3)] * 3
    assert "99.9%" in game.notes[0]
    with pytest.raises(se.InputError, match=r"add up to 99%, not 100%.*write 33\.33%"):
        read(thirds("33%"))
    assert read(thirds("33.33%")) == game


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("Vandal (30%)", table(VANDAL), r"add up to 90%.*30% for 'Vandal' in sheet 'Vandal \(30%\)'"),
        ("Vandal", table(VANDAL), "sheet 'Vandal' gives no probability"),
        (
            "Vandal",
            [["Probability", "high"], *table(VANDAL)],
            "cell A1 of sheet 'Vandal' gives no probability",
        ),
        ("Vandal", [["Probability", "=1-0.4"], *table(VANDAL)], "of sheet 'Vandal' gives no probability"),
        ("Vandal", [["Probability", -0.4], *table(VANDAL)], "negative probability"),
        ("smuggler (40%)", table(VANDAL), "repeats the type"),
        (
            "Vandal (40%)",
            table(VANDAL, (0, 1)),
            r"has 'Pier', and 'Vandal' \(sheet 'Vandal \(40%\)'\) does not",
        ),
        ("Vandal (40%)", [["Probability", 0.3], *table(VANDAL)], "different probabilities"),
        (
            "Vandal (40%)",
            [*table(VANDAL, (0, 1)), ["Pier", 0, "x", 1, 1]],
            r"cell C4 of sheet 'Vandal \(40%\)'",
        ),
    ],
)
def test_faulty_workbooks(name, rows, cause, workbook):
    with pytest.raises(se.InputError, match=cause):
        se.load(workbook(**{"Smuggler (60%)": table(SMUGGLER), name: rows}))


def test_a_listed_type_needs_a_sheet(workbook):
    listed = [["Type", "Probability"], ["Spy", 0.1], ["Smuggler", 0.6], ["Vandal", 0.3]]
    with pytest.raises(se.InputError, match=r"cell B2 of sheet 'Types'.*'Spy', but no visible sheet"):
        se.load(workbook(Types=listed, Smuggler=table(SMUGGLER), Vandal=table(VANDAL)))


# One sheet

ONE_SHEET = {
    "merged": side_by_side(),
    "repeated": [["", *["Smuggler 60%"] * 4, *["Vandal 40%"] * 4], *side_by_side()[1:]],
    "one header": in_one_header(),
    "full width": in_one_header("Smuggler （60％）", "Vandal （40％）"),
    "targets last": [[*row[1:], *row[:1]] for row in side_by_side()],
    "pasted": [
        ["", "Smuggler (60%)", "", "", "", "", "", "Vandal (40%)"],
        *([*left, "", *right] for left, right in zip(table(SMUGGLER), table(VANDAL, (2, 0, 1)))),
    ],
    "stacked": [
        ["Smuggler (60%)"],
        *table(SMUGGLER),
        [],
        ["Vandal"],
        ["Probability", 0.4],
        *table(VANDAL, (1, 2, 0)),
    ],
    "sections": [
        table(SMUGGLER)[0],
        ["Smuggler (60%)"],
        *table(SMUGGLER)[1:],
        ["Vandal (40%)"],
        *table(VANDAL)[1:],
    ],
    "long": long_table(),
    "long, said once": long_table((0.6, "", "", "40%", "", "")),
}


@pytest.mark.parametrize("rows", ONE_SHEET.values(), ids=ONE_SHEET)
def test_types_on_one_sheet(rows, typed, read):
    game = read(typed(*lines(rows)))
    assert game == port() and not game.notes
    game = read(typed("Port", "Guards,2", *lines(rows)))
    assert game == port(2) and game.title == "Port" and not game.notes


def test_a_total_is_no_type(typed, read):
    assert (
        read(typed(*lines(long_table()), "Total,3,,7,-19,-13,16")) == port() and "'Total'" in read.warned[0]
    )


def test_the_defenders_columns_may_be_shared(typed, read):
    header = "Target,Defender covered,Defender uncovered,A (50%) covered,A (50%) uncovered,B (50%) covered,B (50%) uncovered"
    game = read(typed(header, "Dock,2,-6,-4,5,-1,1", "Gate,1,-3,-2,3,-3,4"))
    assert game.types["B"].game == se.SecurityGame(
        [2, 1], [-6, -3], [-1, -3], [1, 4], targets=["Dock", "Gate"]
    )


def test_grids_and_options(typed, read):
    across = [";Bold (25%);;Shy (75%);;", "Us \\ Them;L;R;L;M;R", "Up;1,0;-2;0;-5;-1", "Down;-3;4;-2;-1;-7"]
    assert read(typed(*across), zero_sum=True, decimal=",") == grids()
    corners = ["Bold (25%),L,R", "Up,1,-2", "Down,-3,4", "", "Shy (75%),L,M,R", "Down,-2,-1,-7", "Up,0,-5,-1"]
    assert read(typed(*corners), zero_sum=True).payoffs.tolist() == grids().payoffs.tolist()
    with pytest.raises(se.InputError, match="pass zero_sum=True"):
        read(typed(*corners))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (side_by_side(second="Vandal (30%)"), "add up to 90%.*cell F1"),
        (side_by_side(second="Vandal"), "cell F1 .* gives no probability for the type 'Vandal'"),
        (side_by_side(second="Smuggler (40%)"), "cell F1 .* repeats the type 'Smuggler' of cell B1"),
        (in_one_header(second="Vandal"), "cell F1 .* gives no probability for the type 'Vandal'"),
        (
            [["Smuggler (60%)"], *table(SMUGGLER), ["Vandal"], *table(VANDAL)],
            "cell A6 .* gives no probability",
        ),
        (long_table((0.6, 0.5, 0.6, 0.4, 0.4, 0.4)), "cell B2 .* and cell B3 .* different probabilities"),
    ],
)
def test_faulty_sheets(rows, cause, typed):
    with pytest.raises(se.InputError, match=cause):
        se.load(typed(*lines(rows)))


def test_dataframes(read):
    columns = pd.MultiIndex.from_product([["Smuggler (60%)", "Vandal (40%)"], HEADINGS])
    frame = pd.DataFrame([a + b for a, b in zip(SMUGGLER, VANDAL)], TARGETS, columns)
    named = frame.rename_axis(index="Target", columns=["Type", "Payoff"])
    header, *body = long_table()
    frames = [frame, named, frame.rename_axis("Target").reset_index(), pd.DataFrame(body, columns=header)]
    frames += [frame.swaplevel(axis=1).sort_index(axis=1), named.swaplevel(axis=1)]
    frames += [pd.read_csv(io.StringIO(named.to_csv()), header=choice) for choice in (None, 0, [0, 1])]
    for each in frames:
        assert read(each) == port() and not read.warned


def test_the_example(read):
    game = read(HARBOUR)
    shares = {name: each.probability * 10 for name, each in game.types.items()}
    assert shares == {"Smuggler": 6, "Vandal": 3, "Terrorist": 1} and not game.notes
    terrorist = game.types["Terrorist"].game
    assert terrorist.guards == 2 and terrorist.targets[4] == "Ferry terminal"
    assert terrorist.given[:, 4].astype(float).tolist() == [5, -90, -5, 10]


# Types that are only named

PROFILES = [
    ["Us", "Them", "Us payoff", "Them payoff"],
    ["U", "L", 1, 2],
    ["U", "R", 4, 0],
    ["D", "L", 0, 5],
    ["D", "R", 3, 3],
]
WHOLE_GAMES = {
    "security": table(VANDAL),
    "on its side": [list(column) for column in zip(*table(VANDAL))],
    "profiles": PROFILES,
    "pairs": [["", "L", "R"], ["U", "(1; 2)", "(0; 0)"], ["D", "(0; 0)", "(2; 1)"]],
}
LISTED = [["Type", "Probability"], ["Smuggler", 0.6], ["Vandal", 0.4]]
NAMED_STACK = [["Smuggler"], *table(SMUGGLER), [], ["Vandal"], *table(VANDAL, (2, 0, 1))]
NAMED_LONG = [[name, *rest] for name, _, *rest in long_table()]
NAMED_BLOCKS = side_by_side("Smuggler", "Vandal")


def two_sheets(first, second):
    return {first: table(SMUGGLER), second: table(VANDAL)}


def headed(names, shares):
    return [[names, shares, "Target", *HEADINGS], *long_table()[1:]]


def with_shares(*cells):
    return [NAMED_BLOCKS[0], ["Probability", *cells], *NAMED_BLOCKS[1:]]


def with_endings(first, second):
    header = [f"{heading} {name}" for name in (first, second) for heading in HEADINGS]
    return [["Target", *header], *side_by_side()[2:]]


@pytest.mark.parametrize("rows", WHOLE_GAMES.values(), ids=WHOLE_GAMES)
def test_whole_games_are_no_blocks(rows, workbook, typed):
    with pytest.raises(se.InputError, match=r"sheet='Vandal'.*look like types.*'Smuggler \(60%\)'"):
        se.load(workbook(Smuggler=rows, Vandal=rows))
    stacked = [["Smuggler"], *rows, [], ["Vandal"], *rows]
    across = [["Smuggler", *[""] * len(rows[0]), "Vandal"], *([*row, "", *row] for row in rows)]
    for arranged in (stacked, across):
        with pytest.raises(se.InputError, match="look like types"):
            se.load(typed(*lines(arranged)))


def test_saved_blocks_open_whatever_their_names(tmp_path, read):
    game = se.Game(
        [[1, 2]] * 4, [[3, 5]] * 4, players=["Defender", "Attacker"], strategies=[HEADINGS, ["L", "R"]]
    )
    se.save(game, file := tmp_path / "game.csv", layout="blocks")
    assert read(file) == game and "types of opponent" in read.warned[0]


def test_half_a_security_table_is_no_block(workbook):
    rows = [["Target", "Covered", "Uncovered"], ["Dock", 1, -2], ["Gate", 2, -3]]
    with pytest.raises(se.InputError, match="not one block per player"):
        se.load(workbook(Defender=rows, Attacker=rows))


def test_blocks_that_sound_like_security_tables(workbook, read):
    assert read(workbook(**two_sheets("Us", "Them")), layout="blocks").shape == (3, 4)
    rows = [["", "Dock covered", "Gate covered", "Pier covered"], ["Dock", 1, 2, 7], ["Gate", 3, 0, 5]]
    assert read(workbook(Attacker=rows, Defender=rows)).shape == (2, 3)


@pytest.mark.parametrize(
    ("sheets", "notes"),
    [
        (two_sheets("Smuggler (60% of attacks)", "Vandal (40% of attacks)"), 0),
        (two_sheets("Smuggler (60)", "Vandal (40)"), 1),
        ({"Types": LISTED, "Payoffs": NAMED_LONG}, 0),
        ({"Types": LISTED, **two_sheets("Smuggler payoffs", "Vandal payoffs")}, 0),
        (
            {
                "Smuggler": [["Share of attacks", 0.6], *table(SMUGGLER)],
                "Vandal": [["Share of attacks", 0.4], *table(VANDAL)],
            },
            0,
        ),
    ],
)
def test_named_types_in_a_workbook(sheets, notes, workbook, read):
    game = read(workbook(**sheets))
    assert game == port() and len(game.notes) == notes and not read.warned


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        (two_sheets("Smuggler (6%)", "Vandal (40%)"), "add up to 46%"),
        (two_sheets("Smuggler (60)", "Vandal (30)"), "add up to 90%"),
        (two_sheets("Smuggler (60% of attacks)", "Vandal (30% of attacks)"), "add up to 90%"),
        ({**two_sheets("Smuggler", "Vandal"), "Spy": table(VANDAL)}, "sheet='Spy'.*look like types"),
        ({"Types": [*LISTED[:2], ["Vandal", 0.3], ["Spy", 0.1]], "Payoffs": NAMED_LONG}, "B4.*'Spy', but no"),
    ],
)
def test_faulty_named_types_in_a_workbook(sheets, cause, workbook):
    with pytest.raises(se.InputError, match=cause):
        se.load(workbook(**sheets))


NAMED = {
    "Attacker, Share": headed("Attacker", "Share"),
    "Threat, Prior": headed("Threat", "Prior"),
    "Type, %": headed("Type", "%"),
    "row of probabilities": with_shares(0.6, "", "", "", 0.4),
    "row of repeated probabilities": with_shares(*["60%"] * 4, *["40%"] * 4),
    "list over tables": [*LISTED, [], *NAMED_STACK],
    "bare list over tables": [*LISTED[1:], [], *NAMED_STACK],
    "list over a long table": [*LISTED, ["Total", 1], [], *NAMED_LONG],
    "list over blocks": [*LISTED, [], *NAMED_BLOCKS],
    "list over endings": [*LISTED, [], *with_endings("(Smuggler)", "(Vandal)")],
    "endings": with_endings("(Smuggler 60%)", "(Vandal 40%)"),
    "endings after a dash": with_endings("- Smuggler (60%)", "- Vandal (40%)"),
}


@pytest.mark.parametrize("rows", NAMED.values(), ids=NAMED)
def test_named_types_on_one_sheet(rows, typed, read):
    game = read(typed(*lines(rows)))
    assert game == port() and not game.notes
    game = read(typed("Port", "Guards,2", *lines(rows)))
    assert game == port(2) and game.title == "Port" and not game.notes


def test_a_long_table_of_named_grids(typed, read):
    rows = [
        "Threat,Prior,Guard,L,R",
        "A,0.25,Up,1,-2",
        "A,0.25,Down,-3,4",
        "B,0.75,Up,0,-5",
        "B,0.75,Down,-2,7",
    ]
    game = read(typed(*rows), zero_sum=True)
    assert game.types["B"].game.payoffs[0].tolist() == [[0, -5], [-2, 7]] and not read.warned


def test_remarks_beside_a_list_are_noted(typed, read):
    listed = ["Type,Probability,Source", "Smuggler,0.6,police", "Vandal,0.4"]
    game = read(typed(*listed, "", *lines(NAMED_STACK)))
    assert game == port() and "'police'" in game.notes[0]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (NAMED_LONG, "look like types"),
        ([*table(SMUGGLER), [], *table(VANDAL)], "if the tables are types"),
        (with_shares(0.6, "", "", "", 0.3), "add up to 90%.*cell F2"),
        (with_shares(0.6, 0.5, "", "", 0.4), "cell B2 .* and cell C2 .* different probabilities"),
        (with_endings("(Smuggler 60%)", "(Vandal)"), "no probability for the type 'Vandal'"),
        ([*LISTED[:2], ["Vandal", 0.3], [], *NAMED_STACK], "add up to 90%.*cell B3"),
    ],
)
def test_faulty_named_types_on_one_sheet(rows, cause, typed):
    with pytest.raises(se.InputError, match=cause):
        se.load(typed(*lines(rows)))


def test_a_slip_in_two_blocks_says_nothing_of_types(workbook):
    with pytest.raises(se.InputError) as refusal:
        se.load(
            workbook(
                Shop=[["", "L", "R"], ["U", 1, 4], ["D", 0, 3]],
                Rival=[["", "L", "R"], ["U", 1, 4], ["D", "x", 3]],
            )
        )
    assert "types" not in str(refusal.value)


# Headers of several rows, and labels in two cells


def under(*header):
    return [*header, *side_by_side()[2:]]


def labelled(*cells):
    return [list(cells), *side_by_side()[1:]]


SIDES = ["", *["Defender", "", "Attacker", ""] * 2]
STATES = ["Target", *["Covered", "Uncovered"] * 4]
ACROSS = [["Type", "Smuggler", "Vandal", "Total"], ["Probability", 0.6, 0.4, 1]]
HEADERS = {
    "side by side": labelled("", "Smuggler", "60%", "", "", "Vandal", "40%"),
    "as numbers": labelled("", "Smuggler", 0.6, "", "", "Vandal", 0.4),
    "in brackets": labelled("", "Smuggler", "(60%)", "", "", "Vandal", "(40%)"),
    "at the end": labelled("", "Smuggler", "", "", "60%", "Vandal", "", "", "40%"),
    "number first": labelled("", "60%", "Smuggler", "", "", "40%", "Vandal"),
    "worded": labelled("", "Smuggler", "Probability", 0.6, "", "Vandal", "Probability", 0.4),
    "number beneath": [NAMED_BLOCKS[0], *labelled("", "60%", "", "", "", "40%")],
    "pasted": [
        ["Smuggler", "60%", "", "", "", "", "Vandal", "40%"],
        *([*left, "", *right] for left, right in zip(table(SMUGGLER), table(VANDAL, (2, 0, 1)))),
    ],
    "three rows": under(side_by_side()[0], SIDES, STATES),
    "three rows, target on top": under(["Target", *side_by_side()[0][1:]], SIDES, ["", *STATES[1:]]),
    "three rows, two cells": under(["", "Smuggler", 0.6, "", "", "Vandal", 0.4], SIDES, STATES),
    "three rows, listed": [*LISTED, [], *under(NAMED_BLOCKS[0], SIDES, STATES)],
    "three rows, with shares": under(NAMED_BLOCKS[0], ["Probability", 0.6, "", "", "", 0.4], SIDES, STATES),
    "around the heading": under(
        ["Target", *(f"{name} {h} ({p})" for name, p in LISTED[1:] for h in HEADINGS)],
    ),
    "list across": [*ACROSS, [], *NAMED_STACK],
}


@pytest.mark.parametrize("rows", HEADERS.values(), ids=HEADERS)
def test_headers(rows, typed, workbook, read):
    game = read(typed(*lines(rows)))
    assert game == port() and not game.notes
    game = read(workbook(Port=[["Port"], ["Guards", 2], *rows]))
    assert game == port(2) and game.title == "Port" and not game.notes


def test_three_levels_from_pandas(tmp_path, read):
    levels = [["Smuggler (60%)", "Vandal (40%)"], ["Defender", "Attacker"], ["Covered", "Uncovered"]]
    rows = [a + b for a, b in zip(SMUGGLER, VANDAL)]
    frame = pd.DataFrame(rows, pd.Index(TARGETS, name="Target"), pd.MultiIndex.from_product(levels))
    frame.to_excel(file := tmp_path / "game.xlsx")
    assert read(file) == read(frame) == port() and not read.warned


@pytest.mark.parametrize(
    "header",
    [
        [
            "Target,Defender covered,Defender uncovered,A covered (50%),A uncovered (50%),B covered (50%),B uncovered (50%)"
        ],
        [",Defender,,A,50%,B,50%", "Target" + ",covered,uncovered" * 3],
        [",,,A (50%),,B (50%),", ",Defender,,Attacker,,Attacker,", "Target" + ",covered,uncovered" * 3],
    ],
)
def test_headers_with_a_shared_defender(header, typed, read):
    game = read(typed(*header, "Dock,2,-6,-4,5,-1,1", "Gate,1,-3,-2,3,-3,4"))
    assert game.types["B"].game.given.tolist() == [[2, 1], [-6, -3], [-1, -3], [1, 4]] and not game.notes


@pytest.mark.parametrize(
    ("share", "cause"), [("30%", "add up to 90%"), ("", "no probability for the type 'Vandal'")]
)
def test_slips_in_labels_of_two_cells(share, cause, typed):
    with pytest.raises(se.InputError, match=cause):
        se.load(typed(*lines(labelled("", "Smuggler", "60%", "", "", "Vandal", share))))


@pytest.mark.parametrize("settings", ["Discount,0.9,Tax,0.2", "Discount,0.6,Tax,0.4", ",Budget,60,Nights,40"])
def test_settings_are_no_labels(settings, typed, read):
    assert read(typed(settings, "", *lines(table(VANDAL))), guards=1) == security(VANDAL)
    with pytest.raises(se.InputError, match="; pass zero_sum=True"):
        read(typed(settings, "", ",A,B,C,D,E", "U,1,2,3,7,9", "V,4,0,6,1,1"))


def test_labels_in_two_cells_need_a_heading_in_common(typed, read):
    body = ["Up,1,-2,0,-5", "Down,-3,4,-2,-1"]
    game = read(typed(",Bold,25%,Shy,75%", "Us,L,R,L,M", *body), zero_sum=True)
    assert game.types["Shy"].game.strategies[1] == ("L", "M") and not read.warned
    game = read(typed(",Rain,25%,Dry,75%", "Us,L,R,X,Y", *body), zero_sum=True)
    assert game.shape == (2, 4) and "'Rain'" in read.warned[0]


def test_a_list_that_contradicts_the_sheets_names(workbook):
    with pytest.raises(se.InputError, match="different probabilities"):
        se.load(workbook(Types=LISTED, **two_sheets("Smuggler (70%)", "Vandal (30%)")))


# Types that do not quite fit together


def hiding(*names):
    def adjust(book):
        for name in names:
            book[name].sheet_state = "hidden"

    return adjust


def test_hidden_sheets_that_the_types_need(workbook, read):
    sheets = two_sheets("Smuggler (60%)", "Vandal (40%)")
    file = workbook(hiding("Vandal (40%)"), **sheets)
    assert read(file) == port() and "hidden sheets were read too: 'Vandal (40%)'" in read.warned[0]
    assert read(file, sheet="Smuggler (60%)", guards=1) == security(SMUGGLER)
    for name in ("Types", "Vandal"):
        game = read(workbook(hiding(name), Types=LISTED, **two_sheets("Smuggler", "Vandal")))
        assert game == port() and len(game.notes) == 1 and repr(name) in read.warned[0]
    with pytest.raises(se.InputError, match=r"add up to 90%.*hidden sheets were read too: 'Vandal \(30%\)'"):
        read(workbook(hiding("Vandal (30%)"), **two_sheets("Smuggler (60%)", "Vandal (30%)")))


def test_hidden_sheets_that_the_types_do_not_need(workbook, read):
    sheets = {**two_sheets("Smuggler (60%)", "Vandal (40%)"), "Spy (10%)": table(VANDAL)}
    assert read(workbook(hiding("Spy (10%)"), **sheets)) == port() and "ignored" in read.warned[0]
    for shown, hidden in [("Now (100%)", "Old (40%)"), ("Game", "Old (60%)"), ("Tax 50%", "Growth 20%")]:
        assert read(workbook(hiding(hidden), **two_sheets(shown, hidden)), guards=1) == security(SMUGGLER)


def beside(rows, *cells):
    return [[*rows[0], "", *cells], *rows[1:]]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Setup": beside(LISTED, "Guards", 2), **two_sheets("Smuggler", "Vandal")},
        {"Setup": beside(ACROSS, "Guards: 2"), **two_sheets("Smuggler", "Vandal")},
        {"Setup": beside(LISTED, "Guards", 2), "Payoffs": NAMED_LONG},
        {"Smuggler (60%)": beside(table(SMUGGLER), "Guards", 2), "Vandal (40%)": table(VANDAL)},
        {"Port": beside(long_table(), "Guards", 2)},
    ],
)
def test_guards_beside_a_list_or_table(sheets, workbook, read):
    game = read(file := workbook(**sheets))
    assert game == port(2) and not game.notes
    assert read(file, guards=1) == port(1) and len(read.warned) == 1 and "'Guards" in read.warned[0]


def test_only_the_setting_beside_a_list_is_ignored(workbook, read):
    game = read(workbook(Setup=beside(LISTED, "Budget", 500), **two_sheets("Smuggler", "Vandal")))
    assert game == port() and "'Budget'" in game.notes[0] and "Probability" not in str(game.notes)


@pytest.mark.parametrize(
    ("first", "second", "differ"),
    [
        ("Payoffs in $ millions", "Payoffs in $ thousands", True),
        ("Payoffs in $M", "Payoffs in $K", True),
        ("Payoffs (USD)", "Payoffs (EUR)", True),
        ("Payoffs ($)", "Payoffs ($000s)", True),
        ("Delay in hours", "Delay in days", True),
        ("Payoffs ($m)", "In millions of dollars", False),
        ("Payoffs in $ millions", "Payoffs in millions", False),
        ("Payoffs in $ millions", "Losses over 3 years", False),
    ],
)
def test_units_in_titles(first, second, differ, workbook, read):
    sheets = {"Smuggler (60%)": [[first], *table(SMUGGLER)], "Vandal (40%)": [[second], *table(VANDAL)]}
    assert read(workbook(**sheets)) == port()
    assert [first in warning and second in warning for warning in read.warned] == [True] * differ


def test_units_in_headings(typed, read):
    header = ["Target", *(f"{heading} ({unit})" for unit in ("$m", "$k") for heading in HEADINGS)]
    assert read(typed(*lines(under(side_by_side()[0], header)))) == port()
    assert "($m)' for 'Smuggler'" in read.warned[0] and "($k)' for 'Vandal'" in read.warned[0]


def test_types_that_name_the_first_player(workbook, read):
    def entry(corner, choice="Enter"):
        strong, weak = (
            [[corner, "Fight", "Yield"], [c, "1,2", "3,4"], ["Out", "0,5", "0,5"]] for c in ("Enter", choice)
        )
        return workbook(**{"Strong entrant (30%)": strong, "Weak entrant (70%)": weak})

    assert not read(entry("Incumbent \\ Entrant")).notes
    read(entry("Entrant \\ Incumbent"))
    assert "make 'Incumbent' the first player" in read.warned[0]
    with pytest.raises(se.InputError, match=r"same choices.*make 'Incumbent' the first player"):
        read(entry("Entrant \\ Incumbent", "Sneak"))


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Who", ("Smugglers", "Vandal")), ("Who", ("Smugglers", "Vandals")), ("Type", ("Gang", "Youths"))],
)
def test_a_list_that_spells_the_types_otherwise(heading, names, workbook, typed):
    listed = [[heading, "Probability"], *zip(names, (0.6, 0.4))]
    for file in (
        workbook(Types=listed, **two_sheets("Smuggler", "Vandal")),
        typed(*lines([*listed, [], *NAMED_STACK])),
    ):
        with pytest.raises(se.InputError, match=f"has '{names[0]}'.*cell B2.*lacks 'Smuggler'"):
            se.load(file)


@pytest.mark.parametrize("names", [("Smuggler (60%)", "Vandal (40%)"), ("Smuggler", "Vandal")])
def test_a_sheet_for_the_defender_alone(names, workbook):
    halves = {name: [[row[0], *row[3:]] for row in rows] for name, rows in two_sheets(*names).items()}
    file = workbook(Types=LISTED, Defender=[row[:3] for row in table(SMUGGLER)], **halves)
    with pytest.raises(se.InputError, match=r"sheet 'Defender'.*copy") as refusal:
        se.load(file)
    assert "zero_sum" not in str(refusal.value)


# Files without types


@pytest.mark.parametrize(
    "names", [("Growth 5%", "Growth 10%"), ("Tax 40%", "Tax 60%"), ("Shop (60%)", "Rival (40%)")]
)
def test_two_sheets_of_single_numbers_are_still_two_players(names, workbook, read):
    file = workbook(**dict.fromkeys(names, (["", "L", "R"], ["U", 1, 4], ["D", 0, 3])))
    assert read(file).players == names


def test_scenarios_still_need_a_choice_of_sheet(workbook):
    grid = [["", "L", "R"], ["U", "(1, 2)", "(0, 0)"], ["D", "(0, 0)", "(2, 1)"]]
    for names in [("Growth 5%", "Growth 10%"), ("Tax 40%", "Tax 60%")]:
        with pytest.raises(se.InputError, match=f"pass sheet='{names[0]}'"):
            se.load(workbook(**dict.fromkeys(names, grid)))


@pytest.mark.parametrize(
    ("rows", "options", "shape"),
    [
        ([",Left (60%),Right (40%)", "Up (50%),1,2", "Down (50%),3,5"], {"zero_sum": True}, (2, 2)),
        (
            [",Left (60%),,Right (40%),", ",Us,Them,Us,Them", "Up,1,-1,2,-2", "Down,3,-3,5,-5"],
            {"zero_sum": True},
            (2, 2),
        ),
        (
            [",Cut 40% now,Cut 40% later,Raise 60% now,Raise 60% later", "Up,1,2,4,9", "Down,3,5,1,0"],
            {"zero_sum": True},
            (2, 4),
        ),
        (["Shop (60%),L,R", "U,1,2", "D,3,5", "", "Rival (40%),L,R", "U,2,0", "D,1,4"], {}, (2, 2)),
        (["Smuggler (100%)", *lines(table(SMUGGLER))], {}, (3, 3)),
        (
            lines(
                [table(VANDAL)[0], ["North (60%)"], *table(VANDAL)[1:3], ["South (40%)"], table(VANDAL)[3]]
            ),
            {},
            (3, 3),
        ),
        (
            lines(
                [*row, *extra]
                for row, extra in zip(
                    table(VANDAL), [["Type", "Probability"], ["Sea", 0.6], ["Land", 0.4], ["Sea", 0.6]]
                )
            ),
            {},
            (3, 3),
        ),
    ],
)
def test_percentages_that_are_no_types(rows, options, shape, typed, read):
    assert read(typed(*rows), **options).shape == shape


def test_a_list_of_types_for_another_program_is_refused(typed):
    file = typed(
        "2",
        "2",
        "0.6",
        "2",
        "A|B",
        "-2,6 5,-8",
        "5,-8 -2,6",
        "0.4",
        "2",
        "A|C",
        "1,2 3,4",
        "5,6 7,8",
        name="input.txt",
    )
    with pytest.raises(se.InputError):
        se.load(file)


# Saving

AWKWARD = ["=1+1", "Rail/road [50%] *?", "x" * 200, "Type: B (10%)", "7", 'a, "b";', "Probability", "Zoë -"]


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", [port(2), grids()], ids=["security", "tables"])
def test_saving(kind, extension, tmp_path):
    games = [each.game for each in kind.types.values()]
    awkward = {name: (Fraction(place, 28), games[place % 2]) for place, name in enumerate(AWKWARD)}
    for types in (kind.types, awkward, {"Only": (1, games[0])}):
        game = se.BayesianGame(types, players=["Guard", "Thief"], title="Night shift (50%)")
        se.save(game, file := tmp_path / f"game{extension}")
        loaded = se.load(file)
        assert loaded == game and loaded.title == game.title and not loaded.notes


@pytest.mark.parametrize("layout", ["blocks", "profiles", "zero_sum"])
def test_saving_in_a_layout(layout, tmp_path):
    se.save(grids(), file := tmp_path / "game.tsv", layout=layout)
    assert se.load(file, zero_sum=layout == "zero_sum") == grids()


def test_what_cannot_be_saved(tmp_path):
    for extension in (".nfg", ".gam", ".efg"):
        with pytest.raises(se.InputError, match=r"cannot hold a BayesianGame; use \.json or \.csv"):
            se.save(port(), tmp_path / f"game{extension}")
    twins = se.BayesianGame(dict.fromkeys(["spy", "Spy"], (0.5, security(VANDAL))))
    with pytest.raises(se.InputError, match=r"save it as \.json"):
        se.save(twins, tmp_path / "game.csv")
    assert not list(tmp_path.iterdir())
