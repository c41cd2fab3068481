"""The saved page in a real browser: on a phone, on a desk and on A4."""

import json
import re
import unicodedata
from collections import Counter
from functools import cache

import numpy as np
import pypdf
import pytest
from report_cases import CASES, HOSTILE, NAMES, number_in, sentences_of, tables_of
from support import browser_page

import safe_equilibrium as se

PHONE, DESK = 390, 1280
A4_WIDTH = 688  # pixels between the margins
A4_POINTS = (595, 842)
SMALLEST_TYPE = 11.5  # pixels

# Text that ends past the right edge, or is in a box that scrolls or clips.
OUT_OF_SIGHT = """() => [...document.querySelectorAll('.se-report *')]
    .filter(part => part.getBoundingClientRect().right > innerWidth + 0.5
        || (getComputedStyle(part).overflowX != 'visible' && part.scrollWidth > part.clientWidth + 1))
    .map(part => part.textContent.slice(0, 60))"""
LEAST_TYPE = """() => Math.min(...[...document.querySelectorAll('.se-report *')]
    .filter(part => part.checkVisibility() && part.textContent.trim())
    .map(part => parseFloat(getComputedStyle(part).fontSize)))"""
READINGS = """() => Object.fromEntries([...document.querySelectorAll('.se-line, .se-share')]
    .map(strip => [strip.querySelector('.se-what').textContent, strip.querySelector('.se-reading').textContent]))"""
# How much of each share's strip is filled at the upright line.
HEIGHTS = """place => [...document.querySelectorAll('.se-share path')].map(shape =>
    [...Array(100).keys()].filter(y => shape.isPointInFill(new DOMPoint(1000 * place, y + 0.5))).length / 100)"""


@pytest.fixture
def page():
    with browser_page() as page:
        yield page
        assert not page.outside and not page.errors


@cache
def report_on(case):
    game, options = CASES[case]
    return se.report(game(), trials=3, **options)


def opened(page, report, folder):
    report.save(folder / "report.html")
    page.goto((folder / "report.html").as_uri())
    return page


def squeezed(text):
    "Without the spaces, line breaks and ligatures that depend on the layout."
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


def eps_of(page):
    return float(page.locator(".se-slider").get_attribute("data-eps"))


def check_fits(page):
    for width in (PHONE, DESK):
        page.set_viewport_size({"width": width, "height": 844})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(OUT_OF_SIGHT) == [] and page.evaluate(LEAST_TYPE) >= SMALLEST_TYPE


def check_prints(page, report, folder):
    page.pdf(path=folder / "report.pdf", prefer_css_page_size=True)
    sheets = pypdf.PdfReader(folder / "report.pdf").pages
    assert len(sheets[0].extract_text()) > 800, "a table has been pushed off the first page"
    assert [float(side) for side in sheets[0].mediabox[2:]] == pytest.approx(A4_POINTS, abs=1)
    printed = squeezed("".join(sheet.extract_text() for sheet in sheets))
    cells = Counter(
        squeezed(cell) for table in tables_of(report) for row in (table.header, *table.rows) for cell in row
    )
    assert [cell for cell, times in cells.items() if printed.count(cell) < times] == []
    assert [
        word for word in " ".join(sentences_of(report)).split() if squeezed(word.strip(":.")) not in printed
    ] == []
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_WIDTH, "height": 900})
    assert page.evaluate(OUT_OF_SIGHT) == []  # or the browser would have shrunk the page to fit
    page.emulate_media(media="screen")
    return printed


@pytest.mark.parametrize("case", CASES)
def test_nothing_is_lost_on_a_screen_or_on_paper(case, page, tmp_path):
    report = report_on(case)
    opened(page, report, tmp_path)
    check_fits(page)
    printed = check_prints(page, report, tmp_path)
    for fold in page.get_by_role("checkbox").all():
        fold.check()
    assert page.locator("tbody tr:not(:visible), .se-strip:not(:visible)").count() == 0
    check_fits(page)
    if report.schedule:
        assert all(squeezed(name) in printed for name in report.path.game.spaces[0].labels)


