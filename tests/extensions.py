"""A kind of game, a method and a format that the package has never heard of."""

import itertools
from dataclasses import dataclass

import numpy as np

import safe_equilibrium as se


class Polymatrix(se.BaseGame):
    """Each player plays one two-player game with every other: `payoffs[i, j]` is i's matrix against j."""

    kind = "polymatrix"

    def gains(self, payoffs, payee, mover, plans):
        plans = list(plans)
        plans[mover] = np.eye(len(plans[mover]), dtype=int)  # a row for each of the mover's strategies
        rivals = [player for player in range(len(plans)) if player != payee]
        return sum((plans[payee] @ payoffs[payee, rival] * plans[rival]).sum(axis=-1) for rival in rivals)


def polymatrix(players, strategies=2, seed=0):
    matrices = np.random.default_rng(seed).integers(-9, 10, (players, players, strategies, strategies))
    names = [[f"s{number}" for number in range(strategies)]] * players
    return Polymatrix(matrices, [f"P{number}" for number in range(players)], names, "A network")


def table_by_hand(game):
    """The same payoffs, added up cell by cell without the package."""
    players, _, strategies, _ = game.payoffs.shape
    tables = np.zeros((players, *[strategies] * players))
    for profile in np.ndindex(*tables.shape[1:]):
        for own, rival in itertools.permutations(range(players), 2):
            tables[own][profile] += game.payoffs[own, rival, profile[own], profile[rival]]
    return se.Game(*tables, players=game.players, strategies=[space.labels for space in game.spaces])


@dataclass(frozen=True)
class Averaging(se.Method):
    """A toy: every role keeps moving part of the way to its best reply."""

    name = "averaging"
    approximate = True
    rounds: int = 300

    def search(self, roles, seed):
        game = roles.game
        plans = [game.spaces[role.player].uniform() for role in roles.active]
        for step in range(1, self.rounds + 1):
            mixed = roles.mix(plans)
            for role, plan in zip(roles.active, plans):
                gain = role.sign * game.gradient(role.payee, role.player, mixed)[0]
                plan += 2 / (step + 2) * (game.spaces[role.player].best_reply(gain) - plan)
            yield plans if step % 10 == 0 else None


@dataclass(frozen=True)
class PureProfiles(se.Method):
    """A toy that is not approximate: it tries every pure plan of every role."""

    name = "pure_profiles"
    exact = True

    def supports(self, roles):
        count = np.prod([roles.game.spaces[role.player].count_pure() for role in roles.active])
        return count <= 1000 or se.Unsupported(f"there are {count:.0f} pure profiles")

    def search(self, roles, seed):
        yield from itertools.product(
            *(roles.game.spaces[role.player].pure_plans()[1] for role in roles.active)
        )
