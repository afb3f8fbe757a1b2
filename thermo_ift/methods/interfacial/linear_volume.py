"""``LINEAR_VOLUME``: a blend against water, from the curves of its ternaries with one common component."""

from functools import cached_property
from itertools import combinations

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, MissingDataError
from thermo_ift._notes import source
from thermo_ift.estimates.interfacial.pair import pair_in
from thermo_ift.methods.interfacial.oil_blend import Estimate, Monolayer, OilBlend
from thermo_ift.methods.interfacial.wang_anderko import WangAnderko
from thermo_ift.methods.names import LINEAR_VOLUME
from thermo_ift.models import yoon_2009 as yoon
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.entries import TernaryCurve, cited
from thermo_ift.pipeline.protocols import evaluate
from thermo_ift.pipeline.states import States
from thermo_ift.substances.properties import molar_volumes

_ROUNDING = 1e-9  # A volume fraction may lie this far beyond the end of a curve.
_SATURATING_WATER = 4.0  # moles for each mole of blend, which is enough to saturate any
_RULE_ERROR = 0.5  # of the curves' spread. It is assumed, since no data here measure the rule's own error.


class LinearVolume(OilBlend):
    """Each curve is read at the common component's volume fraction, and they are averaged by the others' volumes."""

    name = LINEAR_VOLUME
    equation = "S13"

    def of_blend(self, states: States, xs: Floats) -> Estimate:
        if len(self.oils) == 1:
            return self.straight_line(states, xs)
        common = self._common
        others = [i for i in range(len(self.oils)) if i != common]
        volumes = molar_volumes(self.oils, states.T)
        fractions = yoon.volume_fractions(list(xs.T), list(volumes.T))
        of_others = [fractions[i] for i in others]
        curves = []
        for i in others:
            if given := self._given_curves.get(self.oils[i].key):
                curves.append(self._on_given_curve(given, i, fractions[common]))
            else:
                blend = normalized(np.column_stack([fractions[common], sum(of_others)]) / volumes[:, [common, i]])
                curves.append(self._on_computed_curve(states, i, blend))
        sigma = yoon.linear_volume(of_others, [curve.sigma for curve in curves])
        error = yoon.linear_volume(of_others, [curve.uncertainty for curve in curves])
        squared_spread = yoon.linear_volume(of_others, [(curve.sigma - sigma) ** 2 for curve in curves])
        notes = [source("Common component", self.oils[common].name)]
        notes += [note for curve in curves for note in curve.notes]
        return Estimate(sigma, np.sqrt(error**2 + _RULE_ERROR**2 * squared_spread), notes)

    def why_no_tension(self, states: States, row: int) -> InterfaceError:
        if not self._given_curves:
            return super().why_no_tension(states, row)
        spans = ", ".join(f"{curve.Vfls[0]:g} to {curve.Vfls[-1]:g}" for curve in self._given_curves.values())
        return MissingDataError(
            f"The blend lies outside your curves, which cover volume fractions of {spans}, or a curve "
            "that you did not give has no two liquids there. Extend the curves, or use MONOLAYER."
        )

    @cached_property
    def _given_curves(self) -> dict[str, TernaryCurve]:
        """The user's curves, by the key of the liquid that is not the common one."""
        curves = self.database.given_curves(self.oils)
        if len({curve.common for curve in curves}) > 1:
            raise InputError("Your curves must have one liquid in common. Name it first in each with_curve().")
        return {curve.other: curve for curve in curves}

    @cached_property
    def _common(self) -> int:
        """The index among the oils of the common one: that of the user's curves, or else that of highest tension."""
        keys = [oil.key for oil in self.oils]
        for curve in self._given_curves.values():
            return keys.index(curve.common)
        pairs = [self.with_water(i) for i in range(len(keys))]
        tensions = [pair.given[0].sigma if pair.given else pair.tension(T_ROOM) for pair in pairs]
        return max(range(len(keys)), key=lambda i: (tensions[i], keys[i]))

    def _on_given_curve(self, curve: TernaryCurve, other: int, common_fraction: Floats) -> Estimate:
        outside = (curve.Vfls[0] - _ROUNDING > common_fraction) | (curve.Vfls[-1] + _ROUNDING < common_fraction)
        sigma = np.where(outside, np.nan, np.interp(common_fraction, curve.Vfls, curve.sigmas))
        subject = f"Curve of {self.oils[self._common].name} + {self.oils[other].name}"
        return Estimate(sigma, self.measurement_error(sigma), [source(subject, cited(curve.source), "measured")])

    def _on_computed_curve(self, states: States, other: int, blend: Floats) -> Estimate:
        """The ternary's tension by a split, or by the monolayer if some solubility in it is not known."""
        system = self.oils_with_water((self._common, other))
        can_split = all(pair_in(self.database, a, b).solubility for a, b in combinations(system.substances, 2))
        method = system.built(WangAnderko) if can_split else system.built(Monolayer)
        feeds = np.column_stack([blend, np.full(len(blend), _SATURATING_WATER)]) / (1 + _SATURATING_WATER)
        outcome = evaluate(method, states._replace(zs=feeds))
        return Estimate(outcome.sigma, outcome.uncertainty, outcome.notes)
