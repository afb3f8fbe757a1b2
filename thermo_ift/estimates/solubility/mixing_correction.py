"""The adjustment to ternary tie lines, carried over to miscible pairs that were in none of the ternaries.

With true binary activities, NRTL makes a ternary's gap too large. The regression on tie lines corrects that by
shifting the tau of the miscible pairs. A pair that the regression never saw has to shift along with the pairs like it,
or it no longer fits beside them. Its shift is a sum over the regressed pairs, weighted by their similarity to it.
"""

from collections.abc import Sequence

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.gaussian_process import matern
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import structure_of

# A compound's position has a coordinate for each family of groups that act alike on a neighbour, and one for its size.
# The weights, which say how much each counts in the distance between compounds, are assumed.
_GROUP_FAMILIES = (
    (1.0, ("primary OH", "secondary OH", "tertiary OH", "phenol OH", "acid", "amide NH")),
    (1.0, ("acid", "phenol OH")),
    (0.6, ("ether", "cyclic ether", "ketone", "aldehyde", "ester", "formate", "carbonate")),
    (0.5, ("ketone", "aldehyde", "ester", "formate", "carbonate", "nitrile", "nitro", "sulfone")),
    (1.0, ("NH2", "NH", "N", "pyridine N")),
    (1.0, ("amide NH", "amide N", "sulfoxide", "sulfone", "phosphoryl", "nitrile", "nitro")),
    (0.4, ("Cl", "Br", "I", "aryl Cl", "aryl Br", "aryl I", "acidic CH")),
    (0.5, ("F", "aryl F")),
    (0.25, ("aromatic CH", "aromatic C", "C=")),
)
_SIZE_WEIGHT = 1.5
_LENGTH_SCALE = 3.0  # The similarity of two pairs decays over this distance; assumed.

# These size coordinates put water far from every organic liquid, and a compound of unknown structure far from all.
_WATER_COORDINATE = -20.0
_UNKNOWN_COORDINATE = 200.0
_WATER_SMILES = "O"  # The table of weights knows its compounds by their SMILES alone.


def _position(smiles: str) -> list[float]:
    """Return the coordinates of a compound, in which similar compounds lie close together."""
    structure = structure_of(smiles)
    if structure is None:
        size = _WATER_COORDINATE if smiles == _WATER_SMILES else _UNKNOWN_COORDINATE
        return [0.0] * len(_GROUP_FAMILIES) + [size]
    coordinates = []
    for weight, groups in _GROUP_FAMILIES:
        count = sum(structure.counts.get(group, 0) for group in groups)
        coordinates.append(weight * (count / structure.volume) ** 0.5)
    return [*coordinates, _SIZE_WEIGHT * np.log(structure.volume)]


def directed_positions(pairs: Sequence[tuple[str, str]]) -> Floats:
    """Return two rows of coordinates for each pair of SMILES: one for tau_12, then one for tau_21."""
    rows = []
    for first_smiles, second_smiles in pairs:
        first = _position(first_smiles)
        second = _position(second_smiles)
        rows.append(first + second)
        rows.append(second + first)
    return np.array(rows).reshape(2 * len(pairs), -1)


def likeness(first: Floats, second: Floats) -> Floats:
    """Return the similarity, from 0 to 1, of each row of `first` to each row of `second`."""
    return matern(first, second, _LENGTH_SCALE)


def correction(database: Database, smiles: tuple[str, str]) -> Floats:
    """Return the shifts of tau_12 and tau_21 for a pair that mixes."""
    rows = database.rows("mixing_correction")
    if not rows:
        return np.zeros(2)

    def regressed_pairs() -> tuple[Floats, Floats]:
        positions = directed_positions([(row["smiles1"], row["smiles2"]) for row in rows])
        weights = np.array([(float(row["weight12"]), float(row["weight21"])) for row in rows]).ravel()
        return positions, weights

    positions, weights = database.derived("mixing correction", regressed_pairs)
    return likeness(directed_positions([smiles]), positions) @ weights
