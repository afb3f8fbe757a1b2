"""What the mixing rules of a surface tension share: the checks of the liquid, two layers, errors and sources."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift._notes import Note, Reason, Where, brief, equations, refusal, source, warning
from thermo_ift.bulk.equilibrium.split import Liquids, Split
from thermo_ift.estimates.pure.tension import pure_tensions
from thermo_ift.estimates.surface.pair import SurfacePair
from thermo_ift.methods.common_notes import density_sources
from thermo_ift.methods.surface.adsorption import relative_adsorption
from thermo_ift.methods.surface.mixture import PairPlaces, mixture_of
from thermo_ift.methods.surface.stability import LiquidStability
from thermo_ift.methods.surface.uncertainty import Surface, variance_of_pairs, variance_of_pure_liquids
from thermo_ift.models import oliveira_2012 as oliveira
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, COMPRESSED, SUPERHEATED, LiquidRange, pressure_left_out
from thermo_ift.pipeline.outcome import Outcome, Phases
from thermo_ift.pipeline.protocols import Method
from thermo_ift.pipeline.states import Detail, States
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.properties import molar_volumes

# thermo's solubilities differ from ours. In its liquids, a second layer below this share is put right in silence.
_SLIGHT_LAYER = 0.15  # by volume and by moles
_SUPERCRITICAL = "The mixture is above its estimated critical temperature, where it has no surface."
_NO_GAS_NAMED = (
    "The pressure is left out: the value is for the liquid against its own vapour. A gas at this pressure lowers it, "
    "so name that with gas=."
)


@dataclass
class Layers(Phases):
    """A liquid and its vapour. `split` says where that liquid is really two layers or more."""

    split: Split


class MixingRule(Method[Layers]):
    """The base of a rule that mixes pure tensions.

    Each writes `name`, `equations`, `mixed`, `variance_of_mixing` and `sources_of_mixing`; see `RedlichKister`.
    """

    interface = InterfaceKind.SURFACE
    equations: ClassVar[str]  # where they are published

    def __init__(self, system: System) -> None:
        self.mixture = system.built(mixture_of)
        self.stability = system.built(LiquidStability)
        self._is_flashed = system.is_flashed
        self._name = " + ".join(substance.name for substance in self.mixture.substances)
        self._liquid_range = LiquidRange(self.mixture.substances)

    def mixed(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        """The tension of one liquid, and the mole fractions in its surface; those are NaN if the rule has none."""
        raise NotImplementedError

    def variance_of_mixing(self, surface: Surface) -> tuple[Floats, list[Note]]:
        """The variance that the rule adds to that of the pure tensions, and its warnings."""
        raise NotImplementedError

    def sources_of_mixing(self) -> list[Note]:
        """Where the rule's own parameters come from."""
        raise NotImplementedError

    def tier_follows_pure_liquid(self) -> bool:
        """Whether a published pure tension makes the result's tier "published". An estimated one always counts."""
        return len(self.mixture.liquids) == 1

    @classmethod
    def check_input(cls, system: System, states: States) -> None:
        if states.zs is None and len(system.substances) > 1:
            raise InputError(
                "The surface tension of a mixture depends on its composition. Pass zs, ws or Vfls; or name a volatile "
                "component with gas=, and pass P."
            )

    def phases(self, states: States) -> Layers:
        T = states.T
        liquid = np.ones((len(T), 1)) if states.zs is None else states.zs
        split = self.stability.split(T, liquid)
        notes = self._check_layers(T, split)
        notes += self.stability.suspected_splits(T, liquid, with_gases=not self._is_flashed)
        if not self._is_flashed:
            notes += self._check_liquid(states, liquid)
        elif (P := states.P if states.flash is None else np.array([states.flash.P])) is not None:
            notes.append(pressure_left_out(P))

        xs = np.full((len(T), 2, liquid.shape[1]), np.nan)
        xs[:, 0] = liquid
        if states.detail is not Detail.TENSION:
            xs[:, 1] = self._vapour(T, liquid)
        return Layers(xs, notes, split)

    def tension(self, states: States, phases: Layers) -> Outcome:
        T = states.T
        liquid = phases.xs[:, 0]
        sigma, layer = self.mixed(T, liquid)
        tensions = pure_tensions(self.mixture.liquids, T)
        surface = Surface(T, sigma, liquid, np.where(np.isnan(layer), liquid, layer), tensions)
        of_liquids, notes = variance_of_pure_liquids(self.mixture, surface)
        of_mixing, warnings = self.variance_of_mixing(surface)
        outcome = Outcome(phases, sigma, np.sqrt(of_liquids + of_mixing), [*notes, *warnings])

        has_two_layers = phases.split.liquids == Liquids.TWO
        if (phases.split.liquids != Liquids.ONE).any():
            has_three_layers = phases.split.liquids == Liquids.THREE
            outcome.uncertainty[has_three_layers] = outcome.sigma[has_three_layers]
            if has_two_layers.any():
                self._average_two_layers(outcome, states, phases.split)
        if (is_unsolved := np.isnan(outcome.sigma)).any():
            outcome.add([_unsolved(T, is_unsolved)])

        if states.detail is not Detail.TENSION:
            outcome.notes += self._sources
            outcome.surface = layer
            outcome.adsorption = relative_adsorption(self.mixed, self.mixture.model, T, liquid, tensions)
            outcome.surface[has_two_layers] = np.nan
            outcome.adsorption[has_two_layers] = np.nan
            outcome.deviation = oliveira.deviation(outcome.sigma, liquid, tensions)
        return outcome

    def _check_layers(self, T: Floats, split: Split) -> list[Note]:
        if (split.liquids == Liquids.ONE).all():
            return []
        has_three = split.liquids == Liquids.THREE
        if self._is_flashed:
            text = f"This composition of {self._name} splits into three liquids; the value is for none of them."
            of_three = warning(text, has_three)
        else:
            of_three = refusal(Reason.THREE_LIQUIDS, partial(_why_three_liquids, T), has_three)
        return [of_three, _unsolved(T, split.liquids == Liquids.UNSOLVED)]

    def _check_liquid(self, states: States, xs: Floats) -> list[Note]:
        """Whether it freezes, boils or is supercritical."""
        T = states.T
        substances = self.mixture.substances
        activities = xs if states.activity_factors is None else xs * states.activity_factors
        notes = self._liquid_range.check_freezing(T, list(activities.T))
        reduced_T = self._liquid_range.reduced_temperature(T, list(xs.T), list(molar_volumes(substances, T).T))
        notes.append(warning(_SUPERCRITICAL, reduced_T >= 1))
        if states.P is not None:
            is_condensable = T[:, None] < [substance.Tc or np.inf for substance in substances]
            bubble_pressure = self._liquid_range.bubble_pressure(T, xs * is_condensable)
            notes.append(warning(SUPERHEATED, BOILING_MARGIN * bubble_pressure > states.P))
            notes.append(warning(_NO_GAS_NAMED, bubble_pressure + COMPRESSED < states.P))
        return notes

    @np.errstate(invalid="ignore")
    def _vapour(self, T: Floats, xs: Floats) -> Floats:
        activities = xs * np.exp(self.mixture.model.at(T).ln_gammas(xs[:, None])[:, 0])
        return normalized(self._liquid_range.partial_pressures(T, activities))

    def _average_two_layers(self, outcome: Outcome, states: States, split: Split) -> None:
        """Two layers have two surfaces. Their mean by volume at least goes smoothly into either."""
        rows = np.flatnonzero(split.liquids == Liquids.TWO)
        T = states.T[rows]
        layers = split.phases[rows]
        by_moles = split.fractions[rows]
        layer_volumes = (layers * molar_volumes(self.mixture.substances, T)[:, None]).sum(axis=-1)
        by_volume = normalized(by_moles * layer_volumes)
        sigmas = np.column_stack([self.mixed(T, layers[:, side])[0] for side in (0, 1)])
        mean = (by_volume * sigmas).sum(axis=1)
        weight = self.stability.weight_of_split(T)
        outcome.sigma[rows] = np.where(weight < 1, mean + (1 - weight) * (outcome.sigma[rows] - mean), mean)
        spread = np.ptp(sigmas, axis=1) * by_volume.prod(axis=1) ** 0.5
        outcome.uncertainty[rows] = np.hypot(outcome.uncertainty[rows], spread)

        def text(of_layers: str = "") -> str:
            return (
                f"This composition of {self._name} splits into two liquids{of_layers}. The value is their mean by "
                "volume; ask for each liquid by itself, and for interfacial_tension() between them."
            )

        def with_tensions(state: int) -> str:
            low, high = np.sort(sigmas[state]) * 1e3
            return text(f", whose surface tensions are {low:.1f} and {high:.1f} mN/m")

        if self._is_flashed:
            note = warning(text(), np.maximum(by_volume.min(axis=1), by_moles.min(axis=1)) > _SLIGHT_LAYER)
        elif states.activity_factors is not None:  # These tensions would lack the salts' share.
            note = warning(text())
        else:
            note = warning(text(), wording=with_tensions)
        outcome.add([note.placed_at(rows, len(states.T))])

    @cached_property
    def _sources(self) -> list[Note]:
        notes = [equations(self.equations), *self.sources_of_mixing()]
        for liquid in self.mixture.liquids:
            counts = liquid.tier == "estimated" or self.tier_follows_pure_liquid()
            subject = f"Surface tension of {liquid.compound.name}"
            notes.append(source(subject, liquid.source, liquid.tier, tier=liquid.tier if counts else None))
        return notes


class PairwiseRule(MixingRule):
    """A rule whose errors and sources are those of its `pairs`."""

    def pairs(self) -> dict[PairPlaces, SurfacePair]:
        raise NotImplementedError

    def variance_of_mixing(self, surface: Surface) -> tuple[Floats, list[Note]]:
        return variance_of_pairs(self.mixture, self.pairs(), surface)

    def sources_of_mixing(self) -> list[Note]:
        notes = []
        for places, pair in self.pairs().items():
            subject = f"Surface parameters of {self.mixture.pair_name(places)}"
            notes.append(source(subject, brief(pair.source), pair.tier, tier=pair.tier))
        if any(note.tier == "estimated" for note in notes):  # Butler's equation takes its areas from the densities.
            notes += density_sources(self.mixture.substances)
        return notes


def _why_three_liquids(T: Floats, state: int) -> str:
    return (
        f"This composition forms three liquids at {T[state]:g} K, and so has no single surface. Ask for each liquid by "
        "itself."
    )


def _unsolved(T: Floats, where: Where) -> Note:
    def why(state: int) -> str:
        return f"The surface of this liquid could not be solved at {T[state]:g} K. Check its activity model."

    return refusal(Reason.NOT_CONVERGED, why, where)
