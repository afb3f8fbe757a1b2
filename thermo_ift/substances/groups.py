"""A molecule's functional groups and size, from which the estimates of solubility and tension start."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from thermo_ift.substances.smiles import Atom, count_elements, read_smiles

# Each functional group, with the counts of the Dortmund UNIFAC subgroups that are most like it. Where a subgroup
# includes a neighbouring carbon, a negative count of that carbon's subgroup keeps it from being counted twice.
GROUPS: dict[str, dict[int, float]] = {
    "CH3": {1: 1}, "CH2": {2: 1}, "CH": {3: 1}, "C": {4: 1},
    "ring CH2": {78: 1}, "ring CH": {79: 1}, "ring C": {80: 1},
    "C=": {6: 0.5}, "C#": {65: 0.5}, "aromatic CH": {9: 1}, "aromatic C": {10: 1}, "acidic CH": {},
    "primary OH": {14: 1}, "secondary OH": {81: 1}, "tertiary OH": {82: 1}, "phenol OH": {17: 1, 10: -1},
    "ether": {25: 1, 2: -1}, "cyclic ether": {25: 1, 2: -1}, "aryl ether": {25: 1, 2: -1},
    "ketone": {19: 1, 2: -1}, "aldehyde": {20: 1}, "ester": {22: 1, 2: -1}, "formate": {23: 1},
    "carbonate": {113: 1, 2: -2}, "cyclic carbonyl": {}, "acid": {42: 1},
    "NH2": {29: 1, 2: -1}, "NH": {32: 1, 2: -1}, "N": {35: 1, 2: -1}, "aryl NH": {36: 1, 10: -1},
    "aryl N": {35: 1, 2: -1}, "pyridine N": {37: 1, 9: -2}, "amide NH": {100: 1, 2: -1},
    "amide N": {103: 1, 2: -2}, "nitrile": {41: 1, 2: -1}, "nitro": {55: 1, 2: -1},
    "F": {75: 0.5, 4: -0.5}, "Cl": {44: 1, 2: -1}, "Br": {64: 1}, "I": {63: 1},
    "aryl F": {71: 1, 10: -1}, "aryl Cl": {53: 1, 10: -1}, "aryl Br": {64: 1}, "aryl I": {63: 1},
    "SH": {60: 1, 2: -1}, "S": {123: 1, 2: -1}, "sulfoxide": {67: 1, 2: -2}, "sulfone": {110: 1, 2: -2},
    "phosphoryl": {103: 1}, "Si": {4: 1}, "siloxane O": {2: 1},
}  # fmt: skip
_UNIFAC_CH3 = 1
_UNIFAC_CH2 = 2
_UNIFAC_RING_CH2 = 78

# McGowan's volume is the sum of these atomic volumes less a fixed amount for each bond, in cm^3/mol.
_ATOMIC_VOLUMES = {
    "H": 8.71, "C": 16.35, "N": 14.39, "O": 12.43, "F": 10.48, "Si": 26.83, "P": 24.87, "S": 22.91,
    "Cl": 20.95, "Br": 26.21, "I": 34.53,
}  # fmt: skip
_VOLUME_PER_BOND = 6.56

_HALOGENS = "F Cl Br I"
# These are indexed by the number of hydrogens on the carbon or nitrogen. Methane counts as CH3.
_SATURATED_CARBONS = ("C", "CH", "CH2", "CH3", "CH3")
_ALCOHOLS = ("tertiary OH", "secondary OH", "primary OH", "primary OH")
_AMINES = ("N", "NH", "NH2")


@dataclass(frozen=True, eq=False)
class Structure:
    """How many of each of `GROUPS` a molecule has, and its McGowan volume in units of 100 cm^3/mol."""

    counts: Mapping[str, int]
    volume: float

    def similar_unifac_groups(self) -> dict[int, float]:
        """Return the counts of Dortmund UNIFAC subgroups by analogy, for a compound that has no assignment."""
        groups: dict[int, float] = {}
        for name, count in self.counts.items():
            for subgroup, share in GROUPS[name].items():
                groups[subgroup] = groups.get(subgroup, 0) + share * count
        # A negative count of CH2 is made up from the molecule's other carbons.
        for donor in (_UNIFAC_CH3, _UNIFAC_RING_CH2):
            deficit = max(-groups.get(_UNIFAC_CH2, 0), 0)
            transferred = min(deficit, groups.get(donor, 0))
            groups[_UNIFAC_CH2] = groups.get(_UNIFAC_CH2, 0) + transferred
            groups[donor] = groups.get(donor, 0) - transferred
        return {subgroup: count for subgroup, count in groups.items() if count > 0}


class _UnknownGroup(Exception):
    """An atom is in none of the groups. Most such compounds react with water, or are salts."""


@lru_cache(maxsize=4096)
def structure_of(smiles: str) -> Structure | None:
    """Return a molecule's groups and volume; None unless it is organic, uncharged and made of the known groups."""
    try:
        atoms = read_smiles(smiles)
        is_organic = any(atom.element == "C" for atom in atoms)
        if not is_organic or sum(atom.charge for atom in atoms) != 0:
            return None
        counts = Counter(name for atom in atoms for name in _groups_at(atom))
    except (ValueError, _UnknownGroup):
        return None
    elements = count_elements(atoms)
    bonds = elements["H"] + sum(len(atom.bonds) for atom in atoms) / 2
    return Structure(counts, mcgowan_volume(elements, bonds) / 100)


