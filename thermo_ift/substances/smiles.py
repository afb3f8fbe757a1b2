"""A molecule's atoms and bonds from its SMILES, as far as counting functional groups needs them.

RDKit would do this, at 80 MB for every user; chemicals' own SMILES need only this much.
"""

import re
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, field

_TOKEN = re.compile(r"\[[^\]]+\]|Br|Cl|[BCNOPSFIbcnops]|%\d\d|\d|[-=#:/\\().]")
# [isotope, symbol, chirality, hydrogens, charge], such as [13C@@H] or [NH3+]
_BRACKET_ATOM = re.compile(r"\[\d*([A-Za-z][a-z]?)@*(H\d*)?([+-]+\d*)?\]")
_BOND_ORDERS = {"-": 1, "=": 2, "#": 3, ":": 1, "/": 1, "\\": 1}
_VALENCES = {"B": (3,), "C": (4,), "N": (3, 5), "O": (2,), "P": (3, 5), "S": (2, 4, 6)}
_HALOGEN_VALENCES = (1,)


@dataclass(eq=False)
class Atom:
    """An atom other than hydrogen. `bonds` holds the bond order to each neighbour; aromatic bonds count as single."""

    element: str
    hydrogens: int = 0
    charge: int = 0
    aromatic: bool = False
    in_ring: bool = False
    bonds: dict["Atom", int] = field(default_factory=dict, repr=False)

    def neighbours(self, elements: str = "", order: int | None = None) -> list["Atom"]:
        """Return the bonded atoms; if given, only those of these elements (such as "N O") and this bond order."""
        wanted = elements.split()
        return [
            atom
            for atom, bond_order in self.bonds.items()
            if (not wanted or atom.element in wanted) and order in (None, bond_order)
        ]


def read_smiles(smiles: str) -> list[Atom]:
    """Return the heavy atoms of one connected molecule. Raises ValueError for anything else."""
    atoms, unbracketed = _parse(smiles)
    for atom in unbracketed:
        atom.hydrogens = _implicit_hydrogens(atom)
    atoms = _fold_in_hydrogens(atoms)
    _mark_rings(atoms)
    return atoms


def count_elements(atoms: Sequence[Atom]) -> Counter[str]:
    """Return the number of atoms of each element in a molecule, hydrogen included."""
    hydrogens = sum(atom.hydrogens for atom in atoms)
    return Counter(atom.element for atom in atoms) + Counter(H=hydrogens)


def _parse(smiles: str) -> tuple[list[Atom], list[Atom]]:
    """Return all atoms with their bonds, and those among them whose hydrogens are implicit."""
    tokens = _TOKEN.findall(smiles)
    if not tokens or "".join(tokens) != smiles or "." in tokens:
        raise ValueError(f"{smiles!r} is not the SMILES of one molecule")
    atoms: list[Atom] = []
    unbracketed: list[Atom] = []
    chain_ends: list[Atom] = []  # the last atom of the main chain and of each open branch
    open_rings: dict[str, tuple[Atom, int]] = {}
    order = 1
    for token in tokens:
        if token in _BOND_ORDERS:
            order = _BOND_ORDERS[token]
            continue
        is_bracketed = token.startswith("[")
        if is_bracketed or token.isalpha():
            atom = _bracket_atom(token) if is_bracketed else Atom(token.capitalize(), aromatic=token.islower())
            atoms.append(atom)
            if not is_bracketed:
                unbracketed.append(atom)
            if chain_ends:
                _bond(chain_ends.pop(), atom, order)
            chain_ends.append(atom)
        elif token == "(":
            chain_ends.extend(chain_ends[-1:])
        elif not chain_ends:
            raise ValueError(f"{smiles!r} has a misplaced {token!r}")
        elif token == ")":
            chain_ends.pop()
        elif token in open_rings:
            ring_start, opening_order = open_rings.pop(token)
            _bond(chain_ends[-1], ring_start, max(order, opening_order))
        else:
            open_rings[token] = chain_ends[-1], order
        order = 1
    if open_rings or len(chain_ends) != 1:
        raise ValueError(f"{smiles!r} has an open ring or branch")
    return atoms, unbracketed


def _bracket_atom(token: str) -> Atom:
    match = _BRACKET_ATOM.fullmatch(token)
    if match is None:
        raise ValueError(f"cannot read the atom {token}")
    symbol, hydrogens, charge = match.groups("")
    net_signs = charge.count("+") - charge.count("-")
    return Atom(
        element=symbol.capitalize(),
        hydrogens=int(hydrogens[1:] or 1) if hydrogens else 0,
        charge=net_signs * int(charge.strip("+-") or 1),
        aromatic=symbol.islower(),
    )


def _bond(first: Atom, second: Atom, order: int) -> None:
    first.bonds[second] = order
    second.bonds[first] = order


def _implicit_hydrogens(atom: Atom) -> int:
    """Return the number of hydrogens that fill the lowest valence that the atom's bonds allow."""
    used = sum(atom.bonds.values())
    valences = _VALENCES.get(atom.element, _HALOGEN_VALENCES)
    if atom.aromatic:
        valences = valences[:1]
        if atom.element in ("C", "N"):  # one more bond goes into the ring's pi system
            used += 1
    return next((valence - used for valence in valences if valence >= used), 0)


def _fold_in_hydrogens(atoms: list[Atom]) -> list[Atom]:
    """Return the heavy atoms, with each hydrogen that was written as an atom added to its neighbour's count."""
    heavy = [atom for atom in atoms if atom.element != "H"]
    for atom in heavy:
        for hydrogen in atom.neighbours("H"):
            atom.hydrogens += 1
            del atom.bonds[hydrogen]
    return heavy


def _mark_rings(atoms: list[Atom]) -> None:
    """Set `in_ring` and `aromatic`, also for aromatic rings that are written with alternating double bonds."""
    rings = set()
    for atom in atoms:
        if len(atom.bonds) > 1:
            rings |= {frozenset(_smallest_ring(atom, neighbour)) for neighbour in atom.bonds}
    for ring in rings:
        for atom in ring:
            atom.in_ring = True
    for ring in filter(_is_aromatic, rings):
        for atom in ring:
            atom.aromatic = True
    for atom in atoms:
        if atom.aromatic:
            atom.bonds.update({neighbour: 1 for neighbour in atom.bonds if neighbour.aromatic})


def _smallest_ring(start: Atom, end: Atom) -> list[Atom]:
    """Return the smallest ring through the bond between two atoms, by breadth-first search; empty if there is none."""
    paths = deque([start, atom] for atom in start.bonds if atom is not end)
    visited = {start}
    while paths:
        path = paths.popleft()
        if path[-1] is end:
            return path
        if path[-1] not in visited:
            visited.add(path[-1])
            paths.extend([*path, atom] for atom in path[-1].bonds if atom not in visited)
    return []


def _is_aromatic(ring: frozenset[Atom]) -> bool:
    """Return whether a ring is like benzene or pyridine, or like pyrrole, furan or thiophene."""
    saturated = [atom for atom in ring if not any(other.in_ring for other in atom.neighbours(order=2))]
    if len(ring) == 5:
        return len(saturated) == 1 and saturated[0].element in ("N", "O", "S")
    return len(ring) == 6 and not saturated
