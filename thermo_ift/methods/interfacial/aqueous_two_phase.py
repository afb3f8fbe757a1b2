"""Two aqueous liquids, one rich in poly(ethylene glycol) and one in a salt."""

from collections.abc import Mapping, Sequence

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError, InterfaceError, MissingDataError, SinglePhaseError
from thermo_ift._notes import brief
from thermo_ift.bulk.equilibrium.quick_polymer_split import PolymerSplitter
from thermo_ift.bulk.equilibrium.split import Liquids
from thermo_ift.estimates.electrolytes.polymers import PolymerTerms, polymer_liquid, segments_of, terms_of
from thermo_ift.estimates.electrolytes.salt_terms import given_terms
from thermo_ift.estimates.electrolytes.speciation import reach
from thermo_ift.methods.interfacial.pair_notes import ON_OUR_ACTIVITIES
from thermo_ift.methods.salts.brine import Brine
from thermo_ift.models import langmuir
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import TINY, Floats, normalized
from thermo_ift.numerics.constants import WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances import ions
from thermo_ift.substances.properties import molar_volumes
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_PAPERS_MW = 4000.0
_PAPERS_RICHEST = 0.43  # the mass fraction of polymer in the top liquid of its richest feed
_ERROR = 0.5  # the paper's own deviation is 67 % for K2HPO4
_SALTY = 0.25  # with this much salt a feed that the model does not split is beyond the model
_REACH, _KNOWN = 10.0, (268.0, 345.0)  # K
_RICHEST = 0.6, 0.45  # the mass fractions of polymer and of salt beyond which the model has no support


