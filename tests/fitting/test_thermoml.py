"""The reading of ThermoML files."""

from pathlib import Path

import numpy as np
import pytest

import thermo_ift as ift

pytestmark = pytest.mark.usefixtures("quiet")


THERMOML = Path(__file__).parent / "synthetic_thermoml.xml"


def test_thermoml():
    """The file holds this package's own values, rounded."""
    with pytest.raises(ift.InputError, match=r"ethanol \+ water \(surface\).*toluene \+ water \(solubility\)"):
        ift.fit(THERMOML)
    surface = ift.fit(THERMOML, ["ethanol", "water"])
    assert (len(surface.measured), surface.rms < 1e-4) == (6, True)
    assert ift.surface_tension(["ethanol"], 298.15, parameters=surface.parameters) == pytest.approx(0.0219)
    assert ift.fit(THERMOML, ["water", "toluene"], kind="interfacial").measured == pytest.approx(
        [0.0359, 0.0352, 0.0344]
    )
    assert np.exp(ift.fit(THERMOML, ["water", "toluene"], kind="solubility").measured) == pytest.approx(
        [1.1e-4, 2.8e-3, 1.2e-4, 4.6e-3]
    )
    brine = ift.fit(THERMOML, ["water", "sodium chloride"])
    assert ift.surface_tension(["water"], 298.15, salts={"NaCl": 2}, parameters=brine.parameters) == pytest.approx(
        0.0753, abs=2e-4
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [("<DataReport><a></DataReport>", "line 1"), ("<html/>", "not ThermoML"), ("<DataReport/>", "no tension")],
)
def test_bad_thermoml(text, message, tmp_path):
    (path := tmp_path / "data.xml").write_text(text)
    with pytest.raises(ift.InputError, match=message):
        ift.fit(path)
