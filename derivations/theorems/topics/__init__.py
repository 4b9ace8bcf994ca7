"""The catalogue's theorems, one module a topic. A module lists its own in `ENTRIES`.

It may import `theorems.entry`, `theorems.parts` and the packages below `theorems`. A proof that
cites another result is handed the catalogue as `library`, and never imports it.
"""
