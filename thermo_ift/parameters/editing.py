"""The work behind the ``with_`` methods of `Parameters`, whose docstrings describe the arguments.

Each ``add_`` function validates one method's arguments and returns the database's entries with the new one among
them. A new entry replaces an older one for the same compounds.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.models.langmuir import at_temperature
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS, R
from thermo_ift.parameters.checks import (
    INFLUENCE_LIMITS,
    MOLECULAR_WEIGHT,
    Limits,
    eos_family,
    molecular_weight,
    source_text,
    temperature_coefficients,
    temperature_range,
)
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import (
    Entries,
    Influence,
    Liquid,
    Measured,
    Molecule,
    MoleculePair,
    Monolayer,
    PairEntry,
    RedlichKisterRow,
    SaltTerm,
    TernaryCurve,
    cited,
)
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import charge, ion_named
from thermo_ift.substances.substance import liquid_key
from thermo_ift_adapters.errors import UnusableInput

_DENSITY = Limits(50, 2e4, "kg/m^3")
_MEASURED_T = Limits(50, 1000, "K")
_MEASURED_TENSION = Limits(1e-7, 0.2, "N/m")

_NRTL_TAU = Limits(-20, 60)
_NRTL_ALPHA = Limits(0.01, 1)
_INTERFACIAL_K = Limits(0, 1e6)
_INTERFACIAL_K_SLOPE = Limits(-0.5, 0.5, "1/K")
_SURFACE_TAU = Limits(1e-8, 1e8)
_SURFACE_K = Limits(-1, 1)

_VOLUME_FRACTION = Limits(0, 1)
_BLEND_TENSION = Limits(0, 0.1, "N/m")
_MONOLAYER_COVERAGE = Limits(1e-8, 1e-3, "mol/m^2")
_REDLICH_KISTER_COEFFICIENT = Limits(-1, 1, "N/m")
_REDLICH_KISTER_T = Limits(1, 2000, "K")

_SEGMENT_NUMBER = Limits(1, 1e3)
_SEGMENT_DIAMETER = Limits(1e-10, 1e-9, "m")
_SEGMENT_ENERGY = Limits(5, 2000, "K")
_BOND_ENERGY = Limits(0, 1e4, "K")
_BONDING_VOLUME = Limits(0, 1e-25, "m^3")
_SITE_COUNTS = range(9)
_UNLIKE_FACTOR = Limits(0.5, 1.5)

_MOLALITY = Limits(1e-9, 1e3, "mol/kg")
_SURFACE_EXCESS = Limits(-0.1, 0.1, "mol/m^2")
_ADSORPTION_CONSTANT = Limits(0, 1e12)
_MAX_SALT_EFFECT = 0.1  # N/m at 1 mol/kg. A larger effect points to a Gamma in the wrong unit.


def add_liquid(database: Database, name: str, MW: float | None, rho: float, smiles: str, source: str) -> Entries:
    """Return the entries with a liquid that the user defines."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"A liquid needs a name, not {name!r}.")
    if smiles:
        MW = molecular_weight(smiles, MW)
    liquid = Liquid(
        name=name.strip(),
        MW=MOLECULAR_WEIGHT.check("MW", MW),
        rho=_DENSITY.check("rho", rho),
        smiles=smiles or "",
        source=source_text(source),
    )
    others = [old for old in database.entries.liquids if liquid_key(old.name) != liquid_key(liquid.name)]
    return replace(database.entries, liquids=(*others, liquid))


def add_tension(database: Database, IDs: Sequence[str], sigma: float, T: float, source: str) -> Entries:
    """Return the entries with a measured tension of one liquid or of a pair. Those at other temperatures stay."""
    keys = frozenset(_one_or_two_keys(database, IDs))
    measured = Measured(
        T=_MEASURED_T.check("T", T),
        sigma=_MEASURED_TENSION.check("sigma", sigma),
        source=cited(source_text(source)),
    )
    others = [(old_keys, old) for old_keys, old in database.entries.tensions if (old_keys, old.T) != (keys, measured.T)]
    return replace(database.entries, tensions=(*others, (keys, measured)))


