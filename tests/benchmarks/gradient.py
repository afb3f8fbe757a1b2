"""Gradient theory beside phasepy at equal accuracy, and a ternary profile beside thermo's flash."""

import warnings
from time import perf_counter

import numpy as np

import thermo_ift as ift
from tests.thermo_setups import PHASEPY_CASES, PHASEPY_FLUIDS, activity_flasher, phasepy_system
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.cubic import Cubic
from thermo_ift.gradient.solver import solve
from thermo_ift_adapters.cubic import describe

NODES = (6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 130)


def seconds(*calls, repeats=15):
    """The median of each, taken in turn so that all feel the same load."""
    times = np.zeros((repeats, len(calls)))
    for repeat, (i, call) in ((repeat, entry) for repeat in range(repeats) for entry in enumerate(calls)):
        start = perf_counter()
        call()
        times[repeat, i] = perf_counter() - start
    return np.median(times, axis=0)


def phasepy_calls(names, T, xs, kij, beta, P):
    """Its equilibrium and its fastest solver, given the guesses and the reference component that they need."""
    import phasepy
    from phasepy import equilibrium, sgt

    fluids = []
    for name in names:
        Tc, Pc, omega, c = PHASEPY_FLUIDS[name]
        fluids.append(phasepy.component(name, Tc=Tc, Pc=Pc / 1e5, w=omega, cii=[c]))
    if len(names) == 1:
        eos = phasepy.preos(fluids[0])
        bar, liquid, vapour = eos.psat(T, P / 1e5 if 0.9 * Tc < T else None)
        return lambda: eos.psat(T, P / 1e5 if 0.9 * Tc < T else None), lambda n: sgt.sgt_pure(
            1 / vapour, 1 / liquid, T, bar, eos, n=n
        )
    mixture, off = phasepy.mixture(*fluids), 1 - np.eye(2)
    mixture.kij_cubic(kij * off)
    eos = phasepy.preos(mixture, "qmr")
    eos.beta_sgt(beta * off)

    def bubble():
        return equilibrium.bubblePy(np.array([0.99, 0.01]), P / 1e5, np.array(xs), T, eos, full_output=True)

    state = bubble()
    ends = state.Y / state.v2, np.array(xs) / state.v1, T, state.P, eos
    return bubble, lambda n: sgt.sgt_mix(*ends, n=n) if beta else sgt.sgt_mix_beta0(*ends, n=n, s=1)


def beside_phasepy(names, T, xs, kij, beta, P, sigma):
    their_equilibrium, theirs = phasepy_calls(names, T, xs, kij, beta, P)
    tolerance = 1e-3 if beta else 1e-5
    n = next(n for n in NODES if abs(np.ravel(theirs(n))[0] / sigma - 1) < tolerance)
    arguments = phasepy_system(names, kij, beta)
    fluid, roots = Cubic(describe(arguments["eos"]), T), np.sqrt([PHASEPY_FLUIDS[name][3] for name in names])
    influence = np.outer(roots, roots) * (1 - beta * (1 - np.eye(len(names))))
    phases, system = coexistence.bubble_point(fluid, np.array(xs)), ift.LiquidVapor(**arguments)
    shifts = iter(np.linspace(0, 1e-3, 100))  # so that nothing cached is timed
    solver, peer, whole, peer_equilibrium = 1e3 * seconds(
        lambda: solve(fluid, T, influence, phases),
        lambda: theirs(n),
        lambda: system.sigma(T + next(shifts), zs=xs),
        their_equilibrium,
    )
    print(
        f"  {' + '.join(names):17} {T:6.1f} K x={xs[0]:.1f} beta={beta:.1f} {n:3} nodes: solver {peer:5.2f} / "
        f"{solver:4.2f} ms = {peer / solver:4.1f}; with equilibrium {peer + peer_equilibrium:5.2f} / {whole:4.2f} ms = "
        f"{(peer + peer_equilibrium) / whole:4.1f}"
    )


def beside_a_flash(names, feed):
    rng, system, flasher = np.random.default_rng(0), ift.LiquidLiquid(names), activity_flasher(*names)
    feeds = feed * rng.uniform(0.95, 1.05, (60, 3))
    states = [{"T": rng.uniform(295, 310), "zs": (zs / zs.sum()).tolist()} for zs in feeds]
    ours, theirs = iter(states), iter(states)
    profile, flash = 1e3 * seconds(
        lambda: system.profile(**next(ours)), lambda: flasher.flash(P=1e6, **next(theirs)), repeats=60
    )
    print(f"  {' + '.join(names):36} profile {profile:4.1f} / flash {flash:4.1f} ms = {profile / flash:.1f}")


def main():
    warnings.simplefilter("ignore")
    print(" phasepy's time over ours (targets: pure 1, binary 5, off the geometric mean 1)")
    try:
        for case in PHASEPY_CASES:
            beside_phasepy(*case)
    except ImportError:
        print('  not measured: pip install -e ".[benchmark]"')
    print(" A ternary profile from names, split included, over a Dortmund flash (target: at most 5)")
    beside_a_flash(("water", "toluene", "acetone"), [0.6, 0.3, 0.1])
    beside_a_flash(("water", "butyl acetate", "1-propanol"), [0.75, 0.15, 0.1])
    beside_a_flash(("water", "hexane", "toluene"), [0.5, 0.3, 0.2])
