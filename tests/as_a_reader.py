"""Run the code that a page of the site shows, as a reader would who has only installed the package.

Usage: python as_a_reader.py PAGE.html, with the installed package on PYTHONPATH and an empty current folder.
"""

import re
import shlex
import sys
import warnings
from importlib import metadata
from pathlib import Path

from bs4 import BeautifulSoup
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def blocks_of(page):
    """The language and the text of each block of code, folded or not."""
    main = BeautifulSoup(page.read_text("utf-8"), "html.parser").main
    for code in main.select("pre.sourceCode > code"):
        yield "python" if "python" in code["class"] else "shell", code.get_text()


def with_dependencies(names):
    """These distributions and all that `pip install` would bring with them."""
    found, waiting = set(), [Requirement(name) for name in names]
    while waiting:
        wanted = waiting.pop()
        for extra in {"", *wanted.extras}:
            if (key := (canonicalize_name(wanted.name), extra)) not in found:
                found.add(key)
                needs = map(Requirement, metadata.requires(wanted.name) or ())
                waiting += [
                    need for need in needs if not need.marker or need.marker.evaluate({"extra": extra})
                ]
    return {name for name, _ in found}


def hide_all_but(distributions):
    """Make every other installed library fail to import, as if it were not there."""
    for module, owners in metadata.packages_distributions().items():
        if module.isidentifier() and not distributions & set(map(canonicalize_name, owners)):
            for loaded in [name for name in sys.modules if name.startswith(f"{module}.")]:
                del sys.modules[loaded]
            sys.modules[module] = None


def run_shell(text):
    """The package's own commands, apart from the one that makes all the paper's tables, which takes an hour."""
    from safe_equilibrium.cli import main

    for line in re.findall(r"^safe-equilibrium (?!.*--table all)(.*)$", text, re.M):
        assert main(shlex.split(line)) == 0, line


def run_page(page):
    blocks = list(blocks_of(page))
    shell = "\n".join(text for language, text in blocks if language == "shell")
    added = re.findall(r"^pip install ([\w-]+)$", shell, re.M)  # what the page tells its reader to add
    hide_all_but(with_dependencies(["safe-equilibrium", *added]))
    warnings.filterwarnings("ignore", "More than 20 figures")  # a notebook closes each after showing it
    names = {"__name__": "__main__"}
    for number, (language, text) in enumerate(blocks, 1):
        if language == "python":
            exec(compile(text, f"<block {number} of {page.name}>", "exec"), names)
        else:
            run_shell(text)
    import safe_equilibrium

    print(f"ran {len(blocks)} blocks with {safe_equilibrium.__file__}")


if __name__ == "__main__":
    run_page(Path(sys.argv[1]))
