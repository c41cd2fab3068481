"""`base.compiled` uses private parts of numba: they still work, and kernels work without them.

One child process, which is this file run as a script, tries every case. Each case imports
`base.compiled` afresh into a numba that lacks or has changed one part, and compiles two tiny kernels.
"""

import contextlib
import importlib
import importlib.util
import io
import json
import os
import pickle
import re
import subprocess
import sys
import traceback
from pathlib import Path
from unittest.mock import patch

import numba
import numpy as np
import pytest

SCRATCH = """
from safe_equilibrium.base.compiled import inner, kernel

@inner
def plus(x, y):
    return x + y

@kernel
def double(x):
    return plus(x, x)

@inner
def first(values):
    return values[0]
"""
ANSWERS = [42, 7.0]
HOOKS = {
    "cache",
    "checked cache",
    "named by checksum",
    "no reference counts",
    "no C wrapper",
    "no Python wrapper",
    "announcement",
}


def core(name):
    return importlib.import_module(f"numba.core.{name}")


@contextlib.contextmanager
def removed(owner, name):
    value = vars(owner)[name]
    delattr(owner, name)
    try:
        yield
    finally:
        setattr(owner, name, value)


@contextlib.contextmanager
def without_module(name):
    with pytest.MonkeyPatch.context() as changes:
        changes.setitem(sys.modules, name, None)
        yield


def without_option(name):
    """Numba then refuses the option, as it does any that it does not know."""
    return removed(next(base for base in core("cpu").CPUTargetOptions.__mro__ if name in vars(base)), name)


class Sealed:
    """A dispatcher with no `_cache`, and no room for one."""

    __slots__ = ("dispatcher",)

    def __init__(self, dispatcher):
        self.dispatcher = dispatcher

    def __call__(self, *arguments):
        return self.dispatcher(*arguments)

    def __getattr__(self, name):
        if name == "_cache":
            raise AttributeError(name)
        return getattr(self.dispatcher, name)


def sealed_dispatchers():
    njit = numba.njit

    def sealed(**options):
        if "no_cpython_wrapper" in options:  # it has no cache, and numba itself must recognise it
            return njit(**options)
        return lambda function: Sealed(njit(**options)(function))

    return patch.object(numba, "njit", sealed)


def cache_with(**methods):
    caching = core("caching")
    return patch.object(caching, "FunctionCache", type("Changed", (caching.FunctionCache,), methods))


def events_without_data():
    return patch.object(core("event").Event, "data", {})


# Numba itself needs these parts, so they are hidden only while `base.compiled` is imported.
# Each case has its change, and the hooks that are lost by it.
WHILE_IMPORTING = {
    "no caching module": (lambda: without_module("numba.core.caching"), {"checked cache"}),
    "no FunctionCache": (lambda: removed(core("caching"), "FunctionCache"), {"checked cache"}),
    "no entry class": (lambda: removed(core("caching"), "CompileResultCacheImpl"), {"checked cache"}),
    "no dumps": (lambda: removed(core("serialize"), "dumps"), {"checked cache"}),
    "another constructor": (
        lambda: cache_with(__init__=lambda self, function, more: None),
        {"checked cache"},
    ),
    "another load_overload": (lambda: cache_with(load_overload=lambda self: None), {"cache"}),
    "no list of options": (
        lambda: removed(core("cpu"), "CPUTargetOptions"),
        {"no reference counts", "no C wrapper", "no Python wrapper"},
    ),
    "no Listener": (lambda: removed(core("event"), "Listener"), {"announcement"}),
    "no register": (lambda: removed(core("event"), "register"), {"announcement"}),
    "no compile event": (lambda: patch.object(core("event"), "_builtin_kinds", ()), {"announcement"}),
}
THROUGHOUT = {
    "no _cache": (sealed_dispatchers, {"checked cache"}),
    "no _nrt": (lambda: without_option("_nrt"), {"no reference counts"}),
    "no no_cfunc_wrapper": (lambda: without_option("no_cfunc_wrapper"), {"no C wrapper"}),
    "no no_cpython_wrapper": (lambda: without_option("no_cpython_wrapper"), {"no Python wrapper"}),
    "other event data": (events_without_data, {"announcement"}),
}
CASES = WHILE_IMPORTING | THROUGHOUT


def load(file):
    """A fresh copy of the scratch module, under a name that counts as the package's own."""
    spec = importlib.util.spec_from_file_location("safe_equilibrium.scratch", file)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def observe(folder, while_importing):
    """The kernels' answers in a first run and a second, and the hooks that were seen to work."""
    folder.mkdir()
    file = folder / "scratch.py"
    file.write_text(SCRATCH)
    sys.modules.pop("safe_equilibrium.base.compiled", None)
    with while_importing:
        importlib.import_module("safe_equilibrium.base.compiled")
    with contextlib.redirect_stderr(io.StringIO()) as said:
        cold = load(file)
        answers = [cold.double(21), cold.first(np.array([7.0]))]
        warm = load(file)
        answers += [warm.double(21), warm.first(np.array([7.0]))]
    first = cold.first.for_python
    (signature,) = first.signatures
    entry = next(folder.rglob("*.nbc"))
    working = {
        "cache": warm.first.for_python.stats.cache_hits.total() == 1,
        "checked cache": [type(part) for part in pickle.loads(entry.read_bytes())] == [int, bytes],
        "named by checksum": re.match(r"scratch\.(double|first)_[0-9a-f]+-", entry.name),
        "no reference counts": not first.overloads[signature].target_context.enable_nrt,
        "no C wrapper": "@cfunc." not in first.inspect_llvm(signature),
        "no Python wrapper": "cpython" not in "".join(cold.plus.for_kernels.inspect_llvm().values()),
        "announcement": said.getvalue().count("is compiling a solver") == 1,
    }
    return {"answers": answers, "working": [hook for hook, works in working.items() if works]}


def run_case(name, folder):
    listeners = getattr(core("event"), "_registered", {})
    listeners.pop("numba:compile", None)  # the announcer of the case before
    if name in WHILE_IMPORTING:
        return observe(folder, WHILE_IMPORTING[name][0]())
    with THROUGHOUT[name][0]() if name in THROUGHOUT else contextlib.nullcontext():
        return observe(folder, contextlib.nullcontext())


def main(root):
    seen = {}
    for number, name in enumerate(["as installed", *CASES]):
        try:
            seen[name] = run_case(name, root / str(number))
        except Exception:
            seen[name] = {"error": traceback.format_exc()}
    print(json.dumps(seen))


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    """What each case showed. Numba's settings are cleared, so the cache lands beside each scratch module."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    command = [sys.executable, "-B", __file__, str(tmp_path_factory.mktemp("hooks"))]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def lost_hooks(case):
    assert "error" not in case, case["error"]
    assert case["answers"] == ANSWERS * 2
    return HOOKS - set(case["working"])


def test_every_hook_works_in_the_installed_numba(seen):
    assert not lost_hooks(seen["as installed"]), f"base/compiled must be adapted to numba {numba.__version__}"


def test_kernels_work_without_each_hook(seen):
    """One test for all the cases, so that parallel workers do not each start the child."""
    assert {name: lost_hooks(seen[name]) for name in CASES} == {
        name: lost for name, (_, lost) in CASES.items()
    }


if __name__ == "__main__":
    main(Path(sys.argv[1]))
