"""The decoder: edges to lows, lows to bits, and bits to transactions. Times are in microseconds."""

from typing import Dict, List, NamedTuple, Optional, Union

import sigrokdecode as srd

from . import registers

GLITCH_US = 50
LONGEST_ONE_US = 1125
LONGEST_ZERO_US = 2600
SHORTEST_CELL_US = 2000
SHORTEST_RECOVERY_US = 500
LONGEST_DELAY_US = 12000  # before a reply
LONGEST_REPLY_CELL_US = 9000
IDLE_US = 15000  # after this much silence, a command may begin with no break
PATIENCE_US = 250000  # within a command
LEAST_RATE_HZ = 3334
WRITE_FLAG = 0x80

NO_LIMIT = float("inf")
# What the data sheet allows.
WINDOWS = {
    "break": (3000, NO_LIMIT),
    "recovery": (1000, NO_LIMIT),
    "host_one": (0, 750),
    "host_zero": (1500, 2250),
    "host_cell": (3000, NO_LIMIT),
    "chip_one": (500, 750),
    "chip_zero": (1500, 2250),
    "chip_cell": (3000, 6000),
}
# What can still be understood from an old chip.
PLAIN_REPLY_LOWS = ((150, 1000), (1250, LONGEST_ZERO_US))

BREAK, HOST_BIT, CHIP_BIT, READ, WRITE, FAULT, TIMING = range(7)


class Low(NamedTuple):
    """In samples."""

    fall: int
    rise: int


