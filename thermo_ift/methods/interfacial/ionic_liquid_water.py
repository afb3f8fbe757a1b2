"""Two liquids with an ionic liquid: against water, or dissolved in water against an alkane."""

from collections.abc import Sequence

import numpy as np

from thermo_ift._errors import InterfaceError, MissingDataError, SinglePhaseError
from thermo_ift._notes import brief
from thermo_ift.bulk.equilibrium.ionic_gap import ionic_gap
from thermo_ift.estimates.electrolytes.ionic_solubility import nrtl_of, totals_of, with_water
from thermo_ift.estimates.pure.tension import pure_tensions
from thermo_ift.io.package_data import Row
from thermo_ift.methods.interfacial.liquid_split import SplitTension
from thermo_ift.methods.interfacial.pair_notes import ON_OUR_ACTIVITIES
from thermo_ift.methods.surface.mixing_rule import WANG_ANDERKO, SurfaceTension
from thermo_ift.models import langmuir
from thermo_ift.models import wang_anderko_2013 as wang
from thermo_ift.numerics.arrays import Floats, Value, normalized
from thermo_ift.numerics.constants import T_ROOM
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.resolve import compound_of
from thermo_ift.parameters.tabulated_liquids import solubility_row
from thermo_ift.pipeline.liquid_range import BOILING_MARGIN, HIGH_PRESSURE, PRESSURE_LEFT_OUT, LiquidRange
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.groups import structure_of
from thermo_ift.substances.properties import hottest_liquid, molar_volumes
from thermo_ift.substances.substance import Substance
from thermo_ift_adapters.identifiers import WATER

_REFERENCE = "[C4mim][NTf2]"
_PUBLISHED_ERROR, _ESTIMATED_ERROR = 0.15, 0.3  # assumed: of the paper's k on another speciation, and on another liquid
_REACH = 15.0  # K
_DISPERSIVE, _ADHESION_ERROR = 0.029, 0.005  # N/m; assumed: an ionic liquid's dispersive tension is an alkylbenzene's
_DISSOLVES = 0.05  # assumed: the most alkane that a mole of ionic liquid takes up


def is_ionic_liquid(compound: Substance) -> bool:
    """An organic salt that the tables know as a liquid, under its own name."""
    return "." in compound.smiles and compound.volume is not None and not compound.formula


def is_alkane(compound: Substance) -> bool:
    structure = structure_of(compound.smiles)
    return structure is not None and all(g.removeprefix("ring ") in ("CH3", "CH2", "CH", "C") for g in structure.counts)


def ionic_solver(compounds: Sequence[Substance], parameters: Database, anchor: bool) -> "AgainstWater | AgainstAlkane":
    ionic, water = [c for c in compounds if is_ionic_liquid(c)], [c for c in compounds if c.CAS == WATER]
    others, name = [c for c in compounds if c not in ionic + water], " + ".join(c.name for c in compounds)
    row = solubility_row(parameters, ionic[0].name)
    if len(ionic) == 1 and not others:
        if row:
            return AgainstWater(compounds, parameters, row, anchor)
        measured = parameters.of_pair("surface_fitted", ionic[0].CAS, WATER)
        if measured and float(measured[0]["unmeasured_to"]) - float(measured[0]["unmeasured_from"]) < 0.3:
            raise SinglePhaseError(
                f"{name} are miscible near room temperature: they form one liquid, with no interface."
            )
        raise MissingDataError(f"The mutual solubility of {name} is not known. Pass an activity_model if you have one.")
    if len(ionic) == len(others) == 1 and is_alkane(others[0]) and not (row and water):
        return AgainstAlkane(compounds, parameters)
    raise MissingDataError(
        f"{name} is not covered. An ionic liquid is covered against water, against one alkane, or, if it mixes with "
        "water, in water against one alkane. Pass an activity_model for any other mixture."
    )


