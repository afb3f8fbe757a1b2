"""Surface tensions from names. Identities, unless said otherwise."""

import pickle

import numpy as np
import pytest

import thermo_ift as ift
from tests.thermo_setups import cubic_flasher, package

MIXED = ["water", "ethanol", "2-ethoxyethanol", "acetone"]  # fitted and estimated pairs


def along(x):
    return np.column_stack([1 - np.asarray(x), x])


def test_ten_per_cent_ethanol():
    """A measured value; thermo gives 56 mN/m."""
    assert ift.surface_tension(["water", "ethanol"], T=298.15, zs=[0.9, 0.1]) == pytest.approx(0.0365, abs=0.001)


@pytest.mark.parametrize("method", [None, "WANG_ANDERKO", "BUTLER"])
@pytest.mark.parametrize("names", [("water", "methanol"), ("hexane", "benzene"), ("octane", "2-hexanone")])
def test_pure_limits_are_thermos_own(names, method):
    expected = [tension(310.0) for tension in package(*names)[1].SurfaceTensions]
    assert ift.surface_tension(names, T=310, zs=along([0, 1]), method=method) == pytest.approx(expected, rel=1e-12)
    assert ift.surface_tension(names, T=310, zs=along([1e-11, 1 - 1e-11]), method=method) == pytest.approx(
        expected, rel=1e-7
    )


def test_a_component_at_zero_fraction_needs_no_data():
    names = ["water", "ethanol", "silver nitrate"]
    assert ift.surface_tension(names, T=300, zs=[0.9, 0.1, 0]) == ift.surface_tension(names[:2], T=300, zs=[0.9, 0.1])
    with pytest.raises(ift.MissingDataError, match="salt"):
        ift.surface_tension(names, T=300, zs=[0.89, 0.1, 0.01])


@pytest.mark.parametrize("method", [None, "BUTLER"])
def test_order_of_components_is_irrelevant(method):
    zs = np.array([0.7, 0.1, 0.15, 0.05])
    first = ift.LiquidVapor(MIXED).interface(305, zs=zs, method=method)
    other = ift.LiquidVapor(MIXED[::-1]).interface(305, zs=zs[::-1], method=method)
    assert (other.sigma, other.uncertainty) == pytest.approx((first.sigma, first.uncertainty), rel=1e-8)
    assert other.surface[::-1] == pytest.approx(first.surface, rel=1e-6)
    assert other.adsorption[::-1] == pytest.approx(first.adsorption, rel=1e-4)
    assert sum(first.surface) == pytest.approx(sum(first.phases[1])) == pytest.approx(1)


def test_fitted_and_estimated_pairs_combine_and_each_binary_is_a_limit():
    system = ift.LiquidVapor(MIXED)
    result = system.interface(298.15, zs=[0.7, 0.1, 0.15, 0.05])
    assert result.tier == "estimated"
    assert all(f"[{tier}]" in " ".join(result.sources) for tier in ("fitted", "estimated"))
    for i, tier, method in ((1, "fitted", "WANG_ANDERKO"), (2, "estimated", "BUTLER")):
        zs = np.array([0.9, 0, 0, 0]) + 0.1 * np.eye(4)[i]
        binary = system.interface(298.15, zs=zs)
        assert (binary.tier, binary.method) == (tier, method)
        assert system.sigma(298.15, zs=zs + 1e-10) == pytest.approx(binary.sigma, rel=1e-6)
    assert binary.uncertainty > 2 * system.interface(298.15, zs=[0.9, 0.1, 0, 0]).uncertainty


@pytest.mark.parametrize(
    "names", [["decane", "methane"], ["water", "carbon dioxide"], ["toluene", "hydrogen"], ["decane", "hexane"]]
)
@pytest.mark.parametrize("method", ["WANG_ANDERKO", "BUTLER"])
def test_a_gas_or_supercritical_component_never_gives_a_bad_number(names, method, quiet):
    T = np.array([[290.0], [350.0], [520.0], [640.0], [700.0]])
    result = ift.LiquidVapor(names).interface(T, zs=along(np.linspace(0, 1, 21)), method=method)
    assert result.sigma.dtype == float
    assert (result.sigma >= 0).all()
    assert (result.uncertainty >= 0).all()
    assert (result.sigma[-1] == 0).all()
    assert (result.sigma[:, 1:] <= result.sigma[:, :1] + 1e-4).all()


