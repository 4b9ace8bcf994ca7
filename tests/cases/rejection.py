"""Rejection from a box or an envelope. rejection.toml has the claims."""

import math
import random
from math import cos, e, exp, log, pi, sin, sqrt, tan

import numpy as np

LOG4 = math.log(4.0)
PEAK = 16 / 9


def parabola(rng):
    accepted = False
    while not accepted:
        x = rng.random()
        y = 1.5 * rng.random()
        accepted = y <= 6 * x * (1 - x)
    return x


def cubic(rng):
    x, y = rng.random(), rng.uniform(0, PEAK)
    while y > 12 * x**2 * (1 - x):
        x, y = rng.random(), rng.uniform(0, PEAK)
    return x


def cubic_low_box(rng):
    while True:
        x = rng.random()
        if 1.77 * rng.random() < 12 * x**2 * (1 - x):
            return x


def ramp_stale_height(rng):
    y = rng.random()
    while True:
        x = rng.random()
        if y <= x:
            return x


def parabola_reversed(rng):
    while True:
        x = rng.random()
        if rng.random() > 4 * x * (1 - x):
            return x


def ramp(rng, c):
    while True:
        x = rng.random()
        if rng.random() < c * x:
            return x


def ramp_ten_tries(rng):
    for _ in range(10):
        x = rng.random()
        if rng.random() <= x:
            break
    return x


def beta_box(rng, a, b):
    mode = (a - 1) / (a + b - 2)
    while True:
        x = rng.random()
        if rng.random() <= (x / mode) ** (a - 1) * ((1 - x) / (1 - mode)) ** (b - 1):
            return x


def symmetric_beta(rng, a):
    while True:
        x = rng.random()
        if rng.random() <= (4 * x * (1 - x)) ** (a - 1):
            return x


def semicircle(R):
    while True:
        x = random.uniform(-R, R)
        y = random.uniform(0, R)
        if x**2 + y**2 < R**2:
            return x


def sine_arch(rng):
    while (x := pi * rng.random()) >= 0:
        if rng.random() < sin(x):
            break
    return x


def raised_cosine(rng):
    x = rng.uniform(-pi / 2, pi / 2)
    if 2 * rng.random() <= 1 + cos(x):
        return x
    return math.copysign(pi, x) - x


def von_mises(rng, kappa):
    while True:
        θ = rng.uniform(-np.pi, np.pi)
        if np.log(rng.random()) <= kappa * (np.cos(θ) - 1):
            return θ


def laplace(rng):
    size = rng.standard_exponential()
    return size if rng.random() < 0.5 else -size


def normal_from_laplace(rng, mu, sigma):
    while True:
        x = laplace(rng)
        if (abs(x) - 1) ** 2 <= -2 * log(rng.random()):
            return mu + sigma * x


def normal_from_laplace_no_modulus(rng):
    while True:
        x = laplace(rng)
        if (x - 1) ** 2 <= -2 * log(rng.random()):
            return x


def normal_sign_from_test(rng):
    while True:
        y, u = -log(rng.random()), rng.random()
        if u <= exp(-((y - 1) ** 2) / 2):
            return y if u < 0.5 else -y


def normal_density(x):
    return np.exp(-0.5 * x**2) / np.sqrt(2 * np.pi)


def cauchy_density(x):
    return 1 / (np.pi * (1 + x**2))


def normal_from_cauchy(rng):
    M = sqrt(2 * pi / e)
    while True:
        x = tan(pi * (rng.random() - 0.5))
        if rng.random() < normal_density(x) / (M * cauchy_density(x)):
            return x


def normal_from_cauchy_bound(rng, M):
    while True:
        x = tan(pi * (rng.random() - 0.5))
        if M * cauchy_density(x) * rng.random() < normal_density(x):
            return x


def cauchy_from_normal(rng):
    while True:
        x = rng.standard_normal()
        if 3 * rng.random() * normal_density(x) <= cauchy_density(x):
            return x


def half_normal_no_envelope(rng):
    while True:
        x = rng.exponential()
        if rng.random() < exp(-x * x / 2):
            return x


def half_normal_any_rate(rng, lam):
    while True:
        x = rng.exponential(1 / lam)
        if 2 * rng.exponential() >= (x - lam) ** 2:
            return x


def normal_in_a_box(rng):
    while True:
        x = rng.uniform(-5, 5)
        if rng.random() <= exp(-x * x / 2):
            return x


def logistic_from_laplace(rng):
    while True:
        x = laplace(rng)
        if rng.random() * (1 + exp(-abs(x))) ** 2 <= 1:
            return x


def marsaglia_tail(rng, a):
    while True:
        x = sqrt(a * a - 2 * log(rng.random()))
        if rng.random() * x < a:
            return x


