"""A partial evaluator of Python. What it can compute, it computes as Python would. What depends on
a draw or a parameter, it leaves behind as code.

Read `values`, `machine` and `joins` first. `numbers` is arithmetic, `lanes` and `loops` are
repetition, and `running` puts the parts together. Nothing here knows any library.
"""
