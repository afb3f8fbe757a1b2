"""`Answer`: the outcomes of a request, and the public results that are made from them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift._notes import Kind, Reason, holds, weakest
from thermo_ift._results import Fractions, Interface, Number, Profile
from thermo_ift.numerics.arrays import Floats, Ints, normalized
from thermo_ift.pipeline.outcome import Outcome
from thermo_ift.pipeline.states import Request
from thermo_ift.pipeline.system import Places
from thermo_ift.pipeline.warning import warn_caller


class Part(NamedTuple):
    """The outcome of one group: the states at `rows` of the request, with the components at `places`."""

    rows: Ints
    places: Places
    method: str
    outcome: Outcome


class Row(NamedTuple):
    """What one state would give if it were asked for alone."""

    place: int  # in the request
    sigma: float
    uncertainty: float
    method: str
    warnings: Sequence[str]
    refusal: str | None  # the text of its error, if it has no tension


class Answer(NamedTuple):
    """Every part of a request. `method` is the name that the whole goes under."""

    request: Request
    names: tuple[str, ...]
    method: str
    parts: list[Part]

    def sigma(self) -> Number:
        """The tension alone. This raises the call's one warning, or the error of a single state with no tension."""
        self._checked_warnings()
        if self.request.shape:
            return self._gathered([part.outcome.sigma for part in self.parts])
        return float(self.parts[0].outcome.sigma.item())

    def interface(self) -> Interface:
        """The public result, with the same warning or error as `sigma`."""
        warnings = self._checked_warnings()
        return self._of_array(warnings) if self.request.shape else self._of_one_state(warnings)

    def profile(self) -> Profile:
        """The public profile of a single state."""
        result = self.interface()
        (part,) = self.parts
        interior = part.outcome.interior
        assert interior is not None
        assert isinstance(result.adsorption, tuple)
        first, second = result.phases
        rhos = self._widened(interior.structure.rhos, part.places)
        enrichment = np.full(len(self.names), np.nan)
        enrichment[list(part.places)] = interior.structure.enrichment
        return Profile(
            z=interior.structure.z,
            xs=normalized(rhos),
            rhos=rhos,
            sigma=float(result.sigma),
            uncertainty=float(result.uncertainty),
            thickness=interior.structure.thickness,
            enrichment=tuple(enrichment.tolist()),
            adsorption=result.adsorption,
            T=float(result.T),
            P=interior.P,
            names=result.names,
            phases=(tuple(first), tuple(second)),
            phase_names=interior.phase_names,
            incompressible=interior.is_incompressible,
            method=result.method,
            tier=result.tier,
            sources=result.sources,
            warnings=result.warnings,
        )

    def rows(self) -> Iterator[Row]:
        """Each state with its own warnings or its own refusal, in no particular order."""
        for rows, _, method, outcome in self.parts:
            found = outcome.found
            warnings: list[dict[str, None]] = [{} for _ in rows]
            for note in outcome.notes:
                if note.kind is Kind.WARNING:
                    for state in np.flatnonzero(note.where & found).tolist():
                        warnings[state][note.text_for(state)] = None
            values = zip(rows.tolist(), outcome.sigma.tolist(), outcome.uncertainty.tolist(), strict=True)
            for state, (place, sigma, uncertainty) in enumerate(values):
                why = None if found[state] else str(outcome.error_of(state))
                yield Row(place, sigma, uncertainty, method, tuple(warnings[state]), why)

    def _checked_warnings(self) -> tuple[str, ...]:
        """The texts of the call's warnings, once they have been raised to the caller."""
        texts = self._warnings_of_array() if self.request.shape else self._warnings_of_one_state()
        if not texts:
            return ()
        distinct = tuple(dict.fromkeys(texts))
        warn_caller("\n".join(distinct))
        return distinct

    def _warnings_of_one_state(self) -> list[str]:
        outcome = self.parts[0].outcome
        if outcome.refusals:
            raise outcome.error_of(0)
        return [note.text_for(0) for note in outcome.notes if note.kind is Kind.WARNING and holds(note.where)]

    def _warnings_of_array(self) -> list[str]:
        texts = self._summary_of_refusals()
        for part in self.parts:
            found = part.outcome.found
            warnings = [note for note in part.outcome.notes if note.kind is Kind.WARNING]
            texts += [note.text for note in warnings if holds(note.where & found)]
        return texts

    def _sources(self) -> tuple[tuple[str, ...], str]:
        """The text of each source, and the weakest of their tiers."""
        notes = [note for part in self.parts for note in part.outcome.notes]
        sources = [note for note in notes if note.kind is Kind.SOURCE and holds(note.where)]
        texts = tuple(dict.fromkeys([note.text for note in sources]))
        return texts, weakest({note.tier for note in sources if note.tier})

    def _of_one_state(self, warnings: tuple[str, ...]) -> Interface:
        (part,) = self.parts
        outcome = part.outcome
        sources, tier = self._sources()
        first, second = self._phases(part)[0].tolist()
        return Interface(
            sigma=outcome.sigma.item(),
            uncertainty=outcome.uncertainty.item(),
            method=self.method,
            tier=tier,
            T=self.request.T.item(),
            names=self.names,
            phases=(tuple(first), tuple(second)),
            sources=sources,
            warnings=warnings,
            surface=None if outcome.surface is None else self._of_components(outcome.surface, part),
            adsorption=None if outcome.adsorption is None else self._of_components(outcome.adsorption, part),
            deviation=None if outcome.deviation is None else outcome.deviation.item(),
        )

    def _of_components(self, values: Floats, part: Part) -> Fractions:
        return tuple(self._widened(values, part.places)[0].tolist())

    def _of_array(self, warnings: tuple[str, ...]) -> Interface:
        sources, tier = self._sources()
        phases = self._gathered([self._phases(part) for part in self.parts], (2, len(self.names)))
        return Interface(
            sigma=self._gathered([part.outcome.sigma for part in self.parts]),
            uncertainty=self._gathered([part.outcome.uncertainty for part in self.parts]),
            method=self.method,
            tier=tier,
            T=self.request.T.reshape(self.request.shape),
            names=self.names,
            phases=(phases[..., 0, :], phases[..., 1, :]),
            sources=sources,
            warnings=warnings,
            surface=self._gathered_by_component([part.outcome.surface for part in self.parts]),
            adsorption=self._gathered_by_component([part.outcome.adsorption for part in self.parts]),
            deviation=self._gathered_if_any([part.outcome.deviation for part in self.parts]),
        )

    def _summary_of_refusals(self) -> list[str]:
        counts: Counter[Reason | None] = Counter()
        for part in self.parts:
            counted = np.zeros(len(part.rows), bool)
            for note in part.outcome.refusals:
                counts[note.reason] += int((note.where & ~counted).sum())
                counted |= note.where
        if not counts:
            return []
        reasons = ", ".join(f"{counts[reason]} {reason.in_brief}" for reason in Reason if counts[reason])
        summary = f"{counts.total()} of {len(self.request.T)} states have no tension and are NaN ({reasons})."
        return [f"{summary} Pass one alone to see why."]

    def _gathered(self, of_parts: Sequence[Floats | None], tail: tuple[int, ...] = ()) -> Floats:
        """The parts' values in the caller's shape, with NaN where a state has no tension."""
        whole = np.full((len(self.request.T), *tail), np.nan)
        for part, values in zip(self.parts, of_parts, strict=True):
            if values is not None:
                whole[part.rows] = values
                if part.outcome.refusals:
                    whole[part.rows[~part.outcome.found]] = np.nan
        return whole.reshape(*self.request.shape, *tail)

    def _gathered_if_any(self, of_parts: Sequence[Floats | None], tail: tuple[int, ...] = ()) -> Number | None:
        return None if all(values is None for values in of_parts) else self._gathered(of_parts, tail)

    def _gathered_by_component(self, of_parts: Sequence[Floats | None]) -> Floats | None:
        if all(values is None for values in of_parts):
            return None
        widened = [
            None if values is None else self._widened(values, part.places)
            for part, values in zip(self.parts, of_parts, strict=True)
        ]
        return self._gathered(widened, (len(self.names),))

    def _phases(self, part: Part) -> Floats:
        """The mole fractions of every component, with the salts that were components put back in."""
        xs = self._widened(part.outcome.xs, part.places)
        salts, shares = self.request.salt_components, part.outcome.salt_shares
        if salts is None or shares is None:
            return xs
        return normalized(xs + salts[part.rows, None] * np.nan_to_num(shares)[..., None])

    def _widened(self, values: Floats, places: Places) -> Floats:
        """Values for every component along the last axis. An absent one has zero, unless all the others are NaN."""
        if len(places) == len(self.names):
            return values
        whole = np.zeros((*values.shape[:-1], len(self.names)))
        whole[..., places] = values
        whole[np.isnan(values).all(axis=-1)] = np.nan
        return whole
