"""Identities: the command gives the library's values, and loses nothing of the user's."""

import csv
import io
import subprocess
import sys

import openpyxl
import pytest

import thermo_ift as ift
from thermo_ift.api.spreadsheets import solver
from thermo_ift.cli import batch, main
from thermo_ift.io import writing

GOOD = "stream,T (°C),water,toluene\nS1,25,0.50,0.50\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(content, *flags):
        (tmp_path / "in.csv").write_bytes(content.encode())
        status = main(["batch", "interfacial", "in.csv", *flags])
        printed = capsys.readouterr()
        return status, list(csv.reader(io.StringIO(printed.out, newline=""))), printed.err

    return run


def test_the_users_columns_and_then_ours(run):
    status, (header, row), errors = run(GOOD)
    assert (status, errors) == (0, "")
    assert header == ["stream", "T (°C)", "water", "toluene", "sigma (mN/m)", "uncertainty (mN/m)", "method", "status"]
    assert row[:4] + row[6:] == ["S1", "25", "0.50", "0.50", "WANG_ANDERKO", "ok"]
    assert float(row[4]) == pytest.approx(1e3 * ift.interfacial_tension(["water", "toluene"], T=298.15), rel=1e-5)


def test_a_bad_row_keeps_its_place(run):
    status, rows, errors = run(GOOD + "S2,hot,0.5,0.5\nS3,25,5,0.5,0.5\nS4,25,0.5,0.5\n")
    assert (status, rows[1][4:]) == (1, rows[4][4:])
    assert rows[2][4:] == ["", "", "", "failed: In 'T (°C)', 'hot' is not a number."]
    assert "left over is '0.5'" in rows[3][-1]
    assert "2 of 4 rows have no tension. The first is in.csv, line 3" in errors


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("T,water,toluene\n300,0.5,0.5\n", []),
        ("T (K),water,toluene\n", []),
        (GOOD + 'S2,"25\n', []),
        (GOOD, ["--method", "BUTLER"]),
        (GOOD, ["--encoding", "klingon"]),
        (GOOD, ["--sheet", "A"]),
        (GOOD, ["-o", "out.txt"]),
    ],
)
def test_bad_input_prints_no_rows(content, flags, run):
    assert run(content, *flags)[:2] == (2, [])


def test_text_is_never_a_formula(run):
    labels = ["=1+1", "@SUM(A1)", "-2+3", "\t=A1", "-5.5", "-", "007", "#N/A", "a\x07b"]
    content = "T (K),water,toluene,=note\n" + "".join(f"300,0.5,0.5,{label}\n" for label in labels)
    assert [row[3] for row in run(content)[1]] == ["'=note", *(f"'{label}" for label in labels[:4]), *labels[4:]]
    assert run(content, "-o", "out.xlsx")[:2] == (0, [])
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert [cell.value for cell in sheet["D"]][:-1] == ["=note", *labels[:4], -5.5, *labels[5:-1]]
    assert {cell.data_type for cell in sheet["D"]} == {"s", "n"}
    assert [cell.data_type for cell in sheet[2]] == list("nnnsnnss")


def test_the_output_can_be_read_again(run, capsys):
    first = run(GOOD)[1]
    for name in ("out.csv", "out.xlsx"):
        run(GOOD, "-o", name)
        assert main(["batch", "interfacial", name]) == 0
        header, row = csv.reader(io.StringIO(capsys.readouterr().out))
        assert (header[:9], row[8:]) == ([*first[0], "calculated sigma (mN/m)"], first[1][4:])


def test_the_input_is_replaced_only_if_nothing_is_lost(run, tmp_path):
    assert run(GOOD, "-o", "in.csv")[0] == 0
    assert "S1,25,0.50,0.50,3" in (tmp_path / "in.csv").read_text("utf-8")
    for content in ("A title\n" + GOOD, GOOD + "# a comment\n"):
        assert run(content, "-o", "./in.csv")[0] == 2
        assert (tmp_path / "in.csv").read_text("utf-8") == content


@pytest.mark.parametrize("name", ["in.csv", "out.xlsx"])
def test_an_interrupted_run_leaves_no_trace(name, run, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(solver.Solver, "solve", interrupt)
    with pytest.raises(KeyboardInterrupt):
        run(GOOD, "-o", name)
    assert {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()} == {"in.csv": GOOD}


def test_too_many_rows_for_a_sheet(run, monkeypatch):
    monkeypatch.setattr(writing, "MAX_SHEET_ROWS", 1)
    status, _, errors = run(GOOD, "-o", "out.xlsx")
    assert (status, "Write a .csv" in errors) == (2, True)


def test_progress_shows_only_on_a_terminal(run, monkeypatch):
    monkeypatch.setattr(batch, "_PROGRESS_BAR_DELAY", 0)
    assert not run(GOOD)[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0/1" in run(GOOD)[2]


def test_the_heavy_libraries_wait_until_needed():
    code = "import sys, thermo_ift.cli; sys.exit(bool({'pandas', 'openpyxl', 'tqdm'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
