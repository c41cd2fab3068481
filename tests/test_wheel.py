"""After a plain install, the code of every page of the guide runs from an empty folder."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from filelock import FileLock
from support import COMMAND, ROOT, built_site

PAGES = [
    "index",
    "reference/formats",
    *sorted(f"guide/{file.stem}" for file in ROOT.glob("nbs/guide/*.ipynb")),
]
SOURCES = "pyproject.toml setup.py settings.ini MANIFEST.in README.md safe_equilibrium examples nbs"


def build_wheel(folder):
    """From a copy of the sources, and by way of a source distribution, so that both must be complete."""
    source = folder / "source"
    source.mkdir(parents=True)
    for name in SOURCES.split():
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, source)
    done = subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", source], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    (wheel,) = source.glob("dist/*.whl")
    return wheel


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The wheel's files. The workers of one run share them, and so share the solvers that they compile."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "wheel"
    with FileLock(f"{folder}.lock"):
        if not (folder / "installed").exists():
            shutil.rmtree(folder, ignore_errors=True)
            zipfile.ZipFile(build_wheel(folder)).extractall(folder / "installed")
    return folder / "installed"


def as_a_user(installed, folder, *arguments):
    settings = os.environ | {"PYTHONPATH": str(installed), "MPLBACKEND": "Agg", "PYTHONUTF8": "1"}
    del settings["SAFE_EQUILIBRIUM_COMPILE"]
    return subprocess.run(arguments, cwd=folder, env=settings, capture_output=True, encoding="utf-8")


def read_page(installed, folder, page):
    return as_a_user(installed, folder, sys.executable, ROOT / "tests" / "as_a_reader.py", page)


@pytest.mark.parametrize("page", PAGES)
def test_the_code_of_a_built_page(page, request, tmp_path):
    file = built_site() / f"{page}.html"
    installed = request.getfixturevalue("installed")
    done = read_page(installed, tmp_path, file)
    assert done.returncode == 0, done.stderr
    last = done.stdout.splitlines()[-1]
    assert str(installed) in last and not last.startswith("ran 0 ")


@pytest.mark.parametrize("code", ["import nashpy", "import pytest", "open('../../examples/security.csv')"])
def test_a_page_that_needs_more_fails(code, installed, tmp_path):
    page = tmp_path / "page.html"
    page.write_text(f'<main><pre class="sourceCode"><code class="python">{code}</code></pre></main>')
    assert "NotFoundError" in read_page(installed, tmp_path, page).stderr


def test_the_guide_is_copied_whole(installed, tmp_path):
    done = as_a_user(installed, tmp_path, *COMMAND, "guide", "my guide")
    assert done.returncode == 0 and "00_contents.ipynb" in done.stdout
    for home, originals in [("", ROOT / "nbs"), ("examples", ROOT / "examples")]:
        for file in originals.rglob("*.*"):
            place = file.relative_to(originals)
            if file.suffix not in (".yml", ".scss", ".js") and not any(
                part[0] == "." for part in place.parts
            ):
                assert (tmp_path / "my guide" / home / place).read_bytes() == file.read_bytes()
