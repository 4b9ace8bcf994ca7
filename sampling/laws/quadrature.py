"""The numeric side of a custom density: Gauss–Legendre panels, refined until they agree."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from sampling.errors import BadInput
from sampling.formulas.floats import evaluate, log_size
from sampling.laws.family import Stated
from sampling.laws.numeric import Floats, NumericLaw

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_NEAR, _FAR = 2.0**-330, 2.0**330
_DISTANCES = 2.0 ** np.arange(-330, 330, 0.125)
_MAX_PANELS = 100_000


class _Rim(NamedTuple):
    """The sliver between the last panel and an end of the support, taken to follow a power law."""

    end: float
    edge: float
    power: float
    mass: float = 0.0

    def beyond(self, x: Floats) -> Floats:
        """The mass between x and the end, for x in the sliver."""
        finite = math.isfinite(self.end)
        with np.errstate(all="ignore"):
            ratio = (x - self.end) / (self.edge - self.end) if finite else self.edge / x
            return self.mass * np.clip(ratio, 0, 1) ** self.power


class Quadrature(NumericLaw):
    def __init__(self, law: Stated) -> None:
        self._formula = law["density"]
        self.support = low, high = (float(law["low"]), float(law["high"]))
        self._log_total = 0.0
        with np.errstate(all="ignore"):
            rims = self._rim(low, high), self._rim(high, low)
            mesh = self._first_mesh(law, rims[0].edge, rims[1].edge)
            sizes = self._log_pdf((mesh[1:] + mesh[:-1]) / 2) + np.log(np.diff(mesh))
            if not np.isfinite(sizes).any():
                raise BadInput(f"the density {self._formula} is zero all over its support")
            self._log_total = float(sizes[np.isfinite(sizes)].max())
            self._mesh = self._refined(mesh)
            masses = self._integral(self._mesh[:-1], self._mesh[1:])
            self._refuse_negative(masses)
            # Refinement also stops where the floats run out, which they do at a pole.
            slivers = np.diff(self._mesh) < abs(self._mesh[1:]) * 2.0**-46
            if masses[slivers].sum() > 1e-5 * masses.sum():
                self._refuse_rough()
            total = masses.sum() + sum(map(self._rim_mass, rims))
            self._log_total += math.log(total)
            self._low, self._high = (rim._replace(mass=self._rim_mass(rim)) for rim in rims)
        self._below = self._low.mass + np.r_[0, np.cumsum(masses / total)]
        self._above = self._high.mass + np.r_[np.cumsum(masses[::-1] / total)[::-1], 0]
        self.moments_below = min((r.power for r in rims if math.isinf(r.end)), default=math.inf)

    def _log_pdf(self, x: Floats) -> Floats:
        sizes = log_size(self._formula, x)
        if np.isnan(sizes).any():
            places = x[np.isnan(sizes)]
            place = places[np.argmin(abs(np.log(abs(places))))]
            raise BadInput(f"the density {self._formula} is undefined near {place:.6g}")
        return sizes - self._log_total

    def _rim(self, end: float, other: float) -> _Rim:
        inward = math.copysign(1, other - end)
        if math.isfinite(end):
            # Close to an end that is not 0, floats are too sparse to integrate on.
            step = inward * min(max(abs(end) * 2.0**-30, _NEAR), abs(other - end) / 1024)
            edge, inner, jacobian = end + step, end + 2 * step, 1
        else:
            edge, inner, jacobian = -inward * _FAR, -inward * _FAR / 2, -1
        outer_size, inner_size = self._log_pdf(np.array([edge, inner]))
        power = round((inner_size - outer_size) / math.log(2) + jacobian, 9)
        if outer_size == -math.inf or (outer_size < -1e6 and abs(power) < 2):
            power = math.inf
        if not power > 1e-6:
            raise BadInput(f"the density {self._formula} has no finite integral toward {end:g}")
        return _Rim(end, edge, power)

    def _rim_mass(self, rim: _Rim) -> float:
        length = abs(rim.edge - rim.end) if math.isfinite(rim.end) else _FAR
        return float(np.exp(self._log_pdf(np.array([rim.edge]))[0]) * length / rim.power)

    def _first_mesh(self, law: Stated, low: float, high: float) -> Floats:
        """Panels that shrink geometrically toward the ends, 0 and every centre or corner."""
        insides = [part.lhs - part.rhs for part in self._formula.atoms(sp.Rel)]
        insides += [part.args[0] for part in self._formula.atoms(sp.Abs, sp.sign, sp.Pow)]
        anchors = {0.0, *filter(math.isfinite, self.support)}
        for inside in insides:
            slope = inside.diff(law.variable)
            if slope.is_number and slope != 0:
                anchors.add(float(-inside.subs(law.variable, 0) / slope))
        points = [np.array([low, high, *anchors])]
        for anchor in anchors:
            reach = math.inf if anchor == 0 else 2 * abs(anchor)
            steps = _DISTANCES[(abs(anchor) * 2.0**-40 < _DISTANCES) & (reach > _DISTANCES)]
            points += [anchor - steps, anchor + steps]
        return np.unique(np.clip(np.concatenate(points), low, high))

    def _integral(self, low: Floats, high: Floats, order: int = 0) -> Floats:
        radius = (high - low)[..., None] / 2
        x = low[..., None] + radius * (1 + _NODES)
        with np.errstate(all="ignore"):
            sizes = log_size(self._formula, x) - self._log_total + np.log(radius)
            if order:
                sizes += order * np.log(abs(x))
            # A node can fall exactly on a pole or a removable gap, which has no mass.
            terms = np.where(sizes < np.inf, np.exp(sizes), 0)
        return (terms * np.sign(x) if order % 2 else terms) @ _WEIGHTS

    def _refined(self, mesh: Floats) -> Floats:
        low, high = mesh[:-1], mesh[1:]
        points, settled, doubt = [mesh], 0.0, 0.0
        for _ in range(50):
            middle = (low + high) / 2
            halves = self._integral(low, middle) + self._integral(middle, high)
            error = abs(halves - self._integral(low, high))
            total = settled + halves.sum()
            rough = error > 1e-14 * total + 1e-10 * halves
            settled, doubt = settled + halves[~rough].sum(), error[rough].sum()
            if not rough.any() or sum(map(len, points)) > _MAX_PANELS:
                break
            points.append(middle[rough])
            low, high = np.r_[low[rough], middle[rough]], np.r_[middle[rough], high[rough]]
        if not (math.isfinite(total) and doubt <= 1e-7 * total):
            self._refuse_rough()
        return np.unique(np.concatenate(points))

    def _refuse_rough(self) -> None:
        raise BadInput(
            f"the density {self._formula} cannot be integrated accurately: it has a pole "
            "inside its support, or oscillates too much"
        )

    def _refuse_negative(self, masses: Floats) -> None:
        middles = (self._mesh[1:] + self._mesh[:-1]) / 2
        negative = masses * (evaluate(self._formula, middles) < 0)
        if negative.sum() > 1e-12 * masses.sum():
            place = middles[negative.argmax()]
            raise BadInput(f"the density {self._formula} is negative at {place:.6g}")

    def pdf(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            values = np.exp(log_size(self._formula, x) - self._log_total)
        return np.where((self.support[0] <= x) & (x <= self.support[1]), values, 0)

    def _locate(self, x: Floats) -> tuple[Floats, np.ndarray]:
        inside = np.clip(x, self._mesh[0], self._mesh[-1])
        return inside, np.clip(np.searchsorted(self._mesh, inside), 1, len(self._mesh) - 1)

    def cdf(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        inside, right = self._locate(x)
        body = self._below[right - 1] + self._integral(self._mesh[right - 1], inside)
        rims = [self._low.beyond(x), 1 - self._high.beyond(x)]
        return np.select([x < inside, x > inside], rims, np.minimum(body, 1))

    def sf(self, x: ArrayLike) -> Floats:
        x = np.asarray(x, dtype=float)
        inside, right = self._locate(x)
        body = self._above[right] + self._integral(inside, self._mesh[right])
        rims = [1 - self._low.beyond(x), self._high.beyond(x)]
        return np.select([x < inside, x > inside], rims, np.minimum(body, 1))

    def _moment(self, order: int) -> float:
        total = self._integral(self._mesh[:-1], self._mesh[1:], order).sum()
        for rim in (self._low, self._high):
            if rim.mass > 0:
                outward = rim.power / (rim.power - order) if math.isinf(rim.end) else 1
                total += rim.mass * np.float64(rim.edge) ** order * outward
        return float(total)
