"""Seeded random cases through the public functions: ``python -m tests.random_cases [SYSTEMS [FIRST_SEED]]``.

Identities: a case ends in a finite, non-negative tension or an `InterfaceError`, and a path has no jump.
"""

import faulthandler
import sys
import traceback
import warnings
from collections import Counter

import numpy as np

import thermo_ift as ift

OILS = [
    "pentane",
    "hexane",
    "decane",
    "hexadecane",
    "cyclohexane",
    "isooctane",
    "1-hexene",
    "benzene",
    "toluene",
    "o-xylene",
    "styrene",
    "limonene",
    "chloroform",
    "dichloromethane",
    "1,2-dichloroethane",
    "chlorobenzene",
    "perfluorohexane",
    "carbon disulfide",
    "squalane",
]
POLAR = [
    "methanol",
    "ethanol",
    "2-propanol",
    "1-butanol",
    "1-octanol",
    "cyclohexanol",
    "ethylene glycol",
    "glycerol",
    "2-butoxyethanol",
    "phenol",
    "acetone",
    "2-butanone",
    "MIBK",
    "ethyl acetate",
    "butyl acetate",
    "diethyl ether",
    "THF",
    "furfural",
    "acetic acid",
    "formic acid",
    "oleic acid",
    "acetonitrile",
    "nitromethane",
    "nitrobenzene",
    "aniline",
    "pyridine",
    "triethylamine",
    "ethanolamine",
    "DMSO",
    "NMP",
    "sulfolane",
    "tributyl phosphate",
    "propylene carbonate",
]
UNUSUAL = [
    "methane",
    "propane",
    "carbon dioxide",
    "nitrogen",
    "ammonia",
    "hydrogen sulfide",
    "R134a",
    "naphthalene",
    "urea",
    "glucose",
    "mercury",
    "bromine",
    "H2SO4",
    "HNO3",
    "H3PO4",
    "HCl",
    "NaCl",
    "(NH4)2SO4",
    "K2HPO4",
    "PEG4000",
    "PEG2000",
    "[C2mim][NTf2]",
    "[C4mim][NTf2]",
    "[C8mim][NTf2]",
    "[C4mim][BF4]",
    "[C4mim][PF6]",
    "hydrogen peroxide",
    "hexamethyldisiloxane",
]
FAMILIES = [["water", "PEG4000", "(NH4)2SO4"], ["water", "PEG2000", "K2HPO4"], ["[C2mim][NTf2]", "[C8mim][NTf2]"]]
SALTS = [
    "NaCl",
    "KCl",
    "LiCl",
    "CaCl2",
    "MgCl2",
    "Na2SO4",
    "MgSO4",
    "NaOH",
    "KOH",
    "HCl",
    "H2SO4",
    "NH4NO3",
    "K2CO3",
    "Na3PO4",
    "AlCl3",
    "NaI",
    "seawater",
]
TAUTER_THAN_WATER = {"mercury", "K2HPO4", "(NH4)2SO4", *SALTS}
METHODS = {
    ift.interfacial_tension: ["WANG_ANDERKO", "DGT", "MONOLAYER", "LINEAR_MOLE", "LINEAR_VOLUME"],
    ift.surface_tension: ["WANG_ANDERKO", "BUTLER", "DGT", "REDLICH_KISTER"],
}
SYSTEMS = {ift.interfacial_tension: ift.LiquidLiquid, ift.surface_tension: ift.LiquidVapor}
CASES = 20  # for each system
JUMP = 1e-5  # N/m, across a billionth of a path
LONGEST = 300  # seconds for a system, beyond which it hangs


def pick(rng, items):
    return items[rng.integers(len(items))]


def random_system(rng):
    function = pick(rng, list(METHODS))
    if rng.random() < 0.03:
        return function, pick(rng, FAMILIES)
    count = pick(rng, [2, 2, 2, 3, 3, 3, 4, 5, 1 + (function is ift.interfacial_tension)])
    names = ["water"] * (rng.random() < 0.7)
    while len(names) < count:
        names = list(dict.fromkeys([*names, pick(rng, pick(rng, [OILS, OILS, POLAR, POLAR, POLAR, UNUSUAL]))]))
    return function, rng.permutation(names).tolist()


def random_feed(rng, N):
    feed = rng.dirichlet(np.full(N, pick(rng, [0.2, 1.0, 3.0])))
    if N > 1 and rng.random() < 0.15:
        feed[rng.integers(N)] = pick(rng, [0.0, 1e-300, 1e-30, 1e-12, 1e-6])
    return feed / feed.sum()


def random_case(rng, function, N):
    case = {"T": float(rng.uniform(*pick(rng, [(275, 370)] * 4 + [(180, 700)])))}
    if N > 2 or rng.random() < 0.8:
        case[pick(rng, ["zs", "zs", "zs", "ws", "Vfls"])] = random_feed(rng, N).tolist()
    if rng.random() < 0.2:
        case["P"] = float(10 ** rng.uniform(3, 8))
    if rng.random() < 0.25:
        case["salts"] = {pick(rng, SALTS): float(10 ** rng.uniform(-3, 1.3)) for _ in range(pick(rng, [1, 1, 2, 3]))}
    if rng.random() < 0.3:
        case["method"] = pick(rng, METHODS[function])
        if case["method"] == "DGT" and rng.random() < 0.4:
            case["eos"] = pick(rng, ["PR", "SRK"])
    if rng.random() < 0.05:
        case["anchor"] = False
    return case


