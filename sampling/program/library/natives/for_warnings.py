"""A warning does nothing, unless a filter has made it an error."""

from __future__ import annotations

from sampling.program.interpreter import numbers
from sampling.program.interpreter.machine import Machine
from sampling.program.interpreter.values import MISSING, Class, Instance, Value
from sampling.program.library.models import Models

MODELS = Models()
#: A note of the machine's: that `all` warnings are errors, or that `some` may be.
_ERRORS = "%warnings"
_HARMLESS = ("default", "ignore", "always", "module", "once")


@MODELS.function("warnings.simplefilter", "warnings.filterwarnings")
def _filter(m: Machine, action: Value, *narrowed: Value, **named: Value) -> None:
    is_general = not narrowed and not named
    if action == "error":
        m.put(m.notes, _ERRORS, "all" if is_general else "some")
        m.put(m.notes, numbers.STRICT, numbers.TRUE)
    elif action not in _HARMLESS:
        raise m.refuse("this filter of warnings")
    elif m.get(m.notes, _ERRORS) is not MISSING:
        m.put(m.notes, _ERRORS, "some")


@MODELS.function("warnings.warn")
def _warn(m: Machine, message: Value, category: Value = None, stacklevel: Value = None) -> None:
    kind = message.of if isinstance(message, Instance) else category or m.class_of(UserWarning)
    if not isinstance(kind, Class) or m.class_of(Warning) not in kind.lineage:
        raise m.refuse("a warning of this category")
    if (errors := m.sure(m.get(m.notes, _ERRORS))) is MISSING:
        return
    if errors != "all" or kind.host is None:
        raise m.refuse("a warning that may have been made an error")
    m.throw(kind.host, "a warning has been made an error")


@MODELS.function()
def filters(m: Machine) -> Value:
    """The state of the filters, for `restore`."""
    return m.get(m.notes, _ERRORS), m.get(m.notes, numbers.STRICT)


@MODELS.function()
def restore(m: Machine, state: tuple[Value, Value]) -> None:
    # If no filter made errors in between, then STRICT is as NumPy's own settings have left it.
    if m.get(m.notes, _ERRORS) is not state[0]:
        m.put(m.notes, _ERRORS, state[0])
        m.put(m.notes, numbers.STRICT, state[1])
