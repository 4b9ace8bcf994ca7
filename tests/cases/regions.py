"""Points in a disc, and the ratio of uniforms. regions.toml has the claims."""

import math
import random
from math import e, exp, log, sqrt

import numpy as np

V_MAX = math.sqrt(2 / math.e)


def point_in_disc(rng):
    while True:
        u, v = 2 * rng.random() - 1, 2 * rng.random() - 1
        if 0 < u * u + v * v < 1:
            return u, v


def bailey(rng, nu):
    u, v = point_in_disc(rng)
    w = u * u + v * v
    return u * sqrt(nu * (w ** (-2 / nu) - 1) / w)


def bailey_pair(rng, nu):
    u, v = point_in_disc(rng)
    w = u * u + v * v
    r = sqrt(nu * (w ** (-2 / nu) - 1) / w)
    return u * r, v * r


def von_neumann_cosine(rng):
    while True:
        u, v = rng.random(), rng.random()
        s = u**2 + v**2
        if s <= 1:
            return (u**2 - v**2) / s


def cosine_from_square(rng):
    u, v = rng.uniform(-1, 1), rng.uniform(-1, 1)
    return u / math.hypot(u, v)


def sphere_height(rng):
    u, v = point_in_disc(rng)
    return 1 - 2 * (u * u + v * v)


def sphere_abscissa(rng):
    u, v = point_in_disc(rng)
    return 2 * u * sqrt(1 - u * u - v * v)


def disc_coordinates(rng):
    u, v = point_in_disc(rng)
    return u**2 + v**2, math.atan2(v, u)


def legacy_gauss(rng, loc, scale):
    r2 = 0.0
    while r2 >= 1.0 or r2 == 0.0:
        x1 = 2.0 * rng.random() - 1.0
        x2 = 2.0 * rng.random() - 1.0
        r2 = x1 * x1 + x2 * x2
    f = np.sqrt(-2.0 * np.log(r2) / r2)
    return loc + scale * f * x2


def polar_without_division(rng):
    u, v = point_in_disc(rng)
    return u * sqrt(-2 * log(u * u + v * v))


def polar_quadrant(rng):
    while True:
        u, v = rng.random(), rng.random()
        if (s := u * u + v * v) < 1:
            f = sqrt(-2 * log(s) / s)
            return u * f, v * f


def cauchy_half_disc(loc, scale):
    while True:
        u = 1 - random.random()
        v = random.uniform(-1, 1)
        if math.hypot(u, v) <= 1:
            return loc + scale * v / u


def cauchy_square(rng):
    return rng.uniform(-1, 1) / rng.random()


def student_three(rng):
    while True:
        u, v = rng.random(), rng.random() - 0.5
        if u * u + v * v <= u:
            return sqrt(3) * v / u


def best_student(rng, a):
    while True:
        x = student_three(rng)
        z = x * x
        w = 1 + z / 3
        y = 2 * log(9 / 16 * w * w / rng.random())
        if y >= z - 1 or y >= (a + 1) * log((a + z) / (a + 1)):
            return x


def ratio_student(rng, n):
    while True:
        u = rng.random()
        x = rng.uniform(-1, 1) / u
        if u <= (1 + x * x / n) ** (-(n + 1) / 4):
            return x


def ratio_gamma(rng, a):
    u_max = ((a - 1) / e) ** ((a - 1) / 2)
    v_max = ((a + 1) / e) ** ((a + 1) / 2)
    while True:
        u, v = u_max * rng.random(), v_max * rng.random()
        x = v / u
        if 2 * log(u) <= (a - 1) * log(x) - x:
            return x


def ratio_gamma_two_no_square(rng):
    while True:
        u, v = rng.random(), 2 * rng.random()
        x = v / u
        if u <= x * exp(-x):
            return x


def cheng_feast(rng, alpha):
    a = alpha - 1
    b = (alpha - 1 / (6 * alpha)) / a
    c = 2 / a
    d = c + 2
    while True:
        u1, u2 = rng.random(), rng.random()
        w = b * u1 / u2
        if c * u2 - d + w + 1 / w <= 0 or c * log(u2) - log(w) + w - 1 < 0:
            return a * w


def ratio_exponential_squeezed(rng):
    while True:
        u = rng.random()
        x = 2 / e * rng.random() / u
        if x <= 2 * (1 - u):
            return x
        if x > 2 / u - 2:
            continue
        if x <= -2 * log(u):
            return x


def ratio_exponential_short_box(rng):
    while True:
        u, v = rng.random(), 0.73 * rng.random()
        if u * u <= exp(-v / u):
            return v / u


def ratio_half_normal(rng):
    done = False
    while not done:
        u = rng.random()
        x = rng.random() / u
        if u <= exp(-x * x / 4):
            done = True
    return x


def ratio_quartic(rng):
    while True:
        u, v = rng.random(), rng.uniform(-0.75, 0.75)
        if u**2 <= np.exp(-((v / u) ** 4)):
            return v / u


def ratio_lomax(rng):
    u, v = 1, 1
    while u + v > 1:
        u, v = rng.random(), rng.random()
    return v / u


def kinderman_monahan(rng):
    while True:
        u = rng.random()
        x = V_MAX * (2 * rng.random() - 1) / u
        if x**2 <= 5 - 4 * exp(1 / 4) * u:
            return x
        if x**2 >= 4 * exp(-1.35) / u + 1.4:
            continue
        if x**2 <= -4 * log(u):
            return x


def kinderman_monahan_safe_decimals(rng):
    while True:
        u = rng.random()
        x = 1.7156 * (rng.random() - 0.5) / u
        z = x * x / 4
        if z <= 1 - u or (z <= 0.26 / u + 0.35 and z <= -log(u)):
            return x


def kinderman_monahan_eager_rejection(rng):
    while True:
        u = rng.random()
        x = 1.7156 * (rng.random() - 0.5) / u
        z = x * x / 4
        if z > 0.259 / u + 0.35:
            continue
        if z <= -log(u):
            return x


def leva(rng):
    while True:
        u = rng.random()
        v = 1.7156 * (rng.random() - 0.5)
        x = u - 0.449871
        y = abs(v) + 0.386595
        q = x * x + y * (0.19600 * y - 0.25472 * x)
        if q < 0.27597:
            break
        if q > 0.27846:
            continue
        if v * v <= -4 * log(u) * u * u:
            break
    return v / u


def leva_ellipse_only(rng):
    while True:
        u = rng.random()
        v = 1.7156 * (rng.random() - 0.5)
        x = u - 0.449871
        y = abs(v) + 0.386595
        if x * x + y * (0.19600 * y - 0.25472 * x) < 0.27597:
            return v / u


class Source(random.Random):
    def unit_normal(self):
        draw = self.random
        while 1:
            u1 = draw()
            u2 = 1.0 - draw()
            z = 2 * V_MAX * (u1 - 0.5) / u2
            if z * z <= -4.0 * log(u2):
                return z

    def chi_square_two(self):
        return self.unit_normal() ** 2 + self.unit_normal() ** 2

    def cauchy(self, scale=1.0):
        if scale <= 0:
            raise ValueError("scale must be positive")
        return scale * self.unit_normal() / self.unit_normal()
