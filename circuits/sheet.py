"""A schematic on a grid, which gives both its picture and its connections.

What is simulated is therefore what is drawn. Wires join where a corner or an end of one lies on
another, and cross elsewhere. Rails, tags and grounds of one name are one net.
"""

from collections import Counter
from dataclasses import dataclass
from html import escape

Point = tuple[int, int]
GRID_PX = 18

# Each lies along the x axis, from -1 to 1. A diode's anode, or a cell's minus, comes first.
SYMBOLS = {
    "resistor": "M-1 -.35h2v.7h-2z",
    "capacitor": "M-1 0H-.2M-.2 -.7v1.4M.2 -.7v1.4M.2 0H1",
    "diode": "M-1 0H-.5M-.5 -.5v1L.5 0zM.5 -.5v1M.5 0H1",
    "zener": "M-1 0H-.5M-.5 -.5v1L.5 0zM.25 -.6L.5 -.45v.9l.25 .15M.5 0H1",
    "fuse": "M-1 -.35h2v.7h-2zM-1 0H1",
    "coil": "M-1 0H-.5M-.5 -.7h1v1.4h-1zM-.5 .7l1 -1.4M.5 0H1",
    "cells": "M-1 0H-.6M-.6 -.35v.7M-.25 -.8v1.6M.25 -.35v.7M.6 -.8v1.6M.6 0H1",
}
MOSFET = ("M-3 0H-1.4M-1.4 -.8v1.6M-1.1 -1v.5M-1.1 -.25v.5M-1.1 .5v.5M-1.1 -.75H0V-2"
          "M-1.1 .75H0V2M-1.1 0H0v.75M-.6 -.2L-1.05 0l.45 .2")
AMPLIFIER = "M-2 -2v4L2 0zM-3 -1h1M-3 1h1M2 0H3M0 -1v-1M0 1v1M-1.7 -1h.6M-1.4 -1.3v.6M-1.7 1h.6"


@dataclass
class Part:
    ref: str
    value: str
    pins: dict[str, Point]


def lies_on(point: Point, start: Point, end: Point) -> bool:
    return all(min(a, b) <= p <= max(a, b) for p, a, b in zip(point, start, end))


