"""How made-up solubilities of an ionic liquid are sorted into their two sides."""

import pytest

from tests.fitting.rebuild.folders import write_csv
from thermo_ift.fitting.rebuild.ionic_liquid_tables import ionic_solubilities

NAME = "1-butyl-3-methylimidazolium hexafluorophosphate"


@pytest.mark.parametrize("listed", [(0.75, 0.72, 0.69, 0.66), (0.25, 0.28, 0.31, 0.34)])
def test_the_ionic_phase_holds_more_water_as_it_warms_whichever_fraction_is_listed(tmp_path, listed):
    write_csv(tmp_path, "lle_components.csv", "name inchi", [(NAME, "InChI=1S/C8H15N2.F6P/c")])
    rows = [(NAME, "", "water", T, x, "made up") for T, x in zip((290, 300, 310, 320), listed, strict=True)]
    rows.append((NAME, "", "water", 300, 0.0013, "made up"))
    write_csv(tmp_path, "lle_binary.csv", "name1 cas1 name2 T_K x1_molfrac citation", rows)
    (liquid,) = ionic_solubilities(tmp_path).values()
    assert [point.x for point in liquid.points_on(0)] == [0.0013]
    assert [point.x for point in liquid.points_on(1)] == pytest.approx([0.25, 0.28, 0.31, 0.34])
