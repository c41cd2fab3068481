"""A time limit or Ctrl-C stops everything, whenever it comes, and leaves nothing running.

The clock is the test's own wherever the outcome would depend on the machine's speed.
"""

import ast
import inspect
import itertools
import subprocess
import sys
import threading
import traceback
import typing
from contextlib import suppress
from types import SimpleNamespace

import gurobipy
import numpy as np
import pyscipopt
import pytest
import structured

import safe_equilibrium as se
from safe_equilibrium.core.roles import assign_roles
from safe_equilibrium.solvers import auto, clock, search, selection
from safe_equilibrium.solvers.pivoting import equations
from safe_equilibrium.solvers.programs import backends, builder, mip

LONG_ENOUGH = 120  # seconds to wait for a thread before a test gives up
LATE = 1e9  # a reading of the clock that is past every limit


@pytest.fixture
def tell_time_by(monkeypatch):
    return lambda now: monkeypatch.setattr(clock, "WORKING_TIME", SimpleNamespace(read=now))


def test_a_time_limit_reaches_the_fallback_of_a_large_tree(tell_time_by, monkeypatch):
    """Time runs out once regret matching has made three guesses."""
    game = se.as_game(pytest.importorskip("pyspiel").load_game("kuhn_poker(players=3)"))
    guesses, keep = [], auto.Driver.keep_guess
    monkeypatch.setattr(auto.Driver, "keep_guess", lambda *given: guesses.append(given) or keep(*given))
    tell_time_by(lambda: LATE if len(guesses) >= 3 else 0)
    with pytest.warns(se.TimeLimitWarning, match="approximate"):
        result = se.solve(game, 0.1, time_limit=1)
    assert result.method == "regret" and result.error < 0.1


@pytest.mark.parametrize(
    ("options", "inside"),
    [({"exact": True}, "_exact_gradient"), ({"exact": True}, "flint_matrix"), ({"method": "mip"}, "drive")],
)
def test_the_clock_is_read_inside_slow_steps(options, inside, tell_time_by):
    lookers = set()

    def now():
        lookers.update(frame.f_code.co_name for frame, _ in traceback.walk_stack(None))
        return 0

    tell_time_by(now)
    se.solve(structured.all_pay_auction(8), 0.05, time_limit=1, **options)
    assert inside in lookers


@pytest.mark.filterwarnings("ignore::safe_equilibrium.TimeLimitWarning")
@pytest.mark.parametrize(
    "name", ["safest", "exact", "exact safest", "all", "maximin", "path", "response", "sensitivity", "report"]
)
def test_time_may_run_out_at_any_moment(name, tell_time_by):
    """Whenever it does, the call gives a true result or says that time ran out."""
    game = se.games.random((4, 4), seed=3)
    call = {
        "safest": lambda **limit: se.solve(game, 0.05, select="safest", **limit),
        "exact": lambda **limit: se.solve(game, 0.05, exact=True, **limit),
        "exact safest": lambda **limit: se.solve(game, 0.05, exact=True, select="safest", **limit),
        "all": lambda **limit: se.solve_all(game, 0.05, **limit),
        "maximin": lambda **limit: se.maximin(game, exact=True, **limit),
        "path": lambda **limit: se.path(game, exact=True, **limit),
        "response": lambda **limit: se.safe_response(game, "uniform", risk=0.1, **limit),
        "sensitivity": lambda **limit: se.sensitivity(game, 0.05, trials=2, **limit),
        "report": lambda **limit: se.report(game, 0.05, trials=2, **limit),
    }[name]
    safest, cut_short = se.solve(game, 0.05, select="safest").worst_case, 0
    for looks in (0.5, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89):
        tell_time_by(itertools.count().__next__)
        with suppress(clock.OutOfTime):
            result = call(time_limit=looks)
            if isinstance(result, se.Equilibrium):
                assert bool(se.verify(game, result)) == (result.status != "approximate")
                assert not result.optimal or result.worst_case == pytest.approx(safest)
                cut_short += result.status == "approximate" or result.optimal is False
            continue
        cut_short += 1
    assert cut_short