def test_dissolved_methane_lowers_decane_as_gradient_theory_says(quiet):
    """Another program's values, from Peng-Robinson."""
    sigma = ift.surface_tension(["decane", "methane"], T=310.93, zs=along([0.2, 0.4]), method="BUTLER")
    assert sigma * 1e3 == pytest.approx([14.5, 8.4], abs=2.5)


def test_much_gas_leaves_a_tension_that_falls_steadily_and_is_warned_of():
    with pytest.warns(ift.AccuracyWarning, match="weak estimate"):
        sigma = ift.surface_tension(["propane", "methane"], T=250, zs=along([0.1, 0.3, 0.5, 0.7]), method="BUTLER")
    assert (np.diff([*sigma, 0]) < 0).all()


def test_lumping_an_oil_does_not_change_what_its_gas_does(quiet):
    lumped = ift.surface_tension(["methane", "decane"], T=311, zs=[0.4, 0.6])
    cut = ift.surface_tension(["methane", "nonane", "decane", "undecane"], T=311, zs=[0.4, 0.2, 0.2, 0.2])
    assert cut == pytest.approx(lumped, rel=0.02)


def test_a_trace_of_oil_far_from_saturating_a_cosolvent_does_little():
    names = ["water", "ethanol", "octane"]
    clean, traced = ift.surface_tension(names, T=298.15, zs=[[0.7, 0.3, 0], [0.6999, 0.3, 0.0001]])
    assert traced == pytest.approx(clean, rel=0.01)


def test_one_discordant_source_does_not_cost_a_pair_its_fit():
    assert ift.LiquidVapor(["water", "isopropanol"]).interface(298.15, zs=[0.95, 0.05]).tier == "fitted"


def test_a_polynomial_that_cannot_follow_the_data_is_not_passed_off():
    x = [0, 0.02, 0.05, 0.1, 0.3, 0.6, 1]
    with pytest.warns(ift.AccuracyWarning, match="cannot follow"):
        ift.fit_redlich_kister(x, [0.02 + 0.05 / (1 + 60 * value) for value in x], degree=1)
    wild = ift.Parameters().with_redlich_kister(["hexane", "toluene"], [-0.2])
    with pytest.raises(ift.InputError, match="negative tension"):
        ift.LiquidVapor(["hexane", "toluene"], parameters=wild).sigma(298.15, zs=[0.5, 0.5], method="REDLICH_KISTER")


def test_a_composition_that_splits_is_said_to():
    system = ift.LiquidVapor(["water", "1-butanol"])
    with pytest.warns(ift.AccuracyWarning, match="splits into two liquids"):
        inside = system.interface(298.15, zs=[0.8, 0.2])
    with pytest.warns(ift.AccuracyWarning, match="not measured"):
        ends = [system.sigma(298.15, zs=[1 - x, x]) for x in (0.018, 0.5)]
    assert min(ends) <= inside.sigma <= max(ends)
    with pytest.warns(ift.AccuracyWarning, match="splits into two liquids"):
        ift.surface_tension(["water", "toluene", "acetone"], T=298.15, zs=[0.5, 0.4, 0.1])


@pytest.mark.parametrize("oil", ["hexane", "benzene", "chloroform", "4-methyl-2-pentanone"])
def test_water_saturated_with_an_oil_follows_antonows_rule(oil):
    between = ift.LiquidLiquid(["water", oil]).interface(298.15)
    water, organic = (
        ift.surface_tension(["water", oil], T=298.15, zs=np.array(xs) * share)
        for xs, share in zip(between.phases, ([1, 0.999], [0.999, 1]), strict=True)
    )
    assert water - organic == pytest.approx(between.sigma, abs=0.004)


