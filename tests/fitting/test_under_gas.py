"""Identities on synthetic tensions: every way to name a gas gives the same fit, and no pressure is dropped unsaid."""

import json

import numpy as np
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, assert_recovers, table
from tests.fitting.test_gas_problems import KNOWN, PS, TS, points
from thermo_ift.cli import main

pytestmark = pytest.mark.usefixtures("quiet")

FOUR_PS = np.array([2e6, 5e6, 8e6, 12e6])


@pytest.fixture(scope="module")
def expected():
    return pytest.approx(ift.fit(points(), ["water"], gas="H2S").values, rel=1e-5)


def test_a_column_or_a_binary(expected):
    assert ift.fit(points().assign(gas="H2S"), ["water"]).values == expected
    assert ift.fit(points(y_H2S=1.0), ["water"], method="GAS_ADSORPTION").values == expected
    assert ift.fit(points(), ["H2S", "water"]).values == expected
    assert ift.fit(points(header="IFT (mN/m)"), ["water", "H2S"]).values == expected


def test_the_command_line(expected, tmp_path, capsys):
    points().to_csv(tmp_path / "sour.csv", index=False)
    output = tmp_path / "sour.toml"
    assert main(["fit", str(tmp_path / "sour.csv"), "water", "--gas", "H2S", "--json", "-o", str(output)]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["values"] == expected
    again = ift.surface_tension(["water"], TS, P=PS, gas="H2S", parameters=ift.Parameters.load(output))
    assert again == pytest.approx(result["calculated"])


def thermoml(path, names, tension, sigma, variables):
    """Write one data set. Each variable is its name, the number of its compound or None, and its values."""

    def number(i):
        return f"<RegNum><nOrgNum>{i}</nOrgNum></RegNum>" if i else ""

    numbers = range(1, len(names) + 1)
    text = "".join(f"<Compound>{number(i)}<sCommonName>{names[i - 1]}</sCommonName></Compound>" for i in numbers)
    text += "<PureOrMixtureData>" + "".join(f"<Component>{number(i)}</Component>" for i in numbers)
    text += f"<Property><nPropNumber>1</nPropNumber><ePropName>{tension}, N/m</ePropName></Property>"
    for i, (name, compound, _) in enumerate(variables):
        text += f"<Variable><nVarNumber>{i}</nVarNumber><VariableID><VariableType><e>{name}</e></VariableType>"
        text += f"{number(compound)}</VariableID></Variable>"
    for row, value in enumerate(sigma):
        text += "<NumValues>"
        for i, (_, _, values) in enumerate(variables):
            text += f"<VariableValue><nVarNumber>{i}</nVarNumber><nVarValue>{values[row]}</nVarValue></VariableValue>"
        text += (
            f"<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value}</nPropValue></PropertyValue></NumValues>"
        )
    path.write_text(f"<DataReport>{text}</PureOrMixtureData></DataReport>")
    return path


@pytest.mark.parametrize("tension", ["Interfacial tension", "Surface tension liquid-gas"])
@pytest.mark.parametrize("NaCl", [None, np.full(18, 2.0)], ids=["water", "brine"])
def test_thermoml(tension, NaCl, tmp_path):
    data = points(NaCl=NaCl)
    names = ["water", "hydrogen sulfide"]
    variables = [("Temperature, K", None, TS), ("Pressure, kPa", None, PS / 1e3)]
    if NaCl is not None:
        names.append("sodium chloride")
        variables.append(("Molality, mol/kg", 3, NaCl))
    path = thermoml(tmp_path / "sour.xml", names, tension, data["sigma (mN/m)"] / 1e3, variables)
    assert ift.fit(path, kind="interfacial").values == pytest.approx(ift.fit(data, ["water"], gas="H2S").values, 1e-5)


@pytest.mark.parametrize(("kPa", "doubt"), [([4e4, 4e4], "effect of pressure"), ([4e4, "nan"], "are not used")])
def test_thermomls_pressures_without_a_gas(kPa, doubt, tmp_path):
    variables = [("Temperature, K", None, [293, 313]), ("Pressure, kPa", None, kPa)]
    path = thermoml(tmp_path / "a.xml", ["water", "toluene"], "Interfacial tension", [0.037, 0.036], variables)
    assert any(doubt in line for line in ift.fit(path).warnings)


def test_an_oil_gets_the_beta_of_its_binary():
    known = NONE.with_influence(["decane", "methane"], beta=0.2)
    sigma = ift.surface_tension(["decane"], 344.0, P=FOUR_PS, gas="methane", parameters=known)
    data = table(344.0, sigma, 0.05, **{"P (Pa)": FOUR_PS})
    fit = ift.fit(data, ["decane"], gas="methane")
    assert_recovers(fit, [0.2])
    assert fit.values == ift.fit(data, ["decane", "methane"], kind="surface", method="DGT").values
    again = ift.surface_tension(["decane"], 344.0, P=FOUR_PS, gas="methane", parameters=fit.parameters)
    assert again == pytest.approx(fit.calculated)
    assert "pressures" not in str(fit)


def test_two_liquids_get_the_k_of_the_dead_pair():
    names = ["water", "decane"]
    known = NONE.with_tension(names, 0.045, 344.0)
    sigma = ift.interfacial_tension(names, 344.0, P=FOUR_PS, gas="methane", parameters=known)
    fit = ift.fit(table(344.0, sigma, **{"P (Pa)": FOUR_PS}), names, gas="methane")
    assert ift.interfacial_tension(names, 344.0, parameters=fit.parameters) == pytest.approx(0.045, rel=1e-4)
    again = ift.interfacial_tension(names, 344.0, P=FOUR_PS, gas="methane", parameters=fit.parameters)
    assert again == pytest.approx(fit.calculated)


@pytest.mark.parametrize(
    ("change", "names", "arguments", "message"),
    [
        (lambda data: data.drop(columns="P (Pa)"), ["water"], {"gas": "H2S"}, "through its pressure"),
        (lambda data: data.drop(columns="P (Pa)").assign(gas="H2S"), ["water"], {}, "through its pressure"),
        (lambda data: data.drop(columns="sigma (mN/m)"), ["water"], {"gas": "H2S"}, "only tensions"),
        (lambda data: data.assign(gas="H2S"), ["water"], {"gas": "H2S"}, "names its gas already"),
        (lambda data: data.assign(gas=["H2S"] * 17 + ["none"]), ["water"], {}, "row 17 has no gas"),
        (lambda data: data.assign(y_H2S=0.5), ["water"], {}, "row 0.*sum to 0.5"),
        (lambda data: data.assign(x_water=0.9), ["ethanol"], {"gas": "CO2", "kind": "surface"}, "without the gas"),
        (None, ["water"], {"gas": {"H2S": [0.5, 0.4], "CO2": [0.5, 0.6]}}, "each of the 18 points"),
        (None, ["water"], {"method": "GAS_ADSORPTION"}, "Name that with gas="),
        (None, ["water"], {"gas": "H2S", "method": "MONOLAYER"}, "nothing to fit"),
        (None, ["water"], {"gas": "water"}, "not the water"),
        (None, ["ethylene glycol"], {"gas": "CO2"}, "not to ethylene glycol"),
        (None, ["decane"], {"gas": {"CO2": 0.5, "methane": 0.5}}, "one pair"),
    ],
)
def test_refusals(change, names, arguments, message):
    with pytest.raises(ift.InputError, match=message):
        ift.fit(change(points()) if change else points(), names, parameters=KNOWN, **arguments)


def test_pressures_that_the_model_does_not_use():
    T = np.array([290.0, 300.0, 310.0])
    sigma = ift.surface_tension(["water"], T)
    ambient = ift.fit(table(T, sigma, 0.05, **{"P (bar)": 1}), ["water"])
    assert (ambient.warnings, "pressures do not enter" in str(ambient)) == ((), True)
    assert "a gas lies over the liquid" in ift.fit(table(T, sigma, 0.05, **{"P (bar)": 50}), ["water"]).warnings[0]
    solubilities = table([298.0, 298.0], x_toluene=[1.1e-4, 0.997], **{"P (MPa)": 50})
    assert any("effect of pressure" in line for line in ift.fit(solubilities, ["water"]).warnings)
