"""Show real source code, and put sliders under a picture."""

import base64
import html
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
# JupyterLab cannot show a saved widget without its kernel. Only then does this picture appear.
_SAVED_PICTURE = """<style>
.jp-OutputArea:has(.lm-Panel.jp-OutputArea-output):not(:has(.widget-vbox)) .mkoa-saved {{
  display: block !important;
}}
.jp-OutputArea:has(.mkoa-saved) .lm-Panel.jp-OutputArea-output:not(:has(*)) {{ display: none; }}
</style><div class="mkoa-saved" style="display:none">
<p><i>This is the saved picture. To use the slider, run the notebook again.</i></p>
<img src="data:image/png;base64,{png}" alt="The picture at the slider's first position"></div>"""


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
    message = ipywidgets.HTML()

    def redraw(change: Any) -> None:
        try:
            picture.value = current()
            message.value = ""
        except Exception as error:  # a notebook shows no error that a widget raises
            message.value = (
                f"<b>The picture could not be drawn:</b> {html.escape(repr(error))}<br>"
                "Another cell may have changed a variable. Run the notebook again from the top."
            )
        picture.layout.display = "none" if message.value else None

    for control in controls.values():
        control.observe(redraw, "value")
    box = ipywidgets.VBox([*controls.values(), message, picture])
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
    saved = _SAVED_PICTURE.format(png=base64.b64encode(still).decode())
    display({"text/html": saved}, metadata={"replaces_widget": True}, raw=True)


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