@pytest.mark.parametrize("case", CASES)
def test_the_first_screen_has_the_advice(case, page, tmp_path):
    opened(page, report_on(case), tmp_path).set_viewport_size({"width": PHONE, "height": 844})
    for part in page.locator(".se-headline, .se-tile").all():
        box = part.bounding_box()
        assert box["y"] + box["height"] < 844
    said = page.locator("section").first.inner_text()
    assert not re.search("Nash|maximin|equilibri|adversarial|strateg|Stackelberg", said, re.IGNORECASE)


def sides_of_breakpoints(stops):
    "The stops beside each change of plan, and the two ends."
    changes = [index for index in range(1, len(stops)) if stops[index]["run"] != stops[index - 1]["run"]]
    return {0, len(stops) - 1, *changes, *(index - 1 for index in changes)}


@pytest.mark.parametrize("case", CASES)
def test_the_slider_agrees_with_solve(case, page, tmp_path):
    report = report_on(case)
    game = report.path.game
    stops = json.loads(opened(page, report, tmp_path).locator(".se-slider").get_attribute("data-slider"))[
        "stops"
    ]
    assert len({stop["run"] for stop in stops}) > 1 or case == "left turn"
    checked = sides_of_breakpoints(stops) | {index for index, stop in enumerate(stops) if stop["eps"] < 1e-3}
    select = "safest" if game.spaces[0].guards == 1 else None
    page.get_by_role("slider").press("Home")
    for index, stop in enumerate(stops):
        if index in checked and 0 < stop["eps"] < 1:
            shown, solved = page.evaluate(READINGS), se.solve(game, eps_of(page), select=select)
            assert eps_of(page) == stop["eps"]
            assert number_in(shown["Expected"]) == pytest.approx(solved.payoffs[0], rel=1e-3)
            assert number_in(shown["Guaranteed"]) == pytest.approx(solved.worst_case, rel=1e-3)
            if case != "left turn":  # whose plan never changes, and so has no strips
                shares = [number_in(shown.get(label, "0%")) for label in game.spaces[0].labels]
                assert shares == pytest.approx(solved.strategy, abs=1e-3)
        page.keyboard.press("ArrowRight")


def test_a_tiny_threshold_can_be_seen_and_reached(page, tmp_path):
    opened(page, report_on("left turn"), tmp_path)
    handle = page.get_by_role("slider")
    handle.press("ArrowRight")
    assert "1 in 67,000" in page.locator("output").inner_text() and float(handle.input_value()) > 0.1
    for holds, answer in ((True, "yes"), (False, "no")):
        assert page.evaluate(READINGS)["Full trust holds up"] == answer
        bold = report_on("left turn").choices["Boldest Nash"].strategy
        assert se.evaluate(CASES["left turn"][0](), bold, eps_of(page)).is_safe_equilibrium is holds
        handle.press("ArrowRight")


def test_a_page_prints_at_the_eps_that_it_was_written_for(page, tmp_path):
    opened(page, se.report(se.games.security(), 0.1, trials=0), tmp_path)
    page.get_by_role("slider").press("End")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert eps_of(page) == 0.1
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert eps_of(page) == 1


