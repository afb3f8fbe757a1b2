"""`Parameters` as plain values, for objects that users store. Every version written must stay readable."""

from collections.abc import Mapping
from typing import Any

from thermo_ift._stored import require_readable
from thermo_ift.parameters.entries import (
    Entries,
    GasEntry,
    Influence,
    Liquid,
    Measured,
    Molecule,
    MoleculePair,
    Monolayer,
    PairEntry,
    RedlichKisterRow,
    SaltTerm,
    TernaryCurve,
)

# Version 1 has no entries for gradient theory or salts, version 2 no pairs or sources, and version 3 no gases.
# From version 4 on, `attach` adds the key "eos" to these values: the flasher's cubic as plain values, or None.
FORMAT_VERSION = 4


def to_plain(entries: Entries) -> dict[str, Any]:
    """Return the entries as dictionaries, lists, numbers and text, with the version of the format."""
    return {
        "version": FORMAT_VERSION,
        "liquids": [liquid._asdict() for liquid in entries.liquids],
        "tensions": [{"keys": sorted(keys), **value._asdict()} for keys, value in entries.tensions],
        "curves": [_with_lists(curve._asdict()) for curve in entries.curves],
        "redlich_kister": [_with_lists(row._asdict()) for row in entries.redlich_kister],
        "monolayer": entries.monolayer._asdict(),
        "influences": [_with_lists(entry._asdict()) for entry in entries.influences],
        "soft_saft": [molecule._asdict() for molecule in entries.molecules],
        "soft_saft_pairs": [_with_lists(pair._asdict()) for pair in entries.molecule_pairs],
        "salt_terms": [_with_lists(term._asdict()) for term in entries.salt_terms],
        "pairs": [_with_lists(entry._asdict()) for entry in entries.pairs],
        "gases": [_with_lists(entry._asdict()) for entry in entries.gases],
    }


def from_plain(stored: Mapping[str, Any]) -> Entries:
    """Return the entries that `to_plain` stored, in this or any earlier version of the format."""
    require_readable(stored.get("version"), FORMAT_VERSION)
    return Entries(
        liquids=tuple(Liquid(**entry) for entry in stored["liquids"]),
        tensions=tuple(_tension(entry) for entry in stored["tensions"]),
        curves=tuple(TernaryCurve(**_with_tuples(entry)) for entry in stored["curves"]),
        redlich_kister=tuple(RedlichKisterRow(**_with_tuples(entry)) for entry in stored["redlich_kister"]),
        monolayer=Monolayer(**stored["monolayer"]),
        influences=tuple(Influence(**_with_tuples(entry)) for entry in stored.get("influences", ())),
        molecules=tuple(Molecule(**entry) for entry in stored.get("soft_saft", ())),
        molecule_pairs=tuple(MoleculePair(**_with_tuples(entry)) for entry in stored.get("soft_saft_pairs", ())),
        salt_terms=tuple(SaltTerm(**_with_tuples(entry)) for entry in stored.get("salt_terms", ())),
        pairs=tuple(PairEntry(**_with_tuples(entry)) for entry in stored.get("pairs", ())),
        gases=tuple(GasEntry(**_with_tuples(entry)) for entry in stored.get("gases", ())),
    )


def from_unversioned(fields: Mapping[str, Any]) -> Entries:
    """Return the entries in a pickle of the first release, which holds that release's private fields."""
    kinds = [
        "liquids",
        "tensions",
        "curves",
        "redlich_kister",
        "influences",
        "molecules",
        "molecule_pairs",
        "salt_terms",
    ]
    return Entries(
        pairs=fields["_tables"].pairs,
        monolayer=Monolayer(fields["_coverage"], fields["_ideal"], fields["_monolayer_source"]),
        **{kind: fields[f"_{kind}"] for kind in kinds},
    )


def _tension(entry: Mapping[str, Any]) -> tuple[frozenset[str], Measured]:
    return frozenset(entry["keys"]), Measured(entry["T"], entry["sigma"], entry["source"])


def _with_lists(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {name: list(value) if isinstance(value, tuple) else value for name, value in entry.items()}


def _with_tuples(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in entry.items()}
