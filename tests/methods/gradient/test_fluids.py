"""DGT on equations of state: phasepy's values, Oliveira et al.'s measurements, and identities."""

import csv
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import thermo

import thermo_ift as ift
from tests.bulk.eos.test_fluids import MASSES, soft_saft
from tests.thermo_setups import EXACT_R, PHASEPY_CASES, activity_flasher, cubic_flasher, package, phasepy_system
from thermo_ift.bulk.eos.fluid import Isobar
from thermo_ift.numerics.constants import R

C2, C4 = "[C2mim][NTf2]", "[C4mim][NTf2]"


@pytest.fixture
def installed():
    ift.install()
    yield
    ift.uninstall()


@pytest.mark.parametrize(("names", "T", "xs", "kij", "beta", "P", "sigma"), PHASEPY_CASES)
def test_peng_robinson_against_phasepy(names, T, xs, kij, beta, P, sigma):
    for step in (1, -1):
        profile = ift.LiquidVapor(**phasepy_system(names[::step], kij, beta)).profile(T, zs=xs[::step])
        assert profile.sigma * 1e3 == pytest.approx(sigma * EXACT_R, rel=1e-4 if beta else 5e-6)
        assert pytest.approx(P, rel=1e-6) == profile.P


def test_a_pressure_takes_the_place_of_the_composition():
    arguments = phasepy_system(("methane", "decane"), 0.04)
    expected = pytest.approx(8.414914e-3 * EXACT_R, rel=1e-6)
    assert ift.surface_tension(T=310.93, P=11492338, **arguments) == expected
    assert ift.surface_tension(T=310.93, P=11492338, zs=[0.8, 0.2], **arguments) == expected
    with pytest.warns(ift.AccuracyWarning, match="no vapour"):
        assert ift.surface_tension(T=310.93, P=3e7, zs=[0.4, 0.6], **arguments) == expected
    with pytest.raises(ift.SinglePhaseError, match="one phase"):
        ift.surface_tension(T=310.93, P=5e7, **arguments)
    with pytest.raises(ift.SinglePhaseError, match="all vapour"):
        ift.surface_tension(T=600.0, P=1e5, zs=[0.01, 0.99], **arguments)


def test_pure_end_points():
    system = ift.LiquidVapor(**phasepy_system(("hexane", "decane"), beta=0.1))
    sigmas = system.sigma(298.15, zs=[[1, 0], [1 - 1e-10, 1e-10], [0, 1], [1e-10, 1 - 1e-10]])
    assert sigmas[0] * 1e3 == pytest.approx(18.195074 * EXACT_R, rel=1e-6)
    assert sigmas[[1, 3]] == pytest.approx(sigmas[[0, 2]], rel=1e-5)


def test_mean_field_exponents_of_a_pure_fluid():
    system = ift.LiquidVapor(**phasepy_system(("hexane",)))
    far, near = system.profile(507.6 - 0.1), system.profile(507.6 - 0.01)
    assert np.log10(far.sigma / near.sigma) == pytest.approx(1.5, abs=1e-3)
    assert np.log10(far.thickness / near.thickness) == pytest.approx(-0.5, abs=2e-3)
    with pytest.raises(ift.SinglePhaseError, match="critical"):
        system.profile(507.7)


@pytest.mark.parametrize("beta", [0.0, 0.2])
def test_mean_field_exponent_of_a_mixture(beta):
    """sigma goes as the cube of the tie line, which goes as the root of the distance in pressure."""
    system = ift.LiquidVapor(**phasepy_system(("methane", "decane"), 0.04, beta))
    profiles = [system.profile(310.93, zs=[x, 1 - x]) for x in (0.897, 0.9, 0.902)]
    Ps, sigmas = np.array([(profile.P, profile.sigma) for profile in profiles]).T
    slopes = np.diff(sigmas ** (2 / 3)) / np.diff(Ps)
    assert sigmas[0] > 10 * sigmas[2]
    assert slopes[0] == pytest.approx(slopes[1], rel=0.01)


