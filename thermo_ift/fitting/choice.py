"""Which parameters a set of measurements is for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from thermo_ift._errors import InputError, InterfaceError
from thermo_ift.api.inputs import checked_method, compounds_of
from thermo_ift.api.liquid_liquid import WANG_ANDERKO, LiquidLiquid
from thermo_ift.fitting import solubility_problems as solubility
from thermo_ift.fitting import tension_problems as tension
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.regression import Problem
from thermo_ift.methods.gradient.common import DGT
from thermo_ift.methods.interfacial.oil_blend import MONOLAYER
from thermo_ift.methods.surface.mixing_rule import REDLICH_KISTER
from thermo_ift.parameters.overlay import Parameters, database_of
from thermo_ift.pipeline.liquid_range import HIGH_PRESSURE
from thermo_ift_adapters.identifiers import WATER

KINDS = ("interfacial", "surface", "solubility")
METHODS = (WANG_ANDERKO, DGT, MONOLAYER, REDLICH_KISTER)
_IMPURE = 0.05  # how far ordinary samples differ
_FAR = 4.0  # standard errors
# By kind, method and the number of components; 0 stands for any.
_PROBLEMS: dict[tuple[str, str, int], Callable[[tension.Tensions], Problem]] = {
    ("interfacial", WANG_ANDERKO, 2): tension.binary_k,
    ("interfacial", WANG_ANDERKO, 3): tension.solute_k,
    ("interfacial", DGT, 2): tension.influence,
    ("interfacial", MONOLAYER, 0): tension.monolayer,
    ("surface", WANG_ANDERKO, 1): tension.line,
    ("surface", WANG_ANDERKO, 2): tension.surface_pair,
    ("surface", DGT, 1): tension.influence,
    ("surface", DGT, 2): tension.influence,
    ("surface", REDLICH_KISTER, 2): tension.redlich_kister,
}


def _kind_of(data: Dataset, base: Parameters, method: str | None) -> str:
    """Tensions are against air if every mixture is one liquid, and between liquids if none is."""
    if len(data.IDs) == 1 or method in (MONOLAYER, REDLICH_KISTER):
        return "interfacial" if method == MONOLAYER else "surface"
    if data.zs is None and data.P is None:
        return "interfacial"
    if data.zs is not None and (mixed := data.zs.max(axis=1) < 1).any():
        with suppress(InterfaceError):
            splits = np.isfinite(LiquidLiquid(data.IDs, parameters=base).sigma(data.T[mixed], zs=data.zs[mixed]))
            if splits.all() or not splits.any():
                return "interfacial" if splits.all() else "surface"
    raise InputError(
        f"{data.source} does not show whether its tensions are between two liquids or against air. Head their column "
        "'interfacial tension (mN/m)' or 'surface tension (mN/m)', or give the kind."
    )


def problem_of(data: Dataset, base: Parameters, kind: str | None, method: str | None, eos: Any) -> Problem:
    method, N = method and checked_method(method, METHODS, "fitted"), len(data.IDs)
    if data.sigma is None or kind == "solubility":
        if kind not in (None, "solubility") or method or data.zs is None or data.salts or N not in (2, 3):
            raise InputError(
                f"{data.source} needs a column such as 'sigma (mN/m)'; or, for solubilities, the fractions of two or "
                "three components, and no salt or method."
            )
        return (solubility.binary if N == 2 else solubility.ternary)(data, base)
    if eos is not None and method not in (None, DGT):
        raise InputError(f"Only DGT uses an equation of state. Leave out eos, or method={method!r}.")
    if kind and data.kind and kind != data.kind:
        raise InputError(f"{data.source} says that its tensions are {data.kind}, not {kind}.")
    kind = kind or data.kind or _kind_of(data, base, method)
    compounds, fit = compounds_of(data.IDs, database_of(base), 1), tension.Tensions(data, base, kind, None, None)
    if data.salts and eos is None and method in (None, WANG_ANDERKO):
        return tension.salt_term(replace(fit, method=method))._replace(doubts=_doubts(fit, eos))
    if method is None:
        blend = kind == "interfacial" and N > 2 and any(not c.smiles and c.CAS != WATER for c in compounds)
        method = DGT if eos is not None else MONOLAYER if blend else WANG_ANDERKO
    build = _PROBLEMS.get((kind, method, N)) or _PROBLEMS.get((kind, method, 0))
    if build is None or data.salts:
        raise InputError(
            f"{method} has nothing to fit to {kind} tensions of {N} components{' and salts' * bool(data.salts)}. "
            "Fit each pair by itself: mixtures follow from their pairs."
        )
    return build(replace(fit, method=method, eos=eos))._replace(doubts=_doubts(fit, eos))


def _doubts(fit: tension.Tensions, eos: Any) -> list[str]:
    """A fit follows points in the wrong unit as well as any, and only what was known before can tell."""
    doubts = []
    if eos is not None and fit.data.P is not None:  # the default method knows nothing of pressure
        return []
    if fit.data.P is not None and fit.data.P.max() > HIGH_PRESSURE:
        doubts.append("These parameters take in the effect of pressure, and hold only at the pressures measured.")
    with suppress(InterfaceError):
        known = fit.interface(fit.base)
        scores = np.abs(known.sigma - fit.sigma) / np.hypot(known.uncertainty, _IMPURE * known.sigma)
        if (far := scores > _FAR).mean() > 0.5:
            doubts.append(
                f"These tensions are {np.median(fit.sigma[far] / known.sigma[far]):.2g} times what was expected "
                "without them. Check their units, and those of the temperatures."
            )
    return doubts
