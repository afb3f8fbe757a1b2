"""The tension of states that hold salts: the salt-free method on salted-out liquids, plus the salts' own term."""

from collections.abc import Callable, Mapping, Sequence
from itertools import combinations_with_replacement

import numpy as np

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.salting import Salted
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.estimates.electrolytes.ion_pairs import molecule_of
from thermo_ift.estimates.electrolytes.salt_terms import salting_strength, setschenow
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.methods.interfacial.liquid_split import SplitTension
from thermo_ift.methods.salts.brine import Brine
from thermo_ift.methods.salts.rise import SaltEffect
from thermo_ift.models import langmuir
from thermo_ift.numerics.arrays import TINY, Floats, Value, normalized
from thermo_ift.numerics.constants import WATER_MASS, R
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import supercooled
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_SALTING_ERROR = 0.35  # assumed, of what salting out changes
_PARTED = 0.08
_ONE_SOLVENT = 0.8  # by mass
_POLAR = 15.0  # a permittivity, below which salts hardly dissolve
_SALTIEST = 15.0  # mol/kg of NaCl's salting out, beyond which it grows no more
_STRONG_ACID = 0.15  # moles for a mole of solvent
_WET = 0.01  # the fraction of water in an organic liquid
_STRONGEST = 20.0  # mol/kg
_ORGANIC = 0.28  # an organic surface's tension over water's
_ICE, _MELTING = 273.15, 6008.0  # K, J/mol
_SALTING = "Salting out [estimated]: from each compound's size and Weisenberger & Schumpe's ion constants"

SaltFree = Callable[[Floats | None, Floats, Floats], Outcome]  # of pressures, fractions and their lowered activities