class AgainstWater:
    """Eqs 4-6 on water and the ion pairs, and eq 22 on the free ions."""

    def __init__(self, compounds: Sequence[Substance], parameters: Database, row: Row, anchor: bool) -> None:
        self._order = [0, 1] if compounds[0].CAS == WATER else [1, 0]
        self._compounds, self._row, self._tables = [compounds[i] for i in self._order], row, parameters
        self._name, self._range = self._compounds[1].name, LiquidRange(self._compounds)
        self._electrolyte = with_water(float(row["volume"]) * 1e-6, nrtl_of(row))
        printed = {entry["name"]: entry for entry in self._tables.rows("ionic_interfacial")}
        self._own = printed.get(self._name)
        self._k = self._own if self._own and not (anchor and self._own["note"]) else printed[_REFERENCE]
        self._given = parameters.given_tensions(*compounds) if anchor else ()

    def _tension(self, T: Floats) -> tuple[Floats, Floats]:
        """With the two liquids' species."""
        solution, row = self._electrolyte.at(T), self._k
        amounts, held = ionic_gap(solution), np.clip(T, float(row["Tmin"]), float(row["Tmax"]))
        solvents, volume = np.nan_to_num(normalized(amounts[..., :2]), nan=0.5), float(self._row["volume"])
        # Another liquid enlarges water's volume by as much as the paper's does.
        size = float((solubility_row(self._tables, row["name"]) or self._row)["volume"]) / volume
        k = wang.interaction(float(row["k0"]), float(row["k_slope"]), held) * size
        volumes = [molar_volumes(self._compounds[:1], T)[:, 0], volume * 1e-6]
        sigma = wang.tension(T, list(solvents[:, 0].T), list(solvents[:, 1].T), volumes, [(0, 1, k), (1, 0, k)])
        activity = np.exp(solution.potentials(amounts[:, :1])[:, 0, 2:].mean(axis=1))
        Gamma = langmuir.at_temperature([float(row[name]) * 1e-3 for name in ("Gamma1", "Gamma2")], held)
        (ions,) = langmuir.increments(T, [Gamma], [float(row["K1"]) * activity], [None])
        water, pairs = solvents.mean(axis=1).T
        return sigma + langmuir.solvent_weight(water, pairs, alike=False) * ions, amounts

    @np.errstate(invalid="ignore")
    def evaluate(self, T: Floats, P: Floats | None, zs: Floats | None) -> Outcome:
        outcome, (sigma, amounts) = Outcome.empty(len(T), 2, Status.FOUND), self._tension(T)
        phases, row = totals_of(amounts), self._row
        low, high = max(float(row["Tmin"]), float(self._k["Tmin"])), min(float(row["Tmax"]), float(self._k["Tmax"]))
        published, beyond = self._k is self._own, np.maximum(np.maximum(low - T, T - high), 0.0)
        error: Value = _PUBLISHED_ERROR if published and not self._k["note"] else _ESTIMATED_ERROR
        if row["basis2"] == "estimated":  # the tension goes with the logarithm of the water taken up
            error = np.hypot(error, self._tables.constant("ionic_water_error") / np.log(phases[:, 1, 0]))
        outcome.tier = "published" if published else "estimated"
        if self._given:
            Ts, values = np.array([(one.T, one.sigma) for one in self._given]).T
            sigma, error, outcome.tier = sigma * np.interp(T, Ts, values / self._tension(Ts)[0]), 0.02, "fitted"
            low, high, beyond = Ts[0], Ts[-1], np.maximum(np.maximum(Ts[0] - T, T - Ts[-1]), 0.0)
        outcome.sigma, outcome.uncertainty = sigma, sigma * np.hypot(error, 0.01 * beyond)
        outcome.phases = phases[..., self._order]
        outcome.reject(np.isnan(sigma) | (0.7 * (self._compounds[0].Tc or np.inf) < T), Status.UNKNOWN)
        if zs is not None:
            water = zs[:, self._order[0]]
            outcome.reject((water >= phases[:, 0, 0]) | (water <= phases[:, 1, 0]), Status.ONE_LIQUID)
        for where, finding in self._range.freezing(T, [list(phases[:, i].T) for i in (0, 1)]):
            if isinstance(finding, Status):
                outcome.reject(where, finding)
            elif where.any():
                outcome.warn(finding)
        if P is not None:
            outcome.reject(BOILING_MARGIN * self._range.bubble_pressure(T, phases[:, 0]) > P, Status.BOILING)
            outcome.warn(*[PRESSURE_LEFT_OUT] * bool((P > HIGH_PRESSURE).any()))
        if (beyond[outcome.status == Status.FOUND] > _REACH).any():
            known = f"from {low:.0f} to {high:.0f} K" if low <= high else f"near {low:.0f} K, where it may be solid"
            outcome.warn(f"The tension of {self._name} against water is extrapolated: it is known {known}.")
        self._describe(outcome)
        return outcome

    def _describe(self, outcome: Outcome) -> None:
        row, name, k = self._row, self._name, self._k
        estimated = [
            side
            for side, basis in ((f"{name} in water", "basis1"), (f"water in {name}", "basis2"))
            if row[basis] == "estimated"
        ]
        note = f"; {estimated[0]} is estimated from similar liquids" if estimated else ""
        lines = [
            "Equations: Wang & Anderko 2013, eqs 4-6 and 22, on the mixed-solvent model's ion pairs and ions",
            f"Solubility of {name} + water [fitted]: {brief(row['source'])}{note}",
            f"Pairing of the ions of {name} [estimated]: Fuoss's constant, from its volume ({row['volume_basis']})",
        ]
        if self._given:
            lines.append(f"Tension of {name} + water [fitted]: scaled to {brief(self._given[0].source)}")
        elif k is self._own:
            lines.append(f"k of {name} + water [published]: {k['source']}, {ON_OUR_ACTIVITIES}")
            outcome.warn(*[f"The paper's row of {name} is doubtful: {k['note']}."] * bool(k["note"]))
        else:
            own = f"; its own row is not used, since {self._own['note']}" if self._own else ""
            lines.append(
                f"k of {name} + water [estimated]: that of {k['name']} in {k['source']}{own}; {ON_OUR_ACTIVITIES}"
            )
            if row["basis2"] == "estimated":
                outcome.warn(f"The tension of {name} is a weak estimate: how much water it takes up was not measured.")
        outcome.sources |= dict.fromkeys(lines)

    def error(self, outcome: Outcome, T: Floats, P: Floats | None, zs: Floats | None) -> InterfaceError:
        """Why the one state of `outcome` has no tension."""
        status, phases = outcome.status[0], outcome.phases[0][:, self._order]
        if status == Status.ONE_LIQUID:
            return SinglePhaseError(
                f"This feed lies outside the miscibility gap and is one liquid. {self._name} + water splits at "
                f"{T[0]:g} K when the mole fraction of water is between {phases[1, 0]:.4g} and {phases[0, 0]:.6g}."
            )
        if status == Status.BOILING:
            return SinglePhaseError(f"The water boils at {T[0]:g} K. Raise P, which is in pascal, or leave it out.")
        if status == Status.FROZEN:
            return self._range.error(status, T.item(), phases)
        return MissingDataError(
            f"It is not known whether {self._name} + water split at {T[0]:g} K: they were measured from "
            f"{float(self._row['Tmin']):.0f} to {float(self._row['Tmax']):.0f} K."
        )


