"""Start-up time, loading, and memory, each in a fresh process. Needs a Unix."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import safe_equilibrium as se

Rows = Iterator[dict[str, Any]]

# The high-water mark of memory is read from /proc, since the one from getrusage is inherited from the parent.
PROBE = """
import time, warnings, safe_equilibrium as se
warnings.simplefilter("ignore")
def peak(): return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line) * 1024
{warm}
before, started = peak(), time.perf_counter()
{work}
print(time.perf_counter() - started, before, peak(), game.payoffs.nbytes)
"""


def probe(warm: str, work: str) -> list[float]:
    done = subprocess.run(
        [sys.executable, "-c", PROBE.format(warm=warm, work=work)], capture_output=True, check=True
    )
    return list(map(float, done.stdout.split()))


def start_up() -> Rows:
    """The README's command, with no compiled code and then with it."""
    script = shutil.which("safe-equilibrium", path=Path(sys.executable).parent)
    command = [script, "solve", Path(__file__).parent.parent / "examples" / "security.csv", "--eps", "0.4"]
    with tempfile.TemporaryDirectory() as cache:
        seconds = []
        for _ in range(8):
            started = time.perf_counter()
            subprocess.run(
                command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, check=True
            )
            seconds.append(time.perf_counter() - started)
    yield {"run": "the first, which compiles", "seconds": seconds[0], "target": 15}
    yield {"run": "later ones (median of 7)", "seconds": statistics.median(seconds[1:]), "target": 1}


def loading() -> Rows:
    """Random games, so that every payoff has about 17 digits. Memory is that of the whole process."""
    with tempfile.TemporaryDirectory() as folder:
        for name, layout in [("game.nfg", None), ("game.csv", "grid"), ("game.csv", "blocks")]:
            for size in (500, 1000):
                se.save(se.games.random((size, size)), file := Path(folder, name), layout=layout)
                seconds, _, peak, _ = probe("se.load", f"game = se.load({str(file)!r})")
                yield {
                    "file": f"{file.suffix} {layout or ''}".strip(),
                    "m": size,
                    "seconds": seconds,
                    "megabytes": peak / 1e6,
                }


def memory() -> Rows:
    """Growth of the process while a game is made and then solved for up to 4 s."""
    for shape in [(3000, 3000), (200, 200, 200)]:
        for method in ("auto", "descent", "fictitious_play"):
            call = f"se.solve(game, 0.05, method={method!r}, time_limit=4)"
            warm = (
                f"game = se.games.random({(9,) * len(shape)}); {call}; se.solve(game, 0.05, method='descent')"
            )
            _, before, peak, size = probe(warm, f"game = se.games.random({shape}); {call}")
            name = "×".join(map(str, shape))
            yield {
                "game": name,
                "method": method,
                "payoff_megabytes": size / 1e6,
                "ratio": (peak - before) / size,
                "target": 4,
            }
