"""``thermo-ift list``: the tabulated pairs, and how well each is known."""

import argparse
import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from thermo_ift._errors import public_errors
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.estimates.interfacial.pair_k import measured_tensions, published
from thermo_ift.estimates.solubility.mutual import BASES, from_row
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.resolve import compound_of

_TIERS = list(dict.fromkeys(basis.tier for basis in BASES.values()))


def add_to(commands: Any) -> None:
    parser = commands.add_parser(
        "list",
        help="pairs that the tables cover, and how well",
        description="The tabulated pairs. Any other pair is estimated when it is asked for.",
        epilog="example: thermo-ift list water toluene",
    )
    parser.add_argument("compounds", nargs="*", metavar="NAME", help="only pairs that hold all of these")
    parser.add_argument("--tier", choices=[*_TIERS, "published"], help="only pairs of this tier")
    parser.add_argument("--surface", action="store_true", help="list the pairs for surface tension instead")
    parser.add_argument("--json", action="store_true", help="print the pairs as JSON, with their sources")
    parser.set_defaults(run=run)


@public_errors()
def run(arguments: argparse.Namespace) -> None:
    wanted = {compound_of(database_of(Parameters()), name).key for name in arguments.compounds}
    if arguments.surface:
        _list_surface_pairs(wanted, arguments)
        return
    entries = [_entry(row) for row in _rows() if wanted <= {row["CAS1"], row["CAS2"]}]
    entries = sorted((e for e in entries if arguments.tier in (None, e["tier"])), key=lambda e: str(e["names"]).lower())
    if arguments.json:
        print(json.dumps(entries, indent=2))
        return
    if entries:
        print(f"{'pair':58} {'splits':6} {'solubility':10} {'range, K':9} {'points':>6} {'residual':>9}  k")
    for entry in entries:
        form = "{:.3f} x" if entry["residual_of"] == "x" else "{:.0%}"
        residual = "" if entry["residual"] is None else form.format(entry["residual"])
        print(
            f"{' + '.join(entry['names']):58} {'yes' if entry['splits'] else 'no':6} {entry['tier']:10} "
            f"{entry['Tmin']:4.0f}-{entry['Tmax']:<4.0f} {entry['points']:6} {residual:>9}  {entry['k']}"
        )
    counts = Counter(entry["tier"] for entry in entries)
    by_tier = ", ".join(f"{counts[tier]} {tier}" for tier in _TIERS if counts[tier])
    print(f"Tabulated pairs: {by_tier or 'none'}. Others are estimated; 'thermo-ift interfacial' says how well.")


def _list_surface_pairs(wanted: set[str], arguments: argparse.Namespace) -> None:
    entries: list[dict[str, Any]] = [
        {
            "names": [row["name1"], row["name2"]],
            "tier": tier,
            **{column: float(row[column]) for column in ("Tmin", "Tmax", "residual")},
            "sources": row["source"].split("; "),
        }
        for tier in ("fitted", "published")
        for row in SHIPPED.rows(f"surface_{tier}")
        if wanted <= {row["CAS1"], row["CAS2"]} and arguments.tier in (None, tier)
    ]
    if arguments.json:
        print(json.dumps(entries, indent=2))
        return
    print(f"{'pair':70} {'tier':10} {'range, K':9} {'residual':>9}")
    for entry in entries:
        limits = f"{entry['Tmin']:4.0f}-{entry['Tmax']:<4.0f}"
        print(f"{' + '.join(entry['names']):70} {entry['tier']:10} {limits} {entry['residual']:9.1%}")
    print(f"Tabulated pairs: {len(entries)}. Others follow Butler's equation.")


def _rows() -> Iterator[Row]:
    yield from SHIPPED.rows("lle_ternary")
    for row in SHIPPED.rows("lle_binary"):
        if not SHIPPED.of_pair("lle_ternary", row["CAS1"], row["CAS2"]):
            yield row


def _entry(row: Row) -> dict[str, Any]:
    solubility = from_row(row)
    T = np.linspace(*solubility.T_range, 3)
    splits = bool(miscibility_gap(solubility.nrtl.at(T), len(T)).splits.any())
    return {
        "names": [row["name1"], row["name2"]],
        "CASs": [row["CAS1"], row["CAS2"]],
        "splits": splits,
        "tier": solubility.tier,
        "Tmin": solubility.T_range[0],
        "Tmax": solubility.T_range[1],
        "points": int(row["points"]),
        "residual": float(row["residual"]) if row["residual"] else None,
        "residual_of": "x" if solubility.bases[0] == "ternary" else "ln x",
        "k": _k_tier(row["CAS1"], row["CAS2"]),
        "sources": row["source"].split("; "),
    }


def _k_tier(CAS1: str, CAS2: str) -> str:
    printed = any(published(SHIPPED, table, CAS1, CAS2) for table in ("interfacial_binaries", "interfacial_solutes"))
    if measured_tensions(SHIPPED, CAS1, CAS2, dated_only=printed):
        return "calibrated"
    return "published" if printed else "estimated"
