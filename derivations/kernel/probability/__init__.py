"""Measures, laws and witnesses. It may import `analysis`, the folders below that, and `sampling`.

`verify` rests on `measures`, `inverses`, `subjects`, `guide`, `laws` and `witnesses`, in reading
order. The catalogue adds `chances`, `boxes`, `moments`, `distances` and `errata`.
"""