class BrineTension:
    """For solvents that are all present."""

    def __init__(
        self, compounds: Sequence[Substance], parameters: Database, speciation: Speciation | str | None, anchor: bool
    ) -> None:
        self._compounds, self._parameters, self._anchor = compounds, parameters, anchor
        self._speciation = MixedSolvent(parameters, compounds) if isinstance(speciation, str) else speciation
        self._is_water = np.array([compound.CAS == WATER for compound in compounds])
        self._water, self._masses = int(self._is_water.argmax()), np.array([c.MW for c in compounds]) * 1e-3
        self._constants = np.array([setschenow(parameters, c) for c in compounds]) * ~self._is_water
        if max(molecule_of(compound).permittivity for compound in compounds) < _POLAR:
            raise MissingDataError(
                f"Salts are covered in water and in solvents of a known permittivity above {_POLAR:g}, which "
                f"{' and '.join(compound.name for compound in compounds)} lack. Leave the salts out, or add water."
            )

    def surface(
        self, salt_free: SaltFree, T: Floats, P: Floats | None, xs: Floats, solutes: Mapping[str, Floats]
    ) -> Outcome:
        brine, given = self._brine(T, xs, solutes), xs
        # A strong acid is not a solute of its little water, but takes the water's place.
        acid = sum(salt.weight * salt.alone for salt in brine.salts if salt.cation == "H+") * (xs @ self._masses)
        xs = normalized(xs + self._is_water * acid[:, None])
        cold = (T < _ICE).any() or P is not None
        lowered = np.exp(-np.minimum(WATER_MASS * brine.osmolality, 20.0)) if cold else np.ones_like(T)
        P, lowering = None if P is None else P / lowered, np.where(self._is_water, lowered[:, None], 1.0)
        bare: Value = 1.0
        if len(self._compounds) == 1 or not self._is_water.any():
            outcome = salt_free(P, xs, lowering)
        else:
            # A solute that is salted out adsorbs as more of it would. That fades as water gives way.
            strength = np.minimum(salting_strength(solutes), _SALTIEST) / (1 + (acid / _STRONG_ACID) ** 2)
            raised = np.minimum(strength[:, None] * self._constants, 30.0) * xs[:, [self._water]] ** 2
            outcome, plain = salt_free(P, normalized(xs * np.exp(raised)), lowering), salt_free(None, xs, lowering)
            outcome.phases[:, 0], outcome.sources[_SALTING] = given, None
            # An acid changes water's part of the surface, which an organic solute soon leaves little of.
            water = pure_tensions([pure_of(self._parameters, self._compounds[self._water])], T)[:, 0]
            bare = np.clip((np.nan_to_num(outcome.sigma) / (water + TINY) - _ORGANIC) / (1 - _ORGANIC), 0.0, 1.0)
            change = outcome.sigma - np.nan_to_num(plain.sigma)  # all of it, if without salt there is no one surface
            outcome.uncertainty = np.hypot(outcome.uncertainty, _SALTING_ERROR * change)
        effect = SaltEffect(brine, outcome, as_printed=not self._anchor)
        for i, j in combinations_with_replacement(range(len(self._compounds)), 2):
            pair = list(dict.fromkeys((self._compounds[i], self._compounds[j])))
            effect.against_air(pair, langmuir.solvent_weight(xs[:, i], xs[:, j], i == j), bare)
        for name in {"adsorption", "deviation"} & set(outcome.extras):  # they are of the salt-free liquid
            outcome.extras[name] = np.full_like(outcome.extras[name], np.nan)
        if (acid > 0).any():  # an acid evaporates too, and its molecules enter the surface
            outcome.phases[acid > 0, 1] = outcome.extras.get("surface", given.copy())[acid > 0] = np.nan
            mixed = (len(self._compounds) > 1) | (np.max([salt.weight for salt in brine.salts], axis=0) < 0.9)
            if (mixed & (acid > _STRONG_ACID)).any():
                outcome.warn("In so strong an acid, anything else may well react: the value is a weak estimate.")
        outcome.sources["Salts: Wang, Anderko & Young 2011, eqs 16-19"] = None
        return self._finished(outcome, brine, effect, given)

    def liquids(
        self,
        solver: SplitTension,
        T: Floats,
        P: Floats | None,
        zs: Floats | None,
        solutes: Mapping[str, Floats],
        per_feed: bool,
    ) -> Outcome:
        """The solutes are per kg of the polar liquid's solvent; or `per_feed`, of all the solvent."""
        self._require_water()
        liquid, plain = solver.model.at(T, P), solver.evaluate(T, None, zs)
        # Two liquids that mix may be parted by a salt, once the brine holds some of the other.
        unsplit = np.where(self._constants > 0, _PARTED, 1 - _PARTED) if zs is None else zs
        outcome, potential, before, closes = plain, np.zeros_like(T), None, np.full(len(T), zs is None)
        for _ in range(40):  # the salt's potential follows from the polar liquid, and that from the potential
            found = np.isfinite(outcome.phases[:, 0, :1])
            polar = np.where(found, outcome.phases[:, 0], unsplit)
            factor = self._concentration(outcome.phases, zs) if per_feed and zs is not None else np.ones_like(T)
            held = np.minimum(factor, 2 * _STRONGEST / (solutes.get("H+", 0.0) + TINY))  # refused below
            brine = self._brine(T, polar, {name: m * held for name, m in solutes.items()})
            ions = WATER_MASS * brine.osmolality + TINY
            salting = salting_strength(brine.solutes)[:, None] * self._constants
            shunned = (self._constants > 0) + salting / ions[:, None]
            error = np.log(ions) + np.minimum((shunned * polar).sum(axis=1), 5.0) - potential
            if before is not None and np.abs(error).max() < 1e-7:
                break
            slope = -1.0 if before is None else (error - before[1] - 1e-12) / (potential - before[0] + 1e-12)
            before, potential = (potential, error), potential - error / np.clip(slope, -50.0, -1.0)
            salted = Salted(liquid, np.exp(potential), shunned)
            outcome = solver.evaluate(T, P, zs, salted)
            closes |= outcome.status == Status.ONE_LIQUID
        # With no such liquid, the gap closes before the brine has reached its molality.
        outcome.reject((np.abs(error) > 1e-4) & closes, Status.ONE_LIQUID)
        outcome.reject(np.abs(error) > 1e-4, Status.UNSOLVED)
        if len(rows := np.flatnonzero(outcome.status == Status.FOUND)):
            if solver.on_tie_lines.is_blend:
                outcome.sigma[rows] = _lifted(solver, T[rows], outcome.phases[rows])
            outcome.sigma[rows] *= solver.on_tie_lines.salted_anchor(T[rows], outcome.phases[rows], salted.take(rows))
        change = outcome.sigma - np.where(plain.status == Status.FOUND, plain.sigma, 0.0)
        outcome.uncertainty, outcome.sources[_SALTING] = np.hypot(outcome.uncertainty, _SALTING_ERROR * change), None
        if per_feed and zs is not None:  # the salts for a mole of its solvent, over those for a mole of the feed's
            outcome.extras["salts_in_polar"] = factor * (polar @ self._masses) / (zs @ self._masses)
        return self._against_oils(outcome, brine, polar, "salt_at_oil")

    def blend(self, outcome: Outcome, T: Floats, solutes: Mapping[str, Floats]) -> Outcome:
        """For the rules that know no solubilities, so that the salts' term has to hold the salting out too."""
        self._require_water()
        polar = np.eye(len(self._compounds))[[self._water] * len(T)]
        return self._against_oils(outcome, self._brine(T, polar, solutes), polar, "salt_at_oil_whole")

    def _concentration(self, phases: Floats, zs: Floats) -> Floats:
        """The feed's solvent over the polar liquid's, by mass."""
        line = phases[:, 0] - phases[:, 1]
        share = ((zs - phases[:, 1]) * line).sum(axis=1) / (line * line).sum(axis=1)
        return np.where(share > 0, zs @ self._masses / (share * (phases[:, 0] @ self._masses) + TINY), 1.0)

    def _brine(self, T: Floats, xs: Floats, solutes: Mapping[str, Floats]) -> Brine:
        solvents = {compound.name: x for compound, x in zip(self._compounds, xs.T, strict=True)}
        return Brine(self._parameters, self._speciation, T, solvents, solutes)

    def _against_oils(self, outcome: Outcome, brine: Brine, polar: Floats, ratio: str) -> Outcome:
        effect, (first, second) = (
            SaltEffect(brine, outcome, not self._anchor),
            np.nan_to_num(outcome.phases).swapaxes(0, 1),
        )
        # As printed, two oils would count 1.4 times, and the term would outlast the plait point.
        contrast = (first - second)[:, self._water] ** 2 / (1 - second[:, self._water] + TINY)
        means = (first + second) / 2
        for i, oil in enumerate(self._compounds):
            if i != self._water:
                printed = langmuir.solvent_weight(means[:, self._water], means[:, i], alike=False)
                weight = contrast * second[:, i] if self._anchor else printed
                effect.against_oil(frozenset((WATER, oil.key)), oil.name, weight, ratio)
        outcome.sources["Salts: Wang & Anderko 2013, eqs 21, 22 and 24; not compared with measurements"] = None
        if (
            brine.T.min() < _ICE
            and (WATER_MASS * brine.osmolality > 0.9 * _MELTING / R * (1 / brine.T - 1 / _ICE)).all()
        ):
            outcome.warnings.pop(supercooled(self._compounds[self._water]), None)  # the salt keeps it liquid
        if (strong := brine.solutes.get("H+", 0 * brine.T) > _STRONGEST).any():
            outcome.reject(strong, Status.UNKNOWN)
            outcome.reason = MissingDataError(
                f"Against a second liquid, an acid is covered up to {_STRONGEST:g} mol/kg of H+. Add water."
            )
        acids = any(salt.cation == "H+" and (salt.weight * salt.alone > 0.5).any() for salt in brine.salts)
        if acids and (second[:, self._water] > _WET).any():
            outcome.warn("So polar a liquid extracts acid, which is left out: the value is a weak estimate.")
        return self._finished(outcome, brine, effect, polar)

    def _finished(self, outcome: Outcome, brine: Brine, effect: SaltEffect, polar: Floats) -> Outcome:
        """Nothing is known of how two solvents share in a salt's effect."""
        main = (polar * self._masses).max(axis=1) / (polar @ self._masses)
        outcome.sigma = outcome.sigma + effect.sigma
        outcome.uncertainty = np.hypot(outcome.uncertainty, effect.error + (1 - main) * np.abs(effect.sigma))
        outcome.reject(~(outcome.sigma >= 0), Status.UNSOLVED)
        if self._is_water.any():
            brine.describe(outcome)
        if (main[outcome.status == Status.FOUND] < _ONE_SOLVENT).any():
            outcome.warn("The salts' effect in a mixed solvent is a weak estimate, between those in its pure solvents.")
        outcome.warn(*brine.reactions(self._compounds))
        return outcome

    def _require_water(self) -> None:
        if not self._is_water.any():
            raise MissingDataError("Between two liquids, salts are covered only if one is aqueous. Leave them out.")


def _lifted(solver: SplitTension, T: Floats, phases: Floats) -> Floats:
    """The bound on a blend of oils knows no salt. It takes the share that it would if these liquids had none.

    They are mixed anew for that, since the feed itself may be one liquid without its salt.
    """
    sigma, fresh = solver.on_tie_lines.evaluate(T, phases, False).sigma, solver.evaluate(T, None, phases.mean(axis=1))
    if len(rows := np.flatnonzero(fresh.status == Status.FOUND)):
        sigma[rows] *= fresh.sigma[rows] / solver.on_tie_lines.evaluate(T[rows], fresh.phases[rows], False).sigma
    return sigma
