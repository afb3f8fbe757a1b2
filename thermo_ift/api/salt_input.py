"""States with their salts set apart from their solvents, whether those came as `salts=` or as components."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from thermo_ift._errors import InputError
from thermo_ift.api.charge_balance import balanced
from thermo_ift.api.inputs import States, batches, states_of
from thermo_ift.api.salt_amounts import DRIEST, Amount, amounts_of, molalities_of
from thermo_ift.numerics.arrays import Bools, Floats, Ints, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import Salt, component_salt
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_DENSEST = 12.0  # mol/kg of an ion, as far as the densities reach
_AQUEOUS = (0.05, 0.1)  # water's share of the solvents, over which an acid comes to dissociate


class SaltyStates(NamedTuple):
    """`states` has no salt in its zs. `solutes` are in mol per kg of solvent: of the whole feed's, if `components`.

    `components` holds the salts that were components, as moles for each mole of solvent, of shape (S, N).
    """

    states: States
    solutes: dict[str, Floats]
    components: Floats | None = None
    warnings: Sequence[str] = ()

    def batches(self, present: Bools) -> Iterator[tuple[tuple[int, ...], Ints, dict[str, Floats]]]:
        """As `batches`, with the solutes of each; states without any are kept apart."""
        if not self.solutes:
            return ((components, rows, {}) for components, rows in batches(present))
        N, salty = present.shape[1], sum(self.solutes.values()) > 0
        return (
            (tuple(i for i in places if i < N), rows, {s: m[rows] for s, m in self.solutes.items() if m[rows].any()})
            for places, rows in batches(np.column_stack([present, salty]), N)
        )


class Salts:
    """Knows which of a system's components are salts."""

    def __init__(self, compounds: Sequence[Substance], parameters: Database) -> None:
        self._compounds, self._parameters = compounds, parameters
        found = {i: component_salt(compound) for i, compound in enumerate(compounds)}
        self._water = next((i for i, compound in enumerate(compounds) if compound.CAS == WATER), None)
        self._acids = [i for i, salt in found.items() if salt and "H+" in salt.ions and len(salt.ions) == 2]
        self.components: dict[int, Salt] = {
            i: salt for i, salt in found.items() if salt and (i not in self._acids or self._water is not None)
        }

    def states(
        self, T: ArrayLike, P: ArrayLike | None, salts: object, surface: bool, **fractions: ArrayLike | None
    ) -> SaltyStates:
        own = self._parameters.given_species()
        amounts = {} if salts is None else amounts_of(salts, own)
        shapes = {f"the amount of {name}": amount.values.shape for name, amount in amounts.items()}
        if self.components.keys() - self._acids and fractions.get("Vfls") is not None:
            raise InputError("A salt has no liquid volume. Give zs or ws, or the salts as salts=.")
        states = states_of(self._compounds, T, P, shapes, **fractions)
        flat = [a._replace(values=np.broadcast_to(a.values, states.shape).ravel()) for a in amounts.values()]
        components = None
        if states.zs is not None and self.components and (dissolved := self._dissolved(states.zs, surface)).any():
            acid_alone = surface and not np.delete(dissolved, self._acids, axis=1).any()
            if any(amount.values.any() for amount in flat) and not acid_alone:
                raise InputError("Give the salts either as components or as salts=, not both ways.")
            states, components, more = self._of_components(states, states.zs, dissolved)
            flat += more
        if not any(amount.values.any() for amount in flat):
            return SaltyStates(states, {})
        by_volume, volume = any(amount.per == "volume" for amount in flat), None
        if by_volume and surface and states.zs is not None:
            volumes = [0.0 if i in self.components else molar_volume(c, 298.15) for i, c in enumerate(self._compounds)]
            volume = states.zs @ volumes / (states.zs @ self._masses())
        totals = molalities_of(self._parameters, flat, volume)
        solutes, warnings = balanced(totals, is_analysis=all(amount.counted == "kg" for amount in flat))
        if by_volume and max(m.max() for m in totals.values()) > _DENSEST:
            warnings.append(
                "So strong a solution's density is extrapolated, and with it its amounts. Give them in wt%."
            )
        return SaltyStates(states, solutes, components, warnings)

    def _masses(self) -> Floats:
        return np.array([compound.MW * 1e-3 for compound in self._compounds])

    def _dissolved(self, zs: Floats, surface: bool) -> Floats:
        """The fractions that count as salts. In a liquid with hardly any water, an acid stays a molecule."""
        dissolved = zs * [i in self.components for i in range(zs.shape[1])]
        if self._acids and self._water is not None:
            water, solvents = zs[:, [self._water]], (zs - dissolved).sum(axis=1, keepdims=True)
            wetness = water / np.where(water > 0, solvents, 1.0)
            dissolved[:, self._acids] *= np.interp(wetness, _AQUEOUS, (0.0, 1.0)) if surface else wetness > 0
        return np.asarray(dissolved)

    def _of_components(self, states: States, zs: Floats, dissolved: Floats) -> tuple[States, Floats, list[Amount]]:
        solvents = zs - dissolved
        if self._acids and self._water is not None:
            solvents[:, self._water] = np.maximum(solvents[:, self._water], DRIEST * dissolved[:, self._acids].sum(1))
        if not solvents.any(axis=1).all():
            raise InputError("This composition is all salt. Molten salts are not covered; add the water.")
        for i, salt in self.components.items():
            if salt.water and zs[:, i].any():
                raise InputError(f"{self._compounds[i].name} is a hydrate. Name the salt itself, or give it as salts=.")
        mass = solvents @ self._masses()
        amounts = [Amount(salt, dissolved[:, i] / mass, "mol", "solvent") for i, salt in self.components.items()]
        return states._replace(zs=normalized(solvents)), dissolved / solvents.sum(axis=1, keepdims=True), amounts
