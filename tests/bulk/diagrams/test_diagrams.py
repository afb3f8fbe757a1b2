"""Identities of the phase diagrams, and the analytic critical points of a symmetric model."""

import numpy as np
import pytest

from thermo_ift.bulk.activity.models import liquid_model
from thermo_ift.bulk.diagrams.binary import binary_diagram
from thermo_ift.bulk.diagrams.spinodal import plait_point
from thermo_ift.bulk.diagrams.ternary import ternary_diagram
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift_adapters.activity import NRTLCoefficients

ROOM = 300.0


def nrtl(tau, alpha):
    """`tau` maps the index of a temperature term (1, 1/T, ln T, T, 1/T^2, T^2) to its matrix."""
    N = len(next(iter(tau.values())))
    terms = np.array([tau.get(term, np.zeros((N, N))) for term in range(6)], float)
    return liquid_model(NRTLCoefficients(terms, np.array([np.full((N, N), alpha), np.zeros((N, N))])))


def porter(terms):
    """G/RT = A x1 x2, which is critical at A = 2 and x = 1/2. NRTL is that with alpha = 0 and tau = A / 2."""
    return nrtl({term: A / 2 * (1 - np.eye(2)) for term, A in terms.items()}, 0.0)


def regular(A12, A13, A23):
    return nrtl({0: np.array([[0, A12, A13], [A12, 0, A23], [A13, A23, 0]]) / 2}, 0.0)


def activities(model, T, xs):
    return xs * np.exp(model.at(np.broadcast_to(T, len(xs))).ln_gammas(xs))


def hessian_determinant(model, T, xs):
    """Of G/RT in the first N - 1 mole fractions, by differences, and relative to an ideal mixture's."""
    N, columns = xs.shape[-1], []
    for step in 1e-7 * (np.eye(N)[:-1] - np.eye(N)[-1]):
        change = np.log(activities(model, T, xs + step) / activities(model, T, xs - step)) / 2e-7
        columns.append(change[..., :-1] - change[..., -1:])
    return np.linalg.det(np.stack(columns, axis=-1)) * xs.prod(axis=-1)


@pytest.mark.parametrize(
    ("terms", "critical_Ts", "splits"),
    [
        ({1: 660.0}, [330.0], lambda T: T < 330),
        ({0: 4.0, 1: -620.0}, [310.0], lambda T: T > 310),
        ({0: 2 - 300 * 360e-4, 3: 660e-4, 5: -1e-4}, [300.0, 360.0], lambda T: (T > 300) & (T < 360)),
        ({0: 2 + 300 * 360e-4, 3: -660e-4, 5: 1e-4}, [300.0, 360.0], lambda T: (T < 300) | (T > 360)),
        ({0: 3.0}, [], lambda T: T > 0),
        ({0: 1.0}, [], lambda T: T < 0),
    ],
    ids=["upper", "lower", "closed loop", "hourglass", "always split", "miscible"],
)
def test_a_symmetric_binary_has_its_analytic_diagram(terms, critical_Ts, splits):
    diagram = binary_diagram(porter(terms), 280.3, 380.0, None)
    assert diagram.sound.all()
    assert diagram.T[diagram.critical] == pytest.approx(critical_Ts, abs=1e-4)
    assert diagram.tie_lines[diagram.critical] == pytest.approx(0.5, abs=1e-6)
    assert diagram.spinodal[diagram.critical] == pytest.approx(0.5, abs=1e-6)
    T, tie_lines, spinodal = (field[~diagram.critical] for field in diagram[:3])
    rows = splits(T)
    assert (np.isfinite(tie_lines[:, 0, 0]) == rows).all()
    A = sum(value * T[rows] ** {0: 0, 1: -1, 3: 1, 5: 2}[term] for term, value in terms.items())
    x = tie_lines[rows, 0, 0]
    assert np.log(x / (1 - x)) == pytest.approx(A * (2 * x - 1))
    assert spinodal[rows, 0, 0] == pytest.approx((1 - np.sqrt(1 - 2 / A)) / 2)


def test_binodal_and_spinodal_of_a_lopsided_binary_meet_at_its_critical_point():
    model = nrtl({1: [[0, 1100], [-50, 0]]}, 0.25)
    diagram = binary_diagram(model, 280.0, 450.0, None)
    (critical,) = np.flatnonzero(diagram.critical)
    T, tie_lines, spinodal = (field[: critical + 1] for field in diagram[:3])
    first, second = activities(model, T, tie_lines).swapaxes(0, 1)
    assert first == pytest.approx(second, rel=1e-9)
    assert hessian_determinant(model, T, spinodal) == pytest.approx(0, abs=1e-5)
    assert (np.diff([tie_lines[:-1, 0, 0], *spinodal[:-1, :, 0].T, tie_lines[:-1, 1, 0]], axis=0) > 0).all()
    # Next to a classical critical point the binodal is sqrt(3) times as wide as the spinodal.
    assert np.ptp(tie_lines[-2, :, 0]) / np.ptp(spinodal[-2, :, 0]) == pytest.approx(3**0.5, rel=2e-3)
    assert tie_lines[-2].mean(axis=0) == pytest.approx(tie_lines[-1, 0], abs=1e-3)