def add_nrtl(
    database: Database,
    IDs: Sequence[str],
    tau12: float | Sequence[float],
    tau21: float | Sequence[float],
    alpha: float,
    T_range: Sequence[float] | None,
    source: str,
) -> Entries:
    """Return the entries with a pair's NRTL parameters. Each tau is checked in the middle of `T_range`."""
    terms12 = temperature_coefficients("tau12", tau12, max_terms=4)
    terms21 = temperature_coefficients("tau21", tau21, max_terms=4)
    valid_range = temperature_range(T_range)
    T = sum(valid_range) / 2 if valid_range else T_ROOM
    _NRTL_TAU.check(f"tau12 at {T:g} K", _nrtl_tau(terms12, T))
    _NRTL_TAU.check(f"tau21 at {T:g} K", _nrtl_tau(terms21, T))
    alpha = _NRTL_ALPHA.check("alpha", alpha)
    entry = PairEntry("nrtl", _two_keys(database, IDs), terms12, terms21, alpha, valid_range, source_text(source))
    return _with_pair(database.entries, entry)


def _nrtl_tau(terms: Sequence[float], T: float) -> float:
    """Return tau = a + b / T + c ln T + d T. Terms that are left out are zero."""
    functions_of_T = (1, 1 / T, math.log(T), T)
    return sum(term * function for term, function in zip(terms, functions_of_T, strict=False))


def add_interaction(
    database: Database,
    IDs: Sequence[str],
    k12: float,
    k21: float,
    slope: float,
    T_range: Sequence[float] | None,
    source: str,
) -> Entries:
    """Return the entries with a pair's interfacial interaction parameters."""
    k12 = _INTERFACIAL_K.check("k12", k12)
    k21 = _INTERFACIAL_K.check("k21", k21)
    slope = _INTERFACIAL_K_SLOPE.check("slope", slope)
    valid_range = temperature_range(T_range)
    entry = PairEntry("interaction", _two_keys(database, IDs), (k12,), (k21,), slope, valid_range, source_text(source))
    return _with_pair(database.entries, entry)


def add_surface_pair(
    database: Database,
    IDs: Sequence[str],
    tau12: float,
    tau21: float,
    k: float,
    T_range: Sequence[float] | None,
    source: str,
) -> Entries:
    """Return the entries with a pair's parameters for Wang, Anderko & Young's surface tension."""
    tau12 = _SURFACE_TAU.check("tau12", tau12)
    tau21 = _SURFACE_TAU.check("tau21", tau21)
    k = _SURFACE_K.check("k", k)
    valid_range = temperature_range(T_range)
    entry = PairEntry("surface_pair", _two_keys(database, IDs), (tau12,), (tau21,), k, valid_range, source_text(source))
    return _with_pair(database.entries, entry)


def _with_pair(entries: Entries, entry: PairEntry) -> Entries:
    others = [old for old in entries.pairs if old.kind != entry.kind or set(old.keys) != set(entry.keys)]
    return replace(entries, pairs=(*others, entry))


def add_curve(
    database: Database, IDs: Sequence[str], Vfls: Sequence[float], sigmas: Sequence[float], source: str
) -> Entries:
    """Return the entries with the measured tensions of a blend of two oils, sorted by volume fraction."""
    common, other = _two_keys(database, IDs)
    if not (hasattr(Vfls, "__len__") and hasattr(sigmas, "__len__") and len(Vfls) == len(sigmas) > 1):
        raise InputError("A curve needs two or more volume fractions, and a tension for each.")
    points = sorted(
        (_VOLUME_FRACTION.check("A volume fraction", fraction), _BLEND_TENSION.check("A tension", sigma))
        for fraction, sigma in zip(Vfls, sigmas, strict=True)
    )
    fractions, tensions = zip(*points, strict=True)
    if any(lower == higher for lower, higher in pairwise(fractions)):
        raise InputError("A curve has two tensions at one volume fraction. Give their mean.")
    curve = TernaryCurve(common, other, fractions, tensions, source_text(source))
    others = [old for old in database.entries.curves if {old.common, old.other} != {common, other}]
    return replace(database.entries, curves=(*others, curve))