def ziggurat_tail_without_two(rng, r):
    while True:
        xx = -math.log1p(-rng.random()) / r
        yy = -math.log1p(-rng.random())
        if yy > xx * xx:
            return r + xx


def robert_tail(rng, a):
    α = (a + math.sqrt(a * a + 4)) / 2
    while True:
        z = a + rng.exponential(1 / α)
        ρ = math.exp(-((z - α) ** 2) / 2)
        if rng.random() <= ρ:
            return z


def robert_interval(rng, a, b):
    while True:
        z = rng.uniform(a, b)
        if rng.random() <= exp((a * a - z * z) / 2):
            return z


def normal_between(lo, hi):
    x = random.gauss(0, 1)
    while not lo < x < hi:
        x = random.gauss(0, 1)
    return x


def positive_normal_one_retry(rng):
    x = rng.normal()
    if x < 0:
        x = rng.normal()
    return x


def memoryless(rng, t):
    while True:
        x = rng.exponential()
        if x <= t:
            continue
        return x - t


def gamma_three_halves(rng):
    while True:
        y = -1.5 * log(rng.random())
        if rng.random() < sqrt(2 * e * y / 3) * exp(-y / 3):
            return y


def gamma_from_weibull(rng, a):
    c = 1 / a
    d = a ** (a / (1 - a)) * (1 - a)
    while True:
        z, w = rng.standard_exponential(), rng.standard_exponential()
        x = z**c
        if z + w >= d + x:
            return x


def gamma_from_weibull_no_constant(rng, a):
    while True:
        z = rng.standard_exponential()
        x = z ** (1 / a)
        if z + rng.standard_exponential() >= x:
            return x


def numpy_small_gamma(rng, shape):
    while True:
        u = rng.random()
        v = rng.standard_exponential()
        if u <= 1.0 - shape:
            x = u ** (1.0 / shape)
            if x <= v:
                return x
        else:
            y = -log((1 - u) / shape)
            x = (1.0 - shape + shape * y) ** (1.0 / shape)
            if x <= v + y:
                return x


def r_small_gamma(rng, a, scale):
    b = 1.0 + exp(-1) * a
    while True:
        p = b * rng.random()
        if p >= 1.0:
            x = -log((b - p) / a)
            if rng.standard_exponential() >= (1.0 - a) * log(x):
                break
        else:
            x = exp(log(p) / a)
            if rng.standard_exponential() >= x:
                break
    return scale * x


def r_small_gamma_rounded(rng, a):
    b = 1.0 + 0.3679 * a
    while True:
        p = b * rng.random()
        if p >= 1.0:
            x = -log((b - p) / a)
            if rng.standard_exponential() >= (1.0 - a) * log(x):
                return x
        else:
            x = p ** (1 / a)
            if rng.standard_exponential() >= x:
                return x


def best_small_gamma(rng, a):
    z = 0.07 + 0.75 * sqrt(1 - a)
    b = 1 + exp(-z) * a / z
    while True:
        p, v = b * rng.random(), rng.random()
        if p <= 1:
            x = z * p ** (1 / a)
            if v <= (2 - x) / (2 + x) or v <= exp(-x):
                return x
        else:
            x = -log(z * (b - p) / a)
            y = x / z
            if v * (a + y - a * y) < 1 or v <= y ** (a - 1):
                return x


def kundu_gupta(rng, a):
    while True:
        x = -2 * log(1 - rng.random() ** (1 / a))
        if rng.random() <= (x / 2 / (1 - exp(-x / 2))) ** (a - 1) * exp(-x / 2):
            return x


def gamma_from_cauchy(rng, a):
    am = a - 1
    s = sqrt(2 * am + 1)
    while True:
        y = tan(pi * rng.random())
        x = s * y + am
        if x <= 0:
            continue
        if rng.random() <= (1 + y * y) * exp(am * log(x / am) - s * y):
            return x


def best_gamma(rng, a):
    b, c = a - 1, 3 * a - 0.75
    while True:
        u, v = rng.random(), rng.random()
        w = u * (1 - u)
        y = sqrt(c / w) * (u - 0.5)
        x = b + y
        if x > 0:
            z = 64 * w**3 * v**2
            if z <= 1 - 2 * y * y / x or log(z) <= 2 * (b * log(x / b) - y):
                return x


def cheng_squeezed(rng, alpha):
    a = 1 / sqrt(2 * alpha - 1)
    b = alpha - LOG4
    q = alpha + 1 / a
    theta = 4.5
    d = 1 + log(theta)
    while True:
        u1, u2 = rng.random(), rng.random()
        v = a * log(u1 / (1 - u1))
        y = alpha * exp(v)
        z = u1**2 * u2
        w = b + q * v - y
        if w + d - theta * z >= 0:
            return y
        if w >= log(z):
            return y


