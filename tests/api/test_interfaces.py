"""Identities: `interfaces` labels each phase by what it is, and gives what the single calls give."""

import pickle

import pytest
from thermo import Mixture

import thermo_ift as ift
from tests import stream_sweep
from tests.thermo_setups import activity_flasher, cubic_flasher

SEPARATOR = ("water", "methane", "decane"), 323.15, 5e6, [0.4, 0.4, 0.2]
ALL_THREE = [("gas", "aqueous"), ("gas", "organic"), ("aqueous", "organic")]
BRINE = {"NaCl": 2.0}


def flashed(names, T, P, zs, **options):
    return cubic_flasher(*names, with_kijs=True, **options).flash(T=T, P=P, zs=zs)


def test_a_separator_gives_what_the_single_calls_give():
    state = flashed(*SEPARATOR)
    water, oil = sorted(state.liquids, key=lambda liquid: -liquid.zs[0])
    found = ift.interfaces(state, salts=BRINE)
    assert list(found) == ALL_THREE
    assert found["organic", "aqueous"] is found["aqueous", "organic"]
    assert found["aqueous", "organic"].sigma == pytest.approx(ift.interfacial_tension(state, salts=BRINE))
    assert found["gas", "aqueous"].sigma == pytest.approx(ift.surface_tension(water, salts=BRINE), rel=1e-5)
    assert found["gas", "organic"].sigma == pytest.approx(ift.surface_tension(oil), rel=1e-5)
    under_methane = ift.surface_tension(["water"], *SEPARATOR[1:3], gas="methane", salts=BRINE)
    assert found["gas", "aqueous"].sigma == pytest.approx(under_methane, rel=2e-3)


@pytest.mark.parametrize(
    ("stream", "keys"),
    [
        (SEPARATOR, ALL_THREE),
        ((("water", "CO2"), 323.15, 2e7, [0.5, 0.5]), [("gas", "aqueous")]),
        ((("water", "propane"), 300.0, 3e6, [0.5, 0.5]), [("gas", "aqueous")]),
        ((("methane", "decane"), 320.0, 3e7, [0.85, 0.15]), [("gas", "organic")]),
        ((("methane", "propane"), 250.0, 3e6, [0.5, 0.5]), [("gas", "organic")]),
        ((("water", "methane", "propane"), 280.0, 3e6, [0.3, 0.3, 0.4]), ALL_THREE),
        ((("water", "methane", "decane"), 320.0, 3e7, [0.4, 0.2, 0.4]), [("aqueous", "organic")]),
        ((("water", "methane", "decane"), 470.0, 1e6, [0.4, 0.3, 0.3]), [("gas", "organic")]),
        ((("water", "ethylene glycol", "methane", "heptane"), 290.0, 7e6, [0.3, 0.1, 0.4, 0.2]), ALL_THREE),
        ((("methane", "ethane"), 300.0, 3e7, [0.9, 0.1]), []),
    ],
)
def test_a_feed_by_names_is_like_thermos_flash(stream, keys, quiet):
    by_names, by_thermo = ift.interfaces(*stream), ift.interfaces(flashed(*stream))
    assert list(by_names) == list(by_thermo) == keys
    for key in keys:
        assert by_names[key].sigma == pytest.approx(by_thermo[key].sigma, abs=by_thermo[key].uncertainty)


@pytest.mark.parametrize(
    ("names", "T", "zs", "keys"),
    [
        (["water", "toluene", "acetone"], 298.15, [0.6, 0.3, 0.1], [("aqueous", "organic")]),
        (["water", "toluene"], 362.0, [0.1, 0.9], [("gas", "organic")]),
        (["water", "ethanol"], 298.15, [0.5, 0.5], []),
        (["water", "ethanol"], 355.0, [0.5, 0.5], [("gas", "aqueous")]),
        (["water", "ethanol"], 400.0, [0.5, 0.5], []),
        (["methanol", "hexane"], 280.0, [0.5, 0.5], [("organic", "organic 2")]),
        (["water", "methane", "decane"], 300.0, [0.5, 0.0, 0.5], [("aqueous", "organic")]),
    ],
)
def test_feeds_without_a_gas(names, T, zs, keys, quiet):
    assert list(ift.interfaces(names, T, 101325, zs)) == keys


