"""Names, CAS numbers and formulas to compounds, refusing what chemicals would silently misread."""

import csv
import difflib
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from pkgutil import get_data
from typing import Any

from chemicals.elements import periodic_table, serialize_formula
from chemicals.identifiers import dippr_compounds, get_pubchem_db, search_chemical

from .errors import UnusableInput
from .stock_thermo import stock_thermo

WATER = "7732-18-5"
CARBON_DIOXIDE = "124-38-9"
METHANE = "74-82-8"
NITROGEN = "7727-37-9"

_POLYMER = re.compile(
    r"poly|(peg|peo|ppg|pdms|pva|pvp)(?![a-z])|dextran|starch|cellulose|dimethicone|silicone|triton|tween|span\b|brij|pluronic"
)
_PETROLEUM_CUT = re.compile(
    r"\b(petroleum|petrol|naphtha|benzine?|ligroine?|kerosene|kerosine|gasoline|diesel|biodiesel"
    r"|spirits?|crude|oil|wax|paraffin)\b"
)
_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d*|\(|\)\d*)+")
_MAX_ABBREVIATION_LENGTH = 4  # A word in capitals of up to this length may stand for several compounds.


@dataclass(frozen=True)
class Identity:
    """One entry of chemicals' database."""

    name: str
    CAS: str
    MW: float
    smiles: str
    formula: str


@lru_cache(maxsize=4096)
@stock_thermo()
def identify(ID: str) -> Identity:
    """Return the compound that a name, CAS number or formula stands for."""
    text = ID.strip()
    if not text:
        raise UnusableInput("A component's name is empty. Give a name, a CAS number or a formula.")
    if text.isdigit():
        raise UnusableInput(f"{text!r} is a number, not a compound. Write a CAS number with its hyphens.")
    alias = _aliases().get(text) or _aliases().get(text.lower())
    if alias and not alias["CAS"]:
        raise UnusableInput(f"{text!r} {alias['reason']}. Give each compound's full name or CAS number.")
    if alias:
        return _identity(search_chemical(alias["CAS"]))
    _refuse_mixtures(text)
    entry = _search(text)
    if entry is None:
        raise UnusableInput(_unknown_name_message(text))
    if text.lower() not in (entry.common_name.lower(), entry.iupac_name.lower()) and text != entry.smiles:
        if _is_formula_of(text, entry):
            entry = _only_isomer(text, entry)
        elif text.isalpha() and text.isupper() and len(text) <= _MAX_ABBREVIATION_LENGTH:
            raise UnusableInput(
                f"{text!r} is an abbreviation, which chemicals reads as {entry.common_name}. "
                "Give the full name or the CAS number."
            )
    return _identity(entry)


@stock_thermo()
def identify_record(CAS: str, inchi: str) -> Identity | None:
    """Return the compound of a data record, by CAS number or else InChI; None if chemicals lacks it."""
    entry = (_search(CAS) if CAS else None) or (_search(inchi) if inchi else None)
    return None if entry is None else _identity(entry)


def _identity(entry: Any) -> Identity:
    return Identity(
        entry.common_name or entry.iupac_name or entry.CASs, entry.CASs, entry.MW, entry.smiles, entry.formula
    )


def _search(text: str) -> Any:
    try:
        return search_chemical(text) or None
    except ValueError:
        return None


@cache
def _aliases() -> dict[str, dict[str, str]]:
    """Return the spellings that chemicals misreads. A row has the right CAS number, or the reason for refusing it."""
    lines = (get_data("thermo_ift_adapters", "aliases.tsv") or b"").decode().splitlines()
    rows = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")
    return {row["spelling"].lower() if row["spelling"].isalpha() else row["spelling"]: row for row in rows}


def _refuse_mixtures(text: str) -> None:
    if _POLYMER.match(text.lower()):
        raise UnusableInput(
            f"{text!r} is a polymer or a surfactant, which chemicals mistakes for one small molecule. These are not "
            "covered; name a definite oligomer, such as 'triethylene glycol'."
        )
    if _PETROLEUM_CUT.search(text.lower()):
        raise UnusableInput(
            f"{text!r} is a mixture, not a compound. Name its components, or define it with "
            f"Parameters().with_liquid({text!r}, ...)."
        )


def _is_formula_of(text: str, entry: Any) -> bool:
    if not _FORMULA.fullmatch(text) or any(s not in periodic_table for s in re.findall("[A-Z][a-z]?", text)):
        return False
    return text.count("(") == text.count(")") and bool(serialize_formula(text) == entry.formula)


def _only_isomer(text: str, entry: Any) -> Any:
    """Return the one compound that has this formula, preferring industrial ones; raise if there are several.

    chemicals keeps one compound for each formula, so that it reads C2H5OH as dimethyl ether.
    """
    if not re.match(r"C\d", entry.formula):
        return entry
    isomers = [other for other in get_pubchem_db() if other.formula == entry.formula]
    industrial = dippr_compounds()
    isomers = [other for other in isomers if other.CASs in industrial] or isomers
    if len(isomers) == 1:
        return isomers[0]
    names = ", ".join(sorted(other.common_name for other in isomers)[:8])
    raise UnusableInput(f"The formula {text} fits several compounds ({names}). Give a name or a CAS number.")


def _unknown_name_message(text: str) -> str:
    database = get_pubchem_db()
    entries = filter(None, (database.search_CAS(CAS) for CAS in dippr_compounds() if CAS))
    names = {name.lower() for entry in entries for name in (entry.common_name, *entry.synonyms[:6])}
    close = difflib.get_close_matches(text.lower()[:80], sorted(names), n=3, cutoff=0.7)
    hint = f"Did you mean {' or '.join(map(repr, close))}?" if close else "Check the spelling."
    return f"Unknown compound {text!r}. {hint} A CAS number also works."
