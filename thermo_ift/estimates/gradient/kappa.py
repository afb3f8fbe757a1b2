"""The influence parameter kappa of two liquids that split: Hajjar & Enders's, or calibrated on the pair's tension."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import combinations

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.mixing import Mixing
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.pairwise import NRTLPair, PairwiseNRTL
from thermo_ift.bulk.equilibrium.binary import Gap, miscibility_gap
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.solubility.mutual import COEFFICIENT_COLUMNS
from thermo_ift.gradient.solver import solve
from thermo_ift.io.package_data import Row
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.substances.substance import Substance

_HAJJAR_ENDERS_T_RANGE = (273.15, 423.15)  # K. The paper draws its curves no further, and they soon diverge.

# A miscibility gap is wide from this squared half-width in ln(x1 / x2). If symmetric, it then spans x = 0.33 to 0.67.
_WIDE_GAP = 0.5
_MIN_OPENNESS = 1e-9  # keeps a pair's weight above zero
_SCANNED_T = np.arange(183.15, 640.0, 5.0)  # K; where wide gaps are looked for
_BISECTIONS = 16  # These narrow a step of the scan to under 1e-4 K.
_UNIT_KAPPA = np.diag([1.0, 0.0])  # the influence matrix of a binary with kappa = 1


def hajjar_enders_rows(database: Database, compounds: Sequence[Substance]) -> dict[tuple[int, int], Row]:
    """Return Hajjar & Enders's row for each pair, if these compounds are one of their four systems; else nothing.

    A row's key holds the indices of its components 1 and 2.
    """
    rows = {}
    for i, j in combinations(range(len(compounds)), 2):
        found = database.of_pair("hajjar_enders", compounds[i].CAS, compounds[j].CAS)
        if not found:
            return {}
        row = found[0]
        indices = (i, j) if row["CAS1"] == compounds[i].CAS else (j, i)
        rows[indices] = row
    has_kappa = any(row["kappa_a"] for row in rows.values())
    return rows if has_kappa else {}


def hajjar_enders_liquid(N: int, rows: dict[tuple[int, int], Row]) -> PairwiseNRTL:
    """Return the NRTL model of N components, from the rows that `hajjar_enders_rows` gave."""
    pairs = {}
    for indices, row in rows.items():
        tau_coefficients = np.array([row[column] for column in COEFFICIENT_COLUMNS], float).reshape(2, 4)
        pairs[indices] = NRTLPair(tau_coefficients, float(row["alpha"]), _HAJJAR_ENDERS_T_RANGE)
    return PairwiseNRTL.of(N, pairs)


class CalibratedKappa:
    """The kappa with which a binary activity `model` gives a pair's tension: sqrt(kappa) = sigma / sigma(kappa = 1).

    If `anchored`, sigma is the pair's best known tension. Otherwise, and where that is zero, it is `model_tension(T)`:
    the default method's value for this activity model.

    Where the miscibility gap is narrow, a calibration would divide two small numbers that vanish at different rates
    and temperatures. There kappa keeps its value from the nearest temperature at which the gap is wide.

    `at(T)` returns sqrt(kappa), with kappa in J mol/m^4, and how far the gap is open: from 0 where it closes to 1
    where it is wide.
    """

    def __init__(self, pair: Pair, model: LiquidModel, model_tension: Callable[[float], float], anchored: bool) -> None:
        self._pair = pair
        self._model = model
        self._model_tension = model_tension
        self._anchored = anchored and pair.solubility is not None and not pair.doubtful and not pair.has_gas
        self.at = lru_cache(maxsize=256)(self._at)

    def _at(self, T: float) -> tuple[float, float]:
        gap = self._gap(np.array([T]))
        openness = float(np.clip(gap.width2[0] / _WIDE_GAP, _MIN_OPENNESS, 1.0))
        is_narrow = self._squared_widths(np.array([T]), gap)[0] < _WIDE_GAP
        if is_narrow and len(self._wide_gap_limits):
            nearest = np.abs(self._wide_gap_limits - T).argmin()
            T = float(self._wide_gap_limits[nearest])
            gap = self._gap(np.array([T]))

        known_tension = self._pair.tension(T) if self._anchored else 0.0
        tension = known_tension or self._model_tension(T)
        if not (tension > 0 and gap.splits[0]):
            raise MissingDataError(
                f"There is no tension of {self._pair.name} to calibrate kappa on. Give kappa with "
                "Parameters().with_influence()."
            )
        unit_tension = solve(Mixing(self._model.at(np.array([T]))), T, _UNIT_KAPPA, gap.phases[0]).sigma
        return tension / unit_tension, openness

    def _gap(self, T: Floats) -> Gap:
        return miscibility_gap(self._model.at(T), len(T))

    def _squared_widths(self, T: Floats, gap: Gap) -> Floats:
        """Return the squared half-width of the model's `gap`, or of the best known gap where that is narrower.

        It is negative where the pair mixes, or where the model has no single gap.
        """
        widths = np.where(gap.sound, gap.width2, -1.0)
        if self._anchored and self._pair.solubility and self._model_tension is not self._pair.tension:
            known_gap = miscibility_gap(self._pair.solubility.nrtl.at(T), len(T))
            widths = np.minimum(widths, known_gap.width2)
        return widths

    @cached_property
    def _wide_gap_limits(self) -> Floats:
        """The temperatures at which the gap turns from narrow to wide; if it never does, that of the widest gap."""
        lowest_Tc = min(compound.Tc or np.inf for compound in self._pair.compounds)
        T = _SCANNED_T[lowest_Tc > _SCANNED_T]
        if not len(T):
            return T
        widths = self._squared_widths(T, self._gap(T))
        is_wide = widths >= _WIDE_GAP
        changes = np.flatnonzero(is_wide[1:] != is_wide[:-1])
        if not len(changes):
            return np.asarray(T[(widths > 0) & (widths == widths.max(initial=0.0))])

        T_wide = np.where(is_wide[changes], T[changes], T[changes + 1])
        T_narrow = np.where(is_wide[changes], T[changes + 1], T[changes])
        for _ in range(_BISECTIONS):
            T_middle = (T_wide + T_narrow) / 2
            middle_is_wide = self._squared_widths(T_middle, self._gap(T_middle)) >= _WIDE_GAP
            T_wide = np.where(middle_is_wide, T_middle, T_wide)
            T_narrow = np.where(middle_is_wide, T_narrow, T_middle)
        return T_wide
