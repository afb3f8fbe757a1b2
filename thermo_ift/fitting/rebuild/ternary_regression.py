"""The regression of many NRTL pairs at once on ternary tie lines: its objective, its Jacobian and its solver.

The variables are five "changes" for each free pair: to tau12 and tau21, to their slopes in 298.15 K / T - 1, and to
alpha. A pair's "values" at one temperature are its tau12, tau21 and alpha there.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve

from thermo_ift.bulk.activity.models import NRTLIsotherms
from thermo_ift.bulk.activity.pairwise import NRTLPair, binary_isotherms
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.bulk.equilibrium.split import refine
from thermo_ift.estimates.solubility.nrtl_regression import (
    centred_terms,
    least_stiffness,
    limiting_ln_gammas,
    robust,
    shortfall,
)
from thermo_ift.fitting.measurements import PairKey, TieLine
from thermo_ift.numerics.arrays import Bools, Floats, Ints
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift_adapters.identifiers import WATER

EXPECTED_CHANGES = np.array([0.7, 0.7, 2.5, 2.5, 0.05])  # the assumed standard deviations of a pair's changes
CHANGES_PER_PAIR = len(EXPECTED_CHANGES)
_EDGES = ((0, 1), (0, 2), (1, 2))  # the three pairs of a ternary, by its components' indices

# The residuals of a tie line. All are assumed.
_FRACTION_OFFSET = 0.002  # Compositions are compared as sqrt(x + this), whose slope is finite at x = 0.
_ROOT_SD = 0.03  # of that root. It is wide, since the errors of one system's tie lines are correlated.
_LN_ACTIVITY_SD = 0.25  # of the difference between the two measured liquids
_FULL_WEIGHT_LINES = 8  # A system with more tie lines than this weighs as if it had only so many.

# The penalties on a pair that mixes. All are assumed. Stiffness is d ln(a1 / a2) / d ln(x1 / x2).
_CHECKED_TEMPERATURES = np.array([273.15, 298.15, 323.15, 348.15, 373.15])  # K
_MIN_STIFFNESS = 0.04
# A solute that only just mixes with water is pushed over by a trace of oil, into a false third liquid.
_MIN_AQUEOUS_STIFFNESS = 0.42
_MAX_AQUEOUS_STIFFNESS_T = 330  # K. In hotter water the ordinary minimum applies.
_STIFFNESS_SOFTENING = 10  # The penalty is this many times weaker than in a binary fit.
_AQUEOUS_LN_GAMMA_SD = 0.6  # how far an aqueous pair's limiting ln gammas are expected to move

# The solver.
_DIFFERENCE_STEP = 1e-6
_ITERATIONS = 45
_MAX_STEP = 0.5  # of one pair, in units of its expected changes
_INITIAL_DAMPING = 10.0
_DAMPING_GROWTH = 5.0  # after a step that turns back
_DAMPING_DECAY = 0.7  # after any other


def pairs_in(line: TieLine) -> list[PairKey]:
    """Return the keys of a tie line's three pairs."""
    return [(line.CASs[i], line.CASs[j]) for i, j in _EDGES]


def splits_at(pair: NRTLPair, T: Floats) -> Bools:
    """Return whether a pair forms two liquids, at each temperature."""
    return miscibility_gap(pair.at(T), len(T)).splits


def changed_pair(pair: NRTLPair, change: Floats) -> NRTLPair:
    """Return a pair with its five changes applied."""
    tau_changes = change[:4].reshape(2, 2).T @ centred_terms(T_ROOM)[:2]
    return NRTLPair(pair.coefficients + tau_changes, pair.alpha + float(change[4]), pair.curved)


