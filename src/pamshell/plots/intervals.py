"""Where a table has the intervals of its columns, and the level that they are read at."""

import math
import re
from typing import Any

import pandas as pd

from pamshell.estimate import Z95, Estimate


def level(table: pd.DataFrame) -> str:
    """The error rate that thresholds or lengths are read at. Older tables have only `bler`."""
    row = table.iloc[0]
    return f"{row.get('measure', 'bler').upper()} {row.get('level', row['bler']):g}"


def interval(table: pd.DataFrame, column: str) -> tuple[pd.Series, pd.Series]:
    """The ends of a column's 95% intervals: NaN if the tables give it none."""
    stem, unit = re.findall(r"(.*?)(_km|_db|)m?$", column)[0] if "_" in column else (column, "")
    if f"{stem}_low{unit}" in table:
        return table[f"{stem}_low{unit}"], table[f"{stem}_high{unit}"]
    names = [f"{stem}_stderr{unit}"]
    names += {"rate": ["stderr"], "gmi": ["stderr"], "nli_snr_db": ["nli_stderr_db"]}.get(
        column, []
    )
    names += ["stderr_db"] if unit == "_db" else []
    factor: Any = Z95
    if "link" in table and "propagations" not in table:  # an error from the scatter of a few bursts
        factor = table["blocks"].map(lambda n: Estimate(0, 1, degrees_of_freedom=n - 1).margin)
    half = factor * next((table[name] for name in names if name in table), math.nan)
    return table[column] - half, table[column] + half
