# ruff: noqa: E501
"""Snippets for the models of the standard library. The last statement of each is its result."""

IMPORTS = """
import abc, bisect, collections, contextlib, copy, dataclasses, enum, functools, itertools, math
import numbers, operator, os, statistics, sys, types, typing, warnings
"""

#: Their results are numbers. They are run on constants, and with `a` and `b` as parameters.
NUMERIC = r"""
int(a), float(b), bool(a), int(a > b), float(int(a)), int(), float(), bool()
abs(a), pow(a, 2), *divmod(a, 2), a.real, float(a).is_integer()
round(a), round(a, 1), round(b, 0), round(100 * a, -1), round(int(a), 2)
min(a, b), max(a, b, 1), min([a, b, 0]), max(x * x for x in (a, b)), max([], default=a)
min(a, b, key=abs), max([(a, 1), (b, 2)])[1], min(a, math.inf), max(range(3), key=lambda i: i * a)
sum([a, b], 1), sum(a * i for i in range(7)), sum(x > 0 for x in (a, b)), sum([]), sum([[a]], [])[0]
sum(a + i for i in range(int(b))), len(range(int(a))), len(range(1, int(9 * b), 3))
max(a * i for i in range(int(b)))
math.fsum([a, b, 1]), math.prod([a, b], start=2)
tuple(sorted([a, b, 1])) + tuple(sorted((a, b), reverse=True))
x = [a, 1, b]; x.sort(key=abs, reverse=True); tuple(x)
sorted([(a, 0), (b, 1)])[0]
isinstance(a, (int, float)), isinstance(a, numbers.Real), isinstance(a, (str, list, bool))
isinstance(a, int | float), isinstance(a, collections.abc.Iterable), hasattr(a, "__len__")
x = [a]; x.append(b); x.extend(2 * y for y in (a, b)); x += (1,); x.insert(1, 7); tuple(x)
x = [a, b, 3]; y = x.copy(); x.reverse(); x.remove(3); y.clear(); x.pop(), x.pop(0), len(y)
[a, b, a].count(a), (1, b).count(1), (7, a).index(a), [a, b].index(1)
any(x > 1 for x in (a, b)), all([a > 0, b > 0]), any([]), all([])
sum(i * x for i, x in enumerate([a, b], 1)), sum(x * y for x, y in zip([a, b], (2, 3, 4)))
sum(x * y for x, y in zip((z + 1 for z in (a, b, 1)), [2, 3]))
tuple(map(abs, [a, b])) + tuple(map(max, [a], [b])) + tuple(reversed([a, b]))
sum(filter(lambda x: x > 0, [a, b])), sum(i * a for i in reversed(range(1, int(9 * b), 2)))
it = iter([a, b]); next(it), next(it), next(it, 5), next(x for x in (a, b) if x > 0)
d = dict(x=a, y=b); d.update({"z": 1}, x=2); d.setdefault("w", a); tuple(d.values())
print(a, [b], sep=""); f"{a:.3f} {b!r}"; "%.2f %s" % (a, b); "{:>8}".format(a); str(a); repr(b); a
format(a, "d"); a
operator.add(a, b), operator.sub(a, b), operator.mul(a, b), operator.truediv(a, b), operator.neg(a)
operator.floordiv(a, b), operator.mod(a, b), operator.pow(a, 2), operator.pos(a), operator.abs(a)
operator.lt(a, b), operator.le(a, b), operator.gt(a, b), operator.ge(a, b), operator.eq(a, b)
operator.ne(a, b), operator.not_(a), operator.getitem([a], 0), operator.itemgetter(1)((a, b))
functools.reduce(operator.mul, [a, b, 2]), functools.reduce(max, [a], b)
functools.partial(lambda x, y, z: x - y * z, a, z=1)(b, z=2)
bisect.bisect([0, 1, 2, 3], a), bisect.bisect_left([3, 1, 2], b), bisect.bisect_right([1], a, key=abs)
tuple(itertools.accumulate([a, b, 1])) + tuple(itertools.accumulate([a], max, initial=b))
statistics.mean([a, b, 1]), statistics.fmean([a, b]), statistics.median([a, b, 1])
statistics.variance([a, b, 1]), statistics.pvariance([a, b]), statistics.median([a, b])
n = statistics.NormalDist(a, 2); round(n.pdf(b), 9), round(n.cdf(b), 9), n.mean, n.stdev
statistics.stdev([a, b, 1]), statistics.pstdev([a, b])
P = collections.namedtuple("P", "x, y", defaults=[1]); p = P(a)._replace(y=b); p.x, p.y, P(2)[1]
x = [[a], b]; y, z = copy.copy(x), copy.deepcopy(x); x[0][0] = 1; y[0][0], z[0][0]
n = types.SimpleNamespace(x=a); n.y = b; n.x + n.y, typing.cast(float, a), typing.TYPE_CHECKING
"""

