"""Tensions from names."""

import pickle

import numpy as np
import pytest
from thermo import UNIFAC, unifac

import thermo_ift as ift
from tests.thermo_setups import dortmund
from thermo_ift.parameters.database import SHIPPED

EXTRACTION = ["water", "toluene", "acetone"]


def against_water(name, T):
    return ift.interfacial_tension(["water", name], T=T) * 1e3


def solute_path(solute):
    return np.column_stack([(1 - solute) / 2, (1 - solute) / 2, solute])


def to_the_plait_point(system, T):
    """The tensions as the third component is added, along the middles of the tie lines."""
    feed, step, sigmas = np.array([0.5, 0.5, 0.0]), 0.02, []
    while step > 1e-5:
        try:
            result = system.interface(T, zs=feed + step * (np.array([0, 0, 1]) - feed))
        except ift.SinglePhaseError:
            step /= 2
        else:
            feed = np.mean(result.phases, axis=0)
            sigmas.append(result.sigma)
    return np.array(sigmas)


@pytest.mark.parametrize(
    ("name", "expected", "within"), [("hexane", 50.5, 1.5), ("toluene", 36, 1), ("1-butanol", 1.69, 0.2)]
)
def test_measured_tensions_at_25_celsius(name, expected, within):
    assert against_water(name, 298.15) == pytest.approx(expected, abs=within)


def test_phenol_falls_to_zero_at_its_upper_critical_temperature(quiet):
    """The paper's Figure 5; its data end at 66 C."""
    T = np.arange(293.0, 350.0, 0.1)
    sigma = against_water("phenol", T)
    found = np.isfinite(sigma)
    assert T[found].max() == pytest.approx(339.5, abs=2.5)
    assert (np.diff(sigma[found]) < 0).all()
    assert sigma[found][-1] < 0.005
    with pytest.raises(ift.SinglePhaseError, match="They split from"):
        against_water("phenol", 350)


def test_triethylamine_rises_from_zero_at_its_lower_critical_temperature(quiet):
    """The paper's Figure 6."""
    T = np.arange(275.0, 333.0, 0.05)
    sigma = against_water("triethylamine", T)
    found = np.isfinite(sigma)
    assert T[found].min() == pytest.approx(291.5, abs=1.5)
    assert (np.diff(sigma[found]) > 0).all()
    assert sigma[found][0] < 0.02


def test_butanol_has_a_maximum(quiet):
    """The paper's Figure 7, over the range of its data."""
    T = np.arange(263.0, 354.0)
    sigma = against_water("1-butanol", T)
    assert 280 < T[sigma.argmax()] < 325
    assert sigma.max() > max(sigma[0], sigma[-1]) + 0.02


@pytest.mark.parametrize("row", SHIPPED.rows("interfacial_solutes"), ids=lambda row: f"{row['name1']}+{row['name2']}")
def test_each_published_solute_takes_the_tension_smoothly_to_zero(row, quiet):
    """The paper's Figure 3, for all of Table 3."""
    sigmas = to_the_plait_point(ift.LiquidLiquid(["water", row["CAS1"], row["CAS2"]]), float(row["Tmax"]))
    assert (np.diff(sigmas) < 0).all()
    assert (sigmas[1:] / sigmas[:-1])[sigmas[1:] > 1e-3].min() > 0.55
    assert sigmas[-1] < 2e-6


def test_order_of_components_never_changes_a_result():
    """An identity."""
    names, zs = np.array([*EXTRACTION, "hexane"]), np.array([0.5, 0.2, 0.1, 0.2])
    first = ift.LiquidLiquid(names.tolist()).interface(305, zs=zs)
    for order in np.random.default_rng(0).permuted(np.tile(np.arange(4), (5, 1)), axis=1):
        other = ift.LiquidLiquid(names[order].tolist()).interface(305, zs=zs[order])
        assert (other.sigma, other.uncertainty) == pytest.approx((first.sigma, first.uncertainty), rel=1e-8)
        assert np.array(other.phases) == pytest.approx(np.array(first.phases)[:, order], rel=1e-7)
    assert first.phases[0][0] > 0.9


