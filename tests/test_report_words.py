"""What a report says: its sentences against its tables, the user's own plans and doubts, and the workbook."""

import pickle
import re

import numpy as np
import openpyxl
import pytest
from report_cases import HOSTILE, NAMES, left_turn, long_names, number_in, rows_of, sentences_of, tables_of
from support import EXAMPLES

import safe_equilibrium as se
from safe_equilibrium.cli import main

AIRPORT = se.load(EXAMPLES / "airport.csv")
MONEY = r"(−?£[\d,.]*\d)"


def headline(report):
    return sentences_of(report)[1]


def point(report, lead):
    (said,) = (said for said in sentences_of(report) if said.startswith(lead))
    return said


def random_question(seed):
    "A game with payoffs of any size, and some way of doubting the opponent."
    rng = np.random.default_rng(seed)
    game = [
        se.games.random(rng.integers(2, 6, 2).tolist(), seed),
        se.Game(*rng.integers(-3, 4, (2, 3, 3))),
        se.games.random_security(int(rng.integers(4, 9)), 2, seed),
        se.games.random((2, 2, 2), seed),
    ][seed % 4]
    if seed % 4 != 2:
        game = se.Game(*game.payoffs * 10.0 ** rng.integers(-2, 8))
    eps = round(rng.uniform(0.02, 0.9), 2)
    belief = [eps, se.Belief(eps / 2, eps / 2, "uniform"), eps][seed % 3]
    return game, belief, seed % 3 == 2 and len(game.players) == 2


def check_comparison(said, ours, theirs):
    "The words “… better than”, “… worse than” or “the same as” are true of two figures."
    gap, way = re.search(rf"is (?:the same as|{MONEY} (better|worse) than)", said).groups()
    change = 0 if gap is None else number_in(gap) * (1 if way == "better" else -1)
    ours, theirs = number_in(ours), number_in(theirs)
    half_a_last_place = 5.001e-4 * max(abs(ours), abs(theirs))
    assert change == pytest.approx(ours - theirs, rel=0, abs=half_a_last_place) and np.sign(
        change
    ) == np.sign(ours - theirs)


def check_rival(said, ours, theirs):
    check_comparison(said[said.index("plan's guarantee") :], ours["Guaranteed"], theirs["Guaranteed"])
    assert f"guarantees {theirs['Guaranteed']}." in said


@pytest.mark.parametrize("seed", range(48))
def test_each_figure_in_a_sentence_agrees_with_the_tables(seed):
    game, eps, observed = random_question(seed)
    report = se.report(game, eps, observed=observed, units="£", compare={"Even": "uniform"}, trials=3)
    plans = {row["Plan"]: row for row in rows_of(report, "Alternatives")}
    ours, result = plans["Recommended"], report.recommended
    size = np.abs(game.payoffs[0]).max()

    expected, *ends = re.findall(MONEY, point(report, "What to expect"))
    truth = result.value if observed else result.payoffs[0]
    assert number_in(expected) == pytest.approx(truth, rel=1e-3, abs=1e-9 * size)
    low, high = ours["Expected"].ends
    assert set(ends) <= {low, high} and number_in(low) <= number_in(expected) <= number_in(high)

    assert re.findall(MONEY, point(report, "What is guaranteed")) == [ours["Guaranteed"]]
    assert 0 <= result.worst_case + 1e-9 * size - number_in(ours["Guaranteed"]) <= 2e-3 * size

    check_rival(point(report, "Beside “Even”"), ours, plans["Even"])
    assert f"expect {plans['Even']['Expected']}, where the recommended plan expects {expected}." in point(
        report, "Beside"
    )
    even = se.evaluate(game, "uniform", eps)
    assert number_in(plans["Even"]["Guaranteed"]) == pytest.approx(even.worst_case, rel=2e-3, abs=1e-9 * size)
    assert list(map(number_in, plans["Even"]["Expected"].ends)) == pytest.approx(
        even.expected_range, rel=2e-3, abs=1e-9 * size
    )

    trusting, cost = plans.get("Full trust", ours), point(report, "What the safety costs")
    best, our_best = (plan["If rational"].ends[1] for plan in (trusting, ours))
    if "also the plan" not in cost:
        check_rival(cost, ours, trusting)
        assert re.findall(rf"at best {MONEY}", cost) == [our_best, best]
    if "Nothing" in cost:
        assert number_in(best) <= number_in(our_best)
    else:
        check_comparison(f"is {re.search(MONEY, cost)[0]} better than", best, our_best)
    if "Against the model" in ours:
        said = point(report, "Against the model")
        assert f"gets {ours['Against the model']}, which" in said
        check_comparison(said, ours["Against the model"], trusting["Against the model"])

    for table in tables_of(report):
        if table.name == "Every ε":
            row = rows_of(report, "Every ε")[table.marked]
            assert (row["Guaranteed"], row["If rational"]) == (ours["Guaranteed"], ours["If rational"])
            ends_in_table = {end for each in table.rows for end in each[0].ends}
            holds = re.search(
                r"The plan is the same .* from (.*) to (.*)\.", point(report, "What is assumed")
            )
            assert holds is None or set(holds.groups()) <= ends_in_table
        if table.name == "Payoffs in the trials":
            lowest, _, highest = rows_of(report, table.name)
            said = re.findall(MONEY, point(report, "If you keep the plan"))
            _, *headings = table.header
            assert said == [
                (highest if "lost" in heading.lower() else lowest)[heading] for heading in headings
            ]


