"""Build the documentation site from the notebooks into _docs/: `python build_docs.py`.

The pages show the notebooks' saved outputs. Nothing is run and nothing is downloaded.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

ROOT = Path(__file__).parent
NO_QUARTO = """The site is built with Quarto, which is not on the PATH.
Install it from https://quarto.org/docs/get-started/, or from conda-forge:

    micromamba create -y -n quarto -c conda-forge quarto=1.9.38
    micromamba run -n quarto "$(which python)" build_docs.py"""
DIRECTIVE = re.compile(r"\A#\| (exporti?|hide|default_exp.*)(\n|\Z)")
# Quarto adds these for any notebook with HTML output, in case it holds widgets. None here does.
OUTSIDE_SCRIPT = re.compile(
    r"""<script src="https://[^>]*></script>|<script[^>]*>define\('jquery'.*?</script>"""
)
REFERENCE = Path("reference", "python.ipynb")
# Its table of contents needs room for long names.
REFERENCE_LAYOUT = "format: {html: {grid: {body-width: 790px, margin-width: 330px}}}"
ENTRY = re.compile(r"^### `(.+)`$", re.M)


def with_anchor(entry: re.Match[str]) -> str:
    """A heading with its name as its anchor. Quarto's own are in lower case, where `Path` and `path` clash."""
    anchor = re.sub(r"[^\w.]+", "-", entry[1]).strip("-")
    return f"{entry[0]} {{#{anchor}}}"


def lift_entries(file: Path) -> None:
    """Give each name in the reference its own place in the table of contents and in the search.

    Quarto lists no heading that is inside a cell's output, so the outputs become Markdown cells. Its search
    has a result only for each second-level heading, so all headings move up a level.
    """
    notebook = nbformat.read(file, 4)
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            text = "\n\n".join(output.data["text/markdown"] for output in cell.outputs)
            notebook.cells[index] = nbformat.v4.new_markdown_cell(ENTRY.sub(with_anchor, text))
    front = notebook.cells[0]
    front.source = front.source.replace("---\n", f"---\n{REFERENCE_LAYOUT}\n", 1)
    for cell in notebook.cells:
        cell.source = re.sub(r"^#(?=#+ )", "", cell.source, flags=re.M)
    nbformat.write(notebook, file)


def prepare(file: Path) -> None:
    """Turn a notebook's first lines into a title, and drop nbdev's directives and hidden cells."""
    notebook = nbformat.read(file, 4)
    title, summary, rest = re.fullmatch(
        r"# (.*?)\n\n> (.*?)(?:\n\n|\Z)(.*)", notebook.cells[0].source, re.S
    ).groups()
    front = nbformat.v4.new_raw_cell(f"---\ntitle: >-\n  {title}\nsubtitle: >-\n  {summary}\n---")
    notebook.cells[0].source = rest
    cells = [cell for cell in notebook.cells if not cell.source.startswith(("#| hide", "#| default_exp"))]
    for cell in cells:
        if cell.source.startswith("#| export") and not re.search(
            r"^(?!from |import |#\||\)|    |$)", cell.source, re.M
        ):
            cell.source = "#| code-fold: true\n#| code-summary: Imports\n" + DIRECTIVE.sub("", cell.source)
        cell.source = DIRECTIVE.sub("", cell.source)
    notebook.cells = [front, *cells]
    nbformat.write(notebook, file)


def main() -> None:
    if not (quarto := shutil.which("quarto")):
        sys.exit(NO_QUARTO)
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(
            shutil.copytree(ROOT / "nbs", Path(scratch, "site"), ignore=shutil.ignore_patterns(".*"))
        )
        for file in project.rglob("*.ipynb"):
            prepare(file)
        lift_entries(project / REFERENCE)
        subprocess.run([quarto, "render", project, "--no-execute", "--log-level", "warning"], check=True)
        for page in (project / "_docs").rglob("*.html"):
            page.write_text(OUTSIDE_SCRIPT.sub("", page.read_text("utf-8")), "utf-8")
        shutil.rmtree(ROOT / "_docs", ignore_errors=True)
        shutil.copytree(project / "_docs", ROOT / "_docs")
    print("Built _docs. To read it, with search: python -m http.server -b 127.0.0.1 -d _docs")


if __name__ == "__main__":
    main()