def test_two_aqueous_liquids(quiet):
    found = ift.interfaces(["water", "PEG4000", "Na2SO4"], 298.15, 1e5, ws=[0.75, 0.15, 0.1])
    assert list(found) == [("aqueous", "aqueous 2")]


def test_a_false_vapour_has_no_interface():
    state = activity_flasher("water", "toluene").flash(T=298.15, P=101325, zs=[0.95, 0.05])
    with pytest.warns(ift.AccuracyWarning, match="false vapour"):
        assert list(ift.interfaces(state)) == [("aqueous", "organic")]


def test_nor_has_that_of_a_cubic():
    state = flashed(("water", "decane"), 323.15, 1e5, [0.5, 0.5])
    assert state.phase == "VL"
    with pytest.warns(ift.AccuracyWarning, match="missed a liquid"):
        assert list(ift.interfaces(state)) == [("aqueous", "organic")]


def test_a_flash_for_two_phases_gets_its_third():
    with pytest.warns(ift.AccuracyWarning, match="missed"):
        found = ift.interfaces(flashed(*SEPARATOR, liquids=1))
    expected = ift.interfaces(*SEPARATOR)
    assert [found[key].sigma for key in ALL_THREE] == pytest.approx([one.sigma for one in expected.values()], rel=0.01)


@pytest.mark.parametrize("names", [("water", "CO2"), ("decane", "methane")])
def test_a_dense_gas_that_thermo_calls_a_liquid_gives_one_answer_to_every_call(names):
    state = flashed(names, 323.15, 3e7, [0.15, 0.85])
    assert state.phase == "LL"
    (interface,) = ift.interfaces(state).values()
    answers = [ift.surface_tension(state), ift.interfacial_tension(state), *map(ift.surface_tension, state.liquids)]
    assert answers == pytest.approx([interface.sigma] * 4, rel=1e-4)


def test_an_attached_cubic_knows_each_liquids_gas():
    names, T, P, zs = SEPARATOR
    flasher = ift.attach(pickle.loads(pickle.dumps(cubic_flasher(*names))))  # The copy spares the shared package.
    state = flasher.flash(T=T, P=P, zs=zs)
    found = ift.interfaces(state)
    expected = [found["gas", "organic"].sigma, found["gas", "aqueous"].sigma]
    assert sorted(liquid.sigma() for liquid in state.liquids) == pytest.approx(expected, rel=1e-5)
    with pytest.warns(ift.AccuracyWarning, match="no surface"):
        assert flasher.flash(T=300.0, P=5e7, zs=[1e-6, 1 - 2e-6, 1e-6]).sigma() == 0


def test_the_method_on_thermos_objects():
    ift.install()
    try:
        assert list(flashed(*SEPARATOR).interfaces()) == ALL_THREE
        assert list(Mixture(["water", "hexane"], zs=[0.5, 0.5]).interfaces()) == [("aqueous", "organic")]
    finally:
        ift.uninstall()


def test_it_is_a_read_only_mapping_that_names_what_it_has():
    found = ift.interfaces(["water", "CO2"], 323.15, 1e7, [0.5, 0.5])
    assert (("aqueous", "gas") in found, "gas" in found, found.get(("gas", "organic"))) == (True, False, None)
    with pytest.raises(KeyError, match="aqueous"):
        found["gas", "organic"]
    with pytest.raises(TypeError):
        found["gas", "aqueous"] = None


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((SEPARATOR[0], 300.0), {"zs": SEPARATOR[3]}, "Pass both"),
        ((SEPARATOR[0], [300.0, 310.0], 1e6, SEPARATOR[3]), {}, "one state"),
        (SEPARATOR, {"salts": {"NaCl": [1.0, 2.0]}}, "one state"),
    ],
)
def test_bad_input(arguments, options, cause):
    with pytest.raises(ift.InputError, match=cause):
        ift.interfaces(*arguments, **options)


