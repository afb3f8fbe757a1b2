"""thermo's cubic equations of state as coefficient arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import thermo
from numpy.typing import NDArray
from thermo.eos_mix import GCEOSMIX, eos_mix_list

from .compounds import Compound
from .errors import MissingProperty, UnusableInput
from .stock_thermo import stock_thermo

Floats = NDArray[np.float64]

_BY_NAME = {kind.__name__.replace("MIX", "").upper(): kind for kind in eos_mix_list if kind is not thermo.IGMIX}
_KIJ_TABLE = "ChemSep PR"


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
        """a of every pair, in Pa m^6/mol^2."""
        pure = self._pure_attractions(T)
        roots = np.sqrt([pure[i] for i in self._components])
        return np.asarray(self._factors * roots * roots[:, None])

    def subset(self, components: Sequence[int]) -> "CubicCoefficients":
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
    """The equation of state that this is, or that this phase holds; otherwise None."""
    eos = getattr(candidate, "eos_mix", candidate)
    return eos if isinstance(eos, GCEOSMIX) else None


def class_of(candidate: Any) -> Any:
    """The class of thermo's that this is, or names."""
    if isinstance(candidate, type) and issubclass(candidate, GCEOSMIX) and candidate is not thermo.IGMIX:
        return candidate
    name = candidate.strip().upper().replace("MIX", "") if isinstance(candidate, str) else ""
    kind = _BY_NAME.get({"PENG-ROBINSON": "PR"}.get(name, name))
    if kind is None:
        raise UnusableInput(
            f"There is no equation of state {candidate!r:.60}. Give a cubic of thermo's (its class, an instance or a "
            f"phase), 'soft-SAFT', or one of {', '.join(_BY_NAME)}."
        )
    return kind


def family_of(candidate: Any) -> str:
    """The name, such as "PR", of the cubic of thermo's that this is or derives from; empty if there is none."""
    instance = instance_of(candidate)
    lineage = (class_of(candidate) if instance is None else type(instance)).__mro__
    return next((kind.__name__.replace("MIX", "") for kind in lineage if kind in _BY_NAME.values()), "")


@stock_thermo()
def from_compounds(kind: Any, compounds: Sequence[Compound]) -> CubicCoefficients:
    """With the compounds' critical constants; Peng and Robinson's forms get the kijs that thermo ships."""
    for compound in compounds:
        if not (compound.Tc and compound.Pc) or compound.omega is None or "." in compound.smiles or compound.charge:
            raise MissingProperty(
                f"A cubic equation of state needs a molecule with Tc, Pc and omega, which {compound.name} lacks. Pass "
                "your own as eos=, define every component with Parameters().with_soft_saft(), or use another method."
            )
    kijs = np.zeros((len(compounds), len(compounds)))
    if issubclass(kind, thermo.PRMIX) and len(compounds) > 1:
        from thermo.interaction_parameters import IPDB  # reads its tables when imported

        for (i, first), (j, second) in combinations(enumerate(compounds), 2):
            if IPDB.has_ip_specific(_KIJ_TABLE, [first.CAS, second.CAS], "kij"):
                kijs[i, j] = kijs[j, i] = IPDB.get_ip_specific(_KIJ_TABLE, [first.CAS, second.CAS], "kij")
    constants = {name + "s": [getattr(c, name) for c in compounds] for name in ("Tc", "Pc", "omega")}
    try:
        eos = kind(T=298.15, P=1e5, zs=[1 / len(compounds)] * len(compounds), kijs=kijs.tolist(), **constants)
    except TypeError:
        raise UnusableInput(f"{kind.__name__} needs more than Tc, Pc and omega. Pass an instance of it.") from None
    return describe(eos)


def describe(eos: Any) -> CubicCoefficients:
    """The coefficients, checked against thermo's own, so that a mixing rule of another kind is refused."""
    N, name = eos.N, type(eos).__name__
    zs = np.arange(1, N + 1) / (N * (N + 1) / 2)
    probe = eos.to_TP_zs(T=330.0, P=1e6, zs=zs if eos.vectorized else zs.tolist())
    shifts = np.array(getattr(eos, "cs", None) if hasattr(eos, "b0s") else np.zeros(N), float)
    bs = np.array(getattr(eos, "b0s", eos.bs), float)
    b, shift = zs @ bs, zs @ shifts
    if not b > 0:
        raise UnusableInput(f"{name} has no liquid. Use a cubic equation of state such as PRMIX.")
    total = (probe.delta - 2 * shift) / b
    product = (probe.epsilon - shift**2 - total * b * shift) / b**2
    spread = max(total**2 - 4 * product, 4e-10) ** 0.5  # van der Waals's own two roots are equal
    roots = (total + spread) / 2, (total - spread) / 2
    kijs = np.array(eos.kijs, float)
    Tcs = np.array(eos.Tcs, float)
    coefficients = CubicCoefficients(
        name, family_of(eos), bs, shifts, roots, (kijs + kijs.T) / 2, Tcs, eos.a_alphas_vectorized, tuple(range(N))
    )
    probed = replace(coefficients, kijs=np.array(probe.kijs, float))  # APISRKMIX loses them on the way
    if not np.allclose([zs @ probed.attraction(330.0) @ zs, b - shift], [probe.a_alpha, probe.b], 1e-9, 0):
        raise UnusableInput(
            f"{name} does not mix by van der Waals's rule, which gradient theory needs here. Use a cubic with kijs."
        )
    return coefficients
