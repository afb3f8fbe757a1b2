"""A substance: a compound's properties, and its chemical class.

Every question of the form "is this water, a gas, an ionic liquid?" is answered here, once for each substance.
"""

import unicodedata
from dataclasses import dataclass, fields
from functools import cache, cached_property, lru_cache

from thermo_ift.substances.groups import Structure, structure_of
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift_adapters.compounds import Compound, load_compound
from thermo_ift_adapters.identifiers import WATER

_GAS_BELOW_TC = 310.0  # K. This takes in carbon dioxide and ethane, which have hardly a liquid at room temperature.
_INORGANIC_GAS_BELOW_TC = 450.0  # K. This takes in hydrogen sulfide, ammonia and sulfur dioxide.
_HYDROCARBON_GAS_BELOW_TC = 400.0  # K
_PERMANENT_GAS_BELOW_TC = 230.0  # K. This takes in krypton and tetrafluoromethane.
_HEAVY_INERT_GASES = frozenset(["Xe", "Rn", "F6S", "C2F6", "C3F8", "C4F8"])
_MIXING_GASES = frozenset(["H3N", "ClH", "BrH", "HI"])
_ALKANE_GROUPS = frozenset(["CH3", "CH2", "CH", "C", "ring CH2", "ring CH", "ring C"])


@dataclass(frozen=True, eq=False)
class Substance(Compound):
    """A component of a mixture. Its constants and correlations are thermo's, the tables' or the user's."""

    is_polymer: bool = False

    @cached_property
    def key(self) -> str:
        """What the tables and the user's entries know it by: its CAS number, or else a standard form of its name."""
        return liquid_key(self.name if self.is_ionic else self.CAS)

    @cached_property
    def structure(self) -> Structure | None:
        """Its functional groups; None unless it is one uncharged organic molecule of the groups covered."""
        return structure_of(self.smiles)

    @cached_property
    def is_water(self) -> bool:
        return self.CAS == WATER

    @cached_property
    def is_gas(self) -> bool:
        """Whether it has no liquid, or hardly one, at room temperature."""
        return bool(self.Tc and self.Tc < _GAS_BELOW_TC)

    @cached_property
    def dissolves_as_gas(self) -> bool:
        """Whether it is a gas or a volatile inorganic compound.

        The estimates, made on organic liquids, would take hydrogen sulfide for a solute like acetone.
        """
        is_volatile = bool(self.Tc and self.Tc < _INORGANIC_GAS_BELOW_TC)
        return self.is_gas or (bool(self.smiles) and not self.is_organic and is_volatile)

    @cached_property
    def is_light_gas(self) -> bool:
        """Whether it counts as the gas of a stream, also when it is liquefied or dissolved.

        That takes in propane and hydrogen sulfide, but not the butanes, nor ammonia and the acids that mix with water.
        """
        if self.is_hydrocarbon:
            return bool(self.Tc and self.Tc < _HYDROCARBON_GAS_BELOW_TC)
        return self.dissolves_as_gas and self.has_critical_constants and self.formula not in _MIXING_GASES

    @cached_property
    def has_critical_constants(self) -> bool:
        """Whether a cubic equation of state can describe it."""
        return bool(self.Tc and self.Pc) and self.omega is not None and not (self.is_ionic or self.charge)

    @cached_property
    def is_hydrocarbon(self) -> bool:
        """A pseudo-component, which has critical constants and no structure, is taken for one."""
        if not self.smiles:
            return self.has_critical_constants and not self.is_water
        return self.is_organic and {letter for letter in self.smiles if letter.isalpha()} <= set("CcH")

    @cached_property
    def is_nonpolar(self) -> bool:
        """Whether only dispersion forces act between it and water. CO2, N2O and acetylene bond to water weakly."""
        if self.is_hydrocarbon:
            return "#" not in self.smiles
        is_permanent_gas = bool(self.Tc and self.Tc < _PERMANENT_GAS_BELOW_TC)
        return is_permanent_gas or self.formula in _HEAVY_INERT_GASES

    @cached_property
    def is_aromatic(self) -> bool:
        return self.structure is not None and any(group.startswith("aromatic") for group in self.structure.counts)

    @cached_property
    def is_polyol(self) -> bool:
        """Whether it has two hydroxyl groups or more, as the glycols have."""
        counts = self.structure.counts if self.structure else {}
        return sum(count for group, count in counts.items() if group.endswith(" OH")) >= 2

    @cached_property
    def is_organic(self) -> bool:
        """Whether its structure is known and holds carbon."""
        return "C" in self.smiles.replace("Cl", "").upper()

    @cached_property
    def may_react(self) -> bool:
        """Whether it is a liquid that is neither water nor known to be organic: an acid, ammonia or peroxide."""
        return not (self.is_gas or self.is_water or self.is_organic)

    @cached_property
    def is_polar(self) -> bool:
        """Whether it holds oxygen, nitrogen or sulfur."""
        return not set(self.smiles).isdisjoint("ONSon")

    @cached_property
    def is_alkane(self) -> bool:
        """Whether it is a saturated hydrocarbon, with or without rings."""
        return self.structure is not None and _ALKANE_GROUPS.issuperset(self.structure.counts)

    @cached_property
    def is_alcohol_or_phenol(self) -> bool:
        return self.structure is not None and any(group.endswith(" OH") for group in self.structure.counts)

    @cached_property
    def is_ionic(self) -> bool:
        """Whether it is made of separate ions, as a salt or an ionic liquid is."""
        return "." in self.smiles

    @cached_property
    def is_ionic_liquid(self) -> bool:
        """Whether it is an organic salt that the tables know as a liquid, under its own name."""
        return self.is_ionic and self.volume is not None and not self.formula

    @cached_property
    def is_undefined_oil(self) -> bool:
        """Whether it has no structure to estimate anything from, like a user's lard oil."""
        return not self.smiles and not self.is_polymer


@lru_cache(maxsize=4096)
def substance_of(compound: Compound) -> Substance:
    """The substance for a compound that the adapters read from thermo."""
    return Substance(**{field.name: getattr(compound, field.name) for field in fields(Compound)})


def load_substance(ID: str) -> Substance:
    """The substance that chemicals knows by this name, CAS number or formula."""
    return substance_of(load_compound(ID))


@cache
def liquid_key(name: str) -> str:
    """The standard form of a name, which is the same for every spelling of an ionic liquid."""
    known = ionic_liquid(name)
    return known.name if known else unicodedata.normalize("NFC", name.strip().lower())
