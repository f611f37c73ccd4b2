"""The examples in Python and R run, and print what the page shows."""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest

from support import ROOT, TOOLS

MANUAL = ROOT / "man" / "ctg-python.7.md"


def blocks(page: Path, language: str) -> str:
    return "\n".join(re.findall(f"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL))


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "testdata").symlink_to(ROOT / "testdata")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(TOOLS), prepend=os.pathsep)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("page", [page for page in (ROOT / "README.md", *sorted(ROOT.glob("man/*.md")))
                                  if page == MANUAL or blocks(page, "pycon")], ids=lambda page: str(page.name))
def test_the_python_examples(page: Path) -> None:
    examples = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(
        examples)
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_r_example() -> None:
    program = blocks(MANUAL, "r")
    expected = re.findall("^#> (.*)", program, re.MULTILINE)
    Path("example.R").write_text(program)
    shown = subprocess.check_output(["Rscript", "--vanilla", "example.R"], text=True)
    assert expected and shown.splitlines() == expected