def sigma_of(function, names, case):
    """The tension, or the name of the error."""
    try:
        sigma = function(names, **case)
    except ift.InterfaceError as error:
        return type(error).__name__
    values = np.atleast_1d(sigma)
    values = values[~np.isnan(values)] if np.ndim(sigma) else values
    highest = np.inf if "salts" in case or TAUTER_THAN_WATER & set(names) else 0.1
    assert ((values >= 0) & (values < highest)).all(), f"sigma is {sigma}"
    return sigma


def in_full(kind):
    """The tension as a system's result or profile gives it, once the rest of that has been checked."""

    def function(names, anchor=True, eos=None, **case):
        system = kind(names, anchor=anchor, eos=eos)
        if case.get("method") == "DGT" and "salts" not in case:
            profile = system.profile(**{key: value for key, value in case.items() if key != "method"})
            assert np.isfinite(profile.xs).all(), "the profile is not finite"
            assert profile.thickness > 0, f"the thickness is {profile.thickness}"
            return profile.sigma
        result = system.interface(**case)
        assert 0 <= result.uncertainty < np.inf, f"the uncertainty is {result.uncertainty}"
        assert abs(sum(result.phases[0]) - 1) < 1e-9, f"the liquid is {result.phases[0]}"
        return result.sigma

    return function


def along(start, end, share):
    """The states that lie these shares of the way."""
    case = start | {
        key: np.multiply.outer(1 - share, start[key]) + np.multiply.outer(share, end[key])
        for key in end.keys() - {"salts"}
    }
    if "salts" in end:
        case["salts"] = {name: (1 - share) * m + share * end["salts"][name] for name, m in start["salts"].items()}
    return case


def random_path(rng, function, N):
    """In temperature, in composition or in salt."""
    start = random_case(rng, function, N)
    ends = [{"T": float(np.clip(start["T"] + rng.uniform(-100, 100), 200, 700))}]
    ends += [{key: random_feed(rng, N).tolist()} for key in ("zs", "ws") if key in start and N > 1]
    ends += [{"salts": {name: float(rng.uniform(0, 12)) for name in start["salts"]}}] if "salts" in start else []
    return start, pick(rng, ends)


def largest_jump(function, names, start, end):
    """Closes in on the step that differs most from its neighbours. None if the path has no tension."""
    low, high, jump = 1e-3, 1 - 1e-3, None
    for _ in range(7):
        shares = np.linspace(low, high, 21)
        sigma = sigma_of(function, names, along(start, end, shares))
        if isinstance(sigma, str) or np.isnan(steps := np.diff(sigma)).all():
            return None if jump is None else 0.0, low
        known = np.nan_to_num(steps)
        odd = np.abs(
            known - np.median(np.lib.stride_tricks.sliding_window_view(np.pad(known, 2, "reflect"), 5), axis=1)
        )
        i = np.where(np.isnan(steps), -1, odd).argmax()
        low, high, jump = shares[i], shares[i + 1], abs(steps[i])
        if jump < JUMP:
            break
    return jump, low


def try_system(seed):
    """How each case and path ended, and the faults."""
    rng, outcomes, faults = np.random.default_rng(seed), Counter(), []
    function, names = random_system(rng)

    def single(case):
        sigma = sigma_of(pick(rng, [function, function, in_full(SYSTEMS[function])]), names, case)
        return sigma if isinstance(sigma, str) else "a tension"

    def path(start, end):
        jump, where = largest_jump(function, names, start, end)
        assert jump is None or jump < JUMP, f"a jump of {jump * 1e3:.3g} mN/m at {along(start, end, where)}"
        return "a path with no tension" if jump is None else "a continuous path"

    trials = [(single, random_case(rng, function, len(names))) for _ in range(CASES)]
    trials += [(path, *random_path(rng, function, len(names))) for _ in range(2)]
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        warnings.simplefilter("ignore", ift.AccuracyWarning)
        for trial, *arguments in trials:
            try:
                outcomes[trial(*arguments)] += 1
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                faults.append(
                    f"{seed}: {error!r} in {place.name}:{place.lineno}; {function.__name__}{names, *arguments}"
                )
    return outcomes, faults


def main(count=1000, first=0):
    outcomes = Counter(faults=0)
    for seed in range(first, first + count):
        faulthandler.dump_traceback_later(LONGEST, exit=True)
        found, faults = try_system(seed)
        outcomes.update(found, faults=len(faults))
        print(*faults, sep="\n", end="\n" * bool(faults), flush=True)
    print(dict(outcomes.most_common()))
    return bool(outcomes["faults"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
