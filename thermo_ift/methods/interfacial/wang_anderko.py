"""The tension on given tie lines by Wang & Anderko's equations, anchored, with its error and sources."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.activity.salting import Salted
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.interfacial.mixture import Interactions
from thermo_ift.estimates.interfacial.monolayer import monolayer
from thermo_ift.estimates.interfacial.pair import Pair
from thermo_ift.estimates.interfacial.pair_k import Interaction, binary_tension, by_component
from thermo_ift.estimates.interfacial.solute_k import is_surfactant
from thermo_ift.methods.interfacial.pair_notes import (
    EXTRAPOLATION_REACH,
    pair_sources,
    pair_tier,
    pair_warnings,
    surfactant_warning,
    unanchored_warning,
    volume_sources,
)
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import TINY, Floats, Value, ops_for
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import Findings, LiquidRange, Phases
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.properties import molar_volume, molar_volumes, polarity
from thermo_ift.substances.substance import Substance

_MATTERS = 0.03  # a pair's share of the interface, from which its weaknesses are worth a warning
_FADING = 20.0  # K
_UNSUPPORTED = "No two of these components split by themselves, so that no binary tension supports this value."


class BinaryLimit:
    """One pair by itself, under the liquid model in use."""

    def __init__(self, places: tuple[int, int], pair: Pair, k: Interaction, model: LiquidModel | None) -> None:
        self.places, self.pair = places, pair
        self.tension = pair.tension_under(model.subset(places), k) if model else pair.tension_with(k)
        self._own = (model.subset(places), k) if model else None
        self._k = pair.best if k.of_solute else k
        self._Tc = min(compound.Tc or math.inf for compound in pair.compounds)

    def fading(self, T: Value) -> Value:
        """The pair has no tension above its lower critical temperature, and must have left a mixture by then."""
        ops = ops_for(T)
        return ops.minimum(ops.maximum((self._Tc - T) / _FADING, 0.0), 1.0)

    def salting_ratio(self, T: Floats, salted: Salted) -> Floats:
        """What a salt makes of the pair's tension on the shipped solubilities, over that under the user's model."""
        assert self._own is not None
        assert self.pair.solubility is not None
        volumes, ratios = molar_volumes(self.pair.compounds, T), []
        for model, k in ((self.pair.solubility.nrtl, self.pair.best), self._own):
            fresh = model.at(T)
            gaps = (
                miscibility_gap(liquid, len(T))
                for liquid in (Salted(fresh, salted.ions, salted.shunned[:, self.places]), fresh)
            )
            ratios.append(np.divide(*(binary_tension(T, gap.phases, volumes, *k.at(T)) for gap in gaps)))
        return np.nan_to_num(ratios[0] / ratios[1], nan=1.0, posinf=1.0)

    @cached_property
    def _errors(self) -> tuple[float, float, float, float]:
        """Scatter, its growth per kelvin, and the range in which both k and the solubilities are known."""
        assert self.pair.solubility is not None
        (low, high), (first, last) = self._k.T_range, self.pair.solubility.T_range
        per_kelvin = self.pair.database.constant("scatter_per_kelvin") * 1e-3**0.5
        return self.pair.scatter(self._k), per_kelvin, max(low, first), min(high, last)

    def scatter(self, T: Value) -> Value:
        """The standard error over the square root of the tension."""
        (within, per_kelvin, low, high), ops = self._errors, ops_for(T)
        return ops.sqrt(within**2 + (per_kelvin * ops.maximum(ops.maximum(low - T, T - high), 0.0)) ** 2)

    @cached_property
    def warnings(self) -> list[tuple[float, float, str]]:
        return pair_warnings(self.pair, self._k)


class _Share(NamedTuple):
    """A pair that splits under the liquid model: its share of the interface, and its tension there and at best."""

    limit: BinaryLimit
    share: Value
    own: Value
    best: Value  # its own, where none is known
    anchored: Value


class TieLineTension:
    """For components that are all present. `model` is the user's own, if the tie lines come from one."""

    def __init__(
        self, compounds: Sequence[Substance], parameters: Database, model: LiquidModel | None, anchor: bool
    ) -> None:
        self._compounds, self._own_model, self._anchor = compounds, model is not None, anchor
        self._anchored_model = anchor and model is not None
        self._k = Interactions(compounds, parameters, calibrate=anchor)
        self._polarities = [polarity(compound) for compound in compounds]
        self.limits = [
            BinaryLimit(places, pair, self._k.of_pair[places], model) for places, pair in self._k.pairs.items()
        ]
        self._oils = [limit for limit in self.limits if limit.pair.aqueous and limit.pair.best.tier != "none"]
        self.is_blend, self._parameters = len(self._oils) > 1, parameters
        self._mixture_variance = parameters.constant("scatter_mixture") ** 2 * 1e-3 * (len(compounds) > 2)
        self._strong_solutes = [
            (limit.places[0], surfactant_warning(limit.pair))
            for limit in self.limits
            if len(compounds) > 2 and limit.pair.aqueous and is_surfactant(limit.pair)
        ]
        self.liquid_range = LiquidRange(compounds)

    def splitting(self, T: float) -> dict[BinaryLimit, float]:
        """The pairs that split by themselves under the liquid model in use, with their tensions under it."""
        return {limit: tension for limit in self.limits if (tension := limit.tension(T)) > 0}

    def evaluate(self, T: Floats, phases: Floats, bounded: bool = True) -> Outcome:
        """If it is not `bounded`, a blend of oils is not held to their monolayer."""
        if len(T) == 1 and bounded:
            return self.evaluate_one(T.item(), *phases[0].tolist())
        return self._evaluate(T, *by_component(phases), list(molar_volumes(self._compounds, T).T), bounded)

    def evaluate_one(self, T: float, first: Sequence[float], second: Sequence[float]) -> Outcome:
        return self._evaluate(T, first, second, [molar_volume(compound, T) for compound in self._compounds])

    def _evaluate(
        self, T: Value, first: Sequence[Value], second: Sequence[Value], volumes: Sequence[Value], bounded: bool = True
    ) -> Outcome:
        ops = ops_for(T)
        swap = self._polarity(first, volumes) < self._polarity(second, volumes)
        polar, other = ops.where(swap, second, first), ops.where(swap, first, second)
        aqueous = self._wetter_first(T, polar, other)
        sigma = wang.tension(T, polar, other, volumes, self._k.at(T, *aqueous))
        shares = self._shares(T, polar, other)
        # Scaling every area by one factor divides the root of eq 4 by it.
        anchored = sigma * ops.exp(sum(s.share * ops.log((s.best + TINY) / (s.own + TINY)) for s in shares) + 0.0)
        if bounded and self.is_blend:
            anchored = self._held_to_monolayer(T, aqueous, volumes, anchored)
        sigma = anchored if self._anchor else sigma
        uncertainty = ops.sqrt(self._variance(T, anchored, shares) + (sigma - anchored) ** 2)

        status, warnings = ops.where(sigma >= 0, Status.FOUND, Status.UNSOLVED), []
        for where, finding in (
            *self.liquid_range.findings(T, (polar, other), volumes),
            *self._findings(T, (polar, other), shares),
        ):
            if isinstance(finding, str):
                warnings.append((where, finding))
            else:
                status = ops.where(where & (status == Status.FOUND), finding, status)
        found = status == Status.FOUND
        values = np.array([ops.where(found, sigma, math.nan), ops.where(found, uncertainty, math.nan), *polar, *other])
        values = values.reshape(len(values), -1)
        return Outcome(
            np.array(status, np.intp, ndmin=1),
            values[0],
            values[1],
            values[2:].T.reshape(-1, 2, len(volumes)),
            dict(self._sources),
            {message: None for where, message in warnings if ops.any(where & found)},
            self._tier,
        )

    @np.errstate(all="ignore")
    def salted_anchor(self, T: Floats, phases: Floats, salted: Salted) -> Value:
        """The factor that anchors each binary under the user's model with its salt, as it is without."""
        factor: Value = 1.0
        for limit, share, _, _, anchored in self._shares(T, *by_component(phases)) if self._anchored_model else ():
            if limit.pair.aqueous and anchored.any():
                factor = factor * limit.salting_ratio(T, salted) ** (share * anchored)
        return factor

    def _polarity(self, xs: Sequence[Value], volumes: Sequence[Value]) -> Value:
        """Water counts again by its moles. By volume alone, nitrobenzene would outrank a wet alcohol."""
        mean, water = yoon.linear_mole(yoon.volume_fractions(xs, volumes), self._polarities), self._k.water
        return mean if water is None else mean + xs[water] * self._polarities[water]

    def _wetter_first(self, T: Value, polar: Sequence[Value], other: Sequence[Value]) -> Phases:
        """Unlike the order by polarity, this one cannot turn over while the two differ in water."""
        ops, water = ops_for(T), self._k.water
        if water is None or not ops.any(swap := polar[water] < other[water]):
            return polar, other
        return ops.where(swap, other, polar), ops.where(swap, polar, other)

    def _shares(self, T: Value, polar: Sequence[Value], other: Sequence[Value]) -> list[_Share]:
        """A pair counts by how far its two members lie on opposite sides, and by its tension."""
        ops, weighed = ops_for(T), []
        for limit in self.limits:
            own = limit.tension(T)
            if ops.any(own > 0):
                known, (i, j) = limit.pair.tension(T), limit.places
                best = ops.where((known > 0) & (own > 0), known, own)
                weight = limit.fading(T) * ops.sqrt(own * best) * (polar[i] * other[j] - polar[j] * other[i]) ** 2
                weighed.append((limit, weight, own, best, known > 0))
        total = sum(entry[1] for entry in weighed) + TINY
        return [_Share(limit, weight / total, own, best, anchored) for limit, weight, own, best, anchored in weighed]

    def _held_to_monolayer(self, T: Value, phases: Phases, volumes: Sequence[Value], sigma: Value) -> Value:
        """A little polar oil in a plain one lowers the tension far more than any k in eq 6 can show."""
        (polar, other), ops, tensions = phases, ops_for(T), [limit.pair.tension(T) for limit in self._oils]
        # An oil fades out of the blend as its own gap with water closes.
        parts = [oil.fading(T) * ops.minimum(t / 1e-3, 1.0) for oil, t in zip(self._oils, tensions, strict=True)]
        amounts = [other[oil.places[0]] * part for oil, part in zip(self._oils, parts, strict=True)]
        total = sum(amounts) + TINY
        sizes = [volumes[oil.places[0]] for oil in self._oils]
        layer = monolayer(self._parameters, T, [amount / total for amount in amounts], tensions, sizes)[0]
        blend = ops.minimum(ops.maximum(sum(parts) - 1, 0.0), 1.0)
        return sigma - blend * polar[self._oils[0].places[1]] * ops.maximum(sigma - layer, 0.0)

    def _variance(self, T: Value, sigma: Value, shares: Sequence[_Share]) -> Value:
        ops, supported, scatter, binary = ops_for(T), 0.0, 0.0, TINY
        for limit, share, _, best, anchored in shares:
            binary = binary + share * best
            if ops.any(anchored):
                supported, scatter = (
                    supported + share * anchored,
                    scatter + share * anchored * limit.scatter(T),
                )
        # The mixing rule's error grows with the distance from the binaries that it starts from.
        moved = ops.minimum(abs(sigma - binary), binary) / binary
        return sigma * (scatter**2 + self._mixture_variance * moved) + (sigma * (1 - supported)) ** 2

    def _findings(self, T: Value, phases: Phases, shares: Sequence[_Share]) -> Findings:
        ops = ops_for(T)
        if not self._own_model:
            yield sum(s.share for s in shares if s.limit.pair.doubtful) > 0.5, Status.UNKNOWN
        for i, message in self._strong_solutes:
            yield phases[0][i] + phases[1][i] > 1e-7, message
        yield sum(s.share for s in shares) == 0, _UNSUPPORTED
        for limit, share, _, _, anchored in shares:
            if ops.any(adrift := ops.where(anchored, False, share > _MATTERS)):
                yield adrift, unanchored_warning(limit.pair)
            if ops.any(matters := anchored & (share > _MATTERS)):
                for low, high, message in limit.warnings:
                    yield (
                        matters & ((low - EXTRAPOLATION_REACH > T) | (high + EXTRAPOLATION_REACH < T)),
                        message,
                    )

    @cached_property
    def _tier(self) -> str:
        tiers = [pair_tier(pair, self._k.of_pair[places]) for places, pair in self._k.pairs.items()]
        known = [tier for tier in tiers if tier]
        return Outcome.weakest(known) if known and not self._k.solutes else "estimated"

    @cached_property
    def _sources(self) -> dict[str, None]:
        lines = ["Equations: Wang & Anderko 2013, eqs 4-6 and 23"]
        for (i, j), pair in self._k.pairs.items():
            solute = (i, j) in self._k.solutes or (j, i) in self._k.solutes
            lines += pair_sources(pair, self._k.of_pair[i, j], solute, with_solubility=not self._own_model)
        if self._anchor and self.is_blend:
            lines.append("Blend of oils: no higher than the ideal monolayer of Yoon, Oostrom & Werth 2009, eq S3")
        if self._anchored_model:
            lines.append("Areas: scaled so that each binary under your model has its best known tension")
        return dict.fromkeys([*lines, *volume_sources(self._compounds)])
