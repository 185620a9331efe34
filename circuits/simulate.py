"""Runs the bare-chip circuit, as drawn, in ngspice at every corner of its parts' tolerances."""

import itertools
import pathlib
import re
import subprocess
import sys
from collections.abc import Iterator

from benches import bare_chip

Case = dict[str, float]
MODELS = pathlib.Path(__file__).with_name("bare-chip-models.cir")
SHEET = bare_chip()
NETS = {point: re.sub(r"\W", "", name if name[0] in "0n" else f"rail{name}").lower()
        for point, name in SHEET.nets().items()}
PINS = {pin.split(",")[0]: NETS[point] for part in SHEET.parts if part.ref in ("U1", "U2")
        for pin, point in part.pins.items()}
PROBES = ["VCC", "SB", "SR", "VSS", "DQ", "AD0", "AD1", "AD2", "GPIO20", "3V3"]
VECTORS = " ".join(f"v({PINS[probe]})" for probe in PROBES)
OHMS = {part.ref: float(part.value.replace("k", "e3")) for part in SHEET.parts
        if part.ref.startswith("R")}
# These four set SR and VSS, and take every mix of corners; the others move together.
DIVIDERS = ["R7", "R8", "R10", "R11"]
TOLERANCE, SUPPLY_TOLERANCE, AMPLIFIER_OFFSET_V = 0.01, 0.05, 0.0045
# The daemon's lowest and highest share of the DAC's scale, less a DAC8552's zero and gain errors.
LOWEST_SHARE, HIGHEST_SHARE = 0.0135 + 0.012 / 3.135, 0.991 * 0.998 - 0.012 / 3.135
SOURCES = ["supply5", "supply33", "share_a", "share_b", "dac_on", "pi_pulls", "chip_pulls",
           "amplifier_offset"]
# The chip's 5 V, the 3.3 V, and the ADC's own 5 V, each on or off.
POWER = {"both powered": (1, 1, 1), "the chip unpowered": (0, 1, 1),
         "the board unpowered": (1, 0, 0), "the Pi halted": (1, 0, 1)}
RAMP_S = 0.001


def netlist() -> str:
    lines = ["bare chip", f".global {' '.join(SOURCES)}", MODELS.read_text()]
    for part in SHEET.parts:
        nets = " ".join(NETS[point] for point in part.pins.values())
        lines.append(f"{part.ref} {nets} {part.value}" if part.ref[0] in "RC"
                     else f"X{part.ref} {nets} {part.ref}")
    return "\n".join(lines + [f"V{name} {name} 0 dc 0" for name in SOURCES])


def ngspice(commands: list[str]) -> list[Case]:
    """The probes at each point that the commands print."""
    deck = "\n".join([netlist(), ".options reltol=1e-6 vntol=1e-8", ".control",
                      "set numdgt=9 width=400 nobreak", *commands, "quit", ".endc", ".end"])
    done = subprocess.run(["ngspice", "-n", "-b"], input=deck, text=True, capture_output=True)
    if done.returncode or re.search("error|abort|too small", done.stdout + done.stderr, re.I):
        sys.exit(f"ngspice failed:\n{done.stderr[-2000:]}")
    rows = [line.split() for line in done.stdout.splitlines() if re.match(r"\d+\t", line)]
    return [dict(zip(PROBES, map(float, row[-len(PROBES):]))) for row in rows]


def alter(case: Case) -> list[str]:
    return [f"alter {name if name in OHMS else 'V' + name} = {value:.9g}"
            for name, value in case.items()]


def corners() -> Iterator[Case]:
    for *signs, others, rail, offset in itertools.product((-1, 1), repeat=len(DIVIDERS) + 3):
        sign = dict(zip(DIVIDERS, signs))
        yield {**{ref: ohms * (1 + TOLERANCE * sign.get(ref, others))
                  for ref, ohms in OHMS.items()},
               "supply33": 3.3 * (1 + SUPPLY_TOLERANCE * rail),
               "supply5": 5 * (1 + SUPPLY_TOLERANCE * others),
               "amplifier_offset": AMPLIFIER_OFFSET_V * offset}


def solve(changes: list[Case], power: tuple[int, int, int] = (1, 1, 1)) -> list[list[Case]]:
    """For each corner, the probes after each of these changes to a circuit at rest."""
    rest = {"share_a": 0.418, "share_b": 0.614, "dac_on": 1, "pi_pulls": 0, "chip_pulls": 0}
    commands = []
    for corner in corners():
        commands += alter({**corner, "supply5": corner["supply5"] * power[0],
                           "supply33": corner["supply33"] * power[1]})
        for change in changes:
            commands += [*alter(rest | change), "op", f"print col {VECTORS}", "destroy all"]
    points = ngspice(commands)
    if len(points) != len(changes) * len(list(corners())):
        sys.exit(f"ngspice gave only {len(points)} points")
    return [points[i:i + len(changes)] for i in range(0, len(points), len(changes))]


def ramp(name: str, start_s: float, first: float, last: float, length_s: float = RAMP_S) -> str:
    return f"alter @V{name}[pwl] = [ 0 {first} {start_s} {first} {start_s + length_s} {last} ]"


