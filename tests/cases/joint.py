"""Samplers of several values. joint.toml has the claims."""

import math
import random
from math import atan2, cos, exp, floor, log, pi, sin, sqrt

import numpy as np


def ratio_and_total(rng, a, b):
    x, y = rng.standard_gamma(a), rng.standard_gamma(b)
    total = x + y
    return x / total, total


def ratio_and_part(rng, a, b):
    x, y = rng.standard_gamma(a), rng.standard_gamma(b)
    return x / (x + y), x


def split_gamma(a, b):
    total = random.gammavariate(a + b, 1)
    share = random.betavariate(a, b)
    return share * total, (1 - share) * total


def quotient_and_total(rng):
    x, y = -np.log(rng.random(2))
    return x / y, x + y


def stick_breaking(rng, a, b, c):
    x, y, z = rng.gamma(a), rng.gamma(b), rng.gamma(c)
    return x / (x + y), (x + y) / (x + y + z), x + y + z


def dirichlet_pair(rng):
    x, y, z = (rng.exponential() for _ in range(3))
    return x / (x + y + z), y / (x + y + z)


def rotation(rng, θ):
    x, y = rng.standard_normal(), rng.standard_normal()
    return x * cos(θ) - y * sin(θ), x * sin(θ) + y * cos(θ)


def rotation_in_place(rng):
    x, y = rng.standard_normal(), rng.standard_normal()
    x = 0.6 * x - 0.8 * y
    y = 0.8 * x + 0.6 * y
    return x, y


def rotation_rounded(rng):
    x, y = rng.standard_normal(2)
    return 0.7071 * (x + y), 0.7071 * (x - y)


def sum_and_difference(rng, mu, sigma):
    x, y = rng.normal(mu, sigma), rng.normal(mu, sigma)
    return x + y, x - y


def uniform_sum_and_difference(rng):
    u, v = rng.random(), rng.random()
    return u + v, u - v


def correlated(rng, rho):
    z1, z2 = rng.normal(), rng.normal()
    return z1, rho * z1 + sqrt(1 - rho * rho) * z2


def random_sign_copy(rng):
    z = rng.normal()
    return z, z if rng.random() < 0.5 else -z


def mean_and_variance(rng):
    x, y = rng.normal(), rng.normal()
    mean = (x + y) / 2
    return mean, (x - mean) ** 2 + (y - mean) ** 2


def radius_and_angle(rng):
    x, y = rng.normal(size=2)
    return math.hypot(x, y), atan2(y, x)


def box_muller_backwards(rng):
    x, y = rng.normal(), rng.normal()
    return exp(-(x * x + y * y) / 2), y / x


def box_muller_scaled(mu, sigma):
    φ = random.uniform(-pi, pi)
    ρ = sigma * sqrt(2 * random.expovariate(1))
    return mu + ρ * sin(φ), mu + ρ * cos(φ)


def box_muller_half_turn(rng):
    r, t = sqrt(-2 * log(rng.random())), pi * rng.random()
    return r * cos(t), r * sin(t)


def box_muller_two_angles(rng):
    r = sqrt(-2 * log(rng.random()))
    return r * cos(2 * pi * rng.random()), r * sin(2 * pi * rng.random())


def minimum_and_gap(rng, rate):
    x, y = rng.exponential(1 / rate), rng.exponential(1 / rate)
    return min(x, y), abs(x - y)


def minimum_and_maximum(rng):
    u, v = rng.random(), rng.random()
    if u > v:
        u, v = v, u
    return u, v


def ratio_and_maximum(rng):
    low, high = sorted((rng.random(), rng.random()))
    return low / high, high


def normalised_spacings(rng):
    a, b, c = sorted(rng.standard_exponential() for _ in range(3))
    return 3 * a, 2 * (b - a), c - b


def winner_and_time(rng, a, b):
    s, t = rng.exponential(1 / a), rng.exponential(1 / b)
    if s < t:
        return 1, s
    return 0, t


def whole_and_fraction(rng):
    x = rng.standard_exponential()
    k = floor(x)
    return k, x - k


def digit_and_rest(rng):
    y = 10 * rng.random()
    return int(y), y % 1


def recycled_uniform(rng, p):
    u = rng.random()
    if u < p:
        return 1, u / p
    return 0, (u - p) / (1 - p)


def sign_and_size(rng):
    z = rng.normal()
    return int(z > 0), abs(z)


def wrapped_sum(rng):
    u, v = rng.random(), rng.random()
    return u, (u + v) % 1.0


def antithetic(rng):
    u = rng.random()
    return -log(u), -log(1 - u)


def arrival_times(rng):
    first = rng.exponential()
    return first, first + rng.exponential()
