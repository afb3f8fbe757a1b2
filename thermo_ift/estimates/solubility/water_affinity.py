"""How a compound and water dissolve in each other, estimated from the compound's structure.

There are two sides: the compound in water, and water in the compound. Each has a limiting activity coefficient,

    ln gamma = level + slope t + bend (t + ln(T / T0)),    t = T0 / T - 1,    T0 = 298.15 K

so that the level is ln gamma at 25 C and the bend is its curvature. Each of the six coefficients is the target of its
own Gaussian-process regression.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.numerics.gaussian_process import Features, GaussianProcess, Scales
from thermo_ift.parameters.database import Database
from thermo_ift.substances.groups import GROUPS, Structure, structure_of

SIDES = ("in_water", "water_in")
TERMS = ("level", "slope", "bend")
TARGETS = tuple(f"{side}_{term}" for side in SIDES for term in TERMS)
_IN_WATER_LEVEL = "in_water_level"
_WATER_IN_LEVEL = "water_in_level"

# Beyond this ln gamma, about dodecane's, reported solubilities level off: they measure droplets.
MEASURABLE = 22.0
# A value further than this many standard deviations from the estimate is more often a slip in a compilation than news.
_OUTLIER_DEVIATIONS = 3

_SATURATED_GROUPS = ("CH3", "CH2", "CH", "C", "ring CH2", "ring CH", "ring C")
_SKELETON_GROUPS = (*_SATURATED_GROUPS, "C=", "aromatic CH", "aromatic C")
HYDROGEN_BOND_DONORS = (
    "primary OH", "secondary OH", "tertiary OH", "phenol OH", "acid", "NH2", "NH", "aryl NH", "amide NH",
)  # fmt: skip
# The groups of a family bond to water alike, so that a rare one borrows from the others.
_GROUP_FAMILIES = (
    ("amide NH", "amide N", "sulfoxide", "phosphoryl"),
    ("NH2", "NH", "N", "pyridine N"),
    ("ketone", "aldehyde", "ester", "formate", "carbonate", "nitrile", "sulfone"),
    ("Cl", "Br", "I", "aryl Cl", "aryl Br", "aryl I", "S", "SH"),
)

# The same classes, as masks over the columns of a matrix of group counts.
_IS_SATURATED = np.array([group in _SATURATED_GROUPS for group in GROUPS])
_IS_SKELETON = np.array([group in _SKELETON_GROUPS for group in GROUPS])
_IS_DONOR = np.array([group in HYDROGEN_BOND_DONORS for group in GROUPS])
_IN_FAMILY = np.array([[group in family for group in GROUPS] for family in _GROUP_FAMILIES], float)

# The alkanes' ln gamma in water lies on about this line in McGowan's volume, in units of 100 cm^3/mol.
_ALKANE_INTERCEPT = 3.7
_ALKANE_SLOPE = 9.8

# The scales of the features, which set how much each counts in the regressions. All are assumed.
_FAMILY_WEIGHT = 8  # of a family's count, for the level in water
_VOLUME_WEIGHT_OF_LEVEL = 3  # of the volume, for the level in water
_VOLUME_WEIGHT_OF_TRENDS = 2  # of the volume, for the slope and bend in water
_SKELETON_WEIGHT = 0.25  # of the concentration of a skeleton's group, against that of a functional group
_SKELETON_SATURATION = 3  # the count of a skeleton's group at which more of it makes little difference
_POLARITY_UNIT = 4  # the deficit in ln gamma, over the square root of the volume, that counts as a polarity of one
_MAX_POLARITY_PER_GROUP = 4  # the limit on the polarity, over the square root of the concentration of polar groups
_POLARITY_SATURATION = 2  # the polarity at which its second, saturating feature levels off


class Affinity(NamedTuple):
    """The six coefficients of a compound with water, and their standard deviations.

    Each array has a row for the compound in water and one for water in the compound. Its columns are the level, the
    slope and the bend.
    """

    values: Floats
    deviations: Floats


def limiting_terms(T: Floats) -> Floats:
    """Return the three functions of T that the level, the slope and the bend multiply, along a new last axis."""
    t = T_ROOM / T - 1
    return np.stack([np.ones_like(T), t, t + np.log(T / T_ROOM)], axis=-1)


def features(target: str, structures: Sequence[Structure], in_water: Floats) -> Features:
    """Return the features of these compounds for the regression of one target.

    `in_water` is each compound's level in water. It serves as a measure of polarity for the other five targets.
    """
    counts = np.array([[structure.counts.get(group, 0) for group in GROUPS] for structure in structures], float)
    volumes = np.array([[structure.volume] for structure in structures])
    if target == _IN_WATER_LEVEL:
        return _count_features(counts, volumes)
    position = _concentration_features(counts, volumes, in_water)
    if target.startswith("in_water"):
        return Features(np.hstack([position, _VOLUME_WEIGHT_OF_TRENDS * volumes]), position)
    return Features(position, position)


def _count_features(counts: Floats, volumes: Floats) -> Features:
    """Return the features for the level in water, which is nearly a sum over the groups."""
    family_counts = counts @ _IN_FAMILY.T
    additive = np.hstack([counts, _FAMILY_WEIGHT * family_counts, _VOLUME_WEIGHT_OF_LEVEL * volumes])
    # The position levels off with chain length, so that a homologous series goes on in a straight line.
    damped_counts = np.where(_IS_SKELETON, np.tanh(counts / _SKELETON_SATURATION), np.sqrt(counts))
    position = np.hstack([damped_counts, np.sqrt(family_counts), np.tanh(volumes)])
    return Features(additive, position)


def _concentration_features(counts: Floats, volumes: Floats, in_water: Floats) -> Floats:
    """Return the features of the other five targets.

    What water meets in the organic liquid is a concentration of groups. Its square root gives diminishing returns.
    """
    groups = np.sqrt(counts / volumes) * np.where(_IS_SKELETON, _SKELETON_WEIGHT, 1.0)
    families = np.sqrt(counts @ _IN_FAMILY.T / volumes)
    donors = np.sqrt(counts[:, _IS_DONOR].sum(axis=1, keepdims=True) / volumes)
    polarity = _polarity(counts, volumes, in_water)
    saturating_polarity = _POLARITY_SATURATION * np.tanh(polarity / _POLARITY_SATURATION)
    return np.hstack([groups, families, donors, np.log(volumes), polarity, saturating_polarity])


def _polarity(counts: Floats, volumes: Floats, in_water: Floats) -> Floats:
    """Return how far each compound's polar groups pull its ln gamma in water below that of an alkane of its size.

    Branching lowers ln gamma too, but attracts no water. So the polarity is limited by the concentration of groups
    other than saturated carbon.
    """
    alkane_level = _ALKANE_INTERCEPT + _ALKANE_SLOPE * volumes
    deficit = (alkane_level - in_water[:, None]) / (_POLARITY_UNIT * np.sqrt(volumes))
    polar_concentration = counts[:, ~_IS_SATURATED].sum(axis=1, keepdims=True) / volumes
    return np.asarray(np.clip(deficit, 0.0, _MAX_POLARITY_PER_GROUP * np.sqrt(polar_concentration)))


def training_set(database: Database, target: str) -> tuple[Features, Floats]:
    """Return the features and the values of the compounds for which `target` has been fitted to measurements."""
    rows = [row for row in database.rows("water_affinity") if row[target]]
    structures = [structure_of(row["smiles"]) for row in rows]
    known_structures = [structure for structure in structures if structure]
    in_water = np.array([float(row["polarity_level"] or "nan") for row in rows])
    values = np.array([float(row[target]) for row in rows])
    return features(target, known_structures, in_water), values


def regression(database: Database, target: str) -> GaussianProcess:
    """Return the trained regression of one target. It is built once for each set of tables."""

    def train() -> GaussianProcess:
        scales = Scales(*(database.constant(f"{target}_{name}") for name in Scales._fields))
        return GaussianProcess(*training_set(database, target), scales)

    return database.derived(("regression", target), train)


def estimate_affinity(database: Database, structure: Structure, known: tuple[float, float] | None = None) -> Affinity:
    """Return the estimate of a compound's six coefficients with water.

    `known` is an independent value of the level in water, with its standard deviation, to weigh against the estimate.
    """

    def predict(target: str, level_in_water: float) -> tuple[float, float]:
        case = features(target, [structure], np.array([level_in_water]))
        values, deviations = regression(database, target).predict(case)
        return float(values[0]), float(deviations[0])

    level, deviation = predict(_IN_WATER_LEVEL, np.nan)
    if known and level < MEASURABLE:
        level, deviation = _weighted_mean(level, deviation, *known)

    predictions = np.array([(level, deviation), *(predict(target, level) for target in TARGETS[1:])])
    values = predictions[:, 0].reshape(len(SIDES), len(TERMS))
    deviations = predictions[:, 1].reshape(len(SIDES), len(TERMS))

    # The level of water in the compound was predicted from the level in water, and so inherits its uncertainty.
    inherited = predict(_WATER_IN_LEVEL, level + deviation)[0] - values[1, 0]
    deviations[1, 0] = np.hypot(deviations[1, 0], inherited)
    return Affinity(values, deviations)


def _weighted_mean(estimate: float, deviation: float, known: float, known_deviation: float) -> tuple[float, float]:
    """Return the inverse-variance mean of an estimate and a known value, and its standard deviation.

    A known value that is an outlier is ignored.
    """
    if abs(known - estimate) < _OUTLIER_DEVIATIONS * np.hypot(known_deviation, deviation):
        weight = deviation**2 / (deviation**2 + known_deviation**2)
        return estimate + weight * (known - estimate), deviation * np.sqrt(1 - weight)
    return estimate, deviation
