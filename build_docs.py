"""Build the documentation site from the notebooks into _docs/: `python build_docs.py`.

The pages show the notebooks' saved outputs. Nothing is run and nothing is downloaded.
"""

import html
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from bs4 import BeautifulSoup, Tag

ROOT = Path(__file__).parent
NOT_INSTALLED = """The site is built with Quarto and KaTeX, and {} is not on the PATH.
Both come from conda-forge:

    micromamba create -y -n quarto -c conda-forge quarto=1.9.38 katex
    micromamba run -n quarto "$(which python)" build_docs.py

Or install Quarto from https://quarto.org/docs/get-started/, and KaTeX with `npm install -g katex`."""
DIRECTIVE = re.compile(r"\A#\| (exporti?|hide|default_exp.*)(\n|\Z)")
# Quarto adds these for any notebook with HTML output, in case it holds widgets. None here does.
OUTSIDE_SCRIPT = re.compile(
    r"""<script src="https://[^>]*></script>|<script[^>]*>define\('jquery'.*?</script>"""
)
REFERENCE = Path("reference", "python.ipynb")
# Its table of contents needs room for long names.
REFERENCE_LAYOUT = "format: {html: {grid: {body-width: 790px, margin-width: 330px}}}"
ENTRY = re.compile(r"^### `(.+)`$", re.M)
SOLUTION = "#### Solution"  # a cell of its own; the solution runs from there to the next heading
CITATION = re.compile(r", [^,]*\d{4}\)")  # the end of "Theorem (minimax, von Neumann 1928)"
SEARCH_HOOK = "async function fuseSearch("  # in Quarto's script; search.js defines it again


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


