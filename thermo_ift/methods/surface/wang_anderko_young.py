"""A mixture's surface tension by each method, from its pairs. Every component is present."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.estimates.pure.tension import pure_of, pure_tensions
from thermo_ift.estimates.solubility.mutual import canonical_places
from thermo_ift.estimates.surface.butler_layer import binary_liquid
from thermo_ift.estimates.surface.pair import (
    SurfacePair,
    butler_tension,
    estimated_pair,
    tabulated_pair,
)
from thermo_ift.methods.surface.dissolved_gas import with_dissolved_gas
from thermo_ift.models import oliveira_2012 as oliveira
from thermo_ift.models import wang_anderko_young_2011 as wang
from thermo_ift.numerics.arrays import TINY, Floats, Value, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import RedlichKisterRow
from thermo_ift.substances.substance import Substance

Places = tuple[int, int]
_STRONG = 150.0  # a tau beyond that of any solute that mixes with its solvent


class SurfaceMixture:
    """`model` is the user's activity model, if any. Each method returns the tension and the surface's composition."""

    def __init__(
        self, compounds: Sequence[Substance], parameters: Database, model: LiquidModel | None, as_printed: bool
    ) -> None:
        self._parameters, self._tables, self._own_model = parameters, parameters, model
        self.liquids = [pure_of(parameters, compound) for compound in compounds]
        self.compounds = [liquid.compound for liquid in self.liquids]
        self._places = canonical_places(compounds)
        found = {
            (i, j): tabulated_pair(self._tables, self.liquids[i], self.liquids[j], as_printed) for i, j in self._places
        }
        self._estimates: dict[Places, SurfacePair] = {}
        self.tabulated = {places: pair for places, pair in found.items() if pair}

    @cached_property
    def model(self) -> LiquidModel:
        return self._own_model or binary_liquid(self._tables, self.compounds)

    def pairs(self, tabulated: bool = True) -> dict[Places, SurfacePair]:
        """Each pair's tabulated parameters, if there are any and they are wanted; or else its estimate."""
        return {places: (tabulated and self.tabulated.get(places)) or self._estimate(places) for places in self._places}

    def _estimate(self, places: Places) -> SurfacePair:
        if places not in self._estimates:
            first, second = (self.liquids[i] for i in places)
            model: Any = self._own_model and self._own_model.subset(places)
            self._estimates[places] = estimated_pair(self._tables.with_pair_entries_only, first, second, model)
        return self._estimates[places]

    def matrices(self, T: Value) -> tuple[list[list[Value]], list[tuple[int, int, Value]]]:
        """tau, and the list of k."""
        tau: list[list[Value]] = [[1.0] * len(self.liquids) for _ in self.liquids]
        ks = []
        for (i, j), pair in self.pairs().items():
            tau[i][j], tau[j][i], k = pair.at(T)
            ks.append((i, j, k))
        return tau, ks

    def wang_anderko(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        return with_dissolved_gas(self._wang_anderko, self.compounds, self._tables.constant("surface_gas"), T, xs)

    def butler(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        core = partial(butler_tension, self._tables, self.liquids, self.model)
        return with_dissolved_gas(core, self.compounds, self._tables.constant("surface_gas"), T, xs)

    def _wang_anderko(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        """An estimated pair enters with the parameters that follow Butler's curve.

        Where such a pair is nearly the whole mixture, what those miss of the curve is added back, so that
        the mixture goes smoothly into its binary.
        """
        tensions, (tau, ks) = pure_tensions(self.liquids, T), self.matrices(T)
        surface = wang.surface_fractions(list(xs.T), self._with_cosolvents(tau, T, xs))
        sigma = wang.tension(surface, list(tensions.T), ks)
        for i, j, k in ks:
            nearness = np.clip((np.minimum(surface[i] + surface[j], xs[:, i] + xs[:, j]) - 0.9) / 0.1, 0.0, 1.0)
            if (i, j) not in self.tabulated and nearness.any():
                x1 = xs[:, i] / (xs[:, i] + xs[:, j] + TINY)
                followed = wang.binary_tension(x1, [tensions[:, i], tensions[:, j]], (tau[i][j], tau[j][i]), k)
                rows, liquids = np.flatnonzero(nearness), (self.liquids[i], self.liquids[j])
                binary = np.column_stack([x1, 1 - x1])[rows]
                exact = butler_tension(self._tables, liquids, self.model.subset((i, j)), T[rows], binary)[0]
                sigma[rows] += nearness[rows] * (exact - followed[rows])
        return np.maximum(sigma, 0.0), np.column_stack(surface)

    def _with_cosolvents(self, tau: list[list[Value]], T: Floats, xs: Floats) -> list[list[Value]]:
        """An oil's huge tau in water is its activity coefficient there, which a cosolvent lowers."""
        strong = [
            (solvent, solute)
            for places in self._places
            for solvent, solute in (places, places[::-1])
            if places not in self.tabulated and np.max(tau[solvent][solute]) > _STRONG
        ]
        if not strong or len(self.liquids) == 2:
            return tau
        liquid, lowered = self.model.at(T), [list(row) for row in tau]
        ln_gammas = liquid.ln_gammas(xs[:, None])[:, 0]
        for solvent, solute in strong:
            binary = normalized(xs * np.isin(np.arange(len(tau)), (solvent, solute)))
            ratio = np.exp(ln_gammas[:, solute] - liquid.ln_gammas(binary[:, None])[:, 0, solute])
            whole = tau[solvent][solute]
            lowered[solvent][solute] = np.minimum(np.maximum(whole * ratio, _STRONG), whole)
        return lowered

    def redlich_kister(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        """The pairs' deviations add up. It knows no surface composition."""
        sigma = (xs * pure_tensions(self.liquids, T)).sum(axis=1)
        for (i, j), row in self.redlich_kister_rows.items():
            sigma += oliveira.redlich_kister(xs[:, i], xs[:, j], row.coefficients)
        if (sigma < 0).any():
            raise InputError(
                "These Redlich-Kister coefficients give a negative tension. They are in N/m, and hold only near "
                "their own temperature; a polynomial cannot follow a steep curve such as that of water + alcohol."
            )
        return sigma, np.full_like(xs, np.nan)

    @cached_property
    def redlich_kister_rows(self) -> dict[Places, RedlichKisterRow]:
        rows, keys = {}, [compound.key for compound in self.compounds]
        for i, j in self._places:
            found = [row] if (row := self._tables.given_redlich_kister(self.compounds[i], self.compounds[j])) else []
            for line in self._tables.of_pair("redlich_kister", keys[i], keys[j]):
                coefficients = tuple(float(value) * 1e-3 for value in line["coefficients"].split())
                found.append(
                    RedlichKisterRow((line["CAS1"], line["CAS2"]), coefficients, float(line["T"]), line["source"])
                )
            if not found:
                raise MissingDataError(
                    f"{self.compounds[i].name} + {self.compounds[j].name} has no Redlich-Kister coefficients. "
                    "Fit them with fit_redlich_kister() and pass Parameters().with_redlich_kister(...), or leave "
                    "the method out."
                )
            rows[(i, j) if found[0].keys[0] == keys[i] else (j, i)] = found[0]
        return rows
