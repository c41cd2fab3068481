"""Back-test on how people played 2×2 games, and write the figures for the guide's page "Against real people".

python benchmarks/people.py PATH/TO/games2p2k_main.csv

The file is from Zhu, Peterson, Enke and Griffiths, "Capturing the complexity of human strategic
decision-making with machine learning" (arXiv:2408.07865). It is no part of this project, and only averages
over many games are written.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import safe_equilibrium as se
from safe_equilibrium.learning.backtest import Backtest

RESULTS = Path(__file__).parent.parent / "examples" / "results"
PEOPLE_PER_SEAT = 38  # about; the file has shares and no counts
SAME = 1e-6  # payoffs that differ by less are a draw
CEILING = "ceiling"


def observations(path: str | Path) -> list[se.Observation]:
    """One for each seat of each game: its people's mix is mine, and the other seat's choices are the log."""
    seats = pd.read_csv(path)
    seen = []
    for _, pair in seats.groupby("game_id"):
        first, second = pair.itertuples()
        for mine, theirs in [(first, second), (second, first)]:
            payoffs = np.array(mine.row_form_matrix.strip("[]").split(), float).reshape(2, 2, 2)
            mix = [mine.up_choice, 1 - mine.up_choice]
            counts = PEOPLE_PER_SEAT * np.array([theirs.up_choice, 1 - theirs.up_choice])
            seen.append(se.Observation(se.Game(*payoffs), mix, counts))
    return seen


def has_dominant_row(payoffs: np.ndarray) -> bool:
    gains = payoffs[0] - payoffs[1]
    return bool((gains >= 0).all() or (gains <= 0).all())


def family(game: se.Game) -> str:
    """What makes the game easy or hard for the row player."""
    mine, theirs = game.payoffs
    if has_dominant_row(mine):
        return "I have a dominant strategy"
    if has_dominant_row(theirs.T):
        return "only they have one"
    is_equilibrium = (mine == mine.max(axis=0)) & (theirs == theirs.max(axis=1, keepdims=True))
    return "two pure equilibria" if is_equilibrium.any() else "no pure equilibrium"


def by_seat(seen: list[se.Observation], tested: Backtest) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each strategy's payoff, and its worst case as a share of my range. The ceiling knows what people chose."""
    strategies = list(tested.payoff)
    payoff = tested.by_observation("payoff")[strategies]
    worst = tested.by_observation("worst_case")[strategies]

    mine = np.array([each.game.payoffs[0] for each in seen])
    by_row = np.einsum("sij,sj->si", mine, [each.counts / PEOPLE_PER_SEAT for each in seen])
    payoff[CEILING] = by_row.max(axis=1)
    worst[CEILING] = mine[np.arange(len(seen)), by_row.argmax(axis=1)].min(axis=1)
    lowest, spread = mine.min(axis=(1, 2)), np.ptp(mine, axis=(1, 2))
    return payoff, worst.sub(lowest, axis=0).div(spread, axis=0)


def strategies_table(payoff: pd.DataFrame, worst: pd.DataFrame) -> pd.DataFrame:
    leads = payoff.rsub(payoff.fitted, axis=0)
    figures = {
        "payoff": payoff.mean(),
        "stderr": payoff.sem(),
        "worst_case": worst.mean(),
        "lead": leads.mean(),
        "lead_stderr": leads.sem(),
        "fitted_wins": (leads > SAME).mean(),
        "fitted_loses": (leads < -SAME).mean(),
    }
    return pd.DataFrame(figures).rename_axis("strategy")


def families_table(seen: list[se.Observation], payoff: pd.DataFrame) -> pd.DataFrame:
    families = pd.Index([family(each.game) for each in seen], name="family")
    leads = payoff.rsub(payoff.fitted, axis=0)[["nash", "best reply to model"]].groupby(families)
    table = leads.mean().join(leads.sem().add_suffix(" stderr"))
    return table.assign(seats=leads.size())


def selections_table(seen: list[se.Observation]) -> pd.DataFrame:
    """The fitted strategy and Nash, when both choose among their equilibria by one rule."""
    by_rule = {}
    for select in ("safest", "best"):
        table = strategies_table(*by_seat(seen, se.backtest(seen, select=select)))
        by_rule[select] = table.loc[["fitted", "nash"], ["payoff", "worst_case"]]
    return pd.concat(by_rule, names=["select"])


def main(path: str) -> None:
    seen = observations(path)
    se.backtest(seen[:10])  # compiles
    started = time.perf_counter()
    tested = se.backtest(seen)
    seconds = time.perf_counter() - started
    fitted = se.fit(seen)
    print(fitted, tested, f"The back-test took {seconds:.1f} s.", sep="\n\n")

    payoff, worst = by_seat(seen, tested)
    facts = {"seats": len(seen), "seconds": seconds, "fits_well": fitted.fits_well}
    tables = {
        "people_fit": fitted.to_frame().rename_axis("belief").assign(**facts),
        "people_strategies": strategies_table(payoff, worst),
        "people_selections": selections_table(seen),
        "people_families": families_table(seen, payoff),
    }
    for name, table in tables.items():
        table.to_csv(RESULTS / f"{name}.csv", float_format="%.5g")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