def potentials(profile, eos):
    """From thermo, for the vapour."""
    state = eos.to_TP_zs(profile.T, profile.P, list(profile.phases[1]))
    return R * profile.T * np.log(getattr(state, "fugacities_g", None) or state.fugacities_l)


@pytest.mark.parametrize("beta", [0.0, 0.3])
@pytest.mark.parametrize("xs", [[0.3, 0.7], [0.2, 0.3, 0.5]])
def test_gibbs_adsorption_on_a_cubic(xs, beta):
    arguments = phasepy_system(("methane", "hexane", "decane") if len(xs) > 2 else ("methane", "decane"), 0.04, beta)
    system, step = ift.LiquidVapor(**arguments), np.array([2e-3, *[0] * (len(xs) - 2), -2e-3])
    before, here, after = (system.profile(320.0, zs=xs + sign * step) for sign in (-1, 0, 1))
    change = potentials(after, arguments["eos"]) - potentials(before, arguments["eos"])
    assert after.sigma - before.sigma == pytest.approx(-change @ here.adsorption, rel=1e-3)
    assert here.enrichment[0] > 1.3


def test_gibbs_adsorption_on_soft_saft():
    before, here, after = (ift.LiquidVapor([C4, C2]).profile(298.15, zs=[x, 1 - x]) for x in (0.49, 0.5, 0.51))
    change = R * 298.15 * np.log(after.rhos[-1] / before.rhos[-1])  # the vapour is ideal
    assert after.sigma - before.sigma == pytest.approx(-change @ here.adsorption, rel=1e-3)


@pytest.mark.parametrize("eos", [None, "srk", thermo.PRMIXTranslatedConsistent, "VDW"])
@pytest.mark.parametrize("name", ["water", "toluene"])
def test_a_pure_fluid_is_calibrated_on_its_tension(name, eos):
    expected = package(name)[1].SurfaceTensions[0](330.0)
    assert ift.surface_tension([name], T=330.0, method="DGT", eos=eos) == pytest.approx(expected, rel=1e-6)


def test_a_supercritical_component_keeps_its_parameter_and_says_so():
    result = ift.LiquidVapor(["methane", "decane"]).interface(310.93, zs=[0.2, 0.8], method="DGT")
    assert any("methane" in line and "at 181 K" in line for line in result.sources)
    assert any("ChemSep" in line for line in result.sources)
    assert result.sigma == pytest.approx(0.0145, abs=2 * result.uncertainty)


def test_two_liquids_of_a_cubic_are_anchored_and_feel_pressure():
    system, best = ift.LiquidLiquid(["hexane", "water"], eos="PR"), ift.interfacial_tension(["water", "hexane"], 310.0)
    low, high = system.profile(310.0), system.profile(310.0, 5e7)
    assert low.sigma == pytest.approx(best, rel=1e-4)
    assert 1.01 < high.sigma / low.sigma < 1.1
    assert low.phases[0][1] > 0.99
    assert pickle.loads(pickle.dumps(system)).sigma(310.0) == pytest.approx(low.sigma, rel=1e-12)
    with pytest.warns(ift.AccuracyWarning, match="No known tension supports"):
        assert ift.interfacial_tension(["water", "hexane"], 310.0, eos="PR", anchor=False) < best / 2
    with pytest.raises(ift.SinglePhaseError, match="liquid and a gas"):
        system.sigma(400.0, 3e5)


