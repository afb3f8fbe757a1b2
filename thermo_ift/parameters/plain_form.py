"""`Parameters` as plain values, for objects that users store. Every version written must stay readable."""

from collections.abc import Mapping
from typing import Any

from thermo_ift.estimates.interfacial.pair_k import Measured
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.entries import (
    Influence,
    Liquid,
    Molecule,
    MoleculePair,
    PairEntry,
    RedlichKisterRow,
    SaltTerm,
    TernaryCurve,
)
from thermo_ift.parameters.overlay import Parameters

FORMAT_VERSION = 3
READABLE_VERSIONS = (1, 2, 3)  # 1 has nothing for gradient theory or salts, and 2 no pairs or sources


def to_plain(parameters: Parameters) -> dict[str, Any]:
    return {
        "version": FORMAT_VERSION,
        "liquids": [liquid._asdict() for liquid in parameters._liquids],
        "tensions": [{"keys": sorted(keys), **value._asdict()} for keys, value in parameters._tensions],
        "curves": [_with_lists(curve._asdict()) for curve in parameters._curves],
        "redlich_kister": [_with_lists(row._asdict()) for row in parameters._redlich_kister],
        "monolayer": {
            "coverage": parameters._coverage,
            "ideal": parameters._ideal,
            "source": parameters._monolayer_source,
        },
        "influences": [_with_lists(entry._asdict()) for entry in parameters._influences],
        "soft_saft": [molecule._asdict() for molecule in parameters._molecules],
        "soft_saft_pairs": [_with_lists(pair._asdict()) for pair in parameters._molecule_pairs],
        "salt_terms": [_with_lists(term._asdict()) for term in parameters._salt_terms],
        "pairs": [_with_lists(entry._asdict()) for entry in parameters._tables.given],
    }


def from_plain(stored: Mapping[str, Any]) -> Parameters:
    return Parameters(
        _liquids=tuple(Liquid(**entry) for entry in stored["liquids"]),
        _tensions=tuple((frozenset(e["keys"]), Measured(e["T"], e["sigma"], e["source"])) for e in stored["tensions"]),
        _curves=tuple(TernaryCurve(**_with_tuples(entry)) for entry in stored["curves"]),
        _redlich_kister=tuple(RedlichKisterRow(**_with_tuples(entry)) for entry in stored["redlich_kister"]),
        _coverage=stored["monolayer"]["coverage"],
        _ideal=stored["monolayer"]["ideal"],
        _monolayer_source=stored["monolayer"].get("source", ""),
        _influences=tuple(Influence(**_with_tuples(entry)) for entry in stored.get("influences", ())),
        _molecules=tuple(Molecule(**entry) for entry in stored.get("soft_saft", ())),
        _molecule_pairs=tuple(MoleculePair(**_with_tuples(entry)) for entry in stored.get("soft_saft_pairs", ())),
        _salt_terms=tuple(SaltTerm(**_with_tuples(entry)) for entry in stored.get("salt_terms", ())),
        _tables=SHIPPED.under(tuple(PairEntry(**_with_tuples(entry)) for entry in stored.get("pairs", ()))),
    )


def _with_lists(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in entry.items()}


def _with_tuples(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in entry.items()}
