"""Frames from the library's CSV, and HTML for a notebook."""

import base64
import html
import io
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def frame(csv: str | None) -> "pd.DataFrame":
    """With every float as it was written, and only an empty cell as missing."""
    # Only frames need pandas, which takes longer to import than many a study to run.
    import pandas as pd

    if csv is None:
        return pd.DataFrame()
    # From 3.1 on, pandas reads floats exactly unasked.
    is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    exact: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
    table: pd.DataFrame = pd.read_csv(
        io.StringIO(csv),
        dtype={"generator": str},
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        **exact,
    )
    return table


def verdict_html(heading: str, explanation: str) -> str:
    paragraphs = "".join(f"<p>{html.escape(line)}</p>" for line in explanation.splitlines())
    return f"<h3>{html.escape(heading)}</h3>{paragraphs}"


def svg_html(svg: str, description: str) -> str:
    data = base64.b64encode(svg.encode()).decode()
    return f'<img src="data:image/svg+xml;base64,{data}" alt="{html.escape(description)}">'
