"""The rules: the only place where a Theorem is made. docs/trust.md says what they rest on."""
