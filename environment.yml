# For conda users: what `make` installs, from pyproject.toml and constraints.txt.
#   conda env create -f environment.yml && conda activate proven-variates
name: proven-variates
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - furo=2025.12.19
  - hypothesis>=6.100
  - ipykernel=7.4.0
  - ipython=9.19.1
  - ipywidgets=8.1.9
  - joblib=1.6.0
  - jupyterlab>=4
  - matplotlib=3.11.2
  - matplotlib-inline=0.2.2
  - mpmath=1.3.0
  - mypy=2.5.0
  - myst-nb=1.4.0
  - nbclient=0.11.0
  - nbconvert=7.18.0
  - nbformat=5.11.1
  - nbval=0.11.0
  - numba=0.68.1
  - numpy=2.4.6
  - pytest=9.2.0
  - pytest-xdist>=3.6
  - python-flint=0.9.0
  - pyyaml>=6
  - rich=15.0.0
  - ruff=0.17.8
  - scipy=1.17.1
  - sphinx=9.0.4
  - sympy=1.14.0
  - typer=0.29.5
  - pip
  - pip:
      - -e .
      - playwright>=1.45
      - sphinx-mathjax-offline>=0.0.2
