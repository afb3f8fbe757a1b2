"""A molecule's atoms and bonds from its SMILES, as far as counting functional groups needs them.

RDKit would do this, at 80 MB for every user; chemicals' own SMILES need only this much.
"""

import re
from collections import deque
from dataclasses import dataclass, field

_TOKEN = re.compile(r"\[[^\]]+\]|Br|Cl|[BCNOPSFIbcnops]|%\d\d|\d|[-=#:/\\().]")
_BRACKET = re.compile(r"\[\d*([A-Za-z][a-z]?)@*(H\d*)?([+-]+\d*)?\]")
_VALENCES = {"B": (3,), "C": (4,), "N": (3, 5), "O": (2,), "P": (3, 5), "S": (2, 4, 6)}


@dataclass(eq=False)
class Atom:
    """A heavy atom. `bonds` holds each neighbour's bond order; aromatic bonds count as single."""

    element: str
    hydrogens: int = 0
    charge: int = 0
    aromatic: bool = False
    in_ring: bool = False
    bonds: dict["Atom", int] = field(default_factory=dict, repr=False)

    def neighbours(self, elements: str = "", order: int | None = None) -> list["Atom"]:
        """Those of the given elements (separated by spaces) and bond order."""
        wanted = elements.split()
        return [a for a, n in self.bonds.items() if (not wanted or a.element in wanted) and order in (None, n)]


def read_smiles(smiles: str) -> list[Atom]:
    """The heavy atoms of one connected molecule. Raises ValueError for anything else."""
    tokens = _TOKEN.findall(smiles)
    if not tokens or "".join(tokens) != smiles or "." in tokens:
        raise ValueError(f"{smiles!r} is not the SMILES of one molecule")
    atoms: list[Atom] = []
    implicit: list[Atom] = []
    path: list[Atom] = []
    open_rings: dict[str, tuple[Atom, int]] = {}
    order = 1
    for token in tokens:
        if token in "-=#:/\\":
            order = {"=": 2, "#": 3}.get(token, 1)
            continue
        if token == "(":
            path += path[-1:]
        elif not path and not token[0].isalpha() and token[0] != "[":
            raise ValueError(f"{smiles!r} has a misplaced {token!r}")
        elif token == ")":
            path.pop()
        elif token in open_rings:
            other, opening_order = open_rings.pop(token)
            _bond(path[-1], other, max(order, opening_order))
        elif token[-1].isdigit():
            open_rings[token] = path[-1], order
        else:
            atoms.append(_atom(token))
            implicit += [] if token[0] == "[" else atoms[-1:]
            if path:
                _bond(path.pop(), atoms[-1], order)
            path.append(atoms[-1])
        order = 1
    if open_rings or len(path) != 1:
        raise ValueError(f"{smiles!r} has an open ring or branch")
    for atom in implicit:
        used = sum(atom.bonds.values()) + (atom.aromatic and atom.element in "CN")
        valences = _VALENCES.get(atom.element, (1,))[: 1 if atom.aromatic else None]
        atom.hydrogens = next((valence - used for valence in valences if valence >= used), 0)
    return _with_rings(_without_hydrogen_atoms(atoms))


def _atom(token: str) -> Atom:
    if token[0] != "[":
        return Atom(token.capitalize(), aromatic=token.islower())
    match = _BRACKET.fullmatch(token)
    if match is None:
        raise ValueError(f"cannot read the atom {token}")
    symbol, hydrogens, charge = match.groups("")
    signs = charge.count("+") - charge.count("-")
    count = int(hydrogens[1:] or 1) if hydrogens else 0
    return Atom(symbol.capitalize(), count, signs * int(charge.strip("+-") or 1), symbol.islower())


def _bond(first: Atom, second: Atom, order: int) -> None:
    first.bonds[second] = second.bonds[first] = order


def _without_hydrogen_atoms(atoms: list[Atom]) -> list[Atom]:
    heavy = [atom for atom in atoms if atom.element != "H"]
    for atom in heavy:
        for hydrogen in atom.neighbours("H"):
            atom.hydrogens += 1
            del atom.bonds[hydrogen]
    return heavy


def _with_rings(atoms: list[Atom]) -> list[Atom]:
    found = (_smallest_ring(atom, other) for atom in atoms if len(atom.bonds) > 1 for other in atom.bonds)
    rings = {frozenset(ring) for ring in found if ring}
    for atom in frozenset().union(*rings):
        atom.in_ring = True
    for ring in [ring for ring in rings if _is_aromatic(ring)]:
        for atom in ring:
            atom.aromatic = True
    for atom in (atom for atom in atoms if atom.aromatic):
        atom.bonds.update({other: 1 for other in atom.bonds if other.aromatic})
    return atoms


def _smallest_ring(start: Atom, end: Atom) -> list[Atom]:
    paths, seen = deque([start, atom] for atom in start.bonds if atom is not end), {start}
    while paths:
        path = paths.popleft()
        if path[-1] is end:
            return path
        if path[-1] not in seen:
            seen.add(path[-1])
            paths.extend([*path, atom] for atom in path[-1].bonds if atom not in seen)
    return []


def _is_aromatic(ring: frozenset[Atom]) -> bool:
    saturated = [atom for atom in ring if not any(other.in_ring for other in atom.neighbours(order=2))]
    if len(ring) == 5:
        return len(saturated) == 1 and saturated[0].element in ("N", "O", "S")
    return len(ring) == 6 and not saturated