class PolymerTension:
    """Eq 4 on water and the polymer, with no k, and eq 22 on the salt."""

    def __init__(self, compounds: Sequence[Substance], parameters: Database, anchor: bool) -> None:
        if (
            len(compounds) != 2
            or sum(compound.is_polymer for compound in compounds) != 1
            or all(c.CAS != WATER for c in compounds)
        ):
            names = " + ".join(compound.name for compound in compounds)
            raise MissingDataError(
                f"{names} is not covered: a PEG is covered with water and one salt, and nothing else."
            )
        self._order = [0, 1] if compounds[0].CAS == WATER else [1, 0]
        self._compounds, self._parameters, self._anchor = [compounds[i] for i in self._order], parameters, anchor
        self._tables, self._polymer = parameters, self._compounds[1]
        if parameters.given_tensions(*compounds):
            raise InputError(
                f"water + {self._polymer.name} have no tension without a salt. Remove yours, and give the salt's term "
                f"with with_salt_term(..., against={self._polymer.name!r})."
            )

    def evaluate(self, T: Floats, zs: Floats, solutes: Mapping[str, Floats]) -> Outcome:
        """`zs` are salt-free, and `solutes` per kg of them. The extras are each liquid's salt over the feed's."""
        outcome = Outcome.empty(len(T), 2, Status.ONE_LIQUID)
        if not solutes:
            outcome.status[_KNOWN[1] < T] = Status.UNKNOWN
            return outcome
        if len(solutes) != 2:
            raise MissingDataError(f"{self._polymer.name} is covered with one salt, not with {', '.join(solutes)}.")
        cation, anion = sorted(solutes, key=ions.charge, reverse=True)
        (known, splitter), counts = self._with_salt(cation, anion), ions.counts(cation, anion)
        masses = np.array([WATER_MASS, self._polymer.MW * 1e-3, ions.salt_of(cation, anion).mass])
        salt = solutes[cation] / counts[0] * (zs[:, self._order] @ masses[:2])
        feeds = normalized(np.column_stack([zs[:, self._order], salt]))
        count, phases, ln_activities = splitter.split(T, feeds)
        outcome.status[count == Liquids.TWO], outcome.status[count == Liquids.UNSOLVED] = Status.FOUND, Status.UNSOLVED
        xs = np.where(np.isnan(phases), feeds[:, None], phases)
        ws = normalized(xs * masses)
        unknown = (_KNOWN[0] > T) | (_KNOWN[1] < T) | (ws[..., 1:].max(axis=1) > _RICHEST).any(axis=1)
        unknown |= (xs[:, 0, 2] / (xs[:, 0, 0] * WATER_MASS) > 1.5 * reach(self._tables, cation, anion)) | (
            (count == Liquids.ONE) & (ws[:, 0, 2] > _SALTY) & (ws[:, 0, 1] > 0.02)
        )
        outcome.status[unknown | ((count == Liquids.UNSOLVED) & (ws[:, 0, 0] < _RICHEST[0]))] = Status.UNKNOWN
        found, name = outcome.status == Status.FOUND, ions.salt_name(cation, anion)
        activity = np.exp(ln_activities[:, 2] / sum(counts))
        outcome.sigma = np.where(found, self._tension(outcome, name, T, normalized(xs[..., :2]), activity), np.nan)
        outcome.tier = outcome.weakest([outcome.tier, known.tier])
        outcome.uncertainty = outcome.sigma * _ERROR * (2 if outcome.tier == "estimated" else 1)
        outcome.phases = normalized(phases[..., :2])[..., self._order]
        shares = xs[..., 2] / xs[..., :2].sum(axis=-1) / salt[:, None]
        outcome.extras = {"salts_in_polar": shares[:, 0], "salts_in_other": shares[:, 1]}
        self._describe(outcome, known, (cation, anion), T[found], ws[found])
        return outcome

    def _with_salt(self, cation: str, anion: str) -> tuple[PolymerTerms, PolymerSplitter]:
        def build() -> tuple[PolymerTerms, PolymerSplitter]:
            known = terms_of(self._tables, self._polymer, cation, anion)
            model = polymer_liquid(self._tables, self._polymer, (cation, anion), known.coefficients)
            return known, PolymerSplitter(model, segments_of(self._polymer), _KNOWN)

        return self._tables.derived(("polymer", self._polymer.name, cation, anion), build)

    def _describe(self, outcome: Outcome, known: PolymerTerms, pair: tuple[str, str], T: Floats, ws: Floats) -> None:
        """`T` and the mass fractions are those of the states that split."""
        name, salt, (low, high) = f"PEG + {ions.salt_name(*pair)}", ions.salt_of(*pair), known.T_range
        outcome.sources[f"Tie lines of {name} + water [{known.tier}]: {brief(known.source)}"] = None
        if known.tier == "estimated":
            outcome.warn(f"The tie lines of {name} are estimated, not measured: a feed near the binodal may not split.")
        if ((low - _REACH > T) | (high + _REACH < T)).any():
            outcome.warn(f"The tie lines of {name} are extrapolated: they hold from {low:.0f} to {high:.0f} K.")
        if (ws[:, 1, 1] > _PAPERS_RICHEST).any():
            outcome.warn("The tension may be several times too low: the paper's tie lines are shorter than this one.")
        if len(T):
            molalities = {ion: n * ws[:, 0, 2] / (ws[:, 0, 0] * salt.mass) for ion, n in salt.ions.items()}
            Brine(self._parameters, None, T, {}, molalities).check_saturation(outcome)

    def _tension(self, outcome: Outcome, salt: str, T: Floats, solvents: Floats, activity: Floats) -> Floats:
        """A polymer of another length counts as the paper's does at the same mass."""
        rows = [row for row in self._tables.rows("ionic_interfacial") if row["most"]]
        own, length = [row for row in rows if row["name"] == salt], np.array([1.0, self._polymer.MW / _PAPERS_MW])
        first, second = normalized(solvents * length).swapaxes(0, 1)
        sigma = wang.tension(T, list(first.T), list(second.T), list((molar_volumes(self._compounds, T) / length).T), [])
        terms = [
            langmuir.increments(T, [float(r["Gamma1"]) * 1e-3], [float(r["K1"]) * activity], [None])[0]
            for r in own or rows
        ]
        given = given_terms(self._parameters, frozenset(compound.key for compound in self._compounds), surface=False)
        if mine := next((term for term in given if ions.salt_name(*term.species) == salt), None):
            Gamma, K = (langmuir.at_temperature(values, T) for values in (mine.Gamma, mine.K))
            terms = langmuir.increments(T, [Gamma], [K * activity], [None])
        weight = langmuir.solvent_weight((first + second)[:, 0] / 2, (first + second)[:, 1] / 2, alike=False)
        if self._anchor:  # as printed, the salt's term would outlast the plait point
            weight = weight * ((second - first)[:, 1] / ((second + first)[:, 1] + TINY)) ** 3
        published = bool(own) and self._polymer.MW == _PAPERS_MW
        outcome.tier = "published" if published else "estimated"
        like = "" if published else f"as PEG4000 with {' and '.join(row['name'] for row in own or rows)} in "
        lines = [
            "Equations: Wang & Anderko 2013, eqs 4, 5 and 22, on the mixed-solvent model's liquids",
            f"Langmuir term of {salt} with {self._polymer.name} [{outcome.tier}]: {like}{rows[0]['source']}, at 25 C, "
            f"{ON_OUR_ACTIVITIES}",
        ]
        if mine:
            outcome.tier, lines[1] = (
                "fitted",
                f"Langmuir term of {salt} with {self._polymer.name} [fitted]: {mine.source}",
            )
        outcome.sources |= dict.fromkeys(lines)
        if not (published or mine):
            outcome.warn(f"The tension of {self._polymer.name} + {salt} is a weak estimate, to about a factor of two.")
        return np.asarray(sigma + weight * np.mean(terms, axis=0))

    def error(self, outcome: Outcome, T: Floats, P: Floats | None, zs: Floats | None) -> InterfaceError:
        """Why the one state of `outcome` has no tension."""
        name, status = self._polymer.name, outcome.status[0]
        if status == Status.ONE_LIQUID:
            doubt = " That is by estimated tie lines." if any("tie lines" in line for line in outcome.warnings) else ""
            return SinglePhaseError(
                f"This feed is one liquid at {T[0]:g} K: it needs more {name}, or more of a salt such as (NH4)2SO4, "
                f"to split.{doubt}"
            )
        if status == Status.UNKNOWN:
            return MissingDataError(
                f"{name} with water and a salt is covered from {_KNOWN[0]:g} to {_KNOWN[1]:g} K, for liquids with "
                f"up to {_RICHEST[0]:.0%} of polymer and {_RICHEST[1]:.0%} of salt by mass. Check T, or add water."
            )
        return ConvergenceError(f"The split of this feed did not converge at {T[0]:g} K. Move the feed slightly.")
