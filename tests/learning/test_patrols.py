"""Logs, back-tests and repeated play for a defender with resources or bounds, and an attacker who may abstain."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import safe_equilibrium as se
from safe_equilibrium.learning import coverages
from safe_equilibrium.learning.orders import other_orders
from safe_equilibrium.trials.sources import digest_of

TARGETS = ["Gate", "Dock", "Tower", "Shed"]
PAYOFFS = [[2, 1, 1, 0], [-9, -4, -6, -2], [-6, -5, -4, -3], [4, 7, 3, 1]]
GUARDED = se.SecurityGame(*PAYOFFS, targets=TARGETS, guards=2)
CARS = se.Resource("Car", 2, {"North": ["Gate", "Dock"], "East": ["Dock", "Tower"], "Yard": ["Shed"]})
ROUTES = GUARDED.replaced(resources=[CARS])
FULL = ROUTES.replaced(at_least={"Shed": 0.3}, effectiveness={"Dock": 0.8}, may_abstain=True)
POSTS = FULL.replaced(resources=[se.Resource("Dog", 1, TARGETS[:2]), se.Resource("Boat", 1, TARGETS[1:])])
VANDAL = se.SecurityGame(
    *np.array(PAYOFFS)[:, ::-1], targets=TARGETS, resources=[CARS], at_least={"Shed": 0.3}
)
TYPES = se.BayesianGame({"Thief": (0.7, FULL), "Vandal": (0.3, VANDAL)})

# In `FULL` no attack pays against this, and the tower is the defender's worst case.
DETERRING = [0.75, 0.9, 0.5, 0.6]


def rows(choices, coverage=DETERRING, **columns):
    return pd.DataFrame({"Attacked": choices, **dict(zip(TARGETS, coverage)), **columns})


def notes_on(game, *logged):
    return " ".join(se.fit([se.Observation(game, coverage, "Gate") for coverage in logged], rounding=0).notes)


def test_quiet_rounds_are_rational_choices(tmp_path):
    said = ["Abstain", "none", "NO ATTACK", "No_attack", "Tower"]
    rows(said).to_csv(tmp_path / "log.csv", index=False)
    wide = pd.DataFrame([[*DETERRING, 0, 1, 4]], columns=[*TARGETS, "Gate hits", "Tower hits", "No attack"])
    for source in (tmp_path / "log.csv", rows(said), wide):
        assert se.load_log(source, FULL)[0].counts == {"Tower": 1, "Abstain": 4}
    found = se.fit([se.Observation(FULL, DETERRING, said)])
    assert (found.rational, found.adversarial) == pytest.approx((0.8, 0.2)) and not found.notes


def test_quiet_rounds_need_a_game_that_allows_them():
    wide = pd.DataFrame([[*DETERRING, 0, 1, 4]], columns=[*TARGETS, "Gate hits", "Tower hits", "None"])
    for source in (rows(["Gate", "no attack"]), rows(["Abstain"]), wide):
        with pytest.raises(se.InputError, match="may_abstain=True"):
            se.load_log(source, ROUTES)
    with pytest.raises(se.InputError, match=r"observation 1.*may_abstain=True"):
        se.fit([se.Observation(ROUTES, DETERRING, {"none": 3})])
    with pytest.raises(se.InputError, match="may_abstain=True"):
        se.Learner(GUARDED).observe("none")


def test_only_some_types_may_abstain():
    log = se.load_log(rows(["none", "Gate"], Type=["Thief", "Vandal"]), TYPES)
    assert log[0].counts == {"Thief": {"Abstain": 1}, "Vandal": {"Gate": 1}}
    with pytest.raises(se.InputError, match="'Vandal' chose 'Abstain'"):
        se.load_log(rows(["none"], Type=["Vandal"]), TYPES)


def test_a_blank_is_not_taken_for_a_quiet_round():
    with pytest.raises(se.InputError, match="blank; for a round without an attack write 'Abstain'"):
        se.load_log(rows(["Gate", None]), FULL)


def test_a_target_keeps_a_name_that_sounds_like_abstaining():
    names = ["Nowhere", "Abstain"]
    game = se.SecurityGame(*np.array(PAYOFFS)[:, :2], targets=names, may_abstain=True)
    frame = pd.DataFrame({"Attacked": ["nowhere", "Abstain", "none"], "Nowhere": 0.5, "Abstain": 0.5})
    assert se.load_log(frame, game)[0].counts == {"Nowhere": 1, "Abstain": 1, "Abstain (2)": 1}


@pytest.mark.parametrize(
    ("game", "coverage", "note"),
    [
        (ROUTES, [0.6, 0.2, 0.1, 0.5], "cannot deliver the coverage in observation 2"),
        (FULL, [0.5, 0.9, 0.5, 0.1], "observation 2 gives Shed 10%, where the game asks for at least 30%"),
        (POSTS, [0.3, 0.1, 0.7, 0.7], "cannot deliver the coverage in observation 2"),
        (GUARDED.replaced(at_most=0.6), [0.8, 0.4, 0.4, 0.4], "at most 60%"),
    ],
)
def test_a_coverage_that_the_game_does_not_allow_is_history(game, coverage, note):
    allowed = se.maximin(game).strategy.round(3)
    assert not notes_on(game, allowed)
    assert note in notes_on(game, allowed, coverage)


def test_guards_with_bounds_still_have_a_total():
    with pytest.raises(se.InputError, match=r"adds up to 1\.9, not 2"):
        notes_on(GUARDED.replaced(at_most=0.6), [0.5, 0.5, 0.5, 0.4])


def test_shares_of_time_and_missing_routes_are_pointed_out():
    assert "shares of the patrols' time" in notes_on(ROUTES, [0.2, 0.4, 0.2, 0.2])
    assert "give the game resources" in notes_on(GUARDED, [0.9, 0.9, 0.9, 0.6])


def test_a_long_log_gets_few_programs_and_its_fullest_row_is_one(monkeypatch):
    tried = []
    can_deliver = coverages._Slips.can_deliver
    monkeypatch.setattr(coverages._Slips, "can_deliver", lambda *args: tried.append(1) or can_deliver(*args))
    logged = np.linspace(0.5, 1, 500)[:, None] * DETERRING
    logged[490] = 1
    assert "observation 491" in notes_on(ROUTES, *logged)
    assert len(tried) <= 24


def test_a_log_of_deployments_is_refused():
    for columns in ({"Car 1": "North", "Car 2": "Yard"}, {"Patrolled": "Dock"}):
        with pytest.raises(se.InputError, match="routes or posts of a single shift"):
            se.load_log(pd.DataFrame({"Attacked": ["Gate", "Shed"], **columns}), ROUTES)


def test_one_of_two_coverages_does_not_give_the_other():
    game = se.SecurityGame(*np.array(PAYOFFS)[:, :2], targets=TARGETS[:2], resources=[se.Resource("Dog")])
    log = se.load_log(pd.DataFrame({"Attacked": ["Dock"], "Gate": 0.3}), game)
    assert log[0].strategy.tolist() == [0.3, 0]


@pytest.mark.parametrize("game", [FULL, TYPES])
def test_a_backtest_plays_by_the_games_rules(game):
    safest = se.maximin(game)
    tested = se.backtest([se.Observation(game, safest, {"Gate": 6, "Tower": 3, "none": 9}, True)], folds=2)
    assert tested.worst_case["maximin"] == pytest.approx(safest.value)
    assert tested.worst_case["played"] == pytest.approx(safest.value)
    assert "no fair rival" not in str(tested)


def test_other_orders_keep_the_options_of_plain_guards():
    game = GUARDED.replaced(may_abstain=True, effectiveness={"Dock": 0.5})
    forwards, backwards = other_orders(game, np.random.default_rng(0))
    assert forwards.targets == backwards.targets[::-1]
    assert forwards.replaced(targets=TARGETS) == game == backwards.replaced(targets=TARGETS)


def test_a_coverage_beyond_the_units_is_no_fair_rival():
    seen = se.Observation(POSTS, [0.9, 0.9, 0.5, 0.5], {"Gate": 6, "Tower": 3}, separate=True)
    assert "no fair rival" in str(se.backtest([seen], folds=2))


def best_above_floor(game, model, floor):
    "What a safe response earns, from the table of all deployments."
    _, pure = game.spaces[0].pure_plans()
    table = pure @ game.matrix(0)
    shed = pure[:, TARGETS.index("Shed")]
    floors = np.r_[np.full(table.shape[1], floor), 0.3]
    return -linprog(-table @ model, -np.vstack([table.T, shed]), -floors, np.ones((1, len(pure))), [1]).fun


@pytest.mark.parametrize("game", [FULL, POSTS])
@pytest.mark.parametrize("budget", [0, 1])
def test_a_learner_with_patrols_plays_the_best_safe_coverage(game, budget):
    learner = se.Learner(game, budget=budget)
    for number, choice in enumerate(["Shed", "Shed", "none", "Gate", "Tower", "Tower"]):
        if number == 3:
            learner = pickle.loads(pickle.dumps(learner))
        model, floor = learner.model["Attacker"], learner.value - 0.2 * learner.budget
        earned = game.expected_payoffs([learner.strategy, model])[0]
        assert earned == pytest.approx(best_above_floor(game, model, floor), abs=1e-6)
        assert 0 <= learner.eps <= 1
        learner.observe(choice)
    assert learner.earned >= learner.guarantee
    assert learner.to_frame().choice[2] == "Abstain"


@pytest.mark.parametrize("game", [FULL, POSTS, TYPES])
def test_a_saved_learner_goes_on_as_it_would_have(game, tmp_path):
    learner = se.Learner(game, budget=1)
    for choice in ["Shed", "none", "Gate"]:
        learner.observe(choice)
    learner.save(tmp_path / "learner.json")
    opened = se.Learner.load(tmp_path / "learner.json")
    assert opened.game == game and opened.strategy == pytest.approx(learner.strategy)
    for each in (learner, opened):
        each.observe("Tower")
    assert opened.budget == pytest.approx(learner.budget)


def test_a_learner_hears_that_a_type_abstained():
    learner = se.Learner(TYPES, budget=1)
    learner.observe({"Thief": "No attack"})
    learner.observe("none")
    assert learner.to_frame().choice.tolist() == ["Thief: Abstain", "Abstain"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: se.Learner(ROUTES, me="Attacker"), "cannot advise Attacker"),
        (lambda: se.fit([se.Observation(ROUTES, "uniform", "Gate")], me=1), "only to the attacks"),
        (lambda: se.models.quantal(ROUTES, 1, "Defender"), "no quantal response"),
        (lambda: se.models.quantal(TYPES, 1, against="equilibrium"), "no quantal response"),
        (lambda: se.models.quantal(FULL, 1, against=[1.2, 0, 0, 0]), "not from 0 to 1"),
        (lambda: se.models.level_k(FULL, 3), "several best replies"),
        (lambda: se.model_from_counts([3, 1, 0, 0], game=ROUTES, player=0), "number of shifts"),
    ],
)
def test_what_makes_no_sense_is_refused(call, cause):
    with pytest.raises(se.InputError, match=cause):
        call()


def test_models_of_an_attacker_who_faces_patrols():
    beyond_the_units = [1, 1, 1, 0.1]
    weights = np.exp([-6, 0.8 * -5 + 0.2 * 7, -4, 0.1 * -3 + 0.9 * 1, 0])
    assert se.models.quantal(FULL, 1, against=beyond_the_units) == pytest.approx(weights / weights.sum())

    defender = se.models.level_k(FULL, 1, "Defender")
    assert defender == pytest.approx([1, 1, 0.7, 0.3])
    assert se.models.level_k(FULL, 2).tolist() == [0, 0, 0, 0, 1]


def test_digests_tell_games_apart_by_their_patrols():
    other_routes = se.Resource("Car", 2, {**CARS.routes, "Yard": ["Shed", "Gate"]})
    changed = [FULL.replaced(resources=[other_routes]), FULL.replaced(at_least={"Shed": 0.4})]
    games = [GUARDED, GUARDED.replaced(at_most=0.9), ROUTES, FULL, POSTS, TYPES, *changed]
    assert len(set(map(digest_of, games))) == len(games)
    assert digest_of(FULL.replaced()) == digest_of(FULL)
    assert digest_of(GUARDED) == "7386a1ecfd77690f"  # as in journals that are already written
