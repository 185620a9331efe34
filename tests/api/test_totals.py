"""A chart's selection in mAh and Wh, and its lines for LMD and the chip's difference."""

import unittest

from harness import SimulatedBenchTest
from store_harness import make_released_store

VIEWS = "/history", "/runs/1"


class Totals(SimulatedBenchTest):
    def test_live_and_stored_they_are_the_integrals_of_what_was_known(self):
        for chip, cell_v in ("bq2011", 1.2), ("bq2050", 3.6):
            bench = self.start({"gauge.chip": chip})
            bench.put("/inputs", current_ma=-900, cell_v=cell_v, temp_c=20)
            bench.post("/runs", period_s=60)
            bench.advance(1200)
            bench.hold(600, lost=True)
            bench.hold(600, lost=False, current_ma=600, cell_v=cell_v * 1.1, temp_c=35)
            bench.post("/runs/1/stop")
            pack_v = 6 * cell_v
            wanted = {"from_s": 0, "to_s": 2400, "known_s": 1800, "charged_mah": 100,
                      "discharged_mah": 300, "charged_wh": 0.11 * pack_v,
                      "discharged_wh": 0.3 * pack_v, "mean_current_ma": -400, "mean_temp_c": 25,
                      "mean_pack_v": pack_v * 3.1 / 3, "mean_cell_v": cell_v * 3.1 / 3}
            for view in VIEWS:
                for key, value in bench.get(f"{view}/totals").items():
                    self.assertAlmostEqual(value, wanted[key], 3, (chip, view, key))
                part = bench.get(f"{view}/totals?from_s=100.5&to_s=1000.5")
                low, high = part["from_s"], part["to_s"]
                self.assertTrue(100.5 <= low < 200 and 900 < high <= 1000.5, part)
                self.assertAlmostEqual(part["discharged_mah"], (high - low) / 4, 2)
                for query in "from_s=1300&to_s=1700", "from_s=9000":
                    unknown = bench.get(f"{view}/totals?{query}")
                    self.assertEqual((unknown["known_s"], unknown["charged_mah"]), (0, None))


class Series(SimulatedBenchTest):
    def extremes(self, route, name):
        series = self.bench.get(route)["series"][name]
        return (min(value for value in series["min"] if value is not None),
                max(value for value in series["max"] if value is not None))

    def test_lmd_and_the_difference_show_in_a_short_range_and_a_long_one(self):
        self.bench.power_on("bq2011j", PROG4="L")
        self.bench.put("/inputs", current_ma=0, cell_v=1.2)
        self.bench.run({"wait_s": 16000}, {"write": {"LMD": 0x80, "NACH": 0x70}, "on": "dut"},
                       {"wait_s": 17000}, period_s=1)
        # A full count of 7Eh, at 10560 counts a mVh over 5 mOhm, and no self-discharge.
        step_mah = 256 / 10560 / 0.005
        for route in "/history", "/runs/1/history", "/runs/1/history?from_s=15990&to_s=16010":
            for name, steps in [("emu_lmd_mah", (0x7E, 0x7E)), ("dut_lmd_mah", (0x7E, 0x80)),
                                ("nac_difference_mah", (0x70 - 0x7E, 0))]:
                self.assertEqual(self.extremes(route, name),
                                 tuple(round(step * step_mah, 2) for step in steps), (route, name))
        lmd = self.bench.get("/runs/1/history?points=100")["series"]["dut_lmd_mah"]["max"]
        self.assertNotIn(None, lmd)

    def test_a_released_run_has_them(self):
        folder = self.scratch()
        make_released_store(folder)
        self.bench = self.start({"store.dir": folder})
        self.assertEqual(self.extremes("/runs/1/history", "dut_lmd_mah"), (1076.36, 1299.39))
        self.assertAlmostEqual(self.bench.get("/runs/1/totals")["discharged_mah"],
                               1300 * 3002 / 3600, 2)


if __name__ == "__main__":
    unittest.main()
