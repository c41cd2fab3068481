from collections import Counter

from generators import small_security_games
from hypothesis import given
from hypothesis import strategies as st

import safe_equilibrium as se


@given(small_security_games(), st.integers(1, 40), st.integers(0, 9))
def test_a_schedule_is_real_assignments_as_close_as_can_be(game, shifts, seed):
    result = se.solve(game, 0.3)
    plan = se.schedule(result, shifts, seed)
    counts = Counter(target for shift in plan.shifts for target in shift)
    assert len(plan.shifts) == shifts and all(len(set(shift)) == game.guards for shift in plan.shifts)
    gaps = [counts[target] - shifts * share for target, share in zip(game.targets, result.strategy)]
    assert max(gaps) - min(gaps) <= 1 + 1e-9  # so no posting could be moved to a better place
    assert plan == se.schedule(result, shifts, seed) and plan.to_frame().shape == (shifts, game.guards)


def test_without_a_seed_the_order_cannot_be_foreseen():
    result = se.solve(se.games.security(), 0.4)
    assert se.schedule(result, 100) != se.schedule(result, 100)
