"""Measured solubilities and tie lines."""

import zlib
from collections import defaultdict
from contextlib import suppress
from itertools import starmap

import numpy as np

import thermo_ift as ift
from thermo_ift.bulk.activity.models import liquid_model
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.mixture import default_liquid
from thermo_ift.estimates.solubility.mutual import from_row
from thermo_ift.estimates.solubility.water_affinity import regression
from thermo_ift.fitting.binary_solubility import minor_fraction_errors
from thermo_ift.fitting.rebuild.solubility_tables import binary_rows, screened
from thermo_ift.fitting.rebuild.ternary_solubility import with_ternaries
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters import unifac
from thermo_ift_adapters.errors import MissingProperty


def test_fitted_pairs_follow_their_measurements(measurements, figure):
    """Every measured point counts, those that the fit screened out included."""
    data, errors = measurements.pairs([]), []
    for row in SHIPPED.rows("lle_binary"):
        if (solubility := from_row(row)).tier == "fitted":
            T, u = np.array([point[:2] for point in data[row["CAS1"], row["CAS2"]].liquids]).T
            errors.append(np.abs(np.expm1(minor_fraction_errors(solubility.nrtl, T, u))))
    medians, pooled = [np.median(e) for e in errors], np.concatenate(errors)
    figure(
        f"Minor mole fraction, {len(errors)} fitted pairs, {len(pooled)} points: median {np.median(pooled):.1%}; "
        f"median of pairs {np.median(medians):.1%}; {np.mean(np.array(medians) <= 0.1):.0%} of pairs within 10 %"
    )
    assert len(errors) > 400
    assert max(np.median(pooled), np.median(medians)) <= 0.1


def test_the_estimate_from_structure_with_each_compound_left_out(figure):
    for target, name in (
        ("water_in_level", "water in the liquid"),
        ("in_water_level", "the liquid in water"),
    ):
        errors, deviations = regression(SHIPPED, target).left_out()
        outliers = sum(target in row["outliers"] for row in SHIPPED.rows("water_affinity"))
        covered = np.mean(np.abs(errors) < 2 * deviations)
        figure(
            f"ln gamma of {name}, left out: {len(errors)} compounds ({outliers} outliers set aside), "
            f"mean {np.abs(errors).mean():.2f}, {covered:.0%} within 2 sd"
        )
        assert np.abs(errors).mean() < 0.6
        assert covered >= 0.9


def tie_line_error(model, lines):
    """Mean error in mole fraction, from each tie line's middle. One or three liquids count as no split."""
    measured = np.array([line.phases for line in lines])
    feeds = measured.mean(axis=1)
    count, phases, _ = split(model.at(np.array([line.T for line in lines])), feeds)
    phases = np.where((count == Liquids.TWO)[:, None, None], phases, feeds[:, None])
    return np.minimum(*(np.abs(p - measured).mean(axis=(1, 2)) for p in (phases, phases[:, ::-1]))).mean()


def test_tie_lines_of_systems_left_out_of_the_fit(measurements, figure):
    """One system in five, chosen by a checksum. No setting of the regression was tried on these."""
    left_out, training = defaultdict(list), []
    for line in measurements.tie_lines:
        if zlib.crc32(" ".join(line.CASs).encode()) % 5:
            training.append(line)
        elif line.phases.sum(axis=0).all() and line.T < 380:
            left_out[line.CASs].append(line)

    # Binary rows that lean on tie lines are refitted too.
    leaning = {(r["CAS1"], r["CAS2"]) for r in SHIPPED.rows("lle_binary") if "edge" in (r["basis1"], r["basis2"])}
    data = screened(SHIPPED, {key: pair for key, pair in measurements.pairs(training).items() if key in leaning})
    binaries = [row for row in SHIPPED.rows("lle_binary") if (row["CAS1"], row["CAS2"]) not in leaning]
    database = with_ternaries(SHIPPED.replacing(lle_binary=binaries + binary_rows(SHIPPED, data, starmap)), training)

    ours = {}
    for CASs, lines in left_out.items():
        with suppress(ift.MissingDataError):
            ours[CASs] = tie_line_error(default_liquid([*map(load_substance, CASs)], database), lines)
    figure(f"Tie lines, {len(ours)} of {len(left_out)} systems left out: mean {np.mean(list(ours.values())):.4f}")
    for variant in ("LLE", "original", "Dortmund", "Dortmund 2.0"):
        pairs = []
        for CASs in ours:
            with suppress(MissingProperty):
                model = liquid_model(unifac.coefficients([unifac.groups_of(CAS, variant) for CAS in CASs], variant))
                pairs.append((ours[CASs], tie_line_error(model, left_out[CASs])))
        mine, theirs = np.mean(pairs, axis=0)
        figure(f"  on the {len(pairs)} that {variant} UNIFAC covers: {mine:.4f} against its {theirs:.4f}")
        assert len(pairs) > 50
        assert mine < theirs
