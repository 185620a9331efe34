"""The source of the manual's schematics. `./dev spice --draw` makes the pictures from it."""

from sheet import Sheet

PIN_X = 11  # where the pins of the box on the left end
HEADER = {2: 3, 3: 5, 4: 7, 12: 32, 13: 33, 16: 36, 20: 38, 21: 40, 24: 18, 25: 22}


def gpio(line: int) -> str:
    return f"GPIO{line}, pin {HEADER[line]}"


def one_line_shifter(sheet: Sheet, y: int) -> None:
    """From a 3.3 V pin on the left to DQ at x = 27. The supply comes in at (19, y - 5)."""
    sheet.wire((PIN_X, y), (23, y))
    sheet.part("resistor", "R1", "4.7k", (19, y - 5), (19, y))
    sheet.wire((19, y - 5), (25, y - 5), (25, y - 3))
    sheet.mosfet("Q1", (25, y), gate="up")


def switch(sheet: Sheet, y: int, transistor: str, series: str, hold_off: str) -> None:
    """A GPIO line pulls (28, y - 2) to ground while it is high."""
    sheet.part("resistor", series, "470", (PIN_X, y), (18, y))
    sheet.part("resistor", hold_off, "4.7k", (18, y), (18, y + 4))
    sheet.ground((18, y + 4))
    sheet.wire((18, y), (25, y))
    sheet.mosfet(transistor, (28, y))
    sheet.ground((28, y + 2))


def two_line_shifter(sheet: Sheet, y: int, dq_x: int) -> None:
    """The line that listens is at y, DQ at y + 2, and the line that drives at y + 8."""
    sheet.wire((PIN_X, y), (22, y))
    sheet.part("resistor", "R4", "10k", (14, y - 4), (14, y))
    sheet.rail((14, y - 4), "3.3 V")
    sheet.mosfet("Q2", (22, y + 2), gate="right")
    sheet.ground((22, y + 4))
    sheet.wire((25, y + 2), (dq_x, y + 2))
    switch(sheet, y + 8, "Q1", "R1", "R3")
    sheet.wire((28, y + 6), (28, y + 2))
    sheet.part("resistor", "R6", "1M", (36, y + 2), (36, y + 6))
    sheet.ground((36, y + 6))


INA_PINS = {"3.3 V, pin 1": 6, gpio(3): 8, gpio(2): 10, "Ground, pin 6": 12}


def ina228(sheet: Sheet) -> None:
    """VBUS ends at (29, 6), and the sense leads at (37, 9) for SR and (37, 12) for VSS."""
    sheet.box("U1", "INA228", (19, 4), (28, 13), {"VS": 6, "SCL": 8, "SDA": 10, "GND": 12},
              {"VBUS": 6, "IN+": 9, "IN-": 12})
    for y in INA_PINS.values():
        sheet.wire((PIN_X, y), (18, y))
    sheet.rail((14, 6), "3.3 V")
    sheet.ground((16, 12))
    sheet.part("resistor", "R7", "10", (29, 9), (37, 9))
    sheet.part("resistor", "R8", "10", (29, 12), (37, 12))


def usb_adapter() -> Sheet:
    sheet = Sheet("usb-adapter", "A USB adapter alone", 52, 21)
    sheet.box("U1", "USB adapter", (1, 3), (10, 18),
              right={"3V3": 5, "RX": 10, "TX": 14, "GND": 17})
    sheet.box("B1", "Pack", (43, 3), (51, 18), {"PACK+": 5, "DQ": 10, "PACK-": 17})
    one_line_shifter(sheet, 10)
    sheet.wire((PIN_X, 5), (19, 5))
    sheet.part("diode", "D1", "BAT85", (15, 10), (15, 14))
    sheet.wire((PIN_X, 14), (15, 14))
    sheet.wire((27, 10), (42, 10))
    sheet.part("resistor", "R2", "10k", (34, 5), (34, 10))
    sheet.wire((34, 5), (42, 5))
    sheet.part("zener", "D2", "6.2 V", (34, 17), (34, 10))
    sheet.wire((PIN_X, 17), (42, 17))
    sheet.text(1, 19.6, "Q1's source faces the adapter. D1's band faces TX, and D2's faces DQ.")
    return sheet


