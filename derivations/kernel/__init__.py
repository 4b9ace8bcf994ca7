"""The rules: the only place where a Theorem is made. docs/trust.md says what they rest on.

The core, on which `verify` and `derive` rest, in reading order:

- `rejection`, `balls`, `building`, `claims`, `theorem`: expressions, claims and theorems.
- `polynomials`, `normal`, `signs`, `calculus`, `integration`: identities, signs and calculus.
- `stirling`, `inverses`: bounds on Γ, and the inverse of a monotone function.
- `measures`, `guide`, `cases`, `laws`: measures, and the statement that a sampler follows a law.
- `operations`, `arithmetic`, `execution`: the measure of a Program.
- `witnesses`: refutations.
- `points`, `tripwire`: a second opinion, which can only refuse.

`design` adds `bounds`. The others serve the catalogue's theorems, and each line can be read alone:

- `provisos`, `errata`: results in several parts.
- `quantifiers`, `definitions`, `probability`: theorems about undefined functions.
- `boxes`, `slopes`: the least box around a region, and a derivative.
- `sums`, `moments`, `distances`: the law of a sum, and how far one law is from another.
- `notation`, `sequences`, `determinants`, `listings`, `vectors`: theorems for every length.
- `chains`, `tallies`: a loop that carries one number along, and its mean cost.
"""