def test_flash_results(installed, quiet):
    state = cubic_flasher("methane", "decane").flash(T=320.0, P=1e7, zs=[0.7, 0.3])
    profile = state.interface_profile()
    assert profile.phases[0] == pytest.approx(state.liquid0.zs, rel=1e-6)
    assert profile.rhos[-1].sum() == pytest.approx(state.gas.rho(), rel=1e-6)
    assert ift.surface_tension(state, method="DGT") == profile.sigma
    assert ift.surface_tension(state.liquid0, method="DGT") == pytest.approx(profile.sigma, rel=1e-5)
    assert state.interfacial_tension(method="DGT") is None
    assert cubic_flasher("methane", "decane").flash(T=320.0, P=1e7, zs=[0.1, 0.9]).interface_profile() is None

    dense = cubic_flasher("water", "methane").flash(T=300.0, P=3e7, zs=[0.5, 0.5])
    assert ift.interfacial_tension(dense, method="DGT") == pytest.approx(ift.surface_tension(dense, method="DGT"))
    assert not dense.interface_profile().warnings
    three = cubic_flasher("water", "decane", "methane").flash(T=300.0, P=3e6, zs=[0.4, 0.3, 0.3])
    assert three.interface_profile().phase_names[0] == "more polar liquid"


@pytest.mark.parametrize("flasher", [cubic_flasher, activity_flasher])
def test_a_false_vapour_gets_no_profile_of_its_own(flasher, installed):
    state = flasher("water", "hexane").flash(T=298.15, P=101325.0, zs=[0.95, 0.05])
    assert state.phase == "VL"
    with pytest.warns(ift.AccuracyWarning, match="false vapour"):
        assert state.interface_profile().sigma == pytest.approx(0.050, abs=2e-4)


def test_streams_and_mixtures_have_profiles(installed):
    expected = ift.interfacial_tension(["water", "toluene"], 298.15)
    assert thermo.Mixture(["water", "toluene"], zs=[0.5, 0.5]).interface_profile().sigma == pytest.approx(expected)
    stream = thermo.EquilibriumStream(activity_flasher("water", "toluene"), T=298.15, P=1e6, zs=[0.5, 0.5], n=1.0)
    assert stream.interface_profile().sigma == pytest.approx(expected, rel=1e-5)