@pytest.mark.parametrize("third", ["acetone", "1-octanol", "decane", "phenol", "THF", "nitrogen", "isobutyric acid"])
def test_a_vanishing_component_leaves_the_binary(third):
    """An identity."""
    sigma = ift.interfacial_tension(["water", "toluene", third], T=320, zs=solute_path(np.array([0, 1e-11])))
    assert sigma == pytest.approx(against_water("toluene", 320) / 1e3, rel=1e-6)


def test_a_trace_of_any_tabulated_compound_changes_nothing(quiet):
    """An identity. A pair's k is large near its critical point, and must not act on another interface."""
    hexane = against_water("hexane", 298.15)
    rows = [row for row in SHIPPED.rows("lle_binary") if row["name2"] == "water" and row["name1"] != "hexane"]
    for row in [row for row in rows if row["basis1"] == "lle"]:
        sigma = ift.interfacial_tension(["water", "hexane", row["CAS1"]], T=298.15, zs=[0.5, 0.5 - 1e-9, 1e-9])
        assert sigma * 1e3 == pytest.approx(hexane, abs=0.02), row["name1"]


def test_solutes_rank_by_how_much_they_shun_water(quiet):
    solutes = ["glycerol", "methanol", "ethanol", "1-propanol"]
    sigmas = [ift.interfacial_tension(["water", "hexane", name], T=298.15, zs=[0.49, 0.5, 0.01]) for name in solutes]
    assert sigmas == sorted(sigmas, reverse=True)
    assert ift.interfacial_tension(["water", "hexane", "glycerol"], T=298.15, ws=[0.25, 0.5, 0.25]) > 0.03


def test_a_component_at_zero_fraction_needs_no_data():
    sigma = ift.interfacial_tension(["water", "toluene", "mercury"], T=298.15, zs=[0.5, 0.5, 0])
    assert sigma * 1e3 == pytest.approx(against_water("toluene", 298.15))


def test_mass_and_volume_fractions_are_the_same_feed():
    """An identity; the densities are handbook values."""
    zs, MWs = np.array([0.6, 0.3, 0.1]), np.array([18.015, 92.138, 58.079])
    ws, volumes = zs * MWs / (zs @ MWs), zs * MWs / [997.0, 862.2, 784.6]
    expected = ift.interfacial_tension(EXTRACTION, T=298.15, zs=zs)
    assert ift.interfacial_tension(EXTRACTION, T=298.15, ws=ws) == pytest.approx(expected, rel=1e-4)
    assert ift.interfacial_tension(EXTRACTION, T=298.15, Vfls=volumes / volumes.sum()) == pytest.approx(
        expected, rel=1e-3
    )


def test_arrays_broadcast_equal_single_states_and_warn_once():
    system, T = ift.LiquidLiquid(EXTRACTION), np.array([[290.0], [310.0]])
    feeds = np.vstack([solute_path(np.array([0.0, 0.1, 0.9])), [1, 0, 0]])
    with pytest.warns(ift.AccuracyWarning, match="4 of 8 states") as caught:
        result = system.interface(T, zs=feeds)
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert result.phases[0].shape == (2, 4, 3)
    assert np.isnan(result.sigma[:, 2:]).all()
    for i, j in np.ndindex(2, 2):
        one = system.interface(T[i, 0], zs=feeds[j])
        assert (result.sigma[i, j], result.uncertainty[i, j]) == pytest.approx((one.sigma, one.uncertainty), rel=1e-9)
    assert type(one.sigma) is float
    assert system.sigma(np.empty(0), zs=feeds[1]).shape == (0,)


