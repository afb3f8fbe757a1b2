"""`Parameters`: a user's own liquids and tensions, laid over the shipped tables."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import mul
from typing import Any

from thermo_ift._errors import InputError, MissingDataError, public_errors
from thermo_ift.models.langmuir import at_temperature
from thermo_ift.numerics.constants import T_ROOM, WATER_MASS, R
from thermo_ift.parameters.checks import (
    INFLUENCE_LIMITS,
    SOFT_SAFT,
    coefficients,
    eos_family,
    number_within,
    source_text,
    temperature_range,
    weight_of,
)
from thermo_ift.parameters.database import SHIPPED, Database
from thermo_ift.parameters.entries import (
    Entries,
    Influence,
    Liquid,
    Measured,
    Molecule,
    MoleculePair,
    Monolayer,
    PairEntry,
    RedlichKisterRow,
    SaltTerm,
    TernaryCurve,
    cited,
)
from thermo_ift.parameters.plain_form import from_plain, from_unversioned, to_plain
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.substances.ions import charge, ion_named
from thermo_ift.substances.substance import liquid_key
from thermo_ift_adapters.errors import UnusableInput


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
        entries, nothing = vars(self._entries), vars(Entries())
        return (
            f"Parameters({', '.join(f'{kind}={given!r}' for kind, given in entries.items() if given != nothing[kind])})"
        )

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the versioned plain form, which names no class. Only a rebuild replaces tables."""
        replaced = self._database.replaced_tables
        return to_plain(self._entries) | ({"tables": dict(replaced)} if replaced else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        entries = from_plain(state) if "version" in state else from_unversioned(state)
        tables = SHIPPED.replacing(**state["tables"]) if "tables" in state else SHIPPED
        object.__setattr__(self, "_database", tables.with_entries(entries))

    @property
    def _entries(self) -> Entries:
        return self._database.entries

    def _with(self, **changed: Any) -> "Parameters":
        return Parameters(self._database.with_entries(replace(self._entries, **changed)))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Parameters":
        """Read a TOML file that `save` wrote, or that you did."""
        from thermo_ift.parameters.toml_file import load  # which needs this class, and the slow tomlkit

        return load(path)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write these into a TOML file. Its other entries and its comments stay, and it is never left half written."""
        from thermo_ift.parameters.toml_file import save

        save(self, path)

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
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A liquid needs a name, not {name!r}.")
        if smiles:
            MW = weight_of(smiles, MW)
        MW, rho = number_within("MW", MW, 2, 1e6, "g/mol"), number_within("rho", rho, 50, 2e4, "kg/m^3")
        liquid = Liquid(name.strip(), MW, rho, smiles, source_text(source))
        others = [other for other in self._entries.liquids if liquid_key(other.name) != liquid_key(liquid.name)]
        return self._with(liquids=(*others, liquid))

    @public_errors()
    def with_tension(self, IDs: Sequence[str], sigma: float, T: float = T_ROOM, *, source: str = "") -> "Parameters":
        """Give a measured tension: between two pure liquids, or of one. Call it again for other temperatures.

        A pair's k is calibrated on it, and the mixing rules take it as it is. One liquid's known curve is
        scaled to it.

        Parameters
        ----------
        IDs : list[str]
            The two liquids, or the one, [-]
        sigma : float
            The interfacial or surface tension, [N/m]
        T : float
            Temperature of the measurement, [K]
        """
        alone = isinstance(IDs, list | tuple) and len(IDs) == 1
        key = frozenset([compound_of(self._database, IDs[0]).key] if alone else self._two(IDs))
        value = Measured(
            number_within("T", T, 50, 1000, "K"),
            number_within("sigma", sigma, 1e-7, 0.2, "N/m"),
            cited(source_text(source)),
        )
        others = [(pair, old) for pair, old in self._entries.tensions if (pair, old.T) != (key, value.T)]
        return self._with(tensions=(*others, (key, value)))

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
            In thermo's index order; a list is a + b / T + c ln T + d T, [-]
        alpha : float, optional
            The non-randomness, [-]
        T_range : tuple[float, float], optional
            Where it holds; far beyond it a result warns, [K]
        """
        forward, back = coefficients("tau12", tau12, 4), coefficients("tau21", tau21, 4)
        limits = temperature_range(T_range)
        for name, terms in (("tau12", forward), ("tau21", back)):
            T = sum(limits) / 2 if limits else T_ROOM
            number_within(f"{name} at {T:g} K", sum(map(mul, terms, (1, 1 / T, math.log(T), T))), -20, 60, "")
        return self._with_pair("nrtl", IDs, forward, back, number_within("alpha", alpha, 0.01, 1, ""), limits, source)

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
            At 273.15 K; `k12` enlarges the interfacial volume of component 1, [-]
        slope : float, optional
            Of ln k with temperature, [1/K]
        T_range : tuple[float, float], optional
            Where it holds; far beyond it a result warns, [K]
        """
        forward, back = ((number_within(name, k, 0, 1e6, ""),) for name, k in (("k12", k12), ("k21", k21)))
        slope = number_within("slope", slope, -0.5, 0.5, "1/K")
        return self._with_pair("interaction", IDs, forward, back, slope, temperature_range(T_range), source)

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
        """Give a pair's parameters for the surface method ``WANG_ANDERKO``.

        Parameters
        ----------
        IDs : list[str]
            Components 1 and 2, [-]
        tau12, tau21 : float
            Of eq 3; a large `tau12` enriches the surface in component 2, [-]
        k : float, optional
            Of eq 5, [-]
        T_range : tuple[float, float], optional
            Where it holds; far beyond it a result warns, [K]
        """
        forward, back = (
            (number_within(name, tau, 1e-8, 1e8, ""),) for name, tau in (("tau12", tau12), ("tau21", tau21))
        )
        return self._with_pair(
            "surface_pair", IDs, forward, back, number_within("k", k, -1, 1, ""), temperature_range(T_range), source
        )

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
        common, other = self._two(IDs)
        if not (hasattr(Vfls, "__len__") and hasattr(sigmas, "__len__") and len(Vfls) == len(sigmas) > 1):
            raise InputError("A curve needs two or more volume fractions, and a tension for each.")
        points = sorted(
            (number_within("A volume fraction", V, 0, 1, ""), number_within("A tension", sigma, 0, 0.1, "N/m"))
            for V, sigma in zip(Vfls, sigmas, strict=True)
        )
        if any(a[0] == b[0] for a, b in pairwise(points)):
            raise InputError("A curve has two tensions at one volume fraction. Give their mean.")
        curve = TernaryCurve(
            common, other, tuple(V for V, _ in points), tuple(sigma for _, sigma in points), source_text(source)
        )
        others = [old for old in self._entries.curves if {old.common, old.other} != {common, other}]
        return self._with(curves=(*others, curve))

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
            Of the powers of x1 - x2, as `fit_redlich_kister` gives them, [N/m]
        T : float
            Temperature of the measurements, [K]
        """
        keys = self._two(IDs)
        if not hasattr(coefficients, "__len__") or not len(coefficients):
            raise InputError(f"The coefficients must be a list of one or more numbers, not {coefficients!r:.60}.")
        values = tuple(number_within("A coefficient", value, -1, 1, "N/m") for value in coefficients)
        others = [old for old in self._entries.redlich_kister if set(old.keys) != set(keys)]
        row = RedlichKisterRow(keys, values, number_within("T", T, 1, 2000, "K"), cited(source_text(source)))
        return self._with(redlich_kister=(*others, row))

    def with_monolayer(
        self, *, coverage: float | None = None, ideal: bool | None = None, source: str = ""
    ) -> "Parameters":
        """Set up ``MONOLAYER``. What is left out stays as it was.

        Parameters
        ----------
        coverage : float, optional
            Amount in a full monolayer, [mol/m^2]
        ideal : bool, optional
            Take the blend's activity coefficients as one, which is the default unless there is an
            ``activity_model``; False takes them from the shipped pairs, [-]
        """
        value = (
            self._entries.monolayer.coverage
            if coverage is None
            else number_within("coverage", coverage, 1e-8, 1e-3, "mol/m^2")
        )
        if ideal not in (None, True, False):
            raise InputError(f"ideal must be true or false, not {ideal!r}.")
        cites = self._entries.monolayer.source if coverage is None and not source else source_text(source)
        return self._with(
            monolayer=Monolayer(value, self._entries.monolayer.ideal if ideal is None else bool(ideal), cites)
        )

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
            Under an equation of state, [J*m^5/mol^2]
        beta : float, optional
            Under an equation of state, c_ij = (1 - beta) sqrt(c_i c_j); 0 is the geometric mean, [-]
        kappa : float or list[float], optional
            Of two liquids that split, under an activity model, [J*mol/m^4]
        eos : str or thermo cubic, optional
            The equation of state that `c` or `beta` belongs to. Under another they are left out, with a warning, [-]
        """
        alone = isinstance(IDs, list | tuple) and len(IDs) == 1
        keys = (compound_of(self._database, IDs[0]).key,) if alone else tuple(sorted(self._two(IDs)))
        given = {name: value for name, value in {"c": c, "beta": beta, "kappa": kappa}.items() if value is not None}
        if not given or not set(given) <= ({"c"} if alone else {"beta", "kappa"}):
            raise InputError("Give c for one fluid, or beta or kappa for two.")
        if eos is not None and set(given) == {"kappa"}:
            raise InputError("kappa belongs to an activity model, not to an equation of state. Leave out eos.")
        new, family = [], "" if eos is None else eos_family(eos)
        for name, value in given.items():
            level, slope, *_ = *coefficients(name, value, 1 if name == "beta" else 2), 0.0
            if not slope:
                number_within(name, level, *INFLUENCE_LIMITS[name])
            new.append(Influence(keys, name, level, slope, source_text(source), "" if name == "kappa" else family))
        return self._with(
            influences=(*(i for i in self._entries.influences if i.keys != keys or i.name not in given), *new)
        )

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
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A fluid needs a name, not {name!r}.")
        if not isinstance(sites, list | tuple) or len(sites) != 2 or not all(n in range(9) for n in sites):
            raise InputError(f"sites must be two whole numbers from 0 to 8, such as (1, 1), not {sites!r}.")
        if not (epsilon_HB != 0) == (K_HB != 0) == any(sites):
            raise InputError("An associating fluid needs sites, epsilon_HB and K_HB. Give all three, or none.")
        try:
            key = compound_of(self._database, name).key if MW is None else liquid_key(name)
        except (UnusableInput, MissingDataError):
            raise InputError(f"{name!r} is not a known compound. Give MW too, to define it.") from None
        molecule = Molecule(
            key,
            name.strip(),
            None if MW is None else number_within("MW", MW, 2, 1e6, "g/mol"),
            number_within("m", m, 1, 1e3, ""),
            number_within("sigma", sigma, 1e-10, 1e-9, "m"),
            number_within("epsilon", epsilon, 5, 2000, "K"),
            number_within("epsilon_HB", epsilon_HB, 0, 1e4, "K"),
            number_within("K_HB", K_HB, 0, 1e-25, "m^3"),
            int(sites[0]),
            int(sites[1]),
            source_text(source),
        )
        kept = next((old.MW for old in self._entries.molecules if old.key == molecule.key), None)
        others = [old for old in self._entries.molecules if old.key != molecule.key]
        new = self._with(molecules=(*others, molecule._replace(MW=molecule.MW or kept)))
        return new if c is None else new.with_influence([name], c=c, eos=SOFT_SAFT, source=source)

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
        pair = MoleculePair(
            tuple(sorted(self._two(IDs))),
            number_within("xi", xi, 0.5, 1.5, ""),
            number_within("eta", eta, 0.5, 1.5, ""),
            source_text(source),
        )
        return self._with(
            molecule_pairs=(*(old for old in self._entries.molecule_pairs if old.keys != pair.keys), pair)
        )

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
            Where it holds; far beyond it a result warns, [K]
        """
        if not isinstance(species, list | tuple) or len(species) != 2 or not all(isinstance(s, str) for s in species):
            raise InputError(f"Name two species in a list, such as ['Na+', 'Cl-'], not {species!r:.60}.")
        if not isinstance(solvents, list | tuple) or not 0 < len(solvents) <= (2 if against is None else 1):
            raise InputError(f"Name one solvent in a list, or two if it is against air, not {solvents!r:.60}.")
        names = sorted((ion_named(name) or name.strip() for name in species), key=lambda name: charge(name) < 0)
        keys = {compound_of(self._database, ID).key for ID in (*solvents, *([] if against is None else [against]))}
        term = SaltTerm(
            against is None, tuple(sorted(keys)), tuple(names), coefficients("Gamma", Gamma), coefficients("K", K)
        )
        most = None if m_max is None else number_within("m_max", m_max, 1e-9, 1e3, "mol/kg")
        term = term._replace(m_max=most, T_range=temperature_range(T_range), source=source_text(source))
        number_within("Gamma at 25 C", at_temperature(term.Gamma, T_ROOM), -0.1, 0.1, "mol/m^2")
        constant = number_within("K at 25 C", at_temperature(term.K, T_ROOM), 0, 1e12, "")
        if R * T_ROOM * abs(at_temperature(term.Gamma, T_ROOM)) * math.log1p(constant * WATER_MASS) > 0.1:
            raise InputError(
                "This term would change the tension by over 100 mN/m at 1 mol/kg. Gamma is in mol/m^2: a thousandth "
                "of the papers' numbers."
            )
        return self._with(salt_terms=(*(old for old in self._entries.salt_terms if old[:3] != term[:3]), term))

    def _with_pair(
        self,
        kind: str,
        IDs: Sequence[str],
        forward: tuple[float, ...],
        back: tuple[float, ...],
        shape: float,
        T_range: tuple[float, float] | None,
        source: str,
    ) -> "Parameters":
        entry = PairEntry(kind, self._two(IDs), forward, back, shape, T_range, source_text(source))
        others = [old for old in self._entries.pairs if (old.kind, set(old.keys)) != (kind, set(entry.keys))]
        return self._with(pairs=(*others, entry))

    def _two(self, IDs: Sequence[str]) -> tuple[str, str]:
        keys = [compound_of(self._database, ID).key for ID in IDs] if isinstance(IDs, list | tuple) else []
        if len(keys) != 2 or keys[0] == keys[1]:
            raise InputError(f"Name two different liquids in a list, not {IDs!r}.")
        return keys[0], keys[1]


def database_of(parameters: Parameters) -> Database:
    """What the models read these parameters through."""
    return parameters._database
