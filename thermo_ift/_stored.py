"""The version that every pickle of a public object carries, so that a later release can tell how to read it."""

from typing import Any

from thermo_ift._errors import InputError

PICKLE_VERSION = 1  # of results and systems. Pickles of the first release carry none, and have the same fields.


def require_readable(version: object, newest: int) -> None:
    """Raise unless this release can read a stored object of this format version."""
    if version not in range(1, newest + 1):
        raise InputError(
            f"This object was stored in format {version!r} by a newer thermo_ift, and this one reads up to format "
            f"{newest}. Upgrade thermo_ift."
        )


class PickledWithVersion:
    """A result that is pickled as its fields and a version."""

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_readable(state.get("version", 1), PICKLE_VERSION)
        vars(self).update((name, value) for name, value in state.items() if name != "version")