def mcgowan_volume(atoms: Mapping[str, float], bonds: float) -> float:
    """Return McGowan's volume in cm^3/mol, from the count of each element and of bonds. Boron counts as carbon."""
    atomic = sum(_ATOMIC_VOLUMES["C" if element == "B" else element] * count for element, count in atoms.items())
    return atomic - _VOLUME_PER_BOND * bonds


def _groups_at(atom: Atom) -> Iterator[str]:
    """Yield the groups that are counted at this atom. A group of several atoms is counted at one of them only."""
    is_in_nitro_group = bool(atom.charge) and any(map(_is_nitro, [atom, *atom.bonds]))
    if atom.element not in _GROUPS_BY_ELEMENT or (atom.charge and not is_in_nitro_group):
        raise _UnknownGroup
    yield from _GROUPS_BY_ELEMENT[atom.element](atom)


def _exactly_one(atoms: list[Atom]) -> Atom:
    if len(atoms) != 1:
        raise _UnknownGroup
    return atoms[0]


def _is_nitro(atom: Atom) -> bool:
    terminal_oxygens = [oxygen for oxygen in atom.neighbours("O") if len(oxygen.bonds) == 1]
    return atom.element == "N" and len(terminal_oxygens) == 2 and len(atom.neighbours("C")) == 1


def _is_carbonyl(atom: Atom) -> bool:
    return atom.element == "C" and bool(atom.neighbours("O", order=2))


def _is_unsaturated(atom: Atom) -> bool:
    return atom.aromatic or bool(atom.neighbours("C", order=2))


def _halogen(atom: Atom) -> Iterator[str]:
    carbon = _exactly_one(atom.neighbours("C"))
    yield f"aryl {atom.element}" if _is_unsaturated(carbon) else atom.element


def _carbon(atom: Atom) -> Iterator[str]:
    if len(atom.neighbours(order=2)) > 1 and atom.neighbours("N O"):  # isocyanates, ketenes and the like
        raise _UnknownGroup
    if _is_carbonyl(atom):
        yield _carbonyl(atom)
        if atom.in_ring:
            yield "cyclic carbonyl"
    elif atom.aromatic:
        yield "aromatic CH" if atom.hydrogens else "aromatic C"
    elif atom.neighbours(order=3):
        if atom.neighbours(f"{_HALOGENS} O"):
            raise _UnknownGroup
        yield "nitrile" if atom.neighbours("N", order=3) else "C#"
    elif atom.neighbours(order=2):
        yield "C="
    else:
        name = _SATURATED_CARBONS[atom.hydrogens]
        yield f"ring {name}" if atom.in_ring else name
        if atom.hydrogens and len(atom.neighbours(_HALOGENS)) > 1:  # as in chloroform
            yield "acidic CH"


