"""thermo's activity models and liquid phases as coefficient arrays, or as a callable."""

import pickle
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from thermo import NRTL, UNIFAC, UNIQUAC

from .compounds import Compound
from .errors import UnusableInput
from .identifiers import WATER

Floats = NDArray[np.float64]

_LLE_PROPANOL_R = 3.2491  # subgroup 16: water in the original tables, 2-propanol in the LLE tables
# Only thermo's misprint of R = 9183 gives so large a volume to a molecule under this weight, in g/mol.
_MISPRINTED_R = 9000
_SMALL_MOLECULE_MW = 5000
_MIN_LIQUID_SOLUTE_TC = 400  # K. A solute with a lower critical temperature is taken for a gas.

_UNIQUAC_COORDINATION_NUMBER = 10.0
# thermo's numbers for the forms of UNIFAC. These three differ only in their tables and in the exponent on r.
_ORIGINAL, _DORTMUND, _PSRK = 0, 1, 2


@dataclass(frozen=True, eq=False)
class NRTLCoefficients:
    """tau = sum of tau[n] * (1, 1/T, ln T, T, 1/T^2, T^2)[n]; alpha = alpha[0] + alpha[1] T."""

    tau: Floats
    alpha: Floats


@dataclass(frozen=True, eq=False)
class GroupCoefficients:
    """UNIFAC, or UNIQUAC with one group a molecule. ln psi has the temperature terms of NRTL's tau."""

    rs: Floats
    areas: Floats  # count times Q, by molecule and group
    ln_psi: Floats
    size_exponent: float


@dataclass(frozen=True, eq=False)
class Evaluator:
    """Any other liquid: ln gamma from (T, P, xs), or ln phi, which differs by a constant at one T and P."""

    ln_coefficients: Callable[[float, float, list[float]], Sequence[float]]
    N: int
    uses_pressure: bool = False


Description = NRTLCoefficients | GroupCoefficients | Evaluator


def describe(model: Any) -> Description:
    """Return what is needed to evaluate a thermo activity model or phase.

    A subclass of NRTL, UNIQUAC or UNIFAC may have changed the equations, and so is evaluated by its own methods.
    """
    if hasattr(model, "lnphis"):
        return Evaluator(lambda T, P, xs: model.to_TP_zs(T, P, _like(model, xs)).lnphis(), model.N, True)
    N = model.N
    if type(model) is NRTL:
        return NRTLCoefficients(
            _stack(model, N, "tau_as tau_bs tau_es tau_fs tau_gs tau_hs"),
            _stack(model, N, "alpha_cs alpha_ds"),
        )
    if type(model) is UNIQUAC and model.z == _UNIQUAC_COORDINATION_NUMBER:
        ln_tau = _stack(model, N, "tau_as tau_bs tau_cs tau_ds tau_es tau_fs")
        return GroupCoefficients(np.array(model.rs, float), np.diag(model.qs).astype(float), ln_tau, 1.0)
    if type(model) is UNIFAC and model.version in (_ORIGINAL, _DORTMUND, _PSRK):
        ln_psi = np.zeros((6, model.N_groups, model.N_groups))
        # ln psi = -(a / T + b + c T)
        ln_psi[[1, 0, 3]] = -_stack(model, model.N_groups, "psi_a psi_b psi_c")
        areas = np.array(model.vs, float).T * np.array(model.Qs, float)
        size_exponent = 0.75 if model.version == _DORTMUND else 1.0
        return GroupCoefficients(np.array(model.rs, float), areas, ln_psi, size_exponent)
    return Evaluator(lambda T, _, xs: np.log(model.to_T_xs(T, _like(model, xs)).gammas()).tolist(), N)


def _like(model: Any, xs: list[float]) -> Any:
    """Return mole fractions as the model wants them: an array if it is vectorized, and else a list."""
    return np.array(xs) if getattr(model, "vectorized", False) else xs


def _stack(model: Any, size: int, attributes: str) -> Floats:
    """Return the model's matrices of these names as one array, with zeros for any that it lacks."""
    matrices = (getattr(model, attribute) for attribute in attributes.split())
    return np.array([np.zeros((size, size)) if matrix is None else matrix for matrix in matrices], float)


def label(model: Any) -> str:
    """Return the model's name, for a result's sources."""
    return str(getattr(model, "eos_class", type(model)).__name__)


def fingerprint(model: Any) -> Hashable:
    """Return a key that is equal for models with the same parameters, whatever their temperature and composition."""
    if hasattr(model, "eos_kwargs"):
        return model.eos_class, pickle.dumps(model.eos_kwargs)
    if type(model) is UNIFAC:  # its own hash is slower, and leaves the groups out
        return pickle.dumps((model.rs, model.vs, model.Qs, model.psi_a, model.psi_b, model.psi_c, model.version))
    kind: Any = type(model)
    if kind in (NRTL, UNIQUAC):
        return kind, pickle.dumps([getattr(model, name) for name in model._model_attributes])
    try:
        return kind, model.model_hash()
    except AttributeError:  # a model of the user's own making
        return kind, id(model)


