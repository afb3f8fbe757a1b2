"""Tensions of thermo's flash results, and the methods that `install` adds."""

import pickle

import numpy as np
import pytest
from thermo import NRTL, EquilibriumState, EquilibriumStream, Mixture

import thermo_ift as ift
from tests.thermo_setups import activity_flasher, cubic_flasher, dortmund, package
from thermo_ift_adapters.identifiers import identify
from thermo_ift_adapters.unifac import groups_of

AMBIENT = {"T": 298.15, "P": 101325.0}
EXTRACTION = ("water", "toluene", "acetone")


@pytest.fixture(autouse=True)
def installed():
    ift.install()
    yield
    ift.uninstall()


def from_names(*names, T=298.15):
    return ift.interfacial_tension(names, T=T)


@pytest.mark.parametrize("flasher", [activity_flasher, cubic_flasher])
@pytest.mark.parametrize("names", [("water", "hexane"), ("chloroform", "water")])
def test_a_binary_flash_keeps_its_tie_line_and_gets_the_best_tension(flasher, names):
    state = flasher(*names).flash(**AMBIENT, zs=[0.5, 0.5])
    result = state.interface()
    assert result.sigma == ift.interfacial_tension(state) == pytest.approx(from_names(*names), rel=1e-4)
    water = names.index("water")
    assert [list(xs) for xs in result.phases] == sorted(
        (liquid.zs for liquid in state.liquids), key=lambda zs: -zs[water]
    )


def test_dortmund_water_and_hexane_against_the_measured_value():
    state = activity_flasher("water", "hexane").flash(**AMBIENT, zs=[0.5, 0.5])
    assert state.interfacial_tension() == pytest.approx(0.0505, abs=0.0015)
    assert state.interfacial_tension(anchor=False) < 0.04


@pytest.mark.parametrize(
    ("flasher", "T", "zs"),
    [
        (activity_flasher, 298.15, [0.95, 0.05]),
        (activity_flasher, 350, [0.95, 0.05]),
        (cubic_flasher, 298.15, [0.99, 0.01]),
    ],
)
def test_a_false_vapour_is_noticed_and_the_liquids_solved(flasher, T, zs):
    state = flasher("water", "toluene").flash(T=T, P=101325.0, zs=zs)
    assert state.phase == "VL"
    with pytest.warns(ift.AccuracyWarning, match="false vapour"):
        assert ift.interfacial_tension(state) == pytest.approx(from_names("water", "toluene", T=T), rel=1e-4)


def test_a_false_vapour_in_a_ternary_gives_the_models_own_tie_line():
    state = activity_flasher(*EXTRACTION).flash(**AMBIENT, zs=[0.93, 0.05, 0.02])
    expected = ift.interfacial_tension(EXTRACTION, T=298.15, zs=state.zs, activity_model=dortmund(*EXTRACTION))
    with pytest.warns(ift.AccuracyWarning, match="false vapour"):
        assert state.interfacial_tension() == pytest.approx(expected, rel=1e-6)


def test_a_missed_split_is_noticed():
    state = activity_flasher("water", "toluene", liquids=1).flash(**AMBIENT, zs=[0.5, 0.5])
    with pytest.warns(ift.AccuracyWarning, match="missed the split"):
        assert state.interfacial_tension() == pytest.approx(from_names("water", "toluene"), rel=1e-6)


def test_a_split_lost_near_the_plait_point_is_found():
    from thermo import UNIFAC, unifac

    names = ("water", "benzene", "ethanol")
    groups = [groups_of(identify(name).CAS, "LLE") for name in names]
    model = UNIFAC.from_subgroups(298.15, [0.4, 0.3, 0.3], groups, unifac.LLEUFSG, unifac.LLEUFIP, version=0)
    state = activity_flasher(*names, model=model).flash(**AMBIENT, zs=[0.22681, 0.34089, 0.4323])
    assert state.phase == "L"
    with pytest.warns(ift.AccuracyWarning, match="missed the split"):
        assert 0 < state.interfacial_tension() < 1e-4


def test_with_a_real_vapour_the_two_liquids_are_used():
    names, conditions = ("water", "decane", "methane"), {"T": 320.0, "P": 3e6, "zs": [0.4, 0.3, 0.3]}
    state = cubic_flasher(*names).flash(**conditions)
    assert state.phase == "VLL"
    result = state.interface()
    assert result.sigma == pytest.approx(from_names("water", "decane", T=320), abs=0.003)
    assert result.phases[1][2] == max(liquid.zs[2] for liquid in state.liquids) > 0.05
    with pytest.warns(ift.AccuracyWarning, match="missed the split"):
        mended = cubic_flasher(*names, liquids=1).flash(**conditions).interface()
    assert np.array(mended.phases) == pytest.approx(np.array(result.phases), rel=1e-4)