class Report:
    def __init__(self) -> None:
        self.failed = False

    def expect(self, what: str, values: list[float], low: float, high: float) -> None:
        good = bool(values) and low <= min(values) and max(values) <= high
        self.failed |= not good
        print(f"{'ok' if good else 'FAILED'}: {what}: {min(values):.4g} to {max(values):.4g} "
              f"(must be within {low:g} to {high:g})")

    def ratings(self, when: str, points: list[Case], avdd_v: float) -> None:
        self.expect(f"{when}: the chip's pins above VSS, V",
                    [p[pin] - p["VSS"] for p in points for pin in ("VCC", "SB", "SR", "DQ")],
                    -0.3, 7)
        self.expect(f"{when}: the ADC's pins, V",
                    [p[pin] for p in points for pin in ("AD0", "AD1", "AD2")], -0.3, avdd_v + 0.3)
        self.expect(f"{when}: the GPIO line, V", [p["GPIO20"] for p in points], -0.3, 3.6)


def check_ratings(report: Report) -> None:
    """The circuit is linear in the codes, so their ends are its extremes. Power-on is code 0."""
    outputs: list[Case] = [{"share_a": a, "share_b": b} for a in (0, 1) for b in (0, 1)]
    wires: list[Case] = [{}, {"pi_pulls": 1}, {"chip_pulls": 1}]
    changes = [dac | wire for dac in outputs + [{"dac_on": 0}] for wire in wires]
    for when, power in POWER.items():
        report.ratings(when, sum(solve(changes, power), []), 4.75 * power[2])


def check_power_ramps(report: Report) -> None:
    """In each order, with the DAC at zero and VSS as high as it gets."""
    corner = max(corners(), key=lambda c: (
        c["supply33"] * c["R11"] / (c["R10"] + c["R11"]) + c["amplifier_offset"], c["supply5"]))
    commands = alter(corner | {"dac_on": 1})
    for rising, lead_s in itertools.product((True, False), (-0.003, 0, 0.003)):
        for name, start_s in ("supply5", 0.004), ("supply33", 0.004 + lead_s):
            commands.append(ramp(name, start_s, *sorted((0, corner[name]), reverse=not rising)))
        commands += ["tran 10u 12m", f"print col {VECTORS}"]
    report.ratings("power coming and going", ngspice(commands), 4.75)


def check_function(report: Report) -> None:
    solved = solve([{"share_a": LOWEST_SHARE, "share_b": LOWEST_SHARE},
                    {"share_a": HIGHEST_SHARE, "share_b": HIGHEST_SHARE},
                    {}, {"chip_pulls": 1}, {"pi_pulls": 1}, {"share_a": 0.418 + 1 / 65536}])
    low, high, rest, chip_low, pi_low, one_more = (list(points) for points in zip(*solved))

    def above_vss(points: list[Case], pin: str, unit: float = 1) -> list[float]:
        return [(p[pin] - p["VSS"]) / unit for p in points]

    def sr_change_uv(points: list[Case]) -> list[float]:
        return [a - b for a, b in zip(above_vss(points, "SR", 1e-6), above_vss(rest, "SR", 1e-6))]

    report.expect("VSS, V", [p["VSS"] for p in rest], 0.25, 0.3)
    report.expect("the lowest SR, mV", above_vss(low, "SR", 1e-3), -300, -230)
    report.expect("the highest SR, mV", above_vss(high, "SR", 1e-3), 330, 2000)
    report.expect("one step of SR, uV", sr_change_uv(one_more), 9, 11)
    report.expect("the lowest SB, V", above_vss(low, "SB"), -0.3, 0)
    report.expect("the highest SB, V", above_vss(high, "SB"), 2.4, 7)
    report.expect("the ADC's pin with SB at 2.4 V, V", [p["VSS"] + 2.4 for p in rest], 0, 2.75)
    report.expect("the ADC's pin at the lowest SR, V", [p["AD0"] for p in low], 0.002, 2.75)
    report.expect("the ADC's error on SR, %", [
        100 * ((p["AD0"] - p["AD1"]) / (p["SR"] - p["VSS"]) - 1) for p in low + high], -0.05, 0.05)
    report.expect("VCC, which must be 1.5 V over SB, V", above_vss(rest, "VCC"), 3.9, 6.5)
    report.expect("DQ's high over VCC, V", [p["DQ"] - p["VCC"] for p in rest], 0, 1)
    report.expect("the Pi's low at the chip, V", above_vss(pi_low, "DQ"), -0.3, 0.8)
    report.expect("the chip's low at the Pi, V", [p["GPIO20"] for p in chip_low], 0, 0.8)
    report.expect("what DQ does to SR, uV", sr_change_uv(chip_low) + sr_change_uv(pi_low), -10, 10)


def check_settling(report: Report) -> None:
    """After a write the ADC spends 10 ms on VSS, then reads SB; SR comes 30 ms later."""
    steps = [ramp(name, 1e-4, 0, 1, 1e-5) for name in ("share_a", "share_b")]
    points = ngspice([*alter({"supply5": 5, "supply33": 3.3, "dac_on": 1}), *steps,
                      "tran 100u 50m", "linearize", f"print col {VECTORS}"])
    report.expect("still to settle 10 ms after a full step, uV",
                  [(points[101][pin] - points[-1][pin]) * 1e6 for pin in ("AD0", "AD2")], -5, 5)
    report.expect("that step of SR, V", [points[-1]["AD0"] - points[0]["AD0"]], 0.6, 0.7)


def main() -> int:
    report = Report()
    print(f"{len(list(corners()))} corners")
    for check in check_ratings, check_power_ramps, check_function, check_settling:
        check(report)
    return report.failed


if __name__ == "__main__":
    sys.exit(main())
