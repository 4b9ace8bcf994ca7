"""Templates of statements. `?seen` offers a number by which the sampler's result can show them."""

from .expanding import choices, paragraphs

BINDINGS = paragraphs("""
    $x = <num>
    ?var $x
    ?num $x
    ?seen $x

    $x = <draw>
    ?var $x
    ?num $x
    ?seen $x

    $n = <int>
    ?int $n
    ?seen $n

    $x, *$r, $y = <seq>
    ?num $x
    ?seen ($y - $r[0])

    $l = <list>
    ?list $l
    ?seen ($l[0] + 2 * $l[-1] + sum($l))

    $l = $m = <list>
    ?list $l
    ?list $m
    <change>
    ?seen ($l[0] - 2 * $m[-1] + len($l))

    $t = <tuple>
    ?tuple $t
    ?seen $t[1]

    $d = <dict>
    ?dict $d
    <change>
    ?seen ($d['a'] + sum($d.values()))

    $s = <set>
    ?set $s
    ?seen (len($s) + (<small> in $s))

    $g = [<list>] * 2
    ?list $g[0]
    <change>
    ?seen sum($g[1])

    $g = {'a': <list>}
    $h = copy.<copy>($g)
    ?list $h['a']
    <change>
    ?seen sum($g['a'])

    $a = <array>
    ?array $a
    ?seen ($a[0] + 2 * $a[1] - $a[2])

    $a = <array>
    ?array $a
    $v = <view>
    $v <sign>= <small>
    ?change $v[0] = <num>
    ?num $v[-1]
    ?seen ($a[0] + 2 * $a[1] - $a[2])

    $a = <array>
    ?array $a
    $b = <array>
    ?array $b
    <change>
    ?seen ($a[0] + 2 * $a[2] - $b[1])

    $m = np.array([[1.0, <num>, 3], [4, 5, <num>]])
    ?array $m[1]
    ?change $m.T[<index>] *= <num>
    ?change $m[:, 1] = <num>
    <change>
    ?seen ($m.sum(axis=0)[1] + $m[1, 2])

    $o = <cls>(<num>)
    ?obj $o
    <change>
    ?seen ($o.m(2) + $o.p)

    $o = <obj>
    ?obj $o
    ?seen $o.k

    $f = lambda $x: $x <sign> <num>
    ?fn $f
    ?seen $f(1)

    $f = <obj>.m
    ?fn $f
    <change>
    ?seen $f(1)

    $f = functools.partial(<fn>, <num>)
    ?num $f()
    ?seen $f()

    $f = [lambda: $i * <num> for $i in range(3)]
    ?seen $f[<index>]()
""")

CHANGES = choices("""
    print(<num>) ¦ <!var> = <num> ¦ <!var> <sign>= <num> ¦ <!var> += <draw> ¦ <!var> /= <pos>
    <!var>, <!var> = <num>, <num> ¦ <!list>[<index>] = <num> ¦ <!list>[<index>] <sign>= <num>
    <!list>.append(<num>) ¦ <!list>.extend(<seq>) ¦ <!list> += [<num>] ¦ <!list>.reverse()
    <!list>.sort() ¦ <!list>.insert(1, <num>) ¦ <!list>[:2] = <num>, <num> ¦ <!list>.pop(0)
    <!list>[0], <!list>[1] = <!list>[1], <!list>[0] ¦ <!dict>[<key>] = <num> ¦ <!dict>['c'] = <num>
    <!dict>[<key>] += <num> ¦ <!dict>.update(a=<num>) ¦ <!dict>.setdefault('c', <num>)
    <!dict>.pop('c', None) ¦ <!set>.add(<small>) ¦ <!set>.discard(2) ¦ <!obj>.k = <num>
    <!obj>.k <sign>= <num> ¦ setattr(<!obj>, 'k', <num>) ¦ <!obj>.__dict__['k'] = <num>
    vars(<!obj>).update(extra=<num>) ¦ <!obj>.m = <fn> ¦ <!cls>.c = <num> ¦ <!obj>.c = <num>
    setattr(<!cls>, 'extra', <num>) ¦ type(<!obj>).c += 1 ¦ <!cls>.m = lambda self, x: x - self.k
    <!array>[<index>] = <num> ¦ <!array>[:] <sign>= <small> ¦ <!array>[1:] = <num>
    <!array>[<array> > <num>] = <num> ¦ <!array>[:] += <array> ¦ <!array>.sort()
    <!array>.fill(<num>) ¦ np.add(<array>, 1, out=<!array>) ¦ <!array>[1:] += <!array>[:2]
""")

