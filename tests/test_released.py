"""What worked with the release still works. `tests/released/record.py` stored what that is."""

import ast
import importlib
import json
import os
import pickle

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from public import fields, find
from released.record import CELL_MARK, FRESH, HERE, code_cells, flags, parameters
from support import ROOT

import safe_equilibrium as se

NAMES, SIGNATURES, FIELDS, FLAGS = (
    json.loads((HERE / f"{part}.json").read_text("utf-8"))
    for part in ("names", "signatures", "fields", "flags")
)
GUIDE = sorted((HERE / "nbs" / "guide").glob("*.txt"))
# `verify` takes these from an `Equilibrium` when they are left out. For a bare profile, `me` is still 0.
NEW_DEFAULTS = {("verify", "eps"): {"default": "None"}, ("verify", "me"): {"default": "None"}}
GAME_ATTRIBUTES = {
    "game": "payoffs exact_payoffs shape strategies",
    "tree": "node_count perfect_recall infosets",
    "security_game": "targets guards",
}


def test_every_name_is_exported():
    assert set(NAMES["exported"]) <= set(se.__all__)


def test_every_module_imports():
    for path in NAMES["modules"]:
        importlib.import_module(path)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signature(name):
    """The released parameters are as they were, in order. Any other is optional, and shifts no position."""
    released = [parameter | NEW_DEFAULTS.get((name, parameter["name"]), {}) for parameter in SIGNATURES[name]]
    today = parameters(find(name))
    assert [parameter for parameter in today if parameter in released] == released
    positional = [parameter for parameter in released if "POSITIONAL" in parameter["kind"]]
    assert today[: len(positional)] == positional
    added = [parameter for parameter in today if parameter not in released]
    assert all("default" in parameter or parameter["kind"].startswith("VAR_") for parameter in added)


@pytest.mark.parametrize("name", FIELDS)
def test_fields(name):
    result = find(name)
    assert set(FIELDS[name]) <= set(fields(result))
    if issubclass(result, tuple):  # its fields can be unpacked
        released = [field for field in FIELDS[name] if field in result._fields]
        assert list(result._fields) == released


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    """A flag may gain choices or become optional, and a command may gain flags that are optional."""
    today = flags()[command]
    for spelling, released in FLAGS[command].items():
        flag = today.pop(spelling)
        may_differ = {"choices": None, "required": None}
        assert flag | may_differ == released | may_differ, spelling
        assert released["required"] or not flag["required"], spelling
        if flag["choices"]:
            assert released["choices"] and set(released["choices"]) <= set(flag["choices"]), spelling
    assert not [spelling for spelling, flag in today.items() if flag["required"]]


def unpickled(name):
    return pickle.loads((HERE / "pickles" / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", GAME_ATTRIBUTES)
def test_pickled_game(name):
    game, fresh = unpickled(name), FRESH[name]()
    assert game == fresh and repr(game) == repr(fresh) and game._repr_html_() == fresh._repr_html_()
    for attribute in f"players title is_zero_sum notes {GAME_ATTRIBUTES[name]}".split():
        np.testing.assert_equal(getattr(game, attribute), getattr(fresh, attribute))
    for options in ({}, {"exact": True}, {"model": "uniform"}):
        assert se.solve(game, 0.3, **options).to_dict() == se.solve(fresh, 0.3, **options).to_dict()
    assert se.maximin(game).value == se.maximin(fresh).value


def test_pickled_equilibrium():
    result, fresh = unpickled("equilibrium"), FRESH["equilibrium"]()
    assert result.game == fresh.game and result.to_dict().keys() == fresh.to_dict().keys()
    assert np.allclose(result.profile, fresh.profile) and np.isclose(result.worst_case, fresh.worst_case)
    assert "0.4437" in repr(result) and "0.4437" in result._repr_html_() and len(result.to_frame()) == 6
    assert se.verify(result.game, result) and np.allclose(se.solve(result.game, 0.4).profile, result.profile)


def test_pickled_report_and_verdict():
    """A report holds every other kind of result."""
    report, fresh = unpickled("report"), FRESH["report"]()
    then, now = report.to_frame(), fresh.to_frame()
    assert (
        np.allclose(then.drop("Commitment"), now.drop("Commitment")) and "Recommendation" in report.to_html()
    )
    assert np.allclose(report.choices["Commitment"].strategy, se.commit(fresh.path.game, 0).strategy)
    assert "for ε = 0%, when" in str(report) and "for ε = 40%, when" in str(fresh)
    assert str(report).split("== The alternatives")[0] == str(fresh).split("== The alternatives")[0]
    assert repr(report.path) and np.allclose(report.path.at(0.4).strategy, fresh.recommended.strategy)
    assert report.path.choose(worst_at_least=-2).worst_case == pytest.approx(-549 / 311)
    assert "2 trials" in repr(report.sensitivity) and len(report.schedule.to_frame()) == 3
    verdict = unpickled("verdict")
    assert not verdict and verdict == FRESH["verdict"]() and verdict.rational[0].tolist() == [1, 0]


def run_cell(source, names):
    """As a notebook does: the value of a last expression is shown, as text and as HTML."""
    cell = ast.parse(source)
    last = cell.body.pop() if isinstance(cell.body[-1], ast.Expr) else None
    exec(compile(cell, "<cell>", "exec"), names)
    if last:
        shown = eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
        repr(shown)
        getattr(shown, "_repr_html_", str)()


def up_to_the_last_change(file, cells):
    """Without the final cells that today's notebook still has word for word, since `test_notebook` runs those."""
    notebook = ROOT / "nbs" / "guide" / f"{file.stem}.ipynb"
    today = code_cells(notebook) if notebook.exists() else []
    changed = [index for index, cell in enumerate(cells) if cell not in today]
    return cells[: max(changed, default=-1) + 1]


@pytest.mark.parametrize("file", GUIDE, ids=lambda file: file.stem)
def test_guide(file, monkeypatch):
    """WHOLE_RELEASED_GUIDE=1 runs every cell."""
    cells = [cell.removesuffix("\n") for cell in file.read_text("utf-8").split(CELL_MARK)[1:]]
    assert cells
    if not os.environ.get("WHOLE_RELEASED_GUIDE"):
        cells = up_to_the_last_change(file, cells)
    monkeypatch.chdir(file.parent)
    matplotlib.use("Agg")
    names = {"__name__": "__main__"}
    try:
        for cell in cells:
            run_cell(cell, names)
    finally:
        plt.close("all")