def test_soft_saft_against_all_of_table_2(shared_data, figure):
    errors, densities = {}, []
    with (shared_data / "published" / "oliveira2012_table2_mixtures.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            names, x2 = [row["component1"], row["component2"]], float(row["x2"])
            error = ift.surface_tension(names, 298.15, zs=[1 - x2, x2], method="DGT") * 1e3
            errors.setdefault(names[1] if 0 < x2 < 1 else "pure", []).append(
                abs(error - float(row["gamma_298.2K_mN_m"]))
            )
            if x2 in (0, 1):
                name = names[int(x2)]
                with np.errstate(all="ignore"):
                    rho = Isobar(soft_saft([name], 298.15), 101325 / (R * 298.15)).densities(np.ones((1, 1))).item()
                densities.append(rho * MASSES[int(name[2:].partition("m")[0])] * 1e-6 / float(row["rho_298.15K_g_cm3"]))
    pure, density = max(errors.pop("pure")), np.abs(np.subtract(densities, 1)).max()
    mean, worst = max(map(np.mean, errors.values())), max(map(max, errors.values()))
    figure(
        f"soft-SAFT against Table 2, at worst: pure density {density:.2%}, pure tension {pure:.3f} mN/m, "
        f"a binary's mean {mean:.3f}, a point {worst:.3f}"
    )
    assert [len(values) for values in errors.values()] == [5] * 6
    assert density <= 0.006
    assert pure <= 0.25
    assert mean <= 0.12
    assert worst <= 0.22


@pytest.mark.parametrize("name", [C4, "[bmim][Tf2N]", "1-butyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide"])
def test_an_ionic_liquid_by_its_spellings(name):
    """The independent implementation's value."""
    assert ift.surface_tension([name], T=298.15, method="DGT") == pytest.approx(0.033135, abs=1e-6)


def test_soft_saft_knows_its_limits():
    with pytest.warns(ift.AccuracyWarning, match="soft-SAFT is extrapolated"):
        ift.surface_tension([C4], T=273.15, method="DGT")
    with pytest.raises(ift.MissingDataError, match="does not hold"):
        ift.surface_tension([C4], T=230.0, method="DGT")
    with pytest.raises(ift.MissingDataError, match="water has no soft-SAFT"):
        ift.surface_tension([C4, "water"], T=300.0, zs=[0.5, 0.5], method="DGT")
    with pytest.raises(ift.MissingDataError, match="Tc, Pc and omega"):
        ift.surface_tension(["[C4mim][BF4]"], T=300.0, method="DGT")
    unstable = ift.Parameters().with_soft_saft_pair([C4, "[C10mim][NTf2]"], xi=0.94)
    with pytest.raises(ift.ThreeLiquidsError, match="splits into two liquids"):
        ift.surface_tension([C4, "[C10mim][NTf2]"], T=298.15, zs=[0.5, 0.5], method="DGT", parameters=unstable)
    liquids = ift.LiquidLiquid([C4, "[C10mim][NTf2]"], parameters=unstable, eos="soft-SAFT")
    with pytest.warns(ift.AccuracyWarning, match="No known tension"):
        assert 0 < liquids.sigma(298.15) < 0.01


TWIN = {"m": 6.175, "sigma": 4.211e-10, "epsilon": 399.4, "sites": (1, 2), "epsilon_HB": 3450, "K_HB": 2.25e-27}


def test_a_users_fluid_and_splitting_a_component_in_two():
    mine = ift.Parameters().with_soft_saft("twin", MW=419.34, c=18.05e-19, **TWIN)
    pure = ift.surface_tension([C4], T=298.15, method="DGT")
    assert ift.surface_tension(["Twin"], 298.15, method="DGT", parameters=mine) == pytest.approx(pure, rel=1e-9)
    assert ift.surface_tension(["twin", C4], 298.15, zs=[0.3, 0.7], method="DGT", parameters=mine) == pytest.approx(
        pure
    )
    mine = ift.Parameters().with_soft_saft("twin", MW=419.34, **TWIN)
    with pytest.raises(ift.MissingDataError, match="with_influence"):
        ift.surface_tension(["twin"], 298.15, method="DGT", parameters=mine)
    mine = mine.with_tension(["twin"], 0.03, T=298.15)
    assert ift.surface_tension(["twin"], 298.15, method="DGT", parameters=mine) == pytest.approx(0.03)


@pytest.mark.parametrize("eos", ["peng-robinson", thermo.PRMIX, phasepy_system(("hexane",))["eos"]])
def test_an_influence_parameter_stays_with_its_equation_of_state(eos, tmp_path):
    ift.Parameters().with_influence(["hexane"], c=3e-19, eos=eos).save(tmp_path / "mine.toml")
    mine, anywhere = ift.Parameters.load(tmp_path / "mine.toml"), ift.Parameters().with_influence(["hexane"], c=3e-19)

    def sigma(eos, parameters=None):
        return ift.surface_tension(["hexane"], 300.0, eos=eos, parameters=parameters)

    assert sigma("PR", mine) == sigma("PR", anywhere) != sigma("PR")
    with pytest.warns(ift.AccuracyWarning, match="c of hexane belongs to PR, and is not used with SRK"):
        assert sigma("SRK", mine) == sigma("SRK") != sigma("SRK", anywhere)


def test_a_soft_saft_fluid_keeps_its_influence_parameter_from_a_cubic():
    mine = ift.Parameters().with_soft_saft("decane", m=4.3, sigma=3.98e-10, epsilon=272.7, c=1.1e-18)
    state = {"IDs": ["hexane", "decane"], "T": 298.15, "zs": [0.5, 0.5], "method": "DGT"}
    with pytest.warns(ift.AccuracyWarning, match="belongs to soft-SAFT"):
        assert ift.surface_tension(**state, parameters=mine) == ift.surface_tension(**state)


def stored_parameters():
    mine = ift.Parameters().with_soft_saft("decane", m=4.3, sigma=3.98e-10, epsilon=272.7, c=1.1e-18)
    mine = mine.with_soft_saft("hexane", m=2.83, sigma=3.93e-10, epsilon=254.4)
    return mine.with_influence(["hexane", "decane"], beta=0.1).with_soft_saft_pair(["hexane", "decane"], xi=1.01)


def test_attached_and_stored_in_format_2():
    """The stored file must never be regenerated: it stands for what users have saved."""
    names, state = ["hexane", "decane"], {"T": 298.15, "zs": [0.5, 0.5]}
    expected = ift.surface_tension(names, **state, method="DGT", parameters=stored_parameters())
    correlations = thermo.ChemicalConstantsPackage.from_IDs(names)[1]
    fresh = ift.attach(correlations, method="DGT", parameters=stored_parameters()).SurfaceTensionMixture.as_json()
    for text in (
        json.dumps(fresh),
        (Path(__file__).parents[2] / "stored" / "attached_format_2.json").read_text("utf-8"),
    ):
        assert ift.AttachedSurfaceTension.from_json(json.loads(text))(P=1e5, **state) == pytest.approx(expected)
    plain = ift.attach(thermo.Mixture(names, zs=state["zs"]), method="DGT").sigma
    assert plain == pytest.approx(ift.surface_tension(names, **state, method="DGT"))
    assert plain != pytest.approx(expected, rel=1e-3)


def psrk():
    constants = package("hexane", "decane")[0]
    groups = thermo.UNIFAC.from_subgroups(300.0, [0.5, 0.5], constants.PSRK_groups, version=2)
    alphas = [[1.0, -0.3, 0.4]] * 2
    return thermo.PSRK(constants.Tcs, constants.Pcs, constants.omegas, [0.5, 0.5], alphas, groups, T=300.0, P=1e5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"eos": "Peng"}, "no equation of state"),
        ({"eos": 3}, "no equation of state"),
        ({"eos": phasepy_system(("hexane",))["eos"]}, "1 components but 2"),
        ({"eos": phasepy_system(("decane", "hexane"))["eos"]}, "another order"),
        ({"eos": "PR", "method": "BUTLER"}, "Only DGT"),
        ({"eos": "PR", "activity_model": activity_flasher("hexane", "decane").liquids[0].GibbsExcessModel}, "not both"),
        (
            {"method": "DGT", "activity_model": activity_flasher("hexane", "decane").liquids[0].GibbsExcessModel},
            "no vapour",
        ),
        ({"eos": psrk()}, "van der Waals's rule"),
        ({"eos": "PR", "zs": None}, "pass P"),
    ],
)
def test_bad_models(arguments, message):
    with pytest.raises(ift.InputError, match=message):
        ift.surface_tension(["hexane", "decane"], **{"T": 300.0, "zs": [0.5, 0.5]} | arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.with_influence(["hexane"], beta=0.1), "c for one"),
        (lambda p: p.with_influence(["hexane", "water"]), "c for one"),
        (lambda p: p.with_influence(["hexane"], c=4.3), "c must be"),
        (lambda p: p.with_influence(["hexane"], c=4e-19, eos="Peng"), "no equation of state"),
        (lambda p: p.with_influence(["hexane", "water"], kappa=1e-6, eos="PR"), "activity model"),
        (lambda p: p.with_influence(["hexane", "water"], beta=-0.1), "beta must be"),
        (lambda p: p.with_soft_saft("hexane", m=2.8, sigma=3.93, epsilon=254), "sigma must be"),
        (lambda p: p.with_soft_saft("hexane", m=2.8, sigma=4e-10, epsilon=254, sites=(1, 1)), "all three"),
        (lambda p: p.with_soft_saft("my solvent 7", m=2.8, sigma=4e-10, epsilon=254), "MW"),
    ],
)
def test_bad_parameters(call, message):
    with pytest.raises(ift.InputError, match=message):
        call(ift.Parameters())


