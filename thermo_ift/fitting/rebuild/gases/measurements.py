"""Measured tensions under a gas, and the mutual solubilities of gases and water."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.fitting.measurements import number, read_rows
from thermo_ift.numerics.arrays import Floats

_HIGHEST_P = 1e9  # Pa
_DOUBTED = "this isotherm is about"  # how the compilers' note on a doubtful series reads


class UnderGas(NamedTuple):
    """One tension in N/m. `gas` holds the dry gas's mole fractions by name, and `salts` the molalities."""

    kind: str
    components: tuple[str, ...]
    gas: dict[str, float]
    salts: dict[str, float]
    T: float
    P: float
    sigma: float
    paper: str
    is_doubted: bool

    @property
    def liquids(self) -> list[str]:
        return [name for name in self.components if name not in self.gas]


class Dissolved(NamedTuple):
    """A gas's mole fraction in water or brine, and water's in the gas. Either may be NaN."""

    CAS: str
    salts: dict[str, float]
    T: float
    P: float
    in_water: float
    water_in_gas: float
    paper: str


def tensions_under_gas(folder: Path, name: str) -> list[UnderGas]:
    """Return the rows of tension_gas_water.csv or tension_gas_oil.csv."""
    columns = "system_class components gas_mole_fractions T_K P_Pa sigma_N_m paper note"
    return [
        UnderGas(
            kind=row["system_class"],
            components=tuple(row["components"].split(";")),
            gas=_amounts(place, row["gas_mole_fractions"]),
            salts=_amounts(place, row.get("salts_mol_kg", "")),
            T=number(place, row, "T_K"),
            P=number(place, row, "P_Pa", high=_HIGHEST_P),
            sigma=number(place, row, "sigma_N_m", high=1.0),
            paper=row["paper"].partition(",")[0].replace("(", "").replace(")", ""),
            is_doubted=_DOUBTED in row["note"],
        )
        for place, row in read_rows(folder, name, columns)
    ]


def solubilities(folder: Path) -> list[Dissolved]:
    """Return the rows of gas_solubility.csv."""
    columns = "CAS salts_mol_kg T_K P_Pa x_gas_in_liquid y_water_in_gas paper"
    return [
        Dissolved(
            CAS=row["CAS"],
            salts=_amounts(place, row["salts_mol_kg"]),
            T=number(place, row, "T_K"),
            P=number(place, row, "P_Pa", high=_HIGHEST_P),
            in_water=number(place, row, "x_gas_in_liquid", high=1.0) if row["x_gas_in_liquid"] else np.nan,
            water_in_gas=number(place, row, "y_water_in_gas", high=1.0) if row["y_water_in_gas"] else np.nan,
            paper=row["paper"],
        )
        for place, row in read_rows(folder, "gas_solubility.csv", columns)
    ]


def weights_by_series(series: Sequence[object]) -> Floats:
    """Return each row's weight in a sum of losses, so that a series counts as the square root of its length."""
    lengths = Counter(series)
    return np.array([lengths[one] ** -0.5 for one in series])


def softened(errors: Floats, weights: Floats) -> Floats:
    """Return residuals whose squares are a weighted loss: quadratic for errors below one, and linear above."""
    return np.asarray(np.sign(errors) * np.sqrt(2 * weights * (np.hypot(1, errors) - 1)))


def _amounts(place: str, text: str) -> dict[str, float]:
    try:
        return {name: float(value) for name, value in (part.split("=") for part in text.split(";") if part)}
    except ValueError:
        raise InputError(f"{place}: {text!r} is not a list such as 'NaCl=1;KCl=0.2'.") from None
