"""Which made-up tie lines of a polymer and a salt are read."""

import numpy as np
import pytest

from tests.fitting.rebuild.folders import write_csv
from thermo_ift.fitting.rebuild.polymer_tables import REFERENCE, polymer_tie_lines


def test_the_liquid_rich_in_salt_comes_first_and_light_polymers_are_left_out(tmp_path):
    columns = "nameA nameB casB T_K citation wA_bottom_massfrac wB_bottom_massfrac wA_top_massfrac wB_top_massfrac"
    rows = [
        ("PEG4000", "ammonium sulfate", "7783-20-2", 298.15, "AUTHOR et al. 1999", 0.01, 0.2, 0.35, 0.03),
        ("PEG4000", "ammonium sulfate", "7783-20-2", 308.15, "AUTHOR et al. 1999", 0.35, 0.03, 0.01, 0.2),
        ("PEG600", "ammonium sulfate", "7783-20-2", 298.15, "AUTHOR et al. 1999", 0.01, 0.2, 0.35, 0.03),
    ]
    write_csv(tmp_path, "lle_polymer_salt.csv", columns, rows)
    (lines,) = polymer_tie_lines(tmp_path)[REFERENCE]
    assert lines.source == "Author"
    assert lines.ws == pytest.approx(np.array([[[0.79, 0.01, 0.2], [0.62, 0.35, 0.03]]] * 2))
