name: test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: make test
  conda:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      # This installs only the program. The Makefile creates the environment.
      - uses: mamba-org/setup-micromamba@v2
      - run: make conda
