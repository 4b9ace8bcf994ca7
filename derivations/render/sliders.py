"""A figure with sliders for a reader at a live notebook, and a still one for everyone else."""

from __future__ import annotations

import io
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STEPS = 100


def explore(draw: Callable[..., Figure], **sliders: tuple[float, float, float]) -> None:
    """Show `draw(**values)`, with a slider for each keyword, given as (low, high, start).

    A notebook that is run as a batch, as it is to be stored or validated, gets the figure at the
    starting values: a stored slider would be dead, and would hide it.
    """
    import matplotlib.pyplot as plt
    from IPython.display import display

    start = {name: value for name, (_, _, value) in sliders.items()}
    if _has_reader():
        try:
            display(_panel(draw, sliders))
            return
        except ModuleNotFoundError as error:
            if error.name != "ipywidgets":
                raise
            print("To get sliders here, run: pip install ipywidgets")
    display(figure := draw(**start))
    plt.close(figure)


def _has_reader() -> bool:
    """Whether the cell was run by someone who could answer `input()`."""
    from IPython.core.getipython import get_ipython

    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def _panel(draw: Callable[..., Figure], sliders: dict[str, tuple[float, float, float]]) -> Any:
    import ipywidgets
    import matplotlib.pyplot as plt

    controls = {
        name: ipywidgets.FloatSlider(
            start, min=low, max=high, step=(high - low) / STEPS, description=name
        )
        for name, (low, high, start) in sliders.items()
    }
    picture = ipywidgets.Image(
        format="png", layout={"max_width": "100%", "align_self": "flex-start"}
    )

    def redraw(_: object = None) -> None:
        figure = draw(**{name: control.value for name, control in controls.items()})
        figure.savefig(image := io.BytesIO(), format="png", bbox_inches="tight")
        plt.close(figure)
        picture.value = image.getvalue()

    redraw()
    for control in controls.values():
        control.observe(redraw, "value")
    return ipywidgets.VBox([*controls.values(), picture])
