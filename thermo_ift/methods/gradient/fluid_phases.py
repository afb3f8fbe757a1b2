"""The two phases of an equation of state that a caller means, or why there are none."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError, MissingDataError, SinglePhaseError, ThreeLiquidsError
from thermo_ift._notes import Note, warning
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.fluid import Fluid, Isobar
from thermo_ift.bulk.eos.saturation import ExcessGas
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.gradient.eos import EquationOfState
from thermo_ift.estimates.gradient.influence import VAPOUR_LIKE
from thermo_ift.numerics.arrays import Bools, Floats, normalized
from thermo_ift.numerics.constants import R
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, COMPRESSED
from thermo_ift.substances.properties import liquid_pressure, molar_volumes, polarity
from thermo_ift.substances.substance import Substance

TWO_SURFACES = (
    "This state holds two liquids, each with its own surface. Pass one, such as state.liquid0, or ask for "
    "interfaces(state)."
)
DENSE_PACKING = 0.2  # A little under the packing at a critical point. A phase above it counts as dense.
_SAME_TIE_LINE = 1e-5  # the relative difference in density within which two tie lines are one
_LARGEST_REFINEMENT = 0.01  # in mole fraction. An exact equilibrium further off than this is another one.
_NEARLY_CRITICAL = 0.15  # the relative difference in packing below which two phases are about to become one
_CRITICAL_PRESSURE_ERROR = 1.3  # A mixture's true critical pressure may be this multiple of a cubic's.
_CONDENSING = 1.05  # Up to this T / Tc, a gas with some oil in it may form a second liquid.
_VAPOUR_PRESSURE_ERROR = 0.15  # relative, of a cubic
_TRACE_OF_GAS = 1e-12
_SUPERHEATED = "At this pressure the liquid would boil; the value is for the saturated liquid."
_JUST_MISCIBLE = (
    "By this equation of state the liquid and the gas have just become one phase. The pressure at which they do is "
    "uncertain, and so a value is still given: that of the critical point."
)
NO_VAPOUR = (
    "At this pressure there is no vapour, and the value is for the liquid's bubble point. Name the gas that presses on "
    "it with gas=."
)


class TwoPhases(NamedTuple):
    """Two phases in equilibrium. Their molar densities `rhos` (2, N) have the more polar one, or the liquid, first."""

    fluid: Fluid
    rhos: Floats
    P: float
    are_liquids: bool
    warnings: Sequence[Note] = ()
    is_critical: bool = False  # They have only just become one phase, and have no tension.


class FluidPhases:
    """Finds two liquids if `wants_liquids`, and else a liquid and its vapour. A dense gas counts as either."""

    def __init__(self, substances: Sequence[Substance], eos: EquationOfState, wants_liquids: bool) -> None:
        self._substances = substances
        self._eos = eos
        self._wants_liquids = wants_liquids
        self._name = " + ".join(substance.name for substance in substances)

    def of_feed(self, T: float, P: float | None, zs: Floats | None) -> TwoPhases:
        """The phases of a feed at P; or, for a surface without P, those of a liquid at its bubble point."""
        fluid = self._eos.at(T)
        if self._wants_liquids:
            return self._by_flash(fluid, T, P or self._liquid_pressure(T), zs)
        if P is None or len(self._substances) == 1:
            return self._at_bubble_point(fluid, T, P, np.ones(1) if zs is None else zs)
        if zs is not None:
            with suppress(SinglePhaseError, ThreeLiquidsError):  # A feed that is all liquid needs no flash.
                saturated = self._at_bubble_point(fluid, T, P, zs)
                if saturated.P <= P:
                    return saturated
        return self._by_flash(fluid, T, P, zs)

    def under_gas(
        self, T: float, P: float, is_gas: Bools, amounts: Floats, estimate: Floats | None = None
    ) -> TwoPhases:
        """A liquid that is saturated with a gas in excess. The arguments are those of `ExcessGas`.

        Just above the pressure at which the two become one phase, the critical phases are returned with `is_critical`.
        """
        fluid = self._eos.at(T)
        excess = ExcessGas(fluid, is_gas, amounts)
        found = excess.saturation(P / (R * T), estimate)
        if found is None:
            return self._about_to_boil(fluid, T, P, normalized(amounts * np.where(is_gas, _TRACE_OF_GAS, 1.0)))
        may_condense = _CONDENSING * self._eos.Tcs[int((amounts * is_gas).argmax())] > T
        if may_condense and not coexistence.is_stable(fluid, found.phases):  # The stable gas may be a liquefied one.
            counts, xs, _ = split(Isobar(fluid, found.pressure), normalized(found.phases).mean(axis=0)[None])
            if counts[0] == Liquids.TWO:
                found = excess.saturation(P / (R * T), xs[0, np.argsort(xs[0] @ is_gas)]) or found
        phases = TwoPhases(fluid, found.phases, P, are_liquids=False)
        if found.pressure == P / (R * T):
            return phases
        highest_P = found.pressure * R * T
        packings = fluid.packing(found.phases)
        if np.ptp(packings) < _NEARLY_CRITICAL * packings.max() and _CRITICAL_PRESSURE_ERROR * highest_P > P:
            as_one = np.tile(found.phases.mean(axis=0), (2, 1))
            return phases._replace(rhos=as_one, warnings=[warning(_JUST_MISCIBLE)], is_critical=True)
        raise SinglePhaseError(
            f"By this equation of state, {self._name} is one phase at {T:g} K from {highest_P:.3g} Pa: the liquid and "
            "the gas mix fully. Lower P."
        )

    def of_flash(self, T: float, P: float, xs: Floats, has_gas: bool = False) -> TwoPhases:
        """Two phases (2, N) that thermo found, made exact. Two liquids of its have been checked already."""
        phases = self._exact_and_ordered(Isobar(self._eos.at(T), P / (R * T)), T, xs)
        if self._wants_liquids:
            return phases
        if not has_gas and not self._has_vapour(phases, T):
            raise InputError(TWO_SURFACES)
        if not self._has_vapour(phases, T) or not coexistence.is_stable(phases.fluid, phases.rhos):
            raise ThreeLiquidsError(
                "thermo's liquid and vapour are not the stable state: its flash missed a second liquid. Ask for "
                "interfacial_tension() of this state, or flash again with FlashVLN and two liquids."
            )
        return phases

    def _about_to_boil(self, fluid: Fluid, T: float, P: float, xs: Floats) -> TwoPhases:
        """The gas-free liquid at its bubble point, if P lies below that by no more than the equation's error."""
        rhos = coexistence.bubble_point(fluid, xs)
        bubble_pressure = np.nan if rhos is None else coexistence.pressure(fluid, rhos) * R * T
        if rhos is not None and abs(P / bubble_pressure - 1) < _VAPOUR_PRESSURE_ERROR:
            return TwoPhases(fluid, rhos, bubble_pressure, are_liquids=False)
        why = "is supercritical, or splits in two. Lower T, or use another method."
        if bubble_pressure > P:
            why = f"boils below {bubble_pressure:.4g} Pa. Raise P, which is in pascal."
        raise SinglePhaseError(
            f"By this equation of state {self._name} is not one liquid and a gas at {T:g} K and {P:g} Pa: the liquid "
            f"{why}"
        )

    def _liquid_pressure(self, T: float) -> float:
        """A pressure that keeps every component liquid, for a caller who gave none."""
        if min(self._eos.Tcs) < T:
            gas = self._substances[int(np.argmin(self._eos.Tcs))].name
            raise InputError(f"No pressure keeps {gas} liquid at {T:g} K, so that none can be assumed. Pass P.")
        return float(liquid_pressure(self._substances, np.array([T]))[0])

    def _by_flash(self, fluid: Fluid, T: float, P: float, zs: Floats | None) -> TwoPhases:
        """A binary without a feed is flashed from one inside each of its unstable regions."""
        isobar = Isobar(fluid, P / (R * T))
        at = f"at {T:g} K and {P:g} Pa"
        one_phase = f"By this equation of state {self._name} is one phase {at}. Change T, P or the feed."
        feeds = coexistence.unstable_feeds(isobar) if zs is None else zs[None]
        if not len(feeds):
            raise SinglePhaseError(one_phase)

        counts, phases, _ = split(isobar, feeds)
        if zs is not None and counts[0] == Liquids.ONE and not self._wants_liquids:
            return self._at_bubble_point(fluid, T, P, zs)
        if (counts == Liquids.THREE).any():
            raise ThreeLiquidsError(
                f"This feed forms three phases {at}, and so has no single interface. Flash it with thermo, and pass "
                "the two liquids, or one liquid for its surface."
            )
        if (counts == Liquids.UNSOLVED).any():
            raise ConvergenceError(f"The flash of {self._name} did not converge {at}. Move the state slightly.")
        tie_lines = [self._exact_and_ordered(isobar, T, xs) for xs in phases[counts == Liquids.TWO]]
        if not tie_lines:
            raise SinglePhaseError(one_phase)
        return self._the_wanted_one(tie_lines, T, at)

    def _the_wanted_one(self, tie_lines: list[TwoPhases], T: float, at: str) -> TwoPhases:
        if self._wants_liquids:
            wanted = [phases for phases in tie_lines if self._are_both_dense(phases)]
            otherwise = f"{self._name} is a liquid and a gas {at}. Raise P, or ask for surface_tension(method='DGT')."
        else:
            wanted = [phases for phases in tie_lines if self._has_vapour(phases, T)]
            otherwise = (
                f"By this equation of state {self._name} is two liquids {at}, with no vapour. Lower P, or ask for "
                "interfacial_tension()."
            )
        if not wanted:
            raise SinglePhaseError(otherwise)
        if any(not np.allclose(phases.rhos, wanted[0].rhos, _SAME_TIE_LINE) for phases in wanted):
            raise InputError(f"{self._name} has two tie lines {at}. Pass zs to choose a feed.")
        return wanted[0]

    def _at_bubble_point(self, fluid: Fluid, T: float, P: float | None, xs: Floats) -> TwoPhases:
        is_pure = len(xs) == 1
        rhos = coexistence.bubble_point(fluid, xs)
        if rhos is None:
            why = "is above its critical point. Lower T."
            if not is_pure:
                why = (
                    "is supercritical, or holds more than dissolves by its kijs. Lower T, pass P to flash it as a "
                    "feed, or use another method."
                )
            raise SinglePhaseError(f"By this equation of state {self._name} has no bubble point at {T:g} K: it {why}")
        if not coexistence.is_stable(fluid, rhos):
            raise ThreeLiquidsError(
                f"By this equation of state, this composition of {self._name} splits into two liquids at {T:g} K, "
                "each with its own surface. If they really mix, pass an eos with a fitted kij, or use another method."
            )

        bubble_pressure = coexistence.pressure(fluid, rhos) * R * T
        notes = []
        if P is not None and BOILING_MARGIN * bubble_pressure > P:
            if not is_pure:
                raise SinglePhaseError(f"This feed is all vapour at {T:g} K and {P:g} Pa. Raise P, or leave it out.")
            notes.append(warning(_SUPERHEATED))
        if P is not None and bubble_pressure + COMPRESSED < P:
            notes.append(warning(NO_VAPOUR))
        return TwoPhases(fluid, rhos, bubble_pressure, are_liquids=False, warnings=notes)

    def _exact_and_ordered(self, isobar: Isobar, T: float, xs: Floats) -> TwoPhases:
        """The phases near these mole fractions that are in exact equilibrium, the denser or the more polar first."""
        rhos = coexistence.exact(isobar, xs)
        if rhos is None or np.abs(normalized(rhos) - xs).max() > _LARGEST_REFINEMENT:
            raise ConvergenceError(f"The two phases of {self._name} could not be brought to a true equilibrium.")
        rhos = rhos[np.argsort(-isobar.fluid.packing(rhos))]
        phases = TwoPhases(isobar.fluid, rhos, isobar.pressure * R * T, are_liquids=False)
        if self._has_vapour(phases, T):
            return phases
        try:
            volume_fractions = normalized(rhos * molar_volumes(self._substances, np.array([T])))
            polarities = volume_fractions @ [polarity(substance) for substance in self._substances]
        except MissingDataError:  # The liquid of smaller molecules is usually the more polar.
            polarities = rhos.sum(axis=1)
        return phases._replace(rhos=rhos[np.argsort(-polarities)], are_liquids=True)

    def _has_vapour(self, phases: TwoPhases, T: float) -> bool:
        """Whether the second phase is thin, or else is a dense gas near or above its critical temperature."""
        if phases.are_liquids:
            return False
        main_component = int(phases.rhos[1].argmax())
        return not self._are_both_dense(phases) or VAPOUR_LIKE * self._eos.Tcs[main_component] < T

    @staticmethod
    def _are_both_dense(phases: TwoPhases) -> bool:
        return bool(phases.fluid.packing(phases.rhos).min() > DENSE_PACKING)
