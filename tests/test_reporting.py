"""Reports for every kind of game, the plots, and the slider in JupyterLab."""

import json
import secrets
import subprocess
import sys
import time

import matplotlib.figure
import nbformat
import pytest
from report_cases import HOSTILE, left_turn, long_names, number_in, rows_of
from support import EXAMPLES, browser_page

import safe_equilibrium as se


@pytest.mark.parametrize(
    "game",
    [
        se.games.chicken(),
        se.games.intersection(),
        se.games.kuhn(0.1),
        se.games.random_security(6, 2),
        se.Game([[1]], [[1]]),
        se.Tree(se.Tree.decision("A", "start", {"left": [1, 0], "right": [0, 1]}), ["A", "never moves"]),
    ],
    ids=range(6),
)
@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("model", [None, "uniform"])
def test_every_kind_of_game_has_a_report(game, model):
    report = se.report(game, 0.05, me=1, model=model, trials=2)
    frame = report.to_frame()
    assert (
        frame.worst_case["Maximin"] >= frame.worst_case.max() - 1e-9
        and 'class="se-headline"' in report.to_html()
    )
    assert frame.worst_case["Recommended"] >= se.solve(game, 0.05, me=1, model=model).worst_case - 1e-9
    if len(game.players) == 2:
        assert frame.payoff_high["Commitment"] >= frame.payoff_high.max() - 1e-9


def test_without_eps_nothing_is_recommended():
    report = se.report(EXAMPLES / "airport.csv")
    assert (
        report.recommended is None
        and "Recommended" not in report.to_html()
        and "recommends none" in repr(report)
    )


def test_percentages_add_up():
    report = se.report(EXAMPLES / "airport.csv", 0.3, trials=0)
    targets = report.path.game.strategies[0]
    mixes = [[row[target] for target in targets if target in row] for row in rows_of(report, "Every ε")]
    mixes.append([row["Share of shifts"] for row in rows_of(report, "Plan")])
    assert len(mixes) > 3 and {round(sum(map(number_in, mix)), 6) for mix in mixes} == {1}


def test_a_plot_takes_a_game_a_player_and_marks():
    game, ax = se.games.security(), matplotlib.figure.Figure().subplots()
    se.plot.frontier(game, ax, {"now": [1, 0, 0], "maximin": se.maximin(game, 1)}, me="Attacker")
    assert [line.get_xdata()[0] for line in ax.lines[1:]] == pytest.approx([-3, se.maximin(game, 1).value])


def test_names_stay_text_in_plots():
    path, result = se.path(HOSTILE), se.solve(HOSTILE, 0.4)
    for draw, thing in [(se.plot.mix, path), (se.plot.simplex, path), (se.plot.split, result)]:
        ax = matplotlib.figure.Figure().subplots()
        assert draw(thing, ax=ax) is ax
        ax.figure.draw_without_rendering()  # raises if a name is taken for mathematics
        assert any(text.get_text().startswith(r"\$x^\$") for text in ax.findobj(matplotlib.text.Text))


def test_a_legend_keeps_long_names_whole():
    game = long_names().replaced(guards=1)
    ax = se.plot.mix(game, matplotlib.figure.Figure().subplots())
    names = {" ".join(text.get_text().split()) for text in ax.get_legend().get_texts()}
    assert len(names) == 10 and names < {*game.targets, "all others"}


def test_a_plot_has_room_for_a_tiny_eps():
    ax = se.plot.guarantee(left_turn(), matplotlib.figure.Figure().subplots())
    place, _ = (ax.transData + ax.transAxes.inverted()).transform((1.5e-5, 0))
    assert place > 0.1 and "1 in 10,000" in [label.get_text() for label in ax.get_xticklabels()]


def test_the_front_page_has_the_slider_as_it_is_now():
    cells = nbformat.read(EXAMPLES.parent / "nbs" / "index.ipynb", 4).cells
    (saved,) = (out.data["text/html"] for cell in cells for out in cell.get("outputs", ()) if "data" in out)
    assert saved == se.explore(se.games.security()).children[1].value, "run nbs/index.ipynb again"


def test_the_slider_in_jupyterlab(tmp_path, monkeypatch):
    sources = [
        "import safe_equilibrium as se\n(box := se.explore(se.games.security()))",
        "box.children[0].value = 0.9",
    ]
    cells = list(map(nbformat.v4.new_code_cell, sources))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "slider.ipynb")
    for folder in ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    token = secrets.token_hex()
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
    ]
    flags += [
        "--LabApp.news_url=",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with (
        browser_page() as page,
        subprocess.Popen([sys.executable, "-m", "jupyterlab", *flags], cwd=tmp_path) as server,
    ):
        try:
            while not (notes := [f for f in tmp_path.glob("jpserver-*.json") if f.read_text().endswith("}")]):
                assert server.poll() is None
                time.sleep(0.1)
            page.set_default_timeout(120_000)
            page.goto(f"{json.loads(notes[0].read_text())['url']}lab/tree/slider.ipynb?token={token}")
            page.get_by_text("| Idle").wait_for()
            page.locator(".jp-Cell .cm-content").first.click()
            page.keyboard.press("Shift+Enter")
            frame = page.frame_locator(".se-explore iframe")
            handle = frame.get_by_role("slider")
            handle.wait_for()
            page.locator(".widget-slider").wait_for(state="hidden")
            page.get_by_text("More digits").click()
            page.get_by_text("0.3136").wait_for()
            handle.click(position={"x": 0.45 * handle.bounding_box()["width"], "y": 15})
            frame.locator(".se-reading", has_text="44.4%").wait_for()
            page.get_by_text("0.4437").wait_for(state="attached")  # so Python has the new ε
            page.screenshot(path=tmp_path / "slider.png")
            page.locator(".jp-Cell .cm-content").nth(1).click()
            page.keyboard.press("Shift+Enter")
            frame.locator("output", has_text="90%").wait_for()
        finally:
            server.terminate()


def test_any_number_of_marks():
    marks = {f"Plan {k}": [k / 30, 0.2, 0.8 - k / 30] for k in range(24)}
    ax = se.plot.frontier(se.games.security(), matplotlib.figure.Figure().subplots(), marks)
    ax.figure.draw_without_rendering()
    assert len(ax.lines) == 25 and min(line.get_linewidth() for line in ax.lines) > 0


def test_plots_and_constructions_take_any_game():
    game = se.games.security()
    for other in (se.to_nashpy(game), se.to_quantecon(game), EXAMPLES / "security.csv"):
        assert len(se.plot.mix(other, matplotlib.figure.Figure().subplots()).patches) == 3
        assert (se.expand(other).payoffs == game.payoffs).all()
        assert se.reductions.role_game(other, 0.1).game.shape == (3,) * 4
        assert se.reductions.ppad_game(other).game.shape == (4, 4)
