"""Functions of several draws. combinations.toml has the claims."""

import math
import random
from math import cos, exp, log, pi, sin, sqrt

import numpy as np
from numpy.random import rand, randn


def unit_exponential(rng):
    return -math.log(1.0 - rng.random())


def laplace_difference(rng, mu, b):
    return mu + b * (unit_exponential(rng) - unit_exponential(rng))


def laplace_log_ratio():
    return np.log(rand() / rand())


def laplace_normal_mixture(rng):
    return sqrt(2 * rng.standard_exponential()) * rng.standard_normal()


def logistic_from_exponentials(rng, mu, s):
    x, y = rng.exponential(size=2)
    return mu - s * log(x / y)


def gumbel(rng):
    return -log(-log(rng.random()))


def logistic_from_gumbels(rng):
    return gumbel(rng) - gumbel(rng)


def larger_gumbel(rng):
    return max(gumbel(rng), gumbel(rng)) - log(2)


def cauchy_from_normals():
    return randn() / randn()


def cauchy_over_modulus(rng, s):
    top = rng.normal(0, s)
    bottom = abs(rng.normal())
    return top / bottom


def product_of_uniforms(rng):
    return rng.random() * rng.random()


def product_one_uniform(rng):
    u = v = rng.random()
    return u * v


def ratio_of_two_uniforms(rng):
    return rng.random() / rng.random()


def difference_of_uniforms():
    return random.random() - random.random()


def distance_of_uniforms(rng):
    return abs(rng.random() - rng.random())


def unequal_uniforms(rng):
    return rng.uniform(0, 1) + rng.uniform(0, 3)


def three_uniforms(rng):
    return sum([rng.random() for i in range(3)])


def uniform_below_uniform(rng):
    top = sqrt(rng.random())
    return rng.uniform(0, top)


def chi(rng, k):
    return np.sqrt(2.0 * rng.standard_gamma(k / 2.0))


def maxwell(rng, a):
    vx, vy, vz = rng.normal(0, a), rng.normal(0, a), rng.normal(0, a)
    return sqrt(vx**2 + vy**2 + vz**2)


def maxwell_from_exponential(rng):
    z = rng.standard_normal()
    return sqrt(z * z - 2 * log(rng.random()))


def maxwell_energy(rng, T):
    r1, r2, r3 = rng.random(), rng.random(), rng.random()
    c = cos(pi / 2 * r3)
    return -T * (log(r1) + log(r2) * c * c)


def rayleigh_from_normals(σ):
    return math.hypot(random.gauss(0.0, σ), random.gauss(0.0, σ))


def nakagami(rng, m, omega):
    return sqrt(rng.gamma(m, omega / m))


def inverse_gamma(rng, a, b):
    return 1 / rng.gamma(shape=a, scale=1 / b)


def inverse_gamma_rate(rng, a, b):
    return 1 / rng.gamma(a, b)


def beta_prime(a, b):
    return random.gammavariate(a, 1.0) / random.gammavariate(b, 1.0)


def f_from_beta(rng, m, n):
    b = rng.beta(m / 2, n / 2)
    return n * b / (m * (1 - b))


def f_unscaled(rng, m, n):
    return rng.chisquare(m) / rng.chisquare(n)


def student_from_gamma(rng, df):
    num = rng.standard_normal()
    denom = rng.standard_gamma(df / 2)
    return sqrt(df / 2) * num / sqrt(denom)


def student_wrong_freedom(rng, n):
    return rng.standard_normal() / sqrt(rng.chisquare(n - 1) / (n - 1))


def student_squared(rng, n):
    t = rng.normal() / np.sqrt(rng.chisquare(n) / n)
    return t**2


def stuart(rng, a):
    return rng.standard_gamma(a + 1) * rng.random() ** (1 / a)


def stuart_wrong_power(rng, a):
    return rng.standard_gamma(a + 1) * rng.random() ** (1 / (a + 1))


def beta_times_gamma(rng, a, b):
    return rng.beta(a, b) * rng.gamma(a + b)


def beta_times_beta(rng, a, b, c):
    return rng.beta(a, b) * rng.beta(a + b, c)


def beta_unequal_scales(rng, a, b):
    x = rng.gamma(a, 1)
    y = rng.gamma(b, 2)
    return x / (x + y)


