"""Builds the notebooks and the manual into one static site: `python -m book FOLDER`."""
