"""Measured: gradient theory on Peng-Robinson for a gas against pure water. Errors are in mN/m."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pytest

import thermo_ift as ift
from thermo_ift.fitting.rebuild.constants import robust_deviation
from thermo_ift.fitting.rebuild.gases import betas_table
from thermo_ift.parameters.database import SHIPPED

pytestmark = pytest.mark.usefixtures("quiet")

BOUNDS = {"carbon dioxide": 4.5, "methane": 2.5, "nitrogen": 1.5, "hydrogen": 1.5}  # on the mean error, left out
BANDS = (0, 2, 4, 10, 25, 100)  # MPa


@pytest.mark.parametrize(("gas", "kij"), [(gas, kij) for gas, kijs in betas_table.KIJS.items() for kij in kijs])
def test_each_paper_left_out(gas, kij, shared_data, figure):
    points = betas_table.subsample(betas_table.measured_points(shared_data / "measured")[gas])
    states = betas_table.solved_states(SHIPPED, gas, kij, points)
    errors = betas_table.left_out_errors(states)
    by_paper = defaultdict(list)
    for state, error in zip(states, errors, strict=True):
        by_paper[state.point.source].append(abs(error))

    system = ift.LiquidVapor(["water", gas], eos=betas_table.cubic_with(gas, kij))
    profiles = [system.profile(T=state.point.T, P=state.point.P) for state in states]
    shipped = np.array([1e3 * profile.sigma for profile in profiles]) - [state.point.sigma for state in states]
    within = np.abs(errors) < [2e3 * profile.uncertainty for profile in profiles]
    figure(
        f"Gradient theory, {gas} + water, kij {kij:g}: {len(states)} of {len(points)} points, "
        f"mean {np.abs(shipped).mean():.1f} as shipped, "
        f"{np.abs(errors).mean():.1f} with each {betas_table.left_out_unit(states)} left out, "
        f"{within.mean():.0%} of those within two uncertainties; "
        + "; ".join(f"{paper} {np.mean(each):.1f}" for paper, each in sorted(by_paper.items()))
    )
    pressures = np.array([state.point.P for state in states]) / 1e6
    for low, high in pairwise(BANDS):
        in_band = errors[(low <= pressures) & (pressures < high)]
        if len(in_band):
            figure(
                f"Gradient theory, {gas} + water, kij {kij:g}, {low} to {high} MPa, left out: {len(in_band)} points, "
                f"mean {np.abs(in_band).mean():.1f}, bias {in_band.mean():+.1f}"
            )
    assert len(states) > 0.95 * len(points)
    assert np.abs(errors).mean() < BOUNDS[gas]
    assert within.mean() > 0.85

    # The shipped row is what these measurements give, and the solver agrees with the fit's interpolation.
    assert shipped == pytest.approx(betas_table.errors(betas_table.fit(states), states), abs=0.1)
    (row,) = (row for row in SHIPPED.rows("gas_betas") if (row["name1"], float(row["kij"])) == (gas, kij))
    assert robust_deviation(errors) == pytest.approx(float(row["error"]), abs=0.02)
