"""The reading of tensions and liquid-liquid equilibria from ThermoML, IUPAC's XML format for measurements.

A file lists its compounds, and then its data sets (``PureOrMixtureData``). A data set declares its constraints,
variables and properties, and holds one ``NumValues`` element for each point.

The one library for the format needs Python 3.11 and some twenty packages, web clients among them, so this module
reads the XML itself.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeGuard
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from thermo_ift._errors import InputError, InterfaceError, public_errors
from thermo_ift.fitting.dataset import BALANCE_DECIMALS, MAX_POINTS, Dataset, validated
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import component_salt
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import identify_record

_MAX_FILE_BYTES = 50_000_000
_COVERAGE_FACTOR = 2  # An expanded uncertainty is taken to be this many standard uncertainties.
_AMBIENT_PRESSURE = 1.1e5  # Pa, at most
_TINY_MASS = 1e-300  # kg. Avoids a division by zero at a point that has no solvent.

# ThermoML's names for the quantities that are read.
_TENSION_KINDS = {"Surface tension liquid-gas, N/m": "surface", "Interfacial tension, N/m": "interfacial"}
_TEMPERATURES = ("Temperature, K", "Liquid-liquid equilibrium temperature, K")
_PRESSURE = "Pressure, kPa"
_COMPOSITION_BASES = {"Mole fraction": "zs", "Mass fraction": "ws", "Molality, mol/kg": "mol/kg"}


class _Quantity(NamedTuple):
    """A constraint, variable or property, with the compound and the phase that it refers to, if any."""

    name: str
    compound: str
    phase: str


class _Composition(NamedTuple):
    """The amounts that a file gives for one liquid, by compound. One compound may be left out as the balance."""

    basis: str
    amounts: Mapping[str, float]


class _Point(NamedTuple):
    """One tension in N/m, or one saturated liquid, at T in K."""

    kind: str
    location: str
    T: float
    composition: _Composition
    sigma: float = np.nan
    uncertainty: float = np.nan
    tie_line: int = 0  # Liquids in equilibrium with each other share this number.
    P: float = np.nan  # Pa
    is_under_gas: bool = False  # A gas is in excess, and the composition is free of it.


class _System(NamedTuple):
    """A kind of measurement on some components, which are sorted by name. One of them may be a gas in excess."""

    kind: str
    IDs: tuple[str, ...]
    gas: str = ""


def is_thermoml(source: object) -> TypeGuard[str | Path]:
    """Return whether this is the path of an XML file."""
    return isinstance(source, str | Path) and str(source).lower().endswith(".xml")


def from_thermoml(source: str | Path, IDs: Sequence[str], kind: str | None, parameters: Parameters) -> Dataset:
    """Return the measurements of the one system in the file that matches `IDs` and `kind`, where these are given.

    A mixture's surface tensions come with the file's values for its pure components.
    """
    path = Path(source).expanduser()
    database = database_of(parameters)
    root = _parse(path)
    systems = _read_systems(root, path, database)
    system = _choose_system(list(systems), IDs, kind, path, database)
    points = systems[system]
    if system.kind == "surface" and len(system.IDs) > 1 and not system.gas:
        points = points + _pure_component_points(systems, system)
    doi = root.findtext("Citation/sDOI")
    return _to_dataset(f"doi:{doi}" if doi else path.name, system, points, database)


def _parse(path: Path) -> Element:
    """Return the file's root element, with no namespace on any tag and no white space around any text."""
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_FILE_BYTES + 1)
        # Entities can expand without limit. Dropping the zero bytes finds them in UTF-16 too.
        if len(content) > _MAX_FILE_BYTES or b"<!ENTITY" in content.replace(b"\0", b""):
            raise InputError(
                f"{path} is over {_MAX_FILE_BYTES // 10**6} MB or defines entities, as no ThermoML file does."
            )
        root = ElementTree.fromstring(content.lstrip(b" \r\n\t"))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{path} is not valid XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.text = (element.text or "").strip()
    if root.tag != "DataReport":
        raise InputError(f"{path} is not ThermoML: it begins with <{root.tag}>, not <DataReport>.")
    return root


def _descendants(element: Element, *tags: str) -> Iterator[Element]:
    """Yield the elements within this one that have the first tag, then those that have the second, and so on."""
    for tag in tags:
        yield from element.iter(tag)


def _first_text(element: Element, *tags: str) -> str:
    """Return the text of the first of `_descendants`, or an empty string."""
    return next((found.text or "" for found in _descendants(element, *tags)), "")


