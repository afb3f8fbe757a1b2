"""`Parameters` as a TOML file. Each entry holds the arguments of one ``with_`` method, under that method's name."""

import codecs
import difflib
import inspect
import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.io.output_file import OutputFile
from thermo_ift.parameters.entries import FITTED, GIVEN, Entries
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift_adapters.identifiers import WATER

VERSION = 1
# In the order in which they are applied: a compound before what is said of it.
_SECTIONS = (
    "liquid", "soft_saft", "tension", "nrtl", "interaction", "surface_pair", "salt_term", "curve", "monolayer",
    "redlich_kister", "influence", "soft_saft_pair",
)  # fmt: skip
_PAIR_ARGUMENTS = {
    "nrtl": ("tau12", "tau21", "alpha"),
    "interaction": ("k12", "k21", "slope"),
    "surface_pair": ("tau12", "tau21", "k"),
}
_LARGEST = 5_000_000  # bytes
_NEW = f"""# Parameters for thermo_ift, in SI units (MW in g/mol).
# Each [[entry]] holds the arguments of the method Parameters.with_entry.
version = {VERSION}
"""


class _Record(NamedTuple):
    """One entry. Another with the same `identity` would replace it."""

    section: str
    identity: Hashable
    arguments: dict[str, Any]


def load(path: str | os.PathLike[str]) -> Parameters:
    return _parsed(_document(_path(path)), os.fspath(path))[0]


def as_saved(parameters: Parameters, path: str | os.PathLike[str]) -> Parameters:
    """What the file would hold once these were saved into it."""
    return _laid_over(_parsed(_opened(path)[1], os.fspath(path))[0], parameters)


def _opened(path: str | os.PathLike[str]) -> tuple[OutputFile, tomlkit.TOMLDocument]:
    file, output = _path(path), OutputFile(os.fspath(path), ["toml"])
    return output, _document(file) if file.exists() and file.stat().st_size else tomlkit.parse(_NEW)


def _laid_over(below: Parameters, above: Parameters) -> Parameters:
    for record in _records(above):
        below = _applied(below, record.section, record.arguments)
    return below


def save(parameters: Parameters, path: str | os.PathLike[str]) -> None:
    output, document = _opened(path)
    stored, entries = _parsed(document, os.fspath(path))
    merged = _laid_over(stored, parameters)
    _check_lines(parameters, merged, os.fspath(path))
    for record in _records(merged):
        table, before = entries.get(record[:2], (None, {}))
        if table is None:
            table = tomlkit.table()
            document.setdefault(record.section, tomlkit.aot()).append(table)
            table.trivia.indent = "\n"
        if before != record.arguments:
            _update(table, before, record.arguments, merged)
    text = tomlkit.dumps(document)
    if _parsed(tomlkit.parse(text), os.fspath(path))[0] != merged:
        raise InputError(f"{path} is laid out so that these entries cannot be added to it. Save to a new file.")
    output.write(text.encode("utf-8"))


def _check_lines(saved: Parameters, merged: Parameters, name: str) -> None:
    """A fitted line in T is kept as points, so the file's other points of that system would bend it."""
    held = {(keys, value.T) for keys, value in database_of(saved).entries.tensions}
    fitted = {
        keys for keys, value in database_of(saved).entries.tensions if _own_words(value.source).startswith(FITTED)
    }
    for keys, value in database_of(merged).entries.tensions:
        if keys in fitted and (keys, value.T) not in held:
            system = " + ".join(compound_of(database_of(merged), key).name for key in sorted(keys))
            raise InputError(
                f"{name} holds a tension of {system} at {value.T:g} K, which would bend the fitted line. Fit again "
                f"with parameters=Parameters.load({name!r}) to replace it, or save to a new file."
            )


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the parameter file by its path, not as {path!r:.60}.")
    return Path(path).expanduser()


