"""NumPy's models, against NumPy."""

import math
import re
import warnings

import numpy as np
import pytest

from sampling.errors import Unsupported
from sampling.program import read_text
from sampling.program.library.loading import real
from sampling.program.library.natives import for_numpy, for_pylab, numpy_random
from sampling.program.library.prelude import for_numpy as prelude
from sampling.program.library.prelude import for_numpy_linalg
from sampling.program.reader import read_for
from sampling.program.request import Request
from tests.program.running import Stopped, run_program

UNARY = """exp expm1 log log1p log2 log10 sqrt cbrt sin cos tan sinh cosh tanh floor ceil trunc
sign arcsin arccos arctan arcsinh arctanh asin acos atan asinh atanh negative abs absolute fabs
rint square positive reciprocal exp2 degrees radians rad2deg deg2rad isnan isinf isfinite
logical_not round around"""
BINARY = """add subtract multiply divide true_divide floor_divide remainder mod power pow
float_power hypot copysign arctan2 atan2 minimum maximum fmin fmax less less_equal greater
greater_equal equal not_equal logical_and logical_or logical_xor heaviside logaddexp fmod
isclose"""
BITS = "bitwise_and bitwise_or bitwise_xor"
ALONG = """sum prod min max amin amax any all argmin argmax cumsum cumprod sort mean var std
median ptp count_nonzero average flip diff"""