@pytest.mark.parametrize(
    ("game", "me", "words"),
    [
        (
            se.load(EXAMPLES / "airport.csv", guards=3),
            0,
            "You have 3 guards; cover each target on this share of shifts.",
        ),
        (AIRPORT, 1, "Choose at random, with these shares."),
        (se.load(EXAMPLES / "junction.csv"), 0, "Always Wait, whatever ε."),
        (left_turn(), 0, "Always wait, whatever ε."),
        (se.games.kuhn(), 0, "For each situation, choose at random with these shares."),
        (se.load(EXAMPLES / "harbour.csv"), 1, "For each type, choose at random with these shares."),
        (
            se.Game(np.diag([3, 2, 1]), np.diag([1, 2, 3])),
            0,
            "Choose at random, with these shares.",
        ),  # nobody guards
    ],
    ids=range(7),
)
def test_the_headline_fits_the_case(game, me, words):
    assert headline(se.report(game, 0.3, me, trials=0)) == words


def test_what_says_nothing_is_left_out():
    report = se.report(se.games.prisoners_dilemma(), 0.1, scenarios=[se.games.prisoners_dilemma()])
    assert {table.name for table in tables_of(report)} == {"Opponent", "Payoffs"}
    assert "A single round" not in str(report) and "None was found" in str(report)
    assert 'se-slider"' not in se.report(EXAMPLES / "junction.csv", 0.1, trials=0).to_html()


def test_tables_are_sorted_and_never_cut():
    game = se.games.random_security(120, 1)
    report = se.report(game, 0.1, trials=2, shifts=40, seed=0)
    shares = [number_in(row["Share of shifts"]) for row in rows_of(report, "Plan")]
    assert (
        shares == sorted(shares, reverse=True)
        and len(shares) == (report.recommended.strategy > 1e-9).sum() < 120
    )
    never = re.search(r"Never covered: (.*)\.", str(report)).group(1).split("; ")
    assert sorted([*never, *(row["Target"] for row in rows_of(report, "Plan"))]) == sorted(game.targets)
    assert not re.search(r"and [\d,]+ more|…", str(report))


def test_money_is_written_as_money():
    assert re.search(
        r"no worse than −\$\d\d,\d00,000\.", str(se.report(long_names(), 0.2, units="$", trials=0))
    )


def test_a_model_and_the_gain_against_it_are_shown():
    report = se.report(se.games.security(), 0.6, model={1: [0.8, 0.2, 0]}, trials=0)
    assert [row["In the model"] for row in rows_of(report, "Opponent")].count("80.0%") == 1
    assert "better than a plan of full trust gets" in point(report, "Against the model")


def test_own_plans_in_any_form():
    plans = {
        "Rounded": [0.33, 0.33, 0.33],
        "By name": {"Port": 1},
        "Solved": se.solve(se.games.security(), 0.4),
    }
    report = se.report(se.games.security(), 0.4, compare=plans, trials=0)
    assert report.choices["By name"].strategy.tolist() == [1, 0, 0] and set(plans) < set(
        report.to_frame().index
    )
    assert report.choices["Solved"].worst_case == pytest.approx(-549 / 311)
    assert "“Rounded” were a little off" in str(report) and str(pickle.loads(pickle.dumps(report))) == str(
        report
    )
    assert "By name" in str(se.report(se.games.security(), compare=plans))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"compare": {"Old": [0.9, 0.9, 0]}}, "in the plan 'Old'"),
        ({"compare": {"Nash": "uniform"}}, "a name of its own"),
        ({"compare": [0.5, 0.5, 0]}, "must give each plan a name"),
        ({"units": 1000}, "units must be text"),
        ({"low": np.zeros((3, 3))}, "must be between low and high"),
        ({"low": np.zeros((2, 2))}, "shape"),
        ({"low": np.full((3, 3), -20), "eps": None}, "give eps too"),
        ({"low": np.full((3, 3), -20), "trials": 0}, "trials"),
        ({"low": np.full((3, 3), -20), "scenarios": [np.eye(3)]}, "give either"),
        ({"scenarios": {"Other": se.games.chicken()}}, "the scenario 'Other'"),
    ],
)
def test_bad_requests_are_named(options, words):
    with pytest.raises(se.InputError, match=words):
        se.report(se.games.security(), **{"eps": 0.4} | options)