def test_the_plan_and_the_plot_follow_a_drag(page, tmp_path):
    opened(page, se.report(se.games.security(), 0.1, trials=0), tmp_path)
    handle = page.get_by_role("slider")
    handle.scroll_into_view_if_needed()
    plot, y = page.locator(".se-plot").first.bounding_box(), handle.bounding_box()["y"] + 15
    page.mouse.move(plot["x"] + 0.1 * plot["width"], y)
    page.mouse.down()
    for eps in (0.2, 0.45, 0.8):  # the button is held all the while
        page.mouse.move(plot["x"] + eps * plot["width"], y, steps=3)
        assert eps_of(page) == pytest.approx(eps, abs=0.011)
        line = page.evaluate(
            "parseFloat(getComputedStyle(document.querySelector('.se-plot'), '::after').left)"
        )
        assert line == pytest.approx(eps_of(page) * plot["width"], abs=2)
        shares = np.array(
            [number_in(share) for share in page.locator(".se-share .se-reading").all_inner_texts()]
        )
        assert sorted(shares) == pytest.approx(sorted(se.solve(se.games.security(), eps).strategy), abs=1e-3)
        tallest = max(segment.strategy.max() for segment in se.path(se.games.security()).segments)
        assert page.evaluate(HEIGHTS, eps_of(page)) == pytest.approx(shares / tallest, abs=0.011)
    page.mouse.up()
    page.get_by_role("button", name="Reset").click()
    assert eps_of(page) == 0.1


def test_the_slider_follows_a_finger(page, tmp_path):
    phone = page.context.browser.new_page(
        viewport={"width": PHONE, "height": 844}, has_touch=True, is_mobile=True
    )
    handle = opened(phone, se.report(se.games.security(), 0.1, trials=0), tmp_path).get_by_role("slider")
    handle.scroll_into_view_if_needed()
    plot, y = phone.locator(".se-plot").first.bounding_box(), handle.bounding_box()["y"] + 15
    touch = phone.context.new_cdp_session(phone)
    for event, eps in (("touchStart", 0.1), ("touchMove", 0.2), ("touchMove", 0.3), ("touchMove", 0.45)):
        point = {"x": plot["x"] + eps * plot["width"], "y": y}
        touch.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": [point]})
    phone.locator(".se-share .se-reading", has_text="44.4%").wait_for()
    assert phone.evaluate("innerWidth") == PHONE


def test_without_scripts_the_page_is_complete(page, tmp_path):
    report = report_on("long names")
    with_scripts = opened(page, report, tmp_path).inner_text("body")
    plain = opened(page.context.browser.new_page(java_script_enabled=False), report, tmp_path)
    assert (
        plain.inner_text("body").split() == with_scripts.split() and plain.get_by_role("slider").count() == 0
    )
    assert plain.locator("tbody tr:not(:visible)").count() > 0
    for fold in plain.get_by_role("checkbox").all():
        fold.check()
    assert plain.locator("tbody tr:not(:visible)").count() == 0


def test_names_stay_text(page, tmp_path):
    report = se.report(HOSTILE, 0.4, units="</script>", compare={"<b>": "uniform"}, shifts=3, trials=2)
    opened(page, report, tmp_path).get_by_role("slider").press("End")
    assert page.title().startswith("</title><b>") and set(NAMES) <= set(page.evaluate(READINGS))
    assert page.locator("script").count() == 1 and page.locator("b, i, img").count() == 0
    check_fits(page)
    check_prints(page, report, tmp_path)

    _, picture, _ = se.explore(HOSTILE).children
    page.set_content(picture.value)
    frame = page.frame_locator("iframe")
    frame.get_by_role("slider").press("End")
    assert sorted(frame.locator(".se-share .se-what").all_text_contents()) == sorted(NAMES)
    assert page.locator("script, b, i, img").count() == frame.locator("b, i, img").count() == 0


def test_unwieldy_names_fit(page, tmp_path):
    names = [
        "W" * 90,
        "WAREHOUSE_MAIN_WEST",
        "東京国際空港第三旅客ターミナル北側の駐車場",
        *map(str, range(9)),
    ]
    game = se.Game(
        *se.games.random((12, 12)).payoffs * 1e9, strategies=[names, names], players=["M" * 40, "N"]
    )
    opened(page, se.report(game, 0.3, units="$", compare={"W" * 50: "uniform"}, shifts=3, trials=2), tmp_path)
    for fold in page.get_by_role("checkbox").all():
        fold.check()
    check_fits(page)