class AgainstAlkane:
    """The ionic liquid covers as much of the interface as it does of its solution's surface against air."""

    def __init__(self, compounds: Sequence[Substance], parameters: Database) -> None:
        water = next((c for c in compounds if c.CAS == WATER), None) or compound_of(parameters, "water")
        ionic, oil = next(filter(is_ionic_liquid, compounds)), next(filter(is_alkane, compounds))
        self._three, self._given = [water, ionic, oil], parameters.given_tensions(ionic, oil)
        self._places = np.array([[one is other for other in self._three] for one in compounds], float)
        self._plain = SplitTension([water, oil], parameters, None, anchor=True)
        self._air, self._oil = (
            SurfaceTension(part, parameters, None, True, False) for part in (self._three[:2], [oil])
        )

    def _dry(self, T: Floats, P: Floats | None) -> Outcome:
        """Where the alkane is a liquid, with nothing yet to add to."""
        outcome, oil = Outcome.empty(len(T), 2, Status.FOUND), self._three[2]
        outcome.sigma[:], outcome.uncertainty[:], outcome.phases[:] = 0.0, 0.0, np.eye(2)
        boiling = P is not None and BOILING_MARGIN * LiquidRange([oil]).bubble_pressure(T, np.ones((len(T), 1))) > P
        outcome.reject((hottest_liquid(oil) < T) | boiling, Status.BOILING)
        outcome.reject((oil.Tm or 0.0) > T, Status.FROZEN)
        outcome.reason = SinglePhaseError(f"{oil.name} is no liquid at this T and P.") if outcome.status.any() else None
        return outcome

    def _pure(self, T: Floats) -> Floats:
        """By Fowkes's rule, that only dispersion acts across the interface with an alkane."""
        ionic, oil = pure_tensions([self._air.mixture.liquids[1], *self._oil.mixture.liquids], T).T
        return np.asarray(
            ionic
            + oil
            - 2 * np.sqrt(oil * ionic * min(_DISPERSIVE / self._air.mixture.liquids[1].tension(T_ROOM), 0.85))
        )

    def evaluate(self, T: Floats, P: Floats | None, zs: Floats | None) -> Outcome:
        feeds = (np.full((len(T), 2), 0.5) if zs is None else zs) @ self._places
        wet, xs = self._places[:, 0].any(), normalized(feeds[:, :2])
        outcome = self._plain.evaluate(T, P, None) if wet else self._dry(T, P)
        pure, error, covered = self._pure(T), _ADHESION_ERROR, np.ones_like(T)
        if self._given:
            Ts, values = np.array([(one.T, one.sigma) for one in self._given]).T
            pure, error = pure * np.interp(T, Ts, values / self._pure(Ts)), 0.02 * pure
        if wet:
            air = self._air.evaluate(T, None, xs, method=WANG_ANDERKO, in_full=True)
            water, ionic = pure_tensions(self._air.mixture.liquids, T).T
            covered = np.clip((water - air.sigma) / (water - ionic), 0.0, 1.05)
            error = np.hypot(
                covered * error, air.uncertainty * covered**0.5 + 0.3 * covered * (1 - covered) * (outcome.sigma - pure)
            )
            outcome.absorb(air)
        outcome.sigma, outcome.uncertainty = (
            outcome.sigma + covered * (pure - outcome.sigma),
            np.hypot(outcome.uncertainty * (1 - covered), error),
        )
        polar, other = np.nan_to_num(outcome.phases).swapaxes(0, 1)
        phases = np.array([[*xs.T, polar[:, 1] * xs[:, 0]], [other[:, 0] * xs[:, 0], 0 * T, other[:, 1] + 1e-30]])
        outcome.phases = normalized(phases.transpose(2, 0, 1)) @ self._places.T
        outcome.reject((feeds[:, 2] <= phases[0, 2]) | (feeds[:, :2].sum(axis=1) <= phases[1, 0]), Status.ONE_LIQUID)
        if (feeds[:, 2] < _DISSOLVES * feeds[:, 1]).any():
            outcome.warn(f"So little {self._three[2].name} may dissolve in the ionic liquid, and leave no interface.")
        name = " + ".join(compound.name for compound in self._three[1:])
        source = (
            f"[fitted]: {self._given[0].source}"
            if self._given
            else "[estimated]: Fowkes's rule, with an assumed dispersive tension"
        )
        lines = [f"Tension of {name} {source}; their mutual solubility is left out"]
        lines += [
            "In water it covers as much of the interface as of the surface [estimated]; not compared with measurements"
        ] * bool(wet)
        outcome.sources |= dict.fromkeys(lines)
        outcome.tier = "estimated" if wet or not self._given else "fitted"
        if not self._given and (covered > 0.2).any():
            outcome.warn(f"The tension of {name} is a weak estimate, from their surface tensions. See its uncertainty.")
        return outcome

    def error(self, outcome: Outcome, T: Floats, P: Floats | None, zs: Floats | None) -> InterfaceError:
        if outcome.status[0] == Status.ONE_LIQUID:
            return SinglePhaseError(f"This feed is one liquid at {T[0]:g} K. Give it more of the scarcer liquid.")
        return self._plain.error(self._plain.evaluate(T, P, None), T, P, None)
