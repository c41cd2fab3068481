"""The examples, and the copy of the guide."""

import re

import pytest

import safe_equilibrium as se
from safe_equilibrium.cli import main

NAMES = re.findall(r'\| `"(\w+)"` \|', se.example.__doc__)


def test_the_docstring_lists_every_example():
    files = se.example_file("airport").parent.glob("*.*")
    assert {file.stem for file in files} == {*NAMES, "airport_log"}


@pytest.mark.parametrize("name", NAMES)
def test_the_shell_has_the_same_game(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["convert", f"example:{name}", "game.json"]) == 0
    assert se.load("game.json") == se.example(name)


def test_a_flag_overrides_an_example_s_own_option(tmp_path):
    assert main(["convert", "example:transit", str(tmp_path / "game.json"), "--guards", "2"]) == 0
    assert se.load(tmp_path / "game.json").guards == 2


@pytest.mark.parametrize("name", ["", "../README", "Airport", None, 3])
def test_an_unknown_example_lists_the_others(name):
    with pytest.raises(se.InputError, match="The games are airport, chicken"):
        se.example(name)


def test_the_guide_never_replaces_a_file(tmp_path, capsys):
    assert main(["guide", str(tmp_path)]) == 0
    edited, deleted = tmp_path / "guide" / "02_concept.ipynb", tmp_path / "examples" / "port.xlsx"
    edited.write_text("my answers")
    deleted.unlink()
    assert main(["guide", str(tmp_path)]) == 0
    assert edited.read_text() == "my answers" and deleted.exists()
    said = capsys.readouterr().out
    assert "Wrote 1 file " in said and "Kept your own guide/02_concept.ipynb" in said.replace("\\", "/")


@pytest.mark.parametrize("folder", ["taken", "taken/below"])
def test_the_guide_needs_a_folder(folder, tmp_path, capsys):
    (tmp_path / "taken").write_text("mine")
    assert main(["guide", str(tmp_path / folder)]) == 2
    assert "taken" in capsys.readouterr().err and (tmp_path / "taken").read_text() == "mine"
