"""Makes a module smaller while it keeps its fault, for the cases that come from a seed."""

import ast


def shrunk(text, is_faulty):
    text, position, changed = ast.unparse(ast.parse(text)), 0, False
    while True:
        nodes = list(ast.walk(tree := ast.parse(text)))
        if position >= len(nodes):
            if not changed:
                return text.replace("\n\n", "\n") + "\n"
            position, changed = 0, False
        smaller = (each for each in _variants(tree, nodes[position]) if len(each) < len(text))
        if found := next(filter(is_faulty, smaller), None):
            text, changed = found, True
        else:
            position += 1


def _variants(tree, parent):
    for field, old in list(ast.iter_fields(parent)):
        if isinstance(old, list):
            options = [
                [*old[:i], *new, *old[i + 1 :]]
                for i, each in enumerate(old)
                for new in _in_place_of(each)
            ]
        else:
            options = [new[0] for new in _in_place_of(old) if new]
        for option in options:
            setattr(parent, field, option)
            try:
                text = ast.unparse(ast.parse(ast.unparse(tree)))
            except (SyntaxError, ValueError, IndexError, AttributeError):
                continue
            finally:
                setattr(parent, field, old)
            yield text


def _in_place_of(node):
    if isinstance(node, ast.expr):
        inner = [each for each in ast.iter_child_nodes(node) if isinstance(each, ast.expr)]
        return [[], [ast.Constant(1)], *([each] for each in inner)]
    if isinstance(node, ast.stmt):
        return [[], *filter(None, (getattr(node, part, []) for part in ("body", "orelse")))]
    return [[]] if isinstance(node, ast.alias | ast.arg | ast.keyword) else []
