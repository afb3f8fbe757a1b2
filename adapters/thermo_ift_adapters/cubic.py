"""thermo's cubic equations of state as coefficient arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
import thermo
from chemicals.critical import Tc
from numpy.typing import NDArray
from thermo.eos_mix import GCEOSMIX, eos_mix_list

from .compounds import Compound
from .errors import MissingProperty, UnusableInput
from .identifiers import identify_record
from .stock_thermo import stock_thermo

Floats = NDArray[np.float64]

_BY_NAME = {kind.__name__.replace("MIX", "").upper(): kind for kind in eos_mix_list if kind is not thermo.IGMIX}
_KIJ_TABLE = "ChemSep PR"

# An arbitrary state, at which the coefficients are read from thermo and checked against its own values.
_PROBE_T = 330.0  # K
_PROBE_P = 1e6  # Pa
_MIXING_RULE_TOLERANCE = 1e-9  # relative
_MIN_DISCRIMINANT = 4e-10  # keeps d1 and d2 apart, which are equal in van der Waals's own equation


@dataclass(frozen=True, eq=False)
class CubicCoefficients:
    """P = RT / (v - b) - a / ((v + d1 b)(v + d2 b)), with `roots` d1 and d2, and v the volume plus its shift."""

    name: str
    family: str
    bs: Floats
    shifts: Floats
    roots: tuple[float, float]
    kijs: Floats
    Tcs: Floats
    _pure_attractions: Callable[[float], Sequence[float]] = field(repr=False)
    _components: tuple[int, ...]

    @cached_property
    def _factors(self) -> Floats:
        return 1 - self.kijs

    def attraction(self, T: float) -> Floats:
        """Return the attraction parameter a_ij = (1 - k_ij) sqrt(a_i a_j) of every pair, in Pa m^6/mol^2."""
        pure = self._pure_attractions(T)
        roots = np.sqrt([pure[i] for i in self._components])
        return np.asarray(self._factors * roots * roots[:, None])

    def subset(self, components: Sequence[int]) -> "CubicCoefficients":
        """Return the coefficients for the components with these indices."""
        rows = list(components)
        return replace(
            self,
            bs=self.bs[rows],
            shifts=self.shifts[rows],
            kijs=self.kijs[np.ix_(rows, rows)],
            Tcs=self.Tcs[rows],
            _components=tuple(self._components[i] for i in rows),
        )


def instance_of(candidate: Any) -> Any:
    """Return the cubic of thermo's that this is, or that this phase holds; otherwise None."""
    eos = getattr(candidate, "eos_mix", candidate)
    return eos if isinstance(eos, GCEOSMIX) else None


def class_of(candidate: Any) -> Any:
    """Return the class of thermo's cubic that this is, or names."""
    if isinstance(candidate, type) and issubclass(candidate, GCEOSMIX) and candidate is not thermo.IGMIX:
        return candidate
    name = candidate.strip().upper().replace("MIX", "") if isinstance(candidate, str) else ""
    kind = _BY_NAME.get("PR" if name == "PENG-ROBINSON" else name)
    if kind is None:
        raise UnusableInput(
            f"There is no equation of state {candidate!r:.60}. Give a cubic of thermo's (its class, an instance or a "
            f"phase), 'soft-SAFT', or one of {', '.join(_BY_NAME)}."
        )
    return kind


def family_of(candidate: Any) -> str:
    """Return the name, such as "PR", of the cubic of thermo's that this is or derives from; empty if none."""
    instance = instance_of(candidate)
    lineage = (class_of(candidate) if instance is None else type(instance)).__mro__
    return next((kind.__name__.replace("MIX", "") for kind in lineage if kind in _BY_NAME.values()), "")


def is_peng_robinson(kind: Any) -> bool:
    """Return whether this class is a form of Peng-Robinson's equation, for which thermo ships kijs."""
    return issubclass(kind, thermo.PRMIX)


@cache
@stock_thermo()
def published_kijs(CAS: str) -> dict[str, float]:
    """Return ChemSep's kijs of one compound under Peng-Robinson's equation, by the other's CAS number."""
    from thermo.interaction_parameters import IPDB  # reads its tables when imported

    kijs = {}
    for key, values in IPDB.tables[_KIJ_TABLE].items():
        first, second = key.split()
        if CAS in (first, second):
            kijs[second if first == CAS else first] = float(values["kij"])
    return kijs


@stock_thermo()
def kij_partners(CAS: str) -> list[Compound]:
    """Return the compounds that have a published kij with this one, with their structures and Tcs alone."""
    records = filter(None, (identify_record(partner, "") for partner in published_kijs(CAS)))
    return [Compound(known.name, known.CAS, known.MW, known.smiles, Tc=Tc(known.CAS)) for known in records]


