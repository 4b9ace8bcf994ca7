"""`python -m derivations` is the command `variates`."""

from derivations.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
