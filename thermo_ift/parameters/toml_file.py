"""Reading and writing `Parameters` as a TOML file.

Each table of the file holds the arguments of one ``with_`` method, under that method's name. A file is read by calling
those methods, so that it is validated exactly as a script would be.
"""

import codecs
import difflib
import inspect
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable, Table

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.io.output_file import OutputFile
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import FITTED, Entries, uncited
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.parameters.toml_records import SECTIONS, RecordKey, records_of

VERSION = 2  # the newest
_VERSION_WITHOUT_GASES = 1  # Version 2 only adds [[gas]]. A file without one stays readable by earlier releases.
_MAX_BYTES = 5_000_000  # A larger file was given by mistake, and would take long to parse.
_NEW_FILE = f"""# Parameters for thermo_ift, in SI units (MW in g/mol).
# Each [[entry]] holds the arguments of the method Parameters.with_entry.
version = {_VERSION_WITHOUT_GASES}
"""
_COMPOUND_ARGUMENTS = ("ID", "IDs", "solvents", "against")

_Parameters = TypeVar("_Parameters", bound="ParametersLike")


class ParametersLike(Protocol):
    """What this module needs of `Parameters` besides its ``with_`` methods. That class imports this module."""

    @property
    def _database(self) -> Database: ...

    def _holding(self: _Parameters, entries: Entries) -> _Parameters: ...


class _StoredEntry(NamedTuple):
    """An entry's table in a document, and its arguments in the form in which `save` would write them."""

    table: Table | InlineTable
    arguments: dict[str, Any]


def load(empty: _Parameters, path: str | os.PathLike[str]) -> _Parameters:
    """Return the parameters in a file, as an object of the same class as `empty`."""
    parameters, _ = _parse(empty, _read_document(_checked_path(path)), os.fspath(path))
    return parameters


def as_saved(parameters: _Parameters, path: str | os.PathLike[str]) -> _Parameters:
    """Return what the file would hold once these parameters were saved into it. The file is not changed."""
    _, document = _open_for_saving(path)
    stored, _ = _parse(parameters, document, os.fspath(path))
    return _merged(stored, parameters)


def save(parameters: ParametersLike, path: str | os.PathLike[str]) -> None:
    """Add these parameters to a file, or create it. Its other entries, its comments and its layout are kept."""
    output, document = _open_for_saving(path)
    filename = os.fspath(path)
    stored, stored_entries = _parse(parameters, document, filename)
    merged = _merged(stored, parameters)
    _check_fitted_lines(parameters._database.entries, merged._database, filename)

    if merged._database.entries.gases and document["version"] != VERSION:
        document["version"] = VERSION
    for record in records_of(merged._database.entries):
        entry = stored_entries.get(record.key) or _append_table(document, record.section)
        _update_table(entry, record.arguments, merged._database)

    text = tomlkit.dumps(document)
    read_back, _ = _parse(parameters, tomlkit.parse(text), filename)
    if read_back != merged:
        raise InputError(f"{path} is laid out so that these entries cannot be added to it. Save to a new file.")
    output.write(text.encode("utf-8"))


def _checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the parameter file by its path, not as {path!r:.60}.")
    return Path(path).expanduser()