def with_folded_solutions(cells: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    """The cells, with the solution of each exercise inside an element that opens on a click."""
    folded = []
    is_open = False
    for cell in cells:
        is_heading = cell.cell_type == "markdown" and cell.source.startswith("#")
        if is_open and is_heading:
            folded.append(raw_html("</details>"))
            is_open = False
        if cell.source == SOLUTION:
            folded.append(raw_html('<details class="solution"><summary>Solution</summary>'))
            is_open = True
        else:
            folded.append(cell)
    return [*folded, raw_html("</details>")] if is_open else folded


def raw_html(text: str) -> nbformat.NotebookNode:
    return nbformat.v4.new_markdown_cell(f"```{{=html}}\n{text}\n```")


def holds_only_imports(source: str) -> bool:
    return not re.search(r"^(?!from |import |#\||\)|    |$)", source, re.M)


def prepare(file: Path, keep_imports: bool) -> None:
    """Turn a notebook's first lines into a title, and drop nbdev's directives and hidden cells.

    With `keep_imports`, hidden imports are only folded, so that the page has all that its code needs.
    """
    notebook = nbformat.read(file, 4)
    title, summary, rest = re.fullmatch(
        r"# (.*?)\n\n> (.*?)(?:\n\n|\Z)(.*)", notebook.cells[0].source, re.S
    ).groups()
    front = nbformat.v4.new_raw_cell(f"---\ntitle: >-\n  {title}\nsubtitle: >-\n  {summary}\n---")
    notebook.cells[0].source = rest
    cells = []
    for cell in notebook.cells:
        foldable = ("#| export", "#| hide") if keep_imports else "#| export"
        if cell.source.startswith(foldable) and holds_only_imports(cell.source):
            cell.source = "#| code-fold: true\n#| code-summary: Imports\n" + DIRECTIVE.sub("", cell.source)
        if not cell.source.startswith(("#| hide", "#| default_exp")):
            cell.source = DIRECTIVE.sub("", cell.source)
            cells.append(cell)
    notebook.cells = [front, *with_folded_solutions(cells)]
    nbformat.write(notebook, file)


def find_katex() -> Path | None:
    """The folder of KaTeX's script, styles and fonts. Its command is a link into that package, or on Windows a script."""
    if not (command := shutil.which("katex")):
        return None
    homes = [Path(command).resolve().parent, Path(command).parent / "node_modules" / "katex"]
    return next((home / "dist" for home in homes if (home / "dist" / "katex.min.js").exists()), None)


def add_katex(katex: Path, site: Path) -> None:
    """Copy what a browser needs of KaTeX, and its licence."""
    folder = site / "site_libs" / "katex"
    shutil.copytree(katex / "fonts", folder / "fonts")
    for file in (katex / "katex.min.js", katex / "katex.min.css", *katex.parent.glob("LICENSE*")):
        shutil.copy(file, folder)


def terms_of(main: Tag, is_glossary: bool) -> Iterator[tuple[Tag, str]]:
    """The parts of a page that a reader may look for by name, with those names."""
    if is_glossary:
        yield from ((row, name) for row in main.select("tbody tr") for name in row.td.get_text().split(", "))
        return
    for lead in main.select("blockquote > p:first-child > strong:first-child"):  # a definition or a theorem
        yield lead.find_parent("blockquote"), CITATION.sub(")", lead.get_text()).removesuffix(".")
    for heading in main.select("h3"):
        if not heading.get_text().startswith("Exercise"):
            yield heading.parent, heading.get_text()


def index_terms(site: Path) -> None:
    """Add those and the subtitles to the search, in which Quarto puts only whole pages and their main sections."""
    file = site / "search.json"
    entries = json.loads(file.read_text("utf-8"))
    for page in [entry for entry in entries if re.fullmatch(r"(guide|reference)/\w+\.html", entry["href"])]:
        main = BeautifulSoup((site / page["href"]).read_text("utf-8"), "html.parser").main
        for part, name in terms_of(main, is_glossary="glossary" in page["href"]):
            section = part if part.name == "section" else part.find_parent("section")
            href = f"{page['href']}#{section['id']}"
            text = html.escape(" ".join(part.get_text(" ").split()), quote=False)
            entries.append(page | {"objectID": f"{href} {name}", "href": href, "section": name, "text": text})
        page["subtitle"] = main.select_one(".subtitle").get_text()
    file.write_text(json.dumps(entries), "utf-8")


def rank_by_words(site: Path) -> None:
    """Give Quarto's search our ranking."""
    script = site / "site_libs" / "quarto-search" / "quarto-search.js"
    theirs = script.read_text("utf-8")
    if SEARCH_HOOK not in theirs:
        sys.exit(
            "This version of Quarto searches in another way, which nbs/search.js does not fit. Use 1.9.38."
        )
    script.write_text(theirs + (ROOT / "nbs" / "search.js").read_text("utf-8"), "utf-8")


def main() -> None:
    if not (quarto := shutil.which("quarto")):
        sys.exit(NOT_INSTALLED.format("Quarto"))
    if not (katex := find_katex()):
        sys.exit(NOT_INSTALLED.format("KaTeX"))
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(
            shutil.copytree(ROOT / "nbs", Path(scratch, "site"), ignore=shutil.ignore_patterns(".*"))
        )
        for file in project.rglob("*.ipynb"):
            prepare(file, keep_imports=file.is_relative_to(project / "source"))
        lift_entries(project / REFERENCE)
        subprocess.run([quarto, "render", project, "--no-execute", "--log-level", "warning"], check=True)
        for page in (project / "_docs").rglob("*.html"):
            page.write_text(OUTSIDE_SCRIPT.sub("", page.read_text("utf-8")), "utf-8")
        add_katex(katex, project / "_docs")
        index_terms(project / "_docs")
        rank_by_words(project / "_docs")
        shutil.rmtree(ROOT / "_docs", ignore_errors=True)
        shutil.copytree(project / "_docs", ROOT / "_docs")
    print("Built _docs. To read it, with search: python -m http.server -b 127.0.0.1 -d _docs")


if __name__ == "__main__":
    main()
