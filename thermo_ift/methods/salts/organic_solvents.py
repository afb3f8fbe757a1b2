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

# Relative standard errors, all assumed
_ESTIMATE_ERROR = 0.6
_PRINTED_ERROR = 0.3  # of the paper's term, on this project's activities
_GIVEN_ERROR = 0.2  # of the user's own term

_MOST_OVER_ESTIMATE = 3.0  # A larger rise would need a salt-free layer thicker than a few molecules.
_USUAL_REACH = 2.0  # mol/kg, up to which a term is evaluated if nothing says how far it holds
_TOO_HIGH = "the paper's term needs its own ion pairs, and comes out too high"
_OF_ESTIMATE = "its rise in water, scaled by the solvent's density and size; not compared with measurements"


def organic_term(
    database: Database, solvent: Substance, ions: tuple[str, str], given: Term | None, as_printed: bool
) -> Term:
    """A salt's term in one solvent: the user's own if it is `given`, or else the paper's, or else the estimate."""
    printed = tabulated_term(database, "salt_surface_published", frozenset([solvent.key]), *ions)
    term = given or printed
    note = ""
    if printed and not given and _is_too_high(database, solvent, printed):
        note = _TOO_HIGH
        if not as_printed:
            term = None

    activities = fitted_pair(database, solvent.key, *ions)
    m_max = activities.m_max if activities else _USUAL_REACH
    if term and not given:
        m_max = term.m_max
    m_known = max(printed.m_max if printed else 0.0, activities.m_max if activities else 0.0, m_max if given else 0.0)

    def rise_and_error(T: Floats, m: Floats) -> tuple[Floats, Floats]:
        """Beyond its highest molality a term goes on as the estimate does."""
        estimate = _estimate(database, solvent, ions, T, m)
        if term is None:
            _, error_in_water = estimated_slope(database, *ions)
            return estimate, _ESTIMATE_ERROR * np.abs(estimate) + error_in_water * m
        within = np.minimum(m, m_max)
        rise = _langmuir(database, solvent, term, T, within) + estimate - _estimate(database, solvent, ions, T, within)
        if given:
            return rise, _GIVEN_ERROR * np.abs(rise)
        return rise, np.hypot(_ESTIMATE_ERROR * (rise - estimate), _PRINTED_ERROR * rise)

    if term is None:
        described = Term(ions, (), (), "estimated", _OF_ESTIMATE, T_range=(T_ROOM, T_ROOM))
    else:
        basis = f"fitted to {activities.source}" if activities else "estimated from the solvent's permittivity"
        origin = f"{term.source}, on this project's activities ({basis}); not compared with measurements"
        described = term._replace(source=origin)
    return described._replace(m_known=m_known, note=note, curve=rise_and_error)


def _is_too_high(database: Database, solvent: Substance, term: Term) -> bool:
    """Whether a printed term, at its highest molality, far exceeds the estimate."""
    T = np.array([term.T_range[0]])
    m = np.array([term.m_max])
    estimate = _estimate(database, solvent, term.species, T, m)
    return bool(_langmuir(database, solvent, term, T, m) > _MOST_OVER_ESTIMATE * estimate)


def _estimate(database: Database, solvent: Substance, ions: tuple[str, str], T: Floats, m: Floats) -> Floats:
    """The rise if the salt keeps out of a layer that is as many molecules deep as in water, [N/m]."""
    size = molar_volume(solvent, T_ROOM) / WATER_VOLUME
    return np.asarray(estimated_rise(database, *ions, T, m) * solvent.MW * 1e-3 / WATER_MASS * size ** (-2 / 3))


def _langmuir(database: Database, solvent: Substance, term: Term, T: Floats, m: Floats) -> Floats:
    """The rise on the activity of the salt alone in the pure solvent, which includes its transfer from water, [N/m]."""
    cation, anion = term.species
    solutes = {ion: count * m for ion, count in zip(term.species, counts(cation, anion), strict=True)}
    activities = MixedSolvent(database, [solvent]).activities(T, {solvent.name: np.ones_like(T)}, solutes)
    activity = WATER_MASS * langmuir.pair_activity(activities[cation], activities[anion], 0.5)
    return np.asarray(langmuir.rise(T, term.Gamma, term.K, activity, term.T_range))
