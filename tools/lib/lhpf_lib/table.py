# SPDX-License-Identifier: GPL-2.0
"""Plain-text tables."""

from typing import Sequence


def table(rows: Sequence[Sequence[str]], align: str) -> str:
    """The first row is the heading; align has a < or a > for each column."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = ["-" * width for width in widths]
    return "\n".join(
        "  ".join(f"{cell:{side}{width}}"
                  for cell, side, width in zip(row, align, widths)).rstrip()
        for row in (rows[0], rule, *rows[1:]))
