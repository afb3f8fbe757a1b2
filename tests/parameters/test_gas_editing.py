"""Identities of `with_gas` and its storage. The constants are synthetic, and are not those of real gases."""

import copy
import pickle

import pytest

import thermo_ift as ift
from thermo_ift.parameters.entries import Entries

NONE = ift.Parameters()
CONSTANTS = {"slope": 2e-8, "limit": 0.05}
SOUR = NONE.with_gas("H2S", **CONSTANTS, energy=1800, T_range=(400, 300), highest_P=1e7, source="synthetic")


def under(gas, T, P, parameters):
    return ift.LiquidVapor(["water"], parameters=parameters).interface(T, P, gas=gas)


def test_the_slope_is_the_first_fall_with_pressure():
    with pytest.raises(ift.MissingDataError, match="with_gas"):
        under("H2S", 298.15, 1e6, NONE)
    low, high = (under("H2S", 298.15, P, SOUR) for P in (1.0e4, 1.1e4))
    assert (low.sigma - high.sigma) / 1e3 == pytest.approx(2e-8, rel=0.01)
    assert any("synthetic" in line for line in low.sources)


def test_the_limit_is_what_a_dense_gas_takes_off_and_comes_before_the_shipped_one():
    mine = NONE.with_gas("CO2", slope=2e-8, limit=0.03)
    assert ift.surface_tension(["water"], 298.15) - under("CO2", 298.15, 2e7, mine).sigma == pytest.approx(0.03, 1e-3)


@pytest.mark.parametrize(("T", "P"), [(450.0, 5e6), (350.0, 3e7)])
def test_the_range_is_warned_of(T, P):
    with pytest.warns(ift.AccuracyWarning, match="hydrogen sulfide is extrapolated"):
        under("H2S", T, P, SOUR)


def test_replacement_equality_and_repr():
    plain = NONE.with_gas("hydrogen sulfide", **CONSTANTS)
    assert SOUR.with_gas("7783-06-4", **CONSTANTS) == plain != SOUR
    one_order = plain.with_gas("SO2", **CONSTANTS)
    other_order = NONE.with_gas("SO2", **CONSTANTS).with_gas("H2S", **CONSTANTS)
    assert (one_order, hash(one_order)) == (other_order, hash(other_order))
    assert "gases=(GasEntry(key='7783-06-4', slope=2e-08" in repr(plain)
    assert pickle.loads(pickle.dumps(SOUR)) == copy.deepcopy(SOUR) == SOUR


def test_entries_from_before_the_field_are_equal_to_those_without_gases():
    old = Entries()
    del vars(old)["gases"]
    opened = pickle.loads(pickle.dumps(old))
    assert (opened, hash(opened)) == (Entries(), hash(Entries()))
    assert NONE._holding(opened).with_gas("H2S", **CONSTANTS) == NONE.with_gas("H2S", **CONSTANTS)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"slope": 7.3}, "slope.*N/m per Pa"),  # mN/m per MPa
        ({"slope": 7.3e-6}, "slope"),  # mN/m per Pa
        ({"slope": -7.3e-9}, "slope"),
        ({"limit": 44}, "limit.*N/m"),
        ({"limit": float("nan")}, "limit"),
        ({"energy": 12800}, "energy.* K"),  # J/mol
        ({"energy": 12.8}, "energy"),  # kJ/mol
        ({"highest_P": 300}, "highest_P.*Pa"),  # bar
        ({"T_range": (25, 100)}, "T_range"),
        ({"source": 1}, "source"),
        ({"ID": "water"}, "Name the gas"),
        ({"ID": "Air"}, "mixture"),
        ({"ID": "[C4mim][NTf2]"}, "critical constants"),
        ({"ID": ["H2S"]}, "as text"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ift.InputError, match=message):
        NONE.with_gas(**{"ID": "H2S", **CONSTANTS, **arguments})


def test_a_file_goes_to_version_2_with_its_first_gas_and_keeps_the_rest(tmp_path):
    path = tmp_path / "mine.toml"
    NONE.with_tension(["hexane"], 0.018).save(path)
    path.write_text(path.read_text().replace("version = 1\n", "version = 1  # ours\n"))
    assert "version = 1  # ours" in path.read_text()
    SOUR.save(path)
    assert "version = 2  # ours" in path.read_text()
    assert 'ID = "7783-06-4" # hydrogen sulfide' in path.read_text()
    assert ift.Parameters.load(path) == SOUR.with_tension(["hexane"], 0.018)
    replaced = NONE.with_gas("H2S", **CONSTANTS)
    replaced.save(path)
    assert ift.Parameters.load(path) == replaced.with_tension(["hexane"], 0.018)
