"""Measured surface tensions of mixtures, beside thermo's default mixing rule."""

import zlib
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest

import thermo_ift as ift
from tests.validation.thermo_default import thermo_mixture
from thermo_ift.fitting.rebuild.surface_measurements import SurfaceMeasurements
from thermo_ift.fitting.rebuild.surface_tables import binaries, with_butler_tuning
from thermo_ift.parameters.database import SHIPPED

FOLDS = 4

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.fixture(scope="module")
def surfaces(shared_data):
    return SurfaceMeasurements(shared_data / "measured", SHIPPED)


class Compared(NamedTuple):
    """The points of one system; NaN where there is no answer."""

    measured: np.ndarray
    ours: np.ndarray
    uncertainty: np.ndarray
    thermo: np.ndarray

    def scores(self):
        """Mean relative error, ours and thermo's, and the share within 2 u."""
        found = np.isfinite(self.ours)
        errors = np.abs(self.ours - self.measured)[found]
        theirs = np.abs(self.thermo / self.measured - 1).mean()
        return (errors / self.measured[found]).mean(), theirs, np.mean(errors <= 2 * self.uncertainty[found])


def compare(keys, points, parameters=None):
    T, sigma = np.array([(point.T, point.sigma) for point in points]).T
    xs = np.array([point.xs for point in points])
    result = ift.LiquidVapor(keys, parameters=parameters).interface(T, zs=xs)
    if not np.isfinite(result.sigma).any():
        raise ift.SinglePhaseError
    return Compared(sigma, result.sigma, result.uncertainty, thermo_mixture(keys, T, xs))


def left_out(surfaces):
    """By kind. No pair has parameters, and Butler's tuning is redone without the system's quarter of the data."""
    systems, results = binaries(SHIPPED, surfaces.of_size(2)), {}
    folds = [zlib.crc32(" ".join(system.keys).encode()) % FOLDS for system in systems]
    bare = SHIPPED.replacing(surface_fitted=[], surface_published=[])
    for fold in range(FOLDS):
        database = with_butler_tuning(bare, [system for system, f in zip(systems, folds, strict=True) if f != fold])
        for system in (system for system, f in zip(systems, folds, strict=True) if f == fold):
            with suppress(ift.SinglePhaseError):
                result = compare(system.keys, surfaces.systems[system.keys], ift.Parameters(database))
                results.setdefault(system.kind, []).append(result)
    return results


def report(figure, title, results):
    ours, theirs, covered = np.array([result.scores() for result in results]).T
    known = np.isfinite(theirs)
    thermo = (
        f"; thermo on {known.sum()}: mean {theirs[known].mean():.1%}, median {np.median(theirs[known]):.1%}"
        if known.any()
        else ""
    )
    figure(
        f"{title}: {len(ours)} systems, mean {ours.mean():.2%}, median {np.median(ours):.2%}, "
        f"{covered.mean():.0%} within 2 u{thermo}"
    )
    return ours


def test_fitted_pairs(surfaces, figure):
    results = {}
    for system in binaries(SHIPPED, surfaces.of_size(2)):
        if SHIPPED.of_pair("surface_fitted", *system.keys):
            with suppress(ift.SinglePhaseError):
                results.setdefault(system.kind, []).append(compare(system.keys, surfaces.systems[system.keys]))
    for kind, found in sorted(results.items()):
        report(figure, f"Surface, fitted pairs, {kind}", found)
    errors = report(figure, "Surface, fitted pairs, all", [result for found in results.values() for result in found])
    assert len(errors) > 500
    assert np.median(errors) <= 0.01


def test_systems_left_out_whole(surfaces, figure):
    results = left_out(surfaces)
    means = {
        kind: report(figure, f"Surface, left out, {kind}", found).mean() for kind, found in sorted(results.items())
    }
    assert len(results["aqueous"]) > 80
    assert len(results["organic"]) > 300
    assert means["aqueous"] <= 0.08
    assert means["organic"] <= 0.03


def test_ternaries_from_binary_parameters(surfaces, figure):
    """Nothing is fitted to a ternary. The target is for those whose three binaries have parameters."""
    results = {True: [], False: []}
    for keys, points in surfaces.of_size(3).items():
        database = ("surface_fitted", "surface_published")
        tabulated = all(any(SHIPPED.of_pair(table, *pair) for table in database) for pair in combinations(keys, 2))
        with suppress(ift.InterfaceError):
            results[tabulated].append(compare(keys, points))
    errors = report(figure, "Surface, ternaries with three tabulated pairs", results[True])
    report(figure, "Surface, ternaries with an estimated pair", results[False])
    assert len(errors) >= 15
    assert errors.mean() <= 0.03