def relay(sheet: Sheet, y: int, ref: str, diode: str) -> None:
    sheet.wire((28, y - 2), (34, y - 2), (34, y + 1))
    sheet.part("coil", ref, "5 V relay", (34, y - 2), (41, y - 2))
    sheet.part("diode", diode, "1N4148", (34, y + 1), (41, y + 1))
    sheet.wire((41, y - 2), (41, y + 1))
    sheet.rail((41, y - 2), "5 V")


def pack_bench() -> Sheet:
    sheet = Sheet("pack-bench", "The Pi bench with a pack", 68, 70)
    sheet.box("U2", "Raspberry Pi", (1, 3), (10, 67), right={
        **INA_PINS, gpio(21): 20, gpio(20): 28, gpio(16): 36, "5 V, pin 2": 42, gpio(24): 45,
        gpio(25): 53, gpio(4): 64})
    sheet.box("B1", "Pack", (54, 3), (67, 39), {
        "PACK+": 6, "Sense resistor, SR's end": 9, "Sense resistor, VSS's end": 12,
        "VCC, chip's pin 16": 17, "DQ, chip's pin 13": 22, "DISP, chip's pin 10": 34, "PACK-": 37})
    ina228(sheet)
    sheet.wire((29, 6), (46, 6))
    sheet.rail((41, 6), "FUSED+")
    sheet.part("fuse", "F1", "Fuse", (46, 6), (53, 6))
    sheet.wire((37, 9), (53, 9))
    sheet.wire((37, 12), (53, 12))
    sheet.ground((51, 12))
    sheet.tag((53, 37), "PACK-")

    two_line_shifter(sheet, 20, 53)
    sheet.part("resistor", "R2", "10k", (46, 17), (46, 22))
    sheet.wire((46, 17), (53, 17))
    switch(sheet, 36, "Q3", "R9", "R10")
    sheet.wire((28, 34), (53, 34))

    sheet.wire((PIN_X, 42), (13, 42))
    sheet.rail((13, 42), "5 V")
    switch(sheet, 45, "Q4", "R11", "R5")
    relay(sheet, 45, "K1", "D1")
    switch(sheet, 53, "Q5", "R12", "R13")
    relay(sheet, 53, "K2", "D2")
    sheet.wire((46, 44), (46, 42))
    sheet.rail((46, 42), "FUSED+")
    sheet.contact("K1", (46, 44), uses_nc=True)
    sheet.wire((50, 43), (58, 43))
    sheet.wire((50, 45), (50, 52))
    sheet.contact("K2", (50, 52), uses_nc=False)
    sheet.wire((54, 51), (58, 51))
    sheet.box("A1", "Charger", (59, 41), (67, 48), {"+": 43, "-": 47})
    sheet.box("A2", "Load", (59, 49), (67, 56), {"+": 51, "-": 55})
    sheet.tag((58, 47), "PACK-")
    sheet.tag((58, 55), "PACK-")

    sheet.box("U3", "DS18B20", (25, 58), (33, 67), {"VDD": 60, "DQ": 64, "GND": 66})
    sheet.wire((PIN_X, 64), (24, 64))
    sheet.part("resistor", "R14", "4.7k", (14, 60), (14, 64))
    sheet.wire((14, 60), (24, 60))
    sheet.rail((14, 60), "3.3 V")
    sheet.ground((24, 66))
    sheet.text(36, 61, "The charger and the load must float: no path to earth or to the Pi.")
    sheet.text(36, 62.2, "Take U1's own shunt off its board, and leave its VBUS jumper open.")
    sheet.text(36, 63.4, "Ground meets the pack once, by a lead of its own to VSS's end.")
    sheet.text(36, 64.6, "Arrows of one name are joined.")
    return sheet


def stand_in() -> Sheet:
    sheet = Sheet("stand-in", "Standing in for a chip", 68, 37)
    sheet.box("U2", "Raspberry Pi", (1, 3), (10, 33),
              right={**INA_PINS, gpio(13): 20, gpio(12): 28})
    sheet.box("A1", "Tool or charger", (58, 3), (67, 25), {"PACK+": 5, "PACK-": 18, "DQ": 22})
    ina228(sheet)
    sheet.wire((29, 6), (33, 6), (33, 3), (53, 3), (53, 5), (57, 5))
    sheet.part("fuse", "F1", "Fuse", (47, 3), (47, 7))
    sheet.part("cells", "B1", "Cells", (47, 12), (47, 7))
    sheet.text(46.2, 8.2, "+")
    sheet.wire((37, 12), (52, 12))
    sheet.ground((52, 12))
    sheet.part("resistor", "RS", "Sense resistor", (47, 12), (47, 18))
    sheet.wire((37, 9), (40, 9), (40, 18), (57, 18))
    two_line_shifter(sheet, 20, 57)
    sheet.text(1, 34.6, "Drawn for a bq2011 or bq2011J. For a bq2010 or bq2050, the ground and R8 "
                        "go to RS's PACK- end, and R7 to its cells' end.")
    sheet.text(1, 35.8, "A1 pulls DQ up, and must float. Wires that cross without a dot are not "
                        "joined.")
    return sheet


