"""Templates of expressions.

A list or a tuple has three numbers or more, an array has just three, and a dict has the keys "a"
and "b". A `fn` takes one number. A `cls` takes one or none, and makes an `obj`, which has a number
`k`, a method `m` and a property `p`.
"""

from .expanding import choices

_TEXTS = {
    "const": """
        2 ¦ 1 ¦ 3 ¦ 0 ¦ 5 ¦ (-1) ¦ (-3) ¦ 0.5 ¦ 1.5 ¦ 2.0 ¦ 0.25 ¦ 0.1 ¦ 0.3 ¦ 0.7 ¦ (-0.4) ¦ 1e-2
        (1 / 3) ¦ True ¦ math.pi ¦ (0.1 + 0.2) ¦ np.float64(1.5) ¦ np.int64(2)
    """,
    "tenth": "0.1 ¦ 0.2 ¦ 0.3 ¦ 0.6 ¦ 0.7 ¦ 0.9 ¦ 1.1 ¦ 2.5 ¦ (1 / 3) ¦ (0.1 * 3) ¦ (1 - 0.9)",
    "tied": """
        <tenth> ¦ (0.3 / 0.1) ¦ (0.1 * 3 * 10) ¦ (<index> * <tenth>) ¦ (<tied> <sign> <tied>)
        (<tied> if <unit> < 0.5 else <tied>) ¦ (0.1, 0.1 + 0.2, 0.7 / 0.1)[<index>] ¦ (<index> / 10)
        (<index> + 1) ¦ min(<unit>, <tied>) ¦ (<unit> if <bool> else <tied>)
    """,
    "chance": "0.5 ¦ 0.3 ¦ 0.7 ¦ 0.4 ¦ (2 / 3)",
    "small": "2 ¦ 3 ¦ 1 ¦ 4",
    "sign": "+ ¦ - ¦ *",
    "order": "< ¦ > ¦ <= ¦ >=",
    "seed": "1 ¦ 1 ¦ 2 ¦ None",
    "error": """
        ValueError ¦ ZeroDivisionError ¦ Exception ¦ ArithmeticError ¦ (KeyError, IndexError)
        LookupError ¦ (ValueError, ZeroDivisionError) ¦ TypeError
    """,
    "key": "'a' ¦ 'b'",
    "unit": """
        <source> ¦ <python>.random() ¦ <numpy>.random() ¦ <python>.uniform(0, 1)
        <numpy>.uniform() ¦ <python>.random() ¦ <numpy>.random()
    """,
    "source": "0.625",
    "draw": """
        <unit> ¦ <unit> ¦ <unit> ¦ <python>.uniform(<num>, <num>) ¦ <python>.gauss(<num>, <pos>)
        <python>.normalvariate(0, 1) ¦ <python>.expovariate(<pos>) ¦ <python>.betavariate(2, <pos>)
        <python>.gammavariate(<pos>, 2) ¦ <python>.choice(<seq>) ¦ <numpy>.uniform(-1, <pos>)
        <numpy>.normal(<num>, <pos>) ¦ <numpy>.standard_normal() ¦ <numpy>.exponential(<pos>)
        <numpy>.gamma(<pos>, scale=2) ¦ <numpy>.beta(<pos>, 2) ¦ <numpy>.chisquare(3)
        <numpy>.normal(scale=<num>) ¦ <numpy>.standard_exponential()
    """,
    "pos": "2 ¦ 0.5 ¦ 1.5 ¦ (abs(<num>) + 1) ¦ (<unit> + 0.5) ¦ (1 + <num> ** 2) ¦ <small>",
    "index": """
        0 ¦ 1 ¦ 2 ¦ -1 ¦ -2 ¦ int(3 * <unit>) ¦ (<int> % 3) ¦ int(<bool>) ¦ int(0.3 / 0.1)
        <python>.randrange(3) ¦ <python>.randint(-1, 1)
    """,
    "count": "2 ¦ 3 ¦ <small> ¦ 0 ¦ int(3 * <unit>) ¦ (<int> % 4) ¦ int(0.3 / 0.1)",
    "int": """
        <small> ¦ <index> ¦ (<int> <sign> <int>) ¦ (<int> // <small>) ¦ (-<int> % 3) ¦ int(<num>)
        math.floor(<num>) ¦ math.ceil(<num>) ¦ round(<num>) ¦ len(<seq>) ¦ len(<set>) ¦ len(<dict>)
        int(<tenth> / <tenth>) ¦ int(<tenth> // <tenth>) ¦ round(<tenth> * 5) ¦ abs(<int>)
        math.ceil(<tenth> * 10) ¦ (<bool> + <bool>) ¦ sum(<bool> for _ in range(2))
        int(<tied>) ¦ math.ceil(<tied>) ¦ (<tied> <order> <tied>) ¦ np.int64(<int>)
        divmod(<int>, 3)[<index> % 2] ¦ (<small> << 2 | 1) ¦ (<array> > <num>).sum()
    """,
    "bool": """
        (<unit> < <chance>) ¦ (<num> <order> <num>) ¦ (<draw> <order> <num>) ¦ (<unit> < <chance>)
        (<int> == <int>) ¦ (<int> != <small>) ¦ (not <bool>) ¦ (<bool> and <bool>) ¦ bool(<int>)
        (<bool> or <bool>) ¦ (<num> < <draw> <= <num>) ¦ (<tenth> + <tenth> <order> <tenth>)
        (<tenth> * 3 == <tenth>) ¦ (<int> * 0.1 <= 0.3) ¦ (<int> in <set>) ¦ (<int> not in (1, 2))
        isinstance(<num>, int) ¦ isinstance(<num>, float) ¦ (type(<num>) is float) ¦ ('c' in <dict>)
        any($x > <num> for $x in <seq>) ¦ all([<bool>, <bool>]) ¦ (<list> is <list>)
        (<bool> & <bool>) ¦ (<bool> ^ <bool>) ¦ isinstance(<obj>, <cls>) ¦ hasattr(<obj>, 'extra')
        (np.float64(<num>) > <num>) ¦ (<array> < <num>).any() ¦ np.all(<array> > <num>)
    """,
    "num": """
        <atom> ¦ <draw> ¦ <draw> ¦ <draw> ¦ <const> ¦ <int> ¦ <bool> ¦ (<num> <sign> <num>)
        (<num> <sign> <num>) ¦ (<num> <sign> <draw>) ¦ (<num> / <pos>) ¦ <risky> ¦ <formula>
        <formula> ¦ (<num> if <bool> else <num>) ¦ (<int> or <num>) ¦ (<bool> and <num>) ¦ <item>
        <item> ¦ <item> ¦ <fn>(<num>) ¦ <fn>(<num>) ¦ <obj>.k ¦ <obj>.m(<num>) ¦ <obj>.p
        <cls>(<num>).m(<num>) ¦ getattr(<obj>, 'extra', <num>)
        np.float64(<num>) ¦ <reduced> ¦ <array>[<index>] ¦ (lambda $x, $y=<num>: $x - $y)(<num>)
    """,
    "atom": "<const>",
    "formula": """
        abs(<num>) ¦ (-<num>) ¦ (<num> ** 2) ¦ (<pos> ** 0.5) ¦ (<pos> ** -1) ¦ (<num> % <pos>)
        (<num> // <pos>) ¦ (<tenth> % <tenth>) ¦ min(<num>, <num>) ¦ max(<num>, <num>)
        math.log(<pos>) ¦ math.sqrt(<pos>) ¦ math.exp(-abs(<num>)) ¦ math.sin(<num>)
        math.atan2(<num>, <pos>) ¦ math.copysign(<num>, <draw>) ¦ math.hypot(<num>, <num>)
        round(<draw>, 2) ¦ pow(<pos>, <small>) ¦ np.log(<pos>) ¦ np.floor(<num>) ¦ np.sign(<num>)
        np.maximum(<num>, <num>) ¦ np.clip(<num>, 0, 1) ¦ np.abs(<num>) ¦ float(<num>)
    """,
    "risky": """
        (<num> / <int>) ¦ (1 / <index>) ¦ math.log(<num>) ¦ math.sqrt(<draw> - 0.3) ¦ (5 % <index>)
        <seq>[int(4 * <unit>)] ¦ {0: <num>, 1: <num>}[<index>] ¦ math.acos(<num>) ¦ np.sqrt(<num>)
        (np.float64(<num>) / <index>) ¦ (np.int64(3) // <index>)
    """,
    "item": """
        <seq>[<index>] ¦ <seq>[<index>] ¦ sum(<seq>) ¦ max(<seq>) ¦ min(<seq>) ¦ <dict>[<key>]
        <dict>.get('c', <num>) ¦ sum(<dict>.values()) ¦ max(<set>) ¦ math.prod(<seq>)
        sum($x * <num> for $x in <seq>) ¦ sum(<draw> for _ in range(<count>)) ¦ next(iter(<seq>))
        sum($x * $y for $x, $y in zip(<seq>, <seq>)) ¦ sum($i * $x for $i, $x in enumerate(<seq>))
        next(($x for $x in <seq> if $x > <num>), <num>) ¦ max(<seq>, key=abs) ¦ sum(<iterator>)
        sum([$x for $x in <seq> if $x > <num>]) ¦ next(<iterator>) ¦ sum(map(<fn>, <seq>))
    """,
    "reduced": """
        np.sum(<array>) ¦ <array>.sum() ¦ <array>.max() ¦ np.mean(<array>) ¦ (<array> @ <array>)
        np.dot(<array>, <array>) ¦ np.argmax(<array>) ¦ np.searchsorted([0.2, 0.5, 0.9], <unit>)
    """,
    "seq": "<list> ¦ <list> ¦ <tuple>",
    "list": """
        [<num>, <num>, <num>] ¦ [<num>, <num>, <num>] ¦ [<const>, <const>, <const>, <draw>]
        ([<num>] * 3) ¦ [<num> for _ in range(3)] ¦ [$x <sign> <num> for $x in <seq>] ¦ list(<seq>)
        <list>[:] ¦ <list>[::-1] ¦ <list>.copy() ¦ (<list> + [<num>]) ¦ sorted(<seq>) ¦ [*<seq>, 1]
        list(reversed(<seq>)) ¦ list(range(1, 4)) ¦ <array>.tolist() ¦ copy.copy(<list>)
        [$i * $j for $i in (1, 2) for $j in (<num>, 3)] ¦ list(itertools.accumulate(<seq>))
        (<list> if <bool> else <list>)
    """,
    "tuple": "(<num>, <num>, <num>) ¦ tuple(<list>) ¦ (<tuple> + (<num>,))",
    "dict": """
        {'a': <num>, 'b': <num>} ¦ dict(a=<num>, b=<num>) ¦ {**<dict>, 'c': <num>} ¦ dict(<dict>)
        {$k: <num> for $k in 'ab'} ¦ dict(zip('abc', <seq>)) ¦ <dict>.copy()
    """,
    "set": "{1, 2} ¦ {0, 1.0, True} ¦ set(range(<small>)) ¦ {$x % 2 for $x in (1, 3)} ¦ {3, <int>}",
    "array": """
        np.array([<num>, <num>, <num>]) ¦ np.array([1, 2, 3]) ¦ np.array([0.5, 1.5, <num>])
        np.zeros(3) ¦ np.ones(3) ¦ np.arange(3) ¦ np.linspace(0, 1, 3) ¦ np.full(3, <num>)
        <numpy>.random(3) ¦ <numpy>.normal(<num>, 2, size=3) ¦ <numpy>.uniform(0, 2, 3)
        (<array> <sign> <num>) ¦ (<array> <sign> <array>) ¦ (<array> / <pos>) ¦ <array>[::-1]
        <array>.copy() ¦ np.asarray(<array>) ¦ np.array(<array>) ¦ np.cumsum(<array>) ¦ <array>[:]
        np.where(<array> > <num>, <array>, <num>) ¦ np.abs(<array>) ¦ np.sort(<array>)
        <array>.astype(int) ¦ <array>[[2, 0, 1]] ¦ np.zeros_like(<array>) ¦ np.array(<list>[:3])
    """,
}
RULES = {sort: choices(text) for sort, text in _TEXTS.items()}
