"""Identities: a table reads the same however it was saved, and what cannot be told is refused with its line."""

import csv
import io
import math
import random
import re
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import thermo_ift as ift
from thermo_ift.api.spreadsheets.columns import columns_of
from thermo_ift.io import limits
from thermo_ift.io.table import read_table
from thermo_ift.parameters.database import SHIPPED

NAMES = ["water", "1,2-dichloroethane", "N,N-dimethylformamide"]
TEMPERATURES = [
    ("T", "K", lambda T: T),
    ("t", "°C", lambda T: T - 273.15),
    ("Temperature", "°F", lambda T: T * 1.8 - 459.67),
]
TITLES = ["Run 7, tank B", "# exported; do not edit", "Samples, temperature, pressure, and more, by day", "Müller"]


def meaning(source, **options):
    table = read_table(source, **options)
    rows, found = list(table.rows()), {}
    for column in columns_of(table, SHIPPED):
        cells = [row.cells[column.index] for row in rows]
        if column.kind == "other":
            found[column.header.lower()] = cells
        else:
            key = f"{column.name.lower()} {column.unit}" if column.name else column.kind
            found[key] = pytest.approx(column.to_si([table.number(cell) for cell in cells]).tolist(), nan_ok=True)
    return found


def values(source, **options):
    return {key: getattr(value, "expected", value) for key, value in meaning(source, **options).items()}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
            for cell in sheet[sheet.max_row] if row else ():
                if isinstance(cell.value, str) and re.fullmatch(r"[\d.]+%", cell.value):
                    cell.value, cell.number_format = float(cell.value[:-1]) / 100, "0.0%"
    book.save(path)
    return path


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(re.search(old, content) for content in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, re.sub(old, lambda _: new, content))
    return path


def random_table(rng):
    """Its rows, and what they mean."""
    count = rng.randint(1, 5)
    Ts, salt = [rng.randint(2800, 3400) / 10 for _ in range(count)], [rng.randint(1, 90) / 10 for _ in range(count)]
    fractions = [[rng.randint(1, 99) / 100 for _ in range(count)] for _ in NAMES]
    sigmas, labels = [rng.randint(10, 700) / 1e4 for _ in range(count)], [f"bé {i}; a, b" for i in range(count)]
    name, unit, from_kelvin = rng.choice(TEMPERATURES)
    tension, factor = rng.choice([("mN/m", 1e3), ("dyn/cm", 1e3), ("N m-1", 1)])
    basis, symbol, percent = rng.choice([("zs", "x_{}", "mol %"), ("ws", "w({})", "wt %")])
    sign = rng.choice(["", "%"])
    columns = [
        ("sample", "", labels),
        (name, unit, [round(from_kelvin(T), 2) for T in Ts]),
        ("IFT", tension, [round(sigma * factor, 6) for sigma in sigmas]),
        ("NaCl", "wt %", [f"{w}%" if sign else w for w in salt]),
    ]
    for name, xs in zip(NAMES, fractions, strict=True):
        hundreds = [f"{round(100 * x)}%" if sign else round(100 * x) for x in xs]
        columns.append(rng.choice([(symbol.format(name), "", hundreds if sign else xs), (name, percent, hundreds)]))
    rng.shuffle(columns)
    case, form = rng.choice([str, str.lower, str.upper]), rng.choice(["{} ({})", "{} [{}]", "{}/{}", "{}, {}", None])
    if form:
        rows = [[case(form.format(name, unit) if unit else name) for name, unit, _ in columns]]
    else:
        rows = [[case(column[part]) for column in columns] for part in (0, 1)]
    for row in zip(*(cells for _, _, cells in columns), strict=True):
        rows += [[]] * (rng.random() < 0.2) + [list(row)]
    if rng.random() < 0.3:
        gap = rng.randint(0, len(columns))
        rows = [[*row[:gap], "", *row[gap:]] for row in rows]
    expected = {"sample": labels, "T": Ts, "sigma": sigmas, "nacl wt%": salt}
    return rows, expected | {f"{name.lower()} {basis}": xs for name, xs in zip(NAMES, fractions, strict=True)}


