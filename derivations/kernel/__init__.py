"""The rules: the only place where a Theorem is made. docs/trust.md says what they rest on.

In reading order:

- `rejection`, `balls`, `building`, `claims`, `theorem`: expressions, claims and theorems.
- `polynomials`, `normal`, `signs`, `calculus`, `integration`: identities, signs and calculus.
- `measures`, `guide`, `cases`, `laws`: measures, and the statement that a sampler follows a law.
- `operations`, `arithmetic`, `execution`: the measure of a Program.
- `witnesses`: refutations.
- `notation`, `sequences`, `determinants`, `listings`, `vectors`: theorems for every length.
- `points`, `tripwire`: a second opinion, which can only refuse.
"""
