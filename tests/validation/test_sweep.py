"""Every industrial organic liquid that chemicals knows, against water at 25 C."""

from collections import Counter

import pytest
from chemicals import Tb, Tm
from chemicals.elements import simple_formula_parser
from chemicals.identifiers import dippr_compounds, get_pubchem_db

import thermo_ift as ift
from thermo_ift.parameters.database import SHIPPED

pytestmark = pytest.mark.usefixtures("quiet")

NAMED = [
    "ethanol",
    "acetone",
    "THF",
    "DMSO",
    "acetic acid",
    "1-propanol",
    "tert-butanol",
    "acetonitrile",
    "pyridine",
]


def outcome(ID, parameters=None):
    try:
        result = ift.LiquidLiquid(["water", ID], parameters=parameters).interface(298.15)
    except (ift.SinglePhaseError, ift.MissingDataError) as error:
        return type(error).__name__
    assert 0 < result.sigma < 0.075, ID
    assert 0 < result.uncertainty < 0.03, ID
    return "value with a warning" if result.warnings else "value"


def known_miscible():
    return sorted({row["CAS1"] for table in ("miscible", "miscible_measured") for row in SHIPPED.rows(table)})


def test_each_liquid_ends_in_a_value_or_a_documented_error(figure):
    entries = filter(None, (get_pubchem_db().search_CAS(CAS) for CAS in sorted(dippr_compounds()) if CAS))
    organic = {entry.CASs for entry in entries if "C" in simple_formula_parser(entry.formula)}
    liquids = sorted(CAS for CAS in organic if (Tm(CAS) or 999) < 298.15 < (Tb(CAS) or 0))
    counts = Counter(map(outcome, liquids))
    figure(f"Sweep of {len(liquids)} liquids: {dict(sorted(counts.items()))}")
    assert counts["value"] + counts["value with a warning"] >= 500


def test_liquids_known_to_mix_with_water_never_get_a_tension():
    assert {ID: found for ID in NAMED + known_miscible() if (found := outcome(ID)) != "SinglePhaseError"} == {}


def test_how_often_a_miscible_liquid_would_get_one_if_it_were_not_listed(figure):
    """Without the list, and with the estimate from structure in place of the fitted rows."""
    unlisted = ift.Parameters(SHIPPED.replacing(miscible=[], miscible_measured=[], lle_binary=[], lle_ternary=[]))
    outcomes = {ID: outcome(ID, unlisted) for ID in known_miscible()}
    counts = Counter(outcomes.values())
    figure(f"{len(outcomes)} miscible liquids, unlisted: {dict(sorted(counts.items()))}")
    assert not counts["value"]
    assert counts["value with a warning"] <= 0.05 * len(outcomes)
