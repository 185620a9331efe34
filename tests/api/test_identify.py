"""Identify, through the daemon and the client. tests/unit/identify has the ranking's own tests."""

import unittest

from client_harness import ClientTest


class Identify(ClientTest):
    def best(self, **request):
        found = self.bench.post("/dut/identify", **request)
        return [(entry["chip"], entry["straps"]) for entry in found["candidates"]
                if entry["likelihood"] == "likely"]

    def test_it_finds_the_packs_chip_whichever_the_bench_takes_it_for(self):
        prog = {f"PROG{pin}": "Z" for pin in range(1, 7)}
        for chip, straps in [("bq2011", {"PFC": "L", "MODE": "LED"}), ("bq2011j", {"SPFC": "H"}),
                             ("bq2010", {**prog, "PROG1": "H", "PROG4": "L"}), ("bq2050", prog)]:
            for taken_for in "bq2011", "bq2050":
                with self.subTest(chip=chip, taken_for=taken_for):
                    self.bench.power_on(taken_for)
                    self.bench.put("/simulation", chip=chip, straps=straps)
                    found_chip, found_straps = self.best()[0]
                    self.assertEqual(found_chip, chip)
                    self.assertLessEqual(straps.items(), found_straps.items())

    def test_it_changes_nothing_and_needs_no_lease(self):
        self.half_full()
        before = self.bench.hold(100, current_ma=-1300)
        self.bench.post("/lease", holder="another")
        self.assertEqual(self.bench.request("POST", "/dut/identify").json["simulated"], True)
        after = self.bench.status()
        self.assertEqual((after["dut"]["registers"], after["time_s"], after["compare"]["verdict"]),
                         (before["dut"]["registers"], before["time_s"], "match"))
        self.assertProblem(self.bench.request("POST", "/dut/identify", {"watch_s": 1}), 409,
                           "lease")

    def learn(self):
        self.bench.hold(5400, sr_mv=-6.5, sb_v=1.4)
        self.bench.hold(2000, sr_mv=6.5, sb_v=1.2)
        self.bench.hold(2, sb_v=0.85)
        self.bench.hold(600, sr_mv=-6.5, sb_v=1.3)
        self.assertFalse(self.bench.hold(100, sr_mv=0)["dut"]["flags"]["CI"])

    def test_a_current_tells_a_learned_bq2011_from_a_bq2011j(self):
        self.learn()
        self.assertEqual({chip for chip, _ in self.best()}, {"bq2011", "bq2011j"})
        self.bench.put("/inputs", sr_mv=6.5)
        self.assertEqual({chip for chip, _ in self.best()}, {"bq2011", "bq2011j"})
        self.assertEqual({chip for chip, _ in self.best(watch_s=10)}, {"bq2011"})
        self.bench.advance(100)
        self.assertEqual({chip for chip, _ in self.best()}, {"bq2011"})

    def test_it_watches_by_itself_while_the_clock_runs(self):
        self.half_full()
        self.bench.hold(1, sr_mv=6.5)
        self.bench.put("/clock", speed=20)
        # 6.5 mV x 5280 counts a mVh
        self.assertAlmostEqual(self.bench.post("/dut/identify")["counts_per_s"], -9.53, delta=1)

    def test_a_full_gauge_that_cannot_count_up_is_not_taken_for_slow(self):
        self.bench.hold(6000, sr_mv=-6.5, sb_v=1.4)
        found = self.bench.post("/dut/identify", watch_s=10)
        self.assertEqual((found["counts_per_s"], found["candidates"][0]["likelihood"]),
                         (None, "likely"))

    def test_the_sense_resistor_against_a_meter_with_an_adc_and_without(self):
        self.half_full()
        self.bench.hold(1, sr_mv=10)
        sense = self.json("identify", "--current-ma=-500", "--watch-s=5")["sense"]
        self.assertEqual((sense["mohm"], sense["method"]), (20, "adc"))
        self.bench.put("/inputs", lost=True)
        found = self.json("identify", "--current-ma=500", "--watch-s=60")
        self.assertEqual((found["sr_mv"], found["sense"]["method"]), (None, "chip"))
        self.assertAlmostEqual(found["sense"]["mohm"], 20, delta=0.2)
        # 34304 counts at 5280 a mVh, through 20 mOhm
        self.assertAlmostEqual(found["candidates"][0]["pfc_mah"], 325, delta=4)

    def test_a_chip_alone(self):
        self.bench = self.start({"source.type": "none", "dq.host": "sim", "gauge.chip": "bq2010"})
        text = self.text("identify", "--sense-mohm=50")
        self.assertRegex(text, r"like a bq2010\. \(simulated\)\n +likely +bq2010 .* 528 mAh after")
        self.assertIn("cannot tell a bq2012 or a bq2014", text)

    def test_no_chip_and_bad_input_are_refused(self):
        for body, word in (({"current_ma": 0}, "meter"), ({"watch_s": 601}, "600"),
                           ({"sense_mohm": "5"}, "number"), ({"chip": "x"}, "current_ma")):
            self.assertProblem(self.bench.request("POST", "/dut/identify", body), 400, word)
        for wire, status in ("unplugged", 504), ("stuck_low", 502), ("cut_replies", 502):
            self.bench.put("/dut/faults", wire=wire)
            self.assertProblem(self.bench.request("POST", "/dut/identify"), status)
        self.bench = self.start({"dq.host": "off"})
        self.refused("no chip under test", "identify")


if __name__ == "__main__":
    unittest.main()
