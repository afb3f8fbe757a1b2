"""Identities: every spelling of a header means what the plain one does, and a doubtful one is refused."""

import pandas as pd
import pytest

import thermo_ift as ift
from thermo_ift.api.spreadsheets.columns import columns_of
from thermo_ift.io.table import read_table
from thermo_ift.parameters.overlay import database_of


def columns(*headers, cells=(0.5,), parameters=None):
    frame = pd.DataFrame([[cell] * len(headers) for cell in cells], columns=list(headers))
    return columns_of(read_table(frame), database_of(parameters or ift.Parameters()))


@pytest.mark.parametrize(
    ("kind", "value", "si", "headers"),
    [
        ("T", 300, 300, ["T (K)", "T/K", "t_k", "T(K)", "T / K", "TEMPERATURE IN KELVIN", "# T (K)", "Temp. [K]"]),
        ("T", 25, 298.15, ["T [°C]", "t/°C", "T (\u00baC)", "T (℃)", "T degC", "T°C", "Temperature\n(deg C)"]),
        ("T", 77, 298.15, ["Temperature, °F", "T_F"]),
        ("P", 2, 2e5, ["P (bar)", "p/bara", "Pressure [bar(a)]"]),
        ("P", 2, 301325, ["P (barg)", "P (bar g)", "P [bar(g)]"]),
        ("P", 2, 2e6, ["P (MPa)", "p (mpa)"]),
        ("sigma", 36, 0.036, ["sigma (mN/m)", "IFT [dyn/cm]", "\u03b3 (mN/m)", "\u03c3/mN·m⁻¹", "SIGMA (MN/M)"]),
        ("sigma", 36, 0.036, ["sigma_exp / (mN m-1)", "Measured interfacial tension, mJ/m²"]),
        ("sigma", 0.036, 0.036, ["surface tension / N m-1", "sigma (N/m)"]),
        ("uncertainty", 1, 0.001, ["uncertainty (mN/m)", "u(sigma) (mN/m)", "SD [mN/m]", "± (mN/m)"]),
    ],
)
def test_quantities(kind, value, si, headers):
    for header in headers:
        (column,) = columns(header)
        assert (column.kind, float(column.to_si(value))) == (kind, pytest.approx(si)), header


@pytest.mark.parametrize(
    ("unit", "factor", "headers"),
    [
        ("zs", 1, ["{}", "x_{}", "x({})", "X {}", "z[{}]", "{} (mole fraction)", "mole fraction of {}", "{} (-)"]),
        ("zs", 0.01, ["{} (mol %)", "{}, mol%", "mol % {}", "x_{} (%)", "x({}) / %", "{} mol-%"]),
        ("ws", 1, ["w({})", "w_{}", "{} (kg/kg)", "{} [mass frac.]", "{}_mass_fraction"]),
        ("ws", 0.01, ["{} (wt %)", "{} (% w/w)", "wt% {}", "{} / wt.%", "{}_wt_pct"]),
        ("Vfls", 0.01, ["{} (vol %)", "{} (% v/v)"]),
    ],
)
@pytest.mark.parametrize("name", ["water", "1,2-dichloroethane", "acetic acid", "m-xylene", "THF", "64-17-5"])
def test_components(name, unit, factor, headers):
    for header in headers:
        (column,) = columns(header.format(name))
        assert (column.kind, column.name, column.unit, column.to_si(1)) == ("component", name, unit, factor), header


@pytest.mark.parametrize(
    ("header", "kind", "name", "unit"),
    [
        ("NaCl (mol/kg)", "salt", "NaCl", "mol/kg"),
        ("NACL (MOL/KG)", "salt", "NACL", "mol/kg"),
        ("m(NaCl) / mol kg-1", "salt", "NaCl", "mol/kg"),
        ("CaCl2 (wt %)", "salt", "CaCl2", "wt%"),
        ("Zn(NO3)2 (M)", "salt", "Zn(NO3)2", "mol/L"),
        ("K (mg/L)", "salt", "K", "mg/L"),
        ("so4 (mg/l)", "salt", "SO4", "mg/L"),
        ("salinity (psu)", "salt", "salinity", "psu"),
        ("w(NaCl)", "component", "NaCl", "ws"),
        ("sulfuric acid", "component", "sulfuric acid", "zs"),
        ("[C4mim][NTf2]", "component", "[C4mim][NTf2]", "zs"),
        ("x_[C4mim][NTf2]", "component", "[C4mim][NTf2]", "zs"),
        ("[C4mim][NTf2] (wt %)", "component", "[C4mim][NTf2]", "ws"),
    ],
)
def test_salts_and_ionic_liquids(header, kind, name, unit):
    (column,) = columns(header)
    assert (column.kind, column.name, column.unit) == (kind, name, unit)


def test_labels_are_no_compounds():
    labels = "ID,No,No.,#,stream,sample,case,run,note,date,tag,ref,trial,F,V,Re,pH,Sample ID,t (min),x (m),depth (m),"
    labels += "yield (%),flow (kg/h),note: solids (wt %),u(T) (K),steam,m(water),"
    assert {column.kind for column in columns(*labels.split(","), cells=[1, 2, 3])} == {"other"}


def test_own_compounds_win_over_labels():
    mine = ift.Parameters().with_liquid("crude oil", MW=250, rho=870).with_liquid("A", MW=200, rho=800)
    assert [column.name for column in columns("crude oil", "A", "B", parameters=mine)] == ["crude oil", "A", ""]


def test_a_tension_needs_its_unit_only_when_used():
    (column,) = columns("sigma")
    with pytest.raises(ift.InputError, match="no unit"):
        column.to_si([36])


@pytest.mark.parametrize(
    ("headers", "cause"),
    [
        (["T"], "no unit"),
        (["T (X)"], "unknown unit"),
        (["Pressure"], "no unit"),
        (["T (K)", "T (°C)"], "duplicates"),
        (["water", "H2O"], "duplicates"),
        (["NaCl (mol/kg)", "sodium chloride (g/L)"], "duplicates"),
        (["water", "w(ethanol)"], "one basis"),
        (["x_water (wt %)"], "both by"),
        (["x_tolune"], "Did you mean 'toluene'"),
        (["tolune (wt %)"], "Did you mean 'toluene'"),
        (["NaCI (mol/kg)"], "Cannot use"),
        (["ethanol (g/L)"], "not a salt"),
        (["NaCl"], "no known unit for a salt"),
        (["NaCl (%)"], "no known unit for a salt"),
        (["NaCl (m)"], "no known unit for a salt"),
        (["NaCl conc"], "no known unit for a salt"),
        (["m(NaCl)"], "no known unit for a salt"),
        (["salinity"], "no known unit for a salt"),
        (["Na (meq/L)"], "no known unit for a salt"),
        (["water (%)"], "no fraction by"),
        (["water", "ethanol (kg/h)"], "no fraction by"),
        (["water", "basis"], "State the basis"),
    ],
)
def test_refusals(headers, cause):
    with pytest.raises(ift.InputError, match=f"the DataFrame: .*{cause}"):
        columns(*headers)


def test_a_flow_beside_its_fraction_passes():
    assert [column.kind for column in columns("water", "water (kg/h)")] == ["component", "other"]
