"""Definitions 1 and 2 of the paper in plain fractions, using nothing from the package."""

from fractions import Fraction

import numpy as np

exactly = np.vectorize(lambda x: x if isinstance(x, Fraction) else Fraction(float(x)), otypes=[object])


def payoff_of_each(table, profile, player):
    """The expected value of `table` for each pure strategy of `player`."""
    used = [np.arange(len(mix)) if i == player else np.flatnonzero(mix) for i, mix in enumerate(profile)]
    table = exactly(np.moveaxis(table[np.ix_(*used)], player, 0))
    for other in reversed(range(len(profile))):
        if other != player:
            table = table.dot(profile[other][used[other]])
    return table


def assert_best_reply(table, profile, player, mix):
    """Regret is below 1e-9 of the range, and no outlier is what makes it look small."""
    table = table - np.median(table)
    gains = payoff_of_each(table, profile, player)
    regret = mix.dot(gains.max() - gains)
    sizes = payoff_of_each(abs(table), profile, player)
    gaps = np.diff(np.unique(table))
    reached = max(mix.dot(sizes) + sizes[gains.argmax()], gaps.min() if len(gaps) else 0)
    assert regret <= 1e-9 * np.ptp(table), f"player {player} has regret {float(regret)}"
    assert regret <= 1e-7 * reached, f"player {player} has regret {float(regret)} beside {float(reached)}"


def assert_safe(payoffs, result, eps, me=0):
    """`eps` is one number for the opponents or one per player. A modelled share need not be a worst reply."""
    count = len(payoffs)
    shares = [eps * (player != me) for player in range(count)] if np.ndim(eps) == 0 else eps
    profile = [exactly(mix) for mix in result.profile]
    assert result.status in ("verified", "exact") and result.me == me
    assert np.array_equal(result.strategy, result.profile[me])
    for player, share in enumerate(shares):
        rational = exactly(result.rational[player])
        adversarial = exactly(result.adversarial[player]) if share else rational
        for mix in (rational, adversarial):
            assert mix.min() >= 0 and abs(mix.sum() - 1) <= 1e-12
        assert abs(profile[player] - share * adversarial - (1 - share) * rational).max() <= 1e-12
        if share < 1:
            assert_best_reply(payoffs[player], profile, player, rational)
        if share > 0 and result.game.players[player] not in (result.model or {}):
            assert_best_reply(-payoffs[1 - player if count == 2 else me], profile, player, adversarial)
    mine = np.moveaxis(payoffs[me], me, -1) @ result.strategy.astype(float)
    assert abs(float(result.worst_case) - mine.min()) <= 1e-12 * abs(payoffs[me]).max()


def assert_safe_under(payoffs, result, beliefs, me=0):
    """`beliefs` has a triple for each player: the adversarial share, the modelled share and the model's mix."""
    count = len(payoffs)
    profile = [exactly(mix) for mix in result.profile]
    assert result.status in ("verified", "exact") and result.me == me
    for player, (hostile, habitual, model) in enumerate(beliefs):
        victim = 1 - player if count == 2 else me
        left = profile[player] - habitual * exactly(model) if habitual else profile[player]
        for share, part, table in [
            (1 - hostile - habitual, result.rational[player], payoffs[player]),
            (hostile, result.adversarial[player], -payoffs[victim]),
        ]:
            if share:
                mix = exactly(part)
                assert mix.min() >= 0 and abs(mix.sum() - 1) <= 1e-12
                assert_best_reply(table, profile, player, mix)
                left = left - share * mix
        assert abs(left).max() <= (0 if result.status == "exact" else 1e-12)
