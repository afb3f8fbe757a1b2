"""Quantities, on a stand-in with the little of pint's interface that is used. tests/interop has the real one."""

import subprocess
import sys

import numpy as np
import pytest

import thermo_ift as ift
from tests.quantity_cases import PAIR, QuantityCases

# The spellings of a unit, its full name last; its dimension; and its size in SI units.
UNITS = [
    ("K|kelvin", "K", 1),
    ("degC", "K", 1),
    ("degF", "K", 5 / 9),
    ("delta_degC|delta_degree_Celsius", "K", 1),
    ("Pa", "Pa", 1),
    ("bar", "Pa", 1e5),
    ("N/m", "N/m", 1),
    ("mN/m", "N/m", 1e-3),
    ("|mol/mol|kg/kg|m^3/m^3|dimensionless", "", 1),
    ("percent", "", 1e-2),
    ("ppm", "", 1e-6),
    ("g/kg|gram / kilogram", "", 1e-3),
    ("mmol/mol", "", 1e-3),
    ("mol/kg", "mol/kg", 1),
    ("mmol/kg", "mol/kg", 1e-3),
    ("mol/m^3", "mol/m^3", 1),
    ("mol/L", "mol/m^3", 1e3),
    ("g/L", "kg/m^3", 1),
    ("mg/L", "kg/m^3", 1e-3),
]
KNOWN = {name: (names.split("|")[-1], *rest) for names, *rest in UNITS for name in names.split("|")}
BASES = {"gram": "kg", "kilogram": "kg", "mmol": "mol"}
ZEROS = {"degC": 273.15, "degF": 459.67}


class Unit(str):
    def __format__(self, spec):
        return str(self)


class Quantity:
    def __init__(self, value, unit):
        self._value = np.asarray(value)
        name, self._dimension, self._size = KNOWN.get(unit, (unit, BASES.get(unit, unit), 1))
        self.units = Unit(name)

    def is_compatible_with(self, unit):
        return self._dimension == Quantity(1, unit)._dimension

    def m_as(self, unit):
        return (self._value + ZEROS.get(self.units, 0)) * self._size / Quantity(1, unit)._size

    def to_tuple(self):
        return self._value, [(name.strip(), (-1) ** n) for n, name in enumerate(self.units.split("/"))]


class TestStandIn(QuantityCases):
    @pytest.fixture
    def Q(self):
        return Quantity


@pytest.mark.parametrize("attribute", ["unit", "units"])
def test_an_array_with_another_librarys_unit_is_not_taken_at_face_value(attribute):
    hot = np.array([300.0]).view(type("Foreign", (np.ndarray,), {attribute: "degF"}))
    for T in hot, [hot]:
        with pytest.raises(ift.InputError, match=r"not pint's\. Pass its plain value in K"):
            ift.interfacial_tension(PAIR, T=T)


def test_neither_pint_nor_biosteam_is_imported():
    script = (
        "import sys; sys.modules.update(pint=None, thermosteam=None, biosteam=None); import thermo_ift as ift;"
        "print(ift.interfacial_tension(['water', 'hexane'], T=298.15, salts={'NaCl': 1}))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert 0.05 < float(printed) < 0.06
