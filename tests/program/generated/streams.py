"""The libraries' generators, faked in terms of the six standard laws, on scripted draws.

A script is a sequence of uniforms. A Program takes them in turn. So do the fakes, except that a
place in a seed's stream keeps the uniform that it was first given: two generators with one seed,
or one that is seeded again, repeat themselves as the real ones do.
"""

import builtins
import math
import random
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np

_NORMAL = NormalDist()
#: Both sides use these, so the last three need only have the right support and use each shape.
_LAWS = {
    "uniform": lambda u: u,
    "norm": _NORMAL.inv_cdf,
    "expon": lambda u: -math.log1p(-u),
    "gamma": lambda u, a: -a * math.log(u),
    "chi2": lambda u, df: -df * math.log(u),
    "beta": lambda u, a, b: a * u / (a * u + b * (1 - u)),
}


class Spent(BaseException):
    """Too many draws. No handler in a generated module catches it."""


class Script:
    """With a `nudge`, each uniform is moved by a few roundings."""

    def __init__(self, seed, most=2_000, nudge=None):
        self.uniforms, self.most, self.nudge = random.Random(seed), most, nudge
        self.used = 0

    def uniform(self):
        self.used += 1
        if self.used > self.most:
            raise Spent
        u = self.uniforms.random()
        return u * (1 - self.nudge.random() * 1e-13) if self.nudge else u

    def draw(self, law, *shapes):
        return _value(law, self.uniform, shapes)


def _value(law, uniform, shapes):
    if any(shape <= 0 for shape in shapes):
        raise ValueError("a shape must be positive")
    return _LAWS[law](uniform(), *map(float, shapes))


class _Fake:
    def __init__(self, world, family, seed=None):
        self._world, self._family = world, family
        self.seed(seed)

    def seed(self, seed=None):
        self._stream, self._place = object() if seed is None else (self._family, seed), 0

    def _uniform(self):
        self._place += 1
        key, given = (self._stream, self._place), self._world.given
        if key not in given:
            given[key] = self._world.script.uniform()
        elif (repeats := self._world.repeats + 1) > self._world.script.most:
            raise Spent
        else:
            self._world.repeats = repeats
        return given[key]

    def _draw(self, law, *shapes):
        return _value(law, self._uniform, shapes)


class _Python(_Fake):
    def random(self):
        return self._draw("uniform")

    def uniform(self, a, b):
        return a + (b - a) * self.random()

    def gauss(self, mu=0.0, sigma=1.0):
        return mu + self._draw("norm") * sigma

    normalvariate = gauss

    def expovariate(self, lambd):
        return self._draw("expon") / lambd

    def gammavariate(self, alpha, beta):
        return self._draw("gamma", alpha) * beta

    def betavariate(self, alpha, beta):
        return self._draw("beta", alpha, beta)

    def randrange(self, stop):
        return math.floor(stop * self.random())

    def randint(self, a, b):
        return a + self.randrange(b - a + 1)

    def choice(self, items):
        if not items:
            raise IndexError
        return items[self.randrange(len(items))]


class _Numpy(_Fake):
    def _scaled(self, size, loc, scale, law, *shapes):
        if scale < 0:
            raise ValueError("scale < 0")
        if size is not None:
            count = math.prod(np.empty(size).shape)
            values = [self._scaled(None, loc, scale, law, *shapes) for _ in range(count)]
            return np.array(values).reshape(size)
        return float(loc) + float(scale) * self._draw(law, *shapes)

    def random(self, size=None):
        return self._scaled(size, 0, 1, "uniform")

    def uniform(self, low=0.0, high=1.0, size=None):
        return self._scaled(size, low, float(high) - float(low), "uniform")

    def normal(self, loc=0.0, scale=1.0, size=None):
        return self._scaled(size, loc, scale, "norm")

    def standard_normal(self, size=None):
        return self.normal(size=size)

    def exponential(self, scale=1.0, size=None):
        return self._scaled(size, 0, scale, "expon")

    def standard_exponential(self, size=None):
        return self.exponential(size=size)

    def gamma(self, shape, scale=1.0, size=None):
        return self._scaled(size, 0, scale, "gamma", shape)

    def beta(self, a, b, size=None):
        return self._scaled(size, 0, 1, "beta", a, b)

    def chisquare(self, df, size=None):
        return self._scaled(size, 0, 1, "chi2", df)


class World:
    """A module that CPython has imported, with the fakes in place of the generators."""

    def __init__(self, code):
        self.given = {}
        self.follow(Script("import"))
        python, legacy = _Python(self, "python"), _Numpy(self, "legacy")
        python.Random = lambda seed=None: _Python(self, "python", seed)
        legacy.RandomState = lambda seed=None: _Numpy(self, "legacy", seed)
        legacy.default_rng = lambda seed=None: _Numpy(self, "pcg", seed)
        fakes = {"random": python, "numpy": SimpleNamespace(**vars(np) | {"random": legacy})}

        def load(name, *rest):
            return fakes.get(name) or __import__(name, *rest)

        self.rng = legacy.default_rng()
        own = vars(builtins) | {"__import__": load, "print": lambda *_: None}
        self.names = {"__builtins__": own, "__name__": __name__}
        exec(code, self.names)
        # What was drawn here is a constant to the sampler, so a twin may draw it again.
        self.given.clear()

    def follow(self, script):
        self.script, self.repeats = script, 0