def _compound_number(element: Element) -> str:
    """Return the number by which this element refers to a compound, or an empty string."""
    return _first_text(element, "nOrgNum", "nCompIndex", "nCASRNum")


def _compound_ID(compound: Element, database: Database) -> str:
    """Return a name by which this package knows a ``Compound``, or else the file's first name for it.

    Its InChI and CAS number are tried before its names, since a name alone is often that of another isomer.
    """
    names = [element.text or "" for element in compound.findall("sCommonName")]
    digits = compound.findtext("RegNum/nCASRNum", "")
    CAS = f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}" if digits else ""
    identity = identify_record(CAS, compound.findtext("sStandardInChI", ""))
    candidates = [identity.CAS, *names] if identity else names
    for candidate in candidates:
        try:
            with public_errors():
                substance = compound_of(database, candidate)
                name_is_unambiguous = compound_of(database, substance.name).CAS == substance.CAS
        except InterfaceError:
            continue
        return substance.name if name_is_unambiguous else candidate
    return names[0] if names else "an unnamed compound"


def _read_systems(root: Element, path: Path, database: Database) -> dict[_System, list[_Point]]:
    """Return all usable points of the file by system, with their amounts keyed by the compounds' IDs."""
    ID_of = {_compound_number(compound): _compound_ID(compound, database) for compound in root.findall("Compound")}
    known = {ID: _known_compound(ID, database) for ID in ID_of.values()}
    systems = defaultdict(list)
    for number, data_set in enumerate(root.findall("PureOrMixtureData"), 1):
        location = f"{path}, data set {number}"
        try:
            IDs = tuple(sorted(ID_of[_compound_number(component)] for component in data_set.findall("Component")))
            gas = _gas_over_one_liquid(IDs, known)
            gas_number = next((number for number, ID in ID_of.items() if gas == ID), None)
            for point in _read_points(data_set, location, len(IDs), gas_number):
                amounts = {ID_of[compound]: amount for compound, amount in point.composition.amounts.items()}
                composition = _Composition(point.composition.basis, amounts)
                system = _System(point.kind, IDs, gas if point.is_under_gas else "")
                systems[system].append(point._replace(composition=composition))
        except (KeyError, ValueError) as error:
            raise InputError(f"{location}: cannot read {error}.") from None
    return dict(systems)


def _known_compound(ID: str, database: Database) -> Substance | None:
    try:
        with public_errors():
            return compound_of(database, ID)
    except InterfaceError:
        return None


def _gas_over_one_liquid(IDs: Sequence[str], known: Mapping[str, Substance | None]) -> str:
    """Return the gas of a system that is one gas, one liquid and any salts; else an empty string."""
    compounds = {ID: compound for ID in IDs if (compound := known[ID])}
    gases = [ID for ID, compound in compounds.items() if compound.is_light_gas]
    salts = [ID for ID, compound in compounds.items() if component_salt(compound)]
    return gases[0] if len(gases) == 1 and len(IDs) - len(salts) == 2 else ""


def _read_quantity(element: Element) -> _Quantity:
    """Return what a ``Constraint``, ``Variable`` or ``Property`` declares."""
    types = [child for parent in _descendants(element, "VariableType", "ConstraintType") for child in parent]
    name = types[0].text if types else element.findtext(".//ePropName")
    subject = next(_descendants(element, "VariableID", "ConstraintID", "Property-MethodID"), element)
    phase = _first_text(element, "ePropPhase", "eVarPhase", "eConstraintPhase")
    return _Quantity(name or "", _compound_number(subject), phase)


def _read_values(data_set: Element) -> Iterator[tuple[Element, dict[_Quantity, float], dict[_Quantity, float]]]:
    """Yield each ``NumValues`` element, the values of all its quantities, and the uncertainties of its properties."""
    variables = {item.findtext("nVarNumber"): _read_quantity(item) for item in data_set.findall("Variable")}
    properties = {item.findtext("nPropNumber"): _read_quantity(item) for item in data_set.findall("Property")}
    constraints = {
        _read_quantity(item): float(item.findtext("nConstraintValue", "nan")) for item in data_set.findall("Constraint")
    }
    for entry in data_set.findall("NumValues"):
        values = dict(constraints)
        uncertainties = {}
        for item in entry.findall("VariableValue"):
            quantity = variables[item.findtext("nVarNumber")]
            values[quantity] = float(item.findtext("nVarValue", "nan"))
        for item in entry.findall("PropertyValue"):
            quantity = properties[item.findtext("nPropNumber")]
            values[quantity] = float(item.findtext("nPropValue", "nan"))
            uncertainties[quantity] = _standard_uncertainty(item)
        yield entry, values, uncertainties