#: Statements, then a result. `a` and `b` are floats in (0, 1), `v` is [a, b, 0.5], `M` is 2 by 3.
SHORT = [
    *(f"np.{name}(a), np.{name}(v)" for name in UNARY.split()),
    *(f"np.{name}(a, b), np.{name}(v, 0.25)" for name in BINARY.split()),
    *(f"np.{name}(v < 0.4, a < b)" for name in BITS.split()),
    *(f"np.{name}(v), np.{name}(M, axis=0), np.{name}(M, axis=-1)" for name in ALONG.split()),
    *"""
np.arccosh(1 + v), np.acosh(2), np.invert(v < b), np.bitwise_not(a < b), np.bitwise_invert(v < b)
np.modf(-7 * v), np.divmod(7 * v, 2), np.round(v, 2), v.round(1), np.round(7)
np.floor(np.array([1]))
np.pi, np.e, a < np.inf, np.isnan(np.nan), v[np.newaxis], np.finfo(float).eps
np.iinfo(np.int64).max
np.float64(a), np.int64(7 * a), np.bool_(a), np.bool(0), np.int_(-2.5), np.double(2), np.intp(3)
[isinstance(v[0], k) for k in (np.generic, np.number, np.floating, np.inexact, np.float32, float)]
[isinstance(np.int64(1), k) for k in (np.integer, np.signedinteger, np.int32, int, np.ndarray)]
np.isscalar(a), np.isscalar(v), np.isscalar([1]), np.ndim(a), np.size(M), np.shape(M), len(M)
M.shape, M.size, M.ndim, M.T, M.real, np.zeros(2, M.dtype), M.transpose(1, 0), M.swapaxes(0, 1)
x = v[0]; x.shape, x.size, x.ndim, x.T, x.real, x.item(), x.tolist(), x.astype(int), x.copy()
x = v[0]; x.clip(0, 0.5), x.round(1), x.sum(), x.prod(), x.min(), x.max(), x.mean(), x.any()
x = v[0]; x.all()
x = v[0]; x.squeeze(), x.ravel(), x.flatten(), x.reshape(1, 1), np.ones(1, x.dtype)
(v < 0.4) + (v < 0.6), (v < 0.4) * 2, ~(v < 0.4), -v, +v, abs(v), 2**v, v**2, 1 / v, v // 0.125
(v < 0.4) - (v < 0.6)
v + np.ones(2)
v + [1, 2, 3], M * v, M.T @ M, M @ v, v @ v, v @ M.T, M.dot(v), np.dot(2, v), np.inner(v, v)
np.matmul(M, M.T)
v[0] = v[1:2]; v
np.outer(v, v), np.linalg.norm(v), np.linalg.norm(M, axis=1), np.linalg.norm(v, 1)
np.linalg.norm(v, np.inf), np.linalg.cholesky([[1, a], [a, 2]]), np.diag(v), np.eye(2)
np.identity(2)
w = v; w += 1; w *= w; v
w = v[:2]; w[0] = 7; v
w = v[[0, 1]]; w[0] = 7; v
w = v.copy(); w[0] = 7; u = np.array(v); u[1] = 7; np.copy(v), np.asanyarray(v)
w = np.asarray(v, float); w[0] = 7; u = v.astype(float); u[1] = 7; v, np.astype(v, int)
w = v.reshape(3, 1); w[0] = 7; M.T[0, 1] = 9; M[0][1] = 8; v, M
w = np.flip(v); w[0] = 7; u = v.flatten(); u[0] = 1; v
v[1:] = v[:-1]; v
v[[0, 0]] += 1; v
w = np.array([1, 2]); w[0] = -7 * a; w
w = np.array([1, 2]); w += a * 1.0; w
w = np.array([1, 2]); w /= 2; w
w = np.full(2, 0); w[:] = v[:2] * 9; w, np.full_like(w, 2.5), np.zeros_like(w), np.ones_like(v)
w = np.empty(2); w.fill(a); u = np.empty_like(v); u[...] = 1; w, u, np.ones((2, 1), dtype=bool)
np.zeros(-1)
np.zeros(2.0)
np.exp(v, out=v); np.add(v, 1, v); v
v.sort(); v
w = np.asarray(a * 1.0); u = w; u += 1; w, w[()], w + 1, float(w), np.where(a < b, 1, 2.5)
float(v[:1])
1 if v[:1] < 0.5 else 2
v[3]
v[0.0]
v[0, 0]
v[int(3 * a)], M[int(2 * a)], v[(3 * v).astype(int)], M[1, ::2], M[..., 0], M[[1, 0], [0, 2]]
v[int(3 * a)] = 9; v
k = v > 0.4; v[k] = np.log(v[k] - 0.4); v[~k] = 1 - v[~k]; v
k = np.where(v > 0.4); v[k] += 1; v[np.nonzero(v < 0.3)[0]] = 0; v
M[M > 0.4] = 0; M
w = np.empty(3); w[v < 0.4] = 1; w[v >= 0.4] = v[v >= 0.4]; w
v[v > 0.4].sum(), len(v[v > 0.4]), v[v > 0.4].max(), v[v > 0.4][0], np.flatnonzero(v > 0.4)[0]
np.extract(v > 0.4, v).sum(), np.compress(v > 0.4, v).sum(), np.take(v, [2, 0]), v.take(1)
np.where(v > 0.4, np.log(v - 0.4), 0), np.select([v < 0.3, v < 0.6], [v, -v], 3)
np.piecewise(v, [v < 0.4], [lambda x: np.sqrt(0.4 - x), 2]), np.piecewise(a * 1.0, [a < b], [1, 2])
np.clip(v, 0.3, 0.6), v.clip(max=0.4), np.clip(a, 0.3, None), np.allclose(v, v)
np.array_equal(v, M)
np.searchsorted([0.25, 0.5], v), np.searchsorted([0.25, 0.5], v, side="right")
np.digitize(a, [0.5])
np.interp(v, [0.25, 0.5, 0.6], [1, 3, 2]), np.interp(a, [0, 1], [0, 2]), np.polyval([1, 2, 3], v)
np.arange(3), np.arange(1, 1.3, 0.1), np.arange(5, 0, -2), np.arange(2.0), np.arange(2, dtype=float)
np.linspace(a, b, 3), np.linspace(0, 1, 4, endpoint=False), np.linspace(0, 1, 1)
np.concatenate([v, [1]]), np.concat((M, M), axis=1), np.append(M, 1), np.append(M, M, axis=0)
np.concatenate([v, M])
np.stack([v, v]), np.stack([v, v], axis=1), np.vstack([v, M]), np.hstack([v, 1])
np.column_stack([v, v])
np.c_[v, v], np.r_[0, v], np.atleast_1d(a), np.atleast_2d(v), np.squeeze(v[:1])
np.expand_dims(v, 1)
np.tile(v, 2), np.repeat(v, 2), np.roll(v, 1), np.delete(v, 0), np.ravel(M.T)
np.reshape(M, (3, -1))
np.transpose(M), np.swapaxes(M, 0, 1), np.array(a, ndmin=1), np.array(range(2)), np.array([True, 2])
M.reshape(4)
M.tolist(), v[:1].item(), [x for x in M], 0.5 in v, np.fromiter((x for x in v), float, 3)
M.sum(1, keepdims=True), M.max(keepdims=True), M.sum(), v.std(ddof=1), np.average(v, weights=v)
np.sum([]), np.prod([]), np.array([]).size, np.sum(np.array([0.1] * 10)) == 1, np.diff(v, prepend=0)
np.max([])
np.vectorize(lambda x, y: x * y if x < y else 0.5)(v, b), np.vectorize(int, otypes=[float])(9 * v)
np.seterr(all="ignore"); e = np.errstate(divide="ignore"); np.sqrt(a)
v.no_such_thing
""".strip().split("\n"),
]
#: These are declined: NumPy may do something that the model does not.
DECLINED = """
w = np.array([a, 1]); w[0] = 0.5; w
w = np.full(2, a); w /= 2; w
np.empty(2)[0]
w = np.empty(3); w[v < 0.4] = 1; w[v > 0.6] = 2; w
np.array([1, 200], dtype=np.uint8) + 100
np.vectorize(lambda x: 0 if x < 0.5 else x)(v)
w = M.ravel(); w[0] = 7; M
v.partition(1); v
np.searchsorted([2, 1], a)
np.reciprocal(2)
M @ M
M.sum(axis=(0, 1))
np.delete(v, [True, False, False])
np.linspace([0, 1], 2)
np.fmax(np.log(v - 0.4), 0)
np.sqrt(v < a)
""".strip().split("\n")
#: `u` and `w` are n uniform values each, and `U` has n rows of two.
LONG = """
-np.log(1 - u) / 2
u *= w; u += 1; u
np.where(u > 0.5, np.log(u - 0.5), w), np.select([u < 0.5], [w], 2), np.clip(u, 0.4, 0.6)
np.piecewise(u, [u < 0.5], [lambda x: np.sqrt(0.5 - x), 2])
x = np.zeros_like(u); k = u > 0.5; x[k] = np.log(u[k] - 0.5); x[~k] = 3; x
x = np.empty(n); k = np.where(u > 0.5)[0]; x[:] = 1; x[k] += w[k]; x
x = np.empty(n); k = u < 0.5; x[k] = w[k]; x[~k] = u[~k]; x
x = np.empty(n); x[u <= 0.3] = 1; x[(0.3 < u) & (u < 0.6)] = 2; x[u >= 0.6] = 3; x
x = np.full(n, 0); x[u > 0.5] = 9 * w[u > 0.5]; x
U[:, 0] * U[:, 1], U.T[1], U.sum(axis=1), U.max(1), np.sort(U)[:, 0], np.linalg.norm(U, axis=1)
p, q = U.T; p += 1; U
U[:, 1] = u; U[U > 0.6] = 0; U[u > 0.5, 0] = 7; U
U @ np.array([[1, 2], [3, 4]]) + [1, 2]
(np.array([[1, 2], [3, 4]]) @ U.T).T, U / U.sum(1, keepdims=True), U.mean(axis=1)
np.column_stack([u, w]), np.vstack([u, w]).T, np.stack([u, w], -1), np.c_[u, w], np.array([u, w]).T
u.reshape(n, 1), u.reshape(-1, 1).ravel(), u[:, None].flatten(), u[:n], u.copy()
(9 * u).astype(int)
np.array([x * x for x in u]), np.array(u.tolist()), np.array([row * 2 for row in U])
np.vectorize(lambda x: x if x < 0.5 else 1.0)(u), np.fromiter((2 * x for x in u), float)
np.array([1.5, 2.5])[np.searchsorted([0.5], u)]
x = np.zeros(len(u))\\for i in range(u.size): x[i] = u[i] + U[i, 1] + U[i][0]\\x
x = np.empty((n, 2))\\for i in range(U.shape[0]): x[i, :] = w[i], u[i]\\x
x = np.array([])\\for y in u: x = np.append(x, 2 * y)\\x
np.vstack([row + 1 for row in U]), np.concatenate([row[:1] for row in U])
x = []\\for y in u: x = np.append(x, 2 * y)\\x
x = np.empty((0, 2))\\for y in u: x = np.vstack([x, [y, 1]])\\x
""".strip().split("\n")
#: Here a lane gives no value, or several.
UNEVEN = """
u[u < w]
x = u[u < w]; np.log(w[u < w] - x)
np.extract(u < w, u)
u[np.where(u < w)]
U[u < w][:, 0]
np.concatenate([u, 2 * w])
np.column_stack([u, w]).ravel()
z = np.empty(2 * n); z[0::2], z[1::2] = u, w; z * z
z = np.empty(2 * n)\\for i in range(n): z[2 * i] = u[i]; z[2 * i + 1] = w[i]\\z
""".strip().split("\n")
MIXING = """
np.sort(u)
np.cumsum(u)
u[::-1] + u
u[1:] + u[:-1]
u - u.mean()
np.concatenate([u[u < 0.5], u[u >= 0.5]])
x = u[:2]; x[:] = 0; u
z = np.empty(2 * n); z[0::2] = u; z
u[:, None] * w
""".strip().split("\n")

