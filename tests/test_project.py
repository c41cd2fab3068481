"""The notebooks run, the package is their export, and imports point one way."""

import multiprocessing
import os
import re
import shlex
import shutil
import subprocess
import sys

import nbformat
import pytest
import yaml
from public import entries
from support import ROOT, run_notebook, tool

import safe_equilibrium as se
from safe_equilibrium.cli import main

NOTEBOOKS = sorted(file for file in (ROOT / "nbs").rglob("*.ipynb") if ".ipynb_checkpoints" not in file.parts)
README = (ROOT / "README.md").read_text("utf-8")


def assert_succeeds(*arguments, cwd=ROOT):
    done = subprocess.run(arguments, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("file", NOTEBOOKS, ids=lambda file: str(file.relative_to(ROOT / "nbs")))
def test_notebook(file, monkeypatch):
    """Each in a process of its own, forked where possible from one that has the libraries loaded."""
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if can_fork else "spawn")
    if can_fork:
        monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)
        context.set_forkserver_preload(["libraries"])
    process = context.Process(target=run_notebook, args=(file,))
    process.start()
    process.join()
    assert process.exitcode == 0, f"run it to see why: nbdev-test {file}"


def test_the_package_is_a_fresh_export(tmp_path):
    def modules(root):
        return {
            file.relative_to(root): file.read_text("utf-8")
            for file in (root / "safe_equilibrium").rglob("*.py")
        }

    shutil.copytree(ROOT / "nbs", tmp_path / "nbs")
    (tmp_path / "safe_equilibrium").mkdir()
    for name in ("pyproject.toml", "safe_equilibrium/__init__.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    assert_succeeds(tool("nbdev-export"), cwd=tmp_path)
    assert modules(tmp_path) == modules(ROOT), "run nbdev-export"


def test_imports_point_one_way():
    assert "0 broken" in assert_succeeds(tool("lint-imports"), "--no-cache")


def test_every_notebook_is_in_the_sidebar():
    listed = re.findall(r"[\w/]+\.ipynb", str(yaml.safe_load((ROOT / "nbs" / "_quarto.yml").read_text())))
    assert sorted(ROOT / "nbs" / name for name in listed) == NOTEBOOKS


def test_every_public_name_is_in_the_reference():
    cells = nbformat.read(ROOT / "nbs" / "reference" / "python.ipynb", 4).cells
    page = "\n".join(output.data["text/markdown"] for cell in cells for output in cell.get("outputs", []))
    assert all(getattr(se, name) for name in se.__all__)
    assert [name for name in entries() if f"### `{name}`\n" not in page] == []


def test_the_readme_examples_print_what_they_show(tmp_path):
    examples = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", README, re.S)
    assert len(examples) == README.count("```python")
    for code, shown in examples:
        assert assert_succeeds(sys.executable, "-X", "utf8", "-c", code, cwd=tmp_path) == shown
    assert (tmp_path / "plan.html").exists() and (tmp_path / "airport.png").exists()


def test_the_documented_commands_run(tmp_path, monkeypatch):
    """In order, from an empty folder. All but the one that makes the paper's tables, which takes an hour."""
    prose = [
        README,
        *(c.source for file in NOTEBOOKS for c in nbformat.read(file, 4).cells if c.cell_type == "markdown"),
    ]
    lines = dict.fromkeys(
        re.findall(r"(?:^|bin/)safe-equilibrium (?!.*--table)(.*)$", "\n".join(prose), re.M)
    )
    assert len(lines) >= 8
    monkeypatch.chdir(tmp_path)
    for line in lines:
        assert main(shlex.split(line)) == 0, line
