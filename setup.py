"""Hand the dependency lists in settings.ini to setuptools, and put the examples and the notebooks in a wheel."""

import shutil
from configparser import ConfigParser
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).parent


class BuildWithGuide(build_py):
    """`safe_equilibrium.shipped` looks for both folders inside the package, or in a checkout beside it."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        inside = Path(self.build_lib, "safe_equilibrium", "_shipped")
        shutil.rmtree(inside, ignore_errors=True)  # an earlier build's
        for folder in ("examples", "nbs"):
            shutil.copytree(ROOT / folder, inside / folder, ignore=shutil.ignore_patterns(".*", "_*"))


settings = ConfigParser()
settings.read_string((ROOT / "settings.ini").read_text(encoding="utf-8"))

setup(
    install_requires=settings["requirements"]["always"].strip().splitlines(),
    extras_require={name: lines.strip().splitlines() for name, lines in settings["extras"].items()},
    cmdclass={"build_py": BuildWithGuide},
)
