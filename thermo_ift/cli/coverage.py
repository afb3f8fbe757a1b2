"""``thermo-ift list``: the tabulated pairs, and how well each is known."""

import argparse
import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypedDict

import numpy as np

from thermo_ift._errors import public_errors
from thermo_ift.bulk.equilibrium.binary import miscibility_gap
from thermo_ift.cli.options import Commands
from thermo_ift.estimates.interfacial.pair_k import measured_tensions, published
from thermo_ift.estimates.solubility.mutual import BASES, from_row
from thermo_ift.io.package_data import Row
from thermo_ift.parameters.database import SHIPPED
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.resolve import compound_of

_SOLUBILITY_TIERS = list(dict.fromkeys(basis.tier for basis in BASES.values()))
_SURFACE_TIERS = ("fitted", "published")
_TRIAL_TEMPERATURES = 3  # A pair "splits" if it does so at either end of its range or in the middle.


class _LiquidPair(TypedDict):
    """A pair with tabulated mutual solubilities, as --json prints it."""

    names: list[str]
    CASs: list[str]
    splits: bool
    tier: str
    Tmin: float
    Tmax: float
    points: int
    residual: float | None
    residual_of: str
    k: str  # the tier of the interaction parameter of the interfacial tension
    sources: list[str]


class _SurfacePair(TypedDict):
    """A pair with tabulated parameters for its surface tension, as --json prints it."""

    names: list[str]
    tier: str
    Tmin: float
    Tmax: float
    residual: float
    sources: list[str]


def add_to(commands: Commands) -> None:
    """Add the command and its arguments."""
    parser = commands.add_parser(
        "list",
        help="pairs that the tables cover, and how well",
        description="The tabulated pairs. Any other pair is estimated when it is asked for.",
        epilog="example: thermo-ift list water toluene",
    )
    parser.add_argument("compounds", nargs="*", metavar="NAME", help="only pairs that hold all of these")
    parser.add_argument("--tier", choices=[*_SOLUBILITY_TIERS, "published"], help="only pairs of this tier")
    parser.add_argument("--surface", action="store_true", help="list the pairs for surface tension instead")
    parser.add_argument("--json", action="store_true", help="print the pairs as JSON, with their sources")
    parser.set_defaults(run=run)


@public_errors()
def run(arguments: argparse.Namespace) -> None:
    """Print the pairs that hold the named compounds."""
    database = database_of(Parameters())
    keys = {compound_of(database, name).key for name in arguments.compounds}
    if arguments.surface:
        surface_pairs = _surface_pairs(keys, arguments.tier)
        print(json.dumps(surface_pairs, indent=2) if arguments.json else _surface_report(surface_pairs))
    else:
        liquid_pairs = _liquid_pairs(keys, arguments.tier)
        print(json.dumps(liquid_pairs, indent=2) if arguments.json else _liquid_report(liquid_pairs))


def _holds_all(row: Row, keys: set[str]) -> bool:
    return keys <= {row["CAS1"], row["CAS2"]}


def _liquid_pairs(keys: set[str], tier: str | None) -> list[_LiquidPair]:
    """Return the pairs that hold all these compounds and are of this tier, if one is given, in alphabetical order."""
    pairs = [_liquid_pair(row) for row in _solubility_rows() if _holds_all(row, keys)]
    if tier is not None:
        pairs = [pair for pair in pairs if pair["tier"] == tier]
    return sorted(pairs, key=lambda pair: str(pair["names"]).lower())


def _solubility_rows() -> Iterator[Row]:
    """Yield one row for each pair. A fit to ternary tie lines takes the place of the binary's own."""
    yield from SHIPPED.rows("lle_ternary")
    for row in SHIPPED.rows("lle_binary"):
        if not SHIPPED.of_pair("lle_ternary", row["CAS1"], row["CAS2"]):
            yield row


def _liquid_pair(row: Row) -> _LiquidPair:
    solubility = from_row(row)
    Tmin, Tmax = solubility.T_range
    T = np.linspace(Tmin, Tmax, _TRIAL_TEMPERATURES)
    gap = miscibility_gap(solubility.nrtl.at(T), len(T))
    return _LiquidPair(
        names=[row["name1"], row["name2"]],
        CASs=[row["CAS1"], row["CAS2"]],
        splits=bool(gap.splits.any()),
        tier=solubility.tier,
        Tmin=Tmin,
        Tmax=Tmax,
        points=int(row["points"]),
        residual=float(row["residual"]) if row["residual"] else None,
        residual_of="x" if solubility.bases[0] == "ternary" else "ln x",
        k=_interaction_parameter_tier(row["CAS1"], row["CAS2"]),
        sources=row["source"].split("; "),
    )


def _interaction_parameter_tier(CAS1: str, CAS2: str) -> str:
    tables = ("interfacial_binaries", "interfacial_solutes")
    is_published = any(published(SHIPPED, table, CAS1, CAS2) for table in tables)
    if measured_tensions(SHIPPED, CAS1, CAS2, dated_only=is_published):
        return "calibrated"
    return "published" if is_published else "estimated"


def _liquid_report(pairs: Sequence[_LiquidPair]) -> str:
    lines = []
    if pairs:
        lines.append(f"{'pair':58} {'splits':6} {'solubility':10} {'range, K':9} {'points':>6} {'residual':>9}  k")
    for pair in pairs:
        names = " + ".join(pair["names"])
        splits = "yes" if pair["splits"] else "no"
        lines.append(
            f"{names:58} {splits:6} {pair['tier']:10} {_range_text(pair)} {pair['points']:6} "
            f"{_residual_text(pair):>9}  {pair['k']}"
        )
    counts = Counter(pair["tier"] for pair in pairs)
    by_tier = ", ".join(f"{counts[tier]} {tier}" for tier in _SOLUBILITY_TIERS if counts[tier])
    lines.append(f"Tabulated pairs: {by_tier or 'none'}. Others are estimated; 'thermo-ift interfacial' says how well.")
    return "\n".join(lines)


def _range_text(pair: _LiquidPair | _SurfacePair) -> str:
    return f"{pair['Tmin']:4.0f}-{pair['Tmax']:<4.0f}"


def _residual_text(pair: _LiquidPair) -> str:
    if pair["residual"] is None:
        return ""
    if pair["residual_of"] == "x":
        return f"{pair['residual']:.3f} x"
    return f"{pair['residual']:.0%}"


def _surface_pairs(keys: set[str], tier: str | None) -> list[_SurfacePair]:
    """Return the pairs that hold all these compounds and are of this tier, if one is given."""
    pairs = []
    for table_tier in _SURFACE_TIERS:
        if tier in (None, table_tier):
            rows = SHIPPED.rows(f"surface_{table_tier}")
            pairs += [_surface_pair(row, table_tier) for row in rows if _holds_all(row, keys)]
    return pairs


def _surface_pair(row: Row, tier: str) -> _SurfacePair:
    return _SurfacePair(
        names=[row["name1"], row["name2"]],
        tier=tier,
        Tmin=float(row["Tmin"]),
        Tmax=float(row["Tmax"]),
        residual=float(row["residual"]),
        sources=row["source"].split("; "),
    )


def _surface_report(pairs: Sequence[_SurfacePair]) -> str:
    lines = [f"{'pair':70} {'tier':10} {'range, K':9} {'residual':>9}"]
    for pair in pairs:
        names = " + ".join(pair["names"])
        lines.append(f"{names:70} {pair['tier']:10} {_range_text(pair)} {pair['residual']:9.1%}")
    lines.append(f"Tabulated pairs: {len(pairs)}. Others follow Butler's equation.")
    return "\n".join(lines)
