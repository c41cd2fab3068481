import subprocess
import sys
import time
from pathlib import Path

import pytest

import safe_equilibrium as se

SETTINGS = {"shapes": [(4, 5), (2, 2, 2)], "trials": 12, "eps": 0.1}


def untimed(frame):
    return frame.drop(columns="seconds")


def test_workers_do_not_change_the_results():
    distributed = pytest.importorskip("distributed")
    alone = untimed(se.experiments.run(**SETTINGS, workers=1))
    assert len(alone) == 24 and alone.game_seed.nunique() == 12
    assert alone.equals(untimed(se.experiments.run(**SETTINGS, workers=2)))
    options = {
        "host": "127.0.0.1",
        "n_workers": 2,
        "threads_per_worker": 1,
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        for given in (client, cluster.scheduler_address):
            assert alone.equals(untimed(se.experiments.run(**SETTINGS, client=given)))


def test_a_killed_run_resumes_with_nothing_lost_or_doubled(tmp_path):
    journal, settings = tmp_path / "run.jsonl", {"shapes": (60, 60), "trials": 1500, "workers": 1}
    code = f"import safe_equilibrium as se; se.experiments.run(**{settings}, out={str(journal)!r})"
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        while process.poll() is None and (not journal.exists() or journal.read_bytes().count(b"\n") < 20):
            time.sleep(0.005)
        process.kill()
    before = se.experiments.load(journal)
    after = se.experiments.run(**settings, out=journal)
    assert 0 < len(before) < 1500 and after.trial.tolist() == list(range(1500))
    assert after.seconds[: len(before)].equals(before.seconds) and se.experiments.load(journal).equals(after)


def test_other_settings_and_other_files_are_refused_and_left_alone(tmp_path):
    journal, notes = tmp_path / "run.jsonl", tmp_path / "notes.txt"
    se.experiments.run(**SETTINGS, out=journal, workers=1)
    notes.write_text("my notes")
    saved = journal.read_bytes()
    for change in ({"seed": 1}, {"eps": 0.2}, {"method": "homotopy"}, {"trials": 13}, {"out": notes}):
        with pytest.raises(se.InputError, match=r"was made with|not part of"):
            se.experiments.run(**SETTINGS | {"out": journal} | change)
    assert journal.read_bytes() == saved and notes.read_text() == "my notes"


def test_a_failed_trial_is_recorded():
    frame = se.experiments.run([(2, 2), (800, 800)], 1, method="mip", workers=1)
    assert frame.status.tolist() == ["verified", "failed"] and "limited to" in frame.failure[1]


def test_version_1_journals_still_open():
    frame = se.experiments.load(Path(__file__).parent / "formats" / "stored" / "v1-experiment.jsonl")
    assert (
        frame.trial.tolist() == [0, 1] and frame.attrs["settings"]["eps"] == 0.05 and frame.error.max() < 1e-9
    )


@pytest.mark.parametrize("number", range(1, 7))
def test_every_table_runs(number):
    table = se.experiments.table(number, trials=3, sizes=[2, 3], workers=1)
    assert (
        table.unfinished.sum() == 0
        and table.notna().all(axis=None)
        and ("auto_seconds" in table) == (number <= 2)
    )


def test_no_trial_pays_for_compiling():
    script = """
import safe_equilibrium as se
from safe_equilibrium.solvers import table_pivot
compiled = lambda: sum(len(getattr(kernel, "signatures", ())) for kernel in vars(table_pivot).values())
se.experiments.run((1, 1), 1, workers=1)
before = compiled()
se.experiments.run((3, 3), 50, workers=1)
assert 0 < before == compiled()
"""
    subprocess.run([sys.executable, "-c", script], check=True)