#: These are run on constants alone. The types of their results must agree too.
CONSTANT = r"""
int("12"), int("ff", 16), float("1e-3"), float("inf"), int(-2.7), int(0.3 / 0.1), bool([]), bool("a")
int("x")
int(float("nan"))
float(None)
round(2.5), round(0.15, 1), round(2.675, 2), round(1250, -2), pow(3, 4, 5), pow(2, -1), divmod(-7, 2)
(5).bit_length(), (5).bit_count(), (0.75).as_integer_ratio(), bin(5), hex(255), oct(8), chr(97), ord("a")
list(range(5, 0, -2)), list(reversed(range(1, 8, 3))), [1, 2, 3][slice(1, None)], len("abc")
range(1.0)
range(1, 2, 0)
len(3)
min([])
max(1, 1.0), min(1.0, 1), max("ab", "b"), max(True, 0), sum([0.1] * 10), math.fsum([0.1] * 10)
sum(["a"], "")
sorted({3, 1, 2}), sorted("bca"), sorted([(1, "b"), (1.0, "a")], key=lambda p: p[0], reverse=True)
sorted([1, "a"])
x = [3, 1, 2]; bisect.insort(x, 2); x.insert(-1, 9); x.insert(99, 8); x
[].pop()
list(zip(*[iter(range(6))] * 2)), list(zip()), list(enumerate("ab")), list(filter(None, [0, 1]))
list(zip([1], [1, 2], strict=True))
it = iter([1, 2]); list(enumerate(it)), list(it)
x = [1, 2, 0, 3]; list(iter(lambda: x.pop(0), 0))
next(iter([]))
x = [1, 2, 3]; r = reversed(x); x[0] = 7; x.append(4); list(r)
d = dict([(1, 2)], k=3); v = d.values(); d[5] = 6; list(v), list(d.items()), list(d.keys()), len(v)
d = dict.fromkeys("ab", 0); e = d.copy(); d.clear(); e.pop("a"), e.pop("z", 1), e.get("q"), len(d)
d = {1: 2, 3: 4}; list(zip(d.keys(), d.values())), max(d, key=d.get), 4 in d.values()
{}.pop(1)
s = set([1, 2]); s.add(3); s.update([4]); s.discard(9); s.remove(1); t = s.copy(); s.clear(); sorted(t)
s = {1, 2}; sorted(s.union([5])), sorted(s.intersection([2, 3])), sorted(s.difference({2}))
s = frozenset([1, 2, 1]); len(s), 1 in s, 3 in s
str(1.5), repr("a"), str([1, "a"]), format(3, "03d"), "%5.1f%% %s %r" % (1, None, "a"), str()
"{} {x:.{n}f} {!r}".format(1, "a", x=2, n=2), "-".join(str(i) for i in range(3)), f"{1e6:,.0f}"
format(1.5, "d")
"%d %d" % (1,)
"{1}".format(0)
s = " Ab c "; s.lower(), s.upper(), s.title(), s.capitalize(), s.casefold(), s.strip(), s.lstrip()
s = "a b\nc "; s.rstrip(), s.split(), s.rsplit(" ", 1), s.splitlines(), s.partition("b"), s.find("b")
s = "ab"; s.startswith(("a", "c")), s.endswith("a"), s.removeprefix("a"), s.removesuffix("b")
s = "ab"; s.replace("a", "cc"), s.index("b"), s.count("a"), s.isdigit(), s.isalpha()
s = "1"; s.center(4, "*"), s.ljust(3), s.rjust(3), s.zfill(3)
isinstance(True, int), isinstance(1, float), isinstance([], typing.Sequence), isinstance(None, tuple)
type(1) is int, type([]).__name__, issubclass(bool, int), callable(len), callable(1), __debug__
NotImplemented is None, Ellipsis is ..., globals()["math"].pi, [id(1), hash(1)] is None
operator.and_(6, 3), operator.or_(6, 3), operator.xor(6, 3), operator.index(True)
functools.reduce(max, [])
c = itertools.count(1, 2); next(c), list(zip(c, "ab")), list(itertools.islice(c, 2)), next(c)
list(itertools.chain([1], (2,))), list(itertools.chain.from_iterable(["ab"])), list(itertools.repeat(1, 2))
list(itertools.islice(range(9), 1, 7, 2)), list(itertools.islice(itertools.repeat(0), 2))
list(itertools.pairwise("abc")), list(itertools.product([0, 1], "a", repeat=2))
list(itertools.combinations(range(4), 2)), list(itertools.starmap(pow, [(2, 3)]))
list(itertools.takewhile(lambda x: x < 3, itertools.count()))
statistics.mean([1, 3]), statistics.mean([1, 2]), statistics.variance([1, 3]), statistics.fmean([1])
statistics.mean([])
issubclass(statistics.StatisticsError, ValueError)
P = collections.namedtuple("P", ["x", "y"]); list(P(1, y=2)._asdict().items()), P._fields
collections.namedtuple("P", "x y")(1, x=2)
P = typing.NamedTuple("P", [("x", int)]); typing.TypeVar("T"); P(1).x, isinstance(P(1), tuple)
d = collections.defaultdict(list); d[1].append(2); list(dict(d).items()), isinstance(d, dict), d.get(5)
c = collections.Counter("aba"); c.update({"b": 2}); list(c.items()), c["z"], len(c)
q = collections.deque([1]); q.append(2); q.appendleft(0); q.extend([3]); q.popleft(), q.pop(), list(q)
sys.maxsize, sys.float_info.epsilon, sys.float_info.max, sys.version_info >= (3, 8)
sys.exit(1)
os.register_at_fork(after_in_child=list)
warnings.filterwarnings("ignore"); warnings.warn("careful", RuntimeWarning)
"""

