"""How further kinds of statement are shown: each module registers with `phrase` or `blocks`.

It may import `render.statements`, the modules that that is built from, and the kernel.
"""

from importlib import import_module
from pkgutil import iter_modules

for _found in iter_modules(__path__, f"{__name__}."):
    import_module(_found.name)
