"""The built-in functions and classes. The preludes `for_builtins*` have the rest."""

from sampling.program.library.models import Models
from sampling.program.library.natives import (
    builtin_containers,
    builtin_folds,
    builtin_numbers,
    builtin_objects,
    builtin_text,
    builtin_types,
)

MODELS = Models(
    builtin_containers.MODELS
    | builtin_folds.MODELS
    | builtin_numbers.MODELS
    | builtin_objects.MODELS
    | builtin_text.MODELS
    | builtin_types.MODELS
)