@pytest.mark.parametrize("seed", [0, 1, 12, 27])
def test_every_state_of_a_well_stream_gets_all_its_interfaces(seed):
    outcomes, faults = stream_sweep.try_stream(seed)
    assert (faults, outcomes["thermo failed"]) == ([], 0)


@pytest.mark.filterwarnings("ignore::thermo_ift.AccuracyWarning")
@pytest.mark.parametrize(("alcohol", "gas"), [("ethanol", "methane"), ("ethanol", "nitrogen"), ("methanol", "methane")])
def test_water_and_an_alcohol_that_a_cubic_splits_are_one_liquid(alcohol, gas):
    feed = ("water", alcohol, gas), 300.0, 7e6, [0.4, 0.1, 0.5]
    state = cubic_flasher(*feed[0]).flash(T=300.0, P=7e6, zs=feed[3])
    assert len(state.liquids) == 2
    with pytest.raises(ift.SinglePhaseError, match="one liquid"):
        ift.interfacial_tension(state)
    found = ift.interfaces(state)
    assert list(found) == [("gas", "aqueous")]
    assert found["gas", "aqueous"].sigma == pytest.approx(ift.interfaces(*feed)["gas", "aqueous"].sigma, rel=0.05)


@pytest.mark.filterwarnings("ignore::thermo_ift.AccuracyWarning")
def test_the_gas_and_the_oil_meet_the_same_aqueous_methanol():
    feed = ("water", "methanol", "methane", "heptane"), 280.0, 7e6, [0.2, 0.1, 0.5, 0.2]
    found = ift.interfaces(cubic_flasher(*feed[0]).flash(T=280.0, P=7e6, zs=feed[3]))
    assert found["gas", "aqueous"].sigma == pytest.approx(ift.interfaces(*feed)["gas", "aqueous"].sigma, rel=0.1)


@pytest.mark.filterwarnings("ignore::thermo_ift.AccuracyWarning")
@pytest.mark.parametrize(
    "feed",
    [
        (("water", "methane", "decane"), 515.0, 1e7, [0.6, 0.2, 0.2]),
        (("water", "nitrogen", "toluene"), 480.0, 6e6, [0.5, 0.2, 0.3]),
    ],
)
def test_a_hot_oil_whose_moles_are_half_water_is_still_an_oil(feed):
    state = flashed(*feed)
    assert min(liquid.zs[0] for liquid in state.liquids) > 0.5
    found = ift.interfaces(state)
    assert list(found) == ALL_THREE
    assert found["gas", "organic"].sigma == pytest.approx(ift.interfaces(*feed)["gas", "organic"].sigma, abs=1.5e-3)


def test_a_dense_hydrocarbon_beside_water_is_not_taken_for_one_phase():
    with pytest.raises(ift.InputError, match="gas="):
        ift.interfaces(flashed(("water", "butane"), 450.0, 1e7, [0.5, 0.5]))


def test_a_heavy_vapour_under_pressure_is_warned_of():
    with pytest.warns(ift.AccuracyWarning, match="hydrocarbon vapour"):
        ift.interfaces(flashed(("water", "butane"), 400.0, 2e6, [0.5, 0.5]))
    with pytest.warns(ift.AccuracyWarning, match="above its critical temperature"):
        ift.surface_tension(flashed(("butane", "decane"), 450.0, 2.4e6, [0.7, 0.3]))
    with pytest.warns(ift.AccuracyWarning, match="above its critical temperature"):
        ift.surface_tension(flashed(("butane", "decane", "methane"), 450.0, 2.4e6, [0.69, 0.3, 0.01]))


def test_a_liquid_metal_under_a_gas_is_warned_of_and_its_uncertainty_covers_the_bare_metal():
    with pytest.warns(ift.AccuracyWarning, match="inorganic liquid"):
        under_air = ift.LiquidVapor(["mercury"]).interface(T=298.15, P=101325.0, gas="air")
    assert abs(under_air.sigma - ift.surface_tension(["mercury"], 298.15)) < 2 * under_air.uncertainty