def to_plain(eos: Any) -> dict[str, Any] | None:
    """Return a cubic of thermo's as names, lists and numbers for `from_plain`; or None if that would lose any of it."""
    if eos is None or type(eos) not in _BY_NAME.values() or not mixes_by_kijs(eos):
        return None
    arguments = {"Tcs": eos.Tcs, "Pcs": eos.Pcs, "omegas": eos.omegas, **eos.kwargs}
    arguments.pop("one_minus_kijs", None)
    plain = {name: np.asarray(value).tolist() for name, value in arguments.items() if value is not None}
    return {"family": family_of(eos), "arguments": plain}


def from_plain(plain: dict[str, Any]) -> Any:
    """Return the cubic that `to_plain` described."""
    N = len(plain["arguments"]["Tcs"])
    return class_of(plain["family"])(T=_PROBE_T, P=_PROBE_P, zs=[1 / N] * N, **plain["arguments"])


@stock_thermo()
def from_compounds(kind: Any, compounds: Sequence[Compound], kijs: Floats) -> CubicCoefficients:
    """Return a cubic on the compounds' critical constants."""
    for compound in compounds:
        has_constants = compound.Tc and compound.Pc and compound.omega is not None
        is_ionic = "." in compound.smiles or compound.charge
        if is_ionic or not has_constants:
            raise MissingProperty(
                f"A cubic equation of state needs a molecule with Tc, Pc and omega, which {compound.name} lacks. Pass "
                "your own as eos=, define every component with Parameters().with_soft_saft(), or use another method."
            )
    try:
        eos = kind(
            T=298.15,
            P=1e5,
            zs=[1 / len(compounds)] * len(compounds),
            Tcs=[compound.Tc for compound in compounds],
            Pcs=[compound.Pc for compound in compounds],
            omegas=[compound.omega for compound in compounds],
            kijs=kijs.tolist(),
        )
    except TypeError:
        raise UnusableInput(f"{kind.__name__} needs more than Tc, Pc and omega. Pass an instance of it.") from None
    return describe(eos)


def describe(eos: Any) -> CubicCoefficients:
    """Return the coefficients of a cubic of thermo's; raise unless it mixes by van der Waals's rule."""
    N = eos.N
    name = type(eos).__name__
    zs = np.arange(1, N + 1) / (N * (N + 1) / 2)  # all different, so that an asymmetric mixing rule shows
    probe = eos.to_TP_zs(T=_PROBE_T, P=_PROBE_P, zs=zs if eos.vectorized else zs.tolist())

    # A volume-translated form keeps its covolumes before the translation in b0s.
    shifts = np.array(getattr(eos, "cs", None) if hasattr(eos, "b0s") else np.zeros(N), float)
    bs = np.array(getattr(eos, "b0s", eos.bs), float)
    b = zs @ bs
    shift = zs @ shifts
    if not b > 0:
        raise UnusableInput(f"{name} has no liquid. Use a cubic equation of state such as PRMIX.")

    kijs = np.array(eos.kijs, float)
    coefficients = CubicCoefficients(
        name=name,
        family=family_of(eos),
        bs=bs,
        shifts=shifts,
        roots=_denominator_roots(probe.delta, probe.epsilon, b, shift),
        kijs=(kijs + kijs.T) / 2,
        Tcs=np.array(eos.Tcs, float),
        _pure_attractions=eos.a_alphas_vectorized,
        _components=tuple(range(N)),
    )
    as_probed = replace(coefficients, kijs=np.array(probe.kijs, float))  # APISRKMIX loses its kijs in to_TP_zs
    a = zs @ as_probed.attraction(_PROBE_T) @ zs
    if not np.allclose([a, b - shift], [probe.a_alpha, probe.b], rtol=_MIXING_RULE_TOLERANCE, atol=0):
        raise UnusableInput(
            f"{name} does not mix by van der Waals's rule, which gradient theory needs here. Use a cubic with kijs."
        )
    return coefficients


def mixes_by_kijs(eos: Any) -> bool:
    """Return whether `describe` can read this cubic. PSRK and its like mix by an activity model instead."""
    try:
        describe(eos)
    except UnusableInput:
        return False
    return True


def _denominator_roots(delta: float, epsilon: float, b: float, shift: float) -> tuple[float, float]:
    """Return d1 and d2 such that thermo's V^2 + delta V + epsilon is (V + shift + d1 b)(V + shift + d2 b)."""
    total = (delta - 2 * shift) / b
    product = (epsilon - shift**2 - total * b * shift) / b**2
    difference = max(total**2 - 4 * product, _MIN_DISCRIMINANT) ** 0.5
    return (total + difference) / 2, (total - difference) / 2