FLAT = """
def flat(x):
    if isinstance(x, (list, tuple)):
        return [y for part in x for y in flat(part)]
    if isinstance(x, np.ndarray):
        return [-1, *x.shape, *flat(list(x.flatten()))]
    return [x, isinstance(x, np.floating), isinstance(x, np.integer), isinstance(x, np.bool_)]
"""
POINTS = [(0.2, 0.7), (0.83, 0.31)]


def source(head, snippet, ending="{}"):
    *statements, last = snippet.split("\\") if "\\" in snippet else snippet.split("; ")
    lines = [*head, *statements, f"return {ending.format(last)}"]
    return f"import numpy as np\n{FLAT}\n" + "\n    ".join(lines)


def short_source(snippet, start):
    arrays = "v = np.array([a, b, 0.5]); M = np.array([[a, b, 0.5], [1, a * b, 0]])"
    return source(["def f(p, q):", f"a, b = {start}", arrays], snippet, "flat([{}])")


def really(text, *arguments):
    exec(text, names := {})
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        return names["f"](*arguments)


@pytest.mark.parametrize("start", ["0.2, 0.7", "float(p), float(q)"])
@pytest.mark.parametrize("snippet", SHORT)
def test_short_arrays_are_read_as_numpy_runs_them(snippet, start):
    text = short_source(snippet, start)
    try:
        wanted = [really(text, *point) for point in POINTS]
    except (ValueError, TypeError, IndexError, AttributeError) as error:
        kind = next(k for k in type(error).__mro__ if k.__module__ == "builtins").__name__
        text += f"\ndef g(p, q):\n try: f(p, q)\n except {kind}: return 1\n return 0"
        program, wanted = read_text(text, "g"), [[1]] * 2
    else:
        program = read_text(text, "f")
    for point, values in zip(POINTS, wanted, strict=True):
        found = run_program(program, dict(zip("pq", point, strict=True)))
        assert found == pytest.approx([float(x) for x in values], rel=1e-12, abs=1e-15)


