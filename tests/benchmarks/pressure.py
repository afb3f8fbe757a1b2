"""A brine under a gas, over thermo's Peng-Robinson flash of water + CO2 (targets: 1 alone, 0.01 in an array)."""

from time import perf_counter

import numpy as np

import thermo_ift as ift
from tests.thermo_setups import cubic_flasher

CASES = [
    ("CO2", {"NaCl": 2.0}),
    ("hydrogen", {"NaCl": 2.0, "CaCl2": 0.5}),
    ({"methane": 0.9, "CO2": 0.1}, {"NaCl": 2.0}),
]


def main():
    rng, brine, flasher = np.random.default_rng(0), ift.LiquidVapor(["water"]), cubic_flasher("water", "CO2")
    for gas, salts in CASES:
        times = []
        for T, P in rng.uniform([305, 2e6], [370, 3e7], (350, 2)).tolist():  # The first 50 warm up.
            start = perf_counter()
            flasher.flash(T=T, P=P, zs=[0.5, 0.5])
            flashed = perf_counter()
            brine.sigma(T, P, gas=gas, salts=salts)
            times.append((flashed - start, perf_counter() - flashed))
        flash, alone = np.mean(times[50:], axis=0)

        T, P = rng.uniform([305, 2e6], [370, 3e7], (100_000, 2)).T
        start = perf_counter()
        brine.sigma(T, P, gas=gas, salts={name: rng.uniform(0.1, m, len(T)) for name, m in salts.items()})
        in_array = (perf_counter() - start) / len(T)
        label = " + ".join([*([gas] if isinstance(gas, str) else gas), *salts])
        print(
            f"  {label:26} one state {alone * 1e3:.2f} / {flash * 1e3:.2f} ms = {alone / flash:.2f}; "
            f"in an array {in_array * 1e6:.1f} us = {in_array / flash:.4f}"
        )
