"""Show real source code, and put sliders under a picture."""

import base64
import inspect
import os
from collections.abc import Callable
from itertools import product
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.figure import Figure

from mkoa.study._output import compact_png, say

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"  # the same in ipywidgets 7 and 8
STILL = "<picture with sliders>"
ALL_FRAMES = "MKOA_ALL_FRAMES"  # if this variable is set, every stop is drawn, for the book


def show(*functions: Any) -> None:
    """Show the source that the package runs."""
    sources = [inspect.getsource(inspect.unwrap(function)) for function in functions]
    say("```python\n" + "\n\n".join(sources) + "```")


def slider(draw: Callable[..., Figure], **ranges: list[Any] | tuple[float, float, float]) -> None:
    """Show `draw()` with a slider for each name=[stop, ...] or name=(least, most, step).

    Each starts at the default of `draw`'s argument. The output also holds the first picture,
    which is what a reader without a kernel sees.
    """
    parameters = inspect.signature(draw).parameters
    controls = {name: _control(name, ranges[name], parameters[name].default) for name in ranges}

    def render(*values: Any) -> bytes:
        figure = draw(**dict(zip(controls, values)))
        plt.close(figure)
        return compact_png(figure, dpi=90)

    def current() -> bytes:
        return render(*(control.value for control in controls.values()))

    still = current()
    picture = ipywidgets.Image(value=still, layout={"align_self": "flex-start"})
    for control in controls.values():
        control.observe(lambda change: setattr(picture, "value", current()), "value")
    box = ipywidgets.VBox([*controls.values(), picture])
    view = {_WIDGET_VIEW: {"version_major": 2, "version_minor": 0, "model_id": box.model_id}}

    notes: dict[str, Any] = {}
    if all(isinstance(control, ipywidgets.SelectionSlider) for control in controls.values()):
        notes["sliders"] = [
            {"name": name, "stops": list(map(stop_label, ranges[name])), "start": control.index}
            for name, control in controls.items()
        ]
        if os.environ.get(ALL_FRAMES):
            frames = [render(*values) for values in product(*ranges.values())]
            notes["frames"] = [base64.b64encode(frame).decode() for frame in frames]
    display({**view, "image/png": still, "text/plain": STILL}, metadata=notes, raw=True)


def stop_label(stop: Any) -> str:
    return f"{stop:g}" if isinstance(stop, float) else str(stop)


def _control(name: str, values: Any, start: Any) -> Any:
    common = {
        "value": start,
        "description": name,
        "continuous_update": False,
        "style": {"description_width": "initial"},
    }
    if isinstance(values, list):
        if start not in values:
            raise ValueError(f"the default of {name!r} must be one of its stops, {values}")
        options = [(stop_label(stop), stop) for stop in values]
        return ipywidgets.SelectionSlider(options=options, **common)
    least, most, step = values
    whole = all(isinstance(number, int) for number in values)
    return (ipywidgets.IntSlider if whole else ipywidgets.FloatSlider)(
        min=least, max=most, step=step, readout_format="d" if whole else ".3g", **common
    )
