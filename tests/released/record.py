"""Records a release's interface in this folder, for `tests/test_released.py` to hold later versions to.

    PYTHONPATH=CHECKOUT:tests python tests/released/record.py CHECKOUT

CHECKOUT is the release's source. What is stored here is from commit 305007b, and is not to be edited.
"""

import argparse
import inspect
import json
import pickle
import pkgutil
import shutil
import sys
from pathlib import Path

import nbformat
from public import RESULTS, fields, find

import safe_equilibrium as se
from safe_equilibrium.cli import make_parser

HERE = Path(__file__).parent
CELL_MARK = "# %%\n"
GAME_METHODS = [
    "Game.expected_payoffs",
    "SecurityGame.expected_payoffs",
    "Tree.expected_payoffs",
    "Tree.decision",
    "Tree.chance",
]
USED_BY_THE_GUIDE = ["solvers.mip.nash_program", "solvers.mip.two_player_program", "core.roles.assign_roles"]
# What each pickle holds.
FRESH = {
    "game": lambda: se.games.security(),
    "tree": lambda: se.games.kuhn(rake="1/10"),
    "security_game": lambda: se.games.random_security(4, guards=2),
    "equilibrium": lambda: se.solve(se.games.security(), 0.4),
    "report": lambda: se.report(se.games.security(), 0.4, shifts=3, trials=2, seed=0),
    "verdict": lambda: se.verify(se.games.chicken(), [[1, 0], [1, 0]], 0.1),
}


def parameters(call):
    """Each parameter's name, kind and default, in order. A required one has no default."""
    return [
        {"name": p.name, "kind": p.kind.name} | ({} if p.default is p.empty else {"default": repr(p.default)})
        for p in inspect.signature(call).parameters.values()
    ]


def flags():
    """For each command, what each of its flags and positional arguments takes."""
    parser = make_parser()
    (commands,) = (action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    return {
        name: {
            spelling: {
                "action": type(action).__name__,
                "nargs": action.nargs,
                "type": getattr(action.type, "__name__", None),
                "required": action.required,
                "choices": action.choices and list(action.choices),
            }
            for action in command._actions
            for spelling in action.option_strings or [action.dest]
        }
        for name, command in {"safe-equilibrium": parser, **commands.choices}.items()
    }


def public_calls():
    names = []
    for name in se.__all__:
        thing = getattr(se, name)
        if inspect.ismodule(thing):
            names += [
                f"{name}.{inner}" for inner in thing.__all__ if inspect.isfunction(getattr(thing, inner))
            ]
        elif inspect.isfunction(thing) or name in ("Game", "SecurityGame", "Tree"):
            names.append(name)
    for result in RESULTS:
        methods = dict(inspect.getmembers(find(result), inspect.isfunction))
        names += [f"{result}.{name}" for name in methods if not name.startswith("_")]
    return [*names, *GAME_METHODS, *USED_BY_THE_GUIDE]


def record_interface():
    modules = [module.name for module in pkgutil.walk_packages(se.__path__, "safe_equilibrium.")]
    parts = {
        "names": {"exported": se.__all__, "modules": modules},
        "signatures": {name: parameters(find(name)) for name in public_calls()},
        "fields": {name: fields(find(name)) for name in RESULTS},
        "flags": flags(),
    }
    for part, entries in parts.items():
        lines = (f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        (HERE / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def record_pickles():
    """A game is solved first, so that its pickle holds whatever a solve leaves cached in it."""
    (HERE / "pickles").mkdir(exist_ok=True)
    for name, make in FRESH.items():
        thing = make()
        if name in ("game", "tree", "security_game"):
            se.solve(thing, 0.4)
        (HERE / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(thing))


def code_cells(notebook):
    return [cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "code"]


def record_guide(checkout):
    """The code of the guide, with the files that it reads at the same relative paths."""
    for folder in ("examples", "nbs/guide/results"):
        shutil.copytree(checkout / folder, HERE / folder, dirs_exist_ok=True)
    for notebook in (checkout / "nbs" / "guide").glob("*.ipynb"):
        text = "".join(f"{CELL_MARK}{cell}\n" for cell in code_cells(notebook))
        (HERE / "nbs" / "guide" / f"{notebook.stem}.txt").write_text(text, "utf-8")


if __name__ == "__main__":
    record_interface()
    record_pickles()
    record_guide(Path(sys.argv[1]))
