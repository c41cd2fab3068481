"""Choose a strategy when opponents are probably rational, but maybe not."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .moved import keep_old_paths

__version__ = "0.1.0"

keep_old_paths()

# Names load on first use, so that the command line can answer `--help` at once and no solve waits for
# matplotlib. The imports below are the same list, for type checkers and editors.
_HOMES = {
    "api": "as_game expand load maximin model_from_counts nash path safe_response save sensitivity solve solve_all verify",
    "analysis.path": "Path",
    "analysis.schedule": "schedule",
    "core.equilibrium": "Equilibrium",
    "base.errors": "InputError ReadingWarning SolveError TimeLimitWarning",
    "kinds.table": "Game",
    "kinds.security": "SecurityGame",
    "kinds.tree": "Tree",
    "kinds.protocol": "BaseGame",
    "formats.files": "register_format",
    "formats.registry": "Format",
    "solvers.method": "Method Unsupported",
    "formats.peers": "to_nashpy to_pygambit to_quantecon",
    "reporting": "report",
    "widgets": "explore",
}
_MODULES = ("experiments", "games", "plot", "reductions")
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

if TYPE_CHECKING:
    from . import experiments, games, plot, reductions
    from .analysis.path import Path
    from .analysis.schedule import schedule
    from .api import as_game, expand, load, maximin, model_from_counts, nash, path, safe_response, save
    from .api import sensitivity, solve, solve_all, verify
    from .core.equilibrium import Equilibrium
    from .base.errors import InputError, ReadingWarning, SolveError, TimeLimitWarning
    from .kinds.table import Game
    from .kinds.security import SecurityGame
    from .kinds.tree import Tree
    from .formats.files import register_format
    from .formats.registry import Format
    from .kinds.protocol import BaseGame
    from .solvers.method import Method, Unsupported
    from .formats.peers import to_nashpy, to_pygambit, to_quantecon
    from .reporting import report
    from .widgets import explore

__all__ = [
    "Equilibrium", "Game", "InputError", "Path", "ReadingWarning", "SecurityGame", "SolveError",
    "TimeLimitWarning", "Tree", "BaseGame", "Format", "Method", "Unsupported", "register_format",
    "as_game", "expand", "experiments", "explore", "games", "load", "maximin", "model_from_counts", "nash",
    "path", "plot", "reductions", "report", "safe_response", "save", "schedule", "sensitivity", "solve",
    "solve_all", "to_nashpy", "to_pygambit", "to_quantecon", "verify",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
