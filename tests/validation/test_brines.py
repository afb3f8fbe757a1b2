"""Brines against measurements and published correlations."""

import csv
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pytest

import thermo_ift as ift
from tests.validation.thermo_default import thermo_solution
from thermo_ift.fitting.rebuild.salts.salt_measurements import (
    correlated_tension,
    salt_series,
    seawater_tension,
    water_tension,
)
from thermo_ift.fitting.rebuild.salts.salt_tables import calculated, is_plausible, oil_ratios, without
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances import ions

pytestmark = pytest.mark.usefixtures("quiet")


def correlation(salt, form):
    return next(row for row in SHIPPED.rows("salt_correlations") if (row["salt"], row["form"]) == (salt, form))


class Brine(NamedTuple):
    """The measured points of one salt. thermo's tension is NaN where it has none."""

    name: str
    label: str
    kind: str
    measured: np.ndarray
    ours: np.ndarray
    uncertainty: np.ndarray
    thermo: np.ndarray


def measured_brines(data):
    """Each salt as shipped, and again with no term of its own and the estimate fitted without it."""
    salts = salt_series(data / "measured", SHIPPED)
    for pair, series in salts.items():
        if not (measured := [one for one in series if one.kind == "measured"]):
            continue
        kind = "acid" if pair[0] == "H+" else "salt" if all(map(is_plausible, measured)) else "implausible"
        T, m, rise = (np.concatenate(column) for column in list(zip(*measured, strict=True))[:3])
        water, thermo = water_tension(T), thermo_solution(pair, T, m)
        versions = {"shipped": SHIPPED} | ({} if kind == "acid" else {"left out": without(SHIPPED, salts, pair)})
        for label, database in versions.items():
            ours, uncertainty = np.hstack([calculated(database, pair, one) for one in measured])
            yield Brine(ions.salt_name(*pair), label, kind, water + rise, water + ours, uncertainty, thermo)


def test_measured_brines(shared_data, figure):
    errors, thermo, within = defaultdict(dict), defaultdict(dict), defaultdict(list)
    for brine in measured_brines(shared_data):
        key = brine.label, brine.kind
        errors[key][brine.name] = np.abs(brine.ours / brine.measured - 1).mean()
        within[key].append(np.abs(brine.ours - brine.measured) < 2 * brine.uncertainty)
        if np.isfinite(brine.thermo).all():
            thermo[brine.kind][brine.name] = np.abs(brine.thermo / brine.measured - 1).mean()
    for key, each in sorted(errors.items()):
        worst = max(each, key=each.get)
        figure(
            f"Brines, {', '.join(key)}: {len(each)}, mean {np.mean(list(each.values())):.2%}, worst {each[worst]:.1%} "
            f"({worst}), {np.concatenate(within[key]).mean():.0%} within two uncertainties"
        )
    for kind, each in sorted(thermo.items()):
        ours = ", ".join(
            f"{label} {np.mean([own[name] for name in each]):.2%}" for (label, of), own in errors.items() if of == kind
        )
        figure(
            f"Brines, thermo's default, {kind}: mean {np.mean(list(each.values())):.1%} on "
            f"{', '.join(f'{name} ({error:.1%})' for name, error in each.items())}; "
            f"ours on those: {ours}"
        )
    assert sum(errors["left out", "salt"][name] for name in thermo["salt"]) < sum(thermo["salt"].values())
    for label in ("shipped", "left out"):
        assert len(errors[label, "salt"]) == 9
        assert np.mean(list(errors[label, "salt"].values())) < 0.015


def test_seawater(figure):
    """The correlation is among what NaCl is fitted to."""
    T, salinity = np.meshgrid(np.linspace(274.15, 365.15, 14), [0, 20, 35, 50, 70, 100, 131])
    expected = seawater_tension(correlation("seawater", "Nayar"), T.ravel(), salinity.ravel())
    errors = np.abs(ift.surface_tension(["water"], T, salts={"seawater": salinity}).ravel() / expected - 1)
    figure(f"Seawater against Nayar: mean {errors.mean():.2%}, worst {errors.max():.2%}")
    assert errors.max() < 0.005


@pytest.mark.parametrize(
    ("salt", "form", "most"), [("LiCl", "Conde", 19.2), ("CaCl2", "Conde", 7.3), ("MgCl2", "Dutcher", 5.7)]
)
def test_strong_brines_against_correlations(salt, form, most, figure):
    """MgCl2 is compared at 25 C only, since Dutcher's rise falls with T, against Gibbs's equation."""
    row = correlation(salt, form)
    temperatures = [298.15] if salt == "MgCl2" else np.linspace(283.15, float(row["Tmax"]), 7)
    T, m = (grid.ravel() for grid in np.meshgrid(temperatures, np.linspace(0, most, 20)))
    errors = np.abs(ift.surface_tension(["water"], T, salts={salt: m}) / correlated_tension(row, T, m) - 1)
    figure(f"{salt} against {form}: mean {errors.mean():.1%}, worst {errors.max():.1%}")
    assert (errors.max() if salt == "LiCl" else errors.mean()) < 0.02


def test_the_estimate_against_table_4(figure):
    """The rows are model output."""
    ratios = oil_ratios(SHIPPED)
    figure(
        f"Table 4 over the rise against air, {len(ratios)} rows: median {np.median(ratios[:, 1]):.2f}, "
        f"from {ratios[:, 1].min():.2f} to {ratios[:, 1].max():.2f}"
    )
    assert np.median(ratios[:, 0]) == pytest.approx(SHIPPED.constant("salt_at_oil"), rel=1e-3)


def test_salting_out_against_measured_tie_lines(shared_data, figure):
    """The organic liquid's solubility in the brine, at the brine's measured molality; nothing is fitted to these."""
    from thermo_ift.substances.substance import load_substance

    errors, count = defaultdict(list), 0
    with (shared_data / "measured" / "lle_ternary.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            CASs = [row[f"cas{i}"] for i in (1, 2, 3)]
            salt = next((i for i, CAS in enumerate(CASs) if CAS in ("7647-14-5", "7447-40-7", "10043-52-4")), None)
            if salt is not None and CASs[2] == "7732-18-5" and all(CASs):
                phases = np.array(
                    [[row[f"x{i}_phase{p}_molfrac"] or "nan" for i in (1, 2, 3)] for p in ("I", "II")], float
                )
                xs = phases[phases[:, 1 - salt].argmin()]
                if xs.min() > 0:
                    count += 1
                    m = xs[salt] / (xs[1 - salt] * load_substance(CASs[1 - salt]).MW + xs[2] * 18.015) * 1e3
                    found = ift.LiquidLiquid([CASs[1 - salt], "water"]).interface(
                        [float(row["T_K"])], salts={CASs[salt]: m}
                    )
                    if np.isfinite(x := found.phases[0][0, 0]):
                        errors[tuple(CASs)].append(abs(np.log(x * (1 - xs[salt]) / xs[1 - salt])))
    every = np.concatenate(list(errors.values()))
    figure(
        f"Salting out: {len(errors)} systems, {len(every)} of {count} tie lines split; error of ln x: "
        f"median {np.median(every):.2f}, mean {every.mean():.2f}"
    )
    assert np.median(every) < np.log(2)