def _standard_uncertainty(property_value: Element) -> float:
    """Return the standard uncertainty of a ``PropertyValue``, or NaN if it states none."""
    standard = property_value.findtext(".//nStdUncertValue")
    if standard:
        return float(standard)
    expanded = property_value.findtext(".//nCombExpandUncertValue") or property_value.findtext(".//nExpandUncertValue")
    return float(expanded) / _COVERAGE_FACTOR if expanded else np.nan


def _read_points(data_set: Element, data_set_location: str, components: int, gas: str | None) -> Iterator[_Point]:
    """Yield a data set's tensions and saturated liquids. Those without a temperature or a composition are skipped.

    `gas` is the number of the compound that may be a gas over one liquid.
    """
    liquid_phases = sum((phase.text or "").startswith("Liquid") for phase in data_set.findall("PhaseID/ePhase"))
    for number, (entry, values, uncertainties) in enumerate(_read_values(data_set), 1):
        T = next((value for quantity, value in values.items() if quantity.name in _TEMPERATURES), np.nan)
        if not T > 0:
            continue
        location = f"{data_set_location}, point {number}"
        P = next((value * 1e3 for quantity, value in values.items() if quantity.name == _PRESSURE), np.nan)
        liquids = _liquid_compositions(values, components)
        gas_free = _gas_free_composition(values, components, gas) if gas and P > 0 and not liquids else None
        tensions = {quantity: value for quantity, value in values.items() if quantity.name in _TENSION_KINDS}
        for quantity, sigma in tensions.items():
            kind = _TENSION_KINDS[quantity.name]
            composition = _composition_of_tension(kind, components, liquids)
            point = _Point(kind, location, T, _Composition("", {}), sigma, uncertainties[quantity], P=P)
            if sigma > 0 and gas_free is not None:
                yield point._replace(kind="surface", composition=gas_free, is_under_gas=True)
            elif sigma > 0 and composition is not None:
                yield point._replace(composition=composition)
        # One saturated liquid is of use for a binary, but a ternary's tie line needs both.
        if liquid_phases == 2 and not tensions and len(liquids) >= components - 1:
            for composition in liquids:
                yield _Point("solubility", location, T, composition, tie_line=id(entry), P=P)


def _liquid_compositions(values: Mapping[_Quantity, float], components: int) -> list[_Composition]:
    """Return the composition of each liquid for which a point gives all amounts, or all but one."""
    by_phase_and_basis: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    for quantity, value in values.items():
        is_of_liquid = not quantity.phase or quantity.phase.startswith(("Liquid", "Solution"))
        if quantity.name in _COMPOSITION_BASES and is_of_liquid and np.isfinite(value):
            basis = _COMPOSITION_BASES[quantity.name]
            by_phase_and_basis[quantity.phase, basis][quantity.compound] = value
    return [
        _Composition(basis, amounts)
        for (_, basis), amounts in by_phase_and_basis.items()
        if len(amounts) >= components - 1
    ]


def _gas_free_composition(values: Mapping[_Quantity, float], components: int, gas: str) -> _Composition | None:
    """Return the molalities of the salts in one liquid under a gas, or None if the point does not give them all."""
    if components == 2:
        return _Composition("mol/kg", {})
    liquids = _liquid_compositions(values, components - 1)
    return next((one for one in liquids if one.basis == "mol/kg" and gas not in one.amounts), None)


def _composition_of_tension(kind: str, components: int, liquids: Sequence[_Composition]) -> _Composition | None:
    """Return the composition that belongs to a tension, or None if the tension cannot be used.

    It is empty for a pure liquid's surface and for a binary's two liquids, which need none.
    """
    if (kind, components) in (("surface", 1), ("interfacial", 2)):
        return _Composition("", {})
    if kind == "surface" and liquids:
        return liquids[0]
    return None


