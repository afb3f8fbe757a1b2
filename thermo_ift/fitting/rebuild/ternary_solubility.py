"""The pairs that binary data leave open, from ternary tie lines.

One regression takes in every system, so that a pair such as water + ethanol gets one set of parameters.
Each pair starts from its estimate, and moves only as far as the tie lines demand.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair, binary_isotherms
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import refine
from thermo_ift.estimates.solubility import nrtl_regression as nrtl
from thermo_ift.estimates.solubility.mixing_correction import directed_positions, likeness
from thermo_ift.estimates.solubility.mutual import Solubility, solubility_of, takes_correction
from thermo_ift.fitting.binary_solubility import is_well_behaved
from thermo_ift.fitting.measurements import PairKey, TieLine
from thermo_ift.fitting.rebuild.solubility_tables import pair_row
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats, Ints
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import load_substance
from thermo_ift_adapters.identifiers import WATER

_EDGES = ((0, 1), (0, 2), (1, 2))
# A pair's five changes: to tau_12 and tau_21, to their slopes in T0/T, and to alpha. Their expected sizes:
_PRIOR = np.array([0.7, 0.7, 2.5, 2.5, 0.05])
_SD_SHARED, _SD_OWN = 1.0, 0.3  # in place of the first two, for pairs that mix
_SD_ROOT = 0.03  # of sqrt(x + _FLOOR); wide, since the errors of one system's tie lines go together
_FLOOR = 0.002
_SD_POTENTIAL = 0.25
# A solute that only just mixes with water is pushed over by a trace of oil, into a false third liquid.
_AQUEOUS_MARGIN = 0.42
_SD_AQUEOUS = 0.6  # how far an aqueous pair's limiting ln gammas are expected to move
_CHECK_T = np.array([273.15, 298.15, 323.15, 348.15, 373.15])
_STEP = 1e-6


def with_ternaries(database: Database, tie_lines: Sequence[TieLine]) -> Database:
    """The tables with the pairs that these tie lines determine, and the correction for pairs like them."""
    database = database.replacing(lle_ternary=[], mixing_correction=[])
    pairs = _starting_pairs(database, tie_lines)
    lines = _usable([line for line in tie_lines if line.phases.sum(axis=0).all()], pairs)
    used = {key for line in lines for key in _keys(line)}
    free = sorted(key for key in used if _is_open(database, key, pairs[key]))
    problem = _Problem(lines, pairs, free)
    precision = _precision(free, pairs)
    changes = _minimise(problem, precision)
    errors = np.abs(problem.tie_lines(changes)[0] - problem.measured).mean(axis=(1, 2))
    by_pair = defaultdict(list)
    for number, line in enumerate(lines):
        for key in _keys(line):
            by_pair[key].append(number)
    rows = []
    for key, change in zip(free, changes, strict=True):
        Ts = [lines[number].T for number in by_pair[key]]
        pair = _changed(pairs[key].nrtl, change)
        if is_well_behaved(pair, T_ROOM, T_ROOM + 30):
            fitted = replace(pairs[key], nrtl=pair, bases=("ternary", "ternary"), T_range=(min(Ts), max(Ts)))
            sources = [lines[number].source for number in by_pair[key]]
            rows.append(pair_row(key, fitted, len(Ts), float(errors[by_pair[key]].mean()), sources))
    weights = _SD_SHARED**2 * (precision @ changes.ravel()).reshape(-1, 5)[:, :2]
    corrections = [_correction_row(k, w) for k, w in zip(free, weights, strict=True) if takes_correction(pairs[k])]
    return database.replacing(lle_ternary=rows, mixing_correction=corrections)


def _smiles(key: PairKey) -> tuple[str, str]:
    return load_substance(key[0]).smiles, load_substance(key[1]).smiles


def _correction_row(key: PairKey, weights: Floats) -> Row:
    cells = (*key, *_smiles(key), *(f"{weight:.5f}" for weight in weights))
    return dict(zip(("CAS1", "CAS2", "smiles1", "smiles2", "weight12", "weight21"), cells, strict=True))


def _precision(free: Sequence[PairKey], pairs: Mapping[PairKey, Solubility]) -> Floats:
    """The inverse of the changes' expected covariance: each pair's own, and a part that like pairs share."""
    sharing = np.array([i for i, key in enumerate(free) if takes_correction(pairs[key])], int)
    positions = directed_positions([_smiles(free[i]) for i in sharing])
    covariance = _SD_SHARED**2 * likeness(positions, positions) + _SD_OWN**2 * np.eye(len(positions))
    precision = np.diag(np.tile(_PRIOR**-2, len(free)))
    places = (5 * sharing[:, None] + np.arange(2)).ravel()
    precision[np.ix_(places, places)] = np.linalg.inv(covariance)
    return precision


def _keys(line: TieLine) -> list[PairKey]:
    return [(line.CASs[i], line.CASs[j]) for i, j in _EDGES]


def _starting_pairs(database: Database, lines: Sequence[TieLine]) -> dict[PairKey, Solubility]:
    pairs = {}
    for key in {key for line in lines for key in _keys(line)}:
        try:
            pairs[key] = solubility_of(database, *map(load_substance, key))
        except MissingDataError:
            continue
    return pairs


def _splits(pair: NRTLPair, T: Floats) -> Floats:
    return miscibility_gap(pair.at(T), len(T)).splits.astype(float)


def _usable(lines: Sequence[TieLine], pairs: Mapping[PairKey, Solubility]) -> list[TieLine]:
    """Systems in which some pair splits. The others would be fitted by bending a pair that must mix."""
    by_system = defaultdict(list)
    for line in lines:
        if line.T < 380 and all(key in pairs for key in _keys(line)):
            by_system[line.CASs].append(line)
    usable = []
    for system in by_system.values():
        T = np.array([min(line.T for line in system)])
        if any(_splits(pairs[key].nrtl, T)[0] for key in _keys(system[0])):
            usable += system
    return usable


def _is_open(database: Database, key: PairKey, solubility: Solubility) -> bool:
    """A pair keeps what its own measured solubilities say."""
    return takes_correction(solubility) or not database.of_pair("lle_binary", *key)


def _changed(pair: NRTLPair, change: Floats) -> NRTLPair:
    coefficients = pair.coefficients + change[:4].reshape(2, 2).T @ nrtl.centred_terms(T_ROOM)[:2]
    return NRTLPair(coefficients, pair.alpha + float(change[4]), pair.curved)


@dataclass(frozen=True, eq=False)
class _States:
    """(tau_12, tau_21, alpha) of some pair in each row, as a linear function of the changes."""

    start: Floats
    index: Ints  # of the free pair, or -1
    t: Floats

    @classmethod
    def of(cls, pairs: Sequence[NRTLPair], index: Sequence[int], T: Sequence[float]) -> "_States":
        start = [[*pair.taus(np.array([t]))[0], pair.alpha] for pair, t in zip(pairs, T, strict=True)]
        return cls(np.array(start).reshape(-1, 3), np.array(index, int), T_ROOM / np.array(T) - 1)

    def values(self, changes: Floats) -> Floats:
        own = np.vstack([changes, np.zeros(5)])[self.index]
        values: Floats = self.start + np.column_stack([own[:, :2] + own[:, 2:4] * self.t[:, None], own[:, 4]])
        return values

    def jacobian(self, slopes: Floats, rows: Ints, shape: tuple[int, int]) -> sparse.csr_matrix:
        """From each residual's slopes (state, residual, 3) in the state's values. `rows` places the residuals."""
        entries = np.concatenate([slopes[..., :2], slopes[..., :2] * self.t[:, None, None], slopes[..., 2:]], -1)
        free = self.index >= 0
        places = np.broadcast_arrays(rows[free, :, None], (5 * self.index[free, None] + np.arange(5))[:, None])
        return sparse.csr_matrix((entries[free].ravel(), (places[0].ravel(), places[1].ravel())), shape)


class _Problem:
    def __init__(self, lines: Sequence[TieLine], pairs: Mapping[PairKey, Solubility], free: Sequence[PairKey]) -> None:
        number = {key: i for i, key in enumerate(free)}
        keys = [key for line in lines for key in _keys(line)]
        self.size = len(free)
        self.measured = np.array([line.phases for line in lines])
        sizes = Counter(line.CASs for line in lines)
        self._weights = np.array([min(1.0, (8 / sizes[line.CASs]) ** 0.5) for line in lines])[:, None]
        self._states = _States.of(
            [pairs[key].nrtl for key in keys],
            [number.get(key, -1) for key in keys],
            np.repeat([line.T for line in lines], 3).tolist(),
        )
        mixing = [(key, T) for key in free for T in _CHECK_T[_splits(pairs[key].nrtl, _CHECK_T) == 0]]
        self._margins = np.array([[_AQUEOUS_MARGIN if key[1] == WATER and T < 330 else 0.04] for key, T in mixing])
        self._tether = np.array([[1 / _SD_AQUEOUS if key[1] == WATER else 0.0] for key, _ in mixing])
        self._mixing = _States.of(
            [pairs[key].nrtl for key, _ in mixing], [number[key] for key, _ in mixing], [T for _, T in mixing]
        )

    @staticmethod
    def _liquid(values: Floats) -> NRTLIsotherms:
        by_edge = values.reshape(-1, 3, 3)
        tau, alpha = np.zeros_like(by_edge), np.zeros_like(by_edge)
        i, j = np.array(_EDGES).T
        tau[:, i, j], tau[:, j, i] = by_edge[..., 0], by_edge[..., 1]
        alpha[:, i, j] = alpha[:, j, i] = by_edge[..., 2]
        return NRTLIsotherms.of(tau, alpha)

    def tie_lines(self, changes: Floats) -> tuple[Floats, Floats]:
        """The model's tie line through each measured one's middle, and the phase fractions (NaN if it mixes)."""
        feeds = self.measured.mean(axis=1)
        lines = refine(self._liquid(self._states.values(changes)), feeds, self.measured)
        found = lines.found[:, None]
        return np.where(found[..., None], lines.phases, feeds[:, None]), np.where(found, lines.fractions, np.nan)

    def _misfits(self, liquid: NRTLIsotherms, phases: Floats) -> Floats:
        """Compositions; and, to steer where the model does not split yet, the measured phases' potentials."""
        roots = (np.sqrt(np.maximum(phases, 0) + _FLOOR) - np.sqrt(self.measured + _FLOOR)) / _SD_ROOT
        potentials = np.log(self.measured + 1e-12) + liquid.ln_gammas(self.measured)
        reliable = np.sqrt(self.measured.min(axis=1))
        steer = (potentials[:, 0] - potentials[:, 1]) * reliable / _SD_POTENTIAL
        return np.asarray(self._weights * nrtl.robust(np.hstack([roots.reshape(-1, 6), steer])))

    def _penalty(self, values: Floats) -> Floats:
        """A pair that mixes must go on mixing; with water, its limiting coefficients must stay in sight."""
        now, before = (binary_isotherms(v[:, :2], v[:, 2:, None]) for v in (values, self._mixing.start))
        drift = nrtl.limiting_ln_gammas(now) - nrtl.limiting_ln_gammas(before)
        return np.hstack([nrtl.shortfall(nrtl.least_stiffness(now), self._margins) / 10, drift * self._tether])

    def linearised(self, changes: Floats) -> tuple[Floats, sparse.csr_matrix]:
        values, mixing = self._states.values(changes), self._mixing.values(changes)
        liquid = self._liquid(values)
        phases, fractions = self.tie_lines(changes)
        misfits, penalty = self._misfits(liquid, phases), self._penalty(mixing)
        ln_gammas, slopes = liquid.with_slopes(phases)
        hessians = np.eye(3) / np.maximum(phases, 1e-30)[..., None] - 1 + slopes
        split = np.isfinite(fractions[:, 0])
        response = np.zeros_like(hessians[:, 0])
        response[split] = -np.linalg.inv((hessians / fractions[..., None, None]).sum(axis=1)[split])
        by_value = []
        for step in np.eye(9) * _STEP:
            stepped = self._liquid(values.reshape(-1, 9) + step)
            push = stepped.ln_gammas(phases) - ln_gammas
            moved = (response @ (push[:, 0] - push[:, 1])[..., None])[:, None, :, 0]
            shift = (moved - phases * moved.sum(axis=-1, keepdims=True)) * np.nan_to_num([1, -1] / fractions)[..., None]
            by_value.append((self._misfits(stepped, phases + shift) - misfits) / _STEP)
        by_state = np.array(by_value).reshape(3, 3, *misfits.shape).transpose(2, 0, 3, 1).reshape(len(values), -1, 3)
        places = np.repeat(np.arange(misfits.size).reshape(misfits.shape), 3, axis=0)
        by_mixing = np.stack([(self._penalty(mixing + step) - penalty) / _STEP for step in np.eye(3) * _STEP], -1)
        blocks = [
            self._states.jacobian(by_state, places, (misfits.size, changes.size)),
            self._mixing.jacobian(
                by_mixing, np.arange(penalty.size).reshape(penalty.shape), (penalty.size, changes.size)
            ),
        ]
        return np.concatenate([misfits.ravel(), penalty.ravel()]), sparse.vstack(blocks, "csr")


@np.errstate(all="ignore")
def _minimise(problem: _Problem, precision: Floats) -> Floats:
    """Gauss-Newton with a step limit for each pair, which shrinks when that pair's steps turn back.

    One damping for all would let the few tie lines that flicker at a plait point hold up every pair.
    """
    changes = np.zeros((problem.size, 5))
    damping, previous = np.full(problem.size, 10.0), np.zeros_like(changes)
    for _ in range(45):
        residuals, jacobian = problem.linearised(changes)
        normal = (jacobian.T @ jacobian + sparse.diags((damping[:, None] / _PRIOR**2).ravel())).toarray() + precision
        gradient = jacobian.T @ residuals + precision @ changes.ravel()
        step = -cho_solve(cho_factor(normal), gradient).reshape(-1, 5) / _PRIOR
        step *= 0.5 / np.maximum(np.linalg.norm(step, axis=1, keepdims=True), 0.5)
        damping *= np.where((step * previous).sum(axis=1) < 0, 5.0, 0.7)
        changes, previous = changes + step * _PRIOR, step
    return changes
