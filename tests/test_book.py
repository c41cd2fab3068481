"""The book covers the paper, has its exercises, and names things as the code does."""

import re

import nbformat
import pytest
import yaml
from public import find
from support import ROOT

import safe_equilibrium as se

GUIDE = ROOT / "nbs" / "guide"
ITEMS = {
    "Definition": 2,
    "Theorem": 4,
    "Proposition": 1,
    "Figure": 2,
    "Algorithm": 2,
    "Table": 6,
}  # in the paper
EQUATIONS = 11
SIDEBAR = yaml.safe_load((ROOT / "nbs" / "_quarto.yml").read_text())["website"]["sidebar"]["contents"]
(BOOK,) = (
    part["contents"] for part in SIDEBAR if isinstance(part, dict) and part.get("section") == "The book"
)
CONTENTS, *CHAPTERS = (ROOT / "nbs" / name for name in BOOK)


def prose_of(file):
    return "\n\n".join(cell.source for cell in nbformat.read(file, 4).cells if cell.cell_type == "markdown")


def section(link):
    """The text under a heading, down to the next of its level or above, with `CODE` for each cell of code."""
    name, anchor = link.split("#")
    cells = nbformat.read(GUIDE / name, 4).cells
    text = "\n\n".join(cell.source if cell.cell_type == "markdown" else "CODE" for cell in cells)
    for heading in re.finditer(r"^(#+) (.*)$", text, re.M):
        if re.sub(r"[^\w -]", "", heading[2]).lower().replace(" ", "-") == anchor:
            return re.split(rf"^#{{1,{len(heading[1])}}} ", text[heading.end() :], flags=re.M)[0]
    raise AssertionError(f"there is no section {link}")


def test_every_numbered_item_is_stated_and_run():
    places = dict(re.findall(r"^\| (\w+ [\d to]+) \| .*? \| \[.*?\]\((.*?)\)", prose_of(CONTENTS), re.M))
    for kind, count in ITEMS.items():
        for number in range(1, count + 1):
            text = section(places[f"{kind} {number}"])
            assert "CODE" in text
            assert kind in ("Figure", "Table") or f"> **{kind} {number}.**" in text
            assert kind not in ("Theorem", "Proposition") or ("*Proof.*" in text and "∎" in text)
    program = section(places[f"Equations 1 to {EQUATIONS}"])
    assert "CODE" in program and all(f"({number})" in program for number in range(1, EQUATIONS + 1))


def test_the_calls_in_the_map_exist():
    calls = re.findall(r"\| `([\w.]+).*?` \|$", prose_of(CONTENTS), re.M)
    assert len(calls) == sum(ITEMS.values()) + 1
    assert all(callable(find(call) if "." in call else getattr(se, call)) for call in calls)


@pytest.mark.parametrize("file", CHAPTERS, ids=lambda file: file.stem)
def test_a_chapter_ends_with_exercises_whose_solutions_assert(file):
    exercises = re.findall(r"^### Exercise (\d+)$", prose_of(file), re.M)
    assert len(exercises) >= 2 and exercises == [str(number + 1) for number in range(len(exercises))]
    cells = nbformat.read(file, 4).cells
    solutions = [index for index, cell in enumerate(cells) if cell.source == "#### Solution"]
    assert len(solutions) == len(exercises) and solutions[-1] == len(cells) - 3
    for index in solutions:
        assert cells[index].metadata.get("jp-MarkdownHeadingCollapsed"), "fold it in JupyterLab, and save"
        assert "assert " in cells[index + 2].source
    assert f"]({file.name})" in prose_of(CONTENTS)


def test_the_notation_s_code_runs():
    game, model = se.games.security(), "uniform"
    names = {
        "se": se,
        "game": game,
        "eps": 0.4,
        "model": model,
        "i": 1,
        "p": 0.3,
        "h": 0.1,
        "m": 0.2,
        "delta": 1,
    }
    names |= {"T": 10, "K": 2, "result": se.solve(game, 0.4)}
    names["run"] = se.solve(se.games.intersection(3), 0.1, method="fictitious_play", iterations=10)
    snippets = re.findall(r"`(.*?)`", prose_of(ROOT / "nbs" / "reference" / "notation.ipynb"))
    assert len(snippets) > 25
    for snippet in snippets:
        exec(snippet, names)


def test_every_cited_work_is_in_the_bibliography():
    works = prose_of(ROOT / "nbs" / "reference" / "bibliography.ipynb")
    sections = {part.partition("\n")[0].lower().replace(" ", "-"): part for part in works.split("\n## ")}
    cited = re.findall(
        r"\[([^][]*)\]\(\.\./reference/bibliography\.ipynb#(.*?)\)", "".join(map(prose_of, CHAPTERS))
    )
    assert len(cited) > 10
    for citation, anchor in cited:
        for work in citation.split(";"):
            words = re.findall(r"[A-Z][A-Za-z]+|\d{4}", work)
            assert any(all(word in line for word in words) for line in sections[anchor].splitlines()), work