@pytest.mark.parametrize(
    ("flasher", "names", "conditions", "cause"),
    [
        (activity_flasher, ("water", "ethanol"), {"T": 298.15, "P": 1e5, "zs": [0.5, 0.5]}, "miscible"),
        (activity_flasher, ("water", "toluene"), {"T": 365.0, "P": 1e5, "zs": [0.9, 0.1]}, "vapour"),
        (activity_flasher, ("water", "toluene"), {"T": 400.0, "P": 1e5, "zs": [0.5, 0.5]}, "no liquid"),
        (cubic_flasher, ("decane", "methane"), {"T": 320.0, "P": 3e6, "zs": [0.5, 0.5]}, "vapour"),
        (cubic_flasher, ("water", "methane"), {"T": 320.0, "P": 3e6, "zs": [0.5, 0.5]}, "is a gas"),
    ],
)
def test_without_two_liquids_the_function_raises_and_the_method_returns_none(flasher, names, conditions, cause):
    state = flasher(*names).flash(**conditions)
    with pytest.raises(ift.SinglePhaseError, match=cause):
        ift.interfacial_tension(state)
    assert state.interfacial_tension() is None
    assert state.interface() is None


def test_a_third_liquid_that_thermo_never_sought():
    names, zs = ("water", "hexadecane", "1-butanol"), [0.5, 0.2, 0.3]
    with pytest.raises(ift.ThreeLiquidsError):
        activity_flasher(*names).flash(**AMBIENT, zs=zs).interfacial_tension()
    flasher = activity_flasher(*names)
    layers = [[0.97, 1e-8, 0.03 - 1e-8], [0.35, 0.02, 0.63], [0.02, 0.85, 0.13]]
    liquids = [flasher.liquids[0].to(**AMBIENT, zs=xs) for xs in layers]
    state = EquilibriumState(
        *AMBIENT.values(),
        zs,
        None,
        liquids,
        [],
        [0.4, 0.4, 0.2],
        constants=flasher.constants,
        correlations=flasher.correlations,
    )
    with pytest.raises(ift.ThreeLiquidsError, match="Pass the two"):
        ift.interfacial_tension(state)


def test_the_search_for_a_third_liquid_raises_no_false_alarm():
    flasher = activity_flasher("water", "toluene", "1-butanol")
    for T in np.linspace(290, 315, 20).tolist():
        state = flasher.flash(T=T, P=1e5, zs=[0.6, 0.3, 0.1])
        assert sorted(map(list, state.interface().phases)) == sorted(liquid.zs for liquid in state.liquids)


def test_two_liquids_that_are_not_in_equilibrium_are_solved_again():
    flasher = activity_flasher("water", "1-butanol")
    cold, hot = (flasher.flash(T=T, P=1e5, zs=[0.8, 0.2]) for T in (298.15, 340.0))
    stale = [liquid.to(**AMBIENT, zs=liquid.zs) for liquid in hot.liquids]
    state = EquilibriumState(
        *AMBIENT.values(),
        hot.zs,
        None,
        stale,
        [],
        hot.betas,
        constants=hot.constants,
        correlations=hot.correlations,
    )
    with pytest.warns(ift.AccuracyWarning, match="not a true equilibrium"):
        assert np.array(state.interface().phases) == pytest.approx(np.array(cold.interface().phases), rel=1e-5)


@pytest.mark.parametrize("gas", ["nitrogen", "methane", "carbon dioxide", "hydrogen sulfide"])
def test_a_gas_blanket_hardly_changes_the_tension(gas):
    state = cubic_flasher("water", "toluene", gas).flash(**AMBIENT, zs=[0.5, 0.4, 0.1])
    assert state.interfacial_tension() == pytest.approx(from_names("water", "toluene"), rel=0.08)


def test_a_polar_solute_on_a_cubic_divides_as_it_does_by_names():
    names, zs = ("water", "toluene", "acetic acid"), [0.5, 0.4, 0.1]
    state = cubic_flasher(*names).flash(**AMBIENT, zs=zs)
    assert state.interfacial_tension() == pytest.approx(ift.interfacial_tension(names, AMBIENT["T"], zs=zs), rel=1e-4)
    with pytest.warns(ift.AccuracyWarning, match="fitted kijs"):
        state.interfacial_tension(anchor=False)


