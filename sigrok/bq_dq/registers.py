"""Each chip's registers by address, and the flags and small numbers in them by mask."""

from typing import Dict, NamedTuple


class Register(NamedTuple):
    name: str
    fields: Dict[str, int] = {}


def _flags1(**own: int) -> Register:
    fields = {"CHGS": 0x80, "BRP": 0x40, "CI": 0x10, "VDQ": 0x08, **own}
    return Register("FLGS1", dict(sorted(fields.items(), key=lambda field: -field[1])))


_COMMON = {
    0x02: Register("TMPGG", {"TMP": 0xF0, "GG": 0x0F}),
    0x03: Register("NACH"),
    0x04: Register("BATID"),
    0x05: Register("LMD"),
    0x06: Register("FLGS2", {"CR": 0x80, "DR": 0x70, "OVLD": 0x01}),
    0x09: Register("CPI"),
    0x17: Register("NACL"),
    0x39: Register("RST"),
}
_PROG_PINS = {0x07: Register("PPD"), 0x08: Register("PPU")}
_BQ2011 = {
    **_COMMON,
    0x01: _flags1(MCV=0x20, EDV=0x02),
    0x0A: Register("OCTL", {"OC": 0x7C, "OCE": 0x01}),
    0x0B: Register("FULCNT"),
}

CHIPS = {
    "bq2011": _BQ2011,
    "bq2011j": _BQ2011,
    "bq2010": {
        **_COMMON,
        **_PROG_PINS,
        0x01: _flags1(BRM=0x20, EDV1=0x02, EDVF=0x01),
        0x0A: Register("DMF"),
    },
    "bq2050": {
        **_COMMON,
        **_PROG_PINS,
        0x01: _flags1(EDV1=0x02, EDVF=0x01),
        0x06: Register("FLGS2", {"DR": 0x70, "OVLD": 0x01}),
        0x0B: Register("VSB"),
        0x0C: Register("VTS"),
        0x0D: Register("CACH"),
        0x0E: Register("CACL"),
        0x0F: Register("SAEH"),
        0x10: Register("SAEL"),
    },
}


def name(chip: str, address: int) -> str:
    """Such as "01h FLGS1"."""
    return f"{address:02X}h {CHIPS[chip].get(address, Register('')).name}".strip()


def describe(chip: str, address: int, value: int) -> str:
    """Such as "50h BRP CI", with the flags that are set, or "68h TMP=6 GG=8"."""
    words = [f"{value:02X}h"]
    for field, mask in CHIPS[chip].get(address, Register("")).fields.items():
        lowest = mask & -mask
        if mask != lowest:
            words.append(f"{field}={(value & mask) // lowest}")
        elif value & mask:
            words.append(field)
    return " ".join(words)