def _read_document(path: Path) -> tomlkit.TOMLDocument:
    """Return the TOML document in a file. Windows editors may have saved it as UTF-16, or with a byte-order mark."""
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
        if len(content) > _MAX_BYTES:
            raise InputError(f"{path} is over {_MAX_BYTES // 10**6} MB, and so no parameter file.")
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomlkit.parse(content.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file in that encoding.") from None
    except (TOMLKitError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None


def _parse(
    like: _Parameters, document: tomlkit.TOMLDocument, filename: str
) -> tuple[_Parameters, dict[RecordKey, _StoredEntry]]:
    """Return a document's parameters, and the table that holds each entry. `like` supplies only the class."""
    _check_top_level(document, filename)
    parameters = like._holding(Entries())
    stored: dict[RecordKey, _StoredEntry] = {}
    for section in SECTIONS:
        tables = document.get(section, [])
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise InputError(f"{filename}: write each {section} under a heading in double brackets, [[{section}]].")

        # To see which entries a table makes, it is first applied to nothing but the user's compounds.
        entries = parameters._database.entries
        compounds = Entries(liquids=entries.liquids, molecules=entries.molecules)
        compound_keys = {record.key for record in records_of(compounds)}
        for number, table in enumerate(tables, 1):
            location = f"{filename}, [[{section}]] number {number}"
            try:
                alone = _apply(like._holding(compounds), section, table.unwrap())
            except InterfaceError as error:
                raise InputError(f"{location}: {error}") from None
            for record in records_of(alone._database.entries):
                if record.key in compound_keys:
                    continue
                if record.key in stored:
                    raise InputError(f"{location} repeats an earlier one. Keep one of them.")
                stored[record.key] = _StoredEntry(table, record.arguments)
            parameters = _apply(parameters, section, table.unwrap())
    return parameters, stored


def _check_top_level(document: Mapping[str, Any], filename: str) -> None:
    """Raise unless the document has a version that suits its entries, and no key but that and the sections."""
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{filename} is in format {version}, from a newer thermo_ift; this one reads up to format {VERSION}. "
            "Upgrade thermo_ift."
        )
    known_keys = ["version", *SECTIONS]
    for key in document:
        if key not in known_keys:
            raise InputError(f"{filename}: {_unknown_key_message(key, known_keys)}")
    lowest = VERSION if "gas" in document else _VERSION_WITHOUT_GASES
    if version not in range(lowest, VERSION + 1) or isinstance(version, bool | float):
        reason = ", since it has a [[gas]]" if "gas" in document else ""
        raise InputError(f"{filename} must begin with the line 'version = {lowest}'{reason}.")


def _unknown_key_message(key: str, known_keys: Sequence[str]) -> str:
    by_lower_case = {name.lower(): name for name in known_keys}
    closest = difflib.get_close_matches(key.lower(), by_lower_case, n=1)
    if closest:
        return f"unknown key {key!r}. Did you mean {by_lower_case[closest[0]]!r}?"
    return f"unknown key {key!r}. Use {', '.join(known_keys)}."


def _apply(parameters: _Parameters, section: str, arguments: Mapping[str, Any]) -> _Parameters:
    """Return ``parameters.with_<section>(**arguments)``. An unknown or missing argument is an `InputError`."""
    method = getattr(parameters, f"with_{section}")
    accepted = inspect.signature(method).parameters
    for key in arguments:
        if key not in accepted:
            raise InputError(_unknown_key_message(key, list(accepted)))
    required = [name for name, argument in accepted.items() if argument.default is argument.empty]
    missing = [name for name in required if name not in arguments]
    if missing:
        raise InputError(f"it lacks {', '.join(missing)}.")
    with public_errors():
        result: _Parameters = method(**arguments)
    return result


def _open_for_saving(path: str | os.PathLike[str]) -> tuple[OutputFile, tomlkit.TOMLDocument]:
    """Return the file to be written and its present document, which is a new one if the file is absent or empty."""
    file = _checked_path(path)
    output = OutputFile(os.fspath(path), ["toml"])
    if file.exists() and file.stat().st_size:
        return output, _read_document(file)
    return output, tomlkit.parse(_NEW_FILE)


def _merged(stored: _Parameters, new: ParametersLike) -> _Parameters:
    """Return the entries of both. Where they are about the same thing, the new entry wins."""
    merged = stored
    for record in records_of(new._database.entries):
        merged = _apply(merged, record.section, record.arguments)
    return merged


def _check_fitted_lines(new: Entries, merged: Database, filename: str) -> None:
    """Raise if the file holds other tensions of a system whose fitted line in T is being saved.

    Such a line is stored as points, so that the file's other points would bend it. The format has no field that marks
    those points as fitted; only their source does.
    """
    new_points = {(keys, measured.T) for keys, measured in new.tensions}
    fitted_systems = {keys for keys, measured in new.tensions if uncited(measured.source).startswith(FITTED)}
    for keys, measured in merged.entries.tensions:
        if keys in fitted_systems and (keys, measured.T) not in new_points:
            system = " + ".join(compound_of(merged, key).name for key in sorted(keys))
            raise InputError(
                f"{filename} holds a tension of {system} at {measured.T:g} K, which would bend the fitted line. Fit "
                f"again with parameters=Parameters.load({filename!r}) to replace it, or save to a new file."
            )


def _append_table(document: tomlkit.TOMLDocument, section: str) -> _StoredEntry:
    """Return an empty table that is added to the end of a section, after a blank line."""
    table = tomlkit.table()
    document.setdefault(section, tomlkit.aot()).append(table)
    table.trivia.indent = "\n"
    return _StoredEntry(table, {})


def _update_table(entry: _StoredEntry, arguments: Mapping[str, Any], database: Database) -> None:
    """Write the arguments into an entry's table. Unchanged values are not touched, so that their comments stay."""
    table = entry.table
    for key in entry.arguments.keys() - arguments.keys():
        table.pop(key, None)
    for key, value in arguments.items():
        if entry.arguments.get(key) == value:
            continue
        table[key] = value
        if key in _COMPOUND_ARGUMENTS and not isinstance(table, InlineTable):
            # Compounds are mostly stored by CAS number, so a comment names them.
            IDs = [value] if isinstance(value, str) else value
            names = [compound_of(database, ID).name for ID in IDs]
            if [name.lower() for name in names] != [ID.lower() for ID in IDs]:
                table[key].comment(" + ".join(names))