def test_a_users_model_is_anchored_in_the_binary_and_vanishes_at_its_own_plait_point(quiet):
    system = ift.LiquidLiquid(EXTRACTION, dortmund(*EXTRACTION))
    sigma = to_the_plait_point(system, 298.15)
    assert system.sigma(298.15, zs=[0.5, 0.5 - 1e-10, 1e-10]) * 1e3 == pytest.approx(
        against_water("toluene", 298.15), rel=1e-6
    )
    assert (np.diff(sigma) < 0).all()
    assert sigma[-1] < 2e-6


def test_without_the_anchor_it_is_the_papers_bare_equation():
    """Eqs 4-6 written out, with the published k on the solubilities that thermo's UNIFAC-LLE gives."""
    model = UNIFAC.from_subgroups(298.15, [0.5, 0.5], [{17: 1}, {1: 2, 2: 4}], unifac.LLEUFSG, unifac.LLEUFIP)
    result = ift.LiquidLiquid(["water", "hexane"], model, anchor=False).interface(298.15)
    hexane, water = 5.47e-5, 7.69e-4
    k = 0.685479 * np.exp(-5.72128e-3 * 25)
    volumes = np.array([18.07 + (hexane + 1 - water) * k * 131.6, 131.6]) * 1e-6
    weights = np.sqrt([(1 - hexane) * water, hexane * (1 - water)])
    areas = volumes ** (2 / 3) * 6.02214e23 ** (1 / 3)
    assert weights @ np.exp(result.sigma * areas / (8.31446 * 298.15)) == pytest.approx(1, abs=2e-3)
    assert result.uncertainty > 0.005


def test_a_little_polar_oil_lowers_the_tension_as_far_as_a_monolayer():
    names, zs = ["water", "hexane", "1-octanol"], [0.5, 0.495, 0.005]
    sigma = ift.interfacial_tension(names, T=298.15, zs=zs)
    assert sigma == pytest.approx(ift.interfacial_tension(names, T=298.15, zs=zs, method="MONOLAYER"), rel=0.01)
    assert ift.interfacial_tension(names, T=298.15, zs=zs, anchor=False) > 1.15 * sigma


def test_systems_and_results_pickle():
    for system in (ift.LiquidLiquid(EXTRACTION), ift.LiquidLiquid(EXTRACTION, dortmund(*EXTRACTION))):
        result = system.interface(300, zs=[0.6, 0.3, 0.1])
        assert pickle.loads(pickle.dumps(system)).interface(300, zs=[0.6, 0.3, 0.1]) == pickle.loads(
            pickle.dumps(result)
        )


@pytest.mark.parametrize(
    ("names", "conditions", "phrase"),
    [
        (["water", "hexane"], {"T": 265}, "supercooled"),
        (["water", "hexane"], {"T": 420}, "k of hexane . water is extrapolated"),
        (["water", "styrene"], {"T": 400}, "solubility of styrene . water is extrapolated"),
        (["water", "hexane"], {"T": 300, "P": 8e7}, "pressure"),
        (["water", "toluene"], {"T": 300, "P": 2e7}, "pressure"),
        (["water", "hexane", "1-dodecanol"], {"T": 300, "zs": [0.5, 0.499, 0.001]}, "surfactant"),
        (["octane", "phenol"], {"T": 288}, "density of phenol is extrapolated"),
    ],
)
def test_extrapolation_is_never_silent(names, conditions, phrase):
    with pytest.warns(ift.AccuracyWarning, match=phrase):
        assert ift.interfacial_tension(names, **conditions) > 0


def test_a_wet_alcohol_is_more_polar_than_nitrobenzene(quiet):
    feeds = np.linspace([0.18, 0.21, 0.535, 0.075], [0.19, 0.217, 0.524, 0.069], 9)
    result = ift.LiquidLiquid(["water", "ethanol", "nitrobenzene", "2-butoxyethanol"]).interface(273.3, zs=feeds)
    assert (result.phases[0][:, 0] > 0.4).all()
    assert np.abs(np.diff(result.sigma, 2)).max() < 2e-6
