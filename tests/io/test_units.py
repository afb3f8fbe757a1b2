"""Published values: each unit has the size of its definition, on the command line, in a header and in `salts=`."""

import pandas as pd
import pytest

import thermo_ift as ift
from thermo_ift.api.salt_amounts import amounts_of
from thermo_ift.api.spreadsheets.columns import columns_of
from thermo_ift.cli import quantities
from thermo_ift.io import units
from thermo_ift.io.table import read_table
from thermo_ift.parameters.database import SHIPPED

ATMOSPHERE = 101325.0  # Pa
PSI = 0.45359237 * 9.80665 / 0.0254**2  # Pa: a pound under standard gravity, on a square inch
SEVEN_DIGITS = 1e-7  # The table has the psi to that many.


def column_headed(header):
    (column,) = columns_of(read_table(pd.DataFrame({header: [1.0]})), SHIPPED)
    return column


@pytest.mark.parametrize(
    ("value", "pascals", "spellings"),
    [
        (2, 2, ["Pa", "pa"]),
        (2, 200, ["hPa", "mbar"]),
        (2, 2e3, ["kPa", "KPA", "kPaa", "kPa abs"]),
        (2, 2e5, ["bar", "bara", "bar(a)"]),
        (2, 2e6, ["MPa", "mpa"]),
        (2, 2 * ATMOSPHERE, ["atm"]),
        (2, 2 * PSI, ["psi", "psia"]),
        (760, ATMOSPHERE, ["torr", "mmHg", "mm Hg"]),
        (2, 2e3 + ATMOSPHERE, ["kPag", "kPa(g)"]),
        (2, 2e5 + ATMOSPHERE, ["barg", "bar g", "bar(g)", "BARG"]),
        (2, 2e6 + ATMOSPHERE, ["MPag"]),
        (2, 2 * PSI + ATMOSPHERE, ["psig"]),
        (0, ATMOSPHERE, ["barg", "psig"]),
        (-0.5, ATMOSPHERE - 5e4, ["barg"]),
    ],
)
def test_pressures(value, pascals, spellings):
    expected = pytest.approx(pascals, rel=SEVEN_DIGITS)
    for unit in spellings:
        assert quantities.pressure(f"{value}{unit}") == expected, unit
        assert quantities.pressure(f"{value} {unit}") == expected, unit
        assert column_headed(f"P [{unit}]").to_si(value) == expected, unit


@pytest.mark.parametrize(
    ("value", "kelvins", "spellings"),
    [
        (300, 300, ["K", "k", "kelvin", "°K"]),
        (100, 373.15, ["C", "°C", "\u00baC", "℃", "oC", "degC", "deg C", "degrees Celsius", "centigrade"]),
        (212, 373.15, ["F", "°F", "degF", "Fahrenheit"]),
        (-40, 233.15, ["C", "F"]),
        (491.67, 273.15, ["R", "°R", "Rankine"]),
    ],
)
def test_temperatures(value, kelvins, spellings):
    expected = pytest.approx(kelvins, rel=1e-14)
    for unit in spellings:
        assert quantities.temperature(f"{value}{unit}") == expected, unit
        assert column_headed(f"T [{unit}]").to_si(value) == expected, unit


@pytest.mark.parametrize(
    ("symbol", "table", "read"),
    [("T", units.TEMPERATURE, quantities.temperature), ("P", units.PRESSURE, quantities.pressure)],
)
def test_the_command_line_reads_every_unit_as_a_header_does(symbol, table, read):
    for unit in table:
        assert read(f"1.5e1{unit}") == column_headed(f"{symbol} ({unit})").to_si(15), unit


@pytest.mark.parametrize(
    ("expected", "spellings"),
    [
        (("mol", "solvent", 1), ["mol/kg", "molal", "mol kg-1", "mol/kgw"]),
        (("mol", "solvent", 1e-3), ["mmol/kg"]),
        (("mol", "volume", 1e3), ["mol/L", "M", "mol/dm3"]),
        (("mol", "volume", 1), ["mmol/L", "mM"]),
        (("kg", "solution", 1), ["mass fraction", "kg/kg"]),
        (("kg", "solution", 1e-2), ["wt%", "wt. %", "mass%", "% w/w"]),
        (("kg", "solution", 1e-3), ["g/kg"]),
        (("kg", "solution", 1e-6), ["mg/kg", "ppm", "ppmw"]),
        (("kg", "volume", 1), ["g/L"]),
        (("kg", "volume", 1e-3), ["mg/L", "mg/l"]),
    ],
)
def test_amounts_of_salt(expected, spellings):
    for spelling in spellings:
        for unit in (spelling, column_headed(f"NaCl ({spelling})").unit):
            amount = amounts_of({"NaCl": f"1 {unit}"}, ())["NaCl"]
            assert (amount.counted, amount.per, amount.values) == expected, spelling


@pytest.mark.parametrize("unit", ["%", "m", "mm", "mol%", "vol%", "fraction", "bar"])
def test_an_ambiguous_or_foreign_unit_is_none_for_a_salt(unit):
    with pytest.raises(ift.InputError, match="Unknown unit"):
        amounts_of({"NaCl": f"1 {unit}"}, ())


def test_only_shares_of_the_mass_convert_to_a_mass_fraction():
    factors = {name: units.mass_fraction_factor(name) for name in units.SALT_UNITS}
    shares = {name: factor for name, factor in factors.items() if factor is not None}
    assert shares == {"mass fraction": 1, "wt%": 1e-2, "g/kg": 1e-3, "mg/kg": 1e-6, "ppm": 1e-6}


@pytest.mark.parametrize(
    ("names", "table"), [(units.TEMPERATURE_NAMES, units.TEMPERATURE), (units.PRESSURE_NAMES, units.PRESSURE)]
)
def test_the_help_names_a_unit_of_every_size(names, table):
    listed = names.replace("and the gauge units", "").split(",")
    assert {table[units.key_of(name)] for name in listed} == set(table.values())