COMPOUND = paragraphs("""
    if <bool>:
        <statement>

    if <bool>:
        <change>
    elif <bool>:
        <statement>
    else:
        <change>

    if <bool>:
        $x = <num>
    else:
        $x = <num>
        <change>
    ?var $x
    ?num $x
    ?seen $x

    if <unit> < 0.9:
        $x = <num>
    ?seen $x

    if <bool>:
        <leap>

    if ($x := <num>) > <num>:
        <change>
    ?num $x
    ?seen $x

    assert <unit> < 0.9 or <bool>

    $s = <const>
    ?var $s
    for $i in range(<count>):
        ?leap break
        ?leap continue
        ?int $i
        <maybe>
        $s += <num> * $i
    ?num $s
    ?seen $s

    $s = 0
    ?var $s
    for $x in <iterable>:
        ?leap break
        ?leap continue
        ?num $x
        <maybe>
        $s = $s / 2 + $x
    else:
        $s -= <num>
    ?num $s
    ?seen $s

    $l = []
    for $i, $x in enumerate(<tuple>):
        ?num $x
        ?int $i
        $l.append(<num>)
    ?list $l
    ?seen ($l[0] - $l[-1])

    for $k, $v in <dict>.items():
        ?num $v
        <change>
    ?seen $v

    while True:
        $x = <draw>
        ?num $x
        <statement>
        if <!unit> < <chance> or <bool>:
            break
    ?num $x
    ?seen $x

    $n, $s = 0, <num>
    ?var $s
    while <unit> < <chance> and $n < 9:
        ?leap break
        ?leap continue
        ?int $n
        $n += 1
        <maybe>
        $s += <num>
    else:
        $s = -$s
    ?seen ($n + $s)

    $n = <small>
    $s = 1
    while $n:
        ?leap break
        ?leap continue
        $n -= 1
        <maybe>
        $s <sign>= <num>
    ?num $s
    ?seen ($s + $n)

    $x, $n = 1.0, 0
    while $x > 0.2:
        $x *= <unit>
        $n += 1
    ?int $n
    ?seen $n

    $x = $n = 0
    while $x < <tenth>:
        $x += 0.1
        $n += 1
    ?int $n
    ?seen $n

    for $i in range(3):
        $x = <draw>
        if $x > <num>:
            break
    else:
        <otherwise>
    ?num $x
    ?seen ($x + $i)

    try:
        $x = <risky>
        <change>
    except <error>:
        $x = <num>
    ?num $x
    ?seen $x

    $x = 0
    ?var $x
    try:
        <statement>
        $x = <risky>
    except <error> as $e:
        $x += 1
    else:
        $x += 2
    finally:
        <maybe>
    ?seen $x

    $x = 1
    try:
        if <bool>:
            raise <raised>('no')
        $x = <num>
    except <error>:
        <maybe>
    finally:
        $x += 1
    ?seen $x

    $x = <num>
    with <manager>:
        <maybe>
        $x = <risky>
    ?seen $x

    $x = 0
    with contextlib.suppress(ValueError, ZeroDivisionError):
        $x = <risky>
    ?seen $x

    $l, $m = <list>, <list>
    ?list $l
    for $i in range(<count>):
        ?leap break
        ?leap continue
        ?int $i
        $l[$i % 3] += <num>
        <maybe>
        $l, $m = $m, $l
    ?seen ($l[0] - 2 * $m[1])

    $x, $y, $z = <num>, <num>, None
    ?num $x
    ?var $y
    while <!unit> < <chance>:
        ?leap break
        ?leap continue
        $x, $y = $y, $x <sign> <num>
        <maybe>
        $z = $x
    ?seen ($y if $z is None else $z - $x)

    $s = 0
    ?var $s
    for $i in range(<count>):
        ?int $i
        for $j in range($i, <small>):
            ?leap break
            ?leap continue
            ?num $s
            <maybe>
            $s += $j * <num>
        else:
            continue
        break
    ?seen $s

    $s = 0
    ?var $s
    for $i in range(<small>):
        ?leap break
        ?leap continue
        try:
            <maybe>
            $s += <risky>
        except <error>:
            <maybe>
        finally:
            $s = 2 * $s + 1
    ?seen $s

    $i, $s = <start>, 0
    while $i <order> <limit> and -9 < $i < 9:
        $i += <stride>
        $s += <num> * $i
    ?seen ($s + $i)

    $i, $s = <start>, 0
    ?var $s
    while $i < <limit>:
        ?leap break
        ?num $i
        <maybe>
        $s += <num>
        $i += <small>
    ?seen ($s + $i)

    $l = []
    while len($l) < <small>:
        $x = <draw>
        ?num $x
        if <!unit> < <chance> or <bool>:
            $l.append($x)
    ?seen ($l[0] - $l[-1] + len($l))

    $x = <draw>
    while $x < <num> and <!unit> < 0.7:
        $x = <draw>
    ?num $x
    ?seen $x

    $l = [<num>, <num>, <num>]
    for $x in $l:
        if len($l) < 5 and <bool>:
            $l.<resize>
    ?seen (sum($l) + $x)

    match <int>:
        case 0:
            $x = <num>
        case 1 | 2 if <bool>:
            $x = <num>
        case $y:
            $x = -$y
    ?seen $x
""")