def sum_of_gammas(rng, a, b, theta):
    return rng.gamma(a, theta) + rng.gamma(b, theta)


def sum_of_normals(rng, m1, s1, m2, s2):
    return rng.normal(m1, s1) + rng.normal(m2, s2)


def autoregression_step(rng, rho):
    x = rng.standard_normal()
    return rho * x + sqrt(1 - rho**2) * rng.standard_normal()


def normal_with_normal_mean(rng, tau):
    mean = rng.normal(0, tau)
    return rng.normal(mean, 1)


def exponential_with_gamma_rate(rng, a, b):
    rate = rng.gamma(a, 1 / b)
    return rng.exponential(1 / rate)


def two_stages(rng, a, b):
    return rng.exponential(1 / a) + rng.exponential(1 / b)


def hyperexponential(rng, p, a, b):
    rate = a if rng.random() < p else b
    return -log(rng.random()) / rate


def mixture_as_average(rng):
    return 0.5 * rng.normal(-1, 1) + 0.5 * rng.normal(1, 1)


def skew_normal(rng, alpha):
    delta = alpha / sqrt(1 + alpha * alpha)
    u, v = rng.standard_normal(2)
    return delta * abs(u) + sqrt(1 - delta * delta) * v


def generalised_normal(rng, p):
    size = rng.gamma(1 / p) ** (1 / p)
    sign = 1 if rng.random() < 0.5 else -1
    return sign * size


def semicircle_projection(rng):
    return sqrt(rng.random()) * cos(pi * rng.random())


def box_muller_sine():
    return sqrt(-2 * log(1 - random.random())) * sin(math.tau * random.random())


def box_muller_common_log(rng):
    return sqrt(-2 * math.log10(rng.random())) * cos(2 * pi * rng.random())


def inverse_gaussian(rng, mu, lam):
    y = rng.standard_normal() ** 2
    x = mu + mu * mu * y / (2 * lam) - mu / (2 * lam) * sqrt(4 * mu * lam * y + mu * mu * y * y)
    if rng.random() <= mu / (mu + x):
        return x
    return mu * mu / x


def wald_fair_root(rng):
    y = rng.standard_normal() ** 2
    x = 1 + y / 2 - sqrt(4 * y + y * y) / 2
    return x if rng.random() < 0.5 else 1 / x


def product_of_lognormals(rng, s):
    return exp(rng.normal(0, s)) * exp(rng.normal(0, s))


def first_failure(a, b):
    return min(random.expovariate(a), random.expovariate(b))


def last_failure(rng):
    return np.maximum(rng.exponential(), rng.exponential())


def median_of_three(rng):
    return sorted([rng.random(), rng.random(), rng.random()])[1]


def median_by_subtraction(rng):
    a, b, c = rng.random(), rng.random(), rng.random()
    return a + b + c - min(a, b, c) - max(a, b, c)


def second_of_four(rng):
    us = [rng.random() for _ in range(4)]
    us.sort()
    return us[1]


def epanechnikov(rng):
    u1, u2, u3 = (rng.uniform(-1, 1) for _ in range(3))
    if abs(u3) >= abs(u2) and abs(u3) >= abs(u1):
        return u2
    return u3


def triangular_min_max(rng, c):
    u, v = rng.random(), rng.random()
    return (1 - c) * min(u, v) + c * max(u, v)


def largest(rng, n):
    return max(rng.random() for _ in range(n))


def earliest(rng, n, rate):
    return min([rng.exponential(1 / rate) for _ in range(n)])


def running_minimum(rng, n):
    best = rng.random()
    for _ in range(n):
        best = min(best, rng.random())
    return best


def chi_square(rng, k):
    total = 0.0
    for _ in range(k):
        z = rng.standard_normal()
        total += z * z
    return total


def chi_square_even(rng, k):
    return -2 * log(math.prod(rng.random() for _ in range(k)))


def erlang_short_range(rng, k, rate):
    t = 0
    for _ in range(1, k):
        t -= log(rng.random())
    return t / rate


def erlang_one_draw(rng, k):
    e = rng.standard_exponential()
    return sum(e for _ in range(k))


def sample_mean(rng, n, mu, sigma):
    return sum(rng.normal(mu, sigma) for _ in range(n)) / n


def root_of_a_square(rng):
    x = 4 * rng.random()
    return sqrt((x - 2) ** 2 / 2)