def test_no_spikes_along_pressure_or_composition(quiet):
    """A route that doubles back is a false minimum."""
    Ps, x = np.linspace(7e6, 9e6, 21), np.linspace(0.44, 0.47, 16)
    gas = ift.surface_tension(["water", "nitrogen"], T=298.15, eos="PR", P=Ps)
    feeds = np.column_stack([0.5 + 0 * x, x, 0.5 - x])
    liquids = ift.interfacial_tension(["water", "hexane", "toluene"], T=298.15, P=1e6, eos="PR", zs=feeds)
    for sigmas in (gas, liquids):
        assert np.abs(np.diff(sigmas, 2)).max() < 4e-4 * sigmas.min()


def test_no_jump_in_a_surface_where_a_pair_comes_to_split(quiet):
    """Water and THF do at 344.8 K, and their beta is calibrated from there on."""
    names, zs = ["THF", "propylene carbonate", "carbon disulfide", "water", "formic acid"], [38, 25, 15, 14, 8]
    sigmas = ift.surface_tension(names, np.linspace(344, 345.6, 9), zs=np.divide(zs, 100), eos="PR")
    assert np.abs(np.diff(sigmas, 2)).max() < 2e-4 * sigmas.min()


def test_a_cubic_without_a_kij_gives_no_tension_to_liquids_that_mix(quiet):
    with pytest.raises(ift.SinglePhaseError, match="the two alone mix"):
        ift.interfacial_tension(["water", "ethanol"], 300.0, eos="PR")
    assert ift.interfacial_tension(["water", "ethanol"], 300.0, eos="PR", anchor=False) > 0
    names, zs = ["butyl acetate", "styrene", "1-butanol", "water"], [0.03, 0.2, 0.45, 0.32]
    below, above = ift.interfacial_tension(names, [401.0, 402.0], zs=zs, eos="PR")  # water and butanol close between
    assert 0 < below < 2e-4
    assert np.isnan(above)


