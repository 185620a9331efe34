"""The daemon's routes, from its own table."""

import re

from harness import API, TOP


def daemon_routes():
    """A set of (method, path), with a path's parameters in braces."""
    table = (TOP / "daemon/http/routes.c").read_text().split("routes[] = {")[1].split("\n};")[0]
    rows = re.findall(r'\{"([A-Z]+)",\s+(API\s+)?"([^"]+)"', table)
    if len(rows) != len(re.findall(r"^    \{", table, re.MULTILINE)):
        raise AssertionError("a row of routes.c was not understood")
    return {(method, (API if in_api else "") + path) for method, in_api, path in rows}


def example_path(path):
    return path.format(device="emu", name="NAC" if "registers" in path else "load", id=1)
