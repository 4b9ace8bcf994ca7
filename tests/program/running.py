"""Runs a Program in floats, a statement at a time, on draws that the caller supplies."""

from sampling.program import nodes
from sampling.program.evaluate import evaluate


class Stopped(Exception):
    """The Program reached a Raise, or an operation with no value: then `stop` is None."""

    def __init__(self, stop=None):
        super().__init__(stop)
        self.stop = stop


class Endless(Exception):
    pass


class _Left(Exception):
    def __init__(self, statement, values=()):
        self.statement, self.values = statement, values


def run_program(program, arguments=None, draw=None, passes=10_000):
    """The values returned. `draw(law, *shapes)` gives each draw."""
    variables = dict(arguments or {})

    def value(term):
        try:
            return evaluate(term, variables)
        except (ArithmeticError, ValueError, TypeError):
            raise Stopped from None

    def loop(body, indices):
        for setting in indices:
            variables.update(setting)
            try:
                block(body)
            except _Left as left:
                if isinstance(left.statement, nodes.Break):
                    return True
                if not isinstance(left.statement, nodes.Continue):
                    raise
        return False

    def block(statements):
        for statement in statements:
            match statement:
                case nodes.Assign(target, term):
                    variables[target] = value(term)
                case nodes.Draw(target, law, shapes):
                    variables[target] = draw(law, *map(value, shapes))
                case nodes.Sort(targets, terms):
                    variables.update(zip(targets, sorted(map(value, terms)), strict=True))
                case nodes.Call(targets, callee, terms):
                    given = dict(zip(callee.parameters, map(value, terms), strict=True))
                    results = run_program(callee, given, draw, passes)
                    variables.update(zip(targets, results, strict=True))
                case nodes.If(test, then, otherwise):
                    block(then if value(test) else otherwise)
                case nodes.Loop(body):
                    if not loop(body, [{}] * passes):
                        raise Endless
                case nodes.Repeat(index, count, body):
                    if not (total := value(count)).is_integer():
                        raise Stopped
                    loop(body, ({index: float(i)} for i in range(int(total))))
                case nodes.Return(terms):
                    raise _Left(statement, tuple(map(value, terms)))
                case nodes.Raise():
                    raise Stopped(statement)
                case _:
                    raise _Left(statement)

    variables = {name: float(each) for name, each in variables.items()}
    try:
        block(program.body)
    except _Left as left:
        assert isinstance(left.statement, nodes.Return)
        return left.values
    raise AssertionError("the Program ran off its end")
