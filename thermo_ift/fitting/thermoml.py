"""Tensions and liquid-liquid equilibria from a ThermoML file, IUPAC's format for measurements.

The one library for it needs Python 3.11 and some twenty packages, web clients among them, so this reads the XML itself.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.fitting.dataset import MOST_POINTS, Dataset, checked
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import component_salt
from thermo_ift_adapters.identifiers import identify_record

_LARGEST = 50_000_000  # bytes
_TENSIONS = {"Surface tension liquid-gas, N/m": "surface", "Interfacial tension, N/m": "interfacial"}
_TEMPERATURES = ("Temperature, K", "Liquid-liquid equilibrium temperature, K")
_BASES = {"Mole fraction": "zs", "Mass fraction": "ws", "Molality, mol/kg": "mol/kg"}


class _Quantity(NamedTuple):
    name: str
    compound: str
    phase: str


class _Point(NamedTuple):
    """`amounts` are those that the file gives of one liquid, by compound."""

    place: str
    T: float
    basis: str
    amounts: Mapping[str, float]
    sigma: float
    uncertainty: float
    tie_line: int


def is_thermoml(source: object) -> bool:
    return isinstance(source, str | Path) and str(source).lower().endswith(".xml")


def _root(path: Path) -> Element:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST + 1)
        if len(content) > _LARGEST or b"<!ENTITY" in content.replace(b"\0", b""):
            raise InputError(f"{path} is over {_LARGEST // 10**6} MB or defines entities, as no ThermoML file does.")
        root = ElementTree.fromstring(content.lstrip(b" \r\n\t"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{path} is not valid XML: {error}.") from None
    for element in root.iter():
        element.tag, element.text = element.tag.rpartition("}")[2], (element.text or "").strip()
    if root.tag != "DataReport":
        raise InputError(f"{path} is not ThermoML: it begins with <{root.tag}>, not <DataReport>.")
    return root


def _reference(element: Element) -> str:
    return next((e.text or "" for tag in ("nOrgNum", "nCompIndex", "nCASRNum") for e in element.iter(tag)), "")


def _identifier(compound: Element, parameters: Parameters) -> str:
    """By its InChI, since a name alone is often that of another isomer; else by the first name that is known."""
    names = [element.text or "" for element in compound.findall("sCommonName")]
    digits = compound.findtext("RegNum/nCASRNum", "")
    known = identify_record(
        digits and f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}", compound.findtext("sStandardInChI", "")
    )
    for name in [*([known.CAS] if known else []), *names]:
        try:
            with public_errors():
                found = compound_of(database_of(parameters), name)
                return found.name if compound_of(database_of(parameters), found.name).CAS == found.CAS else name
        except InterfaceError:
            continue
    return names[0] if names else "an unnamed compound"


def _quantity(element: Element) -> _Quantity:
    kinds = [e for tag in ("VariableType", "ConstraintType") for kind in element.iter(tag) for e in kind]
    name = kinds[0].text if kinds else element.findtext(".//ePropName")
    phase = next((e.text for tag in ("ePropPhase", "eVarPhase", "eConstraintPhase") for e in element.iter(tag)), "")
    about = next((e for tag in ("VariableID", "ConstraintID", "Property-MethodID") for e in element.iter(tag)), element)
    return _Quantity(name or "", _reference(about), phase or "")


def _points(block: Element, place: str, components: int) -> Iterator[tuple[str, _Point]]:
    """Each with its kind. One whose composition is not given in full is passed over."""
    variables = {e.findtext("nVarNumber"): _quantity(e) for e in block.findall("Variable")}
    properties = {e.findtext("nPropNumber"): _quantity(e) for e in block.findall("Property")}
    fixed = {_quantity(e): float(e.findtext("nConstraintValue", "nan")) for e in block.findall("Constraint")}
    liquids = sum((e.text or "").startswith("Liquid") for e in block.findall("PhaseID/ePhase"))
    for number, entry in enumerate(block.findall("NumValues"), 1):
        values, uncertainties = dict(fixed), {}
        values |= {
            variables[e.findtext("nVarNumber")]: float(e.findtext("nVarValue", "nan"))
            for e in entry.findall("VariableValue")
        }
        for e in entry.findall("PropertyValue"):
            quantity = properties[e.findtext("nPropNumber")]
            expanded = e.findtext(".//nCombExpandUncertValue") or e.findtext(".//nExpandUncertValue") or "nan"
            values[quantity] = float(e.findtext("nPropValue", "nan"))
            uncertainties[quantity] = float(e.findtext(".//nStdUncertValue") or float(expanded) / 2)
        T = next((value for quantity, value in values.items() if quantity.name in _TEMPERATURES), np.nan)
        phases: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for quantity, value in values.items():
            if (
                quantity.name in _BASES
                and (quantity.phase or "Liquid").startswith(("Liquid", "Solution"))
                and np.isfinite(value)
            ):
                phases[quantity.phase, _BASES[quantity.name]][quantity.compound] = value
        whole = [(basis, amounts) for (_, basis), amounts in phases.items() if len(amounts) >= components - 1]
        at = f"{place}, point {number}"
        for quantity in (
            quantity for quantity in values if quantity.name in _TENSIONS and T > 0 and values[quantity] > 0
        ):
            kind = _TENSIONS[quantity.name]
            if components == 1 + (kind == "interfacial"):
                yield kind, _Point(at, T, "", {}, values[quantity], uncertainties[quantity], 0)
            elif kind == "surface" and whole:
                yield kind, _Point(at, T, *whole[0], values[quantity], uncertainties[quantity], 0)
        if liquids == 2 and T > 0 and not any(q.name in _TENSIONS for q in values) and len(whole) >= components - 1:
            yield from (("solubility", _Point(at, T, *liquid, np.nan, np.nan, id(entry))) for liquid in whole)


def from_thermoml(source: str | Path, IDs: Sequence[str] | None, kind: str | None, parameters: Parameters) -> Dataset:
    """The one system that `IDs` and `kind` leave, with the file's values for its pure components."""
    path = Path(source).expanduser()
    root, systems = _root(path), defaultdict(list)
    names = {_reference(compound): _identifier(compound, parameters) for compound in root.findall("Compound")}
    for number, block in enumerate(root.findall("PureOrMixtureData"), 1):
        try:
            own = tuple(sorted(names[_reference(component)] for component in block.findall("Component")))
            for found, point in _points(block, f"{path}, data set {number}", len(own)):
                systems[found, own].append(point._replace(amounts={names[c]: x for c, x in point.amounts.items()}))
        except (KeyError, ValueError) as error:
            raise InputError(f"{path}, data set {number}: cannot read {error}.") from None
    wanted = IDs and {compound_of(database_of(parameters), ID).name.lower() for ID in IDs}
    chosen = [key for key in systems if kind in (None, key[0]) and wanted in (None, {name.lower() for name in key[1]})]
    chosen = [key for key in chosen if len(key[1]) > 1] or chosen
    if len(chosen) != 1:
        held = "; ".join(f"{' + '.join(own)} ({found})" for found, own in systems)
        raise InputError(
            f"{path} holds {held}. Choose one by its components and its kind."
            if systems
            else f"{path} holds no tension or liquid-liquid equilibrium with a temperature and a whole composition."
        )
    (found, own), points = chosen[0], systems[chosen[0]]
    for name in own if found == "surface" and len(own) > 1 else ():
        pure = {other: float(other == name) for other in own}
        points = points + [point._replace(amounts=pure, basis="zs") for point in systems.get((found, (name,)), ())]
    doi = root.findtext("Citation/sDOI")
    return _dataset(f"doi:{doi}" if doi else path.name, found, own, points, parameters)


