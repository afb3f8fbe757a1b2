"""Gradient theory against measurements, and against the default method where there are none."""

import numpy as np
import pytest

import thermo_ift as ift
from tests.validation.thermo_default import thermo_mixture
from thermo_ift.fitting.rebuild.gradient_errors import cubic_against_measurements, hajjar_enders_ternaries
from thermo_ift.fitting.rebuild.surface_measurements import SurfaceMeasurements
from thermo_ift.fitting.rebuild.tension_constants import ternary_cases
from thermo_ift.parameters.database import SHIPPED

pytestmark = pytest.mark.usefixtures("quiet")


def test_hajjar_and_enders_measured_ternaries(figure):
    errors = np.abs(np.subtract(*hajjar_enders_ternaries(SHIPPED))) * 1e3
    figure(f"DGT, Hajjar & Enders's ternaries: mean {errors.mean():.2f} mN/m, worst {errors.max():.2f}")
    assert errors.max() < 0.35


def test_calibrated_kappa_against_the_curves_of_table_3(figure):
    """The curves are model output: Wang & Anderko's published k on the shipped tie lines."""
    errors, covered = [], []
    for case, row in zip(ternary_cases(SHIPPED), SHIPPED.rows("interfacial_solutes"), strict=True):
        system = ift.LiquidLiquid([row["CAS1"], row["CAS2"], "water"])
        result = system.interface(case.T, zs=case.phases.mean(axis=1), method="DGT")
        errors.append((result.sigma - case.sigma) * 1e3)
        covered += list(np.abs(result.sigma - case.sigma) < 2 * result.uncertainty)
    means = [np.abs(error).mean() for error in errors]
    bias = np.mean([error.mean() for error in errors])
    figure(f"DGT against Table 3's curves: mean {np.mean(means):.1f} mN/m, bias {bias:+.1f}, worst {max(means):.1f}")
    assert np.mean(means) < 5
    assert np.mean(covered) > 0.95


def peng_robinson(surfaces):
    """The systems compared, and by their keys thermo's default at the same points."""
    binaries, thermo = surfaces.of_size(2), {}
    compared = cubic_against_measurements(SHIPPED, binaries)
    for system in compared:
        # The points compared are evenly spaced among the well mixed ones.
        mixed = sorted(point for point in binaries[system.keys] if min(point.xs) > 0.1)
        points = [mixed[i] for i in np.linspace(0, len(mixed) - 1, len(system.measured)).round().astype(int)]
        T, xs, sigma = (np.array(column) for column in list(zip(*points, strict=True))[:3])
        assert (sigma == system.measured).all()
        thermo[system.keys] = thermo_mixture(system.keys, T, xs)
    return compared, thermo


def test_peng_robinson_against_measured_mixtures(shared_data, figure):
    compared, thermo = peng_robinson(SurfaceMeasurements(shared_data / "measured", SHIPPED))
    for kind, limit in {"nonpolar": 0.025, "polar": 0.045, "gas": 0.25, "aqueous": 0.05}.items():
        systems = [system for system in compared if system.kind == kind]
        measured, calculated, uncertainty = (
            np.concatenate(column) for column in zip(*(s[2:] for s in systems), strict=True)
        )
        found = np.isfinite(calculated)
        errors, within = (
            np.abs(calculated / measured - 1)[found],
            (np.abs(calculated - measured) < 2 * uncertainty)[found],
        )
        theirs = np.abs(np.concatenate([thermo[system.keys] for system in systems]) / measured - 1)[found]
        figure(
            f"DGT on Peng-Robinson, {kind}: {len(systems)} systems, {found.sum()} of {len(found)} points get a value; "
            f"mean {errors.mean():.1%}, median {np.median(errors):.1%}, {within.mean():.0%} within two uncertainties; "
            f"thermo on {np.isfinite(theirs).sum()} of those points: mean {np.nanmean(theirs):.1%}"
        )
        assert errors.mean() < limit
        assert within.mean() > 0.8
