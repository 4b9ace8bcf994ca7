"""The other homes of the prelude's progress bar."""

from __future__ import annotations

from operator import methodcaller

from sampling.program.library.models import Models

MODELS = Models()
for _name in ("tqdm", "trange"):
    _homes = (f"tqdm.{module}.{_name}" for module in ("auto", "autonotebook", "notebook"))
    MODELS.constant(*_homes)(methodcaller("library", f"tqdm.{_name}"))