def _dataset(source: str, kind: str, IDs: Sequence[str], points: Sequence[_Point], parameters: Parameters) -> Dataset:
    if len(points) > MOST_POINTS:
        raise InputError(f"{source} has more than {MOST_POINTS} points, the most that a fit takes.")
    compounds = [compound_of(database_of(parameters), ID) for ID in IDs]
    masses = np.array([compound.MW for compound in compounds]) * 1e-3
    moles = np.array([_moles(point, IDs, masses) for point in points])
    salts = {i: ID for i, ID in enumerate(IDs) if kind == "surface" and len(IDs) > 1 and component_salt(compounds[i])}
    solvents = [i for i in range(len(IDs)) if i not in salts]
    kept = moles[:, solvents].sum(axis=1) > 0  # a molten salt is no brine
    T, sigma, uncertainty, ties = np.array([(p.T, p.sigma, p.uncertainty, p.tie_line) for p in points]).T
    data = Dataset(
        source,
        [IDs[i] for i in solvents],
        [point.place for point in points],
        T,
        sigma=None if kind == "solubility" else sigma,
        uncertainty=uncertainty if (uncertainty > 0).all() else None,
        salts={
            ID: (moles[:, i] / (moles[:, solvents] @ masses[solvents] + 1e-300), "mol/kg") for i, ID in salts.items()
        },
        tie_lines=ties if kind == "solubility" and len(IDs) > 2 else None,
        kind=kind,
    ).where(kept)
    zs = moles[kept][:, solvents]
    return checked(data, {} if kind == "interfacial" else {"zs": zs / zs.sum(axis=1, keepdims=True)}, parameters)


def _moles(point: _Point, IDs: Sequence[str], masses: Floats) -> Floats:
    given = np.array([point.amounts.get(ID, np.nan) for ID in IDs])
    if point.basis == "mol/kg":
        return np.where(np.isnan(given), 1 / masses, given)
    whole = np.where(np.isnan(given), round(1 - np.nansum(given), 12), given)
    return whole / masses if point.basis == "ws" else whole