def add_redlich_kister(
    database: Database, IDs: Sequence[str], coefficients: Sequence[float], T: float, source: str
) -> Entries:
    """Return the entries with a pair's Redlich-Kister coefficients."""
    keys = _two_keys(database, IDs)
    if not hasattr(coefficients, "__len__") or not len(coefficients):
        raise InputError(f"The coefficients must be a list of one or more numbers, not {coefficients!r:.60}.")
    row = RedlichKisterRow(
        keys=keys,
        coefficients=tuple(_REDLICH_KISTER_COEFFICIENT.check("A coefficient", value) for value in coefficients),
        T=_REDLICH_KISTER_T.check("T", T),
        source=cited(source_text(source)),
    )
    others = [old for old in database.entries.redlich_kister if set(old.keys) != set(keys)]
    return replace(database.entries, redlich_kister=(*others, row))


def add_monolayer(database: Database, coverage: float | None, ideal: bool | None, source: str) -> Entries:
    """Return the entries with new settings of the monolayer. A setting that is None keeps its value."""
    old = database.entries.monolayer
    if coverage is not None:
        coverage = _MONOLAYER_COVERAGE.check("coverage", coverage)
    if ideal not in (None, True, False):
        raise InputError(f"ideal must be true or false, not {ideal!r}.")
    keeps_source = coverage is None and not source
    monolayer = Monolayer(
        coverage=old.coverage if coverage is None else coverage,
        ideal=old.ideal if ideal is None else bool(ideal),
        source=old.source if keeps_source else source_text(source),
    )
    return replace(database.entries, monolayer=monolayer)


def add_influence(
    database: Database,
    IDs: Sequence[str],
    c: float | Sequence[float] | None,
    beta: float | None,
    kappa: float | Sequence[float] | None,
    eos: object,
    source: str,
) -> Entries:
    """Return the entries with one fluid's `c`, or with a pair's `beta`, `kappa` or both."""
    keys = tuple(sorted(_one_or_two_keys(database, IDs)))
    given = {name: value for name, value in {"c": c, "beta": beta, "kappa": kappa}.items() if value is not None}
    allowed = {"c"} if len(keys) == 1 else {"beta", "kappa"}
    if not given or not allowed.issuperset(given):
        raise InputError("Give c for one fluid, or beta or kappa for two.")
    if eos is not None and set(given) == {"kappa"}:
        raise InputError("kappa belongs to an activity model, not to an equation of state. Leave out eos.")
    family = "" if eos is None else eos_family(eos)
    new = [_influence(keys, name, value, family, source) for name, value in given.items()]
    others = [old for old in database.entries.influences if old.keys != keys or old.name not in given]
    return replace(database.entries, influences=(*others, *new))


def _influence(keys: tuple[str, ...], name: str, value: object, family: str, source: str) -> Influence:
    terms = temperature_coefficients(name, value, max_terms=1 if name == "beta" else 2)
    intercept = terms[0]
    slope = terms[1] if len(terms) == 2 else 0.0
    if not slope:
        INFLUENCE_LIMITS[name].check(name, intercept)
    return Influence(keys, name, intercept, slope, source_text(source), eos="" if name == "kappa" else family)


