"""``REDLICH_KISTER``: the mean of the pure tensions, plus a fitted polynomial for each pair."""

from functools import cached_property

import numpy as np

from thermo_ift._errors import InputError, MissingDataError
from thermo_ift._notes import Note, source, warning
from thermo_ift.estimates.pure.tension import pure_tensions
from thermo_ift.methods.common_notes import EXTRAPOLATION_REACH
from thermo_ift.methods.names import REDLICH_KISTER
from thermo_ift.methods.surface.mixing_rule import MixingRule
from thermo_ift.methods.surface.mixture import PairPlaces
from thermo_ift.methods.surface.uncertainty import Surface
from thermo_ift.models import oliveira_2012 as oliveira
from thermo_ift.numerics.arrays import Floats
from thermo_ift.parameters.entries import RedlichKisterRow

_POLYNOMIAL_ERROR = 0.05  # of the deviation from the mean; assumed


class RedlichKister(MixingRule):
    name = REDLICH_KISTER
    equations = "Oliveira et al. 2012, eqs 1 and 2"

    def mixed(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        """The pairs' deviations add up. The polynomials say nothing of the surface's composition."""
        sigma = (xs * pure_tensions(self.mixture.liquids, T)).sum(axis=1)
        for (i, j), row in self._rows.items():
            sigma += oliveira.redlich_kister(xs[:, i], xs[:, j], row.coefficients)
        if (sigma < 0).any():
            raise InputError(
                "These Redlich-Kister coefficients give a negative tension. They are in N/m, and hold only near "
                "their own temperature; a polynomial cannot follow a steep curve such as that of water + alcohol."
            )
        return sigma, np.full_like(xs, np.nan)

    def variance_of_mixing(self, surface: Surface) -> tuple[Floats, list[Note]]:
        notes = []
        for places, row in self._rows.items():
            text = f"The coefficients of {self.mixture.pair_name(places)} are extrapolated: they are for {row.T:g} K."
            notes.append(warning(text, np.abs(surface.T - row.T) > EXTRAPOLATION_REACH))
        deviation = oliveira.deviation(surface.sigma, surface.bulk, surface.pure_tensions)
        return (_POLYNOMIAL_ERROR * deviation) ** 2, notes

    def sources_of_mixing(self) -> list[Note]:
        return [
            source(f"Coefficients of {self.mixture.pair_name(places)}", row.source)
            for places, row in self._rows.items()
        ]

    def tier_follows_pure_liquid(self) -> bool:
        return False

    @cached_property
    def _rows(self) -> dict[PairPlaces, RedlichKisterRow]:
        """Each pair's coefficients, by its indices in the order that the coefficients take them."""
        rows = {}
        for i, j in self.mixture.pair_places:
            row = self._row_of(i, j)
            is_in_order = row.keys[0] == self.mixture.substances[i].key
            rows[(i, j) if is_in_order else (j, i)] = row
        return rows

    def _row_of(self, i: int, j: int) -> RedlichKisterRow:
        """The user's coefficients, or else the published ones."""
        database = self.mixture.database
        first, second = self.mixture.substances[i], self.mixture.substances[j]
        if given := database.given_redlich_kister(first, second):
            return given
        for line in database.of_pair("redlich_kister", first.key, second.key):
            coefficients = tuple(float(value) * 1e-3 for value in line["coefficients"].split())
            return RedlichKisterRow((line["CAS1"], line["CAS2"]), coefficients, float(line["T"]), line["source"])
        raise MissingDataError(
            f"{first.name} + {second.name} has no Redlich-Kister coefficients. Fit them with fit_redlich_kister() and "
            "pass Parameters().with_redlich_kister(...), or leave the method out."
        )
