"""Reads the manual's Markdown: its fenced blocks and its sections."""

import pathlib
import re
import textwrap

from harness import TOP

DOCS = TOP / "docs"
README = TOP / "README.md"
PAGES = sorted(DOCS.glob("*.md"))
FENCED = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.M | re.S)


def blocks(text: str, language: str) -> list[str]:
    return [textwrap.dedent(body) for kind, body in FENCED.findall(text) if kind == language]


def sections(page: pathlib.Path) -> list[tuple[str, str]]:
    """Each heading's anchor, as GitHub makes it, and the text up to the next heading."""
    text = page.read_text()
    prose = FENCED.sub(lambda block: " " * len(block[0]), text)
    headings = list(re.finditer(r"^#+ (.*)", prose, re.M))
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    return [(re.sub(r"[^\w -]", "", heading[1].lower()).replace(" ", "-"), text[heading.end():end])
            for heading, end in zip(headings, ends)]
