"""The reading of a folder of published solubilities."""

import pytest

import thermo_ift as ift
from thermo_ift.fitting.measurements import Measurements


def test_a_bad_number_is_reported_with_its_line(tmp_path):
    (tmp_path / "lle_components.csv").write_text("\ufeffname,inchi\n", encoding="utf-8")
    fractions = ",".join(f"x{i}_phase{phase}_molfrac" for phase in ("I", "II") for i in (1, 2, 3))
    (tmp_path / "lle_ternary.csv").write_text(
        f"name1,cas1,name2,cas2,name3,cas3,T_K,P_Pa,citation,{fractions}\n\n"
        "a,71-43-2,b,64-17-5,c,7732-18-5,warm,1e5,none,0.9,0.05,0.05,0.01,0.09,0.9\n"
    )
    with pytest.raises(ift.InputError, match="line 3: T_K is 'warm'"):
        Measurements(tmp_path)
