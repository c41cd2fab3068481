"""Damaged files raise `InputError` and nothing else. For a long run: `python tests/formats/test_fuzzing.py SECONDS`."""

import random
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from io import BytesIO
from pathlib import Path

import pytest

import safe_equilibrium as se
from safe_equilibrium.formats.files import read_bytes
from safe_equilibrium.formats.grids import Choices

SCRAPS = [
    *(bytes([byte]) for byte in b'"{}[](),;:\t\n\r\\/-+.e0 \0\xff#='),
    b"1e400",
    b"1/0",
    b"nan",
    b"null",
    b"true",
    b"9" * 30,
    "−²٣".encode(),
    b"\\ud800",
]
CHOICES = [Choices()] * 4 + [
    Choices(zero_sum=True),
    Choices(decimal=","),
    Choices(guards=2),
    Choices(labels="none"),
]
CHOICES += [Choices(layout) for layout in ("grid", "blocks", "profiles", "security")]
EXTENSIONS = [".nfg", ".efg", ".gam", ".json", ".csv", ".xlsx"]


def samples(extension):
    found = [b'NFG 1 R "" {"A" "B"} {{"u" "d"} {"l"}} "" {{"" 1, 2} {"" 3 4}} 1 2'] * (extension == ".nfg")
    with tempfile.TemporaryDirectory() as folder:
        for game in (
            se.games.chicken(),
            se.games.intersection(),
            se.games.signalling(),
            se.games.random_security(3, 2),
        ):
            for layout in (None, "blocks", "profiles"):
                with suppress(se.InputError):
                    se.save(game, file := Path(folder, "game" + extension), layout=layout)
                    found.append(file.read_bytes())
    return found


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        start, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        scrap = rng.choice(
            [b"", rng.choice(SCRAPS), rng.choice(SCRAPS), data[other : other + rng.randint(1, 40)]]
        )
        data = data[:start] + scrap + data[start + rng.choice([0, 1, 1, 3, 20, 2000]) :]
    return data


def damaged_inside(data, rng):
    out = BytesIO()
    with zipfile.ZipFile(BytesIO(data)) as source, zipfile.ZipFile(out, "w") as target:
        victim = rng.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), rng) if name == victim else source.read(name))
    return out.getvalue()


def fuzz(extension, seed, rounds):
    """How many damaged files still opened."""
    rng, sources, opened = random.Random(seed), samples(extension), 0
    for _ in range(rounds):
        data = (damaged_inside if extension == ".xlsx" and rng.random() < 0.8 else damaged)(
            rng.choice(sources), rng
        )
        choices = rng.choice(CHOICES) if extension in (".csv", ".xlsx") else Choices()
        try:
            opened += bool(repr(read_bytes(data, extension, choices).game))
        except se.InputError:
            pass
        except Exception as error:
            error.add_note(f"{extension} {choices} {data[:1500]!r}")
            raise
    return opened


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_only_input_errors(extension):
    rounds = 300 if extension == ".xlsx" else 3000
    assert 0 < fuzz(extension, 0, rounds) < rounds


if __name__ == "__main__":
    deadline, files = time.time() + float(sys.argv[1]), 0
    while time.time() < deadline:
        for extension in EXTENSIONS:
            fuzz(extension, random.random(), rounds := 200 if extension == ".xlsx" else 2000)
            files += rounds
    print(f"{files:,} damaged files raised nothing but InputError")