def _carbonyl(carbon: Atom) -> str:
    if carbon.neighbours(f"{_HALOGENS} S P"):  # acyl halides, thioesters and the like
        raise _UnknownGroup
    nitrogens = carbon.neighbours("N")
    if nitrogens:
        return "amide NH" if any(nitrogen.hydrogens for nitrogen in nitrogens) else "amide N"
    single_oxygens = carbon.neighbours("O", order=1)
    if any(oxygen.hydrogens for oxygen in single_oxygens):
        return "acid"
    if len(single_oxygens) == 2:
        return "carbonate"
    if single_oxygens:
        return "formate" if carbon.hydrogens else "ester"
    return "aldehyde" if carbon.hydrogens else "ketone"


def _oxygen(atom: Atom) -> Iterator[str]:
    neighbours = atom.neighbours()
    carbonyls = sum(map(_is_carbonyl, neighbours))
    is_anhydride = carbonyls > 1
    is_peroxide = bool(atom.neighbours("O"))
    if is_anhydride or is_peroxide or not all(map(_is_nitro, atom.neighbours("N"))):
        raise _UnknownGroup
    if atom.neighbours("Si"):
        if len(atom.neighbours("Si")) != 2:
            raise _UnknownGroup
        yield "siloxane O"
    elif atom.hydrogens and atom.neighbours("P"):
        yield "acid"
    elif carbonyls or atom.neighbours("N S P"):
        return  # counted at the neighbour
    elif atom.hydrogens:
        carbon = _exactly_one(neighbours)
        yield "phenol OH" if carbon.aromatic else _ALCOHOLS[carbon.hydrogens]
    elif any(map(_is_unsaturated, neighbours)):
        yield "aryl ether"
    else:
        yield "cyclic ether" if atom.in_ring else "ether"


def _nitrogen(atom: Atom) -> Iterator[str]:
    neighbours = atom.neighbours()
    if _is_nitro(atom):
        yield "nitro"
    elif atom.aromatic and len(neighbours) == 2 and not atom.hydrogens:
        yield "pyridine N"
    elif atom.neighbours("N O S Si") and not atom.aromatic:
        raise _UnknownGroup
    elif atom.neighbours(order=3) or atom.neighbours("P") or any(map(_is_carbonyl, neighbours)):
        return  # a nitrile or an amide, which is counted at the neighbour
    elif atom.neighbours(order=2):
        yield "pyridine N"  # the nearest group to an imine
    elif any(map(_is_unsaturated, neighbours)):
        yield "aryl NH" if atom.hydrogens else "aryl N"
    else:
        yield _AMINES[min(atom.hydrogens, 2)]


def _sulfur(atom: Atom) -> Iterator[str]:
    oxygens = len(atom.neighbours("O"))
    if oxygens > 2 or atom.neighbours("O", order=1):  # the acids of sulfur, and their esters
        raise _UnknownGroup
    if oxygens == 2:
        yield "sulfone"
    elif oxygens == 1:
        yield "sulfoxide"
    else:
        yield "SH" if atom.hydrogens else "S"


def _phosphorus(atom: Atom) -> Iterator[str]:
    if len(atom.neighbours("O", order=2)) != 1:
        raise _UnknownGroup
    yield "phosphoryl"


def _silicon(atom: Atom) -> Iterator[str]:
    if atom.hydrogens:
        raise _UnknownGroup
    yield "Si"


_GROUPS_BY_ELEMENT: dict[str, Callable[[Atom], Iterator[str]]] = {
    "C": _carbon,
    "O": _oxygen,
    "N": _nitrogen,
    "S": _sulfur,
    "P": _phosphorus,
    "Si": _silicon,
    **dict.fromkeys(_HALOGENS.split(), _halogen),
}
