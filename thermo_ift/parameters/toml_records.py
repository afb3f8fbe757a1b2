"""A user's entries as the tables of a TOML file: each holds the arguments of the ``with_`` method that makes it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

from thermo_ift.parameters.entries import (
    Entries,
    GasEntry,
    Influence,
    Measured,
    Molecule,
    Monolayer,
    PairEntry,
    RedlichKisterRow,
    SaltTerm,
    TernaryCurve,
    uncited,
)
from thermo_ift.substances.substance import liquid_key
from thermo_ift_adapters.identifiers import WATER

# The sections are applied in this order, which defines a compound before any entry names it.
SECTIONS = (
    "liquid", "soft_saft", "tension", "nrtl", "interaction", "surface_pair", "salt_term", "curve", "monolayer",
    "redlich_kister", "influence", "soft_saft_pair", "gas",
)  # fmt: skip

# What each kind of `PairEntry` calls its `forward`, `back` and `shape`.
_PAIR_ARGUMENTS = {
    "nrtl": ("tau12", "tau21", "alpha"),
    "interaction": ("k12", "k21", "slope"),
    "surface_pair": ("tau12", "tau21", "k"),
}

RecordKey = tuple[str, Hashable]


class Record(NamedTuple):
    """One entry: the method ``with_<section>`` makes it from `arguments`. `subject` says what the entry is about."""

    section: str
    subject: Hashable
    arguments: dict[str, Any]

    @property
    def key(self) -> RecordKey:
        """The section and the subject. A record replaces another of the same key."""
        return self.section, self.subject


def records_of(entries: Entries) -> list[Record]:
    """Return the entries as they are written: sorted by section and subject, and without empty arguments."""
    records = sorted(_all_records(entries), key=lambda record: (SECTIONS.index(record.section), str(record.subject)))
    return [record._replace(arguments=_as_written(record.arguments)) for record in records]


def _as_written(arguments: dict[str, Any]) -> dict[str, Any]:
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in arguments.items()
        if value is not None and value != ""
    }


def _all_records(entries: Entries) -> Iterator[Record]:
    for liquid in entries.liquids:
        yield Record("liquid", liquid_key(liquid.name), liquid._asdict())
    for keys, measured in entries.tensions:
        yield _tension(keys, measured)
    for pair in entries.molecule_pairs:
        arguments = {"IDs": pair.keys, "xi": pair.xi, "eta": pair.eta, "source": pair.source}
        yield Record("soft_saft_pair", pair.keys, arguments)
    yield from map(_soft_saft, entries.molecules)
    yield from map(_pair, entries.pairs)
    yield from map(_salt_term, entries.salt_terms)
    yield from map(_curve, entries.curves)
    yield from map(_redlich_kister, entries.redlich_kister)
    yield from map(_influence, entries.influences)
    yield from map(_gas, entries.gases)
    if entries.monolayer.coverage or not entries.monolayer.ideal:
        yield _monolayer(entries.monolayer)


def _tension(keys: frozenset[str], measured: Measured) -> Record:
    IDs = tuple(sorted(keys))
    arguments = {"IDs": IDs, "sigma": measured.sigma, "T": measured.T, "source": uncited(measured.source)}
    return Record("tension", (IDs, measured.T), arguments)


def _soft_saft(molecule: Molecule) -> Record:
    arguments = molecule._asdict()
    del arguments["key"]
    arguments["sites"] = (arguments.pop("sites_A"), arguments.pop("sites_B"))
    return Record("soft_saft", molecule.key, arguments)


def _pair(pair: PairEntry) -> Record:
    forward_name, back_name, shape_name = _PAIR_ARGUMENTS[pair.kind]
    arguments = {
        "IDs": pair.keys,
        forward_name: _number_or_list(pair.forward),
        back_name: _number_or_list(pair.back),
        shape_name: pair.shape,
        "T_range": pair.T_range,
        "source": pair.source,
    }
    return Record(pair.kind, tuple(sorted(pair.keys)), arguments)


def _salt_term(term: SaltTerm) -> Record:
    water_first = sorted(term.solvents, key=lambda key: key != WATER)
    arguments = {
        "species": term.species,
        "solvents": water_first if term.surface else water_first[:1],
        "against": None if term.surface else water_first[-1],
        "Gamma": _number_or_list(term.Gamma),
        "K": _number_or_list(term.K),
        "m_max": term.m_max,
        "T_range": term.T_range,
        "source": term.source,
    }
    return Record("salt_term", term.identity, arguments)


def _curve(curve: TernaryCurve) -> Record:
    IDs = (curve.common, curve.other)
    arguments = {"IDs": IDs, "Vfls": curve.Vfls, "sigmas": curve.sigmas, "source": curve.source}
    return Record("curve", tuple(sorted(IDs)), arguments)


def _redlich_kister(row: RedlichKisterRow) -> Record:
    arguments = {"IDs": row.keys, "coefficients": row.coefficients, "T": row.T, "source": uncited(row.source)}
    return Record("redlich_kister", tuple(sorted(row.keys)), arguments)


def _influence(entry: Influence) -> Record:
    value = (entry.value, entry.slope) if entry.slope else entry.value
    arguments = {"IDs": entry.keys, entry.name: value, "eos": entry.eos, "source": entry.source}
    return Record("influence", (entry.keys, entry.name), arguments)


def _gas(entry: GasEntry) -> Record:
    arguments = entry._asdict()
    return Record("gas", entry.key, {"ID": arguments.pop("key"), **arguments})


def _monolayer(monolayer: Monolayer) -> Record:
    ideal = None if monolayer.ideal else False  # True is the default, and is not written
    return Record("monolayer", (), {"coverage": monolayer.coverage, "ideal": ideal, "source": monolayer.source})


def _number_or_list(terms: Sequence[float]) -> float | Sequence[float]:
    return terms[0] if len(terms) == 1 else terms
