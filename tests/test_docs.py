"""Every example in the README, the docs, the docstrings and --help runs, and prints what it shows."""

import doctest
import os
import re
import subprocess
from pathlib import Path

import pytest

import trim_bridge as tb
from helpers import COMMAND, EXAMPLES, ROOT, run
from trim_bridge._cli.arguments import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def like_a_checkout(in_tmp):
    Path("examples").symlink_to(EXAMPLES)
    Path("scripts").symlink_to(Path(COMMAND).parent)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_shell_examples(page):
    environment = os.environ | {"PATH": f"{Path(COMMAND).parent}:{os.environ['PATH']}"}
    for example in re.split(r"(?m)^\$ ", "".join(blocks(page, "console")))[1:]:
        line, _, expected = example.partition("\n")
        shell = ["bash", "-o", "pipefail", "-c", line]
        result = subprocess.run(shell, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        matches = doctest.OutputChecker().check_output(expected, result.stdout, doctest.ELLIPSIS)
        assert result.returncode == 0 and matches, f"{line}\n{result.stdout}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize(
    "name",
    [
        *filter(str.islower, tb.__all__),
        "Fan",
        "Complex",
        "Solution",
        "Solutions",
        "Polytope",
        "Equation",
        "Subdivision",
    ],
)
def test_docstring_examples(name):
    (examples,) = doctest.DocTestFinder(recurse=False).find(getattr(tb, name), globs={})
    result = doctest.DocTestRunner().run(examples)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_examples(command):
    example = run(*command.split(), "--help").stdout.split("example:\n")[1].split()
    assert example[0] == "trim-bridge" and run(*example[1:]).returncode == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]
    for picture in re.findall(r'<img src="([^"]+)"', page.read_text()):
        assert (page.parent / picture).exists()


def test_each_pasted_example_gives_an_equation():
    page = (ROOT / "docs" / "other-programs.md").read_text().split("## ")[0]
    examples = re.findall(r"(?m)^\| .* \| `(.*)` \|$", page)
    expected = {"x^3 - y^2", "x^2 + y^2 - 1", "y_0*a + y_1 - u_0"}
    assert len(examples) == 10 and {run("equation", "-", stdin=text).stdout.strip() for text in examples} == expected


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(EXAMPLES.iterdir()) if p.is_file() and "# trim-bridge " in p.read_text()],
    ids=lambda p: p.name,
)
def test_an_example_runs_as_its_comment_says(path):
    result = run(*re.search("# trim-bridge (.*)", path.read_text())[1].split())
    assert result.returncode == 0 and result.stdout and "title" not in result.stderr, result.stderr
