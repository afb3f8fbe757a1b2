"""Yoon et al.'s methods through the public interface. Identities, unless said otherwise."""

import math

import numpy as np
import pytest

import thermo_ift as ift
from tests.thermo_setups import dortmund

OILS = ["water", "hexane", "toluene", "chloroform"]
METHODS = ["MONOLAYER", "LINEAR_MOLE", "LINEAR_VOLUME"]
LARD = ift.Parameters().with_liquid("lard oil", MW=885.0, rho=915.0)

pytestmark = pytest.mark.usefixtures("quiet")


def pure(name):
    return ift.interfacial_tension(["water", name], T=298.15)


def tension(names, method, parameters=None, **feed):
    return ift.interfacial_tension(names, T=298.15, method=method, parameters=parameters, **feed)


@pytest.mark.parametrize("method", METHODS)
def test_pure_limit_order_and_share_of_water(method):
    assert tension(OILS, method, zs=[0.5, 0, 0.5, 0]) == pytest.approx(pure("toluene"))
    assert tension(OILS[:2], method) == pytest.approx(pure("hexane"))
    sigma = tension(OILS, method, zs=[0, 0.5, 0.3, 0.2])
    assert pure("chloroform") < sigma < pure("hexane")
    assert tension(OILS[::-1], method, zs=[[0.1, 0.15, 0.25, 0.5]] * 2) == pytest.approx(sigma)
    result = ift.LiquidLiquid(OILS).interface(298.15, zs=[0, 0.5, 0.3, 0.2], method=method.lower())
    assert (result.method, result.phases[0][0]) == (method, 1.0)
    assert 0 < result.uncertainty < 0.3 * sigma


def test_the_mole_fraction_rule():
    expected = 0.5 * pure("hexane") + 0.3 * pure("toluene") + 0.2 * pure("chloroform")
    assert tension(OILS, "LINEAR_MOLE", zs=[0, 0.5, 0.3, 0.2]) == pytest.approx(expected)


def test_the_monolayer_with_the_users_activity_coefficients():
    """Eq S3, with another program's activity coefficients."""
    names, scale = OILS[:3], 8.314462618 * 298.15 * 3e-6
    gammas = dortmund(*names[1:]).to_T_xs(298.15, [0.7, 0.3]).gammas()
    terms = [x * g * math.exp(-pure(name) / scale) for x, g, name in zip([0.7, 0.3], gammas, names[1:], strict=True)]
    dense = ift.Parameters().with_monolayer(coverage=3e-6)
    sigma = tension(names, "MONOLAYER", dense, zs=[0, 0.7, 0.3], activity_model=dortmund(*names))
    assert sigma == pytest.approx(-scale * math.log(sum(terms)))
    shipped = tension(names, "MONOLAYER", dense.with_monolayer(ideal=False), zs=[0, 0.7, 0.3])
    assert shipped == pytest.approx(sigma, abs=3e-4)
    assert shipped < tension(names, "MONOLAYER", dense, zs=[0, 0.7, 0.3]) - 1e-3


def test_the_volume_rule_returns_the_products_curve_for_one_other_component():
    expected = ift.interfacial_tension(OILS[:3], T=298.15, zs=[0.8, 0.12, 0.08])
    assert tension(OILS, "LINEAR_VOLUME", zs=[0, 0.6, 0.4, 0]) == pytest.approx(expected)


def test_the_volume_rule_on_the_users_curves():
    curves = LARD.with_curve(["CCl4", "TBP"], [0.9, 0.1], [0.020, 0.008]).with_curve(
        ["CCl4", "lard oil"], [0, 1], [0.02, 0.04]
    )
    names = ["water", "TBP", "CCl4", "lard oil"]
    assert tension(names, "LINEAR_VOLUME", curves, Vfls=[0, 0.4, 0.5, 0.1]) == pytest.approx(0.8 * 0.014 + 0.2 * 0.030)
    with pytest.raises(ift.MissingDataError, match="outside your curves"):
        tension(names, "LINEAR_VOLUME", curves, Vfls=[0, 0.02, 0.97, 0.01])


