"""NRTL parameters from measured saturated liquids: of a binary, or of a ternary's tie lines."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.api.inputs import compounds_of
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import split
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.estimates.solubility import nrtl_regression as nrtl
from thermo_ift.estimates.solubility.mutual import affinity_of, canonical_places, miscible_alpha
from thermo_ift.fitting.binary_solubility import fit_pair, with_sides
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.measurements import PairData, Point
from thermo_ift.fitting.regression import Problem, Unknown
from thermo_ift.numerics.arrays import Floats, logistic
from thermo_ift.parameters.entries import FITTED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_ERROR_OF_LN, _ERROR_OF_X = 0.05, 0.005  # assumed where no point is spare
_FAR = 1.5  # in ln x
_TERMS = (("", 3.0, False), ("the slope of ", 5.0, False), ("the bend of ", 20.0, True))


def _with_pair(base: Parameters, IDs: Sequence[str], pair: NRTLPair, data: Dataset) -> Parameters:
    forward, back = (np.trim_zeros(row, "b").tolist() or [0.0] for row in pair.coefficients)
    cited = f"{FITTED} {data.source}"
    return base.with_nrtl(list(IDs), tau12=forward, tau21=back, alpha=pair.alpha, T_range=pair.curved, source=cited)


def _ends(pair: NRTLPair, T: Floats, sides: Sequence[int]) -> Floats:
    """ln(x1 / x2) on each point's side. It goes on smoothly where the gap has just closed."""
    gap = miscibility_gap(pair.at(T), len(T))
    return np.asarray(gap.middle + (2 * np.array(sides) - 1) * gap.width2 / (gap.width2**2 + 1e-6) ** 0.25)


def _sided(points: list[Point], known: NRTLPair | None, aqueous: bool) -> list[Point]:
    """By the known gap, where that is open at every point."""
    T = np.array([point.T for point in points])
    if known and (gap := miscibility_gap(known.at(T), len(T))).splits.all():
        return [
            point._replace(side=int(point.value > middle)) for point, middle in zip(points, gap.middle, strict=True)
        ]
    return with_sides(points, aqueous)


def binary(data: Dataset, base: Parameters) -> Problem:
    """A side that was not measured starts from what is known of it."""
    compounds = compounds_of(data.IDs, database_of(base), 2)
    (order,), T = canonical_places(compounds), data.T
    first, second = (compounds[i] for i in order)
    assert data.zs is not None
    if (rows := np.flatnonzero(data.zs.min(axis=1) <= 0)).size:
        raise InputError(f"{data.places[rows[0]]}: a saturated liquid holds some of both components. Remove the row.")
    u, known = np.log(data.zs[:, order[0]] / data.zs[:, order[1]]), pair_in(database_of(base), first, second).solubility
    points = _sided(
        [Point(*at, "") for at in zip(T, u, strict=True)], known.nrtl if known else None, second.CAS == WATER
    )
    sides, notes, doubts = [point.side for point in points], [], []
    if known and len(set(sides)) == 1:
        other = [1 - sides[0]] * len(T)
        points += [Point(*at, "", other[0]) for at in zip(T, _ends(known.nrtl, T, other), strict=True)]
        notes.append("Only one of the two liquids was measured; the other starts from the shipped solubility.")
    prior = affinity_of(database_of(base), first) if second.CAS == WATER else None
    start = fit_pair(PairData(points), prior and prior[0], miscible=False) if points else None
    if start is None:
        raise MissingDataError(
            f"No miscibility gap follows the points of {data.source}. Each row must be one saturated liquid, and both "
            "liquids are needed. If these are tensions, head their column 'sigma (mN/m)'."
        )
    curved = (float(T.min()), float(T.max())) if np.ptp(T) > 30 else start.nrtl.curved
    middle, origin = float(T.mean()), replace(start.nrtl, curved=curved)
    basis = nrtl.centred_terms(middle)[: len(_TERMS)]
    # tau_21 sets the solubility of component 1 above all, and tau_12 that of component 2.
    rows_first = [1, 0] if 0 in sides else [0, 1]

    def pair(x: Floats) -> NRTLPair:
        return replace(origin, coefficients=origin.coefficients + x.reshape(-1, 2).T[rows_first] @ basis)

    def reported(x: Floats) -> dict[str, tuple[float, str]]:
        taus = pair(x).taus(middle + np.array([0.0, -0.01, 0.01]))[:, order]
        values = {f"tau{name} at {middle:.2f} K": (taus[0, i], "") for i, name in enumerate(("12", "21"))}
        return values | {
            f"slope of tau{name}": ((taus[2, i] - taus[1, i]) / 0.02, "1/K") for i, name in enumerate(("12", "21"))
        }

    def scarce(ends: Floats) -> Floats:
        """ln of the fraction of the component that is dissolved."""
        return np.log(logistic(ends * (1 - 2 * np.array(sides))))

    if known and "lle" in known.bases and np.median(np.abs(_ends(known.nrtl, T, sides) - u)) > _FAR:
        doubts.append(
            "These solubilities are far from the measured ones that ship. Each row must be a saturated liquid."
        )
    names = [("tau12", "tau21")[order[row]] for row in rows_first]
    return Problem(
        f"NRTL parameters of {' + '.join(compound.name for compound in compounds)}, with alpha = {origin.alpha:g}",
        [Unknown(prefix + name, 0.0, size, optional) for prefix, size, optional in _TERMS for name in names],
        lambda x: _with_pair(base, [data.IDs[i] for i in order], pair(x), data),
        lambda x: scarce(_ends(pair(x), T, sides)),
        reported,
        scarce(u),
        np.full(len(T), _ERROR_OF_LN),
        False,
        data.places,
        ("T, K", T),
        "ln x",
        notes,
        doubts,
    )


