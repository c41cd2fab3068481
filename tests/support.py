"""Where things are, and what to do when an outside program is missing."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SITE = ROOT / "_docs"
# Other people's game files are not part of the project. Tests use them when this folder exists.
CORPUS = Path(os.environ.get("SAFE_EQUILIBRIUM_CORPUS", ROOT.parent / "shared" / "games"))
needs_corpus = pytest.mark.skipif(
    not CORPUS.is_dir(), reason="SAFE_EQUILIBRIUM_CORPUS names no folder of games"
)
COMMAND = [sys.executable, "-c", "import sys, safe_equilibrium.cli as cli; sys.exit(cli.console())"]


def corpus(*patterns):
    return sorted(file for pattern in patterns for file in CORPUS.glob(pattern))


def program(*names):
    """The first of these programs that is installed. CI installs them all, so there it may not be missing."""
    for name in names:
        if found := shutil.which(name):
            return found
    (pytest.fail if os.environ.get("REQUIRE_PROGRAMS") else pytest.skip)(f"{names[0]} is not installed")


def built_site():
    """The site's folder. CI builds it, so there it may not be missing."""
    if not SITE.is_dir():
        (pytest.fail if os.environ.get("REQUIRE_PROGRAMS") else pytest.skip)("the site is not built")
    return SITE


def tool(name):
    """A script of the environment that runs the tests."""
    return shutil.which(name, path=Path(sys.executable).parent) or name


def command(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)


@contextmanager
def browser_page():
    """A Chromium page. `page.outside` lists requests that tried to leave this machine, and `page.errors` faults."""
    from playwright.sync_api import sync_playwright

    chromium = program("chromium", "chromium-browser", "google-chrome")
    quiet = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # `page.route` would turn off the cache
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        page = browser.new_page(viewport={"width": 1300, "height": 900})
        page.outside, page.errors = [], []

        def note_if_outside(request):
            if not request.url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:")):
                page.outside.append(request.url)

        page.on("request", note_if_outside)
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        yield page
        browser.close()


def run_notebook(file):
    """Run every cell from the notebook's own folder, and raise the first error."""
    from execnb.shell import CaptureShell
    from fastcore.nbio import read_nb

    os.chdir(Path(file).parent)
    try:
        CaptureShell().run_all(read_nb(file), exc_stop=True)
    finally:
        if loky := sys.modules.get("joblib.externals.loky"):
            # Its idle workers would keep a child of `multiprocessing` from exiting for five minutes.
            loky.get_reusable_executor().shutdown(kill_workers=True)