class Decoder(srd.Decoder):
    api_version = 3
    id = "bq_dq"
    name = "DQ"
    longname = "Benchmarq DQ"
    desc = "One-wire bus of the bq2010, bq2011 and bq2050 gas gauges."
    license = "mit"
    inputs = ["logic"]
    outputs: List[str] = []
    tags = ["Embedded/industrial", "IC"]
    channels = ({"id": "dq", "name": "DQ", "desc": "Data line"},)
    options = (
        {"id": "chip", "desc": "Chip", "default": "bq2011", "values": tuple(registers.CHIPS)},
        {"id": "polarity", "desc": "Polarity", "default": "normal",
         "values": ("normal", "inverted")},
        {"id": "short_ones", "desc": "The host's 1 is under 50 us", "default": "no",
         "values": ("no", "yes")},
    )
    annotations = (
        ("break", "Break"),
        ("host-bit", "Host's bit"),
        ("chip-bit", "Chip's bit"),
        ("read", "Read"),
        ("write", "Write"),
        ("fault", "Spoilt transaction"),
        ("outside", "Outside the data sheet"),
    )
    annotation_rows = (
        ("bits", "Bits", (BREAK, HOST_BIT, CHIP_BIT)),
        ("transactions", "Transactions", (READ, WRITE, FAULT)),
        ("timing", "Timing", (TIMING,)),
    )

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.rate_hz = 0
        self.is_low = False
        self.lows: List[Low] = []  # the bits of the transaction under way
        self.last_break: Optional[Low] = None
        self.adrift = True  # pulses are no bits until a break, or silence
        self.busy = 0  # the sample at which the wire was last in use
        self.next_bit = 0  # the soonest at which one can begin

    def metadata(self, key: int, value: int) -> None:
        if key == srd.SRD_CONF_SAMPLERATE:
            self.rate_hz = value

    def start(self) -> None:
        self.output = self.register(srd.OUTPUT_ANN)
        # sigrok replaces the class's list of options with the user's choices.
        self.chosen: Dict[str, str] = getattr(self, "options")

    def samples(self, span_us: int) -> int:
        return span_us * self.rate_hz // 1000000

    def span_us(self, start: int, end: int) -> float:
        return (end - start) * 1e6 / self.rate_hz

    def note(self, start: int, end: int, kind: int, *texts: str) -> None:
        self.put(start, end, self.output, [kind, list(texts)])

    def look(self, conditions: List[Dict[Union[int, str], Union[int, str]]]) -> None:
        self.is_low = self.wait(conditions)[0] == (self.chosen["polarity"] == "inverted")

    def wait_until(self, low: bool, last: Optional[int] = None) -> bool:
        """Whether the wire comes to that level by the sample `last`."""
        if self.is_low != low and last is None:
            self.look([{0: "e"}])
        elif self.is_low != low and last is not None and last > self.samplenum:
            self.look([{0: "e"}, {"skip": last - self.samplenum}])
        return self.is_low == low

    def end_of_low(self) -> int:
        while True:
            self.wait_until(False)
            rise = self.samplenum
            if not self.wait_until(True, rise + self.samples(GLITCH_US - 1)):
                return rise

    def next_low(self, last: Optional[int]) -> Optional[Low]:
        """The next that is no glitch, if it begins by the sample `last`."""
        while self.wait_until(True, last):
            fall = self.samplenum
            low = Low(fall, self.end_of_low())
            if self.span_us(*low) >= GLITCH_US or (
                    self.chosen["short_ones"] == "yes" and fall >= self.next_bit and
                    not self.in_reply()):
                return low
        return None

    def fits(self, start: int, end: int, least_us: float, most_us: float) -> bool:
        blur_us = self.span_us(0, 1) if self.rate_hz < 1000000 else 0
        return least_us - blur_us <= round(self.span_us(start, end)) <= most_us + blur_us

    def check(self, window: str, start: int, end: int) -> None:
        if not self.fits(start, end, *WINDOWS[window]):
            self.note(start, end, TIMING, f"{window} of {self.span_us(start, end):.0f} us", "!")

    def bit(self, low: Low) -> int:
        return int(self.span_us(*low) <= LONGEST_ONE_US)

    def byte(self, index: int) -> int:
        return sum(self.bit(low) << n for n, low in enumerate(self.lows[8 * index:8 * index + 8]))

    def in_reply(self) -> bool:
        return len(self.lows) >= 8 and not self.byte(0) & WRITE_FLAG

    def deadline(self) -> Optional[int]:
        if self.adrift:
            return self.busy + self.samples(IDLE_US)
        if not self.in_reply():
            return self.busy + self.samples(PATIENCE_US) if self.lows else None
        first = len(self.lows) == 8
        return self.lows[-1].fall + self.samples(
            LONGEST_DELAY_US if first else LONGEST_REPLY_CELL_US)

    def conclude(self, fault: str = "cut short") -> None:
        """Ends the transaction under way, which has no value."""
        if self.in_reply():
            target = registers.name(self.chosen["chip"], self.byte(0))
            text = f"Read {target}: {'no reply' if len(self.lows) == 8 else fault}"
        else:
            text = f"Command {fault}"
        if self.lows:
            self.note(self.lows[0].fall, self.lows[-1].rise, FAULT, text, "Fault", "!")
        self.lows = []

    def complete(self) -> None:
        chip, address, value = self.chosen["chip"], self.byte(0) & ~WRITE_FLAG, self.byte(1)
        kind, verb = (READ, "Read") if self.in_reply() else (WRITE, "Write")
        target = registers.name(chip, address)
        self.note(self.lows[0].fall, self.lows[-1].rise, kind,
                  f"{verb} {target}: {registers.describe(chip, address, value)}",
                  f"{verb[0]} {target.split()[-1]} {value:02X}h", f"{value:02X}")
        self.lows = []

    def take_break(self, low: Low) -> None:
        self.conclude()
        self.note(low.fall, low.rise, BREAK, "Break", "B")
        self.check("break", *low)
        self.last_break, self.adrift = low, False

    def take_bit(self, low: Low) -> None:
        sender, kind = ("chip", CHIP_BIT) if self.in_reply() else ("host", HOST_BIT)
        # The data sheet has no figure for the time from a command to its reply.
        before = self.lows[-1] if self.lows and (sender, len(self.lows)) != ("chip", 8) else None
        self.lows.append(low)
        if (before and not self.fits(before.fall, low.fall, SHORTEST_CELL_US, NO_LIMIT)) or (
                sender == "chip" and not any(self.fits(*low, *lows) for lows in PLAIN_REPLY_LOWS)):
            self.conclude("garbled")
            self.adrift = True
            return
        self.note(low.fall, low.rise, kind, str(self.bit(low)))
        if self.last_break:
            self.check("recovery", self.last_break.rise, low.fall)
        if before:
            self.check(f"{sender}_cell", before.fall, low.fall)
        self.check(f"{sender}_{'one' if self.bit(low) else 'zero'}", *low)
        self.last_break = None
        if len(self.lows) == 16:
            self.complete()

    def take(self, low: Low) -> None:
        self.busy, self.next_bit = low.rise, low.fall + self.samples(SHORTEST_CELL_US)
        if self.span_us(*low) > LONGEST_ZERO_US:
            self.next_bit = low.rise + self.samples(SHORTEST_RECOVERY_US)
            self.take_break(low)
        elif self.adrift:
            self.note(low.fall, low.rise, FAULT, "Pulse out of turn", "?")
        else:
            self.take_bit(low)

    def decode(self) -> None:
        if self.rate_hz < LEAST_RATE_HZ:
            raise ValueError(f"DQ needs a known sample rate of {LEAST_RATE_HZ} Hz or more.")
        self.look([{"skip": 0}])
        if self.is_low:  # for how long is not known
            self.busy = self.end_of_low()
            self.adrift = self.span_us(0, self.busy) <= LONGEST_ZERO_US
        while True:
            low = self.next_low(self.deadline())
            if low:
                self.take(low)
            else:
                # What comes soon after a broken reply may be the rest of it.
                self.adrift = self.in_reply()
                self.conclude()
