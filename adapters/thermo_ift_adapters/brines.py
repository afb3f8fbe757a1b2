"""thermo's densities of salt solutions."""

from collections.abc import Iterator

from thermo import electrochem

_MAX_MASS_FRACTION = 0.35  # Densities are sampled no further than this.
_MIN_DATA_RANGE = 0.02  # A solute whose data end below this mass fraction is left out.


def laliberte_densities(T: float) -> Iterator[tuple[str, list[float], list[float]]]:
    """Yield each solute's formula, five mass fractions across its data, and the densities there in kg/m^3."""
    for CAS, row in electrochem.Laliberte_data.iterrows():
        highest = min(float(row["Max w"]), _MAX_MASS_FRACTION)
        if highest > _MIN_DATA_RANGE:
            ws = [highest * share for share in (0.0, 0.25, 0.5, 0.75, 1.0)]
            yield row["Formula"], ws, [electrochem.Laliberte_density(T, [w], [CAS]) for w in ws]