@pytest.mark.parametrize("snippet", DECLINED)
def test_what_is_not_modelled_exactly_is_declined(snippet):
    with pytest.raises(Unsupported):
        read_text(short_source(snippet, "p, q"), "f")


DRAWS = "u = np.random.random(n); w = np.random.random(n); U = np.random.random((n, 2))"


def typical(tmp_path, text):
    (tmp_path / "long.py").write_text(text)
    return read_for(f"{tmp_path / 'long.py'}:f", Request(typical=True))


def drawing(values):
    values = iter(values)
    return lambda law: next(values)


def each_lane(tmp_path, snippet, ending):
    """What the Program gives in each of some lanes, and what NumPy gives for all of them."""
    lanes = np.random.default_rng(0).random((6, 4))
    # A draw that the result does not use is left out of a Program, so all of them are used.
    used = "t = 0 * (u + w + U[:, 0] + U[:, 1]); u += t; U += t[:, None]"
    reading = typical(tmp_path, source(["def f(n):", DRAWS, used], snippet, ending))
    assert reading.repeated
    given = ["def f(n, u, w, U):"]
    wanted = really(source(given, snippet, ending), 6, *lanes.T[:2].copy(), lanes[:, 2:].copy())
    return reading.program, lanes, wanted


@pytest.mark.parametrize("snippet", LONG)
def test_a_long_array_is_read_through_one_lane(tmp_path, snippet):
    program, lanes, wanted = each_lane(tmp_path, snippet, "np.column_stack([{}])")
    found = [run_program(program, {"n": 6}, drawing(lane)) for lane in lanes]
    assert np.array(found) == pytest.approx(wanted)


