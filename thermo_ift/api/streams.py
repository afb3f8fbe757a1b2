"""A BioSTEAM stream as the names and the feed that the systems take."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from thermo_ift._errors import InputError, MissingDataError, SinglePhaseError, public_errors
from thermo_ift._results import Interface
from thermo_ift.api.inputs import compounds_of
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.liquid_range import HIGH_PRESSURE
from thermo_ift.pipeline.warning import warn_caller
from thermo_ift.substances.ionic_liquids import ionic_liquid
from thermo_ift.substances.polymers import polymer_named
from thermo_ift.substances.substance import Substance, liquid_key
from thermo_ift_adapters.streams import Chemical, Stream, read_stream

_SAME_MW = 0.01  # the relative difference in molecular weight within which two chemicals may be one
_SAME_LIQUID = 0.1  # in mole fraction; UNIFAC's liquids are usually within it of the measured ones


class Feed(NamedTuple):
    """A stream's liquids. They are by mass, since BioSTEAM gives an unknown molecular weight the value 1."""

    IDs: tuple[str, ...]
    T: float
    P: float | None
    ws: Floats
    liquids: Floats  # mass fractions in each of the stream's own


@public_errors()
def feed_of_liquids(source: Any, database: Database) -> Feed:
    """The liquids taken together. A stream's may have been set by hand or by a split ratio, and be no equilibrium."""
    feed = _feed(read_stream(source), database)
    if len(feed.IDs) < 2:
        raise SinglePhaseError(f"This stream's liquid is pure {_name(feed.IDs[0], database)}. Add a second.")
    return feed


@public_errors()
def feed_of_surface(source: Any, database: Database) -> Feed:
    """The stream's one liquid."""
    stream = read_stream(source)
    if len(stream.liquids) > 1:
        raise InputError("This stream holds two liquids, each with its own surface. Pass stream['l'] or stream['L'].")
    return _feed(stream, database)


def compare_liquids(feed: Feed, result: Interface, substances: Sequence[Substance]) -> None:
    """Warn if the tension is that of other liquids than the stream's. A binary's does not depend on them."""
    if len(feed.liquids) < 2 or len(feed.IDs) < 3:
        return
    own = normalized(feed.liquids / [substance.MW for substance in substances])
    distance = min(np.abs(pair - np.array(result.phases)).max() for pair in (own, own[::-1]))
    if distance > _SAME_LIQUID:
        warn_caller(
            f"The stream's two liquids differ by up to {distance:.2f} in mole fraction from the equilibrium that this "
            "tension is for. To use a model of your own, pass the names with activity_model=."
        )


def _feed(stream: Stream, database: Database) -> Feed:
    if not stream.liquids:
        raise SinglePhaseError(
            f"This stream holds no liquid at {stream.T:g} K and {stream.P:g} Pa. If it should, set its phase or call "
            "its vle()."
        )
    IDs = tuple(_ID(chemical, database) for chemical in stream.chemicals)
    masses = np.array(stream.liquids) * [chemical.MW for chemical in stream.chemicals]
    # Beside a gas the liquid is at its bubble point, which by our solubilities may lie a little above P.
    P = None if stream.has_gas and stream.P <= HIGH_PRESSURE else stream.P
    return Feed(IDs, stream.T, P, normalized(masses.sum(axis=0)), normalized(masses))


@lru_cache(maxsize=1024)
def _ID(chemical: Chemical, database: Database) -> str:
    """The name by which the systems know a stream's chemical.

    Its own ID is never looked up among chemicals' names: that is the user's label, and may mean anything.
    """
    ID = chemical.ID
    known = chemical.known
    if _is_defined(ID, database) or (known is None and (polymer_named(ID) or ionic_liquid(ID))):
        return ID
    remedy = (
        f"Define it with parameters=Parameters().with_liquid({ID!r}, ...), or, if it is not dissolved, take it out "
        "of a copy of the stream."
    )
    if known is None:
        raise MissingDataError(f"The stream's {ID} has no CAS number that chemicals knows. {remedy}")
    if abs(chemical.MW / known.MW - 1) > _SAME_MW:
        raise InputError(
            f"The stream's {ID} has the CAS number of {known.name}, but a molecular weight of {chemical.MW:g} and not "
            f"{known.MW:g}. {remedy}"
        )
    return known.CAS


def _is_defined(ID: str, database: Database) -> bool:
    molecule = database.given_molecule(liquid_key(ID))
    return bool(database.given_liquid(ID) or (molecule and molecule.MW))


def _name(ID: str, database: Database) -> str:
    return compounds_of([ID], database, 1)[0].name