def _document(path: Path) -> tomlkit.TOMLDocument:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST + 1)
        if len(content) > _LARGEST:
            raise InputError(f"{path} is over {_LARGEST // 10**6} MB, and so no parameter file.")
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomlkit.parse(content.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: the text is not UTF-8. Save the file in that encoding.") from None
    except (TOMLKitError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None


def _parsed(document: tomlkit.TOMLDocument, name: str) -> tuple[Parameters, dict[Any, tuple[Any, dict[str, Any]]]]:
    """With each entry's table in the document and its arguments as they would be written, by section and identity."""
    _check_version(document, name)
    parameters, entries = Parameters(), {}
    for section in _SECTIONS:
        tables = document.get(section, [])
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise InputError(f"{name}: write each {section} under a heading in double brackets, [[{section}]].")
        compounds = parameters._with(
            **vars(Entries(parameters._entries.liquids, molecules=parameters._entries.molecules))
        )
        known = {record[:2] for record in _records(compounds)}
        for number, table in enumerate(tables, 1):
            try:
                alone = _applied(compounds, section, table.unwrap())
            except InterfaceError as error:
                raise InputError(f"{name}, [[{section}]] number {number}: {error}") from None
            for record in (record for record in _records(alone) if record[:2] not in known):
                if record[:2] in entries:
                    raise InputError(f"{name}, [[{section}]] number {number} repeats an earlier one. Keep one of them.")
                entries[record[:2]] = table, record.arguments
            parameters = _applied(parameters, section, table.unwrap())
    return parameters, entries


def _check_version(document: Mapping[str, Any], name: str) -> None:
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"{name} is in format {version}, from a newer thermo_ift; this one reads up to format {VERSION}. "
            "Upgrade thermo_ift."
        )
    for key in document:
        if key not in ("version", *_SECTIONS):
            raise InputError(f"{name}: {_unknown(key, ['version', *_SECTIONS])}")
    if version != VERSION or isinstance(version, bool | float):
        raise InputError(f"{name} must begin with the line 'version = {VERSION}'.")


def _unknown(key: str, known: Sequence[str]) -> str:
    lowered = {name.lower(): name for name in known}
    close = difflib.get_close_matches(key.lower(), lowered, 1)
    return f"unknown key {key!r}. " + (f"Did you mean {lowered[close[0]]!r}?" if close else f"Use {', '.join(known)}.")


def _applied(parameters: Parameters, section: str, arguments: Mapping[str, Any]) -> Parameters:
    method = getattr(parameters, f"with_{section}")
    wanted = inspect.signature(method).parameters
    for key in arguments:
        if key not in wanted:
            raise InputError(_unknown(key, list(wanted)))
    if missing := [key for key, entry in wanted.items() if entry.default is entry.empty and key not in arguments]:
        raise InputError(f"it lacks {', '.join(missing)}.")
    with public_errors():
        result: Parameters = method(**arguments)
    return result


def _update(table: Any, before: Mapping[str, Any], arguments: Mapping[str, Any], parameters: Parameters) -> None:
    """Only the values that change are touched, so that the comments beside the others stay."""
    for key in before.keys() - arguments.keys():
        table.pop(key, None)
    for key, value in arguments.items():
        if before.get(key) != value:
            table[key] = value
            if key in ("IDs", "solvents", "against") and not isinstance(table, tomlkit.items.InlineTable):
                names = [
                    compound_of(database_of(parameters), ID).name for ID in ([value] if key == "against" else value)
                ]
                if [name.lower() for name in names] != [ID.lower() for ID in ([value] if key == "against" else value)]:
                    table[key].comment(" + ".join(names))


def _records(parameters: Parameters) -> Iterator[_Record]:
    """In the order of the sections, and of the entries within each; without what has its default."""
    found = sorted(_raw_records(parameters), key=lambda record: (_SECTIONS.index(record[0]), str(record[1])))
    for section, identity, arguments in found:
        kept = {key: value for key, value in arguments.items() if value is not None and value != ""}
        yield _Record(section, identity, {k: list(v) if isinstance(v, tuple) else v for k, v in kept.items()})


def _own_words(source: str) -> str:
    return source.removeprefix(GIVEN).removeprefix(": ")


def _short(terms: Sequence[float]) -> Any:
    return terms[0] if len(terms) == 1 else terms


def _raw_records(p: Parameters) -> Iterator[tuple[str, Hashable, dict[str, Any]]]:
    for liquid in database_of(p).entries.liquids:
        yield "liquid", compound_of(database_of(p), liquid.name).CAS, liquid._asdict()
    for fluid in database_of(p).entries.molecules:
        values = {key: value for key, value in fluid._asdict().items() if key not in ("key", "sites_A", "sites_B")}
        yield "soft_saft", fluid.key, values | {"sites": (fluid.sites_A, fluid.sites_B)}
    for keys, (T, sigma, source) in database_of(p).entries.tensions:
        IDs = tuple(sorted(keys))
        yield "tension", (IDs, T), {"IDs": IDs, "sigma": sigma, "T": T, "source": _own_words(source)}
    for pair in database_of(p).entries.pairs:
        values = dict(
            zip(_PAIR_ARGUMENTS[pair.kind], (_short(pair.forward), _short(pair.back), pair.shape), strict=True)
        )
        yield (
            pair.kind,
            tuple(sorted(pair.keys)),
            {"IDs": pair.keys, **values, "T_range": pair.T_range, "source": pair.source},
        )
    for term in database_of(p).entries.salt_terms:
        solvents = sorted(term.solvents, key=lambda key: key != WATER)
        where = {"solvents": solvents} if term.surface else {"solvents": solvents[:1], "against": solvents[-1]}
        values = {"species": term.species, **where, "Gamma": _short(term.Gamma), "K": _short(term.K)}
        yield "salt_term", term[:3], values | {"m_max": term.m_max, "T_range": term.T_range, "source": term.source}
    for curve in database_of(p).entries.curves:
        values = {"IDs": curve[:2], "Vfls": curve.Vfls, "sigmas": curve.sigmas, "source": curve.source}
        yield "curve", tuple(sorted(curve[:2])), values
    if database_of(p).entries.monolayer.coverage or not database_of(p).entries.monolayer.ideal:
        yield (
            "monolayer",
            (),
            {
                "coverage": database_of(p).entries.monolayer.coverage,
                "ideal": database_of(p).entries.monolayer.ideal and None,
                "source": database_of(p).entries.monolayer.source,
            },
        )
    for row in database_of(p).entries.redlich_kister:
        values = {"IDs": row.keys, "coefficients": row.coefficients, "T": row.T, "source": _own_words(row.source)}
        yield "redlich_kister", tuple(sorted(row.keys)), values
    for one in database_of(p).entries.influences:
        value = (one.value, one.slope) if one.slope else one.value
        yield "influence", one[:2], {"IDs": one.keys, one.name: value, "eos": one.eos, "source": one.source}
    for both in database_of(p).entries.molecule_pairs:
        yield "soft_saft_pair", both.keys, {"IDs": both.keys, "xi": both.xi, "eta": both.eta, "source": both.source}
