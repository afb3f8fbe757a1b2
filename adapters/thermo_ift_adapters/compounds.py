"""Pure-component properties, each with the method and the range that thermo uses for it."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from chemicals.elements import molecular_weight, nested_formula_parser, periodic_table
from chemicals.phase_change import Tm_methods
from thermo import ChemicalConstantsPackage

from .errors import MissingProperty, UnusableInput
from .identifiers import identify, identify_record
from .stock_thermo import stock_thermo

# Corresponding-states and group methods: no measurement of the compound lies behind them.
_ESTIMATES = frozenset(
    {
        "MMSNM0", "HTCOSTALD", "YEN_WOODS_SAT", "RACKETT", "YAMADA_GUNN", "BHIRUD_NORMAL", "TOWNSEND_HALES",
        "CAMPBELL_THODOS", "EOS", "MIQUEU", "BROCK_BIRD", "SASTRI_RAO", "PITZER", "PITZER_SIGMA",
        "ZUO_STENBY", "Aleem", "AMBROSE_WALTON", "LEE_KESLER_PSAT", "EDALAT", "SANJARI", "BOILING_CRITICAL",
    }
)  # fmt: skip
_ROOM_TEMPERATURE = (288.15, 303.15)  # K
_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d*|\((?=[A-Z(])|\)\d*)+")  # elements and brackets, each with its count


@dataclass(frozen=True)
class Correlation:
    """A pure property against temperature, in SI units. NaN where thermo has no value."""

    method: str
    Tmin: float
    Tmax: float
    estimated: bool
    _evaluate: Callable[[float], Any] = field(repr=False, compare=False)

    def __call__(self, T: float) -> float:
        try:
            value = self._evaluate(T)
        except RuntimeError:  # raised in place of None once BioSTEAM has been imported
            return math.nan
        return value if isinstance(value, (float, int)) else math.nan

    @classmethod
    def constant(cls, value: float, method: str) -> "Correlation":
        return cls(method, 0.0, math.inf, False, lambda _: value)


@dataclass(frozen=True, eq=False)
class Compound:
    """A component. `CAS` is its name if it has no CAS number; `Tm` is never an estimate."""

    name: str
    CAS: str
    MW: float
    smiles: str = ""
    Tm: float | None = None
    Hfus: float | None = None
    Tc: float | None = None
    volume: Correlation | None = None
    tension: Correlation | None = None
    vapor_pressure: Correlation | None = None
    Pc: float | None = None
    omega: float | None = None
    formula: str = ""
    permittivity: Correlation | None = None

    @property
    def charge(self) -> int:
        """The net charge, summed over the SMILES's bracketed atoms."""
        signs = re.findall(r"([+-])(\d*)\]", self.smiles)
        return sum(int(sign + (count or "1")) for sign, count in signs)


def load_compound(ID: str) -> Compound:
    """Return the compound for a name, CAS number or formula, with thermo's default correlations."""
    return _from_database(identify(ID).CAS)


@lru_cache(maxsize=2048)
@stock_thermo()
def _from_database(CAS: str) -> Compound:
    try:
        constants, correlations = ChemicalConstantsPackage.from_IDs([CAS])
    except (ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise MissingProperty(
            f"thermo cannot load the properties of {identify(CAS).name} ({error}). Try a similar compound."
        ) from error
    return compounds_of(constants, correlations)[0]


@stock_thermo()
def compounds_of(constants: Any, correlations: Any) -> tuple[Compound, ...]:
    """Return the compounds of a thermo package. A legacy Mixture serves as both arguments."""

    def entry(owner: Any, attribute: str, i: int) -> Any:
        values = getattr(owner, attribute, None)
        return None if values is None else values[i]

    compounds = []
    for i, MW in enumerate(constants.MWs):
        name = entry(constants, "names", i)
        CAS = entry(constants, "CASs", i)
        known = identify_record(CAS or "", "")
        if not (name or CAS):
            raise UnusableInput("The constants package has no names or CASs. Give it `CASs=` and `names=`.")
        Tm_is_estimate = known is not None and Tm_methods(known.CAS) == ["JOBACK"]
        Tc = entry(constants, "Tcs", i)
        compounds.append(
            Compound(
                name=name or (known.name if known else CAS),
                CAS=known.CAS if known else CAS or name,
                MW=MW,
                smiles=known.smiles if known else entry(constants, "smiless", i) or "",
                Tm=None if Tm_is_estimate else entry(constants, "Tms", i),
                Hfus=entry(constants, "Hfus_Tms", i) or entry(constants, "Hfusms", i),
                Tc=Tc if Tc and Tc > 0 else None,  # Joback's estimate is negative for very large molecules
                volume=_correlation(entry(correlations, "VolumeLiquids", i)),
                tension=_correlation(entry(correlations, "SurfaceTensions", i)),
                vapor_pressure=_correlation(entry(correlations, "VaporPressures", i)),
                Pc=entry(constants, "Pcs", i),
                omega=entry(constants, "omegas", i),
                formula=known.formula if known else entry(constants, "formulas", i) or "",
                permittivity=_correlation(entry(correlations, "PermittivityLiquids", i)),
            )
        )
    return tuple(compounds)


def _correlation(source: Any) -> Correlation | None:
    if source is None or source.method is None:
        return None
    method = source.method
    # thermo serves a handbook's single room-temperature value at every temperature.
    limits = _ROOM_TEMPERATURE if method.endswith("_CONST") else source.T_limits.get(method, (0.0, math.inf))
    return Correlation(method, limits[0], limits[1], method in _ESTIMATES, source.T_dependent_property)


def atoms_of(formula: str) -> dict[str, float]:
    """Return the count of each element in a formula; empty if the text is not a formula."""
    if not _FORMULA.fullmatch(formula) or formula.count("(") != formula.count(")"):
        return {}
    try:
        if not all(symbol in periodic_table for symbol in re.findall("[A-Z][a-z]?", formula)):
            return {}
        return dict(nested_formula_parser(formula))
    except (IndexError, ValueError):
        return {}


def molar_mass(atoms: Mapping[str, float]) -> float:
    """Return the molar mass in g/mol, from the count of each element."""
    return float(molecular_weight(dict(atoms)))
