"""Stand-ins for the modules of the first release, whose pickles name them.

Pickles written since then name only ``thermo_ift``.
"""

import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any, NamedTuple

from thermo_ift.parameters.entries import Measured, PairEntry

_PUBLIC_NAMES = {
    "_attach": ["attach"],
    "_batch": ["batch"],
    "_fit": ["fit"],
    "_functions": ["interfacial_tension", "surface_tension"],
    "_hooks": ["install", "uninstall"],
    "_redlich_kister": ["fit_redlich_kister"],
    "bulk.brine": ["Speciation"],
}


class _FormerTables(NamedTuple):
    """The shipped tables, under which the first release kept a user's pairs."""

    pairs: tuple[PairEntry, ...] = ()

    def under(self, pairs: tuple[PairEntry, ...]) -> "_FormerTables":
        return _FormerTables(pairs)


def register_former_modules(public: Mapping[str, Any]) -> None:
    """Make the former modules importable. `public` holds the package's public objects by name."""
    contents = {module: {name: public[name] for name in names} for module, names in _PUBLIC_NAMES.items()}
    contents["parameters.interaction"] = {"Measured": Measured}
    contents["parameters.tables"] = {"Tables": _FormerTables, "SHIPPED": _FormerTables()}
    for name, objects in contents.items():
        module = ModuleType(f"thermo_ift.{name}")
        vars(module).update(objects)
        sys.modules[module.__name__] = module
