"""Flash results, streams, phases and legacy Mixtures as plain values."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

from thermo import EquilibriumState, Mixture
from thermo.bulk import Bulk
from thermo.phases import Phase

from .activity import Description, Evaluator, describe, fingerprint, label
from .compounds import Compound, compounds_of
from .cubic import instance_of
from .errors import UnusableInput
from .stock_thermo import stock_thermo

HOOKED_CLASSES: tuple[type, ...] = (EquilibriumState, Mixture)


@dataclass(slots=True)
class State:
    """A state as thermo left it. A legacy Mixture has no liquid model, and never two liquids."""

    T: float
    P: float
    zs: list[float]
    liquids: list[list[float]]
    gas: list[float] | None
    amounts: list[float]  # of each liquid
    is_flashed: bool
    is_converged: bool  # by thermo's own account
    is_chosen_pair: bool  # the caller picked these liquids, perhaps from among more
    _constants: Any = field(repr=False)
    _correlations: Any = field(repr=False)
    _liquid: Any = field(default=None, repr=False)
    _gas: Any = field(default=None, repr=False)

    @classmethod
    def of_phases(
        cls,
        T: float,
        P: float,
        zs: list[float],
        liquids: list[list[float]],
        amounts: list[float],
        gas: list[float] | None,
    ) -> "State":
        """Return a state that was flashed without thermo. It has no model, and does not know its compounds."""
        return cls(T, P, zs, liquids, gas, amounts, True, True, False, None, None)

    def with_phases(self, liquids: list[list[float]], amounts: list[float], gas: list[float] | None) -> "State":
        """Return the same state with other phases, or with its phases named otherwise."""
        return replace(self, liquids=liquids, amounts=amounts, gas=gas)

    def of_chosen_pair(self, i: int, j: int) -> "State":
        """Return the state of two of its liquids alone, in equal amounts."""
        pair = [self.liquids[i], self.liquids[j]]
        zs = [(first + second) / 2 for first, second in zip(*pair, strict=True)]
        return replace(self, zs=zs, liquids=pair, amounts=[1.0, 1.0], gas=None, is_chosen_pair=True)

    @property
    def has_model(self) -> bool:
        return self._liquid is not None

    @property
    def model_name(self) -> str:
        return label(_mixing_model(self._liquid))

    @property
    def eos(self) -> Any:
        """The cubic equation of state of the liquids, if they have one."""
        return instance_of(self._liquid)

    def key(self) -> Hashable:
        """Return a key that is equal for states of one property package, for as long as one of them is kept alive."""
        volumes = getattr(self._correlations, "VolumeLiquids", None) or ()
        model = fingerprint(_mixing_model(self._liquid)) if self.has_model else None
        return (
            tuple(self._constants.CASs or self._constants.names),
            *[(id(v), v.method) for v in volumes],
            model,
        )

    @stock_thermo()
    def compounds(self) -> tuple[Compound, ...]:
        return compounds_of(self._constants, self._correlations)

    def liquid_model(self) -> Description:
        return describe(_mixing_model(self._liquid))

    def fugacity_models(self) -> tuple[Evaluator, Evaluator]:
        """Return ln phi of the liquid and of the gas, on one reference state."""
        liquid, gas = describe(self._liquid), describe(self._gas)
        assert isinstance(liquid, Evaluator)
        assert isinstance(gas, Evaluator)
        return liquid, gas


def _mixing_model(phase: Any) -> Any:
    """Return a phase's activity model; or the phase itself, if it has none or uses Henry's law.

    Between two liquids everything but the activity coefficients cancels, unless Henry's law is in use.
    """
    if getattr(phase, "has_henry_components", False):
        return phase
    return getattr(phase, "GibbsExcessModel", phase)


def is_unflashed_brine(mixture: Any) -> bool:
    """Return whether this is a legacy Mixture that found no phase, as it does if a salt has no vapour pressure."""
    return isinstance(mixture, Mixture) and mixture.phase is None and any("+" in (s or "") for s in mixture.smiless)


def is_state(candidate: object) -> bool:
    """Return whether `read_state` accepts this kind of object."""
    if isinstance(candidate, list | tuple):
        return len(candidate) > 0 and all(isinstance(item, Phase) and not isinstance(item, Bulk) for item in candidate)
    return isinstance(candidate, EquilibriumState | Mixture | Phase)


def read_state(source: Any) -> State:
    """Return the state of a flash result, a stream, a Mixture, a phase or a list of phases."""
    if isinstance(source, Mixture):
        return _read_mixture(source)
    if isinstance(source, EquilibriumState):
        return _assemble(source, list(source.zs), source.liquids, list(source.liquids_betas), source.gas)
    if isinstance(source, Bulk):
        return _read_liquids(list(source.phases))
    if isinstance(source, Phase):
        return _read_liquids([source])
    return _read_liquids(list(source))


def _read_mixture(mixture: Any) -> State:
    xs = mixture.zs if is_unflashed_brine(mixture) else getattr(mixture, "xs", None)
    return State(
        T=mixture.T,
        P=mixture.P,
        zs=list(mixture.zs),
        liquids=[] if xs is None else [list(xs)],
        gas=None,
        amounts=[],
        is_flashed=False,
        is_converged=False,
        is_chosen_pair=False,
        _constants=mixture,
        _correlations=mixture,
    )


def _read_liquids(phases: list[Any]) -> State:
    """Return the state of liquid phases that the caller took from one flash result, in equal amounts."""
    first = phases[0]
    if not all(hasattr(phase, "constants") and hasattr(phase, "correlations") for phase in phases):
        raise UnusableInput(
            "This phase did not come out of a flash, so it does not know its compounds. Pass the flash "
            "result, or the names with activity_model=phase.GibbsExcessModel."
        )
    if any((p.T, p.P, p.constants.CASs) != (first.T, first.P, first.constants.CASs) for p in phases):
        raise UnusableInput("The phases differ in T, P or components. Pass the liquids of one flash result.")
    compositions = [phase.zs for phase in phases]
    zs = [sum(fractions) / len(phases) for fractions in zip(*compositions, strict=True)]
    if not all(map(_is_liquid, phases)):
        raise UnusableInput("A phase is not a liquid. Pass the two liquids, or the whole flash result.")
    return _assemble(first, zs, phases, [1.0] * len(phases), gas=None)


def _is_liquid(phase: Any) -> bool:
    assigned = getattr(phase, "assigned_phase", None)
    return bool(assigned == "l" if assigned else phase.is_liquid)


def _assemble(owner: Any, zs: list[float], liquids: list[Any], amounts: list[float], gas: Any) -> State:
    if len(liquids) > 1 and hasattr(liquids[0], "eos_mix") != hasattr(liquids[1], "eos_mix"):
        raise UnusableInput("The two liquids use different kinds of model. Flash with one model for both.")
    # A cubic flash may label as liquid a phase that was solved on the gas root.
    model = next((phase for phase in liquids if phase.is_liquid), liquids[0] if liquids else None)
    return State(
        T=float(owner.T),
        P=float(owner.P),
        zs=zs,
        liquids=[list(map(float, phase.zs)) for phase in liquids],
        gas=None if gas is None else list(gas.zs),
        amounts=amounts,
        is_flashed=True,
        is_converged=isinstance(owner, EquilibriumState) and bool(owner.flash_convergence),
        is_chosen_pair=isinstance(owner, Phase),
        _constants=owner.constants,
        _correlations=owner.correlations,
        _liquid=model,
        _gas=gas,
    )