def test_an_undefined_oil_is_a_component_once_its_tension_is_given():
    names = ["water", "CCl4", "Lard oil"]
    with pytest.raises(ift.MissingDataError, match="with_tension"):
        tension(names, None, LARD, zs=[0, 0.5, 0.5])
    system = ift.LiquidLiquid(names, parameters=LARD.with_tension(["water", "lard oil"], 0.020))
    result = system.interface(298.15, Vfls=[0.5, 0.25, 0.25])
    assert result.method == "MONOLAYER"
    assert 0.020 < result.sigma < pure("CCl4")
    assert system.sigma(298.15, Vfls=[0.5, 0.25, 0.25], method="LINEAR_VOLUME") == pytest.approx(result.sigma)
    assert system.sigma(298.15, zs=[0.5, 0, 0.5]) == pytest.approx(0.020)
    assert "another temperature" in system.interface(350, zs=[0.5, 0, 0.5]).warnings[0]
    with pytest.raises(ift.MissingDataError, match="no solubility data"):
        system.sigma(298.15, zs=[0.5, 0.25, 0.25], method="WANG_ANDERKO")


def test_a_users_tension_calibrates_the_pair_for_every_method():
    mine = ift.Parameters().with_tension(["toluene", "water"], 0.030, T=298.15)
    for method in ["WANG_ANDERKO", *METHODS]:
        assert tension(["water", "toluene"], method, mine) == pytest.approx(0.030, rel=1e-6)
    assert pure("toluene") > 0.035


def test_a_users_tensions_at_two_temperatures_are_both_honoured():
    mine = ift.Parameters().with_tension(OILS[::2], 0.036, T=293.15).with_tension(OILS[::2], 0.029, T=333.15)
    assert ift.interfacial_tension(OILS[::2], T=[293.15, 333.15], parameters=mine) == pytest.approx(
        [0.036, 0.029], rel=1e-3
    )
    rough = ift.LiquidLiquid(OILS[::2], parameters=mine.with_tension(OILS[::2], 0.030, T=313.15))
    assert "misses one of your tensions" in rough.interface(300).warnings[0]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: tension(["methanol", "hexane"], "MONOLAYER"), ift.InputError, "against water"),
        (lambda: tension(["water", "ethanol"], "MONOLAYER"), ift.SinglePhaseError, "miscible"),
        (
            lambda: tension(["water", "hexane", "ethanol"], "MONOLAYER", zs=[0, 0.9, 0.1]),
            ift.MissingDataError,
            "own tension",
        ),
        (
            lambda: tension(["water", "dodecane", "nitromethane"], "MONOLAYER", zs=[0, 0.5, 0.5]),
            ift.ThreeLiquidsError,
            "blend",
        ),
        (lambda: LARD.with_tension(["water", "lard oil"], 20), ift.InputError, "N/m"),
        (lambda: LARD.with_tension(["water", "H2O"], 0.02), ift.InputError, "different"),
        (lambda: LARD.with_liquid("oil", MW=300, rho=0.9), ift.InputError, "kg/m"),
        (lambda: LARD.with_curve(["CCl4", "TBP"], [0.5], [0.02]), ift.InputError, "two or more"),
        (lambda: LARD.with_monolayer(coverage=1.9), ift.InputError, "mol/m"),
        (
            lambda: tension(["water", "1-butanol"], None, LARD.with_tension(["water", "1-butanol"], 0.05)),
            ift.InputError,
            "No k",
        ),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_in_an_array_a_blend_without_a_tension_is_nan():
    sigma = tension(["water", "hexane", "ethanol"], "MONOLAYER", zs=[[0, 1, 0], [0, 0.9, 0.1]])
    assert np.isnan(sigma).tolist() == [False, True]


def test_an_oil_that_is_absent_does_not_choose_the_method(quiet):
    mine = ift.Parameters().with_liquid("crude", MW=240.0, rho=870.0).with_tension(["water", "crude"], 0.024)
    system = ift.LiquidLiquid(["water", "crude", "hexane", "1-butanol"], parameters=mine)
    feeds, alone = [[0.5, 0, 0.45, 0.05], [0.5, 0.5, 0, 0]], ["water", "hexane", "1-butanol"]
    assert [system.interface(298.15, zs=zs).method for zs in feeds] == ["WANG_ANDERKO", "MONOLAYER"]
    expected = [ift.interfacial_tension(alone, 298.15, zs=[0.5, 0.45, 0.05]), 0.024]
    assert system.sigma(298.15, zs=feeds) == pytest.approx(expected)