def test_a_split_that_the_data_deny_is_refused_on_a_cubic_and_flagged_on_an_activity_model():
    assert cubic_flasher("water", "ethanol").flash(**AMBIENT, zs=[0.7, 0.3]).interface() is None
    model = NRTL(T=298.15, xs=[0.5, 0.5], tau_as=[[0, 2.0], [2.0, 0]], alpha_cs=[[0, 0.2], [0.2, 0]])
    state = activity_flasher("water", "ethanol", model=model).flash(**AMBIENT, zs=[0.5, 0.5])
    with pytest.warns(ift.AccuracyWarning, match="by the best data they mix"):
        result = state.interface()
    assert result.uncertainty >= result.sigma


def test_streams_phases_copies_and_zero_fractions():
    flasher = activity_flasher(*EXTRACTION)
    state = flasher.flash(**AMBIENT, zs=[0.6, 0.3, 0.1])
    sigma = state.interfacial_tension()
    stream = EquilibriumStream(flasher, **AMBIENT, zs=state.zs, m=1.0)
    assert stream.interfacial_tension() == stream.value("interfacial_tension") == pytest.approx(sigma)
    assert ift.interfacial_tension([state.liquid1, state.liquid0]) == pytest.approx(sigma)
    assert ift.interfacial_tension(state.liquid_bulk) == pytest.approx(sigma)
    with pytest.raises(ift.InputError, match="Pass both"):
        ift.interfacial_tension(state.liquid0)
    assert pickle.loads(pickle.dumps(state)).interfacial_tension() == sigma
    binary = flasher.flash(**AMBIENT, zs=[0.6, 0.4, 0.0]).interface()
    assert binary.sigma == pytest.approx(from_names("water", "toluene"), rel=1e-5)
    assert binary.phases[0][2] == 0


def test_flashers_with_different_models_do_not_share_an_answer():
    def flash(tau):
        model = NRTL(T=298.15, xs=[0.5, 0.5], tau_as=[[0, tau], [2.0, 0]], alpha_cs=[[0, 0.2], [0.2, 0]])
        return activity_flasher("water", "hexane", model=model).flash(T=298.15, P=1e6, zs=[0.5, 0.5])

    for tau in (3.0, 5.0):
        assert flash(tau).interfacial_tension() == pytest.approx(from_names("water", "hexane"), rel=1e-4)


def test_a_legacy_mixture_is_split_with_the_shipped_parameters():
    mixture = Mixture(["water", "hexane"], zs=[0.5, 0.5], T=298.15)
    assert mixture.interfacial_tension() == pytest.approx(from_names("water", "hexane"), rel=1e-4)
    assert Mixture(["water", "ethanol"], zs=[0.5, 0.5]).interfacial_tension() is None
    assert Mixture(["water", "hexane"], zs=[0.5, 0.5], T=400).interfacial_tension() is None


def test_misuse_of_a_state():
    flasher = activity_flasher("water", "hexane")
    with pytest.raises(ift.InputError, match="Leave out T"):
        ift.interfacial_tension(flasher.flash(**AMBIENT, zs=[0.5, 0.5]), T=300)
    with pytest.raises(ift.InputError, match="did not come out of a flash"):
        ift.interfacial_tension(flasher.liquids[0].to(**AMBIENT, zs=[0.5, 0.5]))


def test_install_changes_no_result_and_uninstall_leaves_no_trace():
    def state():
        return activity_flasher(packages=package("water", "hexane"), model=dortmund("water", "hexane")).flash(
            **AMBIENT, zs=[0.5, 0.5]
        )

    ift.install()
    used = state()
    used.interface()
    during = used.sigma(), used.as_json().keys()
    ift.uninstall()
    ift.uninstall()
    assert (state().sigma(), state().as_json().keys()) == during
    assert not any(
        hasattr(cls, name) for cls in (EquilibriumState, Mixture) for name in ("interface", "interfacial_tension")
    )


@pytest.mark.parametrize("oil", ["hexane", "toluene"])
def test_a_salt_raises_a_flashed_binary_as_it_does_by_name(oil, quiet):
    state, salts = activity_flasher("water", oil).flash(T=298.15, P=1e5, zs=[0.5, 0.5]), {"NaCl": 4.0}
    by_name = ift.interfacial_tension(["water", oil], 298.15, salts=salts)
    assert ift.interfacial_tension(state, salts=salts) == pytest.approx(by_name, rel=2e-3)


def test_a_state_takes_an_array_of_salts(quiet):
    molalities = [1.0, 2.0]
    two_liquids = activity_flasher("water", "hexane").flash(T=300, P=1e5, zs=[0.5, 0.5])
    one_liquid = activity_flasher("water", "ethanol").flash(T=300, P=1e5, zs=[0.95, 0.05])
    for function, state in [(ift.interfacial_tension, two_liquids), (ift.surface_tension, one_liquid)]:
        one_by_one = [function(state, salts={"NaCl": molality}) for molality in molalities]
        assert function(state, salts={"NaCl": molalities}) == pytest.approx(one_by_one)