class Sheet:
    def __init__(self, name: str, title: str, width: int, height: int) -> None:
        self.name, self.title, self.size = name, title, (width, height)
        self.parts: list[Part] = []
        self.segments: list[tuple[Point, Point]] = []
        self.names: list[tuple[Point, str]] = []
        self.shapes: list[str] = []
        self.text(1, 1.2, f"{title}. This circuit has not been built.", bold=True)

    def text(self, x: float, y: float, words: str, anchor: str = "start",
             bold: bool = False) -> None:
        weight = ' font-weight="bold"' if bold else ""
        self.shapes.append(f'<text x="{x * GRID_PX:g}" y="{y * GRID_PX + 4:g}" '
                           f'text-anchor="{anchor}"{weight}>{escape(words)}</text>')

    def path(self, outline: str, at: tuple[float, float] = (0, 0), turn: str = "") -> None:
        placed = f"scale({GRID_PX}) translate({at[0]:g} {at[1]:g}) {turn}".strip()
        self.shapes.append(f'<path d="{outline}" transform="{placed}"/>')

    def wire(self, *points: Point) -> None:
        for start, end in zip(points, points[1:]):
            if start[0] != end[0] and start[1] != end[1]:
                raise ValueError(f"{self.name}: the wire from {start} to {end} is slanted")
            self.segments.append((start, end))
        self.path("M" + "L".join(f"{x} {y}" for x, y in points))

    def part(self, kind: str, ref: str, value: str, start: Point, end: Point) -> None:
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        lead = abs(x - start[0]) + abs(y - start[1])
        angle = (0 if end[0] > x else 180) if start[1] == y else (90 if end[1] > y else 270)
        self.path(f"{SYMBOLS[kind]}M-1 0H{-lead:g}M1 0H{lead:g}", (x, y), f"rotate({angle})")
        if start[1] == y:
            self.text(x, y - (0.9 if kind in ("resistor", "fuse") else 1.2), f"{ref} {value}",
                      "middle")
        else:
            self.text(x + 1, y - 0.4, ref)
            self.text(x + 1, y + 0.4, value)
        self.parts.append(Part(ref, value, {"1": start, "2": end}))

    def mosfet(self, ref: str, at: Point, gate: str = "left") -> None:
        """Its drain is up; or, with the gate up, on the right."""
        x, y = at
        turn, pins, label = {
            "left": ("", ((x, y - 2), (x - 3, y), (x, y + 2)), (x + 0.5, y, "start")),
            "right": ("scale(-1 1)", ((x, y - 2), (x + 3, y), (x, y + 2)), (x - 0.5, y, "end")),
            "up": ("rotate(90)", ((x + 2, y), (x, y - 3), (x - 2, y)), (x, y + 0.8, "middle")),
        }[gate]
        self.path(MOSFET, at, turn)
        self.text(label[0], label[1], f"{ref} BSS138", label[2])
        for name, (pin_x, pin_y) in zip("DGS", pins):
            self.text(pin_x + (pin_x < x) * 0.7 - 0.2, pin_y + (0.5 if pin_y < y else -0.5), name,
                      "end")
        self.parts.append(Part(ref, "BSS138", dict(zip("DGS", pins))))

    def amplifier(self, ref: str, value: str, at: Point) -> None:
        """The first of a dual op-amp's two."""
        x, y = at
        pins = {"3": (x - 3, y - 1), "2": (x - 3, y + 1), "8": (x, y - 2), "4": (x, y + 2),
                "1": (x + 3, y)}
        self.path(AMPLIFIER, at)
        self.text(x + 1.2, y - 1.4, f"{ref} {value}")
        for number, (pin_x, pin_y) in pins.items():
            self.text(pin_x + (-0.6 if pin_x > x else 0.2),
                      pin_y + (0.4 if number == "8" else -0.45), number)
        self.parts.append(Part(ref, value, pins))

    def contact(self, ref: str, at: Point, uses_nc: bool) -> None:
        """A relay's changeover, at rest, with COM on the left."""
        x, y = at
        self.path("M0 0H1L3.1 .9M3 -1H4M3 1H4", at)
        self.text(x + 0.5, y + 0.9, ref, "middle")
        self.text(x + 3.3, y - 1.6, "NO", "middle")
        self.text(x + 2.9, y + 1.6, "NC", "middle")
        pins = {"COM": at, "NO": (x + 4, y - 1)} | ({"NC": (x + 4, y + 1)} if uses_nc else {})
        next(part for part in self.parts if part.ref == ref).pins.update(pins)

    def box(self, ref: str, value: str, corner: Point, far_corner: Point,
            left: dict[str, int] | None = None, right: dict[str, int] | None = None) -> None:
        """Each pin is at the given y, and ends one step outside."""
        (x0, y0), (x1, y1) = corner, far_corner
        self.path(f"M{x0} {y0}H{x1}V{y1}H{x0}z")
        self.text((x0 + x1) / 2, y0 + 0.7, f"{ref} {value}", "middle", bold=True)
        pins = {}
        for side, edge, out, anchor in (left, x0, -1, "start"), (right, x1, 1, "end"):
            for name, y in (side or {}).items():
                self.path(f"M{edge} {y}h{out}")
                self.text(edge - 0.3 * out, y, name, anchor)
                pins[name] = (edge + out, y)
        self.parts.append(Part(ref, value, pins))

    def ground(self, at: Point) -> None:
        self.path("M0 0v.5M-.6 .5h1.2M-.4 .75h.8M-.15 1h.3", at)
        self.names.append((at, "0"))

    def rail(self, at: Point, name: str, down: bool = False) -> None:
        self.path("M0 0v-.7M-.3 -.35L0 -.7l.3 .35", at, "scale(1 -1)" if down else "")
        self.text(at[0], at[1] + (1.3 if down else -1.3), name, "middle")
        self.names.append((at, name))

    def tag(self, at: Point, name: str) -> None:
        """A rail that points to the left."""
        self.path("M0 0h-.7M-.35 -.3L-.7 0l.35 .3", at)
        self.text(at[0] - 0.9, at[1], name, "end")
        self.names.append((at, name))

    def _ends(self) -> list[Point]:
        return ([point for part in self.parts for point in part.pins.values()] +
                [point for segment in self.segments for point in segment] +
                [point for point, _ in self.names])

    def nets(self) -> dict[Point, str]:
        """The net of every pin. Refuses a pin that leads nowhere, and two rails that meet."""
        group = {point: {point} for point in self._ends()}
        pairs = [(point, start) for point in group for start, end in self.segments
                 if lies_on(point, start, end)]
        pairs += [(a, b) for a, name in self.names for b, other in self.names if name == other]
        for a, b in pairs:
            joined = group[a] | group[b]
            group.update(dict.fromkeys(joined, joined))
        pins = [point for part in self.parts for point in part.pins.values()]
        nets = {}
        for pin in pins:
            names = {name for point, name in self.names if point in group[pin]}
            if len(names) > 1 or sum(other in group[pin] for other in pins) < 2:
                raise ValueError(f"{self.name}: the pin at {pin} is loose, or joins {names}")
            nets[pin] = names.pop() if names else "n{}_{}".format(*min(group[pin]))
        return nets

    def svg(self) -> str:
        self.nets()
        branches = Counter(self._ends())
        for point in branches:
            branches[point] += 2 * sum(lies_on(point, *segment) and point not in segment
                                       for segment in self.segments)
        dots = [f'<circle cx="{x * GRID_PX}" cy="{y * GRID_PX}" r="3.5"/>'
                for (x, y), count in sorted(branches.items()) if count >= 3]
        width, height = (side * GRID_PX for side in self.size)
        return "\n".join([
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="13">',
            f"<title>{escape(self.title)}</title>",
            f'<rect width="{width}" height="{height}" fill="white"/>',
            '<g fill="none" stroke="black" stroke-width=".085" stroke-linecap="round" '
            'stroke-linejoin="round">',
            *(shape for shape in self.shapes if shape.startswith("<path")), "</g>",
            *(shape for shape in self.shapes if shape.startswith("<text")), *dots, "</svg>", ""])
