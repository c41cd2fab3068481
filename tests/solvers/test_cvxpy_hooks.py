"""`standardise` reads CVXPY's internals for speed, and must give the same answers without them."""

from types import SimpleNamespace

import cvxpy as cp
import numpy as np
import pytest

import safe_equilibrium as se
from safe_equilibrium.core.roles import assign_roles
from safe_equilibrium.solvers.programs import backends, mip

QUESTIONS = {
    "nash": (se.games.chicken(), 0, None, None),
    "safest": (se.games.security(), 0.4, None, "safest"),
    "best against a model": (se.games.random((2, 4)), 0.3, "uniform", "best"),
    "one strategy": (se.games.random((1, 3)), 0.2, None, "safest"),
    "three players": (se.games.random((2, 3, 2), seed=3), 0.05, None, None),
    "four players": (se.games.random((2, 1, 3, 2)), 0.1, None, None),
}


def with_columns_reversed(data):
    return data | {"A": data["A"].tocsc()[:, ::-1], "G": data["G"].tocsc()[:, ::-1]}


CHANGES = {
    "no param_prob": lambda data: {key: value for key, value in data.items() if key != "param_prob"},
    "no var_id_to_col": lambda data: data | {"param_prob": SimpleNamespace()},
    "keys renamed": lambda data: {f"new_{key}": value for key, value in data.items()},
    "no inequalities": lambda data: data | {"G": None, "h": None},
    "inequalities turned round": lambda data: data | {"G": -data["G"], "h": -data["h"]},
    "columns reordered": with_columns_reversed,
}


def change_cvxpy(monkeypatch, change):
    """Pass what CVXPY's compiler returns through `change`. The list that is returned grows with each fallback."""
    compiled, plain, fallbacks = cp.Problem.get_problem_data, backends._from_gradients, []

    def changed(*args, **kwargs):
        data, *rest = compiled(*args, **kwargs)
        return change(dict(data)), *rest

    monkeypatch.setattr(cp.Problem, "get_problem_data", changed)
    monkeypatch.setattr(backends, "_from_gradients", lambda parts: fallbacks.append(parts) or plain(parts))
    return fallbacks


def built_for(question):
    """The program of a question, with one cut, as the search adds them."""
    game, eps, model, select = QUESTIONS[question]
    roles = assign_roles(game, eps, model=model)
    built = mip._build(roles, select)
    count = sum(game.shape[role.player] for role in roles.active)
    mip._rule_out(roles, built.program, np.arange(count) % 2.0)
    return built


@pytest.mark.parametrize("large_from", [0, np.inf], ids=["as a large program", "as a small one"])
@pytest.mark.parametrize("question", QUESTIONS)
def test_the_private_route_still_works(question, large_from, monkeypatch):
    """If this fails, users get the slower public route until `_from_compiler` is brought up to date."""
    monkeypatch.setattr(backends, "_LARGE_PROGRAM", large_from)
    built = built_for(question)
    problem = cp.Problem(built.objective, built.program.constraints)
    assert backends._describes(backends._from_compiler(problem), backends._parts(problem))
    monkeypatch.delattr(backends, "_from_gradients")
    mip._standard(built)


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_public_route_gives_the_same_program(question, monkeypatch):
    built = built_for(question)
    fast = mip._standard(built)
    fallbacks = change_cvxpy(monkeypatch, CHANGES["no param_prob"])
    plain = mip._standard(built)
    assert fallbacks and plain.columns == fast.columns and plain.products == fast.products
    assert np.allclose(plain.matrix.toarray(), fast.matrix.toarray())
    for field in ("cost", "low", "high", "binary"):
        assert np.allclose(getattr(plain, field), getattr(fast, field))
    assert all(p.value is None for p in built.program.p.values())


@pytest.mark.parametrize("change", CHANGES)
def test_answers_survive_a_change_in_cvxpy(change, monkeypatch):
    fallbacks = change_cvxpy(monkeypatch, CHANGES[change])
    result = se.solve(se.games.security(), 0.4, method="mip")
    assert fallbacks and result.status == "verified" and np.allclose(result.strategy * 311, [138, 114, 59])


@pytest.mark.parametrize("solver", ["gurobi", "scip"])
def test_products_survive_too(solver, monkeypatch):
    game = se.games.random((2, 3, 2), seed=3)
    expected = se.solve(game, 0.05, method="mip", solver=solver).strategy
    fallbacks = change_cvxpy(monkeypatch, CHANGES["no param_prob"])
    assert np.allclose(se.solve(game, 0.05, method="mip", solver=solver).strategy, expected) and fallbacks
