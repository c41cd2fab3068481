"""Names count for more than order."""

import pickle

import pandas as pd
import pytest

import safe_equilibrium as se


def test_a_series_of_eps():
    assert se.solve(se.games.security(), pd.Series({"Attacker": 0.2, "Defender": 0})).eps == (0, 0.2)


def test_numbers_as_the_names_of_strategies():
    def model(given, names):
        game = se.Game([[1, 2, 0]], [[1, 0, 2]], strategies=[None, names])
        return se.solve(game, 0.5, model={1: given}).adversarial[1].tolist()

    counts = pd.Series([30] * 5 + [20] * 2 + [10]).value_counts()
    assert model(se.model_from_counts(counts), [10, 20, 30]) == [1 / 8, 2 / 8, 5 / 8]
    assert model({0: 0.75, 2: 0.25}, [10, 20, 30]) == [0.75, 0, 0.25]
    assert model(se.model_from_counts({20: 1}, 1, choices=[10, 20, 30]), [10, 20, 30]) == [0.25, 0.5, 0.25]
    with pytest.raises(se.InputError, match="a name or an index"):
        model({1: 0.9, 2: 0.1}, [1, 2, 3])


def test_labelled_payoffs_are_matched_by_label():
    table = pd.DataFrame([[1, 2], [3, 4]], ["U", "D"], ["L", "R"])
    game = se.Game(table, table.loc[["D", "U"], ["R", "L"]])
    assert game.payoffs.tolist() == [[[1, 2], [3, 4]]] * 2 and game.strategies == (("U", "D"), ("L", "R"))
    with pytest.raises(se.InputError, match="labelled differently"):
        se.Game(table, table.T)
    guarded = se.SecurityGame(pd.Series({"a": 1, "b": 2}), pd.Series({"b": -1, "a": -9}), [-1, -1], [1, 1])
    assert guarded.targets == ("a", "b") and guarded.payoffs[0].tolist() == [1, 2, -9, -1]


def test_a_pickled_game_is_the_same_and_still_immutable():
    for game in (se.games.security(), se.games.kuhn()):
        again = pickle.loads(pickle.dumps(game))
        assert again == game and not again.payoffs.flags.writeable
