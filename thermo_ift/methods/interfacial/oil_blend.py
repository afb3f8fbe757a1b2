"""``MONOLAYER``, ``LINEAR_MOLE`` and ``LINEAR_VOLUME``: a blend of organic liquids against water.

These take the blend as it is made up, free of water, and split nothing.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, MissingDataError, ThreeLiquidsError
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.interfacial.monolayer import monolayer
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.estimates.surface.butler_layer import binary_liquid
from thermo_ift.methods.interfacial.liquid_split import SplitTension
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import TernaryCurve, cited
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

MONOLAYER, LINEAR_MOLE, LINEAR_VOLUME = "MONOLAYER", "LINEAR_MOLE", "LINEAR_VOLUME"
_EQUATIONS = {MONOLAYER: "S3", LINEAR_MOLE: "S9", LINEAR_VOLUME: "S13"}
_GIVEN_REACH = 15.0  # K from a user's measurement before that is worth a warning


class OilMixtureTension:
    """For water and organic components that are all present."""

    def __init__(
        self, compounds: Sequence[Substance], parameters: Database, model: LiquidModel | None, method: str
    ) -> None:
        waters = [i for i, compound in enumerate(compounds) if compound.CAS == WATER]
        if not waters:
            raise InputError(f"{method} is for organic liquids against water. Add water, or use WANG_ANDERKO.")
        self._parameters, self._method, self._N = parameters, method, len(compounds)
        self._water_place, self._water = waters[0], compounds[waters[0]]
        self._places = [i for i in range(len(compounds)) if i != waters[0]]
        self._oils = [compounds[i] for i in self._places]
        self._own_model = model.subset(self._places) if model else None
        self._against_water: dict[tuple[int, ...], SplitTension] = {}
        self._ideal = parameters.given_monolayer().ideal and model is None

    def evaluate(self, T: Floats, P: Floats | None, zs: Floats | None) -> Outcome:
        outcome = Outcome.empty(len(T), self._N, Status.FOUND)
        outcome.sources[f"Equations: Yoon, Oostrom & Werth 2009, eq {_EQUATIONS[self._method]}"] = None
        xs = np.ones((len(T), 1)) if zs is None else normalized(zs[:, self._places])
        outcome.phases[:] = 0.0
        outcome.phases[:, 0, self._water_place], outcome.phases[:, 1, self._places] = 1.0, xs
        if self._method == LINEAR_VOLUME and len(self._oils) > 1:
            sigma, uncertainty = self._from_curves(outcome, T, P, xs)
        else:
            sigma, uncertainty = self._from_pure(outcome, T, P, xs, self._method)
        outcome.sigma, outcome.uncertainty = sigma, uncertainty
        if len(self._oils) > 1:
            count = split(self._blend_model.at(T), xs).liquids
            outcome.reject(count > Liquids.ONE, Status.THREE_LIQUIDS)
        outcome.reject((outcome.status != Status.FOUND) | ~(sigma > 0), Status.UNKNOWN)
        return outcome

    def _from_pure(
        self, outcome: Outcome, T: Floats, P: Floats | None, xs: Floats, method: str
    ) -> tuple[Floats, Floats]:
        tensions, errors = zip(*(self._pure(outcome, i, T, P) for i in range(len(self._oils))), strict=True)
        ideal = method != MONOLAYER or self._ideal
        activities = xs if ideal else xs * np.exp(self._blend_model.at(T).ln_gammas(xs[:, None])[:, 0])
        layer, covering = monolayer(
            self._parameters, T, list(activities.T), tensions, list(molar_volumes(self._oils, T).T)
        )
        line = yoon.linear_mole(list(xs.T), tensions)
        spread = np.abs(line - layer)
        variance = self._parameters.constant("scatter_monolayer") ** 2 * 1e-3 * spread
        if method == MONOLAYER:
            self._cite_monolayer(outcome)
            return layer, np.sqrt(variance + yoon.linear_mole(covering, errors) ** 2)
        if (spread > 0.1 * line).any():
            outcome.warn("These liquids' tensions differ too much for a straight line. Use MONOLAYER.")
        return line, np.sqrt(variance + spread**2 + yoon.linear_mole(list(xs.T), errors) ** 2)

    def _cite_monolayer(self, outcome: Outcome) -> None:
        origin = (
            cited(self._parameters.given_monolayer().source)
            if self._parameters.given_monolayer().coverage
            else "fitted to Yoon et al.'s Table S1, scaled by size"
        )
        outcome.sources[f"Monolayer coverage: {origin}"] = None
        unknown = [
            f"{a.name} + {b.name}"
            for a, b in combinations(self._oils, 2)
            if not pair_in(self._parameters, a, b).solubility
        ]
        if self._ideal or self._own_model:
            origin = "one (ideal)" if self._ideal else "your activity model"
        else:
            origin = "each pair's binary data, or else UNIFAC"
            if unknown:
                outcome.warn(f"Nothing is known of how {'; '.join(unknown)} mix, and they are taken as ideal.")
        outcome.sources[f"Activity coefficients in the blend: {origin}"] = None

    def _pure(self, outcome: Outcome, i: int, T: Floats, P: Floats | None) -> tuple[Floats, Floats]:
        """One liquid's tension against water and its standard error."""
        pair = pair_in(self._parameters, self._oils[i], self._water)
        if pair.given:
            Ts = [value.T for value in pair.given]
            outcome.sources[f"Tension of {pair.name} [measured]: {pair.given[0].source}"] = None
            if T.min() < Ts[0] - _GIVEN_REACH or T.max() > Ts[-1] + _GIVEN_REACH:
                outcome.warn(f"The tension of {pair.name} was given for another temperature and is used as it is.")
            sigma = np.interp(T, Ts, [value.sigma for value in pair.given])
            return sigma, self._measurement_error(sigma)
        if pair.solubility is None:
            raise MissingDataError(
                f"The tension of {pair.name} is not known. Give it with "
                f"Parameters().with_tension(['water', {self._oils[i].name!r}], sigma)."
            )
        return self._adopt(outcome, self._product((i,)).evaluate(T, P, None))

    def _measurement_error(self, sigma: Floats) -> Floats:
        return self._parameters.constant("scatter_calibrated") * np.sqrt(1e-3 * sigma)

    def _product(self, oils: tuple[int, ...]) -> SplitTension:
        if oils not in self._against_water:
            compounds = [*(self._oils[i] for i in oils), self._water]
            self._against_water[oils] = SplitTension(compounds, self._parameters, None, True)
        return self._against_water[oils]

    @staticmethod
    def _adopt(outcome: Outcome, part: Outcome) -> tuple[Floats, Floats]:
        outcome.absorb(part)
        outcome.reject(part.status != Status.FOUND, Status.UNKNOWN)
        return part.sigma, part.uncertainty

    @cached_property
    def _blend_model(self) -> LiquidModel:
        return self._own_model or binary_liquid(self._parameters, self._oils)

    @cached_property
    def _curves(self) -> tuple[int, dict[str, TernaryCurve]]:
        """The common component, and the user's curves by their other one."""
        keys = [oil.key for oil in self._oils]
        curves = self._parameters.given_curves(self._oils)
        if len({curve.common for curve in curves}) > 1:
            raise InputError("Your curves must have one liquid in common. Name it first in each with_curve().")
        if curves:
            return keys.index(curves[0].common), {curve.other: curve for curve in curves}
        pairs = [pair_in(self._parameters, oil, self._water) for oil in self._oils]
        tensions = [pair.given[0].sigma if pair.given else pair.tension(T_ROOM) for pair in pairs]
        return max(range(len(keys)), key=lambda i: (tensions[i], keys[i])), {}

    def _from_curves(self, outcome: Outcome, T: Floats, P: Floats | None, xs: Floats) -> tuple[Floats, Floats]:
        common, curves = self._curves
        others = [i for i in range(len(self._oils)) if i != common]
        volumes = molar_volumes(self._oils, T)
        fractions = yoon.volume_fractions(list(xs.T), list(volumes.T))
        V, rest = fractions[common], [fractions[i] for i in others]
        outcome.sources[f"Common component: {self._oils[common].name}"] = None
        found = []
        for i in others:
            if curve := curves.get(self._oils[i].key):
                found.append(self._given_curve(outcome, curve, f"{self._oils[common].name} + {self._oils[i].name}", V))
            else:
                blend = normalized(np.column_stack([V, sum(rest)]) / volumes[:, [common, i]])
                found.append(self._product_curve(outcome, (common, i), T, P, blend))
        tensions, errors = zip(*found, strict=True)
        sigma = yoon.linear_volume(rest, tensions)
        # Half the curves' spread stands for the rule's own error, which no data here measure.
        spread = yoon.linear_volume(rest, [(tension - sigma) ** 2 for tension in tensions])
        return sigma, np.sqrt(yoon.linear_volume(rest, errors) ** 2 + spread / 4)

    def _given_curve(self, outcome: Outcome, curve: TernaryCurve, name: str, V: Floats) -> tuple[Floats, Floats]:
        outcome.sources[f"Curve of {name} [measured]: {cited(curve.source)}"] = None
        outcome.reject((curve.Vfls[0] - 1e-9 > V) | (curve.Vfls[-1] + 1e-9 < V), Status.UNKNOWN)
        sigma = np.interp(V, curve.Vfls, curve.sigmas)
        return sigma, self._measurement_error(sigma)

    def _product_curve(
        self, outcome: Outcome, oils: tuple[int, int], T: Floats, P: Floats | None, blend: Floats
    ) -> tuple[Floats, Floats]:
        compounds = [*(self._oils[i] for i in oils), self._water]
        feeds = np.column_stack([blend, np.full(len(T), 4.0)]) / 5  # enough water to saturate any blend
        if all(pair_in(self._parameters, a, b).solubility for a, b in combinations(compounds, 2)):
            return self._adopt(outcome, self._product(oils).evaluate(T, P, feeds))
        return self._adopt(
            outcome, OilMixtureTension(compounds, self._parameters, None, MONOLAYER).evaluate(T, P, feeds)
        )

    def error(self, outcome: Outcome, T: Floats, P: Floats | None, zs: Floats | None) -> InterfaceError:
        """Why the one state of `outcome` has no tension."""
        if outcome.status[0] == Status.THREE_LIQUIDS:
            return ThreeLiquidsError(
                f"The organic blend itself splits at {T[0]:g} K, which makes three liquids with water. "
                "Ask for each organic layer by itself."
            )
        curves = self._curves[1] if self._method == LINEAR_VOLUME else {}
        for i, oil in enumerate(self._oils):
            pair = pair_in(self._parameters, oil, self._water)
            if pair.solubility and not pair.given and not curves:
                alone = self._product((i,)).evaluate(T, P, None)
                if alone.status[0] != Status.FOUND:
                    cause = self._product((i,)).error(alone, T, P, None)
                    if len(self._oils) == 1 or alone.status[0] != Status.ONE_LIQUID:
                        return cause
                    return MissingDataError(
                        f"{self._method} needs each liquid's own tension against water; WANG_ANDERKO does not. {cause}"
                    )
        if curves:
            spans = ", ".join(f"{curve.Vfls[0]:g} to {curve.Vfls[-1]:g}" for curve in curves.values())
            return MissingDataError(
                f"The blend lies outside your curves, which cover volume fractions of {spans}, or a curve "
                "that you did not give has no two liquids there. Extend the curves, or use MONOLAYER."
            )
        return MissingDataError(f"{self._method} gives no positive tension for this blend. Use WANG_ANDERKO.")
