"""What is saved opens as the same game."""

import json
import os
import unicodedata
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from generators import examples, small_security_games, small_trees
from hypothesis import given
from hypothesis import strategies as st

import safe_equilibrium as se

NUMBERS = st.one_of(
    st.integers(-5, 5), st.integers(), st.fractions(max_denominator=999), st.floats(-1e300, 1e300)
)
TRICKY = [
    "=1+1",
    "+a",
    "-b",
    "@c",
    "'d",
    "1",
    "2.5",
    "a,b",
    'say "hi"',
    "back\\slash",
    "Dépôt",
    "港",
    "<b>",
    "{x}",
    "a;b",
]
WORDS = st.sampled_from([*TRICKY, "Up", "Down", "Left", "Right"])


@st.composite
def tables(draw, names, players=None):
    shape = [draw(st.integers(1, 3)) for _ in range(players or draw(st.integers(1, 3)))]
    size = len(shape) * int(np.prod(shape))
    payoffs = np.array(draw(st.lists(NUMBERS, min_size=size, max_size=size)), dtype=object).reshape(
        -1, *shape
    )
    lists = [draw(st.lists(names, min_size=m, max_size=m, unique=True)) for m in (len(shape), *shape)]
    return se.Game(*payoffs, players=lists[0], strategies=lists[1:])


@pytest.fixture(scope="module")
def reopened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("games")

    def reopen(game, extension, layout=None):
        se.save(game, file := folder / f"game{extension}", layout=layout)
        return se.load(file)

    return reopen


@given(tables(st.text(max_size=6) | WORDS), st.sampled_from([".nfg", ".json"]))
def test_text_formats_keep_names_and_exact_numbers(reopened, game, extension):
    assert reopened(game, extension) == game


@given(tables(WORDS))
def test_gam_keeps_the_numbers(reopened, game):
    assert np.array_equal(reopened(game, ".gam").payoffs, game.payoffs)


@given(
    tables(WORDS, 2),
    st.sampled_from([".csv", ".tsv", ".xlsx"]),
    st.sampled_from([None, "blocks", "profiles"]),
)
def test_spreadsheets(reopened, game, extension, layout):
    assert reopened(game, extension, layout) == game


@examples(40)
@given(tables(WORDS, 3), st.sampled_from([".csv", ".xlsx"]))
def test_spreadsheets_of_three_players(reopened, game, extension):
    assert reopened(game, extension) == game


@given(small_trees() | small_trees(3), st.sampled_from([".efg", ".json"]))
def test_trees(reopened, tree, extension):
    again = reopened(tree, extension)
    assert again == tree and again != se.games.kuhn() and se.expand(again) == se.expand(tree)


@examples(40)
@given(small_security_games(), st.sampled_from([".csv", ".xlsx", ".json"]))
def test_security_games(reopened, game, extension):
    again = reopened(game, extension)
    assert again == game and se.expand(again) == se.expand(game)


@pytest.mark.parametrize("title", ["", "A market"])
@pytest.mark.parametrize("name", ["Buyer/Seller", "back\\slash", "Us vs them"])
def test_blocks_of_a_player_whose_name_could_be_two(name, title, reopened):
    for players in ([name, "Bank"], ["Bank", name]):
        game = se.Game([[1, 2], [3, 4]], [[5, 6], [7, 8]], players=players, title=title)
        again = reopened(game, ".csv", "blocks")
        assert again == game and again.title == title and not again.notes


def test_an_accent_stored_apart_does_not_split_an_information_set(tmp_path):
    guess = se.Tree.decision("B", "café", {"thé": [1, 0], "eau": [0, 1]})
    se.save(
        tree := se.Tree(se.Tree.decision("A", "", {"l": guess, "r": guess}), ["A", "B"]),
        file := tmp_path / "a.json",
    )
    text = file.read_text("utf-8")
    for name in ("café", "thé"):
        text = text.replace(name, unicodedata.normalize("NFD", name), 1)
    file.write_text(text, "utf-8")
    assert [len(sets) for sets in se.load(file).infosets] == [len(sets) for sets in tree.infosets] == [1, 1]


@pytest.mark.parametrize("game", [se.games.signalling(), se.games.random_security(3, 2)], ids=range(2))
def test_the_kind_may_be_left_out_or_in_capitals(game, tmp_path):
    se.save(game, file := tmp_path / "game.json")
    fields = json.loads(file.read_text("utf-8"))
    kind = fields.pop("kind")
    for extra in ({}, {"kind": kind.upper()}):
        file.write_text(json.dumps(fields | extra))
        assert se.load(file) == game


def test_a_label_is_never_a_formula(tmp_path):
    game = se.Game([[1, Fraction(1, 3)]], [[0, 2]], strategies=[["=1+1"], ["@SUM(A1)", "-x"]])
    se.save(game, tmp_path / "a.xlsx")
    se.save(game, tmp_path / "a.csv")
    assert all(
        cell.data_type != "f" for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active for cell in row
    )
    assert "'=1+1" in (text := (tmp_path / "a.csv").read_text("utf-8-sig")) and "'@SUM" in text


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    se.save(se.games.chicken(), file := tmp_path / "game.nfg")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(se.InputError, match="No space"):
        se.save(se.games.security(), file)
    assert se.load(file) == se.games.chicken() and list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize("name", ["table", "tree", "security"])
def test_version_1_json_files_still_open(name):
    made = {
        "table": se.games.security(),
        "tree": se.games.signalling(),
        "security": se.games.random_security(4, 2),
    }
    assert se.expand(se.load(f"{os.path.dirname(__file__)}/stored/v1-{name}.json")) == se.expand(made[name])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_saving_writes_into_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "game.nfg")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        se.save(se.games.chicken(), pipe)
        assert reader.read().startswith(b"NFG 1 R") and pipe.is_fifo()


@pytest.mark.filterwarnings("ignore::safe_equilibrium.ReadingWarning")
@pytest.mark.parametrize("layout", ["blocks", "profiles"])
@pytest.mark.parametrize("shape", [(2, 2), (4, 1)])
def test_strategies_that_are_named_like_the_columns_of_a_security_table(layout, shape, tmp_path):
    names = ["Defender covered", "Defender uncovered", "Attacker covered", "Attacker uncovered"]
    payoffs = np.arange(8).reshape(2, *shape)
    game = se.Game(*payoffs, players=["Us", "Them"], strategies=[names[:count] for count in shape])
    se.save(game, tmp_path / "game.csv", layout=layout)
    assert se.load(tmp_path / "game.csv") == game
