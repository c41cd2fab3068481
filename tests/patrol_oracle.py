"""Small games of patrols, and their answers from the table of all deployments, using nothing from the solvers."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linprog

import safe_equilibrium as se

CLOSE = 1e-7  # payoffs are at most 10 in size


@dataclass
class Case:
    """A game as plain data. `payoffs` has the four lists of each type, and `routes` a list for each resource."""

    targets: list
    chances: list
    payoffs: np.ndarray
    counts: list
    routes: list | None  # None for plain guards, who are all on duty
    at_least: np.ndarray
    at_most: np.ndarray
    effectiveness: np.ndarray
    may_abstain: bool

    def game(self):
        options = {
            name: getattr(self, name)
            for name in ("targets", "at_least", "at_most", "effectiveness", "may_abstain")
        }
        if self.routes is None:
            options["guards"] = self.counts[0]
        else:
            pairs = enumerate(zip(self.counts, self.routes))
            options["resources"] = [
                se.Resource(f"R{number}", count, routes) for number, (count, routes) in pairs
            ]
        games = [se.SecurityGame(*lists, **options) for lists in self.payoffs]
        if len(games) == 1:
            return games[0]
        return se.BayesianGame({f"T{number}": pair for number, pair in enumerate(zip(self.chances, games))})

    def covered(self):
        """A row for every deployment, with a 1 for each target that it covers."""
        if self.routes is None:
            sets = map(frozenset, itertools.combinations(self.targets, self.counts[0]))
        else:
            units = [[[], *routes] for count, routes in zip(self.counts, self.routes) for _ in range(count)]
            sets = {frozenset(itertools.chain(*choice)) for choice in itertools.product(*units)}
        return np.array(sorted([float(target in each) for target in self.targets] for each in sets))

    def pays(self, coverage):
        """By type, player and attack, with the axes of `coverage` but its last in between."""
        stopped = np.asarray(coverage) * self.effectiveness
        paid = np.array(
            [
                [stopped * covered + (1 - stopped) * bare for covered, bare in lists.reshape(2, 2, -1)]
                for lists in self.payoffs
            ]
        )
        return np.concatenate([paid, 0 * paid[..., :1]], axis=-1) if self.may_abstain else paid

    def best(self, gains, rows=None, limits=None, free=0):
        """The most that `gains` can be over mixes of deployments within the bounds, and `free` more variables."""
        covered = np.pad(self.covered().T, [(0, 0), (0, free)])
        count = covered.shape[1] - free
        found = linprog(
            -np.asarray(gains),
            A_ub=np.vstack([covered, -covered, *([] if rows is None else [rows])]),
            b_ub=np.r_[self.at_most, -self.at_least, [] if limits is None else limits],
            A_eq=[np.r_[np.ones(count), np.zeros(free)]],
            b_eq=[1],
            bounds=[(0, None)] * count + [(None, None)] * free,
        )
        return -found.fun if found.status == 0 else -np.inf

    def is_feasible(self):
        return self.best(np.zeros(len(self.covered()))) > -np.inf

    def commitment(self, adversarial, modelled=0.0, margin=0.0):
        """The best value, by one linear program for each way that the types can reply. The model is uniform."""
        table = self.pays(self.covered())
        types, _, _, attacks = table.shape
        chances = np.array(self.chances)
        worst = np.vstack(
            [np.c_[-table[k, 0].T, np.tile(np.eye(types)[k], (attacks, 1))] for k in range(types)]
        )
        values = []
        for replies in itertools.product(range(attacks), repeat=types):
            against_replies = chances @ table[range(types), 0, :, replies]
            gains = (1 - adversarial - modelled) * against_replies + modelled * chances @ table[:, 0].mean(
                axis=-1
            )
            rivals = np.vstack(
                [np.delete(table[k, 1].T - table[k, 1, :, j], j, axis=0) for k, j in enumerate(replies)]
            )
            rows = np.vstack([worst, np.pad(rivals, [(0, 0), (0, types)])])
            limits = np.r_[np.zeros(len(worst)), np.full(len(rivals), -margin)]
            values.append(self.best(np.r_[gains, adversarial * chances], rows, limits, free=types))
        return max(values)

    def assert_delivered(self, result):
        """The deployments are real, yield the coverage, and keep the bounds."""
        coverage = np.zeros(len(self.targets))
        for chance, units in result.deployments:
            assert chance > 0 and len(units) == sum(self.counts)
            for unit, stops in units.items():
                if self.routes is not None and stops:
                    assert list(stops) in self.routes[int(unit.split()[0][1:])]
            visited = set(itertools.chain(*units.values()))
            assert self.routes is not None or len(visited) == self.counts[0]
            coverage += [chance * (target in visited) for target in self.targets]
        assert abs(sum(chance for chance, _ in result.deployments) - 1) < 1e-9
        assert abs(coverage - result.strategy).max() < 1e-9
        assert (coverage > self.at_least - 1e-9).all() and (coverage < self.at_most + 1e-9).all()

    def assert_equilibrium(self, result, adversarial, modelled=0.0):
        """Each role of each type is a best reply, and no mix of deployments earns the defender more."""
        assert result.status == "verified"
        self.assert_delivered(result)
        paid = self.pays(result.strategy)
        rational, harmful = (
            np.array(list(side[1].values()) if len(self.chances) > 1 else [side[1]])
            for side in (result.rational, result.adversarial)
        )
        shares = 1 - adversarial - modelled, adversarial
        for share, mixes, gains in zip(shares, (rational, harmful), (paid[:, 1], -paid[:, 0])):
            if share:
                assert (
                    np.allclose(mixes.sum(axis=1), 1)
                    and (gains.max(axis=1) - (mixes * gains).sum(axis=1) < CLOSE).all()
                )
        attacks = np.array(self.chances)[:, None] * (
            shares[0] * rational + adversarial * harmful + modelled / paid.shape[-1]
        )
        gains = np.einsum("kda,ka->d", self.pays(self.covered())[:, 0], attacks)
        assert self.best(gains) < (paid[:, 0] * attacks).sum() + CLOSE
        assert abs(result.worst_case - self.chances @ paid[:, 0].min(axis=1)) < CLOSE


def random_case(seed):
    """Overlapping routes, posts or bounded guards; with ties, types, and payoffs of the wrong sign."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 6))
    targets = list("ABCDE"[:count])
    chances = [[1.0], [0.75, 0.25]][rng.integers(2)]
    shape = len(chances), 4, count
    payoffs = (
        rng.integers(0, 4, shape).astype(float) if rng.random() < 0.4 else rng.uniform(0, 10, shape).round(2)
    )
    payoffs *= np.array([[1], [-1], [-1], [1]]) if rng.random() < 0.75 else rng.choice([1, -1], shape)
    if rng.random() < 0.1:
        payoffs[:, 2:] = -payoffs[:, :2]
    longest = rng.choice([0, 1, 3, 3, 3])

    def routes():
        sizes = rng.integers(1, min(longest, count) + 1, rng.integers(1, 5))
        return [rng.choice(targets, size, replace=False).tolist() for size in sizes]

    def sometimes(usual, unusual, chance):
        return np.where(rng.random(count) < chance * rng.integers(2), rng.choice(unusual, count), usual)

    counts = (
        rng.choice([0, 1, 1, 2, 2], rng.integers(1, 3)).tolist() if longest else [int(rng.integers(1, count))]
    )
    return Case(
        targets=targets,
        chances=chances,
        payoffs=payoffs,
        counts=counts,
        routes=[routes() for _ in counts] if longest else None,
        at_least=sometimes(0, [0.1, 0.25, 0.5, 1], 0.4),
        at_most=sometimes(1, [0, 0.25, 0.5, 0.8], 0.4),
        effectiveness=sometimes(1, [0, 0.5, 0.7], 0.5),
        may_abstain=bool(rng.integers(2)),
    )
