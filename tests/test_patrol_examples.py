"""The two example workbooks, against values that were worked out apart from this package."""

import numpy as np
import pytest
from support import EXAMPLES

import safe_equilibrium as se

LAST_DIGIT = 5e-6


@pytest.fixture(scope="module")
def port():
    return se.load(EXAMPLES / "port.xlsx")


@pytest.fixture(scope="module")
def transit():
    return se.load(EXAMPLES / "transit.xlsx", guards=3)


def assert_adoptable(plan):
    """The plan is proven, and its deployments yield its coverage."""
    targets = plan.game.spaces[0].labels
    visited = [np.isin(targets, sum(units.values(), ())) for _, units in plan.deployments]
    assert plan.optimal
    assert np.dot([chance for chance, _ in plan.deployments], visited) == pytest.approx(
        plan.strategy, abs=1e-9
    )


@pytest.mark.parametrize(
    ("eps", "value"), [(0, -94.52495), (0.1, -107.50687), (0.5, -159.29595), (1, -207.04942)]
)
def test_the_ports_commitments(port, eps, value):
    plan = se.commit(port, eps)
    assert plan.value == pytest.approx(value, abs=LAST_DIGIT)
    assert_adoptable(plan)
    coverage = dict(zip(port.spaces[0].labels, plan.strategy))
    assert min(coverage["LNG jetty"], coverage["Cruise terminal"]) >= 0.5


@pytest.mark.parametrize(("eps", "value"), [(0, -0.164790), (0.2, -1.049510), (1, -3.562613)])
def test_the_inspectors_commitments(transit, eps, value):
    plan = se.commit(transit, eps)
    assert plan.value == pytest.approx(value, abs=LAST_DIGIT / 10)
    assert_adoptable(plan)


def test_maximin_is_the_commitment_against_the_wholly_hostile(port, transit):
    assert se.maximin(port).value == pytest.approx(-207.04942, abs=LAST_DIGIT)
    assert se.maximin(transit).value == pytest.approx(-3.562613, abs=LAST_DIGIT / 10)


def test_a_fifth_boat_buys_nothing_and_a_third_dog_team_a_little(port):
    worth = se.marginal_value(port, 0.1, observed=True)
    assert worth.proven and worth["Boat"].one_more == 0
    assert worth["Dog team"].one_more == pytest.approx(0.27608, abs=LAST_DIGIT)


def test_the_inspectors_log_gives_its_hostile_share(transit):
    fitted = se.fit(se.load_log(EXAMPLES / "transit.xlsx", transit))
    assert fitted.belief.adversarial == pytest.approx(66 / 295, abs=1e-6)
