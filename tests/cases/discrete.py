"""Samplers of whole numbers. discrete.toml has the claims."""

import math
import random
from math import ceil, floor, log, log1p

import numpy as np

FACES = 6


def die():
    return int(FACES * random.random()) + 1


def die_by_ceiling(rng):
    return ceil(rng.uniform(0, 6))


def die_by_rounding(rng):
    return round(1 + 5 * rng.random())


def die_from_eight(rng):
    while True:
        k = floor(8 * rng.random())
        if k < 6:
            return k + 1


def die_by_remainder(rng):
    return int(8 * rng.random()) % 6


def two_dice():
    return die() + die()


def integer_between(rng, lo, hi):
    return lo + math.floor((hi - lo + 1) * rng.random())


def index_short(rng, n):
    return int(rng.random() * (n - 1))


def coin(rng, p):
    return 1 if rng.random() < p else 0


def coin_by_truth(rng, p):
    return int(rng.random() > p)


def coin_by_floor(rng, p):
    return np.floor(rng.random() + p)


def fair_from_biased(rng, p):
    while True:
        first, second = coin(rng, p), coin(rng, p)
        if first != second:
            return first


def race(rng, a, b):
    return int(rng.exponential(1 / a) < rng.exponential(1 / b))


def dart(rng):
    x, y = rng.random(), rng.random()
    return 1 if x * x + y * y <= 1 else 0


def table(rng, p):
    u = rng.random()
    if u < (1 - p) ** 2:
        return 0
    elif u < 1 - p**2:
        return 1
    return 2


def table_drawing_again(rng):
    if rng.random() < 1 / 3:
        return 0
    if rng.random() < 2 / 3:
        return 1
    return 2


def geometric_ceiling(rng, p):
    return math.ceil(log1p(-rng.random()) / log1p(-p))


def geometric_from_exponential(rng, p):
    return int(-rng.standard_exponential() / log(1 - p))


def geometric_wrong_base(rng, p):
    return ceil(log(rng.random()) / log(p))


def geometric_by_trials(rng, p):
    trials = 1
    while rng.random() >= p:
        trials += 1
    return trials


def whole_part(rate):
    return floor(random.expovariate(rate))


def earlier_success(rng, p, q):
    return min(geometric_ceiling(rng, p), geometric_ceiling(rng, q))


def discrete_laplace(rng, a):
    return floor(rng.exponential() / a) - floor(rng.exponential() / a)


def discrete_laplace_signed(rng, a):
    while True:
        size = floor(rng.exponential() / a)
        negative = rng.random() < 0.5
        if negative and size == 0:
            continue
        return -size if negative else size


def discrete_laplace_double_zero(rng, a):
    size = floor(rng.exponential() / a)
    return size if rng.random() < 0.5 else -size


def binomial(rng, n, p):
    return sum(rng.random() < p for _ in range(n))


def binomial_counter(n, p):
    successes = 0
    for _ in range(1, n + 1):
        if random.random() <= p:
            successes = successes + 1
    return successes


def binomial_extra_trial(rng, n, p):
    return sum(coin(rng, p) for _ in range(n + 1))


def binomial_one_uniform(rng, p):
    u = rng.random()
    return sum(1 for _ in range(3) if u < p)


def negative_binomial(rng, r, p):
    failures = 0
    for _ in range(r):
        failures += floor(log(rng.random()) / log(1 - p))
    return failures


def trials_to_success(rng, r, p):
    return sum(geometric_ceiling(rng, p) for _ in range(r))


def billiards(rng):
    p = rng.random()
    return sum(coin(rng, p) for _ in range(3))


def logarithmic(rng, p):
    q = 1 - (1 - p) ** rng.random()
    return floor(1 + log(rng.random()) / log(q))


def poisson_knuth(rng, mu):
    limit, k, product = math.exp(-mu), 0, rng.random()
    while product > limit:
        k += 1
        product *= rng.random()
    return k


def poisson_by_rounding(rng, mu):
    return max(0, floor(rng.normal(mu, math.sqrt(mu)) + 0.5))


def dithered_die(rng):
    return floor(3 * rng.random()) + rng.random()


def uniform_on_a_grid(rng):
    return floor(1000 * rng.random()) / 1000
