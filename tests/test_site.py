"""The built site in a browser. `python build_docs.py` builds it."""

import html
import json
import os
import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urldefrag

import pytest
from public import entries
from support import ROOT, SITE, browser_page, built_site

PHONE = {"width": 360, "height": 740}
PROSE = """() => {
    const main = document.querySelector('main').cloneNode(true);
    main.querySelectorAll('pre, code, .katex, style').forEach(part => part.remove());
    return main.textContent;
}"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def end_headers(self):
        self.send_header("Cache-Control", "max-age=3600")  # all pages share their scripts and styles
        super().end_headers()


@pytest.fixture
def site():
    return built_site()


@pytest.fixture
def address(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_every_page(address):
    pages = [file.relative_to(SITE).as_posix() for file in SITE.rglob("*.html")]
    targets, links, formulas, too_wide = set(), set(), 0, []
    assert len(pages) > 60
    with browser_page() as page:
        page.set_viewport_size(PHONE)
        page.on(
            "response",
            lambda got: got.ok or got.status == 304 or "favicon" in got.url or page.errors.append(got.url),
        )
        for name in pages:
            page.goto(address + name)
            assert not re.search(r"\\[a-z]{2,}|\$\S[^$]*\$|#\|", page.evaluate(PROSE)), f"raw TeX in {name}"
            assert not page.locator(".cell-output-error, .cell-output-stderr, .katex-error").count(), name
            assert page.locator(".math").count() == page.locator(".math .katex").count(), name
            assert page.evaluate("[...document.images].every(image => image.alt.trim().length > 10)"), name
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), name
            formulas += page.locator(".katex").count()
            ids = page.evaluate("[...document.querySelectorAll('[id]')].map(part => part.id)")
            for url in {address + name, address + name.removesuffix("index.html")}:
                targets |= {url, *(f"{url}#{anchor}" for anchor in ids)}
            links |= set(page.evaluate("[...document.links].map(link => link.href)"))
            page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
            if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
                too_wide.append(name)
        assert not page.outside and not page.errors and formulas > 100
    assert too_wide == []
    inside = {unquote(link).removesuffix("#") for link in links if link.startswith(address)}
    assert inside - targets == set()
    assert {urldefrag(link).url for link in links if not link.startswith(address)} == {
        "https://arxiv.org/abs/2201.04266",  # the paper
        "https://arxiv.org/abs/2408.07865",  # the study of how people play
    }


FIRST_RESULTS = {
    "se.solve": "reference/python.html#solve",
    "se.solve(game, 0.1)": "reference/python.html#solve",
    "se.path": "reference/python.html#path",
    "Path": "reference/python.html#Path",
    "se.plot.tree": "reference/python.html#plot.tree",
    "safe-equilibrium report": "reference/command_line.html#report",
    "give an opponent model": "guide/10_opponent_models.html",
    "how do I choose epsilon?": "guide/09_choosing_eps.html",
    "restricted Nash response": "guide/03b_neighbours.html#the-restricted-nash-response",
    "Theorem 3": "guide/03_existence.html#theorem-3-more-players",
    "minimax theorem": "guide/01a_games.html#the-minimax-theorem",
    "best response": "reference/glossary.html",
    "Table 4": "guide/07_experiments.html#table-4",
    "Excel": "reference/formats.html",
    "trembl": "guide/03b_neighbours.html",
}


def test_search(address):
    found = {}
    with browser_page() as page:
        page.goto(address + "guide/01_tutorial.html")
        box, results = (
            page.locator("#quarto-sidebar .aa-Input"),
            page.locator(".aa-Panel a.search-result-link"),
        )
        for query in FIRST_RESULTS:
            box.fill("zzzz")
            results.first.wait_for(state="detached")
            box.fill(query)
            found[query] = re.sub(
                r"\?[^#]*", "", results.first.evaluate("link => link.href").removeprefix(address)
            )
        assert not page.outside and not page.errors
    for query, expected in FIRST_RESULTS.items():
        assert (found[query] if "#" in expected else urldefrag(found[query]).url) == expected, query


def test_a_subscript_sits_low_in_katex_s_own_font(address):
    with browser_page() as page:
        page.goto(address + "reference/notation.html")
        page.evaluate("document.fonts.ready")
        assert "KaTeX_Math" in page.evaluate(
            "[...document.fonts].filter(f => f.status == 'loaded').map(f => f.family)"
        )
        formula = page.locator(".katex-html", has=page.locator(".msupsub")).first  # S with the subscript i
        letter, subscript = (part.bounding_box() for part in formula.locator(".mathnormal").all())
    assert subscript["x"] > letter["x"] + letter["width"] / 2 and subscript["y"] > letter["y"] + 3


def test_solutions_are_folded_until_they_are_asked_for(address):
    with browser_page() as page:
        page.goto(address + "guide/02_concept.html")
        exercises, solutions = page.locator("section[id^=exercise-]"), page.locator("details.solution")
        assert (
            exercises.count()
            == solutions.count()
            == page.locator("section[id^=exercise-] > details").count()
            > 2
        )
        code = solutions.first.locator("pre").first
        assert exercises.first.locator("p").first.is_visible() and not code.is_visible()
        solutions.first.locator("summary").click()
        assert code.is_visible()


def test_every_public_name_is_in_the_contents_and_the_search(site):
    page = (site / "reference" / "python.html").read_text("utf-8")
    contents = re.search(r'<nav id="TOC".*?</nav>', page, re.S)[0]
    listed = {html.unescape(name) for name in re.findall(r"<code>(.*?)</code>", contents)}
    index = json.loads((site / "search.json").read_text("utf-8"))
    searchable = {entry["section"] for entry in index if entry["href"].startswith("reference/python.html#")}
    assert entries().keys() - listed == set()
    assert entries().keys() - searchable == set()


def test_without_quarto_the_command_says_how_to_get_it(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "build_docs.py"],
        env=os.environ | {"PATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "conda-forge" in done.stderr
