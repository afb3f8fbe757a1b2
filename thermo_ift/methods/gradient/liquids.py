"""``DGT`` between two incompressible liquids, on an activity model."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from thermo_ift._errors import ConvergenceError, MissingDataError
from thermo_ift.api.inputs import require_feed
from thermo_ift.bulk.activity.mixing import Mixing
from thermo_ift.bulk.activity.models import LiquidModel
from thermo_ift.bulk.equilibrium.split import refine
from thermo_ift.estimates.gradient.kappa import CalibratedKappa, hajjar_enders_liquid, hajjar_enders_rows
from thermo_ift.gradient.solver import solve
from thermo_ift.io.package_data import Row
from thermo_ift.methods.gradient.common import PROFILE, TWO_LIQUIDS, Solved
from thermo_ift.methods.interfacial.liquid_split import SplitTension
from thermo_ift.methods.interfacial.pair_notes import EXTRAPOLATION_REACH, volume_sources
from thermo_ift.models import hajjar_enders_2024 as hajjar
from thermo_ift.numerics.arrays import Floats, normalized
from thermo_ift.parameters.checks import influence_at
from thermo_ift.parameters.database import Database
from thermo_ift.parameters.entries import Influence, cited
from thermo_ift.pipeline.liquid_range import HIGH_PRESSURE, PRESSURE_LEFT_OUT
from thermo_ift.pipeline.outcome import Outcome, Status
from thermo_ift.substances.properties import molar_volumes, polarity
from thermo_ift.substances.substance import Substance

Places = tuple[int, int]
_LEAST_SHARE = 1e-8  # keeps a trace in its place
_FAR = 0.3  # a relative distance from the default method that is worth a warning


class LiquidGradient:
    """For components that are all present. `splitter` gives the tie lines, on the user's `model` if there is one."""

    def __init__(
        self,
        compounds: Sequence[Substance],
        parameters: Database,
        splitter: SplitTension,
        model: LiquidModel | None,
        anchor: bool,
        describe_model: Callable[[Outcome], None],
    ) -> None:
        self._compounds, self._tables, self._describe_model = compounds, parameters, describe_model
        self._rows = hajjar_enders_rows(self._tables, compounds)
        if any(self._tables.given_pair("nrtl", compounds[i], compounds[j]) for i, j in self._rows):
            self._rows = {}
        liquid = hajjar_enders_liquid(len(compounds), self._rows)
        # On another model their recipes, which are not true minima, can leap from one valley to another.
        self._as_published = bool(self._rows) and (model is None or _are_equal(model, liquid, len(compounds)))
        if self._as_published and model is None:
            splitter = SplitTension(compounds, parameters, liquid, anchor, owner="Hajjar & Enders's model")
        self.splitter = splitter
        self._limits, self._kappas = {}, {}
        self._fixed: dict[Places, Influence | Row] = {}
        for limit in splitter.on_tie_lines.limits:
            i, j = sorted(limit.places, key=lambda i: -polarity(compounds[i]))
            self._limits[i, j] = limit
            self._kappas[i, j] = CalibratedKappa(limit.pair, splitter.model.subset(limit.places), limit.tension, anchor)
            row = self._rows.get((i, j))
            if given := parameters.given_influence("kappa", *limit.pair.compounds):
                self._fixed[i, j] = given
            elif (
                row
                and row["kappa_a"]
                and (not anchor or (self._as_published and not (limit.pair.given or limit.pair.given_k)))
            ):
                self._fixed[i, j] = row

    def solve(self, T: float, P: float | None, zs: Floats | None, detail: int) -> Solved:
        require_feed(zs, len(self._compounds))
        state = np.array([T]), None if P is None else np.array([P]), None if zs is None else zs[None]
        default = self.splitter.evaluate(*state)
        if default.status[0] != Status.FOUND:
            raise self.splitter.error(default, *state)
        return self._on(T, P, default, default.phases[0], detail)

    def on_tie_line(self, T: float, P: float, default: Outcome, detail: int) -> Solved:
        """On a flash's two liquids, made exact; `default` is what the default method found there."""
        given, liquid = np.maximum(default.phases, 1e-90), self.splitter.model.at(np.array([T]), np.array([P]))
        lines = refine(liquid, given.mean(axis=1), given)
        if not lines.found[0] or np.abs(lines.phases - given).max() > 0.02:
            raise ConvergenceError("The flash's two liquids could not be brought to a true equilibrium.")
        return self._on(T, P, default, lines.phases[0], detail)

    def _on(self, T: float, P: float | None, default: Outcome, phases: Floats, detail: int) -> Solved:
        pairs = self._pairs(T, phases)
        guide, influence, equations = self._functional(pairs)
        liquid = self.splitter.model.at(np.array([T]), None if P is None else np.array([P]))
        path = solve(Mixing(liquid), T, influence, phases, guide, fine=detail == PROFILE)
        outcome = Outcome.empty(1, len(self._compounds), Status.FOUND)
        outcome.sigma[0], outcome.phases[0] = path.sigma, phases
        outcome.sources = dict.fromkeys([f"Equations: {equations}", *self._kappa_sources(pairs)])
        if self._as_published and all(isinstance(self._fixed.get(places), dict) for places in pairs):
            self._describe_published(outcome, default, T, P)
        else:
            self._describe_by_default(outcome, default)
        self._describe_model(outcome)
        return Solved(outcome, path, TWO_LIQUIDS, volumes=molar_volumes(self._compounds, np.array([T]))[0])

    def _pairs(self, T: float, phases: Floats) -> dict[Places, tuple[float, float, float]]:
        """Those that split, as `hajjar.positions` takes them."""
        (polar, other), pairs = phases, {}
        for (i, j), limit in self._limits.items():
            fixed = self._fixed.get((i, j))
            if fixed is not None or len(polar) == 2 or limit.tension(T) > 0:
                root, openness = self._kappas[i, j].at(T) if fixed is None else (self._root(fixed, T), 1.0)
                pairs[i, j] = root, (polar[i] * other[j] - polar[j] * other[i]) ** 2 + _LEAST_SHARE, openness
        if not pairs:
            raise MissingDataError(
                f"No two of these components split by themselves at {T:g} K, so that there is no tension to "
                "calibrate kappa on. Give one with Parameters().with_influence(), or use the default method."
            )
        return pairs

    @staticmethod
    def _root(fixed: Influence | Row, T: float) -> float:
        if isinstance(fixed, Influence):
            return float(influence_at(fixed, T) ** 0.5)
        kappa = hajjar.kappa(float(fixed["kappa_a"]), float(fixed["kappa_b"]), T)
        if kappa <= 0:
            raise MissingDataError(f"Hajjar & Enders's kappa is not positive at {T:g} K. Use the default method.")
        return float(kappa**0.5)

    def _functional(self, pairs: dict[Places, tuple[float, float, float]]) -> tuple[Floats | None, Floats, str]:
        """The guide, if the path follows one; the influence matrix; and their name."""
        N = len(self._compounds)
        if N == 3 and self._as_published:
            # The table names water before the ester, and that before an alcohol.
            order = np.argsort([sum(second == i for _, second in self._rows) for i in range(N)])
            kappas = [pairs[places][0] ** 2 for j in order[1:] if (places := (order[0], j)) in pairs]
            if (order[0], order[1]) in pairs and len(kappas) == len(pairs):
                two = len(kappas) == 2
                guide, influence = hajjar.two_pairs_split(*kappas) if two else hajjar.one_pair_splits(*kappas)
                back = np.argsort(order)
                return guide[back], influence[np.ix_(back, back)], f"Hajjar & Enders 2024, eqs 7-{11 - two} and 12"
        positions = hajjar.positions(N, pairs)
        extension = ", extended by the geometric mean" if N > 2 else ""
        return None, np.outer(positions, positions), f"Hajjar & Enders 2024, eqs 7, 9 and 12{extension}"

    def _kappa_sources(self, pairs: dict[Places, tuple[float, float, float]]) -> Iterator[str]:
        for places in pairs:
            fixed, source = self._fixed.get(places), "[fitted]: calibrated on the pair's tension by the default method"
            if fixed is not None:
                source = (
                    f"[fitted]: {cited(fixed.source)}"
                    if isinstance(fixed, Influence)
                    else f"[published]: {fixed['source']}"
                )
            yield f"kappa of {self._limits[places].pair.name} {source}"
        if self._as_published:
            for row in self._rows.values():
                yield f"NRTL parameters of {row['name1']} + {row['name2']} [published]: {row['source']}"

    def _describe_published(self, outcome: Outcome, default: Outcome, T: float, P: float | None) -> None:
        low = max(float(row["Tmin"]) for row in self._rows.values())
        high = min(float(row["Tmax"]) for row in self._rows.values())
        beyond = max(low - T, T - high, 0.0)
        scatter = np.hypot(
            self._tables.constant("scatter_hajjar_enders"), self._tables.constant("scatter_per_kelvin") * beyond
        )
        distance = (outcome.sigma - default.sigma) * min(beyond / EXTRAPOLATION_REACH, 1.0)
        outcome.uncertainty, outcome.tier = np.hypot(scatter * np.sqrt(1e-3 * outcome.sigma), distance), "published"
        if P is not None and P > HIGH_PRESSURE:
            outcome.warn(PRESSURE_LEFT_OUT)
        outcome.sources |= dict.fromkeys(volume_sources(self._compounds))
        freezing = self.splitter.on_tie_lines.liquid_range.freezing(T, outcome.phases[0].tolist())
        outcome.warn(*(finding for where, finding in freezing if where and isinstance(finding, str)))
        if beyond > EXTRAPOLATION_REACH:
            outcome.warn(f"Hajjar & Enders's parameters are extrapolated: they hold from {low:.0f} to {high:.0f} K.")

    def _describe_by_default(self, outcome: Outcome, default: Outcome) -> None:
        """The default method is the better tested, so that the distance from it counts as an error."""
        sigma, distance = outcome.sigma[0], outcome.sigma - default.sigma
        outcome.uncertainty = np.hypot(default.uncertainty, distance)
        default.sources = {line.replace("Equations:", "Binary tensions:"): None for line in default.sources}
        outcome.absorb(default)
        if abs(distance[0]) > max(_FAR * max(sigma, default.sigma[0]), 2 * default.uncertainty[0]):
            outcome.warn("Gradient theory is far from the default method here, which is the better tested.")


def _are_equal(first: LiquidModel, second: LiquidModel, N: int) -> bool:
    T, xs = np.array([290.0, 340.0]), np.tile(normalized(np.eye(N) + 0.2), (2, 1, 1))
    return np.allclose(first.at(T).ln_gammas(xs), second.at(T).ln_gammas(xs), rtol=0, atol=1e-6)
