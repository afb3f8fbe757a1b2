"""Which made-up surface tensions are read, and in what order."""

import pytest

import thermo_ift as ift
from tests.fitting.rebuild.folders import write_csv
from thermo_ift.fitting.rebuild.surface_measurements import Point, SurfaceMeasurements
from thermo_ift.parameters.database import SHIPPED

WATER = ("water", "7732-18-5")
ETHANOL = ("ethanol", "64-17-5")
SALT = ("sodium chloride", "7647-14-5")
ABSENT = ("", "", "")


def read(folder, mixtures):
    write_csv(folder, "surface_components.csv", "name smiles inchi", [("sodium chloride", "[Na+].[Cl-]", "")])
    write_csv(folder, "surface_pure.csv", "name CAS T_K sigma_N_per_m doi")
    columns = " ".join(f"name{i} CAS{i} x{i}_molfrac" for i in (1, 2, 3)) + " T_K sigma_N_per_m doi"
    write_csv(folder, "surface_mixtures.csv", columns, mixtures)
    return SurfaceMeasurements(folder, SHIPPED.replacing(oliveira_mixtures=[]))


def test_points_are_ordered_counted_once_and_filed_by_the_components_present(tmp_path):
    mixtures = [
        (*WATER, 0.75, *ETHANOL, 0.25, *ABSENT, 298.0, 0.03, "a"),
        (*ETHANOL, 0.25, *WATER, 0.75, *ABSENT, 298.0, 0.03, "a"),
        (*WATER, 1.0, *SALT, 0.0, *ABSENT, 298.0, 0.072, "b"),
        (*WATER, 0.9, *SALT, 0.1, *ABSENT, 298.0, 0.08, "b"),
        (*WATER, 0.5, *WATER, 0.5, *ABSENT, 298.0, 0.072, "c"),
    ]
    assert read(tmp_path, mixtures).systems == {
        ("64-17-5", "7732-18-5"): [Point(298.0, (0.25, 0.75), 0.03, "doi:a")],
        ("7732-18-5",): [Point(298.0, (1.0,), 0.072, "doi:b")],
    }


def test_a_tension_in_the_wrong_unit_is_reported_with_its_line(tmp_path):
    with pytest.raises(ift.InputError, match="line 2: sigma_N_per_m is '30'"):
        read(tmp_path, [(*WATER, 0.75, *ETHANOL, 0.25, *ABSENT, 298.0, 30, "a")])