def _choose_system(
    systems: Sequence[_System], IDs: Sequence[str], kind: str | None, path: Path, database: Database
) -> _System:
    """Return the one system that matches `IDs` and `kind`. Mixtures are preferred to pure liquids."""
    wanted = {compound_of(database, ID).name.lower() for ID in IDs}
    if not systems:
        raise InputError(
            f"{path} holds no tension or liquid-liquid equilibrium with a temperature and a whole composition."
        )
    matching = [system for system in systems if kind in (None, system.kind) or (system.gas and kind != "solubility")]
    if wanted:
        matching = [system for system in matching if wanted == {ID.lower() for ID in system.IDs}]
    mixtures = [system for system in matching if len(system.IDs) > 1]
    candidates = mixtures or matching
    if len(candidates) != 1:
        contents = "; ".join(f"{' + '.join(system.IDs)} ({system.kind})" for system in systems)
        raise InputError(f"{path} holds {contents}. Choose one by its components and its kind.")
    return candidates[0]


def _pure_component_points(systems: Mapping[_System, Sequence[_Point]], mixture: _System) -> list[_Point]:
    """Return the file's points for the mixture's pure components, as points of that mixture."""
    points = []
    for ID in mixture.IDs:
        pure = _Composition("zs", {other: float(other == ID) for other in mixture.IDs})
        for point in systems.get(_System(mixture.kind, (ID,)), ()):
            points.append(point._replace(composition=pure))
    return points


def _to_dataset(source: str, system: _System, points: Sequence[_Point], database: Database) -> Dataset:
    """Return one system's points as a dataset. For a mixture's surface, any salts become molalities."""
    if len(points) > MAX_POINTS:
        raise InputError(f"{source} has more than {MAX_POINTS} points, the most that a fit takes.")
    kind = system.kind
    IDs = [ID for ID in system.IDs if system.gas != ID]
    compounds = [compound_of(database, ID) for ID in IDs]
    molar_masses = np.array([compound.MW for compound in compounds]) * 1e-3  # kg/mol
    moles = np.array([_moles(point.composition, IDs, molar_masses) for point in points])

    may_be_brine = kind == "surface" and len(IDs) > 1
    salts = [i for i, compound in enumerate(compounds) if may_be_brine and component_salt(compound)]
    solvents = [i for i in range(len(IDs)) if i not in salts]
    solvent_moles = moles[:, solvents]
    solvent_mass = solvent_moles @ molar_masses[solvents] + _TINY_MASS

    uncertainties = np.array([point.uncertainty for point in points])
    P, warnings = _pressures(source, system, points)
    has_tie_lines = kind == "solubility" and len(IDs) > 2
    data = Dataset(
        source=source,
        IDs=[IDs[i] for i in solvents],
        locations=[point.location for point in points],
        T=np.array([point.T for point in points]),
        P=P,
        sigma=None if kind == "solubility" else np.array([point.sigma for point in points]),
        uncertainty=uncertainties if (uncertainties > 0).all() else None,
        salts={IDs[i]: (moles[:, i] / solvent_mass, "mol/kg") for i in salts},
        tie_lines=np.array([point.tie_line for point in points], float) if has_tie_lines else None,
        kind=None if system.gas else kind,  # Against a dense gas, files use both names.
        gas={system.gas: np.ones(len(points))} if system.gas else {},
        warnings=warnings,
    )
    has_solvent = solvent_moles.sum(axis=1) > 0  # A molten salt is no brine.
    solvent_moles = solvent_moles[has_solvent]
    fractions = {}
    if kind != "interfacial":
        fractions["zs"] = solvent_moles / solvent_moles.sum(axis=1, keepdims=True)
    return validated(data.subset(has_solvent), fractions, database)


def _pressures(source: str, system: _System, points: Sequence[_Point]) -> tuple[Floats | None, list[str]]:
    """Return the pressures in Pa if they matter, and a warning if some are raised and yet cannot be used.

    Most files state a nominal atmosphere, even for a liquid near its boiling point. That is taken as no pressure.
    """
    P = np.array([point.P for point in points])
    if not system.gas and not (P > _AMBIENT_PRESSURE).any():
        return None, []
    if (P > 0).all():
        return P, []
    highest = np.nanmax(P) / 1e6
    return None, [f"{source} has pressures of up to {highest:.3g} MPa. They are not used, since some points have none."]


def _moles(composition: _Composition, IDs: Sequence[str], molar_masses: Floats) -> Floats:
    """Return the moles of each component in an arbitrary amount of liquid. The molar masses are in kg/mol."""
    given = np.array([composition.amounts.get(ID, np.nan) for ID in IDs])
    is_balance = np.isnan(given)
    if composition.basis == "mol/kg":
        return np.where(is_balance, 1 / molar_masses, given)
    fractions = np.where(is_balance, round(1 - np.nansum(given), BALANCE_DECIMALS), given)
    return fractions / molar_masses if composition.basis == "ws" else fractions
