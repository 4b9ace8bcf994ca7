"""Maps of one draw, as different people would type them. inversion.toml has the claims."""

import math
import math as m
import random
from math import acos, asin, atan, cos, exp, expm1, log, log1p, pi, sin, sqrt, tan

import numpy as np

HALF_PI = math.pi / 2
TWO_PI = 2.0 * np.pi
LN2 = 0.693147


def gumbel(rng, mu, beta):
    return mu - beta * np.log(-np.log(rng.random()))


def gumbel_guarded(rng, loc=0.0, scale=1.0):
    while True:
        U = 1.0 - rng.random()
        if U < 1.0:
            return loc - scale * log(-log(U))


def frechet(rng, α, s, m0):
    E = -math.log1p(-rng.random())
    return m0 + s * E ** (-1 / α)


def rayleigh(sigma):
    return sigma * m.sqrt(-2.0 * m.log(1.0 - random.random()))


def rayleigh_without_two(rng, sigma):
    return sigma * sqrt(-log(rng.random()))


def rayleigh_tail(rng, a):
    return sqrt(a * a - 2 * log(rng.random()))


def lomax(rng, a):
    return expm1(rng.standard_exponential() / a)


def burr_twelve(rng, c, k):
    u = rng.uniform()
    return ((1 - u) ** (-1 / k) - 1) ** (1 / c)


def dagum(rng, a, p, b):
    return b * math.pow(math.pow(rng.random(), -1.0 / p) - 1.0, -1.0 / a)


def gompertz(rng, eta, b):
    return log1p(-log1p(-rng.random()) / eta) / b


def kumaraswamy(rng, a, b):
    u = rng.random()
    return (1 - (1 - u) ** (1 / b)) ** (1 / a)


def log_logistic(rng, alpha, beta):
    p = rng.random()
    odds = p / (1 - p)
    return alpha * odds ** (1 / beta)


def triangular(rng, left, mode, right):
    base = right - left
    ratio = (mode - left) / base
    U = rng.random()
    if U <= ratio:  # noqa: SIM300
        return left + sqrt(U * (mode - left) * base)
    else:
        return right - sqrt((1.0 - U) * (right - mode) * base)


def triangular_unit(rng, c):
    u = rng.random()
    return sqrt(c * u) if u < c else 1 - sqrt((1 - c) * (1 - u))


def triangular_split_at_half(rng, c):
    u = rng.random()
    return sqrt(c * u) if u < 0.5 else 1 - sqrt((1 - c) * (1 - u))


def arcsine(rng):
    return sin(HALF_PI * rng.random()) ** 2


def arcsine_whole_turn(rng):
    return (1 + np.cos(TWO_PI * rng.random())) / 2


def sine_of_angle(rng):
    theta = rng.uniform(-pi, pi)
    return sin(theta)


def hyperbolic_secant(rng):
    return 2 / pi * log(tan(pi * rng.random() / 2))


def secant_from_cauchy(rng):
    return math.asinh(tan(pi * (rng.random() - 0.5)))


def truncated_exponential(rng, rate, top):
    mass = -np.expm1(-rate * top)
    return -np.log1p(-mass * rng.random()) / rate


def exponential_clipped(rng, b):
    return min(rng.exponential(), b)


def power(rng, a):
    return pow(-expm1(-rng.standard_exponential()), 1.0 / a)


def power_off_by_one(rng, k):
    return rng.random() ** (1 / k)


def bounded_pareto(rng, alpha, lo, hi):
    u = rng.random()
    return lo / (1 - u * (1 - (lo / hi) ** alpha)) ** (1 / alpha)


def log_uniform(rng, a, b):
    return exp(rng.uniform(log(a), log(b)))


def decades(rng):
    return 10 ** (3 * rng.random() - 1)


def generalised_pareto(rng, xi, sigma):
    return sigma * (rng.random() ** -xi - 1) / xi


def levy(rng, mu, c):
    z = rng.standard_normal()
    return mu + c / (z * z)


def cauchy(x0, γ):
    return x0 + γ * math.tan(math.pi * (random.random() - 0.5))


def cauchy_whole_turn(rng):
    return np.tan(2 * np.pi * rng.random())


def cauchy_rounded_pi(rng):
    return tan(3.14159 * (rng.random() - 0.5))


def half_cauchy(rng, s):
    return abs(s * tan(pi * rng.random()))


def half_logistic(rng):
    return 2 * math.atanh(rng.random())


def polar_angle(rng):
    return acos(1 - 2 * rng.random())


def polar_angle_uniform(rng):
    return cos(pi * rng.random())


def anglit(rng):
    return asin(sqrt(rng.random())) - pi / 4


def linear_density(rng):
    return (sqrt(1 + 8 * rng.random()) - 1) / 2


def linear_hazard(rng, a, b):
    e = rng.standard_exponential()
    return (-a + sqrt(a**2 + 2 * b * e)) / b


def ramp_then_flat(rng):
    u = rng.random()
    if u < 1 / 3:  # noqa: SIM108
        x = sqrt(3 * u)
    else:
        x = (3 * u + 1) / 2
    return x


def flat_then_exponential(rng):
    u = 2 * rng.random()
    if u <= 1:
        return u
    return 1 - log(2 - u)


def trapezoid(rng):
    u = rng.random()
    if u < 0.25:
        return 2 * sqrt(u)
    elif u < 0.75:
        return 2 * u + 0.5
    else:
        return 3 - 2 * sqrt(1 - u)


def laplace_fresh_draw(rng):
    if rng.random() < 0.5:
        return log(2 * rng.random())
    return -log(2 * rng.random())


def laplace_stale_draw(rng):
    u = rng.random()
    return log(u) if u < 0.5 else -log(u)


def asymmetric_laplace(rng, kappa):
    u = rng.random()
    left = kappa**2 / (1 + kappa**2)
    if u < left:
        return kappa * log(u / left)
    return -log((1 - u) / (1 - left)) / kappa


def exponential_base_two(rng):
    return -math.log(2) * math.log2(rng.random())


def exponential_rounded_ln2(rng):
    return -LN2 * math.log2(rng.random())


def student_two(rng):
    u = rng.random()
    return (2 * u - 1) / sqrt(2 * u * (1 - u))


def normal_squared(rng):
    return rng.normal() ** 2


def half_normal(sigma):
    return abs(random.gauss(0, sigma))


def folded_normal(rng, mu):
    return math.fabs(rng.normal(mu, 1))


def squared_uniform(rng):
    x = rng.uniform(-1, 2)
    return x * x


def logistic_map(rng):
    x = rng.beta(0.5, 0.5)
    return 4 * x * (1 - x)


def tent(rng):
    return 1 - abs(2 * rng.random() - 1)


def disc_radius(rng, R):
    return R * np.sqrt(rng.random())


def ball_radius_square_root(rng, R):
    return R * rng.random() ** 0.5


def ball_radius_rounded(rng):
    return rng.random() ** 0.3333


def tukey_normal(rng):
    u = rng.random()
    return 4.91 * (u**0.14 - (1 - u) ** 0.14)


def wrapped_cauchy(rng, rho):
    return 2 * atan((1 - rho) / (1 + rho) * tan(pi * (rng.random() - 0.5)))


def scaled_exponential(rng, scale):
    return -scale * log(rng.random())
