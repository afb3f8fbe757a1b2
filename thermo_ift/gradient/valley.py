"""The valley of the grand potential: its lowest point at each value of S = guide . rho.

S rises steadily from one phase to the other even where no single density does. For an influence matrix of
rank one, with its root as the guide, the valley is the exact minimum of the functional.
"""

import numpy as np

from thermo_ift._errors import ConvergenceError
from thermo_ift.gradient.potential import FLOOR, GrandPotential
from thermo_ift.numerics.arrays import Floats, Ints, normalized

_BOOSTS = np.exp([0.4, 0.9, 1.6, 2.5, 4.0, 7.0, 14.0])
_LONGEST_STEP = 3.0  # in ln rho
_SETTLED = 1e-3  # Newton's next step is then under 1e-6
_JUMP = 0.12


class Valley:
    def __init__(self, potential: GrandPotential, guide: Floats) -> None:
        self._potential, self._incompressible = potential, potential.energy.incompressible
        if self._incompressible:  # a constant may be added, since the fractions sum to one
            guide = (guide - guide.min()) / np.ptp(guide)
        self._guide, N = guide, len(guide)
        self._freedom = N - 1 - self._incompressible
        # Each row makes one component richer, or poorer; with one degree of freedom the first covers the second.
        boosts = _BOOSTS if self._freedom < 2 else np.concatenate([_BOOSTS, 1 / _BOOSTS[1::2]])
        self._tilts = np.vstack([np.ones(N), *(1 + (boosts[:, None, None] - 1) * np.eye(N))])

    def at(self, shares: Floats) -> tuple[Floats, Floats]:
        """The densities and the potential at these shares of the way, searched for afresh."""
        line = self._line(shares)
        if not self._freedom:
            return line, self._potential(line)
        K, N = line.shape
        levels = line @ self._guide
        trials = self._onto((line[:, None] * self._tilts).reshape(-1, N), levels.repeat(len(self._tilts)))
        best = _lowest(self._potential(trials).reshape(K, -1))
        starts = trials.reshape(K, -1, N)[np.arange(K), best][:, None]
        if self._freedom > 1:  # the trials are too sparse to show a layer that is rich in one component
            rich = normalized(line)[:, None] * 0.005 + np.eye(N)  # a few moles in a hundred may be much of the volume
            starts = np.concatenate([starts, rich], axis=1)
        return self._from(levels, starts)

    def between(self, shares: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        """The same, starting from the neighbours on either side."""
        line = self._line(shares)
        if not self._freedom:
            return line, self._potential(line)
        return self._from(line @ self._guide, np.stack([left, right, line], axis=1))

    def mend(self, shares: Floats, rhos: Floats, values: Floats) -> None:
        """Where the valley jumps between two branches, follow each for as long as it is the lower."""
        for _ in range(len(rhos) if self._freedom else 0):
            scales = np.maximum(rhos.max(axis=0), 0.01 * rhos.max())
            jumps = np.flatnonzero((np.abs(rhos[1:] - rhos[:-1]) / scales).max(axis=1) > _JUMP)
            nodes = np.clip(np.concatenate([jumps, jumps + 1]), 1, len(rhos) - 2)
            if not len(nodes):
                return
            found, lower = self.between(shares[nodes], rhos[nodes - 1], rhos[nodes + 1])
            better = lower < values[nodes] - 1e-9 * values.max()
            if not better.any():
                return
            rhos[nodes[better]], values[nodes[better]] = found[better], lower[better]

    def _line(self, shares: Floats) -> Floats:
        first, second = self._potential.phases
        return np.asarray(first * (1 - shares[:, None]) + second * shares[:, None])

    def _onto(self, rhos: Floats, levels: Floats) -> Floats:
        """The nearest densities, in their logarithms, with these values of S."""
        guide = self._guide
        if not self._incompressible:
            return np.maximum(rhos * (levels / (rhos @ guide))[:, None], FLOOR)
        offsets = guide - levels[:, None]
        above, below = np.maximum(offsets, 0.0), np.maximum(-offsets, 0.0)
        # Scaling those above the level against those below it leaves their proportions as they are.
        ratio = (rhos * below).sum(axis=1) / (rhos * above).sum(axis=1)
        return np.maximum(normalized(rhos * np.where(offsets > 0, ratio[:, None], 1.0)), FLOOR)

    def _from(self, levels: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """The lowest of the minima reached from starts of shape (K, M, N)."""
        K, M, N = starts.shape
        rhos, values = self._descend(levels.repeat(M), starts.reshape(-1, N))
        best = np.arange(K) * M + _lowest(values.reshape(K, M))
        if np.isnan(values[best]).any():
            raise ConvergenceError("The composition inside the interface did not converge.")
        return rhos[best], values[best]

    def _descend(self, levels: Floats, starts: Floats) -> tuple[Floats, Floats]:
        """Damped Newton steps in ln rho, on all rows at once. The potential is NaN in a row that fails."""
        found, lowest = np.empty_like(starts), np.full(len(starts), np.nan)
        rows, trial = np.arange(len(starts)), self._onto(starts, levels)
        rhos, values, steps = trial, np.full(len(starts), np.inf), np.zeros_like(starts)
        for _ in range(100):
            reached, gradient, hessian = self._potential.derivatives(trial)
            newton, gain = self._step(trial, gradient, hessian)
            size = np.abs(newton).max(axis=1)
            better = (reached <= values + 1000 * self._potential.noise) & (size < np.inf)
            rhos, values = np.where(better[:, None], trial, rhos), np.where(better, reached, values)
            steps = np.where(better[:, None], _limited(trial, newton), 0.3 * steps)
            trial = self._onto(rhos * np.exp(steps), levels)
            settled = better & (size < _SETTLED)
            going = ~settled & (values < np.inf)
            if not going.all():
                found[rows[settled]], lowest[rows[settled]] = trial[settled], (values - gain)[settled]
                if not going.any():
                    break
                rows, levels, trial = rows[going], levels[going], trial[going]
                rhos, values, steps = rhos[going], values[going], steps[going]
        return found, lowest

    def _step(self, rhos: Floats, gradient: Floats, hessian: Floats) -> tuple[Floats, Floats]:
        """Newton's step in ln rho at constant S, turned downhill; and by how much it lowers the potential."""
        normals = [self._guide]
        if self._incompressible:
            normals = [np.ones_like(self._guide), self._guide - (rhos @ self._guide)[:, None]]
        # Takes from a vector what would change S, or the sum of the fractions.
        projector = np.eye(len(self._guide))
        for normal in normals:
            weighted = rhos * normal
            weighted /= (weighted * normal).sum(axis=1, keepdims=True)
            projector = projector - normal[..., :, None] * weighted[:, None, :]
        force = np.einsum("kij,kj->ki", projector, gradient)
        bend = projector @ (hessian * rhos[:, None, :])
        if self._freedom == 1:
            step = -force / np.abs(1 + np.einsum("kii->k", bend))[:, None]
        else:
            jacobian, root = np.nan_to_num(bend @ projector), np.sqrt(rhos)
            softest = 1 + np.linalg.eigvalsh(jacobian * root[:, :, None] / root[:, None, :])[:, 0]
            diagonal = 1 + np.maximum(np.abs(softest), 1e-10) - softest
            jacobian += diagonal[:, None, None] * np.eye(len(self._guide))
            step = -np.linalg.solve(jacobian, force[..., None])[..., 0]
        return step, -0.5 * (step * force * rhos).sum(axis=1)


def _limited(rhos: Floats, steps: Floats) -> Floats:
    """A trace may change by any factor that leaves it a trace; the other steps are shortened together."""
    room = np.maximum(np.log(1e-3 * rhos.max(axis=1, keepdims=True) / rhos), 0.0)
    excess = np.where(room > 0, steps - room, np.abs(steps)).max(axis=1, keepdims=True)
    return np.asarray(steps * (_LONGEST_STEP / np.maximum(excess, _LONGEST_STEP)))


def _lowest(values: Floats) -> Ints:
    return np.asarray(np.where(np.isnan(values), np.inf, values).argmin(axis=1))
