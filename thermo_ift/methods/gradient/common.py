"""``DGT`` state by state, whatever the bulk model: from solved paths to results and profiles."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np

from thermo_ift._errors import ConvergenceError, InputError, MissingDataError, SinglePhaseError, ThreeLiquidsError
from thermo_ift._results import Interface, Profile
from thermo_ift.api.inputs import States
from thermo_ift.estimates.pure.tension import pure_of
from thermo_ift.gradient.profile_measures import Structure, relative_adsorption, structure_of
from thermo_ift.gradient.solver import Path
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.outcome import Outcome, Status, widened
from thermo_ift.substances.substance import Substance

DGT = "DGT"
TWO_LIQUIDS, LIQUID_AND_VAPOUR = ("more polar liquid", "less polar liquid"), ("liquid", "vapour")
SIGMA, RESULT, PROFILE = range(3)  # how much is asked for
_STATUS = {
    SinglePhaseError: Status.ONE_PHASE,
    ThreeLiquidsError: Status.THREE_PHASES,
    MissingDataError: Status.UNKNOWN,
    ConvergenceError: Status.UNSOLVED,
}


class Solved(NamedTuple):
    """One state. An incompressible liquid has `volumes`, and an equation of state a pressure."""

    outcome: Outcome
    path: Path
    phase_names: tuple[str, str]
    P: float | None = None
    volumes: Floats | None = None


class Solver(Protocol):
    def solve(self, T: float, P: float | None, zs: Floats | None, detail: int) -> Solved:
        """For components that are all present. Raises where there is no interface."""


class GradientSystem:
    def __init__(
        self, compounds: Sequence[Substance], parameters: Database, solver_for: Callable[[tuple[int, ...]], Solver]
    ) -> None:
        self._compounds, self._parameters, self._solver_for = compounds, parameters, solver_for
        self._names = tuple(compound.name for compound in compounds)

    def interface(self, states: States, detail: int) -> Interface:
        outcome = Outcome.empty(len(states.T), len(self._names), Status.FOUND)
        if not states.shape:
            return self.result(*self._solve(states, 0, detail), states.T.item(), detail)
        lacking: MissingDataError | None = None
        for row, T in enumerate(states.T.tolist()):
            try:
                solved, present = self._solve(states, row, detail)
            except (SinglePhaseError, ThreeLiquidsError, MissingDataError, ConvergenceError) as error:
                outcome.status[row] = _STATUS[type(error)]
                lacking = error if isinstance(error, MissingDataError) else lacking
            else:
                outcome.place(np.array([row]), present, self._completed(solved, present, T, detail)[0])
        if lacking and (outcome.status == Status.UNKNOWN).all():
            raise lacking
        return outcome.result(DGT, self._names, states.T, states.shape)

    def profile(self, states: States) -> Profile:
        if states.shape:
            raise InputError("A profile is of one state. Give one T, P and composition, and loop for more.")
        return self.profile_of(*self._solve(states, 0, PROFILE), states.T.item())

    def result(self, solved: Solved, present: tuple[int, ...], T: float, detail: int = RESULT) -> Interface:
        return self._whole(self._completed(solved, present, T, detail)[0], present, T)

    def profile_of(self, solved: Solved, present: tuple[int, ...], T: float) -> Profile:
        part, structure = self._completed(solved, present, T, PROFILE)
        assert structure is not None
        result, N = self._whole(part, present, T), len(self._names)
        rhos, enrichment = widened(structure.rhos, present, N), np.full(N, np.nan)
        enrichment[list(present)] = structure.enrichment
        shared = "sigma uncertainty adsorption T names phases method tier sources warnings"
        return Profile(
            z=structure.z,
            xs=normalized(rhos),
            rhos=rhos,
            thickness=structure.thickness,
            enrichment=tuple(enrichment.tolist()),
            P=solved.P,
            phase_names=solved.phase_names,
            incompressible=solved.volumes is not None,
            **{name: getattr(result, name) for name in shared.split()},
        )

    def _solve(self, states: States, row: int, detail: int) -> tuple[Solved, tuple[int, ...]]:
        zs = None if states.zs is None else states.zs[row]
        present = tuple(range(len(self._names)) if zs is None else np.flatnonzero(zs).tolist())
        P = None if states.P is None else float(states.P[row])
        feed = None if zs is None else zs[zs > 0]
        return self._solver_for(present).solve(float(states.T[row]), P, feed, detail), present

    def _completed(
        self, solved: Solved, present: tuple[int, ...], T: float, detail: int
    ) -> tuple[Outcome, Structure | None]:
        if detail == SIGMA:
            return solved.outcome, None
        structure = structure_of(solved.path, solved.volumes)
        differing = np.flatnonzero(structure.rhos[0] != structure.rhos[-1]).tolist()  # a trace may underflow in both
        reference = max(differing, key=lambda i: self._rank(self._compounds[present[i]], T))
        solved.outcome.extras["adsorption"] = relative_adsorption(structure.rhos, structure.excesses, reference)[None]
        return solved.outcome, structure

    def _rank(self, compound: Substance, T: float) -> tuple[float, float, str]:
        with suppress(MissingDataError):
            return pure_of(self._parameters, compound).tension(T), compound.MW, compound.name
        return 0.0, compound.MW, compound.name

    def _whole(self, part: Outcome, present: tuple[int, ...], T: float) -> Interface:
        outcome = part
        if len(present) < len(self._names):
            outcome = Outcome.empty(1, len(self._names), Status.FOUND)
            outcome.place(np.arange(1), present, part)
        return outcome.result(DGT, self._names, np.array([T]), ())