def test_a_binary_with_two_gaps_is_marked_and_not_drawn():
    diagram = binary_diagram(nrtl({0: 4 * (1 - np.eye(2))}, 0.47), 290.0, 310.0, None)
    assert not diagram.sound.any()
    assert np.isnan(diagram.tie_lines).all()


TERNARIES = {  # the model; then its plait points, region by region, and its triangles of three liquids
    "type I": (nrtl({0: [[0, 4.0, 1.8], [1.2, 0, 0.3], [-0.3, 0.2, 0]]}, 0.25), [1], 0),
    "type II": (regular(3.5, 2.6, 0.3), [0], 0),
    "two gaps": (regular(2.3, 2.2, 1.8), [1, 1], 0),
    "island": (regular(1.6, -5.0, 0.5), [2], 0),
    "three liquids": (regular(3.2, 3.0, 3.5), [0, 0, 0], 1),
    "three liquids and a plait point": (
        nrtl({0: [[0, 3.75, -0.28], [3.74, 0, 1.12], [3.14, 1.05, 0]]}, 0.155),
        [0, 0, 1],
        1,
    ),
    "three triangles": (regular(2.7, 2.7, 2.68), [0] * 6, 3),
    "miscible": (regular(1.0, 0.5, 0.0), [], 0),
}


@pytest.mark.parametrize(("model", "plait_points", "triangles"), TERNARIES.values(), ids=TERNARIES)
def test_ternary(model, plait_points, triangles):
    diagram = ternary_diagram(model, ROOM, None)
    assert sorted(region.critical.sum() for region in diagram.regions) == plait_points
    assert len(diagram.triangles) == triangles
    for region in diagram.regions:
        assert region.complete
        assert np.abs(np.diff(region.tie_lines, axis=0)).max() < 0.03
        first, second = activities(model, ROOM, region.tie_lines).swapaxes(0, 1)
        assert first == pytest.approx(second, rel=1e-7)
        inner = region.spinodal[(region.spinodal > 1e-4).all(axis=(1, 2))]
        assert hessian_determinant(model, ROOM, inner) == pytest.approx(0, abs=1e-4)
        assert region.spinodal[region.critical] == pytest.approx(region.tie_lines[region.critical])
    for triangle in diagram.triangles:
        assert np.ptp(activities(model, ROOM, triangle[None])[0], axis=0) == pytest.approx(0, abs=1e-7)

    # Nothing is missing: any feed that splits does so next to a tie line of the diagram, or into its triangle.
    feeds = np.random.default_rng(0).dirichlet(np.ones(3), 150)
    found = split(model.at(np.full(len(feeds), ROOM)), feeds)
    for line in found.phases[found.liquids == Liquids.TWO]:
        drawn = np.concatenate([region.tie_lines for region in diagram.regions])
        assert min(np.abs(drawn - ends).max(axis=(1, 2)).min() for ends in (line, line[::-1])) < 0.025
    within = [any((np.linalg.solve(corners.T, feed) > 0).all() for corners in diagram.triangles) for feed in feeds]
    assert within == (found.liquids == Liquids.THREE).tolist()


def test_the_plait_point_of_a_symmetric_ternary_is_analytic():
    """A solute that treats both liquids alike only dilutes them: A (1 - x3) = 2."""
    model = regular(3.2, 0.4, 0.4)
    (region,) = ternary_diagram(model, ROOM, None).regions
    assert region.tie_lines[0, :, 2].tolist() == [0, 0]
    assert region.tie_lines[-1, 0] == pytest.approx([1 / 3.2, 1 / 3.2, 1 - 2 / 3.2], abs=1e-6)
    assert plait_point(model.at(np.array([ROOM])), np.array([[0.11, 0.09, 0.8], [0.09, 0.11, 0.8]])) is None


@pytest.mark.parametrize("A", [2.0, 2.0001, 2.01])
def test_a_pair_at_its_own_critical_point_gives_a_region_next_to_nothing(A):
    regions = ternary_diagram(regular(A, 0.0, 0.0), ROOM, None).regions
    assert max((region.tie_lines[..., 2].max() for region in regions), default=0) == pytest.approx(1 - 2 / A, abs=1e-6)