def bare_chip() -> Sheet:
    sheet = Sheet("bare-chip", "The bare chip", 60, 56)
    sheet.box("U2", "AD/DA board", (1, 3), (10, 51), right={
        "5V": 6, "AD2": 11, "DAC1": 14, "AD0": 19, "DAC0": 22, "AD1": 29, "3V3": 35, "AGND": 40,
        gpio(20): 49})
    sheet.text(5.5, 4.6, "on the Pi", "middle")
    sheet.box("U1", "Gas gauge", (51, 3), (59, 51), {
        "VCC, pin 16": 6, "DISP, pin 10": 8, "SB, pin 11": 14, "SR, pin 9": 22, "VSS, pin 8": 29,
        "DQ, pin 13": 49})

    sheet.rail((13, 6), "5 V")
    sheet.wire((PIN_X, 6), (15, 6))
    sheet.part("resistor", "R3", "1k", (15, 6), (23, 6))
    sheet.wire((23, 6), (50, 6))
    sheet.wire((48, 6), (48, 8), (50, 8))
    for y, to_adc, from_dac, value in (14, "R4", "R5", "1k"), (22, "R6", "R7", "10k"):
        sheet.part("resistor", to_adc, "1k", (PIN_X, y - 3), (27, y - 3))
        sheet.wire((27, y - 3), (27, y), (50, y))
        sheet.part("resistor", from_dac, value, (PIN_X, y), (27, y))
    for y, ref in (6, "C1"), (14, "C2"), (22, "C3"):
        sheet.part("capacitor", ref, "100n", (41, y), (41, y + 3))
        sheet.rail((41, y + 3), "VSS", down=True)
    sheet.part("resistor", "R8", "2.49k", (32, 22), (32, 26))
    sheet.ground((32, 26))

    sheet.part("resistor", "R9", "1k", (PIN_X, 29), (27, 29))
    sheet.wire((27, 29), (50, 29))
    sheet.rail((47, 29), "VSS")
    sheet.rail((13, 35), "3.3 V")
    sheet.wire((PIN_X, 35), (15, 35))
    sheet.part("resistor", "R10", "11k", (15, 35), (21, 35))
    sheet.part("resistor", "R11", "1k", (21, 35), (21, 40))
    sheet.wire((PIN_X, 40), (21, 40))
    sheet.ground((17, 40))
    sheet.wire((21, 35), (27, 35))
    sheet.amplifier("U3", "MCP6002", (30, 36))
    sheet.rail((30, 34), "3.3 V")
    sheet.ground((30, 38))
    sheet.wire((27, 37), (26, 37), (26, 40), (35, 40), (35, 36))
    sheet.wire((33, 36), (38, 36), (38, 29))
    sheet.part("resistor", "R12", "100", (38, 36), (38, 40))
    sheet.ground((38, 40))
    sheet.part("capacitor", "C4", "100n", (45, 35), (45, 39))
    sheet.rail((45, 35), "3.3 V")
    sheet.ground((45, 39))

    one_line_shifter(sheet, 49)
    sheet.rail((19, 44), "3.3 V")
    sheet.wire((27, 49), (50, 49))
    sheet.part("resistor", "R2", "10k", (41, 45), (41, 49))
    sheet.rail((41, 45), "5 V")
    sheet.text(1, 52.5, "VSS is not ground: U3 holds it 0.275 V higher. Arrows of one name are "
                        "joined. No pack, charger or load may be connected.")
    sheet.text(1, 53.7, "U3's other half: pin 5 to ground, pin 6 to pin 7. C4 goes beside U3; C1 "
                        "to C3 go beside U1.")
    sheet.text(1, 54.9, "Straps: 100k to VCC for H, 100k to VSS for L, and nothing for Z. U1's "
                        "other pins stay open.")
    return sheet


def all_sheets() -> list[Sheet]:
    return [usb_adapter(), pack_bench(), bare_chip(), stand_in()]