RULES = {
    "change": CHANGES + 5 * CHANGES[1:],
    "simple": ["<change>", "<change>", "<binding>"],
    "binding": BINDINGS,
    "compound": COMPOUND,
    "statement": ["<change>", "<change>", "<binding>", "<compound>"],
    "maybe": ["<change>", "<statement>", "if <bool>:\n    <leap>", "if <bool>:\n    <leap>"],
    "otherwise": choices("$x = <num> ¦ <change> ¦ raise ValueError('gave up') ¦ <leap>"),
    "iterable": choices("<tuple> ¦ list(<list>) ¦ <iterator> ¦ range(5, 0, -2) ¦ <array>"),
    "raised": choices("ValueError ¦ KeyError ¦ ZeroDivisionError"),
    "iterating": choices("($x * <num> for $x in <seq>) ¦ iter(<seq>) ¦ map(abs, <seq>)"),
    "use": choices("sum ¦ sum ¦ math.prod ¦ sum ¦ math.fsum ¦ next"),
    "start": choices("0 ¦ 1 ¦ 0.5 ¦ <index> ¦ True ¦ <unit>"),
    "limit": choices("3 ¦ 2.5 ¦ <count> ¦ (0.3 / 0.1) ¦ 4 * <unit> ¦ -1"),
    "stride": choices("1 ¦ -1 ¦ 2 ¦ 0.5"),
    "resize": choices("append(1) ¦ pop() ¦ insert(0, <num>) ¦ reverse()"),
    "copy": choices("copy ¦ deepcopy"),
    "view": choices("""
        <array>[:2] ¦ <array>[::2] ¦ <array>.reshape(3) ¦ <array>.ravel() ¦ <array>.flatten()
        <array>[[0, 1]] ¦ np.asarray(<array>, dtype=float) ¦ <array>[1:][::-1] ¦ <array>
    """),
}
