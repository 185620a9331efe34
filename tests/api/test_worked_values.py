"""The worked values of docs/emulation.md, through the REST API, on both devices."""

import unittest

from harness import SimulatedBenchTest

COLUMNS = ("FLGS1", "FLGS2", "TMPGG", "LMD", "CPI")


class WorkedValues(SimulatedBenchTest):
    def check(self, status, nac, *registers):
        for device in ("emu", "dut"):
            with self.subTest(device=device, nac=nac):
                self.assertAlmostEqual(status[device]["nac"], nac, delta=2)
                self.assertEqual([status[device]["registers"][name] for name in COLUMNS],
                                 list(registers))
        self.assertEqual(status["compare"]["verdict"], "match")

    def test_a_learning_cycle(self):
        hold = self.bench.hold
        self.check(hold(0, sr_mv=0, sb_v=1.2), 0, 0x50, 0x00, 0x60, 0x86, 0)
        self.check(hold(1800, sr_mv=-6.5, sb_v=1.4), 16298, 0xD0, 0x80, 0x67, 0x86, 1)
        self.check(hold(3600), 34304, 0x90, 0x80, 0x6F, 0x86, 1)
        self.check(hold(3000, sr_mv=6.5, sb_v=1.2), 5696, 0x18, 0x00, 0x62, 0x86, 1)
        self.check(hold(2, sb_v=0.85), 5676, 0x1A, 0x00, 0x62, 0x86, 1)
        self.check(hold(60, sr_mv=-6.5, sb_v=1.3), 287, 0x80, 0x80, 0x60, 0x6F, 0)
        self.assertEqual([event["lmd"] for event in self.bench.events("learned")], [0x6F])

    def from_full(self, seconds, **inputs):
        self.bench.power_on(SEG5="L")
        return self.bench.hold(seconds, **inputs)

    def test_charging_a_full_pack(self):
        self.check(self.from_full(10, sr_mv=-6.5, sb_v=1.4), 34304, 0x90, 0x80, 0x6F, 0x86, 0)

    def test_a_day_at_rest(self):
        self.check(self.from_full(86400, sr_mv=0, sb_v=1.2), 33878, 0x58, 0x00, 0x6F, 0x86, 0)

    def test_an_overload_hides_edv(self):
        self.check(self.from_full(60, sr_mv=120, sb_v=0.8), 22161, 0x58, 0x21, 0x6A, 0x86, 0)

    def test_a_cold_discharge(self):
        status = self.from_full(600, sr_mv=6.5, sb_v=1.2, temp_c=-15)
        self.check(status, 27727, 0x58, 0x00, 0x29, 0x86, 0)

    def test_bq2011j(self):
        self.bench.power_on("bq2011j", PROG3="L", PROG4="L")
        self.check(self.bench.hold(60, sr_mv=50, sb_v=1.2), 25721, 0x58, 0x21, 0x6B, 0x8C, 0)

    def test_bq2010(self):
        self.bench.power_on("bq2010", PROG4="L")
        status = self.bench.hold(3600, sr_mv=100, sb_v=1.3, temp_c=35)
        self.check(status, 14389, 0xD0, 0x80, 0x76, 0x84, 1)

    def test_bq2050(self):
        self.bench.power_on("bq2050", PROG2="L", PROG3="H", PROG6="H")
        status = self.bench.hold(1800, sr_mv=-30, sb_v=1.9, temp_c=5)
        self.check(status, 21120, 0x58, 0x10, 0x47, 0x78, 0)
        self.assertAlmostEqual(self.bench.get("/dut/registers/CAC")["value"], 14692, delta=2)


if __name__ == "__main__":
    unittest.main()
