"""The rebuild of the shipped tables."""

import pytest

from thermo_ift.fitting.rebuild import __main__ as rebuild
from thermo_ift.fitting.rebuild.tension_constants import (
    with_binary_constants,
    with_monolayer_constants,
    with_solute_constants,
)
from thermo_ift.parameters.database import SHIPPED


def test_the_shipped_constants_are_what_the_shipped_tables_give():
    refitted = with_solute_constants(with_binary_constants(with_monolayer_constants(SHIPPED)))
    for row in SHIPPED.rows("constants"):
        assert refitted.constant(row["name"]) == pytest.approx(float(row["value"]), rel=0.02), row["name"]


def test_the_rebuild_names_what_is_wrong_with_a_folder_and_writes_nothing(tmp_path, capsys):
    assert rebuild.main([str(tmp_path), str(tmp_path / "out")]) == 1
    assert "lle_components.csv" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
