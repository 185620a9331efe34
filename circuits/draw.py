"""Holds the manual's pictures, parts lists and GPIO lines to benches.py. --draw redraws."""

import pathlib
import re
import sys

from benches import all_sheets
from sheet import Sheet

DOCS = pathlib.Path(__file__).resolve().parents[1] / "docs"
PAGE = DOCS / "benches.md"


def section_of(sheet: Sheet) -> str:
    [section] = [text for text in PAGE.read_text().split("\n## ")
                 if f"(circuits/{sheet.name}.svg)" in text]
    return section


def check_parts(sheet: Sheet) -> list[str]:
    rows = re.findall(r"^\| ([A-Z][A-Z0-9]+(?:, \w+)*) \| ([^|]+) \|", section_of(sheet),
                      re.MULTILINE)
    listed = {ref: text for refs, text in rows for ref in refs.split(", ")}
    drawn = {part.ref: part.value for part in sheet.parts}
    faults = [f"{ref} is not drawn" for ref in listed.keys() - drawn.keys()]
    if len(drawn) != len(sheet.parts):
        faults.append("two parts have one name")
    return faults + [f"{ref} is not listed as {value}" for ref, value in drawn.items()
                     if not re.match(rf"{re.escape(value)}\b", listed.get(ref, ""))]


def check_lines(sheet: Sheet) -> list[str]:
    """GPIO 2, 3 and 4 are the kernel's, for I2C and 1-Wire."""
    drawn = {line for part in sheet.parts for pin in part.pins
             for line in re.findall(r"GPIO(\d+)", pin)} - {"2", "3", "4"}
    values = re.findall(r"^(?:host|slave|charger|load|disp) = ([!\d,]+)", section_of(sheet),
                        re.MULTILINE)
    named = set(re.findall(r"\d+", " ".join(values)))
    return [f"GPIO{line} is in the drawing or the settings, not both" for line in drawn ^ named]


def main() -> int:
    faults = []
    for sheet in all_sheets():
        picture = DOCS / "circuits" / f"{sheet.name}.svg"
        if sys.argv[1:] == ["--draw"]:
            picture.write_text(sheet.svg())
        if not picture.exists() or picture.read_text() != sheet.svg():
            faults.append(f"{picture.name} is not what its source draws; run ./dev spice --draw")
        faults += [f"{PAGE.name}, {sheet.name}: {fault}"
                   for fault in check_parts(sheet) + check_lines(sheet)]
    print("\n".join(faults) or "The pictures, parts lists and lines agree with their source.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