def add_soft_saft(
    database: Database,
    name: str,
    m: float,
    sigma: float,
    epsilon: float,
    sites: tuple[int, int],
    epsilon_HB: float,
    K_HB: float,
    MW: float | None,
    source: str,
) -> Entries:
    """Return the entries with a fluid's soft-SAFT parameters. A fluid of the user's own keeps its earlier `MW`."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"A fluid needs a name, not {name!r}.")
    _check_association(sites, epsilon_HB, K_HB)
    try:
        key = compound_of(database, name).key if MW is None else liquid_key(name)
    except (UnusableInput, MissingDataError):
        raise InputError(f"{name!r} is not a known compound. Give MW too, to define it.") from None
    earlier = database.given_molecule(key)
    earlier_MW = earlier.MW if earlier else None
    molecule = Molecule(
        key=key,
        name=name.strip(),
        MW=earlier_MW if MW is None else MOLECULAR_WEIGHT.check("MW", MW),
        m=_SEGMENT_NUMBER.check("m", m),
        sigma=_SEGMENT_DIAMETER.check("sigma", sigma),
        epsilon=_SEGMENT_ENERGY.check("epsilon", epsilon),
        epsilon_HB=_BOND_ENERGY.check("epsilon_HB", epsilon_HB),
        K_HB=_BONDING_VOLUME.check("K_HB", K_HB),
        sites_A=int(sites[0]),
        sites_B=int(sites[1]),
        source=source_text(source),
    )
    others = [old for old in database.entries.molecules if old.key != key]
    return replace(database.entries, molecules=(*others, molecule))


def _check_association(sites: object, epsilon_HB: float, K_HB: float) -> None:
    if not isinstance(sites, list | tuple) or len(sites) != 2 or not all(count in _SITE_COUNTS for count in sites):
        raise InputError(f"sites must be two whole numbers from 0 to 8, such as (1, 1), not {sites!r}.")
    are_given = [any(sites), epsilon_HB != 0, K_HB != 0]
    if any(are_given) and not all(are_given):
        raise InputError("An associating fluid needs sites, epsilon_HB and K_HB. Give all three, or none.")


def add_soft_saft_pair(database: Database, IDs: Sequence[str], xi: float, eta: float, source: str) -> Entries:
    """Return the entries with the unlike soft-SAFT terms of a pair."""
    pair = MoleculePair(
        keys=tuple(sorted(_two_keys(database, IDs))),
        xi=_UNLIKE_FACTOR.check("xi", xi),
        eta=_UNLIKE_FACTOR.check("eta", eta),
        source=source_text(source),
    )
    others = [old for old in database.entries.molecule_pairs if old.keys != pair.keys]
    return replace(database.entries, molecule_pairs=(*others, pair))


def add_salt_term(
    database: Database,
    species: Sequence[str],
    Gamma: float | Sequence[float],
    K: float | Sequence[float],
    solvents: Sequence[str],
    against: str | None,
    m_max: float | None,
    T_range: Sequence[float] | None,
    source: str,
) -> Entries:
    """Return the entries with the Langmuir term of a pair of species. An anion is stored after its partner."""
    if not isinstance(species, list | tuple) or len(species) != 2 or not all(isinstance(s, str) for s in species):
        raise InputError(f"Name two species in a list, such as ['Na+', 'Cl-'], not {species!r:.60}.")
    max_solvents = 2 if against is None else 1
    if not isinstance(solvents, list | tuple) or not 0 < len(solvents) <= max_solvents:
        raise InputError(f"Name one solvent in a list, or two if it is against air, not {solvents!r:.60}.")
    names = [ion_named(name) or name.strip() for name in species]
    liquids = solvents if against is None else [*solvents, against]
    term = SaltTerm(
        surface=against is None,
        solvents=tuple(sorted({compound_of(database, ID).key for ID in liquids})),
        species=tuple(sorted(names, key=lambda name: charge(name) < 0)),
        Gamma=temperature_coefficients("Gamma", Gamma, max_terms=3),
        K=temperature_coefficients("K", K, max_terms=3),
        m_max=None if m_max is None else _MOLALITY.check("m_max", m_max),
        T_range=temperature_range(T_range),
        source=source_text(source),
    )
    _check_salt_effect(term)
    others = [old for old in database.entries.salt_terms if old.identity != term.identity]
    return replace(database.entries, salt_terms=(*others, term))


def _check_salt_effect(term: SaltTerm) -> None:
    """Raise unless RT |Gamma| ln(1 + K x) is plausible at 25 C, with x the mole ratio at 1 mol/kg of water."""
    Gamma = _SURFACE_EXCESS.check("Gamma at 25 C", at_temperature(term.Gamma, T_ROOM))
    K = _ADSORPTION_CONSTANT.check("K at 25 C", at_temperature(term.K, T_ROOM))
    if R * T_ROOM * abs(Gamma) * math.log1p(K * WATER_MASS) > _MAX_SALT_EFFECT:
        raise InputError(
            "This term would change the tension by over 100 mN/m at 1 mol/kg. Gamma is in mol/m^2: a thousandth "
            "of the papers' numbers."
        )


def _one_or_two_keys(database: Database, IDs: Sequence[str]) -> tuple[str, ...]:
    if isinstance(IDs, list | tuple) and len(IDs) == 1:
        return (compound_of(database, IDs[0]).key,)
    return _two_keys(database, IDs)


def _two_keys(database: Database, IDs: Sequence[str]) -> tuple[str, str]:
    keys = [compound_of(database, ID).key for ID in IDs] if isinstance(IDs, list | tuple) else []
    if len(keys) != 2 or keys[0] == keys[1]:
        raise InputError(f"Name two different liquids in a list, not {IDs!r}.")
    return keys[0], keys[1]