def test_a_program_is_built_off_the_waiting_thread(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(mip, "standardise", lambda *_: release.wait(60))
    with pytest.warns(se.TimeLimitWarning):
        assert se.solve(se.games.security(), 0.1, method="mip", time_limit=0.05).status == "approximate"
    release.set()


def test_no_kernel_hands_a_named_tuple_to_python():
    """Numba crashes if Ctrl-C arrives while it makes one."""

    def is_named(kind):
        return hasattr(kind, "_fields") or any(map(is_named, typing.get_args(kind)))

    risky, called_from_python = set(), set()
    for module in [module for name, module in sys.modules.items() if name.startswith("safe_equilibrium.")]:
        kernels = {name: thing for name, thing in vars(module).items() if hasattr(thing, "py_func")}
        if not kernels:
            continue
        risky |= {each for each in kernels.values() if is_named(each.py_func.__annotations__["return"])}
        python = [
            node
            for node in ast.parse(inspect.getsource(module)).body
            if getattr(node, "name", "") not in kernels
        ]
        used = {part.id for node in python for part in ast.walk(node) if isinstance(part, ast.Name)}
        called_from_python |= {kernels[name] for name in used & kernels.keys()}
    assert risky and called_from_python
    assert [each.py_func.__name__ for each in risky & called_from_python] == []


def test_ctrl_c_inside_a_c_library_is_still_ctrl_c(monkeypatch):
    def interrupted(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr(equations.Equations, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt):
        se.solve(se.games.security(), 0.4, exact=True)


def program_for(solver):
    """A program that takes any of the solvers far longer than it takes to stop them."""
    roles = assign_roles(se.games.covariance((60, 60), -0.45), 0.3)
    return backends.solve_with(solver, mip._standard(mip._build(roles, None)))


WAS_STOPPED = {
    "highs": lambda model: model.getModelStatus().name == "kInterrupt",
    "gurobi": lambda model: model.Status == gurobipy.GRB.INTERRUPTED,
    "scip": lambda model: model.getStatus() == "timelimit",
}


@pytest.mark.parametrize("solver", WAS_STOPPED)
def test_a_solver_that_is_cancelled_just_before_it_starts_stops(solver, monkeypatch):
    models, (waiting, asked, ended) = [], (threading.Event() for _ in range(3))

    def cancelled_first(work, cancel):
        def late_work():
            waiting.set()
            asked.wait(LONG_ENOUGH)
            work()
            ended.set()

        def noted_cancel():
            cancel()
            asked.set()

        models.append(work.__self__)
        return search.in_background(late_work, noted_cancel)

    for module in (backends, builder):
        monkeypatch.setattr(module, "in_background", cancelled_first)
    solving = program_for(solver)
    while not waiting.is_set():
        next(solving)
    solving.close()
    assert ended.wait(LONG_ENOUGH) and WAS_STOPPED[solver](models[0])


@pytest.mark.parametrize("stage", ["eventinit", "eventinitsol"], ids=["before presolving", "after it"])
def test_scip_can_be_cancelled_between_its_stages(stage, monkeypatch, capfd):
    models = []

    def cancelled_at_stage(work, cancel):
        handler = type("Canceller", (pyscipopt.Eventhdlr,), {stage: lambda _: cancel()})
        models.append(work.__self__)
        models[0].includeEventhdlr(handler(), "canceller", "")
        return search.in_background(work, cancel)

    monkeypatch.setattr(backends, "in_background", cancelled_at_stage)
    assert search.finish(program_for("scip"), clock.Clock(LONG_ENOUGH)) is None
    assert WAS_STOPPED["scip"](models[0]) and "ERROR" not in capfd.readouterr().err


def test_ctrl_c_while_a_thread_starts_cancels_its_work(monkeypatch):
    begun, cancelled, start = threading.Event(), threading.Event(), threading.Thread.start

    def work():
        begun.set()
        cancelled.wait(LONG_ENOUGH)

    def interrupted_start(thread):
        monkeypatch.undo()
        start(thread)
        begun.wait(LONG_ENOUGH)
        raise KeyboardInterrupt

    monkeypatch.setattr(threading.Thread, "start", interrupted_start)
    with pytest.raises(KeyboardInterrupt):
        next(search.in_background(work, cancelled.set))
    assert cancelled.wait(LONG_ENOUGH)


LINGERING_COMMAND = """
import threading
from safe_equilibrium import cli
from safe_equilibrium.solvers.search import in_background

def main():
    next(in_background(threading.Event().wait))
    print("the answer")
    return 1

cli.main = main
raise SystemExit(cli.console())
"""


def test_the_command_does_not_wait_for_a_solver_that_runs_on():
    command = [sys.executable, "-c", LINGERING_COMMAND]
    done = subprocess.run(command, capture_output=True, text=True, timeout=LONG_ENOUGH, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (1, "the answer\n", "")


def test_a_kept_traceback_keeps_no_solver_running(tell_time_by, monkeypatch):
    """A notebook holds on to the last error, and with it every frame that it passed through."""
    steps = []

    def endless(*_, **__):
        try:
            while True:
                yield steps.append("running")
        finally:
            steps.append("closed")

    monkeypatch.setattr(mip, "search", endless)
    tell_time_by(lambda: LATE if steps else 0)
    roles = assign_roles(se.games.random((15, 15)), 0.3)
    with pytest.raises(clock.OutOfTime) as kept:
        selection.choose(roles, "safest", clock.Clock(1), strict=True)
    assert kept.traceback and steps == ["running", "closed"]


@pytest.fixture
def children(monkeypatch):
    """The child processes that are started, now that every system counts as heavy."""
    started, spawn = [], equations.subprocess.Popen

    def recorded(*arguments, **options):
        started.append(spawn(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(equations, "_HEAVY", 0)
    monkeypatch.setattr(equations.subprocess, "Popen", recorded)
    return started


each_kind = pytest.mark.parametrize(
    "game",
    [se.games.covariance((12, 12), -0.9), se.games.random_security(8, 3), se.games.kuhn(0.1)],
    ids=["table", "guards", "tree"],
)


@each_kind
def test_a_child_solves_a_heavy_system(game, children):
    assert se.solve(game, 0.3, exact=True).status == "exact"
    assert {child.returncode for child in children} == {0}


def test_a_heavy_system_is_solved_here_if_its_child_fails(children, monkeypatch):
    monkeypatch.setattr(equations, "_CHILD", "raise MemoryError")
    assert (se.solve(se.games.security(), 0.4, exact=True).strategy * 311).tolist() == [138, 114, 59]
    assert {child.returncode for child in children} == {1}


@each_kind
def test_time_that_runs_out_in_a_heavy_system_gives_the_answer_in_floats(
    game, children, tell_time_by, monkeypatch
):
    monkeypatch.setattr(equations, "_CHILD", "import time; time.sleep(600)")
    tell_time_by(lambda: LATE if children else 0)
    with pytest.warns(se.TimeLimitWarning, match="in floats"):
        result = se.solve(game, 0.3, exact=True, time_limit=1)
    assert result.status == "verified" and se.verify(game, result)
    assert [child.returncode not in (None, 0) for child in children] == [True]


@pytest.mark.parametrize(("overrun", "status"), [(clock.GRACE / 2, "exact"), (2 * clock.GRACE, "verified")])
def test_an_exact_answer_has_a_moment_to_be_written_up(overrun, status, tell_time_by, monkeypatch, recwarn):
    now = SimpleNamespace(seconds=0)

    def out_of_time(*given):
        now.seconds = 1 + overrun
        given[-1].tick()

    monkeypatch.setattr(selection, "_proven", out_of_time)
    tell_time_by(lambda: now.seconds)
    result = se.solve(se.games.security(), 0.4, exact=True, select="safest", time_limit=1)
    assert (result.status, result.optimal) == (status, False)
    assert np.allclose(result.strategy.astype(float) * 311, [138, 114, 59])
    assert any("in floats" in str(warning.message) for warning in recwarn) == (status == "verified")