def test_scenarios_by_hand():
    "Waiting pays 0. Going pays 2, or in a storm −6, against an opponent with no choice."
    game = se.Game([[0], [2]], [[0], [0]], strategies=[["Wait", "Go"], ["Only"]])
    scenarios = {"Calm": [[0], [3]], "Storm": [[0], [-6]], "Drizzle": [[0], [1]]}
    found = se.sensitivity(game, 0.1, scenarios=scenarios)
    assert found.stays_best == pytest.approx([1 / 3, 2 / 3]) and found.losses.tolist() == [0, 6, 0]
    report = se.report(game, 0.1, scenarios=scenarios, units="£")
    assert "is the same in 2 of 3" in str(report) and "keeping it loses up to £6." in str(report)
    assert rows_of(report, "Payoffs in the trials")[0]["Scenario"] == "Storm"


def test_a_mix_that_loses_nothing_unnoticed_still_loses_its_guarantee():
    pennies, tenfold = (se.Game(mine := np.array([[0, -10], [loss, 0]]), -mine) for loss in (-10, -100))
    found = se.sensitivity(pennies, 0.1, scenarios={"Tenfold": tenfold})
    assert found.losses.tolist() == [0] and found.worst_cases == pytest.approx([-50])
    assert found.guarantee_losses == pytest.approx([50 - 100 / 11])
    assert all(
        words in str(found) for words in ("“Tenfold”", "guarantees up to 40.91 more", "nobody notices")
    )


def test_the_cost_of_safety_counts_every_pure_equilibrium():
    assert point(se.report(EXAMPLES / "junction.csv", 0.01, trials=0), "What the safety costs").startswith(
        "What the safety costs: 2."
    )
    for seed in range(20):
        payoffs = np.random.default_rng(seed).integers(-9, 10, (3, 2, 2, 2))
        game = se.Game(*payoffs)
        cells = [cell for cell in np.ndindex(2, 2, 2) if se.verify(game, np.eye(2)[list(cell)], 0)]
        most = max((payoffs[0][cell] for cell in cells), default=-9)
        assert se.solve(game, 0, select="best").payoffs[0] >= most - 1e-9


STAG_HUNT = se.Game([[10, 0], [7, 7]], [[10, 7], [0, 7]])
SEEN = [se.Observation(se.games.security(), strategy=[0.55, 0.25, 0.2], counts=[9, 62, 29])]


@pytest.mark.parametrize(
    ("game", "eps", "options", "words"),
    [
        (STAG_HUNT, 0.01, {}, "can expect more with the same chances: 9.9. It holds up as far as ε = 30%."),
        (AIRPORT, se.Belief(0.1, 0.3, "uniform"), {}, "Consider the plan “If watched”"),
        (se.games.security(), se.fit(SEEN), {}, "Past play fits any ε from 35.1% to 60.7%"),
        (AIRPORT, 0.2, {"observed": True, "shifts": 3, "seed": 0}, "The roster falls short"),
    ],
    ids=range(4),
)
def test_what_could_change_the_decision_is_on_the_first_screen(game, eps, options, words):
    assert words in point(se.report(game, eps, trials=0, **options), "Before you act")


def test_units_are_never_misread():
    text = str(se.report(AIRPORT, 0.2, units="$ million per incident", trials=0, shifts=3))
    assert "from −$70.69 million to" in text and "incident a shift" not in text


def test_ranges_by_hand():
    "Going pays from −1 to 3, so it stays best three times in four, and loses at most 1."
    game = se.Game([[0], [2]], [[0], [0]])
    found = se.sensitivity(game, 0.1, low=[[0], [-1]], high=[[0], [3]], trials=300)
    assert found.stays_best[1] == pytest.approx(0.75, abs=0.07) and 0.9 < found.losses.max() <= 1
    assert found.losses == pytest.approx(np.maximum(-found.payoffs, 0))
    still = se.sensitivity(AIRPORT, 0.25, low=AIRPORT, high=AIRPORT, trials=2)
    assert still.moves.max() < 1e-9 and not still.losses.any()


