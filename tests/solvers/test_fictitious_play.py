"""The incremental kernel against the paper's pseudocode, line for line."""

import numpy as np
import pytest

import safe_equilibrium as se


def against(table, sigma, i):
    for j in reversed(range(len(sigma))):
        if j != i:
            table = np.tensordot(table, sigma[j], (j, 0))
    return table


def pseudocode(u, eps, rho, tau, rounds):
    """Algorithms 1 and 2. With more than two players, eps[0] is 0 and player 1 is the victim."""
    players = range(len(u))
    sigma = [eps[i] * tau[i] + (1 - eps[i]) * rho[i] for i in players]
    for t in range(1, rounds + 1):
        pure = [np.eye(len(mix)) for mix in sigma]
        new_rho = [pure[i][against(u[i], sigma, i).argmax()] for i in players]
        new_tau = [pure[i][against(u[1 - i if len(u) == 2 else 0], sigma, i).argmin()] for i in players]
        new_sigma = [eps[i] * new_tau[i] + (1 - eps[i]) * new_rho[i] for i in players]
        sigma, rho, tau = (
            [(1 - 1 / (t + 1)) * old[i] + 1 / (t + 1) * new[i] for i in players]
            for old, new in [(sigma, new_sigma), (rho, new_rho), (tau, new_tau)]
        )
        yield sigma, rho, tau


@pytest.mark.parametrize(
    ("shape", "eps"),
    [
        ((4, 7), (0.1, 0.3)),
        ((25, 25), (0, 0.05)),
        ((3, 4, 5), (0, 0.2, 0.4)),
        ((2, 3, 2, 3), (0, 0.1, 0.2, 0.3)),
    ],
)
def test_step_for_step(shape, eps):
    game, rng = se.games.random(shape, seed=2), np.random.default_rng(0)
    start = {side: [rng.dirichlet(np.ones(m)) for m in shape] for side in ("rational", "adversarial")}
    for t, (sigma, rho, tau) in enumerate(pseudocode(game.payoffs, eps, *start.values(), 120), 1):
        result = se.solve(game, eps, method="fictitious_play", iterations=t, init=start)
        for i, share in enumerate(eps):
            assert np.allclose(sigma[i], share * tau[i] + (1 - share) * rho[i], atol=1e-12)  # Proposition 1
            assert np.allclose(result.profile[i], sigma[i], atol=1e-12)
            assert np.allclose(result.rational[i], rho[i], atol=1e-12)
            assert not share or np.allclose(result.adversarial[i], tau[i], atol=1e-12)
    counted = range(len(shape) > 2, len(shape))
    own = [against(game.payoffs[i], sigma, i) for i in range(len(shape))]
    harm = [against(game.payoffs[1 - i if len(shape) == 2 else 0], sigma, i) for i in range(len(shape))]
    assert result.details["delta_sigma"] == pytest.approx(own[0].max() - own[0] @ rho[0])
    assert result.details["delta_rho"] == pytest.approx(max(own[i].max() - own[i] @ rho[i] for i in counted))
    assert result.details["delta_tau"] == pytest.approx(
        max(harm[i] @ tau[i] - harm[i].min() for i in counted)
    )


@pytest.mark.parametrize("init", ["random", "maximin"])
def test_more_starts_lower_the_error(init):
    def mean_error(starts):
        games = (se.games.random((20, 20), seed) for seed in range(30))
        return np.mean(
            [se.solve(g, 0.05, method="fictitious_play", starts=starts, init=init).error for g in games]
        )

    assert mean_error(10) < mean_error(1) / 2


def test_it_does_not_converge_on_shapleys_game():
    result = se.solve(
        se.games.shapley(), 0, method="fictitious_play", init=[[1, 0, 0], [0, 1, 0]], history=True
    )
    assert result.status == "approximate" and result.details["history"]["delta_rho"][-20:].min() > 0.05


@pytest.mark.parametrize("shape", [(3, 3), (25, 25), (2, 2, 2), (8, 8, 8)])
@pytest.mark.parametrize("seed", range(3))
def test_long_strides_land_where_single_rounds_do(shape, seed):
    game, eps = se.games.random(shape, seed), [0] + [0.05] * (len(shape) - 1)
    uniform = [np.ones(m) / m for m in shape]
    *_, (sigma, _, _) = pseudocode(game.payoffs, eps, uniform, uniform, 2000)
    assert np.allclose(
        se.solve(game, eps, method="fictitious_play", iterations=2000).profile, sigma, atol=1e-12
    )
