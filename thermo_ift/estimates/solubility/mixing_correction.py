"""What the ternary tie lines teach about pairs that were in none of them.

NRTL with true binary activities makes a ternary's gap too large, and the regression on tie lines mends
that by moving the miscible pairs. A pair that it never saw has to move along with the pairs like it,
or it no longer fits beside them.
"""

from collections.abc import Sequence

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.gaussian_process import matern
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import structure_of

_WATER_SMILES = "O"
_REACH = 3.0
# Groups that act alike on a neighbour, and how much each family counts in the distance between compounds.
_FAMILIES = (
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


def _position(smiles: str) -> list[float]:
    """Water lies far from every organic liquid, and a compound of unknown structure far from all."""
    structure = structure_of(smiles)
    if structure is None:
        return [0.0] * len(_FAMILIES) + [-20.0 if smiles == _WATER_SMILES else 200.0]
    densities = [
        w * (sum(structure.counts.get(g, 0) for g in groups) / structure.volume) ** 0.5 for w, groups in _FAMILIES
    ]
    return [*densities, 1.5 * np.log(structure.volume)]


def directed_positions(pairs: Sequence[tuple[str, str]]) -> Floats:
    """Two rows for each pair of SMILES: for tau_12, then for tau_21."""
    positions = [(_position(first), _position(second)) for first, second in pairs]
    return np.array([row for a, b in positions for row in (a + b, b + a)]).reshape(2 * len(pairs), -1)


def likeness(first: Floats, second: Floats) -> Floats:
    return matern(first, second, _REACH)


def correction(database: Database, smiles: tuple[str, str]) -> Floats:
    """The changes to tau_12 and tau_21 of a pair that mixes."""
    rows = database.rows("mixing_correction")
    if not rows:
        return np.zeros(2)

    def build() -> tuple[Floats, Floats]:
        weights = np.array([(float(row["weight12"]), float(row["weight21"])) for row in rows]).ravel()
        return directed_positions([(row["smiles1"], row["smiles2"]) for row in rows]), weights

    positions, weights = database.derived("mixing correction", build)
    return likeness(directed_positions([smiles]), positions) @ weights
