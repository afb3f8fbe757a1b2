"""A gas in a table. Identities: each row has what the functions give for it alone."""

import pandas as pd
import pytest

import thermo_ift as ift
from thermo_ift.pipeline.run import Pipeline

pytestmark = pytest.mark.usefixtures("quiet")

MIXTURE = {"methane": 0.9, "CO2": 0.1}
SIGMA = "sigma (mN/m)"


def of_water(columns, **arguments):
    table = pd.DataFrame({"T (K)": 323.15, "P (MPa)": 10, "water": 1, **columns})
    return ift.batch("surface", table, **arguments)


def alone(gas, **arguments):
    return pytest.approx(1e3 * ift.surface_tension(["water"], T=323.15, P=1e7, gas=gas, **arguments), rel=1e-10)


def test_a_column_of_names():
    cells = {
        "CO2": "CO2",
        " carbon dioxide ": "CO2",
        "124-38-9": "CO2",
        "n2": "N2",
        "CH4=0.96;H2S=0.02;SO2=0.02": {"methane": 0.96, "H2S": 0.02, "SO2": 0.02},
        "Air": "air",
        "air=0.5;N2=0.5": {"air": 0.5, "nitrogen": 0.5},
        "methane=0.9;CO2=0.1": MIXTURE,
        "CO2 = 10%, C1 = 90%": MIXTURE,
        "methane=0,9; CO2=0,1": MIXTURE,
        "": None,
        "none": None,
        None: None,
    }
    result = of_water({"NaCl (mol/kg)": 1, "Gas": list(cells)})
    assert result[SIGMA].tolist() == [alone(gas, salts={"NaCl": 1}) for gas in cells.values()]


HEADERS = (
    "y_{}|y({})|Y[{}]|y{}|y {}|y_{} (%)|y({}) (mol %)|y_{} (vol %)|gas {} (mol %)|gas_{}|Gas: {}|{} (gas, mol %)|"
    "{} (gas)|{} (gas) (mol %)|{} in gas (mol %)|{}_gas|{} (mol % in gas)|dry gas {} [mole fraction]|gas y_{}|"
    "mol % {} in gas|{} (gas mole fraction)|vapour {}|y_{} (-)"
)


@pytest.mark.parametrize("header", HEADERS.split("|"))
def test_columns_of_fractions(header):
    whole = 100 if "%" in header else 1
    columns = {header.format("CH4"): [0.9 * whole, None, None], header.format("CO2"): [0.1 * whole, whole, None]}
    assert of_water(columns)[SIGMA].tolist() == [alone(MIXTURE), alone("CO2"), alone(None)]


def test_each_row_is_as_it_would_be_alone():
    table = pd.DataFrame(
        {
            "T (K)": 323.15,
            "P (MPa)": [10, 5, None, 10, 10, 10, 20],
            "water": None,
            "decane": None,
            "gas": ["methane", "O2=0.5;N2=0.5", "CO2", "yes", "decane", None, "CH4"],
        }
    )
    result = ift.batch("interfacial", table)
    assert result[SIGMA].isna().tolist() == [False, False, True, True, True, False, False]
    assert "pressure" in result["status"][2]
    for i in table.index:
        pd.testing.assert_frame_equal(ift.batch("interfacial", table.loc[[i]]), result.loc[[i]], rtol=1e-9)


def test_rows_with_the_same_gases_are_one_request(monkeypatch):
    sizes = []
    run = Pipeline.run
    monkeypatch.setattr(Pipeline, "run", lambda self, one, *rest: sizes.append(len(one.T)) or run(self, one, *rest))
    of_water({"gas": ["CO2=0.1;CH4=0.9", "methane=0.8;CO2=0.2", "CH4=0.7;carbon dioxide=0.3"]})
    assert sizes == [3]


@pytest.mark.parametrize("method", ["GAS_ADSORPTION", "DGT"])
def test_one_gas_for_every_row(method):
    assert of_water({"ID": ["a"]}, gas=MIXTURE, method=method)[SIGMA][0] == alone(MIXTURE, method=method)


def test_a_gas_among_the_components_needs_no_fractions():
    assert of_water({"water": [None], "CO2": [None]})[SIGMA][0] == alone("CO2")


def test_labels_and_bad_cells_under_gas_fail_their_rows():
    cells = ["yes", "no", "NO", "Y", "H", "F", "on", "well 7", "C2", "R22", "flue gas", "steam", 1, 12.5, True, "n/a"]
    cells += ["CO2=0.5", "CO2=90;N2=10", "CO2=1.1;N2=-0.1", "CO2;N2", "CO2=", "CO2=0.5;CO2=0.5", "CO2=much", "toluene"]
    result = of_water({"gas": cells})
    assert result["status"].str.startswith("failed").all()
    assert "'note'" in result["status"][0]


def test_fractions_that_do_not_sum_to_one_fail_their_rows():
    statuses = of_water({"y_CO2": [0.5, 100, 0, "much"]})["status"]
    for status, cause in zip(statuses, ["sum to 0.5", "percentages", "For no gas", "not a number"], strict=True):
        assert cause in status


@pytest.mark.parametrize(
    "columns",
    [
        {"note: gas": ["CO2"]},
        {"gas flow (kg/h)": [1.0]},
        {"gas (m3/h)": [1.0]},
        {"CO2 gas (kg/h)": [1.0]},
        {"gas fraction of flow": [1.0]},
        {"CO2 gas flow": [1.0]},
        {"gas well": ["north"]},
        {"gas lift": ["NO"]},
        {"y": [1.0]},
        {"y (m)": [1.0]},
        {"y_pos": [12.5]},
        {"year": [1.0]},
        {"atmosphere": ["air"]},
        {"y_water": [1.0]},
    ],
    ids=str,
)
def test_other_columns_are_still_only_copied(columns):
    assert of_water(columns)[SIGMA][0] == alone(None)


@pytest.mark.parametrize(
    ("columns", "arguments", "cause"),
    [
        ({"gas": ["CO2"], "y_CO2": 1}, {}, "both give the gas"),
        ({"gas": ["CO2"]}, {"gas": "CO2"}, "every row too"),
        ({"y_CO2": [0.5], "gas carbon dioxide": 0.5}, {}, "same compound"),
        ({"y_CO2": [1], "CO2": 0}, {}, "same compound"),
        ({"y_CO2": [0.99], "y_water": 0.01}, {}, "dry gas"),
        ({"y_CO2 (wt %)": [100]}, {}, "no mole fraction"),
        ({"gas w_CO2": [1]}, {}, "no mole fraction"),
        ({"y_H2S (ppm)": [100]}, {}, "no mole fraction"),
        ({"CO2 content in gas": [1]}, {}, "for the gas"),
        ({"CO2 (gas, mol %) (%)": [100]}, {}, "for the gas"),
        ({"y_C02": [1]}, {}, "y_C02"),
        ({"gas (mol %)": [100]}, {}, "Cannot use"),
        ({"injected gas": ["CO2"]}, {}, "head it 'gas'"),
        ({"ID": ["a"]}, {"gas": {"CO2": [1, 1]}}, "one composition"),
        ({"ID": ["a"]}, {"gas": "water"}, "dry gas"),
    ],
)
def test_what_is_ambiguous_is_refused(columns, arguments, cause):
    with pytest.raises(ift.InputError, match=cause):
        of_water(columns, **arguments)


def test_a_gas_for_every_row_needs_a_column_of_pressure():
    with pytest.raises(ift.InputError, match="pressure"):
        ift.batch("surface", pd.DataFrame({"T (K)": [300], "water": 1}), gas="CO2")