def test_no_dissolved_oil_raises_the_tension_of_water():
    saturated = ift.LiquidLiquid(["water", "decane"]).interface(298.15).phases[0][1]
    sigma = ift.surface_tension(["water", "decane"], T=298.15, zs=along(saturated * np.linspace(0, 0.999, 9)))
    assert (sigma <= sigma[0] + 1e-9).all()


def test_arrays_equal_single_states_and_systems_pickle():
    system, T, zs = (
        ift.LiquidVapor(MIXED),
        np.array([[295.0], [315.0]]),
        [[0.7, 0.1, 0.15, 0.05], [0.9, 0, 0.1, 0], [0, 0, 0, 1]],
    )
    many = system.interface(T, zs=zs)
    assert many.surface.shape == (2, 3, 4)
    for i, j in np.ndindex(2, 3):
        one = pickle.loads(pickle.dumps(system)).interface(T[i, 0], zs=zs[j])
        assert (many.sigma[i, j], many.deviation[i, j], *many.surface[i, j]) == pytest.approx(
            (one.sigma, one.deviation, *one.surface)
        )


def test_the_liquid_of_a_flash_result():
    state = cubic_flasher("decane", "methane").flash(T=320, P=3e6, zs=[0.5, 0.5])
    assert ift.surface_tension(state, method="BUTLER") == pytest.approx(
        ift.surface_tension(["decane", "methane"], T=320, zs=state.liquid0.zs, method="BUTLER")
    )
    with pytest.raises(ift.InputError, match="two liquids"):
        ift.surface_tension(cubic_flasher("water", "hexane").flash(T=300, P=1e5, zs=[0.5, 0.5]))


@pytest.mark.parametrize(
    ("names", "arguments", "error", "cause"),
    [
        (["water", "ethanol"], {}, ift.InputError, "Pass zs"),
        ([], {}, ift.InputError, "one or more"),
        (["water"], {"T": 25}, ift.InputError, "kelvin"),
        (["water"], {"method": "MONOLAYER"}, ift.InputError, "BUTLER"),
        (["anthracene"], {}, ift.SinglePhaseError, "solid"),
        (["water", "Na+"], {"zs": [0.99, 0.01]}, ift.InputError, "do not balance"),
    ],
)
def test_errors(names, arguments, error, cause):
    with pytest.raises(error, match=cause):
        ift.surface_tension(names, **{"T": 298.15} | arguments)


@pytest.mark.parametrize(
    ("names", "arguments", "phrase"),
    [
        (["water", "ethanol"], {"T": 450, "zs": [0.9, 0.1]}, "extrapolated"),
        (["water"], {"T": 400, "P": 1e5}, "boil"),
        (["decane"], {"T": 300, "P": 5e6}, "pressure is left out"),
        (["water", "phosphoric acid"], {"T": 320, "zs": [0.7, 0.3]}, "weak estimate"),
        (["water", "carbon dioxide"], {"T": 320, "zs": [0.99, 0.01], "method": "BUTLER"}, "too high"),
        (["water", "carbon dioxide"], {"T": 290, "zs": [0.9, 0.1], "method": "BUTLER"}, "may split"),
        (["water", "hydrazine"], {"T": 298.15, "zs": [0.8, 0.2]}, "no ions or reactions"),
    ],
)
def test_warnings(names, arguments, phrase):
    with pytest.warns(ift.AccuracyWarning, match=phrase):
        ift.surface_tension(names, **arguments)


@pytest.mark.parametrize("pair", [("furfural", "pentane"), ("aniline", "isooctane")])
def test_an_estimated_pair_that_splits_follows_butler_beside_a_cosolvent(pair, quiet):
    """The fit of such a pair has false minima, which show only inside its gap."""
    names, T = [*pair, "1,2-dichloroethane"], np.linspace(300, 335, 4)
    own, butler = (ift.surface_tension(names, T, zs=[0.35, 0.3, 0.35], method=m) for m in ("WANG_ANDERKO", "BUTLER"))
    assert own == pytest.approx(butler, rel=0.1, nan_ok=True)
    assert np.isfinite(own).any()
