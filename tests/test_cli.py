import errno
import io
import json
import os
import re
import signal
import subprocess
import sys
from dataclasses import fields

import pytest
from support import COMMAND, EXAMPLES, command

import safe_equilibrium as se
from safe_equilibrium.cli import main

SECURITY, AIRPORT = EXAMPLES / "security.csv", EXAMPLES / "airport.csv"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        return status, out, [line for line in err.splitlines() if "compiling" not in line]

    return run


def test_the_main_job():
    done = command("solve", SECURITY, "--eps", "0.4", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert all(
        part in done.stdout for part in ("Port", "0.4437", "0.3666", "0.1897", "-1.76527", "verified", "grid")
    )


def test_json_has_every_field(run):
    found = json.loads(run("solve", SECURITY, "--eps", "Attacker=40%", "--exact", "--json")[1])
    public = {field.name for field in fields(se.Equilibrium)}
    assert {*public, "beliefs"} <= found.keys() and found["strategy"][0] == "138/311"
    assert len(json.loads(run("path", SECURITY, "--json")[1])["segments"]) == 3


def test_guards_models_and_schedules(run, tmp_path):
    found = json.loads(
        run("solve", AIRPORT, "--eps", 0.2, "--guards", 3, "--model", "Attacker=11,2,9,3,7,6,1", "--json")[1]
    )
    assert sum(found["strategy"]) == pytest.approx(3) and found["model"]["Attacker"][0] == pytest.approx(
        11 / 39
    )
    page = tmp_path / "plan.html"
    assert (
        run("report", AIRPORT, "--eps", 0.2, "--guards", 2, "--shifts", 9, "--trials", 2, "-o", page)[0] == 0
    )
    assert "Guard 2" in page.read_text("utf-8")


def test_the_saved_roster_is_the_one_on_the_page(run, tmp_path):
    page, roster = tmp_path / "plan.html", tmp_path / "roster.csv"
    words = "--eps 0.2 --guards 2 --trials 0 --shifts 20 --per-day Day,Night".split()  # noqa: SIM905
    status, out, _ = run("report", AIRPORT, *words, "--roster", roster, "-o", page)
    assert status == 0 and "It begins tomorrow" in out
    shown = re.sub(r"<[^>]*>|\n|(Mon|Tue|Wed|Thu|Fri|Sat|Sun) ", "", page.read_text("utf-8"))
    assert re.sub(r"[,\n]", "", roster.read_text("utf-8")) in shown


def test_a_roster_from_a_result_or_from_own_shares(run):
    words = ["--shifts", 30, "--start", "2030-03-25"]
    found = json.loads(run("evaluate", SECURITY, "--strategy", "0.5,0.5,0", *words, "--json")[1])["schedule"]
    assert found["shifts"].count(["Port"]) == 15 and found["uncovered"] == ["Rail yard"]
    assert "Tue 2030-04-23" in run("commit", SECURITY, "--eps", 0.3, *words)[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--shifts 7 --roster ./game.csv", "is an input"),
        ("--shifts 7 --roster roster.pdf", "an .xlsx or a .csv"),
        ("--shifts 7 --roster missing/roster.csv", "there is no folder"),
        ("-o missing/plan.html", "there is no folder"),
        ("--roster roster.csv", "--roster needs --shifts"),
        ("--shifts 7 --start soon", "--start must be a date"),
        ("--shifts 7 --per-day 1.5", "--per-day takes a whole number"),
    ],
)
def test_a_bad_request_for_a_roster_is_refused_before_solving(run, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(se, "report", lambda *_, **__: pytest.fail("the game was solved"))
    (tmp_path / "game.csv").write_bytes(SECURITY.read_bytes())
    status, _, (line,) = run("report", "game.csv", "--eps", 0.1, *words.split())
    assert status == 2 and cause in line and os.listdir() == ["game.csv"]


def test_convert(run, tmp_path):
    assert run("convert", SECURITY, tmp_path / "a.nfg")[0] == 0 and se.load(tmp_path / "a.nfg") == se.load(
        SECURITY
    )


def test_convert_keeps_the_layout_and_the_source(run, tmp_path):
    assert (
        run("convert", AIRPORT, copy := tmp_path / "a.xlsx")[0] == 0 and se.load(copy, guards=2).guards == 2
    )
    assert run("convert", copy, copy)[0] == 2


@pytest.fixture
def with_total(tmp_path):
    (file := tmp_path / "game.csv").write_text(",L,R\nU,1,2\nD,3,1\nAll,4,3\n")
    return file


def test_notes_are_printed_once_and_their_advice_works(run, with_total):
    solve = ["solve", with_total, "--zero-sum", "--eps", 0.1]
    status, out, err = run(*solve)
    assert (status, out.count("left out as a total; pass --keep-totals"), err) == (0, 1, [])
    (note,) = json.loads(run(*solve, "--json")[1])["notes"]
    kept = json.loads(run(*solve, "--keep-totals", "--json")[1])
    assert "'All'" in note and kept["notes"] == [] and kept["strategy"] == [0, 0, 1]


def test_symmetric(run, tmp_path):
    (file := tmp_path / "game.csv").write_text(",C,D\nC,3,0\nD,5,1\n")
    assert "pass --symmetric" in run("solve", file, "--eps", 0)[2][0]
    assert run("convert", file, copy := tmp_path / "copy.xlsx", "--symmetric")[0] == 0
    assert se.load(copy, symmetric=True).payoffs[1].tolist() == [[3, 5], [0, 1]]


@pytest.mark.parametrize("arguments", [["solve", "--eps", "0.4"], ["path"], ["report", "--trials", "2"]])
def test_windows_1252_output_is_readable(arguments, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    assert main([*arguments, str(SECURITY)]) == 0
    assert b"eps" in written.getvalue() and b"\\u" not in written.getvalue()


def test_a_closed_windows_pipe_ends_quietly(run, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert run("solve", SECURITY, "--eps", 0.4) == (0, "", [])


def test_experiment(run, tmp_path):
    status, out, _ = run(
        "experiment", "--shape", "3x4", "--trials", 3, "--workers", 1, "--csv", tmp_path / "a.csv"
    )
    assert status == 0 and "verified" in out and len((tmp_path / "a.csv").read_text().splitlines()) == 4
    rows = json.loads(run("experiment", "--table", 3, "--trials", 2, "--workers", 1, "--json")[1])["rows"]
    assert [row["m"] for row in rows] == [2, 3, 5, 10, 15, 20, 25]


def test_an_experiment_compares_a_repeated_eps(run):
    asked = ["experiment", "--shape", "3x4", "--trials", 2, "--workers", 1, "--eps", 0, "--eps", "30%"]
    rows = json.loads(run(*asked, "--model", "uniform", "--json")[1])["rows"]
    assert [row["eps"] for row in rows] == [0, 0.3] * 2
    direct = se.solve(se.games.random((3, 4), 1), 0.3, model="uniform", seed=1)
    assert rows[-1]["payoff"] == pytest.approx(direct.payoffs[0])
    assert "mean_worst_case" in run(*asked)[1]
    assert run(*asked, "--adversarial", 0.1)[0] == run(*asked, "--eps", "Player 2=0.1")[0] == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", SECURITY], "--eps"),
        (["solve", SECURITY, "--eps", "lots"], "from 0 to 1"),
        (["solve", SECURITY, "--eps", "0.1", "--me", "0"], "unknown player '0'"),
        (["solve", "missing.csv", "--eps", "0.1"], "missing.csv: cannot be read"),
        (["solve", EXAMPLES / "penalty.csv", "--eps", "0.1"], "pass --zero-sum"),
        (["report", SECURITY, "-o", SECURITY], ".html"),
        (["convert", SECURITY, "game.efg"], "cannot hold"),
        (["experiment", "--shape", "big"], "25x25"),
        (["experiment", "--shape", "2x2", "--method", "magic"], "unknown method"),
        (["dance"], "invalid choice"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, arguments, cause):
    status, out, (line,) = run(*arguments)
    assert status == 2 and not out and cause in line


@pytest.fixture(scope="module")
def endless(tmp_path_factory):
    se.save(se.games.covariance((400, 400), -0.9), file := tmp_path_factory.mktemp("big") / "game.gam")
    return file


def test_no_verified_answer_is_status_1(run, endless):
    status, out, (line,) = run("solve", endless, "--eps", 0.5, "--time-limit", 0.1)
    assert status == 1 and "approximate" in out and "time limit" in line


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_solve_shows_progress_and_stops_on_ctrl_c(endless):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    arguments = [*COMMAND, "solve", endless, "--eps", "0.5", "--time-limit", "300"]
    with subprocess.Popen(
        arguments, stderr=terminal, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Ctrl-C stops" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 130
    os.close(screen)