#: The same, in several lines each.
BLOCKS = """
class A:
    def __init__(self):
        super().__init__()
        self._x = 1
    @property
    def x(self):
        return self._x
    @x.setter
    def x(self, value):
        object.__setattr__(self, "_x", 2 * value)
    @staticmethod
    def twice(y):
        return 2 * y
    @classmethod
    def name(cls):
        return cls.__name__
    def __init_subclass__(cls):
        super().__init_subclass__()
@typing.final
class B(A):
    def __init__(self):
        super(B, self).__init__()
o = B(); o.x = 3; setattr(o, "y", 1); setattr(o, "z", 1); delattr(o, "z")
o.x, o.twice(2), o.name(), A.name(), getattr(o, "z", 5), hasattr(o, "y"), list(vars(o))

class A:
    calls = 0
    def __repr__(self):
        A.calls += 1
        return "A"
    def __float__(self):
        return 1.5
    def __len__(self):
        return 2
o = A(); print(o, [o, {1: o}]); t = f"{o} {o!r}" + "%s" % o
t, A.calls, float(o), len(o), hasattr(o, "__iter__")

class Bad(ValueError):
    def __init__(self, x):
        super().__init__("bad", x)
Bad(1).args

class A(abc.ABC):
    @abc.abstractmethod
    def f(self): ...
A()

calls = []
def logged(f):
    @functools.wraps(f)
    def wrapper(x):
        calls.append(x)
        return f(x)
    return wrapper
@functools.lru_cache(maxsize=None)
@logged
def f(x):
    return [x]
g = functools.cache(functools.update_wrapper(lambda: [], f))
f(1) is f(1), f(1.0) is f(1), f.cache_clear(), f(1), calls, f.__name__, g() is g()

class A:
    @functools.cached_property
    def x(self):
        return []
o = A(); o.f = types.MethodType(lambda self: self.x, o)
o.x is o.f(), copy.copy(o).x is o.x

@dataclasses.dataclass
class A:
    x: float
    y: float = 2
    n: typing.ClassVar[int] = 3
    z: list = dataclasses.field(default_factory=list)
    w: float = dataclasses.field(init=False)
    def __post_init__(self):
        self.w = self.x + self.y
@dataclasses.dataclass(kw_only=True)
class B(A):
    v: int
A(1).w, A(1).z is A(1).z, A(1) == A(1, 2), B(1, 5, v=4).w, dataclasses.replace(A(1), y=7).w, A.n

@dataclasses.dataclass(frozen=True, slots=True)
class A:
    x: float = 1
A(2).x = 3
0

class P(typing.NamedTuple):
    x: float
    y: float = 2
    def total(self):
        return self.x + self.y
P(1).total(), tuple(P(y=1, x=0))

class E(enum.Enum):
    A = enum.auto()
    B = enum.auto()
E.A is E(1), E["B"].value, E.A == E.B, [e.name for e in E]

with contextlib.suppress(ZeroDivisionError), contextlib.nullcontext(2) as x:
    x = 1 / 0
x

caught = 0
with warnings.catch_warnings():
    warnings.simplefilter("error")
    try:
        warnings.warn("careful")
    except UserWarning:
        caught = 1
warnings.warn("careful")
caught
"""
