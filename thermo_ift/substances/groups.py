"""A compound's functional groups and size, which the estimates start from."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from thermo_ift.substances.smiles import Atom, read_smiles

# Each group, with the Dortmund UNIFAC subgroups most like it. Where a subgroup takes in a neighbouring
# carbon, one CH2 (subgroup 2) is given back.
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

# McGowan's atomic volumes, less 6.56 for each bond, in cm^3/mol.
_VOLUMES = {
    "H": 8.71, "C": 16.35, "N": 14.39, "O": 12.43, "F": 10.48, "Si": 26.83, "P": 24.87, "S": 22.91,
    "Cl": 20.95, "Br": 26.21, "I": 34.53,
}  # fmt: skip
_HALOGENS = "F Cl Br I"


@dataclass(frozen=True, eq=False)
class Structure:
    counts: Mapping[str, int]
    volume: float  # McGowan's, in units of 100 cm^3/mol

    def similar_unifac_groups(self) -> dict[int, float]:
        """Dortmund subgroups by analogy, for a compound that has no assignment of its own."""
        groups: dict[int, float] = {}
        for name, count in self.counts.items():
            for subgroup, share in GROUPS[name].items():
                groups[subgroup] = groups.get(subgroup, 0) + share * count
        for lender in (1, 78):  # a molecule with too few CH2 gives back other carbons
            loan = min(max(-groups.get(2, 0), 0), groups.get(lender, 0))
            groups[2], groups[lender] = groups.get(2, 0) + loan, groups.get(lender, 0) - loan
        return {subgroup: count for subgroup, count in groups.items() if count > 0}


class _Uncovered(Exception):
    """An atom is in none of the groups. Most such compounds react with water, or are salts."""


@lru_cache(maxsize=4096)
def structure_of(smiles: str) -> Structure | None:
    """None unless the molecule is organic, uncharged and made of the known groups."""
    try:
        atoms = read_smiles(smiles)
        if not any(atom.element == "C" for atom in atoms) or sum(atom.charge for atom in atoms) != 0:
            return None
        counts = Counter(name for atom in atoms for name in _groups(atom))
    except (ValueError, _Uncovered):
        return None
    hydrogens = sum(atom.hydrogens for atom in atoms)
    bonds = hydrogens + sum(len(atom.bonds) for atom in atoms) / 2
    return Structure(
        counts, mcgowan_volume(Counter(atom.element for atom in atoms) + Counter(H=hydrogens), bonds) / 100
    )


def mcgowan_volume(atoms: Mapping[str, float], bonds: float) -> float:
    """In cm^3/mol. Boron counts as carbon."""
    return sum(_VOLUMES["C" if element == "B" else element] * n for element, n in atoms.items()) - 6.56 * bonds


def _groups(atom: Atom) -> Iterator[str]:
    if atom.element not in _VOLUMES or (atom.charge and not any(map(_is_nitro, [atom, *atom.bonds]))):
        raise _Uncovered
    if atom.element in _HALOGENS.split():
        carbon = _only(atom.neighbours("C"))
        yield f"aryl {atom.element}" if _is_unsaturated(carbon) else atom.element
    else:
        by_element = {
            "C": _carbon,
            "O": _oxygen,
            "N": _nitrogen,
            "S": _sulfur,
            "P": _phosphorus,
            "Si": _silicon,
        }
        yield from by_element[atom.element](atom)


def _only(atoms: list[Atom]) -> Atom:
    if len(atoms) != 1:
        raise _Uncovered
    return atoms[0]


def _is_nitro(atom: Atom) -> bool:
    oxygens = [oxygen for oxygen in atom.neighbours("O") if len(oxygen.bonds) == 1]
    return atom.element == "N" and len(oxygens) == 2 and len(atom.neighbours("C")) == 1


def _is_carbonyl(atom: Atom) -> bool:
    return atom.element == "C" and bool(atom.neighbours("O", 2))


def _is_unsaturated(atom: Atom) -> bool:
    return atom.aromatic or bool(atom.neighbours("C", 2))


def _carbon(atom: Atom) -> Iterator[str]:
    if len(atom.neighbours(order=2)) > 1 and atom.neighbours("N O"):
        raise _Uncovered
    if _is_carbonyl(atom):
        yield _carbonyl(atom)
        if atom.in_ring:
            yield "cyclic carbonyl"
    elif atom.aromatic:
        yield "aromatic CH" if atom.hydrogens else "aromatic C"
    elif atom.neighbours(order=3):
        if atom.neighbours(f"{_HALOGENS} O"):
            raise _Uncovered
        yield "nitrile" if atom.neighbours("N", 3) else "C#"
    elif atom.neighbours(order=2):
        yield "C="
    else:
        yield "ring " * atom.in_ring + ("C", "CH", "CH2", "CH3", "CH3")[atom.hydrogens]
        if atom.hydrogens and len(atom.neighbours(_HALOGENS)) > 1:
            yield "acidic CH"


def _carbonyl(atom: Atom) -> str:
    oxygens, nitrogens = atom.neighbours("O", 1), atom.neighbours("N")
    if atom.neighbours(f"{_HALOGENS} S P"):
        raise _Uncovered
    if nitrogens:
        return "amide NH" if any(nitrogen.hydrogens for nitrogen in nitrogens) else "amide N"
    if any(oxygen.hydrogens for oxygen in oxygens):
        return "acid"
    if oxygens:
        return "carbonate" if len(oxygens) == 2 else "formate" if atom.hydrogens else "ester"
    return "aldehyde" if atom.hydrogens else "ketone"


def _oxygen(atom: Atom) -> Iterator[str]:
    neighbours = atom.neighbours()
    carbonyls = sum(map(_is_carbonyl, neighbours))
    if carbonyls > 1 or atom.neighbours("O") or not all(map(_is_nitro, atom.neighbours("N"))):
        raise _Uncovered
    if atom.neighbours("Si"):
        if len(atom.neighbours("Si")) != 2:
            raise _Uncovered
        yield "siloxane O"
    elif atom.hydrogens and atom.neighbours("P"):
        yield "acid"
    elif carbonyls or atom.neighbours("N S P"):
        return
    elif atom.hydrogens:
        carbon = _only(neighbours)
        degree = ("tertiary", "secondary", "primary", "primary")[carbon.hydrogens]
        yield "phenol OH" if carbon.aromatic else f"{degree} OH"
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
        raise _Uncovered
    elif atom.neighbours(order=3) or atom.neighbours("P") or any(map(_is_carbonyl, neighbours)):
        return
    elif atom.neighbours(order=2):
        yield "pyridine N"
    elif any(map(_is_unsaturated, neighbours)):
        yield "aryl NH" if atom.hydrogens else "aryl N"
    else:
        yield ("N", "NH", "NH2")[min(atom.hydrogens, 2)]


def _sulfur(atom: Atom) -> Iterator[str]:
    oxygens = len(atom.neighbours("O"))
    if oxygens > 2 or atom.neighbours("O", 1):
        raise _Uncovered
    yield ("SH" if atom.hydrogens else "S", "sulfoxide", "sulfone")[oxygens]


def _phosphorus(atom: Atom) -> Iterator[str]:
    _only(atom.neighbours("O", 2))
    yield "phosphoryl"


def _silicon(atom: Atom) -> Iterator[str]:
    if atom.hydrogens:
        raise _Uncovered
    yield "Si"
