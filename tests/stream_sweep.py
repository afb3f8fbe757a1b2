"""Seeded natural gases, condensates and oils with water: ``python -m tests.stream_sweep [STREAMS [FIRST_SEED]]``.

Identity: every two- and three-phase state gets all its interfaces, from thermo's flash and from the names alike.
"""

import sys
import warnings
from collections import Counter
from math import comb

import numpy as np

import thermo_ift as ift
from tests.thermo_setups import cubic_flasher

IMPURITIES = {"nitrogen": 0.02, "CO2": 0.03, "H2S": 0.003, "hydrogen": 0.002, "helium": 0.001}
LIGHT = {"ethane": 0.08, "propane": 0.05, "isobutane": 0.01, "butane": 0.02, "isopentane": 0.01, "pentane": 0.01}
HEAVY = [
    *("hexane", "cyclohexane", "benzene", "heptane", "methylcyclohexane", "toluene", "octane", "o-xylene", "nonane"),
    *("decane", "dodecane", "tetradecane", "hexadecane", "eicosane"),
]
HEAVY_SHARES = {"natural gas": (0.002, 0.02), "condensate": (0.04, 0.14), "oil": (0.2, 0.6)}


def random_stream(rng):
    """The names, with water first, and the feed."""
    count = int(rng.integers(5, 21))
    heavy_count = int(np.clip(rng.integers(1, count - 2), count - 13, len(HEAVY)))
    others = list(rng.choice([*IMPURITIES, *LIGHT], count - 2 - heavy_count, replace=False))
    heavy = list(rng.choice(HEAVY, heavy_count, replace=False))
    heavy_share = rng.uniform(*HEAVY_SHARES[rng.choice(list(HEAVY_SHARES))])
    lights = np.array([0.75, *((IMPURITIES | LIGHT)[name] * rng.lognormal(0, 0.7) for name in others)])
    dry = np.concatenate([(1 - heavy_share) * lights / lights.sum(), heavy_share * rng.dirichlet([3] * heavy_count)])
    water = rng.uniform(0.05, 0.6)
    return ("water", "methane", *map(str, others + heavy)), [water, *((1 - water) * dry).tolist()]


def saturation_pressure(flasher, T, zs):
    """The highest pressure at which gas and oil are still two phases, to a thousandth; or None."""
    low, high = 2e6, 8e7
    if flasher.flash(T=T, P=low, zs=zs).phase_count < 3:
        return None
    while high > 1.001 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if flasher.flash(T=T, P=middle, zs=zs).phase_count == 3 else (low, middle)
    return low


def fault_of(found, phase_count):
    if phase_count is not None and len(found) < comb(phase_count, 2):
        return f"{phase_count} phases have the interfaces {list(found)}"
    for phases, interface in found.items():
        lowest, highest = (0.015, 0.08) if "aqueous" in phases else (0.0, 0.035)
        if not (lowest <= interface.sigma < highest and 0 < interface.uncertainty < 0.015):
            return f"{phases} has {interface.sigma} +/- {interface.uncertainty}"
    return None


def try_stream(seed):
    """How each state of one stream ended, and the faults."""
    rng, outcomes, faults = np.random.default_rng(seed), Counter(), []
    names, zs = random_stream(rng)
    flasher = cubic_flasher(*names, with_kijs=True)
    T = rng.uniform(290, 430)
    pressures = [10 ** rng.uniform(5.5, 6.7), 10 ** rng.uniform(6.7, 7.8)]
    try:
        if highest := saturation_pressure(flasher, T, zs):
            pressures += [0.95 * highest, highest]
        states = [flasher.flash(T=T, P=P, zs=zs) for P in pressures]
    except Exception:  # thermo's own flash fails now and then, with errors of many kinds.
        return Counter({"thermo failed": 1}), []

    for state in states:
        for kind, arguments in {"flash": (state,), "names": (names, T, state.P, zs)}.items():
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                warnings.simplefilter("ignore", ift.AccuracyWarning)
                try:
                    found = ift.interfaces(*arguments)
                    fault = fault_of(found, state.phase_count if kind == "flash" else None)
                    outcomes[f"{kind}: {len(found)} interfaces"] += 1
                except Exception as error:
                    fault = repr(error)
            if fault:
                faults.append(f"{seed}: {kind} at {T:.2f} K and {state.P:.6g} Pa ({state.phase}): {fault}")
    return outcomes, faults


def main(count=200, first=0):
    outcomes = Counter(faults=0)
    for seed in range(first, first + count):
        found, faults = try_stream(seed)
        outcomes.update(found, faults=len(faults))
        print(*faults, sep="\n", end="\n" * bool(faults), flush=True)
    print(dict(sorted(outcomes.items())))
    return bool(outcomes["faults"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