def require_activity_model(model: Any, N: int) -> None:
    """Raise unless this is an activity model of thermo's for N components."""
    if isinstance(model, type) or not (hasattr(model, "to_T_xs") and hasattr(model, "gammas")):
        raise UnusableInput(
            "activity_model must be a thermo GibbsExcess object, such as NRTL(...) or "
            f"UNIFAC.from_subgroups(...), not {model!r:.60}."
        )
    if model.N != N:
        raise UnusableInput(
            f"activity_model has {model.N} components but {N} are named. Build it for the same "
            "components, in the same order."
        )


def review(description: Description, compounds: Sequence[Compound]) -> dict[tuple[int, int], str]:
    """Return a warning for each pair whose parameters thermo has left at zero; raise if the model is set up wrongly."""
    if isinstance(description, GroupCoefficients):
        _refuse_lle_table_faults(description, compounds)
    findings = {}
    for i, j in combinations(range(len(compounds)), 2):
        if isinstance(description, NRTLCoefficients):
            finding = _review_nrtl_pair(description, compounds, i, j)
        elif isinstance(description, GroupCoefficients):
            finding = _review_group_pair(description, compounds, i, j)
        else:
            finding = _review_eos_pair(description, compounds, i, j)
        if finding:
            findings[i, j] = finding
    return findings


def _review_nrtl_pair(description: NRTLCoefficients, compounds: Sequence[Compound], i: int, j: int) -> str | None:
    pair = f"{compounds[i].name} + {compounds[j].name}"
    if not description.tau[:, [i, j], [j, i]].any():
        return f"Your NRTL model has no parameters for {pair}, which it treats as ideal."
    if not description.alpha[:, [i, j], [j, i]].any():
        return f"Your NRTL model has alpha = 0 for {pair}; thermo's default is not 0.3."
    return None


def _review_group_pair(description: GroupCoefficients, compounds: Sequence[Compound], i: int, j: int) -> str | None:
    with_water = WATER in (compounds[i].CAS, compounds[j].CAS)
    if not _lacks_interaction(description, i, j, with_water):
        return None
    pair = f"{compounds[i].name} + {compounds[j].name}"
    return f"Your activity model lacks interaction parameters for {pair}; thermo uses zero for them."


def _review_eos_pair(description: Evaluator, compounds: Sequence[Compound], i: int, j: int) -> str | None:
    """Return a warning for water and a polar organic liquid, among other components, under an equation of state."""
    first, second = compounds[i], compounds[j]
    if not description.uses_pressure or len(compounds) <= 2 or WATER not in (first.CAS, second.CAS):
        return None
    solute = second if first.CAS == WATER else first
    is_polar_organic = "C" in solute.smiles and ("O" in solute.smiles or "N" in solute.smiles)
    is_liquid = not solute.Tc or solute.Tc > _MIN_LIQUID_SOLUTE_TC
    if not (is_polar_organic and is_liquid):
        return None
    return (
        f"The tension depends on how {solute.name} divides between the liquids, which an equation of "
        "state gets right only with fitted kijs. The uncertainty leaves that out: compare with the names."
    )


def _refuse_lle_table_faults(description: GroupCoefficients, compounds: Sequence[Compound]) -> None:
    for compound, r in zip(compounds, description.rs, strict=True):
        if r > _MISPRINTED_R and compound.MW < _SMALL_MOLECULE_MW:
            raise UnusableInput(
                f"Your UNIFAC model gives {compound.name} a volume of {r:.0f}: thermo's LLE table has "
                "R = 9183 for 0.9183. Set thermo.unifac.LLEUFSG[30].R = 0.9183 and rebuild the model."
            )
        if compound.CAS == WATER and abs(r - _LLE_PROPANOL_R) < 1e-6:
            raise UnusableInput(
                "Your UNIFAC model treats water as 2-propanol: the LLE tables number their subgroups "
                "differently (water is 17, not 16). Give the groups by the numbers of thermo.unifac.LLEUFSG."
            )


def _lacks_interaction(description: GroupCoefficients, i: int, j: int, with_water: bool) -> bool:
    """Return whether two molecules have groups whose interaction parameters are zero for want of a value.

    Zero is right within a main group, whose subgroups have equal rows. Water shares its main group with no other.
    """
    ln_psi = description.ln_psi
    for m in np.flatnonzero(description.areas[i]):
        for n in np.flatnonzero(description.areas[j]):
            unset = m != n and not ln_psi[:, [m, n], [n, m]].any()
            if unset and (with_water or not np.array_equal(ln_psi[:, m], ln_psi[:, n])):
                return True
    return False
