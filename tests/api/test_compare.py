"""The comparison, as the daemon feeds it."""

import unittest

from harness import SimulatedBenchTest

CYCLE_S = 4 * 3600


class Compare(SimulatedBenchTest):
    def test_a_chip_within_tolerance_never_diverges(self):
        self.bench.put("/dut/faults", gain_error_pct=-3.5, offset_error_uv=120)
        self.bench.advance(3 * CYCLE_S)
        compare = self.bench.get("/compare")
        self.assertEqual((compare["verdict"], compare["first_divergence"]), ("match", None))

    def test_each_fault_is_caught_and_explained(self):
        names = [choice["name"] for choice in self.bench.get("/dut/faults")["fault_choices"]]
        cases = [{"fault": name, "gain_error_pct": 0} for name in names if name != "none"]
        for faults in cases + [{"fault": "none", "gain_error_pct": 8}]:
            with self.subTest(faults=faults):
                self.bench.put("/dut/faults", **faults)
                self.bench.power_on()
                self.bench.advance(CYCLE_S)
                first = self.bench.get("/compare")["first_divergence"]
                self.assertEqual(first["register"]["verdict"], "diverged")
                self.assertIn(first["explanation"],
                              [event["text"] for event in self.bench.events("divergence")])

    def test_the_gain_error_is_estimated(self):
        self.bench.put("/dut/faults", gain_error_pct=3)
        self.bench.hold(1500, sr_mv=-12, sb_v=1.3)
        self.bench.hold(1500, sr_mv=6)
        estimate = self.bench.get("/compare")["gain_error_pct"]
        self.assertAlmostEqual(estimate["value"], 3, delta=estimate["uncertainty"])
        self.assertLess(estimate["uncertainty"], 3)

    def test_sync_starts_from_the_chip_and_says_what_is_unknown(self):
        self.bench.put("/dut/registers/LMD", value=0x60)
        self.bench.put("/dut/registers/NACH", value=0x30)
        self.assertLessEqual({"LMD", "NAC"}, set(self.bench.get("/compare")["diverged"]))
        compare = self.bench.post("/compare/sync")
        self.assertEqual((compare["verdict"], compare["unknown"], compare["first_divergence"]),
                         ("match", ["DCR"], None))
        self.assertEqual(self.bench.status()["emu"]["nac"], 0x3000)

    def test_the_first_divergence_is_kept_with_its_time_and_inputs(self):
        self.bench.hold(100, sr_mv=-3, sb_v=1.25)
        self.bench.put("/dut/faults", fault="stuck_flag")
        self.bench.put("/dut/faults", fault="none")
        self.bench.hold(100, sr_mv=-5)
        compare = self.bench.get("/compare")
        first = compare["first_divergence"]
        self.assertEqual((compare["verdict"], first["time_s"], first["inputs"]["sr_mv"]),
                         ("match", 100, -3))

    def test_comparing_and_syncing_never_write(self):
        self.bench.advance(5)
        self.bench.post("/compare/sync")
        frames = self.bench.get("/dq/trace?limit=256")["transactions"]
        self.assertLess(len(frames), 256)
        self.assertEqual({frame["operation"] for frame in frames}, {"read"})


if __name__ == "__main__":
    unittest.main()
