"""The influence matrix between two incompressible liquids, from the kappa of each pair that splits."""

from typing import NamedTuple

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift._notes import Note, source
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.estimates.gradient.kappa import CalibratedKappa
from thermo_ift.io.package_data import Row
from thermo_ift.methods.interfacial.anchoring import Anchoring, Binary
from thermo_ift.models import hajjar_enders_2024 as hajjar
from thermo_ift.models.anchoring import separation
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.checks import influence_at
from thermo_ift.parameters.entries import cited
from thermo_ift.pipeline.system import System
from thermo_ift.substances.properties import polarity

PairPlaces = tuple[int, int]  # the more polar component first
Rows = dict[PairPlaces, Row]  # of Hajjar & Enders's table
Splitting = dict[PairPlaces, tuple[float, float, float]]  # as `hajjar.positions` takes the pairs
_LEAST_SHARE = 1e-8  # This keeps a trace in its place between the others.


class Functional(NamedTuple):
    """What gradient theory needs beside the liquid model, and where it comes from."""

    influence: Floats
    guide: Floats | None  # the combination of mole fractions along which the path is traced, if it follows one
    equations: str
    sources: list[Note]
    has_only_published_kappas: bool


class _Kappa:
    """One pair's kappa: the user's, or else the paper's if it may be used, or else a calibrated one."""

    def __init__(self, system: System, binary: Binary, model: LiquidModel, row: Row | None, is_papers_model: bool):
        pair = binary.pair
        calibrate = system.options.calibrate_influence
        self._binary = binary
        self._calibrated = CalibratedKappa(pair, model.subset(binary.places), binary.tension, calibrate)
        self._given = system.database.given_influence("kappa", *pair.compounds)
        may_take_row = not calibrate or (is_papers_model and not (pair.given or pair.given_k))
        self.published = row if row and row["kappa_a"] and may_take_row and not self._given else None

    def takes_part(self, T: float) -> bool:
        """Whether the pair has a kappa at this temperature."""
        return bool(self._given or self.published or self._binary.tension(T) > 0)

    def at(self, T: float) -> tuple[float, float]:
        """The square root of kappa, and how far open the pair's miscibility gap counts as being."""
        if self._given:
            return float(influence_at(self._given, T) ** 0.5), 1.0
        if self.published is None:
            return self._calibrated.at(T)
        kappa = hajjar.kappa(float(self.published["kappa_a"]), float(self.published["kappa_b"]), T)
        if kappa <= 0:
            raise MissingDataError(f"Hajjar & Enders's kappa is not positive at {T:g} K. Use the default method.")
        return float(kappa**0.5), 1.0

    def source(self) -> Note:
        subject = f"kappa of {self._binary.pair.name}"
        if self._given:
            return source(subject, cited(self._given.source), "fitted")
        if self.published:
            return source(subject, self.published["source"], "published")
        return source(subject, "calibrated on the pair's tension by the default method", "fitted")


class LiquidInfluence:
    """The kappas of one system under its liquid `model`, which may be the paper's own, made from its `rows`."""

    def __init__(self, system: System, model: LiquidModel, rows: Rows, is_papers_model: bool) -> None:
        self._count = len(system.substances)
        self._papers_rows = rows if is_papers_model else {}
        self._kappas: dict[PairPlaces, _Kappa] = {}
        for binary in system.built(Anchoring).binaries:
            i, j = sorted(binary.places, key=lambda place: -polarity(system.substances[place]))
            self._kappas[i, j] = _Kappa(system, binary, model, rows.get((i, j)), is_papers_model)

    def at(self, T: float, xs: Floats) -> Functional:
        """The functional between two liquids of mole fractions `xs` (2, N)."""
        pairs = self._splitting(T, xs)
        influence, guide, equations = self._papers_recipe(pairs) or self._geometric_mean(pairs)
        sources = [self._kappas[places].source() for places in pairs]
        for row in self._papers_rows.values():
            sources.append(source(f"NRTL parameters of {row['name1']} + {row['name2']}", row["source"], "published"))
        return Functional(influence, guide, equations, sources, all(self._kappas[places].published for places in pairs))

    def _splitting(self, T: float, xs: Floats) -> Splitting:
        pairs = {}
        for places, kappa in self._kappas.items():
            if self._count == 2 or kappa.takes_part(T):
                root, openness = kappa.at(T)
                pairs[places] = root, separation(xs[0], xs[1], *places) + _LEAST_SHARE, openness
        if not pairs:
            raise MissingDataError(
                f"No two of these components split by themselves at {T:g} K, so that there is no tension to "
                "calibrate kappa on. Give one with Parameters().with_influence(), or use the default method."
            )
        return pairs

    def _papers_recipe(self, pairs: Splitting) -> tuple[Floats, Floats, str] | None:
        """For the paper's ternaries, in which water splits from an ester, and perhaps from an alcohol too."""
        if self._count != 3 or not self._papers_rows:
            return None
        # The table names water before the ester, and that before the alcohol.
        order = np.argsort([sum(second == i for _, second in self._papers_rows) for i in range(3)])
        water, ester, alcohol = order.tolist()
        if pairs.keys() == {(water, ester)}:
            guide, influence = hajjar.one_pair_splits(pairs[water, ester][0] ** 2)
            numbers = "7-11"
        elif pairs.keys() == {(water, ester), (water, alcohol)}:
            guide, influence = hajjar.two_pairs_split(pairs[water, ester][0] ** 2, pairs[water, alcohol][0] ** 2)
            numbers = "7-10"
        else:
            return None
        back = np.argsort(order)
        return influence[np.ix_(back, back)], guide[back], f"Hajjar & Enders 2024, eqs {numbers} and 12"

    def _geometric_mean(self, pairs: Splitting) -> tuple[Floats, None, str]:
        positions = hajjar.positions(self._count, pairs)
        extension = ", extended by the geometric mean" if self._count > 2 else ""
        return np.outer(positions, positions), None, f"Hajjar & Enders 2024, eqs 7, 9 and 12{extension}"
