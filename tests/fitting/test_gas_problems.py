"""A gas's constants: recovered from synthetic tensions (an identity), and fitted to measured ones."""

import re

import numpy as np
import pandas as pd
import pytest

import thermo_ift as ift
from tests.fitting.synthetic import NONE, assert_recovers, table

pytestmark = pytest.mark.usefixtures("quiet")

TRUTH = (2e-8, 0.055, 1900.0)  # synthetic, and not those of real H2S
KNOWN = NONE.with_gas("H2S", slope=TRUTH[0], limit=TRUTH[1], energy=TRUTH[2])
TS = np.repeat([313.0, 353.0, 393.0], 6)
PS = np.tile([0.3e6, 1e6, 2e6, 4e6, 8e6, 14e6], 3)


def points(T=TS, P=PS, gas="H2S", NaCl=None, noise=0.2, known=KNOWN, **columns):
    salts = None if NaCl is None else {"NaCl": NaCl}
    if salts:
        columns["NaCl (mol/kg)"] = NaCl
    sigma = ift.surface_tension(["water"], T, P=P, gas=gas, salts=salts, parameters=known)
    return table(T, sigma, noise, **{"P (Pa)": P}, **columns)


@pytest.mark.parametrize("NaCl", [None, np.tile([0.0, 2.0], 9)], ids=["water", "brine"])
def test_the_constants_are_recovered_and_survive_a_file(NaCl, tmp_path):
    fit = ift.fit(points(NaCl=NaCl), ["water"], gas="H2S")
    assert_recovers(fit, TRUTH)
    assert not fit.warnings
    fit.parameters.save(tmp_path / "sour.toml")
    loaded = ift.Parameters.load(tmp_path / "sour.toml")
    assert loaded == fit.parameters
    salts = None if NaCl is None else {"NaCl": NaCl}
    again = ift.surface_tension(["water"], TS, P=PS, gas="H2S", salts=salts, parameters=loaded)
    assert again == pytest.approx(fit.calculated, rel=1e-12)
    refit = ift.fit(points(NaCl=NaCl), ["water"], gas="H2S", parameters=loaded)
    assert (refit.parameters, "replaces your constants" in str(refit)) == (loaded, True)


def test_low_pressures_leave_the_limit_at_its_prior():
    fit = ift.fit(points(313.0, np.linspace(1e5, 3e5, 6)), ["water"], gas="H2S")
    assert fit.undetermined == ("limit", "energy")
    assert (fit.values["limit"], fit.standard_errors["limit"]) == (pytest.approx(0.0437, rel=0.03), 0)
    assert "cannot determine limit, energy" in fit.warnings[0]
    assert re.search(r"priors are .* a limit of 4.* those of carbon dioxide", str(fit))
    assert any("extrapolated" in line for line in warnings_at(2e6, fit.parameters))


def warnings_at(P, parameters):
    return ift.LiquidVapor(["water"], parameters=parameters).interface(313.0, P, gas="H2S").warnings


def test_a_dense_gas_alone_gives_the_limit():
    fit = ift.fit(points(313.0, np.linspace(1e7, 2e7, 6)), ["water"], gas="H2S")
    assert fit.undetermined == ("slope", "energy")
    assert fit.values["limit"] == pytest.approx(TRUTH[1], abs=1e-3)


def test_in_a_mixture_the_gas_without_constants_is_fitted():
    y = np.tile([0.3, 0.6, 0.9], 6)
    gas = {"methane": 1 - y, "H2S": y}
    by_argument = ift.fit(points(gas=gas), ["water"], gas=gas)
    assert_recovers(by_argument, TRUTH)
    by_columns = ift.fit(points(gas=gas, y_H2S=y, y_CH4=1 - y), ["water"])
    assert by_columns.values == pytest.approx(by_argument.values, rel=1e-5)


def test_a_small_share_is_warned_of_and_a_given_gas_is_not_fitted():
    gas = {"CO2": 0.6, "H2S": 0.3, "SO2": 0.1}
    given = {"slope": 3e-8, "limit": 0.05}
    data = points(gas=gas, known=KNOWN.with_gas("SO2", **given))
    fit = ift.fit(data, ["water"], gas=gas, parameters=NONE.with_gas("SO2", **given))
    assert fit.title == "adsorption of hydrogen sulfide on water"
    assert any("at most 30%" in line for line in fit.warnings)


@pytest.mark.parametrize(
    ("gas", "message"),
    [({"CO2": 0.5, "methane": 0.5}, "Each of CO2, methane has shipped"), ({"H2S": 0.5, "SO2": 0.5}, "one gas is fit")],
)
def test_a_mixture_must_show_which_gas_to_fit(gas, message):
    with pytest.raises(ift.InputError, match=message):
        ift.fit(points(), ["water"], gas=gas)


def test_pereiras_carbon_dioxide(shared_data):
    """Measured values: Pereira et al. 2016. The shipped constants were fitted to these among others."""
    rows = pd.read_csv(shared_data / "measured" / "tension_gas_water.csv")
    rows = rows[rows.paper.str.startswith("Pereira") & (rows.system_class == "CO2+water")]
    T, P, sigma = rows.T_K.to_numpy(), rows.P_Pa.to_numpy(), rows.sigma_N_m.to_numpy()
    fit = ift.fit(table(T, sigma, **{"P (Pa)": P}), ["water"], gas="CO2")
    shipped = ift.surface_tension(["water"], T, P=P, gas="CO2")
    assert fit.rms < min(1.5e-3, np.sqrt(np.mean((shipped - sigma) ** 2)))
    assert fit.values == pytest.approx({"slope": 7.3e-9, "limit": 0.044, "energy": 1540}, rel=0.3)
    assert not fit.undetermined
