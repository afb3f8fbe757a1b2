"""phreeqc's time for a brine's activities over ours for its surface tension, per state (target: at least 100)."""

from time import perf_counter

import numpy as np

import thermo_ift as ift
from tests.phreeqc_brines import phreeqc_activities
from thermo_ift.substances.ions import salt_named

BRINES = [{"NaCl": 5.0}, {"NaCl": 3.0, "CaCl2": 1.0}, {"NaCl": 3.0, "MgCl2": 0.5, "KCl": 0.3, "Na2SO4": 0.2}]


def main():
    rng, system, S = np.random.default_rng(0), ift.LiquidVapor(["water"]), 100_000
    for most in BRINES:
        T, salts = rng.uniform(280, 350, S), {name: rng.uniform(0.01, m, S) for name, m in most.items()}
        ions = {}
        for name, m in salts.items():
            for ion, count in salt_named(name).ions.items():
                ions[ion] = ions.get(ion, 0) + count * m[:1000]
        times = []
        for _ in range(4):  # the first warms up
            start = perf_counter()
            system.sigma(T + rng.uniform(0, 0.01), salts=salts)
            between = perf_counter()
            phreeqc_activities(T[:1000], ions)
            times.append(((between - start) / S, (perf_counter() - between) / 1000))
        ours, theirs = 1e6 * np.median(times[1:], axis=0)
        print(f"  {' + '.join(most):30} {theirs:5.0f} / {ours:4.2f} us = {theirs / ours:.0f}")
