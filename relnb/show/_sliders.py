"""A figure with sliders that needs no server.

Matplotlib draws it once. Every setting's curves are computed here and stored in the page as
heights on that drawing, so the script only swaps paths, and a print shows the still figure.
"""

import itertools
import json
from collections.abc import Callable, Mapping, Sequence
from html import escape
from importlib.resources import files

import numpy as np
from numpy.typing import ArrayLike

from relnb.show._figures import as_svg, canvas, legend_above
from relnb.show._prose import publish

_SVG_DOTS_PER_INCH = 72


def _control(label: str, values: list[float], start: float) -> str:
    shown = escape(json.dumps([f"{value:g}" for value in values]))
    return (
        f"<label><span>{escape(label)} = <output>{start:g}</output></span>"
        f'<input type="range" min="0" max="{len(values) - 1}" value="{values.index(start)}" '
        f'data-values="{shown}" autocomplete="off"></label>'
    )


def sliders(
    x: ArrayLike,
    lines: Callable[..., Mapping[str, ArrayLike]],
    controls: Mapping[str, tuple[float, Sequence[float]]],
    *,
    xlabel: str,
    ylabel: str,
    caption: str,
    logx: bool = False,
) -> None:
    """Show probability curves that follow sliders.

    Parameters
    ----------
    lines
        Takes one value for each control, in order, and returns the curves over `x` by label.
    controls
        By label, the value that a slider starts at and the other values that it offers.
    """
    stops = {label: sorted({start, *others}) for label, (start, others) in controls.items()}
    starts = tuple(start for start, _ in controls.values())
    settings = {setting: lines(*setting) for setting in itertools.product(*stops.values())}

    drawing, axes = canvas()
    for index, (label, y) in enumerate(settings[starts].items()):
        axes.plot(x, y, label=label, gid=f"relnb-curve-{index}")
    axes.set(xlabel=xlabel, ylabel=ylabel, ylim=(-0.02, 1.02), xscale="log" if logx else "linear")
    legend_above(drawing, axes)
    drawing.set_dpi(_SVG_DOTS_PER_INCH)
    drawing.draw_without_rendering()
    drawing.set_layout_engine("none")

    def on_page(y: ArrayLike) -> list[list[float]]:
        across, up = axes.transData.transform(np.column_stack([x, y])).T
        return np.round([across, drawing.bbox.height - up], 1).tolist()

    paths = {
        "x": on_page(np.zeros_like(x))[0],
        "y": [[on_page(y)[1] for y in curves.values()] for curves in settings.values()],
    }
    inputs = "".join(map(_control, stops, stops.values(), starts))
    script = files("relnb.show").joinpath("_sliders.js").read_text(encoding="utf-8")
    html = (
        f"<figure class=\"relnb-sliders\" data-paths='{json.dumps(paths, separators=(',', ':'))}'>"
        f'{as_svg(drawing)}<div class="relnb-controls">{inputs}</div>'
        f"<figcaption>{escape(caption)}</figcaption></figure><script>{script}</script>"
    )
    publish({"text/html": html, "text/plain": caption})
