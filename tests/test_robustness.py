"""Identities: a slice of the random cases, the jumps that they have shown, and one answer from any thread."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import thermo_ift as ift

from . import random_cases
from .thermo_setups import activity_flasher

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.mark.parametrize("first", range(0, 40, 10))
def test_random_cases_end_in_a_tension_or_a_documented_error(first):
    outcomes, faults = zip(*map(random_cases.try_system, range(first, first + 10)), strict=True)
    assert [fault for found in faults for fault in found] == []
    assert sum(found["a tension"] for found in outcomes) >= 40
    assert sum(found["a continuous path"] for found in outcomes) >= 4


def test_the_search_for_jumps_finds_a_small_one_on_a_steep_slope():
    def stepped(names, T):
        return 1e-4 * T + 5e-5 * (T > 312.3)

    jump, where = random_cases.largest_jump(stepped, [], {"T": 280.0}, {"T": 380.0})
    assert (jump, where) == pytest.approx((5e-5, 0.323), rel=1e-3)


PATHS = {
    "an oil passes its critical temperature": (
        ift.interfacial_tension,
        ["R134a", "o-xylene", "water", "1-hexene"],
        {"T": 350.0, "zs": [0.02, 0.01, 0.96, 0.01]},
        {"T": 390.0},
    ),
    "the feed would be one liquid without its salt": (
        ift.interfacial_tension,
        ["water", "ethyl acetate", "MIBK"],
        {"T": 480.5, "zs": [0.55, 0.09, 0.36], "salts": {"Na2SO4": 3.0}},
        {"zs": [0.4, 0.33, 0.27]},
    ),
    "a ternary still splits where its binary has ceased to": (
        ift.surface_tension,
        ["ethanolamine", "water", "1-butanol"],
        {"T": 395.0, "ws": [0.27, 0.25, 0.48]},
        {"T": 430.0},
    ),
    "a layer of the light component thins beside a very heavy one": (
        ift.surface_tension,
        ["pyridine", "carbon disulfide", "squalane"],
        {"T": 300.86, "zs": [0.0128, 0.2322, 0.755], "eos": "SRK"},
        {"zs": [0.0133, 0.2017, 0.785]},
    ),
    "a film of oil forms": (
        ift.surface_tension,
        ["water", "NMP", "cyclohexane"],
        {"T": 230.0, "zs": [0.44, 0.12, 0.44], "method": "BUTLER"},
        {"zs": [0.28, 0.63, 0.09]},
    ),
    "a binary's surface has two minima": (
        ift.surface_tension,
        ["propylene carbonate", "glycerol"],
        {"T": 315.7, "zs": [0.1, 0.9]},
        {"zs": [0.13, 0.87]},
    ),
    "an acid runs out of water": (
        ift.surface_tension,
        ["water", "HCl", "1-butanol"],
        {"T": 335.0, "zs": [0.1, 0.3, 0.6]},
        {"zs": [0.0, 0.3, 0.7]},
    ),
    "a liquid of a cubic comes to count as a vapour": (
        ift.interfacial_tension,
        ["water", "isooctane"],
        {"T": 480.0, "zs": [0.9, 0.1], "eos": "SRK"},
        {"T": 500.0},
    ),
    "a gas is dissolved in two layers": (
        ift.surface_tension,
        ["water", "nitrogen", "pentane"],
        {"T": 283.5, "zs": [0.3, 0.46, 0.24], "method": "WANG_ANDERKO"},
        {"zs": [0.41, 0.31, 0.28]},
    ),
}


@pytest.mark.parametrize("path", PATHS.values(), ids=PATHS)
def test_there_is_no_jump_where(path):
    assert random_cases.largest_jump(*path)[0] < random_cases.JUMP


def test_adsorption_is_undefined_without_its_reference():
    result = ift.LiquidVapor(["water", "ethanol"]).interface(298.15, zs=[[1e-30, 1.0], [0.5, 0.5]])
    assert np.isnan(result.adsorption).all(axis=1).tolist() == [True, False]


def test_three_liquids_have_no_one_surface():
    with pytest.raises(ift.ThreeLiquidsError, match="no single surface"):
        ift.surface_tension(["water", "hexane", "perfluorohexane"], T=280.0, zs=[0.4, 0.3, 0.3])


def test_a_feed_that_a_brine_cannot_part_from_is_one_liquid():
    with pytest.raises(ift.SinglePhaseError):
        ift.interfacial_tension(
            ["water", "2-butanone", "ethanol"], 290.4, zs=[0.635, 0.158, 0.207], salts={"Na2SO4": 0.065}
        )


def calls_of_new_systems(Ts, label):
    """A pair that is not used gives them tables of their own, and so caches that are still empty."""
    own = ift.Parameters().with_nrtl(["octane", "methanol"], tau12=1.9, tau21=2.1, source=label)
    liquids = ift.LiquidLiquid(["water", "toluene", "acetone"], parameters=own)
    surface = ift.LiquidVapor(["water", "ethanol", "sulfolane"], parameters=own)
    cubic, flasher = ift.LiquidVapor(["methane", "decane"], eos="PR"), activity_flasher("water", "hexane")
    states = {T: flasher.flash(T=T, P=1e6, zs=[0.5, 0.5]) for T in Ts}
    calls = [
        lambda T: liquids.sigma(T, zs=[0.6, 0.3, 0.1]),
        lambda T: liquids.sigma(np.linspace(T, T + 5, 50), zs=[0.6, 0.3, 0.1]).sum(),
        lambda T: liquids.sigma(T, zs=[0.6, 0.4, 0.0], salts={"NaCl": 1.0}),
        lambda T: liquids.profile(T, zs=[0.6, 0.3, 0.1]).sigma,
        lambda T: surface.sigma(T, zs=[0.7, 0.2, 0.1]),
        lambda T: surface.sigma(T, zs=[1.0, 0.0, 0.0], salts={"H2SO4": 8.0}),
        lambda T: cubic.sigma(T, zs=[0.2, 0.8]),
        lambda T: ift.interfacial_tension(states[T], parameters=own),
    ]
    return [(call, T) for call in calls for T in Ts]


def test_threads_that_share_systems_get_what_one_thread_gets():
    Ts = np.linspace(290, 340, 8).tolist()
    interval, shared = sys.getswitchinterval(), calls_of_new_systems(Ts, "shared")
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            together = list(pool.map(lambda job: job[0](job[1]), shared * 2))
    finally:
        sys.setswitchinterval(interval)
    assert together == pytest.approx([call(T) for call, T in calls_of_new_systems(Ts, "alone")] * 2, rel=1e-9)


def test_threads_may_be_the_first_to_need_thermos_tables():
    script = """
import sys, thermo_ift as ift
from concurrent.futures import ThreadPoolExecutor
systems = [ift.LiquidLiquid(pair.split()) for pair in sys.argv[1:]]
sys.setswitchinterval(1e-5)
print(*ThreadPoolExecutor(len(systems)).map(lambda system: system.sigma(300.0), systems))
"""
    pairs = ["water limonene", "hexane sulfolane", "decane DMSO", "water thiophene", "octane NMP", "water propane"]
    printed = subprocess.check_output([sys.executable, "-W", "ignore", "-c", script, *pairs], text=True)
    alone = [ift.interfacial_tension(pair.split(), 300.0) for pair in pairs]
    assert list(map(float, printed.split())) == pytest.approx(alone, rel=1e-9)
