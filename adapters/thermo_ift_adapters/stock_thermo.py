"""thermo and chemicals as they are shipped: importing BioSTEAM changes both for the whole process."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import module_from_spec
from threading import RLock
from typing import Any

from chemicals import identifiers
from thermo import TDependentProperty

_LOCK = RLock()


@contextmanager
def stock_thermo() -> Iterator[None]:
    """Undo those changes while names are looked up and compounds loaded; also a decorator.

    BioSTEAM makes any missing property an error, so that oleic acid does not load for want of a heat of sublimation.
    And it puts in a database of names of its own, which reads some of them as other compounds.

    It also lets one thread through at a time: thermo shows a table as loaded before it has filled it.
    """
    with _LOCK:
        stock = [(TDependentProperty, "RAISE_PROPERTY_CALCULATION_ERROR", False), *_stock_names()]
        previous = [(owner, name, getattr(owner, name)) for owner, name, _ in stock]
        try:
            for setting in stock:
                setattr(*setting)
            yield
        finally:
            for setting in previous:
                setattr(*setting)


def _stock_names() -> list[tuple[Any, str, Any]]:
    """Return the settings that restore chemicals' database of names, each as (owner, attribute, value)."""
    if not identifiers.ChemicalMetadataDB.__module__.startswith("thermosteam"):
        return []
    return [(identifiers, name, getattr(_unpatched(), name)) for name in ("pubchem_db", "chemical_search_cache")]


@cache
def _unpatched() -> Any:
    """Return a fresh copy of chemicals.identifiers, since thermosteam overwrites even the database's class."""
    module: Any = module_from_spec(identifiers.__spec__)
    identifiers.__spec__.loader.exec_module(module)
    module.ChemicalMetadata = identifiers.ChemicalMetadata  # a search by formula checks the type of what it finds
    return module
