"""Templates of functions, classes, and what only a module has: generators and lasting state."""

from .expanding import paragraphs

FUNCTIONS = paragraphs("""
    def $f($x):
        ?num $x
        ?var $x
        ?leap return <num>
        <statement>
        return $x <sign> <num>
    ?fn $f
    ?seen $f(<num>)

    def $f($x, $y=<const>, *$r, $z=2, **$k):
        return $x - $y * $z + sum($r) + len($k)
    ?fn $f
    ?seen $f(<num>, $z=<num>, other=1)
    ?seen $f(*<seq>)
    ?num $f(1, **<dict>)

    def $f($x, $c=None):
        if $c is None:
            $c = <num>
        return min($x, $c)
    ?fn $f
    ?seen ($f(<num>) + $f(<num>, 0))

    def $f($x, $l=[1]):
        $l[0] += $x
        return $l[0]
    ?num $f(<num>, [2])
    ?seen ($f(<num>, <list>) if <unit> < 2 else $f(1))

    def $f($l, $x):
        ?list $l
        ?num $x
        <change>
        $l <grow> [$x]
    ?change $f(<!list>, <num>)

    def $f($n, $x):
        ?num $x
        return $x if $n <= 0 else <num> + $f($n - 1, $x / 2)
    ?seen $f(<small>, <num>)

    def $f():
        $x = <draw>
        return $x if <!unit> < 0.6 else $f()
    ?num $f()
    ?seen $f()

    def $m($a):
        def $f($x):
            return $a * $x + <num>
        $a <sign>= 2
        return $f
    $g = $m(<num>)
    ?fn $g
    ?fn $m(<num>)
    ?seen $g(<num>)

    def $m($s):
        def $f($x):
            nonlocal $s
            $s += $x
            return $s
        return $f
    ?seen sum(map($m(<num>), <seq>))
    ?fn $m(<num>)

    def $d($f):
        @functools.wraps($f)
        def wrapper(*args, **keywords):
            return <const> <sign> $f(*args, **keywords)
        return wrapper
    @$d
    def $g($x):
        ?num $x
        return <num>
    ?fn $g
    ?fn $d(<fn>)
    ?seen $g(<num>)

    def $g($n):
        for $i in range($n):
            ?int $i
            <maybe>
            yield <num>
        yield from <tuple>
    ?iterator $g(<small>)
    ?seq list($g(1))
    ?seen sum($g(2))

    def $g($x):
        while True:
            yield $x
            $x += <num>
    ?iterator itertools.islice($g(<num>), 3)
    ?num sum($a * $b for $a, $b in zip((1, 2), $g(<num>)))
    ?seen sum(itertools.islice($g(<num>), <small>))

    def $f($x):
        ?num $x
        ?leap return <num>
        try:
            return <risky>
        except <error>:
            return $x
        finally:
            <maybe>
    ?fn $f
    ?seen $f(<num>)

    @contextlib.contextmanager
    def $c($l):
        $l[0] += 1
        try:
            yield
        finally:
            $l[1] *= 2
    ?manager $c(<list>)
""")

CLASSES = paragraphs("""
    class $C:
        c = <const>
        def __init__(self, k=<const>):
            self.k = k
        def m(self, x):
            ?num x
            ?num self.k
            return self.c * x + <num>
        p = property(lambda self: self.k - self.c)
    ?cls $C
    ?seen $C(<num>).m(<num>)

    class $C:
        c = k = <const>
        def __init__(self, k=None, **options):
            self.__dict__.update(options)
            if k is not None:
                self.p = k
        @property
        def p(self):
            return self.k + self.c
        @p.setter
        def p(self, value):
            self.k = value * 2
        m = <method>
    ?cls $C
    ?change <!obj>.p = <num>
    ?seen $C(c=<num>).p

    @dataclasses.dataclass
    class $C:
        k: float = <const>
        c = 2
        def m(self, x):
            self.k += x
            return self.k
        p = property(lambda self: self.m(0) * self.c)
    ?cls $C
    ?seen $C(k=<num>).m(<num>)

    class $V:
        def __init__(self, x):
            self.x = x
        def __add__(self, other):
            return $V(self.x - other)
        def __call__(self, y):
            return self.x * y
        def __getitem__(self, i):
            return (self.x, 1, <num>)[i]
        def __iter__(self):
            return iter([self.x, <num>])
    ?fn ($V(<num>) + <num>)
    ?seen $V(<num>)[<index>]
    ?seen sum($V(<num>))

    class $M:
        def __enter__(self):
            <change>
        def __exit__(self, kind, error, trace):
            return <swallows>
    ?manager $M()

    class $N:
        a = <num>
        b = [a, <num>, 2]
        @classmethod
        def f(cls, x):
            return cls.a + x
    ?list $N.b
    ?fn $N.f
    ?change $N.a = <num>
    ?seen $N().f($N.b[0])

    $P = collections.namedtuple('P', 'x y z')
    ?tuple $P(<num>, z=<num>, y=1)
    ?seen $P(*<seq>[:3])._replace(x=<num>).y
""")

SUBCLASSES = paragraphs("""
    class $D(<cls>):
        c = <const>
    ?cls $D
    ?seen $D().p

    class $D(<cls>):
        def m(self, x):
            ?num x
            return super().m(<num>) <sign> self.k
    ?cls $D
    ?seen $D(<num>).m(<num>)

    class $D(<cls>):
        def __init__(self, k=1):
            super().__init__(k + <num>)
            self.extra = k
    ?cls $D
    ?seen $D(<num>).p

    class $X:
        def m(self, x):
            return 2 * super().m(x + 1)
    class $D($X, <cls>):
        pass
    ?cls $D
    ?seen $D().m(<num>)
""")

#: Inside the sampler these are fresh at each call. In the module they last.
STATEFUL = paragraphs("""
    $s = <const>
    def $f($x):
        <outer> $s
        $s <sign>= $x
        return $s
    ?fn $f
    ?seen ($f(<num>) + $s)

    $s = 0
    def $f($x):
        <outer> $s
        $s += 1
        return $x
    ?fn $f
    ?seen $f(<num>)

    $s = None
    def $f($x):
        <outer> $s
        $s = $x * 2
        return $s + 1
    ?fn $f
    ?seen $f(<num>)

    $s = None
    def $f():
        <outer> $s
        if $s is None:
            $s = <num>
        return $s
    ?seen $f()

    def $f($l=[]):
        if not $l:
            $l += [<draw>, <draw>]
        return $l.pop()
    ?seen $f()
    ?seen ($f() - $f())

    $g = <iterating>
    <change>
    ?seen (<use>($g) - sum($g))

    @functools.lru_cache(maxsize=None)
    def $f($n):
        return $n + <num>
    ?seen ($f(1) + $f(<small>))
""")

GENERATORS = paragraphs("""
    ?python random

    ?python random

    random.seed(<seed>)
    ?python random

    $r = random.Random(<seed>)
    ?python $r

    ?numpy np.random

    np.random.seed(<seed>)
    ?numpy np.random

    $r = np.random.default_rng(<seed>)
    ?numpy $r

    $r = np.random.RandomState(<seed>)
    ?numpy $r
""")

RULES = {
    "function": FUNCTIONS,
    "class": [*CLASSES, *CLASSES[:3]],
    "subclass": ["pass", *SUBCLASSES],
    "stateful": STATEFUL,
    "generator": GENERATORS,
    "grow": ["+=", "= [0] +"],
    "swallows": ["True", "False", "kind is ValueError", "None"],
    "method": ["lambda self, x: x * self.p", "staticmethod(abs)", "classmethod(lambda c, x: c.k)"],
}
