"""The pure liquids and the pairs from which every mixing rule builds a surface tension."""

from collections.abc import Sequence
from functools import cached_property

from thermo_ift._errors import MissingDataError
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.estimates.pure.tension import pure_of
from thermo_ift.estimates.solubility.mutual import canonical_places
from thermo_ift.estimates.surface.butler_layer import binary_liquid
from thermo_ift.estimates.surface.pair import SurfacePair, estimated_pair, tabulated_pair
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.system import System
from thermo_ift.substances.substance import Substance

PairPlaces = tuple[int, int]


class SurfaceMixture:
    """The parameters of a mixture's surface. `given_model` is the user's activity model, if there is one."""

    def __init__(
        self,
        substances: Sequence[Substance],
        database: Database,
        given_model: LiquidModel | None = None,
        prefer_published: bool = False,
    ) -> None:
        self.database = database
        self._given_model = given_model
        self.liquids = [pure_of(database, substance) for substance in substances]
        self.substances = [liquid.compound for liquid in self.liquids]
        self.pair_places = canonical_places(substances)
        self.tabulated: dict[PairPlaces, SurfacePair] = {}
        for i, j in self.pair_places:
            if pair := tabulated_pair(database, self.liquids[i], self.liquids[j], prefer_published):
                self.tabulated[i, j] = pair
        self._estimates: dict[PairPlaces, SurfacePair] = {}

    @cached_property
    def model(self) -> LiquidModel:
        """The activities in the bulk."""
        return self._given_model or binary_liquid(self.database, self.substances)

    def pairs(self) -> dict[PairPlaces, SurfacePair]:
        """Each pair's tabulated parameters, or else its estimate."""
        return {places: self.tabulated.get(places) or self._estimate(places) for places in self.pair_places}

    def estimated_pairs(self) -> dict[PairPlaces, SurfacePair]:
        """Each pair's estimate from Butler's equation, whether or not it is also tabulated."""
        return {places: self._estimate(places) for places in self.pair_places}

    def pair_name(self, places: PairPlaces) -> str:
        return " + ".join(self.substances[i].name for i in places)

    def _estimate(self, places: PairPlaces) -> SurfacePair:
        if places not in self._estimates:
            first, second = (self.liquids[i] for i in places)
            model = self._given_model.subset(places) if self._given_model else None
            self._estimates[places] = estimated_pair(self.database.with_pair_entries_only, first, second, model)
        return self._estimates[places]


def mixture_of(system: System) -> SurfaceMixture:
    """The mixture of a system's components. Ask for it with `system.built(mixture_of)`."""
    prefer_published = not system.options.prefer_fitted_surface_pairs
    return SurfaceMixture(system.substances, system.database, system.liquid_model, prefer_published)


def is_unmeasured_binary(system: System) -> bool:
    """Whether the system is two liquids of known tensions, with no fitted or published parameters as a pair."""
    if len(system.substances) != 2:
        return False
    try:
        return not system.built(mixture_of).tabulated
    except MissingDataError:  # The method that is then taken says what is missing, if it needs it.
        return False
