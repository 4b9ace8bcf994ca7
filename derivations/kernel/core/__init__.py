"""Claims and theorems. It imports nothing else of the project.

In reading order: `errors`, `enclosures`, `expressions`, `claims`, `theorem` and `refutations`.
`sample_points` and `tripwire` give a second opinion, which can only refuse.
"""
