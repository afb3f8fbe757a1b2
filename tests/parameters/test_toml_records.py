"""Identities: an entry's record holds the arguments that make that entry."""

import thermo_ift as ift
from tests.parameters.test_toml_file import CALLS, built
from thermo_ift.parameters.overlay import database_of
from thermo_ift.parameters.toml_records import SECTIONS, records_of


def test_every_with_method_has_a_section():
    assert {f"with_{section}" for section in SECTIONS} == {
        name for name in dir(ift.Parameters) if name.startswith("with_")
    }


def test_the_records_rebuild_every_kind_of_entry():
    parameters = built(CALLS).with_gas("H2S", slope=2e-8, limit=0.05, T_range=(300, 400))
    records = records_of(database_of(parameters).entries)
    assert {record.section for record in records} == set(SECTIONS)
    assert len({record.key for record in records}) == len(records)
    assert built((record.section, record.arguments) for record in records) == parameters


def test_empty_arguments_are_not_written():
    (record,) = records_of(database_of(ift.Parameters().with_liquid("lard oil", MW=870, rho=915)).entries)
    assert record.arguments == {"name": "lard oil", "MW": 870.0, "rho": 915.0}
