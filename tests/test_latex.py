"""Every game and result compiles in a bare LaTeX document, where its names are only text."""

import re
import subprocess

import pytest
from pypdf import PdfReader
from support import program

import safe_equilibrium as se
from safe_equilibrium.cli import main


def typeset(latex, folder):
    """The text of the PDF. No line may be so long that it comes near the edge of the paper."""
    preamble = r"\documentclass{article}\begin{document}"
    (folder / "page.tex").write_text(f"{preamble}\n{latex}\n\\end{{document}}\n", "utf-8")
    command = [
        program("pdflatex"),
        "-halt-on-error",
        "-interaction=nonstopmode",
        "-no-shell-escape",
        "page.tex",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert max(map(float, re.findall(r"Overfull \\hbox \(([\d.]+)pt", done.stdout)), default=0) < 60
    return "".join(page.extract_text() for page in PdfReader(folder / "page.pdf").pages)


def one_of_each():
    airport, harbour, kuhn = se.example("airport"), se.example("harbour"), se.games.kuhn()
    log = se.load_log(se.example_file("airport_log"), airport)
    result = se.solve(airport, 0.25)
    learner = se.Learner(airport, budget=5)
    return [
        *(
            airport,
            harbour,
            kuhn,
            se.games.leduc(),
            se.example("port"),
            se.example("junction"),
            se.games.blotto(),
        ),
        *(result, se.solve(kuhn, 0.2, exact=True), se.solve(se.example("transit"), 0.1), se.maximin(airport)),
        *(
            se.verify(airport, result),
            se.evaluate(airport, "uniform"),
            se.safe_response(airport, "uniform", risk=5),
        ),
        *(
            se.path(airport),
            se.path(airport).segments[0],
            se.path(airport, observed=True),
            se.commit(harbour, 0.1),
        ),
        *(se.schedule(result, 7), se.sensitivity(airport, 0.25, trials=2), se.marginal_value(harbour, 0.1)),
        *(log, se.fit(log), se.backtest(log, folds=2), learner, se.Belief(0.1, 0.2, "uniform")),
        *(
            se.solve_many(se.games.random((2, 2)).payoffs[None], 0.1),
            se.report(airport, 0.25, units="£m", trials=2),
        ),
    ]


def test_every_kind_of_game_and_result_compiles(tmp_path):
    text = typeset("\n\\clearpage\n".join(thing.to_latex() for thing in one_of_each()), tmp_path)
    assert "Fuel store" in text and "Recommendation" in text and "more plays" in text and "==" not in text


def test_names_are_only_text(tmp_path):
    names = [r"\input{secret}", "[2cm] R&D", "* 100% #1", "a_b^c~{", "$x <y> |z|", "Café\n\nλ --"]
    (tmp_path / "secret.tex").write_text("LEAKED")
    game = se.Game(
        *se.games.random((6, 6)).payoffs.round(1), players=names[:2], strategies=[names] * 2, title=names[2]
    )
    for thing in (game, se.solve(game, 0.1), se.path(game), se.report(game, 0.1, trials=0)):
        text = typeset(thing.to_latex(), tmp_path)
        assert "LEAKED" not in text and "input{secret}" in text and "100% #1" in text
    assert "[2cm] R&D" in typeset(game.to_latex(), tmp_path)


def test_a_wide_table_is_split_and_loses_no_cell(tmp_path):
    game = se.games.random((5, 5), 0)
    text = " ".join(typeset(game.to_latex(), tmp_path).split())
    _, table = game.blocks()
    assert all(cell in text for row in table.rows for cell in row)


def test_each_part_of_a_list_of_profiles_names_the_whole_profile():
    headers = [line for line in se.games.random((2, 2, 2)).to_latex().splitlines() if "payoff" in line]
    assert len(headers) > 1 and all(line.startswith("Player 1 & Player 2 & Player 3 &") for line in headers)


def test_hints_for_the_keyboard_become_comments(tmp_path):
    airport = se.example("airport")
    latex = airport.to_latex() + se.solve(airport, 0.25).to_latex()
    text = typeset(latex, tmp_path)
    assert all(hint in latex and hint not in text for hint in ("was ignored", "select="))
    assert "There may be other equilibria" in text


def test_a_tree_lists_its_plays():
    assert r"strong (9/10), beer (strong), fight (beer) & 1 & 0 \\" in se.games.signalling().to_latex()


@pytest.mark.parametrize(
    "words",
    [
        "solve example:airport --eps 0.2 --shifts 3",
        "solve example:airport --log example:airport_log --shifts 3 --roster roster_1.csv",
        "report example:security --eps 0.2 --shifts 3 --roster roster_2.csv --trials 0",
        "fit example:airport example:airport_log",
    ],
)
def test_the_command_line_prints_a_whole_document_s_body(words, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([*words.split(), "--latex"]) == 0
    latex = capsys.readouterr().out
    assert latex.startswith("% Read ") and r"\begin{tabular}" in latex
    assert "Wrote" not in typeset(latex, tmp_path)


def test_a_game_is_converted_to_latex(tmp_path, capsys):
    assert main(["convert", "example:security", str(tmp_path / "game.tex")]) == 0
    assert (tmp_path / "game.tex").read_text("utf-8") == se.games.security().to_latex()
    assert main(["solve", "example:security", "--eps", "0", "--latex", "--json"]) == 2
    assert "does not go with --json" in capsys.readouterr().err
