"""Identities of the phase split on seeded random liquids, and its agreement with thermo."""

import numpy as np
import pytest

from tests.thermo_setups import activity_flasher, dortmund
from thermo_ift.bulk.activity.models import NRTLIsotherms, liquid_model
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift_adapters.activity import describe
from thermo_ift_adapters.identifiers import identify
from thermo_ift_adapters.unifac import coefficients, groups_of

ROOM = np.array([298.15])


def random_case(N, count=300):
    rng = np.random.default_rng(N)
    tau = rng.uniform(-1, 5.5 if N < 4 else 3, (count, N, N)) * (1 - np.eye(N))
    return NRTLIsotherms.of(tau, rng.uniform(0.15, 0.4, (count, 1, 1))), rng.dirichlet(np.full(N, 0.7), count)


def ln_activities(liquid, xs):
    return np.log(xs) + liquid.ln_gammas(xs)


def ordered(phases):
    return np.take_along_axis(phases, np.argsort(phases[..., :1], axis=1), axis=1)


def fine_grid(N):
    axis = np.concatenate([np.geomspace(1e-9, 5e-3, 14), np.linspace(0.01, 0.99, 99 if N == 3 else 999)])
    points = np.stack(np.meshgrid(*[axis] * (N - 1)), axis=-1).reshape(-1, N - 1)
    points = points[points.sum(axis=1) < 0.999]
    points = np.column_stack([points, 1 - points.sum(axis=1)])
    return np.concatenate([np.roll(points, shift, axis=1) for shift in range(N)])


@pytest.mark.parametrize("N", [2, 3, 5, 8])
def test_equal_activities_and_mass_balance(N):
    liquid, zs = random_case(N)
    count, phases, fractions = split(liquid, zs)
    two = np.flatnonzero(count == Liquids.TWO)
    assert len(two) > 30
    assert not (count == Liquids.UNSOLVED).any()
    potentials = ln_activities(liquid.take(two), phases[two])
    assert potentials[:, 0] == pytest.approx(potentials[:, 1], abs=1e-8)
    assert (fractions[two, :, None] * phases[two]).sum(axis=1) == pytest.approx(zs[two], rel=1e-12)
    assert (fractions[two] > 0).all()
    assert np.isnan(np.delete(phases, two, axis=0)).all()


@pytest.mark.parametrize("N", [2, 3])
def test_no_lower_gibbs_energy_on_a_fine_grid(N):
    liquid, zs = random_case(N)
    count, phases, _ = split(liquid, zs)
    grid = fine_grid(N)
    for state in np.flatnonzero(count != Liquids.THREE):
        one = liquid.take(np.array([state]))
        found = zs[state] if count[state] == Liquids.ONE else phases[state, 0]
        heights = (grid * (ln_activities(one, grid[None])[0] - ln_activities(one, found[None, None])[0])).sum(axis=1)
        assert heights.min() > -1e-8, state


def test_three_liquids_are_reported_where_the_convex_hull_has_three():
    from scipy.optimize import linprog

    liquid, zs = random_case(3)
    grid = fine_grid(3)[::3]
    three = np.flatnonzero(split(liquid, zs).liquids == Liquids.THREE)
    assert len(three) > 10
    corners = []
    for state in three[:15]:
        energies = (grid * ln_activities(liquid.take(np.array([state])), grid[None])[0]).sum(axis=1)
        used = grid[linprog(energies, A_eq=grid.T, b_eq=zs[state]).x > 0]
        corners.append(min(np.abs(a - b).max() for i, a in enumerate(used) for b in used[:i]) > 0.05 and len(used) == 3)
    assert sum(corners) >= 14  # a feed at the very edge of its triangle is beyond the grid


@pytest.mark.parametrize("N", [2, 3, 5])
def test_order_of_components_is_irrelevant(N):
    liquid, zs = random_case(N)
    order = np.roll(np.arange(N), 1)
    shuffled = NRTLIsotherms(*(matrix[:, order][:, :, order] for matrix in (liquid.tau, liquid.G)))
    first, second = split(liquid, zs), split(shuffled, zs[:, order])
    assert (first.liquids == second.liquids).all()
    assert ordered(first.phases[..., order]) == pytest.approx(ordered(second.phases), rel=1e-6, nan_ok=True)


@pytest.mark.parametrize("share", [0.3, 0.0])
def test_a_component_divided_in_two_changes_nothing(share):
    liquid, zs = random_case(3)
    twice = [0, 1, 2, 2]
    divided = NRTLIsotherms(*(matrix[:, twice][:, :, twice] for matrix in (liquid.tau, liquid.G)))
    whole, parts = split(liquid, zs), split(divided, zs[:, twice] * [1, 1, 1 - share, share])
    assert (whole.liquids == parts.liquids).all()
    joined = parts.phases @ np.eye(3)[twice]
    assert ordered(joined) == pytest.approx(ordered(whole.phases), rel=1e-6, nan_ok=True)


def test_a_solubility_below_one_in_ten_billion():
    liquid = liquid_model(describe(dortmund("water", "octadecane"))).at(ROOM.repeat(4))
    solubility = miscibility_gap(liquid, 4).phases[0, 1, 1]
    assert solubility < 1e-10
    feeds = np.array([0.99 * solubility, 1.01 * solubility, 1e-7, 0.5])
    count, phases, _ = split(liquid, np.column_stack([1 - feeds, feeds]))
    assert count.tolist() == [Liquids.ONE, Liquids.TWO, Liquids.TWO, Liquids.TWO]
    assert phases[1:, :, 1].min(axis=1) == pytest.approx(solubility, rel=1e-7)


def test_tie_lines_are_followed_to_the_plait_point():
    groups = [groups_of(identify(name).CAS, "LLE") for name in ("water", "benzene", "ethanol")]
    liquid = liquid_model(coefficients(groups, "LLE")).at(ROOM)
    assert split(liquid, np.array([[0.22681, 0.34089, 0.4323]])).liquids[0] == Liquids.TWO  # thermo loses this one
    feed, step, length = np.array([0.5, 0.5, 0.0]), 0.1, 1.0
    while step > 1e-8:
        count, phases, _ = split(liquid, (feed + step * (np.array([0, 0, 1]) - feed))[None])
        assert count[0] in (Liquids.ONE, Liquids.TWO)
        if count[0] == Liquids.TWO:
            feed, length = phases[0].mean(axis=0), np.abs(phases[0, 0] - phases[0, 1]).max()
        else:
            step /= 2
    assert length < 0.003


@pytest.mark.parametrize("names", [("water", "1-butanol"), ("water", "hexane"), ("water", "toluene", "acetone")])
def test_agrees_with_thermo_wherever_it_answers_two_liquids(names):
    """Another program's values."""
    flasher, rng = activity_flasher(*names), np.random.default_rng(0)
    T, zs = rng.uniform(285, 320, 25), rng.dirichlet([3, 2, 1][: len(names)], 25)
    count, phases, _ = split(liquid_model(describe(dortmund(*names))).at(T), zs)
    states = {i: flasher.flash(T=T[i], P=5e5, zs=zs[i].tolist()) for i in range(len(T))}
    theirs = {i: [liquid.zs for liquid in state.liquids] for i, state in states.items() if state.phase == "LL"}
    assert len(theirs) >= 8
    assert (count[list(theirs)] == Liquids.TWO).all()
    assert ordered(phases[list(theirs)]) == pytest.approx(ordered(np.array(list(theirs.values()))), rel=1e-4)
