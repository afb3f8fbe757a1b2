"""The influence parameter of two liquids that split: Hajjar & Enders's, or calibrated on the pair's tension."""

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

_DRAWN = (273.15, 423.15)  # K; the paper draws its curves no further, and they soon run away
_WIDE = 0.5  # a gap's squared half-width in ln(x1 / x2): 0.33 to 0.67 if it is symmetric
_SCANNED_T = np.arange(183.15, 640.0, 5.0)
_UNIT = np.diag([1.0, 0.0])


def hajjar_enders_rows(database: Database, compounds: Sequence[Substance]) -> dict[tuple[int, int], Row]:
    """Their rows by the places of components 1 and 2, if these compounds are one of their four systems."""
    rows = {}
    for i, j in combinations(range(len(compounds)), 2):
        found = database.of_pair("hajjar_enders", compounds[i].CAS, compounds[j].CAS)
        if not found:
            return {}
        rows[(i, j) if found[0]["CAS1"] == compounds[i].CAS else (j, i)] = found[0]
    return rows if any(row["kappa_a"] for row in rows.values()) else {}


def hajjar_enders_liquid(N: int, rows: dict[tuple[int, int], Row]) -> PairwiseNRTL:
    def pair(row: Row) -> NRTLPair:
        return NRTLPair(
            np.array([row[c] for c in COEFFICIENT_COLUMNS], float).reshape(2, 4), float(row["alpha"]), _DRAWN
        )

    return PairwiseNRTL.of(N, {places: pair(row) for places, row in rows.items()})


class CalibratedKappa:
    """Under a binary `model`, on the pair's best tension if it is `anchored`, and else on its `bare` one.

    Where a gap is narrow, a calibration would divide two small numbers that vanish at different rates and
    temperatures. There kappa keeps its value from the nearest temperature at which the gaps are wide.
    """

    def __init__(self, pair: Pair, model: LiquidModel, bare: Callable[[float], float], anchored: bool) -> None:
        self._pair, self._model, self._bare = pair, model, bare
        self._anchored = anchored and pair.solubility is not None and not pair.doubtful and not pair.has_gas
        self.at = lru_cache(maxsize=256)(self._at)

    def _at(self, T: float) -> tuple[float, float]:
        """sqrt(kappa), and how far the gap is open, from 0 to 1."""
        gap = self._gap(np.array([T]))
        openness = float(np.clip(gap.width2[0] / _WIDE, 1e-9, 1.0))
        if self._widths(np.array([T]), gap)[0] < _WIDE and len(self._anchors):
            T = float(self._anchors[np.abs(self._anchors - T).argmin()])
            gap = self._gap(np.array([T]))
        tension = (self._anchored and self._pair.tension(T)) or self._bare(T)
        if not (tension > 0 and gap.splits[0]):
            raise MissingDataError(
                f"There is no tension of {self._pair.name} to calibrate kappa on. Give kappa with "
                "Parameters().with_influence()."
            )
        return tension / solve(Mixing(self._model.at(np.array([T]))), T, _UNIT, gap.phases[0]).sigma, openness

    def _gap(self, T: Floats) -> Gap:
        return miscibility_gap(self._model.at(T), len(T))

    def _widths(self, T: Floats, gap: Gap) -> Floats:
        """The narrower of the model's gap and the best known one."""
        widths = np.where(gap.sound, gap.width2, -1.0)
        if self._anchored and self._pair.solubility and self._bare is not self._pair.tension:
            widths = np.minimum(widths, miscibility_gap(self._pair.solubility.nrtl.at(T), len(T)).width2)
        return widths

    @cached_property
    def _anchors(self) -> Floats:
        """Where the gaps become wide; or where they are widest, if they never do."""
        T = _SCANNED_T[min(compound.Tc or np.inf for compound in self._pair.compounds) > _SCANNED_T]
        widths = self._widths(T, self._gap(T)) if len(T) else T
        wide = widths >= _WIDE
        edges = np.flatnonzero(wide[1:] != wide[:-1])
        if not len(edges):
            return np.asarray(T[(widths > 0) & (widths == widths.max(initial=0.0))])
        inside, outside = T[edges + ~wide[edges]], T[edges + wide[edges]]
        for _ in range(16):
            middle = (inside + outside) / 2
            is_wide = self._widths(middle, self._gap(middle)) >= _WIDE
            inside, outside = np.where(is_wide, middle, inside), np.where(is_wide, outside, middle)
        return inside
