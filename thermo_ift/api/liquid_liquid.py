"""`LiquidLiquid`: a set of components, built once and asked often."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, MissingDataError, SinglePhaseError, public_errors
from thermo_ift._results import Interface
from thermo_ift.api.inputs import States, checked_method, plain_state, require_feed
from thermo_ift.api.salt_input import SaltyStates
from thermo_ift.api.systems import Components, FromNames
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.methods.gradient.common import DGT, RESULT, Solver
from thermo_ift.methods.gradient.liquids import LiquidGradient
from thermo_ift.methods.interfacial.aqueous_two_phase import PolymerTension
from thermo_ift.methods.interfacial.ionic_liquid_water import AgainstAlkane, AgainstWater, ionic_solver, is_ionic_liquid
from thermo_ift.methods.interfacial.liquid_split import SplitTension
from thermo_ift.methods.interfacial.oil_blend import LINEAR_MOLE, LINEAR_VOLUME, MONOLAYER, OilMixtureTension
from thermo_ift.numerics.arrays import Floats, Ints, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.substance import Substance, load_substance
from thermo_ift_adapters import activity
from thermo_ift_adapters.identifiers import WATER

WANG_ANDERKO = "WANG_ANDERKO"
METHODS = (WANG_ANDERKO, MONOLAYER, LINEAR_MOLE, LINEAR_VOLUME, DGT)
_Solver = SplitTension | OilMixtureTension | PolymerTension | AgainstWater | AgainstAlkane


class LiquidLiquid(FromNames):
    """The interface between two liquids made of the given components.

    Parameters
    ----------
    IDs : list[str]
        Names, CAS numbers or formulas, [-]
    activity_model : thermo.GibbsExcess, optional
        Gives the tie lines in place of the shipped solubilities; its components in the same order, [-]
    parameters : Parameters, optional
        Your own liquids and tensions, [-]
    anchor : bool, optional
        Calibrate each pair that splits on its best known tension; False gives the paper's bare equation, [-]
    eos : str or thermo cubic, optional
        For ``DGT`` at pressure, in place of an activity model: "PR", "SRK" or another of thermo's cubics by name, as
        a class, an instance or a phase; or "soft-SAFT", [-]
    speciation : Speciation or str, optional
        Your own model of the solutes' activities, or "mixed-solvent" for that model at every strength, [-]

    Attributes
    ----------
    names : tuple[str, ...]
        The compounds that the IDs were taken for, [-]

    Examples
    --------
    >>> system = LiquidLiquid(["water", "hexane"])
    >>> (system.sigma(T=[293.15, 323.15]) * 1e3).round().tolist()
    [50.0, 49.0]
    """

    _FEWEST = 2
    _system: "System"

    def _build(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        anchor: bool,
        model: activity.Description | None,
        model_name: str,
    ) -> None:
        self._system = System(compounds, parameters, anchor, model, model_name, self._eos, self._speciation)

    def sigma(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        salts: Mapping[str, Any] | None = None,
        method: str | None = None,
    ) -> Any:
        """The tension alone, [N/m]. The arguments are those of `interface`."""
        return self.interface(T, P, zs, ws=ws, Vfls=Vfls, salts=salts, method=method).sigma

    def interface(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        salts: Mapping[str, Any] | None = None,
        method: str | None = None,
    ) -> Interface:
        """The tension with its uncertainty, the two liquids and the sources.

        Arrays broadcast, compositions along their last axis. A state in an array that has no interface
        is NaN, and the call warns once; a single such state raises an `InterfaceError`.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        P : float or array, optional
            Pressure; by default enough to stay liquid, [Pa]
        zs : list[float] or array, optional
            Mole fractions of the feed, both liquids together; a binary needs none, [-]
        ws : list[float] or array, optional
            Mass fractions, in place of `zs`, [-]
        Vfls : list[float] or array, optional
            Volume fractions of the pure liquids at `T`, in place of `zs`, [-]
        salts : dict, optional
            By formula, name or ion, such as {"NaCl": 1.0, "CaCl2": "2 wt%"} or {"seawater": 35}. An amount is a
            number or array per kg of salt-free solvent in the more polar liquid; or text, or a pair, with its
            unit, [mol/kg]
        method : str, optional
            "WANG_ANDERKO", "DGT", "MONOLAYER", "LINEAR_MOLE" or "LINEAR_VOLUME"; by default the best that applies, [-]

        Returns
        -------
        result : Interface
            The interface, [-]
        """
        by_default = all(given is None for given in (ws, Vfls, salts, method, self._eos))
        if (
            by_default
            and (state := plain_state(T, P, zs, len(self.names)))
            and (found := self._system.shortcut(*state))
        ):
            return found
        states = self._system.salts.states(T, P, salts, False, zs=zs, ws=ws, Vfls=Vfls)
        return self._system.interface(states, self._method(method))


class System(Components):
    """Sends each state to its method, set up for the components present in it; absent ones need no data."""

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        anchor: bool,
        model: activity.Description | None = None,
        model_name: str = "",
        eos: Any = None,
        speciation: Speciation | str | None = None,
    ) -> None:
        super().__init__(compounds, parameters, anchor, model, eos, speciation)
        self._model_name = model_name
        self._gradients: dict[tuple[int, ...], LiquidGradient] = {}
        self._splits: dict[tuple[int, ...], SplitTension] = {}
        self._solvers: dict[tuple[str, tuple[int, ...]], _Solver] = {}

    def chosen(self, method: str | None) -> str:
        """For a feed of all the components."""
        if method is None:
            return MONOLAYER if self._undefined_oils else WANG_ANDERKO
        return checked_method(method, METHODS, "liquid-liquid")

    @cached_property
    def _undefined_oils(self) -> list[int]:
        """Those of no known solubility. A feed that holds one is by default a blend against water."""
        if self._model or all(compound.CAS != WATER for compound in self.compounds):
            return []
        return [i for i, c in enumerate(self.compounds) if not (c.smiles or c.is_polymer or self._has_nrtl(c))]

    def _has_nrtl(self, compound: Substance) -> bool:
        """Whether the user gave its solubility with water."""
        return compound.CAS == WATER or self._parameters.given_pair("nrtl", compound, load_substance(WATER)) is not None

    def _is_electrolytic(self, compound: Substance) -> bool:
        return (compound.is_polymer or is_ionic_liquid(compound)) and not self._has_nrtl(compound)

    def splitter(self, present: tuple[int, ...]) -> SplitTension:
        if present not in self._splits:
            compounds, model = self.subset(present)
            if model is None and (special := [c.name for c in compounds if self._is_electrolytic(c)]):
                raise MissingDataError(
                    f"With {special[0]}, only the default method applies: no gradient theory, profile or diagram. "
                    "Those need an activity_model."
                )
            self._splits[present] = SplitTension(compounds, self._parameters, model, self._anchor)
        return self._splits[present]

    def gradient_solver(self, present: tuple[int, ...]) -> Solver:
        if len(present) < 2:
            raise self._pure_feed(present)
        return self.incompressible(present) if self._eos is None else self.fluid(present, liquids=True)

    def incompressible(self, present: tuple[int, ...]) -> LiquidGradient:
        if present not in self._gradients:
            compounds, model = self.subset(present)
            describe = partial(self.describe_model, present=present)
            self._gradients[present] = LiquidGradient(
                compounds, self._parameters, self.splitter(present), model, self._anchor, describe
            )
        return self._gradients[present]

    def liquid_model(self, method: str | None) -> LiquidModel:
        """What gives this method its tie lines."""
        everything = tuple(range(len(self.compounds)))
        return (
            self.incompressible(everything).splitter if self.chosen(method) == DGT else self.splitter(everything)
        ).model

    def _pure_feed(self, present: tuple[int, ...]) -> SinglePhaseError:
        return SinglePhaseError(f"The feed is pure {self.names[present[0]]}, one liquid. Add a second.")

    @cached_property
    def _whole(self) -> SplitTension | None:
        """The solver of all the components, if the default method is a split of molecules alone."""
        is_plain = self.chosen(None) == WANG_ANDERKO and not (self._model or self.salts.components)
        with public_errors():
            solver = self._solver(WANG_ANDERKO, tuple(range(len(self.compounds)))) if is_plain else None
        return solver if isinstance(solver, SplitTension) else None

    def shortcut(self, T: float, P: float | None, zs: Sequence[float]) -> Interface | None:
        """For one state, arrays cost several times the arithmetic. None leaves the state to `interface`."""
        outcome = self._whole and self._whole.shortcut(T, P, zs)
        return outcome.result(WANG_ANDERKO, self.names, np.array([T]), ()) if outcome else None

    def _solver(self, method: str, present: tuple[int, ...]) -> _Solver:
        if (method, present) not in self._solvers:
            self._solvers[method, present] = self._new_solver(method, present)
        return self._solvers[method, present]

    def _new_solver(self, method: str, present: tuple[int, ...]) -> _Solver:
        compounds, model = self.subset(present)
        if method != WANG_ANDERKO:
            return OilMixtureTension(compounds, self._parameters, model, method)
        if model is None and any(map(self._is_electrolytic, compounds)):
            build = PolymerTension if any(compound.is_polymer for compound in compounds) else ionic_solver
            return build(compounds, self._parameters, self._anchor)
        return self.splitter(present)

    def _evaluate(
        self, solver: _Solver, present: tuple[int, ...], at: States, solutes: Mapping[str, Floats], per_feed: bool
    ) -> Outcome:
        """The solutes are `per_feed` if they came as components."""
        T, P, zs, _ = at
        if isinstance(solver, PolymerTension):
            if solutes and not per_feed:
                raise InputError("Give the salt of two aqueous liquids as a component, with the feed's ws.")
            return solver.evaluate(T, np.full((len(T), 2), 0.5) if zs is None else zs, solutes)
        if not solutes:
            return solver.evaluate(T, P, zs)
        if isinstance(solver, SplitTension):
            return self.brine(present).liquids(solver, T, P, zs, solutes, per_feed)
        if not isinstance(solver, OilMixtureTension):
            raise MissingDataError("Salts or acids beside an ionic liquid exchange ions with it, which is not covered.")
        if per_feed:
            raise InputError("The rules for blends do not find how much water holds the salts. Give them as salts=.")
        return self.brine(present).blend(solver.evaluate(T, P, zs), T, solutes)

    @public_errors()
    def interface(self, salty: SaltyStates, method: str | None, notes: Sequence[str] = ()) -> Interface:
        by_default, method, N, states = method is None, self.chosen(method), len(self.compounds), salty.states
        if method == DGT:
            return self.gradient.interface(self.salt_free(salty), RESULT)
        require_feed(states.zs, N)
        outcome = Outcome.empty(len(states.T), N, Status.ONE_LIQUID)
        outcome.warn(*notes, *salty.warnings)
        used = set()
        for present, rows, solutes in self._batches(salty, method, by_default):
            if len(present) < 2:
                if not states.shape:
                    raise self._pure_feed(present)
                continue
            own = WANG_ANDERKO if by_default and set(present).isdisjoint(self._undefined_oils) else method
            solver = self._solver(own, present)
            used.add(own)
            T, P = states.T[rows], None if states.P is None else states.P[rows]
            zs = None if states.zs is None else states.zs[rows][:, present]
            part = self._evaluate(solver, present, States(T, P, zs, ()), solutes, salty.components is not None)
            if not states.shape and part.status[0] != Status.FOUND:
                error = part.reason or solver.error(part, T, P, zs)
                salted = (
                    ["Nor do the salts part them, by a rough estimate."]
                    if solutes and part.status[0] == Status.ONE_LIQUID and isinstance(solver, SplitTension)
                    else []
                )
                raise type(error)(" ".join([str(error), *salted, *self.findings(present)]))
            self.describe_model(part, present)
            outcome.place(rows, present, part)
        for side, name in enumerate(("salts_in_polar", "salts_in_other")):
            if (shares := outcome.extras.pop(name, None)) is not None and salty.components is not None:
                salts = salty.components * np.nan_to_num(shares)[:, None]
                outcome.phases[:, side] = normalized(outcome.phases[:, side] + salts)
        return outcome.result(used.pop() if len(used) == 1 else method, self.names, states.T, states.shape)

    def describe_model(self, outcome: Outcome, present: Sequence[int]) -> None:
        if self._model:
            outcome.sources[f"Liquid model: your {self._model_name}"] = None
            outcome.warn(*self.findings(present))

    def _batches(
        self, salty: SaltyStates, method: str, by_default: bool
    ) -> Iterator[tuple[tuple[int, ...], Ints, dict[str, Floats]]]:
        N, states = len(self.compounds), salty.states
        present = np.ones((len(states.T), N), bool) if states.zs is None else states.zs > 0
        if method != WANG_ANDERKO:  # the blend is against water, however little of it the feed lists
            blends = present[:, self._undefined_oils].any(axis=1, keepdims=True) | (not by_default)
            present |= blends & np.array([compound.CAS == WATER for compound in self.compounds])
        return salty.batches(present)