@dataclass(frozen=True, eq=False)
class _PairStates:
    """Pairs at given temperatures, one state a row. Each state's values are linear in the changes."""

    start: Floats  # the values before any change
    free_index: Ints  # of each state's pair among the free ones, or -1 if it is fixed
    t: Floats  # 298.15 K / T - 1

    @classmethod
    def of(
        cls, states: Sequence[tuple[PairKey, float]], pairs: Mapping[PairKey, NRTLPair], free: Sequence[PairKey]
    ) -> "_PairStates":
        """Return the states of these pairs at these temperatures."""
        index_of = {key: i for i, key in enumerate(free)}
        start = [[*pairs[key].taus(np.array([T]))[0], pairs[key].alpha] for key, T in states]
        return cls(
            start=np.array(start).reshape(-1, 3),
            free_index=np.array([index_of.get(key, -1) for key, _ in states], int),
            t=T_ROOM / np.array([T for _, T in states]) - 1,
        )

    def values(self, changes: Floats) -> Floats:
        """Return each state's tau12, tau21 and alpha after the changes."""
        padded = np.vstack([changes, np.zeros(CHANGES_PER_PAIR)])  # The index -1 selects this last row.
        own = padded[self.free_index]
        tau_changes = own[:, :2] + own[:, 2:4] * self.t[:, None]
        return np.asarray(self.start + np.column_stack([tau_changes, own[:, 4]]))

    def jacobian(self, slopes: Floats, residual_indices: Ints, shape: tuple[int, int]) -> sparse.csr_matrix:
        """Return the residuals' derivatives with respect to the changes, by the chain rule.

        `slopes` (state, residual, 3) holds the derivatives of each state's residuals with respect to its values, and
        `residual_indices` (state, residual) says which rows of the matrix those residuals are.
        """
        by_tau = slopes[..., :2]
        by_alpha = slopes[..., 2:]
        entries = np.concatenate([by_tau, by_tau * self.t[:, None, None], by_alpha], axis=-1)
        is_free = self.free_index >= 0
        change_indices = CHANGES_PER_PAIR * self.free_index[is_free, None] + np.arange(CHANGES_PER_PAIR)
        rows, columns = np.broadcast_arrays(residual_indices[is_free, :, None], change_indices[:, None])
        return sparse.csr_matrix((entries[is_free].ravel(), (rows.ravel(), columns.ravel())), shape)


def _ternary_liquids(values: Floats) -> NRTLIsotherms:
    """Return each tie line's liquid from the values of its three pairs."""
    by_edge = values.reshape(-1, 3, 3)
    i, j = np.array(_EDGES).T
    tau = np.zeros_like(by_edge)
    tau[:, i, j] = by_edge[..., 0]
    tau[:, j, i] = by_edge[..., 1]
    alpha = np.zeros_like(by_edge)
    alpha[:, i, j] = by_edge[..., 2]
    alpha[:, j, i] = by_edge[..., 2]
    return NRTLIsotherms.of(tau, alpha)


class _Equilibria:
    """The model's tie line through the middle of each measured one, and how it moves with the model.

    Where the model does not split that feed, the feed stands for both liquids and does not move.
    """

    def __init__(self, liquid: NRTLIsotherms, measured: Floats) -> None:
        feeds = measured.mean(axis=1)
        lines = refine(liquid, feeds, measured)
        found = lines.found[:, None]
        self.phases: Floats = np.where(found[..., None], lines.phases, feeds[:, None])
        fractions = np.where(found, lines.fractions, np.nan)

        # For a unit amount of each liquid, these are the derivatives of its ln activities with respect to its moles.
        self._ln_gammas, ln_gamma_slopes = liquid.with_slopes(self.phases)
        hessians = np.eye(3) / np.maximum(self.phases, 1e-30)[..., None] - 1 + ln_gamma_slopes
        total_hessians = (hessians / fractions[..., None, None]).sum(axis=1)
        splits = np.isfinite(fractions[:, 0])
        self._response = np.zeros_like(total_hessians)
        self._response[splits] = -np.linalg.inv(total_hessians[splits])
        self._gain_per_mole = np.nan_to_num([1, -1] / fractions)  # What the first liquid gains, the second loses.

    def phases_for(self, nearby: NRTLIsotherms) -> Floats:
        """Return the liquids of a slightly different model, to first order and without solving the split again."""
        ln_gamma_changes = nearby.ln_gammas(self.phases) - self._ln_gammas
        imbalance = ln_gamma_changes[:, 0] - ln_gamma_changes[:, 1]
        transferred = (self._response @ imbalance[..., None])[:, None, :, 0]  # moles, into the first liquid
        net_of_dilution = transferred - self.phases * transferred.sum(axis=-1, keepdims=True)
        return np.asarray(self.phases + net_of_dilution * self._gain_per_mole[..., None])


