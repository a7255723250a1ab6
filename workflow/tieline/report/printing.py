"""Figures for print, with matplotlib."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import mpltern  # noqa: F401 - registers the ternary projection
import numpy as np
from matplotlib.figure import Figure as Canvas

from tieline.errors import InputError
from tieline.figures import COLOURS, Figure, Trace
from tieline.files import atomic

_PANEL_INCHES = (3.6, 3.4)  # one column of a journal
_MARKERS, _SPECIAL, _DASHES = "s^Dvx", "*PXp", ("-", "--", "-.", ":")
_STYLE: Any = {
    "font.size": 8,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "0",
}
_IN_PRINT = {name: name.upper() for name in ("nrtl", "uniquac", "unifac", "unifac-lle", "asog", "a-unifac", "f-sac")}
_IN_PRINT |= {
    "dortmund": "UNIFAC (Dortmund)",
    "dortmund2": "mod. UNIFAC 2.0",
    "wilson": "Wilson",
    "margules": "Margules",
}
_UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}, ".png": {}}


def printed_name(model: str) -> str:
    return _IN_PRINT.get(model, model)


def _decimal(value: float, _: Any = None) -> str:
    return np.format_float_positional(value, 6, True, False, "-")


def _label_in_decimals(axis: Any) -> None:
    """Of a logarithmic axis. Over few decades, ticks between the powers of ten get labels too."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    between = "23456789" if decades < 0.8 else "25" if decades < 2.5 else ""
    axis.set_major_formatter(_decimal if decades < 7 else "{x:g}")
    axis.set_minor_formatter(lambda value, _: _decimal(value) if f"{value:e}"[0] in between else "")


def _look(trace: Trace, slot: int, nth: int, styles: set[str]) -> dict[str, Any]:
    """Models differ in marker and dash too, to survive in grey; unless their own `styles` of line have a meaning."""
    colour = COLOURS[slot % len(COLOURS)] if trace.model else "0.45" if trace.style == "dashed" else "black"
    look = {"color": colour, "linewidth": 0.6 if trace.style == "tie_lines" else 1.1, "markersize": 3.2}
    if trace.style in ("points", "tie_lines"):
        filled = not trace.model and not nth
        look |= {"marker": "o" if filled else _MARKERS[(slot + nth) % len(_MARKERS)], "markeredgewidth": 0.7}
        look |= {"markerfacecolor": colour if filled else "none"}
        if trace.model and nth:  # such as a plait point, which must not look like another model's tie line
            look |= {"marker": _SPECIAL[(nth - 1) % len(_SPECIAL)], "markerfacecolor": colour, "markersize": 5}
    dashes = {"points": "none", "dashed": "--", "tie_lines": ":" if trace.model else "-"}
    return look | {
        "linestyle": dashes.get(trace.style, "-" if len(styles) > 1 else _DASHES[slot % len(_DASHES)]),
        "zorder": 3 if trace.model else 4,
    }


def _wrapped(name: str) -> str:
    """A long name at a corner would shrink the triangle."""
    return " +\n".join(textwrap.fill(part, 14, break_long_words=False) for part in name.split(" + "))


def _draw(canvas: Any, figure: Figure, models: Sequence[str]) -> None:
    ternary = len(figure.axes) == 3
    axes = canvas.add_subplot(projection="ternary" if ternary else None)

    def at(x: Any, y: Any) -> tuple[Any, ...]:
        x, y = (np.where(np.isfinite(values), values, np.nan) for values in (np.array(x, float), np.array(y, float)))
        return (y, 1 - x - y, x) if ternary else (x, y)

    styles: set[str] = {trace.style for trace in figure.traces if trace.model and trace.style in ("line", "dashed")}
    seen, named = Counter[str](), Counter[str]()
    for trace in (trace for trace in figure.traces if not trace.model or trace.model in models):
        # Measured points and the ends of measured tie lines must not share a marker.
        key, slot = (
            trace.model or trace.style.replace("tie_lines", "points"),
            models.index(trace.model) if trace.model else 0,
        )
        label = ": ".join(filter(None, (printed_name(trace.model), trace.name))) if trace.name or not seen[key] else ""
        named[key] += trace.style == "points" and bool(trace.name)  # each kind of point gets its own marker
        nth = named[key] * (trace.style == "points" and bool(trace.name)) if trace.model else seen[key]
        axes.plot(*at(trace.x, trace.y), label=label, clip_on=not ternary, **_look(trace, slot, nth, styles))
        seen[key] += 1
    for x, y, text in figure.labels:
        axes.text(*map(float, at(x, y)), text, ha="center", va="center", fontsize=7)
    if ternary:
        for corner, name in zip("lrt", figure.axes, strict=True):
            getattr(axes, f"set_{corner}label")(_wrapped(name))
            getattr(axes, f"{corner}axis").set_label_rotation_mode("horizontal")
        axes.tick_params(labelrotation="horizontal")
        axes.grid(color="0.9", linewidth=0.5)
        axes.spines[:].set(zorder=1, color="0.4")  # a curve often runs along an edge
    else:
        axes.set(xlabel=figure.axes[0], ylabel=figure.axes[1])
        for axis, is_log in zip("xy", figure.log, strict=True):
            if is_log:
                axes.set(**{f"{axis}scale": "log"})
                _label_in_decimals(getattr(axes, f"{axis}axis"))
    if figure.title:
        canvas.suptitle(figure.title, fontsize=9, wrap=True)
    if labels := axes.get_legend_handles_labels()[1]:
        canvas.legend(loc="outside lower center", ncols=1 if max(map(len, labels)) > 32 else 2, frameon=False)


def write_figures(figures: Sequence[Figure], models: Sequence[str], *paths: Path) -> None:
    """One panel a figure, with the measurements and the given models."""
    for path in (one for one in paths if one.suffix.casefold() not in _UNDATED):
        raise InputError(f"{path} must end in .svg, .pdf or .png")
    n_columns = min(len(figures), 2)
    n_rows = -(-len(figures) // n_columns)
    with matplotlib.rc_context(_STYLE):
        canvas = Canvas(figsize=(_PANEL_INCHES[0] * n_columns, _PANEL_INCHES[1] * n_rows), layout="constrained")
        for panel, figure in zip(canvas.subfigures(n_rows, n_columns, squeeze=False).flat, figures, strict=False):
            _draw(panel, figure, list(models))
        # Laid out once for all files, since that is slow for a triangle.
        canvas.get_layout_engine().execute(canvas)  # type: ignore[union-attr]
        canvas.set_layout_engine(None)
        extent = canvas.get_tightbbox().padded(0.1)
        for path, suffix in ((one, one.suffix.casefold()) for one in paths):
            with atomic(path) as partial:
                canvas.savefig(partial, format=suffix[1:], dpi=600, metadata=_UNDATED[suffix], bbox_inches=extent)