def sheets_in(file):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(file)}


def test_the_workbook_has_the_tables_as_numbers(tmp_path):
    report = se.report(
        AIRPORT, 0.25, units="£m", compare={"=1+1": "uniform"}, shifts=40, start="2030-03-25", trials=2
    )
    report.save(tmp_path / "plan.xlsx")
    sheets = sheets_in(tmp_path / "plan.xlsx")
    assert {table.name for table in tables_of(report)} - {""} < set(sheets) and len(sheets["Roster"]) == 41
    assert dict(sheets["Plan"][1:]) == pytest.approx(
        dict(zip(AIRPORT.strategies[0], report.recommended.strategy))
    )
    header, ours, theirs, *_ = sheets["Alternatives"]
    assert ours[header.index("Guaranteed")] == -60 and theirs[0] == "=1+1"
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Alternatives"]["A3"].data_type == "s"
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Alternatives"]["D2"].number_format == r"\£#,##0\m"
    assert len(sheets["Shares for every ε"][0]) == 1 + len(report.path.safest)
    assert ("What to do", headline(report).removesuffix(".")) in sheets["Summary"]

    se.report(HOSTILE, 0.4, trials=0).save(tmp_path / "plan.xlsx")
    assert {name for name, _ in sheets_in(tmp_path / "plan.xlsx")["Plan"][1:]} == set(NAMES)


def test_a_report_never_replaces_the_game(tmp_path):
    se.save(AIRPORT, tmp_path / "game.xlsx")
    with pytest.raises(se.InputError, match="not an earlier report"):
        se.report(tmp_path / "game.xlsx", 0.2, trials=0).save(tmp_path / "game.xlsx")
    assert se.load(tmp_path / "game.xlsx") == AIRPORT


@pytest.fixture
def estimates(tmp_path, monkeypatch):
    "A workbook with the game, its low and its high on three sheets, and the low as a file too."
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, go in (("Game", 2), ("Low", -1), ("High", 3)):
        sheet = book.create_sheet(name)
        for row in ([None, "Left", "Right"], ["Wait", "0, 1", "0, 0"], ["Go", f"{go}, 1", f"{go}, 0"]):
            sheet.append(row)
    book.save("book.xlsx")
    (tmp_path / "a=b#c.csv").write_text(',Left,Right\nWait,"0, 1","0, 0"\nGo,"-1, 1","-1, 0"\n', "utf-8")
    return ["report", "book.xlsx", "--sheet", "Game", "--eps", "0.1"]


def test_a_plan_may_be_given_by_names_alone(capsys):
    command = [
        "report",
        str(EXAMPLES / "airport.csv"),
        "--guards",
        "2",
        "--eps",
        "0.2",
        "--trials",
        "0",
        "--compare",
    ]
    said = []
    for plan in ("Now=Station,Car park", "Now=Station=1,Car park=1"):
        assert main([*command, plan]) == 0
        said.append(capsys.readouterr().out)
    assert said[0] == said[1] and "Beside “Now”" in said[0]


def test_the_command_line_takes_units_plans_and_doubts(estimates, capsys):
    ranges = ["--low", "book.xlsx#Low", "--high", "book.xlsx#High"]
    assert main([*estimates, *ranges, "--units", "£k", "--compare", "Old=Wait=75%,Go=25%"]) == 0
    said = capsys.readouterr().out
    assert (
        "ignored" not in said
        and "from your range for it" in said
        and "guarantees £0.5k. The recommended plan's guarantee is £1.5k better" in said
    )
    assert (
        main([*estimates, "--scenario", "Storm=book.xlsx#Low", "--scenario", "a=b#c.csv", "-o", "out.xlsx"])
        == 0
    )
    assert [row[0] for row in sheets_in("out.xlsx")["Summary"]].count("If the payoffs are wrong") == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--low book.xlsx#Lo", "Lo"),
        ("--low book.xlsx#High", "between --low and --high"),
        ("--low book.xlsx#Low --scenario book.xlsx#High", "either --low or --scenario"),
        ("--compare 0.5,0.5", "a name of its own"),
        ("--compare Old=Stop", "'Stop'"),
        ("-o out.pdf", "print the page from a browser"),
        ("-o book.xlsx", "is an input"),
        ("--shifts 3 --roster out.xlsx -o ./out.xlsx", "one would replace the other"),
    ],
)
def test_the_command_line_names_what_is_wrong(words, cause, estimates, capsys):
    assert main([*estimates, *words.split()]) == 2 and cause in capsys.readouterr().err
