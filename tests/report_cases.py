"""Five decisions whose reports must be fit to send, and ways to read a report."""

import re

import numpy as np
from support import EXAMPLES

import safe_equilibrium as se

NAMES = ["</script><script>document.title='x'</script>", "$x^$ ' \" {{ 6 * 7 }}", "<!-- _under & \\$"]
HOSTILE = se.Game(
    *se.games.security().payoffs,
    strategies=[NAMES, NAMES],
    players=["$a^$ <i>", "<img src=x>"],
    title="</title><b>",
)


def left_turn():
    def gap(name, if_not_braking):
        crash = (-1e6, -1e6)
        turning = {"brake": (10, -2), "keep speed": if_not_braking, "accelerate": crash}
        slowed = se.Tree.decision(0, f"{name}: driver slowed", {"turn": (7, -2), "wait": (-6, -2)})
        moves = {
            "turn now": se.Tree.decision(1, f"{name}: car turns", turning),
            "creep": se.Tree.decision(1, f"{name}: car creeps", {"yield": slowed, "pass": (-6, 0)}),
            "wait": (-5, 0),
        }
        return se.Tree.decision(0, name, moves)

    gaps = {"short": ("3/5", gap("short", (-1e6, -1e6))), "long": ("2/5", gap("long", (8, -3)))}
    return se.Tree(se.Tree.chance(gaps), ["Car", "Driver"])


def long_names():
    "Forty targets whose names differ only at the end, with losses in the millions."
    rng = np.random.default_rng(0)
    names = [f"Northern Regional Distribution Centre, loading bay {bay}" for bay in range(1, 41)]
    losses, prizes = rng.integers(20, 456, 40) * 100_000, rng.integers(20, 100, 40)
    return se.SecurityGame(
        0 * losses, -losses, -rng.integers(5, 30, 40), prizes, guards=3, targets=names, title="Depots"
    )


CASES = {  # the game, and the other arguments of `report`
    "table": (
        lambda: se.load(EXAMPLES / "airport.csv"),
        {"eps": 0.3, "units": "£m", "compare": {"Last year": "uniform"}},
    ),
    "long names": (long_names, {"eps": 0.2, "units": "$", "shifts": 14, "seed": 0}),
    "port": (
        lambda: se.load(EXAMPLES / "port.xlsx"),
        {"eps": 0.1, "shifts": 7, "start": "2030-03-25", "seed": 0},
    ),
    "three players": (lambda: se.games.random((3, 3, 3), seed=4), {"eps": 0.1, "units": "points"}),
    "left turn": (left_turn, {"eps": 1e-5, "units": "seconds"}),
}


def tables_of(report):
    return [block for block in report.blocks() if not isinstance(block, str)]


def sentences_of(report):
    "Its paragraphs, without the headings."
    return [block for block in report.blocks() if isinstance(block, str) and not block.startswith("==")]


def rows_of(report, name):
    "The rows of the table with this name, each by its column's heading."
    (table,) = (table for table in tables_of(report) if table.name == name)
    return [dict(zip(table.header, row)) for row in table.rows]


def number_in(text):
    "The value of a figure, read from its text alone."
    if text.startswith("1 in "):
        return 1 / number_in(text.removeprefix("1 in "))
    number, percent = re.search(r"([\d,.]*\d(?:e[-+]\d+)?)(%?)", text).groups()
    return float(f"{'-' if text.startswith('−') else ''}{number.replace(',', '')}") / (100 if percent else 1)
