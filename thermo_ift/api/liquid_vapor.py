"""`LiquidVapor`: a liquid's components, built once and asked often."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import ConvergenceError, InputError, public_errors
from thermo_ift._results import Interface
from thermo_ift.api.inputs import checked_method
from thermo_ift.api.salt_input import SaltyStates
from thermo_ift.api.systems import Components, FromNames
from thermo_ift.bulk.electrolyte.brine import Speciation
from thermo_ift.methods.gradient.common import DGT, RESULT, SIGMA, Solver
from thermo_ift.methods.surface.mixing_rule import METHODS as _MIXING_RULES
from thermo_ift.methods.surface.mixing_rule import WANG_ANDERKO, SurfaceTension
from thermo_ift.numerics.arrays import normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters import activity

METHODS = (*_MIXING_RULES, DGT)


class LiquidVapor(FromNames):
    """The surface of one liquid made of the given components, against its vapour or air.

    Parameters
    ----------
    IDs : list[str]
        Names, CAS numbers or formulas; ionic liquids also as ``"[C4mim][NTf2]"``, [-]
    activity_model : thermo.GibbsExcess, optional
        Used in Butler's equation, the adsorption and the test for two liquids, [-]
    parameters : Parameters, optional
        Your own liquids and tensions, [-]
    anchor : bool, optional
        False takes a pair's printed parameters, where there are any, over those fitted to measurements, [-]
    eos : str or thermo cubic, optional
        For ``DGT``: "PR", "SRK" or another of thermo's cubics by name, as a class, an instance or a phase; or
        "soft-SAFT". By default soft-SAFT for the fluids that have its parameters, and else Peng-Robinson, [-]
    speciation : Speciation or str, optional
        Your own model of the solutes' activities, or "mixed-solvent" for that model at every strength, [-]

    Attributes
    ----------
    names : tuple[str, ...]
        The compounds that the IDs were taken for, [-]

    Examples
    --------
    >>> system = LiquidVapor(["water", "methanol"])
    >>> (system.sigma(T=298.15, zs=[[1, 0], [0.8, 0.2], [0, 1]]) * 1e3).round().tolist()
    [72.0, 40.0, 22.0]
    """

    _FEWEST = 1
    _system: "SurfaceSystem"

    def _build(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        anchor: bool,
        model: activity.Description | None,
        model_name: str,
    ) -> None:
        self._system = SurfaceSystem(compounds, parameters, anchor, model, eos=self._eos, speciation=self._speciation)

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
        states = self._system.salts.states(T, P, salts, True, zs=zs, ws=ws, Vfls=Vfls)
        return self._system.interface(states, self._method(method), in_full=False).sigma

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
        """The tension with its uncertainty, tier and sources, the surface's composition and the adsorption.

        Arrays broadcast, compositions along their last axis.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        P : float or array, optional
            Pressure. With ``DGT`` the composition is then a feed, which is flashed, and a binary needs none.
            Otherwise it only serves to warn of a liquid that would boil, [Pa]
        zs : list[float] or array, optional
            Mole fractions of the liquid; a pure liquid needs none, [-]
        ws : list[float] or array, optional
            Mass fractions, in place of `zs`, [-]
        Vfls : list[float] or array, optional
            Volume fractions of the pure liquids at `T`, in place of `zs`, [-]
        salts : dict, optional
            By formula, name or ion, such as {"NaCl": 1.0, "CaCl2": "2 wt%"} or {"seawater": 35}. An amount is a
            number or array per kg of salt-free solvent, or text or a pair with its unit, [mol/kg]
        method : str, optional
            "WANG_ANDERKO", "BUTLER", "REDLICH_KISTER" or "DGT"; by default the best that applies, [-]

        Returns
        -------
        result : Interface
            The surface, [-]
        """
        states = self._system.salts.states(T, P, salts, True, zs=zs, ws=ws, Vfls=Vfls)
        return self._system.interface(states, self._method(method), in_full=True)


class SurfaceSystem(Components):
    """Sends each state to a solver for the components present in it; absent ones need no data."""

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        anchor: bool,
        model: activity.Description | None = None,
        flashed: bool = False,
        eos: Any = None,
        speciation: Speciation | str | None = None,
    ) -> None:
        super().__init__(compounds, parameters, anchor, model, eos, speciation)
        self._flashed = flashed
        self._solvers: dict[tuple[int, ...], SurfaceTension] = {}

    def solver(self, present: tuple[int, ...]) -> SurfaceTension:
        if present not in self._solvers:
            compounds, model = self.subset(present)
            self._solvers[present] = SurfaceTension(compounds, self._parameters, model, self._anchor, self._flashed)
        return self._solvers[present]

    def gradient_solver(self, present: tuple[int, ...]) -> Solver:
        if self._model:
            raise InputError(
                "An activity model has no vapour, so that DGT cannot give a surface on it. Pass eos instead."
            )
        return self.fluid(present, liquids=False)

    @public_errors()
    def interface(self, salty: SaltyStates, method: str | None, in_full: bool) -> Interface:
        method, N = method and checked_method(method, METHODS, "surface"), len(self.compounds)
        states = salty.states
        if method == DGT:
            return self.gradient.interface(self.salt_free(salty), RESULT if in_full else SIGMA)
        if states.zs is None and N > 1:
            raise InputError("The surface tension of a mixture depends on its composition. Pass zs, ws or Vfls.")
        zs = np.ones((len(states.T), 1)) if states.zs is None else states.zs
        outcome, used = Outcome.empty(len(zs), N, Status.FOUND), set()
        outcome.warn(*salty.warnings)
        for present, rows, solutes in salty.batches(zs > 0):
            solver, T = self.solver(present), states.T[rows]
            chosen = method or solver.best_method()
            used |= {chosen} if len(present) > 1 else set()
            P, xs = None if states.P is None else states.P[rows], zs[rows][:, present]
            salt_free = partial(solver.evaluate, T, method=chosen, in_full=in_full)
            part = self.brine(present).surface(salt_free, T, P, xs, solutes) if solutes else salt_free(P, xs)
            if not states.shape and part.status[0] != Status.FOUND:
                if solutes and part.status[0] == Status.UNSOLVED:
                    raise ConvergenceError("With these salts the tension comes out negative. Check their terms.")
                raise solver.error(part, T)
            if self._model:
                part.sources["Activity coefficients: your model"] = None
                part.warn(*self.findings(present))
            outcome.place(rows, present, part)
        if salty.components is not None:
            outcome.phases[:, 0] = normalized(zs + salty.components)
        return outcome.result(
            method or (used.pop() if len(used) == 1 else WANG_ANDERKO), self.names, states.T, states.shape
        )
