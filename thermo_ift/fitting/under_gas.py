"""The gas over a set of measurements: where it is named, and which fit it leads to."""

from dataclasses import replace

import numpy as np

from thermo_ift._errors import InputError
from thermo_ift.api.gas_input import dry_gas
from thermo_ift.api.inputs import compounds_of
from thermo_ift.fitting.dataset import Dataset
from thermo_ift.fitting.tension_problems import MeasuredTensions
from thermo_ift.methods.gas.roles import Roles
from thermo_ift.methods.names import DGT, GAS_ADSORPTION, WANG_ANDERKO
from thermo_ift.parameters.database import Database
from thermo_ift.pipeline.system import InterfaceKind, System


def with_gas_argument(data: Dataset, gas: object) -> Dataset:
    """Return the data under the `gas` of `fit`, if there is one. Gases that are absent at every point are left out."""
    fractions = data.gas
    if gas is not None:
        if data.gas:
            raise InputError(f"{data.source} names its gas already. Leave out gas= or --gas.")
        dry = dry_gas(gas)
        if dry.fractions.shape[:-1] not in ((), (1,), data.T.shape):
            raise InputError(f"Give each fraction in gas as one number, or one for each of the {len(data.T)} points.")
        columns = np.broadcast_to(dry.fractions, (len(data.T), len(dry.IDs))).T
        fractions = dict(zip(dry.IDs, columns, strict=True))
    if fractions and data.sigma is None:
        raise InputError(f"Under a gas, only tensions are fitted. {data.source} needs a column such as 'sigma (mN/m)'.")
    if fractions and data.P is None:
        raise InputError(
            f"A gas acts through its pressure, and {data.source} has none. Add a column such as 'P (MPa)'. For "
            "tensions against the room's air, name no gas."
        )
    return replace(data, gas={ID: values for ID, values in fractions.items() if values.any()})


def with_gas_of_binary(data: Dataset, database: Database, kind: str | None, method: str | None) -> Dataset:
    """Return water and a gas, at given pressures and with no composition, as water under that gas.

    So is another liquid's surface, unless a `method` for the binary is named. Any other data are returned as they are.
    """
    if data.gas or data.P is None or data.zs is not None or len(data.IDs) != 2 or method not in (None, GAS_ADSORPTION):
        return data
    compounds = compounds_of(data.IDs, database, 2)
    for gas, liquid in ((0, 1), (1, 0)):
        is_surface = compounds[liquid].is_water or kind == "surface"
        if is_surface and compounds[gas].is_light_gas and not compounds[liquid].is_light_gas:
            return replace(data, IDs=[data.IDs[liquid]], gas={data.IDs[gas]: np.ones_like(data.T)})
    return data


def kind_under_gas(data: Dataset, kind: str | None) -> str | None:
    """Return the kind of tensions under a gas. One liquid has only a surface, which papers often call interfacial."""
    if len(data.IDs) == 1:
        return "surface"
    return kind or ("interfacial" if data.zs is None else None)


def with_method_under_gas(tensions: MeasuredTensions) -> MeasuredTensions:
    """Return the tensions with the method that is fitted to them. For DGT, the gas becomes the second component."""
    data = tensions.data
    method = tensions.method or (None if tensions.eos is None else DGT)
    if len(data.IDs) > 1:
        if tensions.is_surface or len(data.IDs) > 2 or data.salts or method not in (None, WANG_ANDERKO):
            raise InputError(
                "Under a gas, a fit takes the surface of water, a brine or one oil; or the interface of two liquids "
                "without salt, by WANG_ANDERKO. Fit anything else to tensions without the gas."
            )
        return replace(tensions, notes=["These values are of the gas-free liquids. Pass gas= and P when you use them."])

    (liquid,) = tensions.compounds
    if method is None:
        is_host = Roles(System(InterfaceKind.SURFACE, (liquid,), tensions.database)).is_host.any()
        method = GAS_ADSORPTION if is_host else DGT
    if method == GAS_ADSORPTION:
        if not liquid.is_water:
            raise InputError(
                f"A gas's constants are those on water, and are fitted to water or a brine, not to {liquid.name}. "
                "Gradient theory can be fitted to another liquid, with method='DGT'."
            )
        return replace(tensions, method=method)
    if method != DGT:
        raise InputError(f"{method} has nothing to fit to one liquid under a gas. Leave out the method.")
    if len(data.gas) > 1:
        raise InputError(f"DGT's beta belongs to one pair. Fit {liquid.name} under each gas alone: mixtures follow.")
    return replace(tensions, data=replace(data, IDs=[*data.IDs, *data.gas], zs=None, gas={}), method=DGT)