def test_no_jump_between_liquids_where_a_minor_pair_comes_to_split(quiet):
    sigmas = ift.interfacial_tension(
        ["water", "THF", "hexane"], np.linspace(344.7, 344.9, 9), zs=[0.5, 0.1, 0.4], eos="PR"
    )
    assert np.abs(np.diff(sigmas, 2)).max() < 2e-3 * sigmas.min()


def test_adsorption_is_not_relative_to_a_trace_that_underflows(quiet):
    result = ift.LiquidVapor(["water", "limonene"]).interface(357.0, zs=[1e-300, 1.0], method="DGT")
    assert np.isfinite(result.adsorption).all()


@pytest.mark.parametrize(
    ("oil", "trace"), [("ethyl acetate", "hexane"), ("1-butanol", "hexane"), ("toluene", "methane")]
)
def test_a_trace_leaves_a_cubics_binary_as_it_is(oil, trace, quiet):
    feeds = [[0.6, 0.4, 0], [0.6, 0.4 - 1e-9, 1e-9]]
    binary, ternary = ift.interfacial_tension(["water", oil, trace], T=298.15, P=1e6, eos="PR", zs=feeds)
    assert ternary == pytest.approx(binary, rel=2e-3)


def test_a_gas_over_a_polar_liquid():
    with pytest.warns(ift.AccuracyWarning, match="assumed"):
        assert 0.025 < ift.surface_tension(["ethylene glycol", "methane"], T=298.15, P=1e7, eos="PR") < 0.045
    with pytest.warns(ift.AccuracyWarning, match="thinner than a molecule"):
        result = ift.LiquidVapor(["ethylene glycol", "methane"], eos="PR", anchor=False).interface(T=298.15, P=1e7)
    assert result.uncertainty > result.sigma


def test_ionic_liquids_at_one_atmosphere_and_in_traces():
    system = ift.LiquidVapor(["[C1mim][NTf2]", "[C10mim][NTf2]"], eos="soft-SAFT")
    assert system.sigma(298.15, 101325.0, [0.5, 0.5]) == system.sigma(298.15, zs=[0.5, 0.5])
    assert system.sigma(298.15, zs=[1e-9, 1 - 1e-9]) == pytest.approx(system.sigma(298.15, zs=[0, 1]))