def as_text(rng, titles, rows):
    delimiter, mark, end = rng.choice(",;\t"), rng.choice(".,"), rng.choice(["\n", "\r\n", "\r"])
    lines = [f"sep={delimiter}"] * (rng.random() < 0.2) + titles
    text = io.StringIO("".join(line + end for line in lines) + (delimiter.join(rows[0]) + end), newline="")
    if rng.random() < 0.5:  # else the header stays as it was typed, without quotes
        text.truncate(sum(len(line + end) for line in lines))
    else:
        rows = rows[1:]
    text.seek(0, io.SEEK_END)
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting)
    writer.writerows([str(cell).replace(".", mark) for cell in row] for row in rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]))


@pytest.mark.parametrize("seed", range(10))
def test_any_form_reads_as_the_clean_table(seed, saved, tmp_path):
    rng = random.Random(seed)
    for turn in range(30):
        rows, expected = random_table(rng)
        titles = rng.sample([*TITLES, ""], rng.randint(0, 3))
        if turn % 10:
            path = saved(as_text(rng, titles, rows))
        else:
            path = workbook(tmp_path / "data.xlsx", About=[["By Müller"]], Data=[*([t] for t in titles), *rows])
        assert meaning(path) == expected, path.read_bytes()


def test_lines_are_counted_as_in_an_editor(saved):
    table = read_table(saved('Title\n\nT (K),note\n300,"two\nlines"\n\n# a comment\n#N/A,\n\n310\n'))
    assert [(row.line, row.cells) for row in table.rows()][::2] == [(4, ["300", "two\nlines"]), (10, ["310", None])]
    assert table.place(4).endswith("data.csv, line 4")


def test_conditions_above_the_header_are_no_header(saved):
    assert values(saved("Temperature,ambient\nRun,5\nT (K),water,note\n300,1,a\n"))["T"] == [300]


def test_a_repeated_header_never_hides_the_rows_above_it(saved):
    assert read_table(saved("T (K),water\n300,1\nT (K),water\n310,1\n")).size == 3


def test_a_units_row_of_dashes(saved):
    assert values(saved("T (K),water\n-,[-]\n300,1\n")) == {"T": [300], "water zs": [1]}


def test_a_table_without_a_temperature(saved):
    assert read_table(saved("My data\nname;value\na;1,5\nb;2\n")).headers == ["name", "value"]


def test_unquoted_names_are_mended_only_where_the_row_is_too_long(saved):
    table = read_table(saved("T (K),n,solvent\n300,1,2-propanol\n"))
    assert next(table.rows()).cells == ["300", "1", "2-propanol"]
    assert next(read_table(saved("T (K),solvent\n300,1,2-dichloroethane\n")).rows()).cells[1] == "1,2-dichloroethane"


@pytest.mark.parametrize(
    ("cell", "beside", "value"),
    [
        ("1,234", "0,5", 1.234),
        ("1.234", "0.5", 1.234),
        ("1,234.5", "1", 1234.5),
        ("1.234,5", "1", 1234.5),
        ("101\xa0325", "1", 101325),
        ("\u22125,5", "1", -5.5),
        ("\uff12\uff15", "1", 25),
        ("1,5E-03", "1", 0.0015),
        ("12,5 %", "1", 0.125),
        (" ", "1", math.nan),
        *[
            (cell, beside, None)
            for cell, beside in [("1,234", "1"), ("1,234", "0.5"), ("1.234", "0,5"), ("1.234", "1")]
        ],
        *[(cell, "1", None) for cell in ("1_0", "nan", "inf", "1e999", "1,2,3", "<5", "#DIV/0!", "5 5", "10²")],
    ],
)
def test_numbers(cell, beside, value, saved):
    table = read_table(saved(f"T (K);a;b\n300;{cell};{beside}\n"))
    if value is None:
        with pytest.raises(ValueError, match=r"number"):
            table.number(cell)
    else:
        np.testing.assert_equal(table.number(cell), value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("Title\nT,water\n300,1\n", "line 2: The temperature 'T' has no unit"),
        ("T (K),water\n298,15,1\n", "line 2: The row has 3 cells"),
        ('T (K),note\n300,"open\n310,b\n', "line 2: a quote"),
        ("T (K),NaCl (mol/kg)\n300,5%\n", "line 2: .* holds a percentage"),
        (",mass fractions\nT (K),water,ethanol\n300,0.5,0.5\n", "line 2: .* line 1 speaks of mass"),
        (b"\xd0\xcf\x11\xe0 and so on", "old Excel"),
        (b"PK\x03\x04 and so on", "damaged"),
        ("T (°C),note\n25,".encode() + b"\xe9", "line 2: This is not UTF-8"),
        ("T (°C),note\n25,a".encode("gbk"), "unknown unit.*--encoding"),
        (b"T (K),water\n300,1\n\0", "binary"),
        (b"T (K),note\n300,\x81\x8d\n", "--encoding"),
        pytest.param(b"x" * 3_000_000, "no lines", id="one line"),
        pytest.param("T (K)" + ",a" * limits.COLUMNS, "1,000 columns", id="wide"),
        pytest.param("T (K)\n" + "1\n" * (limits.ROWS + 1000), "5,000,000 rows", id="long"),
    ],
)
def test_refusals(content, cause, saved):
    with pytest.raises(ift.InputError, match=f"data.csv.*{cause}"):
        meaning(saved(content))


