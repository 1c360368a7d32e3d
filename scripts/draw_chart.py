#!/usr/bin/env python3
"""Draws the benchmark's geometric means as an SVG bar chart.

    dynpb_bench --corpus STREAMS | scripts/draw_chart.py >docs/performance.svg

It reads any Markdown that holds the benchmark's tables, and draws a panel for
each one in MB/s.
"""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html import escape

LABELS = {
    "libprotobuf": "libprotobuf, dynamic",
    "generated": "libprotobuf, generated",
}
PANEL_WIDTH = 430
LABEL_WIDTH = 150
BAR_WIDTH = 210
ROW_HEIGHT = 22
MARGIN = 16
PANELS_PER_ROW = 2


@dataclass
class Panel:
    caption: str
    means: dict[str, float]


def read_panels(lines: Iterable[str]) -> Iterator[Panel]:
    caption = ""
    headings: list[str] = []
    for line in lines:
        cells = [cell.strip() for cell in line.strip().strip("|").split("|")]
        if line.startswith("#"):
            caption = line.lstrip("#").strip()
        elif cells[0] == "Workload":
            headings = cells
        elif cells[0] == "Geometric mean" and caption.endswith("(MB/s)"):
            columns = zip(headings[1:], cells[1:])
            # A heading with a slash is that of a ratio.
            means = {name: float(mean) for name, mean in columns if "/" not in name}
            yield Panel(caption, means)


def draw_panel(panel: Panel, x: int, y: int) -> Iterator[str]:
    yield f'<g transform="translate({x} {y})">'
    yield f'<text y="14" font-weight="bold">{escape(panel.caption)}</text>'
    for row, (name, mean) in enumerate(panel.means.items(), start=1):
        top = row * ROW_HEIGHT
        width = BAR_WIDTH * mean / max(panel.means.values())
        color = "#1a6fd4" if name == "dynpb" else "#a6adb7"
        yield f'<text y="{top + 14}">{escape(LABELS.get(name, name))}</text>'
        yield f'<rect x="{LABEL_WIDTH}" y="{top + 2}" width="{width:.1f}" height="16" fill="{color}"/>'
        yield f'<text x="{LABEL_WIDTH + width + 6:.1f}" y="{top + 14}">{mean:,.0f}</text>'
    yield "</g>"


def draw_chart(panels: list[Panel]) -> Iterator[str]:
    panel_height = ROW_HEIGHT * (2 + max(len(panel.means) for panel in panels))
    rows = -(-len(panels) // PANELS_PER_ROW)
    width = MARGIN + PANEL_WIDTH * min(len(panels), PANELS_PER_ROW)
    height = MARGIN + panel_height * rows
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        ' font-family="sans-serif" font-size="12" fill="#1f2328">'
    )
    yield "<title>Geometric means over the workloads; longer is faster</title>"
    yield '<rect width="100%" height="100%" fill="white"/>'
    for index, panel in enumerate(panels):
        row, column = divmod(index, PANELS_PER_ROW)
        yield from draw_panel(panel, MARGIN + column * PANEL_WIDTH, MARGIN + row * panel_height)
    yield "</svg>"


def main() -> None:
    panels = list(read_panels(sys.stdin))
    if not panels:
        sys.exit("draw_chart.py: standard input has no table in MB/s")
    print("\n".join(draw_chart(panels)))


if __name__ == "__main__":
    main()