class TernaryRegression:
    """The fit of the `free` pairs to tie lines.

    The objective is the sum of the squares of three things: the tie lines' residuals under Cauchy's loss, the
    penalties that keep miscible pairs miscible, and the changes as weighted by their prior.
    """

    def __init__(self, lines: Sequence[TieLine], pairs: Mapping[PairKey, NRTLPair], free: Sequence[PairKey]) -> None:
        self._free_count = len(free)
        self._measured = np.array([line.phases for line in lines])
        line_counts = Counter(line.CASs for line in lines)
        weights = [min(1.0, (_FULL_WEIGHT_LINES / line_counts[line.CASs]) ** 0.5) for line in lines]
        self._weights = np.array(weights)[:, None]
        self._line_states = _PairStates.of([(key, line.T) for line in lines for key in pairs_in(line)], pairs, free)

        miscible = []
        for key in free:
            mixes = ~splits_at(pairs[key], _CHECKED_TEMPERATURES)
            miscible += [(key, T) for T in _CHECKED_TEMPERATURES[mixes]]
        self._miscible_states = _PairStates.of(miscible, pairs, free)
        is_aqueous = np.array([[key[1] == WATER] for key, _ in miscible])
        is_cool = np.array([[T < _MAX_AQUEOUS_STIFFNESS_T] for _, T in miscible])
        self._min_stiffness = np.where(is_aqueous & is_cool, _MIN_AQUEOUS_STIFFNESS, _MIN_STIFFNESS)
        self._drift_weights = np.where(is_aqueous, 1 / _AQUEOUS_LN_GAMMA_SD, 0.0)

    @np.errstate(all="ignore")
    def fit(self, precision: Floats) -> Floats:
        """Return the fitted changes, one row for each free pair, given the inverse of their prior covariance.

        The method is Gauss-Newton with a damping for each pair, which grows when that pair's steps turn back. One
        damping for all would let the few tie lines that come and go at a plait point hold up every pair.
        """
        changes = np.zeros((self._free_count, CHANGES_PER_PAIR))
        damping = np.full(self._free_count, _INITIAL_DAMPING)
        previous_step = np.zeros_like(changes)
        for _ in range(_ITERATIONS):
            residuals, jacobian = self.linearised(changes)
            damping_matrix = sparse.diags((damping[:, None] / EXPECTED_CHANGES**2).ravel())
            normal_matrix = (jacobian.T @ jacobian + damping_matrix).toarray() + precision
            gradient = jacobian.T @ residuals + precision @ changes.ravel()

            step = -cho_solve(cho_factor(normal_matrix), gradient).reshape(changes.shape) / EXPECTED_CHANGES
            step *= _MAX_STEP / np.maximum(np.linalg.norm(step, axis=1, keepdims=True), _MAX_STEP)
            changes = changes + step * EXPECTED_CHANGES

            turned_back = (step * previous_step).sum(axis=1) < 0
            damping *= np.where(turned_back, _DAMPING_GROWTH, _DAMPING_DECAY)
            previous_step = step
        return changes

    @np.errstate(all="ignore")
    def mean_errors(self, changes: Floats) -> Floats:
        """Return each tie line's mean absolute error in mole fraction."""
        liquid = _ternary_liquids(self._line_states.values(changes))
        errors = _Equilibria(liquid, self._measured).phases - self._measured
        return np.asarray(np.abs(errors).mean(axis=(1, 2)))

    def linearised(self, changes: Floats) -> tuple[Floats, sparse.csr_matrix]:
        """Return the tie lines' residuals followed by the penalties, and their Jacobian in the changes."""
        residuals, residual_jacobian = self._linearised_lines(changes)
        penalties, penalty_jacobian = self._linearised_penalties(changes)
        jacobian = sparse.vstack([residual_jacobian, penalty_jacobian], "csr")
        return np.concatenate([residuals.ravel(), penalties.ravel()]), jacobian

    def _line_residuals(self, liquid: NRTLIsotherms, phases: Floats) -> Floats:
        """Return nine residuals for each tie line: six of the calculated `phases`, and three of activities.

        The last three say how far the measured liquids are from equilibrium. They steer the model where it does not
        split yet, and weigh less for a component that is only a trace in either liquid.
        """
        calculated_roots = np.sqrt(np.maximum(phases, 0) + _FRACTION_OFFSET)
        measured_roots = np.sqrt(self._measured + _FRACTION_OFFSET)
        of_compositions = (calculated_roots - measured_roots) / _ROOT_SD

        ln_activities = np.log(self._measured + 1e-12) + liquid.ln_gammas(self._measured)
        reliability = np.sqrt(self._measured.min(axis=1))
        of_activities = (ln_activities[:, 0] - ln_activities[:, 1]) * reliability / _LN_ACTIVITY_SD
        return np.asarray(self._weights * robust(np.hstack([of_compositions.reshape(-1, 6), of_activities])))

    def _linearised_lines(self, changes: Floats) -> tuple[Floats, sparse.csr_matrix]:
        values = self._line_states.values(changes)
        liquid = _ternary_liquids(values)
        equilibria = _Equilibria(liquid, self._measured)
        residuals = self._line_residuals(liquid, equilibria.phases)

        # A tie line depends on nine values, three for each of its pairs. All tie lines take each step together.
        slopes = []
        for step in np.eye(9) * _DIFFERENCE_STEP:
            nearby = _ternary_liquids(values.reshape(-1, 9) + step)
            slopes.append((self._line_residuals(nearby, equilibria.phases_for(nearby)) - residuals) / _DIFFERENCE_STEP)

        # The axes go from (pair, value, line, residual) to (line and pair, residual, value).
        by_state = np.array(slopes).reshape(3, 3, *residuals.shape).transpose(2, 0, 3, 1).reshape(len(values), -1, 3)
        indices = np.repeat(np.arange(residuals.size).reshape(residuals.shape), len(_EDGES), axis=0)
        return residuals, self._line_states.jacobian(by_state, indices, (residuals.size, changes.size))

    def _penalties(self, values: Floats) -> Floats:
        """Return three penalties for each miscible state: on nearing a split, and on each limiting ln gamma's drift."""

        def binaries_of(values: Floats) -> NRTLIsotherms:
            return binary_isotherms(values[:, :2], values[:, 2:, None])

        liquid = binaries_of(values)
        on_splitting = shortfall(least_stiffness(liquid), self._min_stiffness) / _STIFFNESS_SOFTENING
        drift = limiting_ln_gammas(liquid) - limiting_ln_gammas(binaries_of(self._miscible_states.start))
        return np.hstack([on_splitting, drift * self._drift_weights])

    def _linearised_penalties(self, changes: Floats) -> tuple[Floats, sparse.csr_matrix]:
        values = self._miscible_states.values(changes)
        penalties = self._penalties(values)
        steps = np.eye(3) * _DIFFERENCE_STEP
        slopes = np.stack([(self._penalties(values + step) - penalties) / _DIFFERENCE_STEP for step in steps], axis=-1)
        indices = np.arange(penalties.size).reshape(penalties.shape)
        return penalties, self._miscible_states.jacobian(slopes, indices, (penalties.size, changes.size))
