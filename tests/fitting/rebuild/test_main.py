"""The command's list of tables, and how it writes one."""

from importlib.resources import files

from thermo_ift.fitting.rebuild.__main__ import FITTED_TABLES, write_table
from thermo_ift.parameters.database import SHIPPED


def test_writing_a_shipped_table_gives_the_shipped_file(tmp_path):
    for name, description in FITTED_TABLES.items():
        path = tmp_path / f"{name}.tsv"
        write_table(path, description, SHIPPED.rows(name))
        shipped = files("thermo_ift.parameters") / "data" / path.name
        assert path.read_text(encoding="utf-8") == shipped.read_text(encoding="utf-8"), name
    assert not list(tmp_path.glob("*.part"))


def test_a_tab_or_line_break_in_a_source_does_not_split_its_cell(tmp_path):
    path = tmp_path / "table.tsv"
    write_table(path, "A table.", [{"name": "water", "source": "A.\tAuthor\n1999"}])
    assert path.read_text().splitlines()[2:] == ["name\tsource", "water\tA. Author 1999"]