def cheng_narrow_envelope(rng, alpha):
    while True:
        u1, u2 = rng.random(), rng.random()
        v = log(u1 / (1 - u1)) / alpha
        y = alpha * exp(v)
        if alpha - LOG4 + 2 * alpha * v - y >= log(u1 * u1 * u2):
            return y


def cheng_rounded_squeeze(rng, alpha):
    lam = sqrt(2 * alpha - 1)
    while True:
        u1, u2 = rng.random(), rng.random()
        v = log(u1 / (1 - u1)) / lam
        y = alpha * exp(v)
        z = u1**2 * u2
        w = alpha - LOG4 + (alpha + lam) * v - y
        if w + 2.51 - 4.5 * z >= 0 or w >= log(z):
            return y


def marsaglia_tsang(rng, shape):
    b = shape - 1.0 / 3.0
    c = 1.0 / sqrt(9 * b)
    while True:
        x = rng.standard_normal()
        v = 1.0 + c * x
        if v <= 0.0:
            continue
        v = v * v * v
        u = rng.random()
        if u < 1.0 - 0.0331 * (x * x) * (x * x):
            return b * v
        if log(u) < 0.5 * x * x + b * (1.0 - v + log(v)):
            return b * v


def marsaglia_tsang_boosted(rng, shape, scale=1.0):
    if shape < 1:
        return scale * marsaglia_tsang(rng, shape + 1) * rng.random() ** (1 / shape)
    return scale * marsaglia_tsang(rng, shape)


def marsaglia_tsang_inner_loop(rng, a):
    d = a - 1 / 3
    c = (1 / 3) / sqrt(d)
    while True:
        v = -1
        while v <= 0:
            x = rng.normal()
            v = 1 + c * x
        v = v**3
        if log(rng.random()) < x**2 / 2 + d * (1 - v + log(v)):
            return d * v


def marsaglia_tsang_rounded_third(rng, a):
    d = a - 0.333
    c = 1 / sqrt(9 * d)
    while True:
        x = rng.normal()
        v = (1 + c * x) ** 3
        if v > 0 and log(rng.random()) < x**2 / 2 + d * (1 - v + log(v)):
            return d * v


def marsaglia_tsang_loose_squeeze(rng, a):
    d = a - 1 / 3
    c = 1 / sqrt(9 * d)
    while True:
        x, u = rng.normal(), rng.random()
        v = (1 + c * x) ** 3
        if v > 0 and (u < 1 - 0.03 * x**4 or log(u) < x**2 / 2 + d * (1 - v + log(v))):
            return d * v


def beta_from_two_loops(rng, a, b):
    x = marsaglia_tsang(rng, a)
    return x / (x + cheng_squeezed(rng, b))


def cheng_beta(rng, a, b):
    alpha = a + b
    beta = 1 / min(a, b) if min(a, b) <= 1 else sqrt((alpha - 2) / (2 * a * b - alpha))
    gamma = a + 1 / beta
    while True:
        u1, u2 = rng.random(), rng.random()
        v = beta * log(u1 / (1 - u1))
        w = a * exp(v)
        if alpha * log(alpha / (b + w)) + gamma * v - LOG4 >= log(u1 * u1 * u2):
            return w / (b + w)


def cheng_beta_squeezed(rng, a, b):
    alpha = a + b
    beta = sqrt((alpha - 2) / (2 * a * b - alpha))
    gamma = a + 1 / beta
    while True:
        u1, u2 = rng.random(), rng.random()
        v = beta * log(u1 / (1 - u1))
        w = a * exp(v)
        z = u1 * u1 * u2
        r = gamma * v - LOG4
        s = a + r - w
        if s + 1 + log(5) >= 5 * z:
            break
        t = log(z)
        if s > t or r + alpha * log(alpha / (b + w)) >= t:
            break
    return w / (b + w)


def johnk_gamma(rng, a):
    while True:
        x = rng.random() ** (1 / a)
        y = rng.random() ** (1 / (1 - a))
        if x + y <= 1:
            break
    return -log(rng.random()) * x / (x + y)


def berman_gamma(rng, a):
    x = y = 1
    while x + y > 1:
        x, y = rng.random() ** (1 / a), rng.random() ** (1 / (1 - a))
    return -x * log(rng.random() * rng.random())


def berman_beta(rng, a, b):
    while True:
        x, y = rng.random() ** (1 / a), rng.random() ** (1 / b)
        if x + y <= 1:
            return x


def johnk_untested(rng, a, b):
    x, y = rng.random() ** (1 / a), rng.random() ** (1 / b)
    return x / (x + y)
