"""The two phases of an equation of state that a caller means, or why there are none."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError, MissingDataError, SinglePhaseError, ThreeLiquidsError
from thermo_ift.api.inputs import require_feed
from thermo_ift.bulk.eos import coexistence
from thermo_ift.bulk.eos.fluid import Fluid, Isobar
from thermo_ift.bulk.equilibrium.split import Liquids, split
from thermo_ift.estimates.gradient.eos import EquationOfState
from thermo_ift.estimates.gradient.influence import VAPOUR_LIKE
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import R
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN
from thermo_ift.substances.properties import liquid_pressure, molar_volumes, polarity
from thermo_ift.substances.substance import Substance

TWO_SURFACES = "This state holds two liquids, each with its own surface. Pass one, such as state.liquid0."
_THIN = 0.2  # a packing a little under that of a critical point
_COMPRESSED = 1e6  # Pa above the bubble point, from which the gas that supplies it would matter


class TwoPhases(NamedTuple):
    """`rhos` (2, N) has the more polar phase, or the liquid, first."""

    fluid: Fluid
    rhos: Floats
    P: float
    are_liquids: bool
    warnings: list[str]


class FluidPhases:
    """`liquids` asks for two liquids. A dense or liquefied gas counts both as a liquid and as a vapour."""

    def __init__(self, compounds: Sequence[Substance], eos: EquationOfState, liquids: bool) -> None:
        self._compounds, self._eos, self._liquids = compounds, eos, liquids
        self._name = " + ".join(compound.name for compound in compounds)

    def of_feed(self, T: float, P: float | None, zs: Floats | None) -> TwoPhases:
        fluid, N = self._eos.at(T), len(self._compounds)
        if not self._liquids and (P is None or N == 1):
            if zs is None and N > 1:
                raise InputError("Pass the liquid's composition as zs, ws or Vfls; or, for a binary, pass P.")
            return self._at_bubble_point(fluid, T, P, np.ones(1) if zs is None else zs)
        require_feed(zs, N)
        if not self._liquids and P is not None and zs is not None:
            with suppress(SinglePhaseError, ThreeLiquidsError):  # a feed that is all liquid needs no flash
                if (found_below := self._at_bubble_point(fluid, T, P, zs)).P <= P:
                    return found_below
        if P is None and min(self._eos.Tcs) < T:
            gas = self._compounds[int(np.argmin(self._eos.Tcs))].name
            raise InputError(f"No pressure keeps {gas} liquid at {T:g} K, so that none can be assumed. Pass P.")
        P = P or float(liquid_pressure(self._compounds, np.array([T]))[0])
        isobar, at = Isobar(fluid, P / (R * T)), f"at {T:g} K and {P:g} Pa"
        feeds = coexistence.unstable_feeds(isobar) if zs is None else zs[None]
        counts, phases, _ = split(isobar, feeds) if len(feeds) else (np.zeros(0), feeds, feeds)
        if zs is not None and counts[0] == Liquids.ONE and not self._liquids:
            return self._at_bubble_point(fluid, T, P, zs)
        if (counts == Liquids.THREE).any():
            raise ThreeLiquidsError(
                f"This feed forms three phases {at}, and so has no single interface. Flash it with thermo, and pass "
                "the two liquids, or one liquid for its surface."
            )
        if (counts == Liquids.UNSOLVED).any():
            raise ConvergenceError(f"The flash of {self._name} did not converge {at}. Move the state slightly.")
        found = [self._ordered(isobar, T, xs) for xs in phases[counts == Liquids.TWO]]
        wanted = [two for two in found if (self._is_dense(two) if self._liquids else self._has_vapour(two, T))]
        if any(not np.allclose(two.rhos, wanted[0].rhos, 1e-5) for two in wanted):
            raise InputError(f"{self._name} has two tie lines {at}. Pass zs to choose a feed.")
        if wanted:
            return wanted[0]
        if not found:
            raise SinglePhaseError(
                f"By this equation of state {self._name} is one phase {at}. Change T, P or the feed."
            )
        if self._liquids:
            raise SinglePhaseError(
                f"{self._name} is a liquid and a gas {at}. Raise P, or ask for surface_tension(method='DGT')."
            )
        raise SinglePhaseError(
            f"By this equation of state {self._name} is two liquids {at}, with no vapour. Lower P, or ask for "
            "interfacial_tension()."
        )

    def of_flash(self, T: float, P: float, xs: Floats, has_gas: bool = False) -> TwoPhases:
        """Two phases (2, N) that thermo found. Its two liquids have been checked already."""
        found = self._ordered(Isobar(self._eos.at(T), P / (R * T)), T, xs)
        if self._liquids:
            return found
        if not has_gas and not self._has_vapour(found, T):
            raise InputError(TWO_SURFACES)
        if not self._has_vapour(found, T) or not coexistence.is_stable(found.fluid, found.rhos):
            raise ThreeLiquidsError(
                "thermo's liquid and vapour are not the stable state: its flash missed a second liquid. Ask for "
                "interfacial_tension() of this state, or flash again with FlashVLN and two liquids."
            )
        return found

    def _at_bubble_point(self, fluid: Fluid, T: float, P: float | None, xs: Floats) -> TwoPhases:
        rhos, is_pure = coexistence.bubble_point(fluid, xs), len(xs) == 1
        if rhos is None:
            reason = (
                "is above its critical point"
                if is_pure
                else "is supercritical, or holds more than dissolves by its kijs"
            )
            raise SinglePhaseError(
                f"By this equation of state {self._name} has no bubble point at {T:g} K: it {reason}. Lower T"
                + ("." if is_pure else ", pass P to flash it as a feed, or use another method.")
            )
        if not coexistence.is_stable(fluid, rhos):
            raise ThreeLiquidsError(
                f"By this equation of state, this composition of {self._name} splits into two liquids at {T:g} K, "
                "each with its own surface. If they really mix, pass an eos with a fitted kij, or use another method."
            )
        bubble, warnings = coexistence.pressure(fluid, rhos) * R * T, []
        if P is not None and BOILING_MARGIN * bubble > P:
            if not is_pure:
                raise SinglePhaseError(f"This feed is all vapour at {T:g} K and {P:g} Pa. Raise P, or leave it out.")
            warnings.append("At this pressure the liquid would boil; the value is for the saturated liquid.")
        if P is not None and bubble + _COMPRESSED < P:
            warnings.append(
                "At this pressure there is no vapour, and the value is for the liquid's bubble point. Name the gas "
                "that presses on it as a component."
            )
        return TwoPhases(fluid, rhos, bubble, False, warnings)

    def _ordered(self, isobar: Isobar, T: float, xs: Floats) -> TwoPhases:
        rhos = coexistence.exact(isobar, xs)
        if rhos is None or np.abs(normalized(rhos) - xs).max() > 0.01:
            raise ConvergenceError(f"The two phases of {self._name} could not be brought to a true equilibrium.")
        rhos = rhos[np.argsort(-isobar.fluid.packing(rhos))]
        found = TwoPhases(isobar.fluid, rhos, isobar.pressure * R * T, False, [])
        if self._has_vapour(found, T):
            return found
        ranks = rhos.sum(axis=1)
        with suppress(MissingDataError):
            volumes = normalized(rhos * molar_volumes(self._compounds, np.array([T])))
            ranks = volumes @ [polarity(compound) for compound in self._compounds]
        return found._replace(rhos=rhos[np.argsort(-ranks)], are_liquids=True)

    def _has_vapour(self, found: TwoPhases, T: float) -> bool:
        main = int(found.rhos[1].argmax())
        return not found.are_liquids and (not self._is_dense(found) or VAPOUR_LIKE * self._eos.Tcs[main] < T)

    @staticmethod
    def _is_dense(found: TwoPhases) -> bool:
        return bool(found.fluid.packing(found.rhos).min() > _THIN)
