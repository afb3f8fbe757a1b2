"""``BUTLER``: a surface layer in equilibrium with the bulk, from the pure tensions and the activities alone."""

from functools import partial

from thermo_ift.estimates.surface.pair import SurfacePair, butler_tension
from thermo_ift.methods.names import BUTLER
from thermo_ift.methods.surface.dissolved_gas import with_dissolved_gas
from thermo_ift.methods.surface.mixing_rule import PairwiseRule
from thermo_ift.methods.surface.mixture import PairPlaces
from thermo_ift.numerics.arrays import Floats


class Butler(PairwiseRule):
    name = BUTLER
    equations = "Butler's, with areas tuned on measured binaries"

    def mixed(self, T: Floats, xs: Floats) -> tuple[Floats, Floats]:
        mixture = self.mixture
        rule = partial(butler_tension, mixture.database, mixture.liquids, mixture.model)
        return with_dissolved_gas(rule, mixture.substances, mixture.database.constant("surface_gas"), T, xs)

    def pairs(self) -> dict[PairPlaces, SurfacePair]:
        """It takes no parameter from measured pairs, and so has the errors of estimates."""
        return self.mixture.estimated_pairs()
