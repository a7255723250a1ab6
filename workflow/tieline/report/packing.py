"""What goes to the browser: cells of tables, and the scripts that hold data."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from tieline.figures import Link


def cell(value: Any) -> Any:
    """Text, a number, null, or a link as {text, href}."""
    if isinstance(value, Link):
        return value._asdict()
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(f"{value:.4g}") if np.isfinite(float(value)) else None
    return value


def cells(rows: Iterable[Sequence[Any]]) -> list[list[Any]]:
    return [list(map(cell, row)) for row in rows]


def script(key: str, content: Any) -> str:
    """A page on disk may load a script but may not fetch a file. Base64 also keeps users' text out of the code."""
    packed = zlib.compress(json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode(), 3)
    return f'tielineData("{key}","{base64.b64encode(packed).decode()}");\n'