def _tie_lines(data: Dataset) -> list[tuple[int, int]]:
    if data.tie_lines is None:
        raise InputError(f"{data.source} needs a column 'tie line', with one label for the two liquids of each.")
    lines = []
    for label in dict.fromkeys(data.tie_lines.tolist()):
        rows = np.flatnonzero(data.tie_lines == label).tolist()
        if len(rows) != 2 or abs(np.diff(data.T[rows])[0]) > 0.5:
            raise InputError(
                f"{data.places[rows[0]]}: a tie line has two rows, at one temperature, not these {len(rows)}."
            )
        lines.append((rows[0], rows[1]))
    return lines


def _known_or_ideal(base: Parameters, first: Substance, second: Substance, T: Floats) -> NRTLPair:
    known = pair_in(database_of(base), first, second).solubility
    return known.nrtl if known else NRTLPair(np.zeros((2, 4)), miscible_alpha(np.zeros(2)), (T.min(), T.max()))


def ternary(data: Dataset, base: Parameters) -> Problem:
    """The pairs that mix are shifted; those that split keep their binary solubilities."""
    compounds, rows = compounds_of(data.IDs, database_of(base), 3), np.array(_tie_lines(data))
    assert data.zs is not None
    T, phases = data.T[rows[:, 0]], data.zs[rows]
    pairs = {(i, j): _known_or_ideal(base, compounds[i], compounds[j], T) for i, j in canonical_places(compounds)}
    mixing = [key for key, pair in pairs.items() if not miscibility_gap(pair.at(T), len(T)).splits.any()]
    if len(mixing) not in (1, 2):
        raise MissingDataError(
            "Tie lines set the pairs that mix, beside one or two that split by themselves. Fit the mutual "
            "solubility of each pair that splits first, and pass its parameters."
        )

    def shifted(x: Floats) -> dict[tuple[int, int], NRTLPair]:
        """The unknowns are each pair's sum of taus, and then their differences."""
        sums, differences = x.reshape(2, -1)
        changes = np.column_stack([sums + differences, sums - differences]) / 2
        return {key: pairs[key].raised(change) for key, change in zip(mixing, changes, strict=True)}

    def calculated(x: Floats) -> Floats:
        feeds = phases.mean(axis=1)
        found = split(PairwiseNRTL.of(3, pairs | shifted(x)).at(T), np.maximum(feeds, 1e-12)).phases
        found = np.where(np.isnan(found), feeds[:, None], found)
        turned = ((found[:, 0] - found[:, 1]) * (phases[:, 0] - phases[:, 1])).sum(axis=1) < 0
        return np.where(turned[:, None, None], found[:, ::-1], found)[..., :2].ravel()

    def parameters(x: Floats) -> Parameters:
        found = base
        for key, pair in shifted(x).items():
            limits = max(pair.curved[0], 120.0), min(pair.curved[1], 2000.0)
            found = _with_pair(found, [data.IDs[i] for i in key], replace(pair, curved=limits), data)
        return found

    def reported(x: Floats) -> dict[str, tuple[float, str]]:
        return {
            f"tau of {compounds[i].name}, {compounds[j].name}": (tau, "")
            for key, pair in shifted(x).items()
            for (i, j), tau in zip((key, key[::-1]), pair.taus(T.mean(keepdims=True))[0], strict=True)
        }

    names = [" + ".join(compounds[i].name for i in key) for key in mixing]
    return Problem(
        f"NRTL parameters of {' + '.join(compound.name for compound in compounds)}",
        [Unknown(f"the {part} of the taus of {name}", 0.0, 1.0) for part in ("sum", "difference") for name in names],
        parameters,
        calculated,
        reported,
        phases[..., :2].ravel(),
        np.full(4 * len(T), _ERROR_OF_X),
        False,
        [f"{data.places[row]}, {compounds[i].name}" for row in rows.ravel() for i in (0, 1)],
        ("measured mole fraction", phases[..., :2].ravel()),
        "x",
    )