def test_missing_files_and_other_things(tmp_path):
    for source in (tmp_path / "none.csv", tmp_path, [1, 2]):
        with pytest.raises(ift.InputError):
            read_table(source)


def test_a_guessed_code_page_is_noted(saved):
    path = saved("T (°C),note\n25,проба\n".encode("cp1251"))
    assert "cp1252" in read_table(path).notes[0]
    assert values(path, encoding="cp1251")["note"] == ["проба"]
    assert not read_table(saved("T (°C),note\n25,a\n".encode("cp1251"))).notes


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("T (K);water\n300,5;1\n".encode("utf-16"))))
    assert values("-") == {"T": [300.5], "water zs": [1]}


def test_a_frame():
    frame = pd.DataFrame({("T", "K"): [300, None, 310], ("water", ""): ["0,5", None, pd.NA]}, index=list("abc"))
    assert meaning(frame) == {"T": [300, 310], "water zs": [0.5, math.nan]}
    assert read_table(frame).place(3) == "the DataFrame, row c"


def test_sheets(tmp_path):
    path = workbook(tmp_path / "a.xlsx", May=[["T (K)"], [300]], June=[["T (K)"], [310]])
    assert values(path, sheet="june") == {"T": [310]}
    for sheet in (None, "July"):
        with pytest.raises(ift.InputError, match="'May', 'June'"):
            read_table(path, sheet=sheet)


def test_a_merged_title_and_notes_beside_the_table(tmp_path):
    book = openpyxl.load_workbook(workbook(tmp_path / "a.xlsx", A=[["Tank"], ["T (K)", "water"], [300, 1, None, "x"]]))
    book.active.merge_cells("A1:D1")
    book.save(tmp_path / "a.xlsx")
    assert values(tmp_path / "a.xlsx") == {"T": [300], "water zs": [1], "": ["x"]}


def test_formulas(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[["T (K)", "NaCl (mol/kg)"], [300, "=1+1"]])
    with pytest.raises(ValueError, match="no saved value"):
        values(path)
    with pytest.raises(ValueError, match="no saved value"):
        values(rewritten(path, rb"<v ?/>|<v></v>", b"<v>0</v>"))  # as XlsxWriter leaves it
    assert values(rewritten(path, rb"<v>0</v>", b"<v>2</v>"))["nacl mol/kg"] == [2]


def test_huge_workbooks(tmp_path):
    def small():
        return workbook(tmp_path / "a.xlsx", A=[["T (K)"], [300]])

    assert values(rewritten(small(), rb'ref="A1:A2"', b'ref="A1:XFD1048576"')) == {"T": [300]}
    with pytest.raises(ift.InputError, match="columns"):
        read_table(rewritten(small(), rb'r="A2"', b'r="XFD2"'))
    with pytest.raises(ift.InputError, match="unpacks to"):
        read_table(rewritten(small(), rb"<sheetData>", b"<sheetData>" + b" " * 20_000_000))


def test_without_openpyxl(tmp_path, monkeypatch):
    path = workbook(tmp_path / "a.xlsx", A=[["T (K)"], [300]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ift.InputError, match=r"\[xlsx\]"):
        read_table(path)
