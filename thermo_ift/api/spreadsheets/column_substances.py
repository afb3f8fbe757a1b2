"""Whether a name in a header is that of a label, a salt or a compound."""

import re
from collections.abc import Hashable

from thermo_ift._errors import InterfaceError, public_errors
from thermo_ift.api.salt_amounts import amounts_of
from thermo_ift.io.headers import Header, tidied
from thermo_ift.parameters.database import SHIPPED, Database
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import Salt, component_salt
from thermo_ift.substances.substance import Substance

_LABELS = re.compile(
    r"(id|no|nr|num|number|index|idx|row|line|stream|sample|case|run|date|time|timestamp|year|month|day|hour|name|label"
    r"|tag|point|step|stage|tray|well|lab|test|trial|rep|replicate|ref|reference|source|doi|batch|lot|item|exp"
    r"|experiment|operator|site|unit|type|group|set|series|code|method|status|description|age|depth|flow|rate|ph|eta|rho"
    r"|density|viscosity|total|sum|basis|unnamed|calculated|component|compound|system)s?([\s_.:#]+(id|no|nr|name|\d+)?)*"
    r"|calculated .*|[a-z]{1,2}\.?|[\W\d]{1,4}",
    re.IGNORECASE,
)
_SHORT_COMPOUNDS = ("EG", "CO", "Ar", "He", "Ne", "Kr", "Xe", "HF", "HI", "KI", "KF")


def is_note(header: str) -> bool:
    return bool(re.match(r"(?i)(note|comment|remark)s?(?![a-z])", tidied(header)))


def is_label(name: str) -> bool:
    """chemicals reads "No" as nobelium, "ref" as ellagic acid and "trial" as trichloroethylene."""
    return name not in _SHORT_COMPOUNDS and bool(_LABELS.fullmatch(name))


def compound(name: str, database: Database) -> Substance | None:
    try:
        with public_errors():
            return compound_of(database, name)
    except InterfaceError:
        return None


def is_own(name: str, database: Database) -> bool:
    """Whether the user defined a compound of this name."""
    found = None if database == SHIPPED else compound(name, database)
    return found is not None and getattr(compound(name, SHIPPED), "CAS", None) != found.CAS


def is_solid_salt(found: Substance) -> bool:
    ions = component_salt(found)
    return ions is not None and "H+" not in ions.ions


def salt(header: Header, database: Database) -> str | None:
    """The name as `salts=` takes it. In a header all in one letter case, NA and so4 are ions too; CO never is."""
    name, text = header.name, header.name + header.unit
    one_case = header.unit and text in (text.lower(), text.upper()) and name.lower() != "co"
    spellings = [name, name.capitalize(), name.upper()] if one_case else [name]
    return next((spelling for spelling in spellings if not why_no_salt(spelling, database)), None)


def why_no_salt(name: str, database: Database) -> str:
    try:
        _salt_named(name, database)
    except InterfaceError as error:
        return str(error)
    return ""


def identity(name: str, is_salt: bool, database: Database) -> Hashable:
    """Equal for two names of one substance, whether it is given as a salt or as a component."""
    if is_salt:
        return frozenset(_salt_named(name, database).ions.items())
    found = compound_of(database, name)
    return frozenset(ions.ions.items()) if (ions := component_salt(found)) else found.CAS


@public_errors()
def _salt_named(name: str, database: Database) -> Salt:
    own = database.given_species()
    return amounts_of({name: (0.0, "mol/kg")}, own)[name].salt
