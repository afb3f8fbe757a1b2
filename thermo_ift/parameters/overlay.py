"""`Parameters`: a user's own liquids and tensions, laid over the shipped tables.

The names of the ``with_`` methods and of their arguments are also the keys of the TOML format, and so must not change.
`editing` and `gas_editing` validate the arguments.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from thermo_ift._errors import public_errors
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters import editing, gas_editing
from thermo_ift.parameters.checks import SOFT_SAFT
from thermo_ift.parameters.database import SHIPPED, Database
from thermo_ift.parameters.entries import Entries
from thermo_ift.parameters.plain_form import from_plain, from_unversioned, to_plain


@dataclass(frozen=True)
class Parameters:
    """Your own compounds, measurements and model parameters, for ``parameters=``.

    Each ``with_`` method returns a new object and leaves this one as it is. Each takes a `source`, which results
    then cite.

    Examples
    --------
    >>> mine = Parameters().with_liquid("lard oil", MW=870.0, rho=915.0)
    >>> mine = mine.with_tension(["water", "lard oil"], 0.020, T=298.15)
    """

    _database: Database = SHIPPED

    def __repr__(self) -> str:
        defaults = vars(Entries())
        shown = [f"{kind}={given!r}" for kind, given in vars(self._database.entries).items() if given != defaults[kind]]
        return f"Parameters({', '.join(shown)})"

    def __getstate__(self) -> dict[str, Any]:
        """Return the versioned plain form, which names no class. Only a rebuild has tables of its own to add."""
        state = to_plain(self._database.entries)
        if self._database.replaced_tables:
            state["tables"] = dict(self._database.replaced_tables)
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        entries = from_plain(state) if "version" in state else from_unversioned(state)
        tables = SHIPPED.replacing(**state["tables"]) if "tables" in state else SHIPPED
        object.__setattr__(self, "_database", tables.with_entries(entries))

    def _holding(self, entries: Entries) -> "Parameters":
        """Return parameters with these entries in place of the present ones."""
        return Parameters(self._database.with_entries(entries))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Parameters":
        """Read parameters from a TOML file, written by `save` or by hand."""
        from thermo_ift.parameters import toml_file  # tomlkit is slow to import

        return toml_file.load(Parameters(), path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write these into a TOML file. Its other entries and its comments stay, and it is never left half written."""
        from thermo_ift.parameters import toml_file  # tomlkit is slow to import

        toml_file.save(self, path)

    def with_liquid(
        self, name: str, *, MW: float | None = None, rho: float, smiles: str = "", source: str = ""
    ) -> "Parameters":
        """Define a liquid that chemicals lacks: an oil, an extractant, an ionic liquid.

        With the `smiles` of a molecule its solubilities are estimated. Else give its tension against water with
        `with_tension`, or its solubility with `with_nrtl`. Its surface tension is given with `with_tension` too.

        Parameters
        ----------
        name : str
            What it is called among the components; it hides a compound of that name, [-]
        MW : float, optional
            Molecular weight, or its mean; by default that of `smiles`, [g/mol]
        rho : float
            Density, taken to hold at every temperature, [kg/m^3]
        smiles : str, optional
            Its structure, if it is one organic molecule, [-]
        """
        return self._holding(editing.add_liquid(self._database, name, MW, rho, smiles, source))

    @public_errors()
    def with_tension(self, IDs: Sequence[str], sigma: float, T: float = T_ROOM, *, source: str = "") -> "Parameters":
        """Give a measured tension: between two pure liquids, or of one. Call it again for other temperatures.

        A pair's interaction parameter k is calibrated on it, and the mixing rules use it unchanged. For one liquid,
        the known curve of tension against temperature is scaled to pass through it.

        Parameters
        ----------
        IDs : list[str]
            The two liquids, or the one, [-]
        sigma : float
            The interfacial or surface tension, [N/m]
        T : float
            Temperature of the measurement, [K]
        """
        return self._holding(editing.add_tension(self._database, IDs, sigma, T, source))

    @public_errors()
    def with_nrtl(
        self,
        IDs: Sequence[str],
        *,
        tau12: float | Sequence[float],
        tau21: float | Sequence[float],
        alpha: float = 0.2,
        T_range: Sequence[float] | None = None,
        source: str = "",
    ) -> "Parameters":
        """Give a pair's NRTL parameters, which set its mutual solubility in every mixture.

        Parameters
        ----------
        IDs : list[str]
            Components 1 and 2, [-]
        tau12, tau21 : float or list[float]
            The interaction parameters, in thermo's index order; a list is a + b / T + c ln T + d T, [-]
        alpha : float, optional
            The non-randomness, [-]
        T_range : tuple[float, float], optional
            The range of validity; a result far outside it carries a warning, [K]
        """
        return self._holding(editing.add_nrtl(self._database, IDs, tau12, tau21, alpha, T_range, source))

    @public_errors()
    def with_interaction(
        self,
        IDs: Sequence[str],
        *,
        k12: float,
        k21: float,
        slope: float = 0.0,
        T_range: Sequence[float] | None = None,
        source: str = "",
    ) -> "Parameters":
        """Give Wang & Anderko's interfacial k of two liquids that split, or of an oil and a solute beside water.

        Parameters
        ----------
        IDs : list[str]
            Components 1 and 2, [-]
        k12, k21 : float
            The interaction parameters at 273.15 K; `k12` enlarges the interfacial volume of component 1, [-]
        slope : float, optional
            The slope of ln k with temperature, [1/K]
        T_range : tuple[float, float], optional
            The range of validity; a result far outside it carries a warning, [K]
        """
        return self._holding(editing.add_interaction(self._database, IDs, k12, k21, slope, T_range, source))

    @public_errors()
    def with_surface_pair(
        self,
        IDs: Sequence[str],
        *,
        tau12: float,
        tau21: float,
        k: float = 0.0,
        T_range: Sequence[float] | None = None,
        source: str = "",
    ) -> "Parameters":
        """Give a pair's parameters for the surface method ``WANG_ANDERKO``, of Wang, Anderko & Young (2011).

        Parameters
        ----------
        IDs : list[str]
            Components 1 and 2, [-]
        tau12, tau21 : float
            The parameters of the surface composition (eq 3); a large `tau12` enriches the surface in component 2, [-]
        k : float, optional
            The interaction parameter of the mixing rule (eq 5), [-]
        T_range : tuple[float, float], optional
            The range of validity; a result far outside it carries a warning, [K]
        """
        return self._holding(editing.add_surface_pair(self._database, IDs, tau12, tau21, k, T_range, source))

    @public_errors()
    def with_curve(
        self, IDs: Sequence[str], Vfls: Sequence[float], sigmas: Sequence[float], *, source: str = ""
    ) -> "Parameters":
        """Give measured tensions of a blend of two organic liquids against water, for ``LINEAR_VOLUME``.

        Parameters
        ----------
        IDs : list[str]
            The liquid that all your curves have in common, then the other one, [-]
        Vfls : list[float]
            Volume fractions of the common liquid in the blend, [-]
        sigmas : list[float]
            The tension at each, [N/m]
        """
        return self._holding(editing.add_curve(self._database, IDs, Vfls, sigmas, source))

    @public_errors()
    def with_redlich_kister(
        self, IDs: Sequence[str], coefficients: Sequence[float], T: float = T_ROOM, *, source: str = ""
    ) -> "Parameters":
        """Give a pair's coefficients for the surface method ``REDLICH_KISTER``.

        Parameters
        ----------
        IDs : list[str]
            Components 1 and 2, [-]
        coefficients : list[float]
            The coefficients of the powers of x1 - x2, as `fit_redlich_kister` gives them, [N/m]
        T : float
            Temperature of the measurements, [K]
        """
        return self._holding(editing.add_redlich_kister(self._database, IDs, coefficients, T, source))

    def with_monolayer(
        self, *, coverage: float | None = None, ideal: bool | None = None, source: str = ""
    ) -> "Parameters":
        """Give the settings of the method ``MONOLAYER``. A setting that is left out keeps its value.

        Parameters
        ----------
        coverage : float, optional
            Amount in a full monolayer, [mol/m^2]
        ideal : bool, optional
            Take the blend's activity coefficients as one, which is the default unless there is an
            ``activity_model``; False takes them from the shipped pairs, [-]
        """
        return self._holding(editing.add_monolayer(self._database, coverage, ideal, source))

    @public_errors()
    def with_influence(
        self,
        IDs: Sequence[str],
        *,
        c: float | Sequence[float] | None = None,
        beta: float | None = None,
        kappa: float | Sequence[float] | None = None,
        eos: object = None,
        source: str = "",
    ) -> "Parameters":
        """Give influence parameters for ``DGT``, in place of the calibrated ones. A list is a + b T.

        Parameters
        ----------
        IDs : list[str]
            One fluid for `c`, or two for `beta` and `kappa`, [-]
        c : float or list[float], optional
            One fluid's influence parameter under an equation of state, [J*m^5/mol^2]
        beta : float, optional
            Under an equation of state, c_ij = (1 - beta) sqrt(c_i c_j); 0 is the geometric mean, [-]
        kappa : float or list[float], optional
            The influence parameter of two liquids that split, under an activity model, [J*mol/m^4]
        eos : str or thermo cubic, optional
            The equation of state that `c` or `beta` belongs to. Under another they are left out, with a warning, [-]
        """
        return self._holding(editing.add_influence(self._database, IDs, c, beta, kappa, eos, source))

    @public_errors()
    def with_soft_saft(
        self,
        name: str,
        *,
        m: float,
        sigma: float,
        epsilon: float,
        c: float | None = None,
        sites: tuple[int, int] = (0, 0),
        epsilon_HB: float = 0.0,
        K_HB: float = 0.0,
        MW: float | None = None,
        source: str = "",
    ) -> "Parameters":
        """Give a fluid's soft-SAFT parameters, for ``DGT``.

        Parameters
        ----------
        name : str
            A known compound; or, with `MW`, a fluid of your own, which hides a compound of that name, [-]
        m : float
            Segments in a molecule, [-]
        sigma : float
            Segment diameter, [m]
        epsilon : float
            Segment energy over Boltzmann's constant, [K]
        c : float, optional
            Influence parameter; by default it is calibrated on the fluid's surface tension, [J*m^5/mol^2]
        sites : tuple[int, int], optional
            How many association sites there are of types A and B; only A bonds to B, [-]
        epsilon_HB : float, optional
            Bond energy over Boltzmann's constant, [K]
        K_HB : float, optional
            Bonding volume as soft-SAFT tabulates it: 2250 cubic angstroms is 2.25e-27, [m^3]
        MW : float, optional
            Molecular weight of a fluid of your own, [g/mol]
        """
        entries = editing.add_soft_saft(self._database, name, m, sigma, epsilon, sites, epsilon_HB, K_HB, MW, source)
        parameters = self._holding(entries)
        if c is None:
            return parameters
        return parameters.with_influence([name], c=c, eos=SOFT_SAFT, source=source)

    @public_errors()
    def with_soft_saft_pair(
        self, IDs: Sequence[str], *, xi: float = 1.0, eta: float = 1.0, source: str = ""
    ) -> "Parameters":
        """Give the unlike terms of two soft-SAFT fluids.

        Parameters
        ----------
        IDs : list[str]
            The two fluids, [-]
        xi : float, optional
            The factor on the geometric mean of their segment energies, [-]
        eta : float, optional
            The factor on the mean of their segment diameters, [-]
        """
        return self._holding(editing.add_soft_saft_pair(self._database, IDs, xi, eta, source))

    @public_errors()
    def with_salt_term(
        self,
        species: Sequence[str],
        *,
        Gamma: float | Sequence[float],
        K: float | Sequence[float],
        solvents: Sequence[str] = ("water",),
        against: str | None = None,
        m_max: float | None = None,
        T_range: Sequence[float] | None = None,
        source: str = "",
    ) -> "Parameters":
        """Give the Langmuir term of a pair of species, in place of any that is shipped.

        Parameters
        ----------
        species : list[str]
            Two ions, of like or unlike charge; or a neutral solute twice, or with an ion. A name that is not a known
            ion may then be used in ``salts=``; its charge is read from its end, as in "TcO4-", [-]
        Gamma : float or list[float]
            The excess at full coverage, negative if the pair raises the tension; a list is a + b / T + c T, [mol/m^2]
        K : float or list[float]
            The adsorption constant for activities on the mole-fraction scale; a list likewise, [-]
        solvents : list[str], optional
            One solvent, or two for the cross term of their mixture, [-]
        against : str, optional
            The oil that the one solvent meets; by default, air, [-]
        m_max : float, optional
            The molality up to which it holds, [mol/kg]
        T_range : tuple[float, float], optional
            The range of validity; a result far outside it carries a warning, [K]
        """
        entries = editing.add_salt_term(self._database, species, Gamma, K, solvents, against, m_max, T_range, source)
        return self._holding(entries)

    @public_errors()
    def with_gas(
        self,
        ID: str,
        *,
        slope: float,
        limit: float,
        energy: float | None = None,
        T_range: Sequence[float] | None = None,
        highest_P: float | None = None,
        source: str = "",
    ) -> "Parameters":
        """Give a gas's constants of adsorption on water, for ``GAS_ADSORPTION``, in place of any that are shipped.

        Parameters
        ----------
        ID : str
            The gas, [-]
        slope : float
            The first fall of water's tension with pressure at 25 C; 1 mN/m per MPa is 1e-9, [N/m/Pa]
        limit : float
            The most that the gas takes off water's tension at 25 C, once it is as dense as a liquid, [N/m]
        energy : float, optional
            The energy of adsorption over the gas constant; by default it follows from the critical temperature, [K]
        T_range, highest_P : tuple[float, float] and float, optional
            The range of validity; a result far outside it carries a warning, [K] and [Pa]
        """
        return self._holding(gas_editing.add_gas(self._database, ID, slope, limit, energy, T_range, highest_P, source))


def database_of(parameters: Parameters) -> Database:
    """Return the database through which the models read these parameters."""
    return parameters._database
