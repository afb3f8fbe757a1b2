"""A request's salts, set apart from its solvents, whether they came as `salts=` or as components."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError, public_errors
from thermo_ift._notes import warning
from thermo_ift.api.charge_balance import balanced
from thermo_ift.api.salt_amounts import DRIEST, Amount, amounts_of, molalities_of
from thermo_ift.api.state_input import plain_state, states_of
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.pipeline.states import Request
from thermo_ift.pipeline.system import InterfaceKind, System
from thermo_ift.substances.ions import Salt, charge, component_salt
from thermo_ift.substances.properties import molar_volume

_DENSEST = 12.0  # mol/kg of an ion, as far as the densities of brines reach
_DISSOCIATING = (0.05, 0.1)  # water's share of the solvents, over which an acid at a surface comes to dissociate
# None of these ions reacts with another.
_PLAIN_IONS = frozenset(["Li+", "Na+", "K+", "Mg+2", "Ca+2", "Sr+2", "Cl-", "Br-", "I-", "NO3-", "SO4-2"])
_DENSITY_EXTRAPOLATED = "So strong a solution's density is extrapolated, and with it its amounts. Give them in wt%."


class RequestReader:
    """Reads the states of one system. `salt_components` are those of its components that dissolve as ions."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._is_surface = system.interface is InterfaceKind.SURFACE
        self._masses = np.array([substance.MW * 1e-3 for substance in system.substances])  # kg/mol
        self.salt_components: dict[int, Salt] = {}
        self._plain_ions = lru_cache(maxsize=64)(self._ions_if_plain)
        self._acids: list[int] = []
        for i, substance in enumerate(system.substances):
            salt = component_salt(substance)
            if salt is None:
                continue
            if "H+" in salt.ions and len(salt.ions) == 2:
                if system.water is None:  # Without water, an acid is a liquid like any other.
                    continue
                self._acids.append(i)
            self.salt_components[i] = salt

    def read(
        self,
        T: ArrayLike,
        P: ArrayLike | None = None,
        zs: ArrayLike | None = None,
        *,
        ws: ArrayLike | None = None,
        Vfls: ArrayLike | None = None,
        salts: object = None,
        gas_shape: tuple[int, ...] = (),
    ) -> Request:
        """The request for the arguments of a public call. `gas_shape` is that of the states in its gas."""
        is_plain = ws is None and Vfls is None and not (self.salt_components or gas_shape)
        if is_plain and (request := plain_state(T, P, zs, len(self._masses))):
            if salts is None:
                return request
            if solutes := self._plain_solutes(salts):
                return request._replace(solutes=solutes)
        with public_errors():
            return self._read_in_full(T, P, salts, gas_shape, zs=zs, ws=ws, Vfls=Vfls)

    def _plain_solutes(self, salts: object) -> dict[str, Floats] | None:
        """The ions of neutral salts in plain molalities, which need no further check; or else None."""
        if type(salts) is not dict:
            return None
        molalities: dict[str, float] = {}
        for name, molality in salts.items():
            is_plain = type(name) is str and type(molality) in (float, int, np.float64) and 0 < molality < _DENSEST
            if not (is_plain and (ions := self._plain_ions(name))):
                return None
            for ion, count in ions.items():
                molalities[ion] = molalities.get(ion, 0.0) + count * molality
        return {ion: np.array([molalities[ion]], float) for ion in sorted(molalities)}

    def _ions_if_plain(self, name: str) -> Mapping[str, float] | None:
        """The ions of a salt that is neutral, and is no acid, base or hydrate, and whose amount is a molality."""
        with public_errors():
            (amount,) = amounts_of({name: 1.0}, self._system.database.given_species()).values()
        ions = amount.salt.ions
        is_molality = (amount.counted, amount.per) == ("mol", "solvent") and not amount.salt.water
        is_neutral = len(ions) > 1 and sum(charge(ion) * count for ion, count in ions.items()) == 0
        return ions if is_molality and is_neutral and _PLAIN_IONS.issuperset(ions) else None

    def _read_in_full(
        self,
        T: ArrayLike,
        P: ArrayLike | None,
        salts: object,
        gas_shape: tuple[int, ...],
        **fractions: ArrayLike | None,
    ) -> Request:
        given = {} if salts is None else amounts_of(salts, self._system.database.given_species())
        if fractions["Vfls"] is not None and len(self.salt_components) > len(self._acids):
            raise InputError("A salt has no liquid volume. Give zs or ws, or the salts as salts=.")
        shapes = {f"the amount of {name}": amount.values.shape for name, amount in given.items()}
        request = states_of(self._system.substances, T, P, shapes | {"gas": gas_shape}, **fractions)
        amounts = [one._replace(values=np.broadcast_to(one.values, request.shape).ravel()) for one in given.values()]

        if self.salt_components and request.zs is not None:
            dissolved = self._dissolved(request.zs)
            if dissolved.any():
                self._require_one_way(amounts, dissolved)
                request, of_components = self._without_salt_components(request, request.zs, dissolved)
                amounts += of_components
        return self._with_solutes(request, amounts) if _any_in(amounts) else request

    def _dissolved(self, zs: Floats) -> Floats:
        """The mole fractions that count as salts. In a liquid with hardly any water, an acid stays a molecule."""
        dissolved: Floats = zs * [i in self.salt_components for i in range(zs.shape[1])]
        if self._acids:
            assert self._system.water is not None
            water = zs[:, [self._system.water]]
            solvents = (zs - dissolved).sum(axis=1, keepdims=True)
            wetness = water / np.where(water > 0, solvents, 1.0)
            as_ions = np.interp(wetness, _DISSOCIATING, (0.0, 1.0)) if self._is_surface else wetness > 0
            dissolved[:, self._acids] *= as_ions
        return dissolved

    def _require_one_way(self, given: list[Amount], dissolved: Floats) -> None:
        """The two ways count per different solvents, except at a surface, where an acid may serve as the solvent."""
        has_only_acids = not np.delete(dissolved, self._acids, axis=1).any()
        if _any_in(given) and not (self._is_surface and has_only_acids):
            raise InputError("Give the salts either as components or as salts=, not both ways.")

    def _without_salt_components(self, request: Request, zs: Floats, dissolved: Floats) -> tuple[Request, list[Amount]]:
        """The request with the solvents' own mole fractions, and the amounts of the salts that were taken out."""
        solvents = zs - dissolved
        if self._acids:
            least_water = DRIEST * dissolved[:, self._acids].sum(axis=1)
            solvents[:, self._system.water] = np.maximum(solvents[:, self._system.water], least_water)
        if not solvents.any(axis=1).all():
            raise InputError("This composition is all salt. Molten salts are not covered; add the water.")
        mass = solvents @ self._masses
        amounts = []
        for i, salt in self.salt_components.items():
            if salt.water and zs[:, i].any():
                raise InputError(f"{self._system.names[i]} is a hydrate. Name the salt itself, or give it as salts=.")
            amounts.append(Amount(salt, dissolved[:, i] / mass, "mol", "solvent"))
        per_solvent = dissolved / solvents.sum(axis=1, keepdims=True)
        return request._replace(zs=normalized(solvents), salt_components=per_solvent), amounts

    def _with_solutes(self, request: Request, amounts: list[Amount]) -> Request:
        is_by_volume = any(amount.per == "volume" for amount in amounts)
        solvent_volume = None  # Between two liquids, the brine's solvent is taken to be water.
        if is_by_volume and self._is_surface and request.zs is not None:
            solvent_volume = self._specific_volume(request.zs)
        totals = molalities_of(self._system.database, amounts, solvent_volume)
        solutes, notes = balanced(totals, is_analysis=all(amount.counted == "kg" for amount in amounts))
        if is_by_volume:
            notes.append(warning(_DENSITY_EXTRAPOLATED, np.max(list(totals.values()), axis=0) > _DENSEST))
        return request._replace(solutes=solutes, notes=notes)

    def _specific_volume(self, zs: Floats) -> Floats:
        """The solvent's volume at room temperature, [m^3/kg]."""
        volumes = [
            0.0 if i in self.salt_components else molar_volume(substance, T_ROOM)
            for i, substance in enumerate(self._system.substances)
        ]
        return np.asarray(zs @ volumes / (zs @ self._masses))


def _any_in(amounts: list[Amount]) -> bool:
    return any(amount.values.any() for amount in amounts)
