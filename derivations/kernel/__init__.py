"""The rules: the only place where a Theorem is made. docs/trust.md says what they rest on.

Read the folders in this order. Each imports only those before it, and `sampling`.

- `core`: claims, Theorem itself, enclosures and the tripwire.
- `algebra`: normal forms and signs.
- `analysis`: derivatives, integrals and bounds.
- `probability`: laws, measures and witnesses.
- `sequences`: indexed families, vectors and determinants.
- `programs`: the meaning of a Program.

Each folder says which of its modules `verify` and `derive` rest on. The others serve the catalogue.
"""
