"""The examples in the docs run, the links lead somewhere, and the catalog's page is current."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest

from derive.cli import main
from derive.laws import names
from tests.extras import optional

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
HEAD = """# The catalog

`UPDATE_GOLDEN=1 python -m pytest tests/test_docs.py` generates this page from `derive/laws/catalog.toml`.

Each parent gives a model for each [construction](deriving.md#constructions): `weibull`, `lambda-weibull`,
`cdf-power-weibull` and `survival-power-weibull`. The last column gives the source's letters in terms of the parameters
here, and `derive check` reads them. `derive list --json` adds the ranges and typical values.

| Parent | Definition | Source | Its letters |
|---|---|---|---|
"""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([\w./-]*)#?([\w-]*)\)", re.sub(r"`[^`]*`", "", page.read_text("utf-8"))
    ):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    """A `toml` block is saved under the name in its first comment."""
    for library in re.findall(r"numeric\.to_(lifelines|numpyro)\(", page.read_text("utf-8")):
        optional(library)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "generated", raising=False)
    namespace = {}
    for kind, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL):
        if kind == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif kind == "toml" and code.startswith("# "):
            Path(code.split()[1]).write_text(code, "utf-8")
        elif kind == "sh":
            for command in re.findall(r"^derive (.*)", code.replace("\\\n", ""), re.MULTILINE):
                assert main(shlex.split(command, comments=True)) == 0, command


def test_the_catalog_page_is_current():
    def row(name, entry):
        title = ", ".join(f"`{one}`" for one in (name, *entry.get("aliases", ())))
        support = " on ({}, {})".format(*entry["support"]) if "support" in entry else ""
        letters = ", ".join(f"`{letter} = {meaning}`" for letter, meaning in entry.get("letters", {}).items())
        return f"| {title} | `{names.definition(entry)}{support}` | {entry['source']} | {letters} |\n"

    page, text = ROOT / "docs" / "catalog.md", HEAD + "".join(row(*item) for item in names.entries().items())
    if os.environ.get("UPDATE_GOLDEN"):
        page.write_text(text, "utf-8")
    assert page.read_text("utf-8") == text
