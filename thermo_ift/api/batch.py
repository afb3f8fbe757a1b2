"""`batch`: a table of states in, and a DataFrame out."""

import warnings
from typing import Any

from thermo_ift._errors import AccuracyWarning, InputError
from thermo_ift.api.gas_input import Gas
from thermo_ift.api.inputs import checked_parameters
from thermo_ift.parameters.overlay import Parameters


def batch(
    kind: str,
    table: Any,
    *,
    method: str | None = None,
    parameters: Parameters | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    gas: Gas | None = None,
) -> Any:
    """The tension of each row of a table.

    A row without a tension keeps its place, with NaN and the reason in its status. The call warns once if any row's
    status is not "ok", or if a column of numbers is not recognised.

    Parameters
    ----------
    kind : str
        "interfacial" or "surface", [-]
    table : pandas.DataFrame or path
        One state a row. Its columns are a temperature such as "T (K)", the components such as "water" or
        "water (wt %)", and perhaps a pressure, salts such as "NaCl (mol/kg)", a gas as "gas" or as "y_CO2", and
        labels. A file is CSV or xlsx, [-]
    method : str, optional
        As in `interfacial_tension` and `surface_tension`; by default the best that applies, [-]
    parameters : Parameters, optional
        Your own liquids and tensions, [-]
    sheet : str, optional
        The sheet of a workbook, where several hold a table, [-]
    encoding : str, optional
        Of a text file, such as "cp1251"; by default it is detected, [-]
    gas : str or dict, optional
        The gas of every row, as a name or as the dry gas's mole fractions. The table then needs a pressure, and may
        have no gas of its own, [-]

    Returns
    -------
    result : pandas.DataFrame
        A new one, with the table's index and columns, then "sigma (mN/m)", "uncertainty (mN/m)", "method" and
        "status", [mN/m]

    Raises
    ------
    InputError
        If the table cannot be read, or a header is ambiguous.

    Examples
    --------
    >>> from pandas import DataFrame
    >>> streams = DataFrame({"T (K)": 298.15, "water": [1.0, 0.9], "ethanol": [0.0, 0.1]})
    >>> batch("surface", streams)["sigma (mN/m)"].round().tolist()
    [72.0, 37.0]
    """
    # The table reader would add a fifth to the time that the package takes to import.
    import pandas as pd

    from thermo_ift.api.spreadsheets.job import KINDS, Batch
    from thermo_ift.io.table import is_frame, read_table

    if not isinstance(kind, str) or kind.lower() not in KINDS:
        raise InputError(f"The first argument must be 'interfacial' or 'surface', not {kind!r:.60}.")
    states = read_table(table, sheet=sheet, encoding=encoding)
    job = Batch(kind.lower(), states, method, checked_parameters(parameters), gas)
    answers = pd.DataFrame([answer for _, answer in job.answered()], columns=job.added)
    if is_frame(table):
        result = table.copy()
    else:
        result = pd.DataFrame([job.typed(row) for row in job.table.rows(lenient=True)], columns=job.table.headers)
    for header, dtype in zip(job.added, (float, float, object, object), strict=True):
        result[header] = answers[header].to_numpy(dtype)
    if messages := [*job.notes, *job.summary()]:
        warnings.warn("\n".join(messages), AccuracyWarning, stacklevel=2)
    return result
