"""Whether the name in a header is that of a label, a salt or a compound."""

import re
from collections.abc import Hashable

from thermo_ift._errors import InterfaceError, public_errors
from thermo_ift.api.salt_amounts import amounts_of
from thermo_ift.io.headers import Header, clean_header
from thermo_ift.parameters.database import SHIPPED, Database
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import Salt, component_salt
from thermo_ift.substances.substance import Substance

_NOTE = re.compile(r"(note|comment|remark)s?(?![a-z])", re.IGNORECASE)
_LABEL_WORDS = (
    "id|no|nr|num|number|index|idx|row|line|stream|sample|case|run|date|time|timestamp|year|month|day|hour|name|label"
    "|tag|point|step|stage|tray|well|lab|test|trial|rep|replicate|ref|reference|source|doi|batch|lot|item|exp"
    "|experiment|operator|site|unit|type|group|set|series|code|method|status|description|age|depth|flow|rate|ph|eta|rho"
    "|density|viscosity|total|sum|basis|unnamed|calculated|component|compound|system"
)
_LABEL = re.compile(
    rf"""({_LABEL_WORDS})s? ( [\s_.:\#]+ (id|no|nr|name|\d+)? )*   # Sample, Sample ID, Run no. 2
    | calculated[ ].*                                              # a column of an earlier result
    | [a-z]{{1,2}}\.?                                              # a symbol, such as F or Re
    | [\W\d]{{1,4}}                                                # a sign or a short number
    """,
    re.IGNORECASE | re.VERBOSE,
)
_TWO_LETTER_COMPOUNDS = ("EG", "CO", "Ar", "He", "Ne", "Kr", "Xe", "HF", "HI", "KI", "KF")


def is_note(header: str) -> bool:
    """Return whether the header begins with "note", "comment" or "remark", so that its column is only copied."""
    return bool(_NOTE.match(clean_header(header)))


def is_label(name: str) -> bool:
    """Return whether this is a common name for a column that holds no amount.

    It has to be asked first, since chemicals reads "No" as nobelium, "ref" as ellagic acid and "trial" as
    trichloroethylene.
    """
    return name not in _TWO_LETTER_COMPOUNDS and bool(_LABEL.fullmatch(name))


@public_errors()
def compound_named(name: str, database: Database) -> Substance:
    """Return the compound of this name, or raise an `InterfaceError` that says why there is none."""
    return compound_of(database, name)


def find_compound(name: str, database: Database) -> Substance | None:
    """Return the compound of this name, or None."""
    try:
        return compound_named(name, database)
    except InterfaceError:
        return None


def is_user_defined(name: str, database: Database) -> bool:
    """Return whether the user's parameters define a compound of this name."""
    if database == SHIPPED:
        return False
    compound = find_compound(name, database)
    if compound is None:
        return False
    shipped = find_compound(name, SHIPPED)
    return shipped is None or shipped.CAS != compound.CAS


def is_solid_salt(compound: Substance) -> bool:
    """Return whether the compound is a salt other than an acid."""
    salt = component_salt(compound)
    return salt is not None and "H+" not in salt.ions


def find_salt_name(header: Header, database: Database) -> str | None:
    """Return the header's name as `salts=` takes it, or None if it names no salt or ion.

    In a header with a unit that is all in one letter case, NA and so4 are ions too. CO is never taken for cobalt.
    """
    spellings = [header.name]
    text = header.name + header.unit
    is_in_one_case = text in (text.lower(), text.upper())
    if header.unit and is_in_one_case and header.name.lower() != "co":
        spellings += [header.name.capitalize(), header.name.upper()]
    for spelling in spellings:
        if salt_error(spelling, database) is None:
            return spelling
    return None


def salt_error(name: str, database: Database) -> InterfaceError | None:
    """Return the error that `salts=` raises for this name, or None if it is that of a salt."""
    try:
        _salt_named(name, database)
    except InterfaceError as error:
        return error
    return None


def salt_identity(name: str, database: Database) -> Hashable:
    """Return a key that is equal for all names of one salt."""
    return frozenset(_salt_named(name, database).ions.items())


def compound_identity(name: str, database: Database) -> Hashable:
    """Return a key that is equal for all names of one compound. For a salt it equals `salt_identity`."""
    compound = compound_of(database, name)
    salt = component_salt(compound)
    return compound.CAS if salt is None else frozenset(salt.ions.items())


@public_errors()
def _salt_named(name: str, database: Database) -> Salt:
    amounts = amounts_of({name: (0.0, "mol/kg")}, database.given_species())
    return amounts[name].salt
