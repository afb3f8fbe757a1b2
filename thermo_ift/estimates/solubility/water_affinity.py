"""How a compound and water dissolve in each other, estimated from its structure.

Each side is a limiting activity coefficient, ln gamma = level + slope t + bend (t + ln(T/T0)) with
t = T0/T - 1 and T0 = 298.15 K. Each of the six numbers has its own regression.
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
# Beyond this ln gamma, about dodecane's, reported solubilities level off: they measure droplets.
MEASURABLE = 22.0

_SKELETON = np.array([name.removeprefix("ring ").removeprefix("aromatic ")[:2] in ("C", "CH", "C=") for name in GROUPS])
_SATURATED = np.array([name.removeprefix("ring ") in ("CH3", "CH2", "CH", "C") for name in GROUPS])
# Groups that bond to water alike, so that a rare one borrows from its kin.
_KIN = np.array(
    [
        [name in family.split(",") for name in GROUPS]
        for family in (
            "amide NH,amide N,sulfoxide,phosphoryl",
            "NH2,NH,N,pyridine N",
            "ketone,aldehyde,ester,formate,carbonate,nitrile,sulfone",
            "Cl,Br,I,aryl Cl,aryl Br,aryl I,S,SH",
        )
    ],
    float,
)
_DONORS = np.array([name.endswith(("OH", "acid", "NH", "NH2")) for name in GROUPS])


class Affinity(NamedTuple):
    """Rows: the compound in water, water in the compound. Columns: level, slope, bend."""

    values: Floats
    deviations: Floats


def limiting_terms(T: Floats) -> Floats:
    t = T_ROOM / T - 1
    return np.stack([np.ones_like(T), t, t + np.log(T / T_ROOM)], axis=-1)


def features(target: str, structures: Sequence[Structure], in_water: Floats) -> Features:
    """`in_water`, each compound's level in water, serves as a measure of polarity for the other five."""
    counts = np.array([[s.counts.get(name, 0) for name in GROUPS] for s in structures], float)
    volume = np.array([[s.volume] for s in structures])
    # What water meets in the organic liquid is a concentration of groups, with diminishing returns.
    density = np.sqrt(counts / volume) * np.where(_SKELETON, 0.25, 1.0)
    donors = np.sqrt(counts[:, _DONORS].sum(axis=1, keepdims=True) / volume)
    kin = counts @ _KIN.T
    if target == "in_water_level":
        # Similarity levels off with chain length, so that a homologous series goes on in a straight line.
        position = np.hstack([np.where(_SKELETON, np.tanh(counts / 3), np.sqrt(counts)), np.sqrt(kin), np.tanh(volume)])
        return Features(np.hstack([counts, 8 * kin, 3 * volume]), position)
    # The alkanes lie on about 3.7 + 9.8 V; polar groups pull a compound below that line.
    # Branching does so too, but attracts no water: without such groups there is no polarity.
    deficit = (3.7 + 9.8 * volume - in_water[:, None]) / (4 * np.sqrt(volume))
    polarity = np.clip(deficit, 0.0, 4 * np.sqrt(counts[:, ~_SATURATED].sum(axis=1, keepdims=True) / volume))
    shared = np.hstack([density, np.sqrt(kin / volume), donors, np.log(volume), polarity, 2 * np.tanh(polarity / 2)])
    return Features(np.hstack([shared, 2 * volume]) if target.startswith("in_water") else shared, shared)


def training_set(database: Database, target: str) -> tuple[Features, Floats]:
    """The features and values of the compounds for which `target` has been fitted."""
    rows = [row for row in database.rows("water_affinity") if row[target]]
    structures = [s for row in rows if (s := structure_of(row["smiles"]))]
    in_water = np.array([float(row["polarity_level"] or "nan") for row in rows])
    return features(target, structures, in_water), np.array([float(row[target]) for row in rows])


def regression(database: Database, target: str) -> GaussianProcess:
    def build() -> GaussianProcess:
        scales = Scales(*(database.constant(f"{target}_{name}") for name in Scales._fields))
        return GaussianProcess(*training_set(database, target), scales)

    return database.derived(("regression", target), build)


def estimate_affinity(database: Database, structure: Structure, known: tuple[float, float] | None = None) -> Affinity:
    """`known` is a value of the level in water, with its standard deviation, to weigh against the estimate."""

    def predict(target: str, level: float) -> tuple[float, float]:
        value, deviation = regression(database, target).predict(features(target, [structure], np.array([level])))
        return float(value[0]), float(deviation[0])

    level, deviation = predict(TARGETS[0], np.nan)
    # A value far from a confident estimate is more often a slip in a compilation than news.
    if known and level < MEASURABLE and abs(known[0] - level) < 3 * np.hypot(known[1], deviation):
        weight = deviation**2 / (deviation**2 + known[1] ** 2)
        level, deviation = level + weight * (known[0] - level), deviation * np.sqrt(1 - weight)
    results = np.array([(level, deviation), *(predict(target, level) for target in TARGETS[1:])])
    passed_on = predict("water_in_level", level + deviation)[0] - results[3, 0]
    results[3, 1] = np.hypot(results[3, 1], passed_on)
    return Affinity(results[:, 0].reshape(2, 3), results[:, 1].reshape(2, 3))