@pytest.mark.parametrize("snippet", UNEVEN)
def test_lanes_may_give_no_value_or_several(tmp_path, snippet):
    program, lanes, wanted = each_lane(tmp_path, snippet, "{}")
    draw, found = drawing(lanes.flat), []
    with pytest.raises(StopIteration):
        while True:
            found += run_program(program, {"n": 6}, draw)
    assert sorted(found) == pytest.approx(sorted(wanted))


@pytest.mark.parametrize("snippet", MIXING)
def test_what_mixes_lanes_is_not_read_through_one(tmp_path, snippet):
    with pytest.raises(Unsupported):
        typical(tmp_path, source(["def f(n):", DRAWS], snippet))


@pytest.mark.parametrize(
    "total",
    [
        "u.sum()",
        "u.prod()",
        "u.min()",
        "u.max()",
        "u.mean()",
        "(u < 0.5).sum()",
        "u[u < 0.5].sum()",
    ],
)
def test_sums_along_a_long_axis(total):
    values = np.random.default_rng(0).random(6)
    program = read_text(source(["def f(n):", "u = np.random.random(n)"], total), "f")
    wanted = really(source(["def f(u):"], total), values)
    assert run_program(program, {"n": 6}, drawing(values)) == pytest.approx([wanted])


def test_new_values_go_beside_those_that_a_mask_counts(tmp_path):
    snippet = "k = u < 0.5; u[k] = 2 + np.random.random(k.sum()); u"
    program = typical(tmp_path, source(["def f(n):", "u = np.random.random(n)"], snippet)).program
    found = [run_program(program, {"n": 6}, drawing([u, 0.25]))[0] for u in (0.1, 0.9)]
    assert found == [2.25, 0.9]


def test_faults_are_errors_where_numpy_is_told_to_raise():
    body = "with np.errstate(all={!r}): x = np.where(p > 0, np.log(p), 0)\\float(x)"
    quiet, strict = (
        read_text(source(["def f(p):"], body.format(way)), "f") for way in ("ignore", "raise")
    )
    assert run_program(quiet, {"p": -1}) == (0,)
    with pytest.raises(Stopped):
        run_program(strict, {"p": -1})


def test_pylab_has_the_names_of_the_real_one():
    pylab = pytest.importorskip("pylab")
    for name, home in for_pylab.HOMES.items():
        assert getattr(pylab, name) is real(home), name
    program = read_text("from pylab import *\ndef f():\n    return log(random()) * pi", "f")
    assert run_program(program, {}, drawing([0.5])) == pytest.approx([math.log(0.5) * math.pi])


def test_every_entry_has_a_snippet():
    words = set(re.findall(r"\w+", " ".join(SHORT)))
    entries = [*(for_numpy.MODELS.keys() - numpy_random.MODELS.keys()), *prelude.__all__]
    names = {name.removesuffix(".__new__").rpartition(".")[2] for name in entries}
    assert {name for name in names | {*for_numpy_linalg.__all__} if name[0] != "%"} <= words
