"""Every sample in the docstrings, the README and the manual runs, and prints what it shows."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
import tomlkit

import thermo_ift as ift
from thermo_ift.api import hooks
from thermo_ift.cli import main

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
FENCE = re.compile(r"(?:`(?P<file>[\w.-]+)`:\n\n)?^```(?P<language>\w*)\n(?P<text>.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(\$ )?thermo-ift (?P<words>.*)\n(?(1)(?P<shown>(?:(?!\$ ).*\n)*))", re.MULTILINE)


class Block(NamedTuple):
    """`file` is the name that ends the line before it, if one does."""

    page: Path
    file: str | None
    language: str
    text: str


BLOCKS = [Block(page, **found.groupdict()) for page in PAGES for found in FENCE.finditer(page.read_text("utf-8"))]


def blocks(*languages):
    return [block for block in BLOCKS if block.language in languages]


def page_name(value):
    return getattr(value, "page", value).name


def pages_with(*languages):
    return sorted({block.page for block in blocks(*languages)})


@pytest.fixture(autouse=True)
def _uninstalled_afterwards():
    yield
    ift.uninstall()


@pytest.fixture
def folder(page, tmp_path, monkeypatch):
    """The working folder of a reader who has the example tables, and has saved the files that the page shows."""
    for table in (DOCS / "examples").glob("*.csv"):
        shutil.copy(table, tmp_path)
        pd.read_csv(table).to_excel(tmp_path / f"{table.stem}.xlsx", index=False)
    for block in BLOCKS:
        if block.page == page and block.file:
            (tmp_path / block.file).write_text(block.text, "utf-8")
    (tmp_path / "docs" / "figures").mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_no_block_is_of_a_kind_that_nothing_runs():
    for block in BLOCKS:
        assert block.language in ("pycon", "python", "sh", "console", "toml", "csv", "text"), block
        assert block.file or block.language != "csv", block
    assert 2 * len(BLOCKS) == sum(page.read_text("utf-8").count("```") for page in PAGES)


@pytest.mark.parametrize("page", pages_with("pycon"), ids=page_name)
def test_page(page, folder, quiet):
    text = re.sub(r"^```.*$", "", page.read_text("utf-8"), flags=re.MULTILINE)
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed


@pytest.mark.parametrize("block", blocks("python"), ids=page_name)
def test_script(block):
    """In a process of its own, since importing BioSTEAM changes thermo for good."""
    for package in re.findall(r"^(?:import|from) (\w+)", block.text, re.MULTILINE):
        if not find_spec(package):
            pytest.skip(f"needs {package}: pip install '.[interop]'")
    done = subprocess.run([sys.executable, "-c", block.text], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", block.text, re.MULTILINE)


@pytest.mark.parametrize("block", blocks("toml"), ids=page_name)
def test_parameter_file(block, tmp_path):
    (tmp_path / "shown.toml").write_text(block.text, "utf-8")
    ift.Parameters.load(tmp_path / "shown.toml").save(tmp_path / "saved.toml")
    shown, saved = (tomlkit.parse((tmp_path / name).read_text("utf-8")) for name in ("shown.toml", "saved.toml"))
    assert set(saved) == set(shown)


def commands(page):
    return [found for block in blocks("sh", "console") if block.page == page for found in COMMAND.finditer(block.text)]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=page_name)
def test_commands(page, folder, capsys):
    """In the page's order, so that one may read what another wrote."""
    for command in commands(page):
        words = shlex.split(command["words"], comments=True)
        status = main(words)
        printed, complaints = capsys.readouterr()
        assert status == 0, (words, complaints)
        written = [folder / words[i + 1] for i, word in enumerate(words) if word in ("-o", "--output", "--plot")]
        assert printed or written, words
        assert all(file.stat().st_size for file in written), words
        if shown := command["shown"]:
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.OutputChecker().check_output(shown, printed, flags), printed


def test_every_command_has_a_sample(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    offered = set(re.findall(r"^ {4}(\w+)", capsys.readouterr().out, re.MULTILINE))
    assert {command["words"].split()[0] for command in commands(DOCS / "cli.md")} == offered


def test_the_reference_lists_the_public_names_and_no_others():
    listed = re.findall(r"^::: thermo_ift\.(\S+)$", (DOCS / "api.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted({*ift.__all__, *(f"api.hooks.{method.__name__}" for _, method in hooks._HOOKS)})


def test_docstrings():
    public = [getattr(ift, name) for name in ift.__all__]
    tests = [
        test for item in public for test in doctest.DocTestFinder().find(item, globs=dict(vars(ift))) if test.examples
    ]
    assert len(tests) >= 3
    assert not any(doctest.DocTestRunner().run(test).failed for test in tests)
