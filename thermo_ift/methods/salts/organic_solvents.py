"""A salt against air in an organic solvent: the paper's Langmuir terms, or an estimate from its rise in water."""

import numpy as np

from thermo_ift.estimates.electrolytes.ion_pairs import fitted_pair
from thermo_ift.estimates.electrolytes.salt_terms import Term, estimated_rise, estimated_slope, tabulated_term
from thermo_ift.estimates.electrolytes.speciation import MixedSolvent
from thermo_ift.estimates.electrolytes.species import WATER_VOLUME
from thermo_ift.models import langmuir
from thermo_ift.numerics.arrays import Floats
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS
from thermo_ift.parameters.database import Database
from thermo_ift.substances.ions import counts
from thermo_ift.substances.properties import molar_volume
from thermo_ift.substances.substance import Substance

_ESTIMATE_ERROR = 0.6  # assumed
_THICKEST = 3.0  # times the estimate; a layer free of salt is no thicker than a few molecules
_USUAL_REACH = 2.0  # mol/kg


def _estimate(database: Database, solvent: Substance, pair: tuple[str, str], T: Floats, m: Floats) -> Floats:
    """The salt keeps out of a layer as many molecules deep as in water."""
    size = molar_volume(solvent, T_ROOM) / WATER_VOLUME
    return np.asarray(estimated_rise(database, *pair, T, m) * solvent.MW * 1e-3 / WATER_MASS * size ** (-2 / 3))


def _langmuir(database: Database, solvent: Substance, term: Term, T: Floats, m: Floats) -> Floats:
    """On the activity of the salt alone in the pure solvent, which includes its transfer from water."""
    solutes = {ion: n * m for ion, n in zip(term.species, counts(*term.species), strict=True)}
    found = MixedSolvent(database, [solvent]).activities(T, {solvent.name: np.ones_like(T)}, solutes)
    activity = WATER_MASS * langmuir.pair_activity(found[term.species[0]], found[term.species[1]], 0.5)
    Gamma, K = (langmuir.at_temperature(c, np.clip(T, *term.T_range)) for c in (term.Gamma, term.K))
    return np.asarray(langmuir.increments(T, [Gamma], [K * activity], [None])[0])


def organic_term(
    database: Database, solvent: Substance, pair: tuple[str, str], given: Term | None, as_printed: bool
) -> Term:
    """`given` is the user's own. Beyond its molality a term goes on as the estimate does."""
    printed = tabulated_term(database, "salt_surface_published", frozenset([solvent.key]), *pair)
    term, note = given or printed, ""
    if printed and not given:
        end = np.array([printed.T_range[0]]), np.array([printed.m_max])
        if _langmuir(database, solvent, printed, *end) > _THICKEST * _estimate(database, solvent, pair, *end):
            term, note = (
                printed if as_printed else None,
                "the paper's term needs its own ion pairs, and comes out too high",
            )
    activities = fitted_pair(database, solvent.key, *pair)
    m_max = term.m_max if term and not given else activities.m_max if activities else _USUAL_REACH

    def curve(T: Floats, m: Floats) -> tuple[Floats, Floats]:
        estimate, within = _estimate(database, solvent, pair, T, m), np.minimum(m, m_max)
        if term is None:
            return estimate, _ESTIMATE_ERROR * np.abs(estimate) + estimated_slope(database, *pair)[1] * m
        rise = _langmuir(database, solvent, term, T, within) + estimate - _estimate(database, solvent, pair, T, within)
        return rise, 0.2 * np.abs(rise) if given else np.hypot(_ESTIMATE_ERROR * (rise - estimate), 0.3 * rise)

    known = max(printed.m_max if printed else 0.0, activities.m_max if activities else 0.0, m_max * bool(given))
    if term is None:
        source = "its rise in water, scaled by the solvent's density and size; not compared with measurements"
        return Term(pair, (), (), "estimated", source, m_known=known, T_range=(T_ROOM, T_ROOM), note=note, curve=curve)
    basis = f"fitted to {activities.source}" if activities else "estimated from the solvent's permittivity"
    source = f"{term.source}, on this project's activities ({basis}); not compared with measurements"
    return term._replace(source=source, m_known=known, note=note, curve=curve)
