"""A log that is uploaded to the simulated bench, against what `bqbench replay` makes of it."""
import json
import subprocess
import unittest

from harness import CLIENT, SimulatedBenchTest

FOUR_CELLS = b"time_s,current_A,voltage_V\n0,1.3,5.6\n1800,-1.3,4.8\n1900,0,5.0\n"


def offline(log, *options):
    return json.loads(subprocess.run([CLIENT, "replay", "-", "--json", *options], input=log,
                                     check=True, capture_output=True).stdout)


class Export(SimulatedBenchTest):
    def export(self, settings, chip="bq2011", cell_v=1.2):
        """A run from mid-life with a write and a gap in it, and the emulation at its end."""
        other = self.start(settings)
        other.power_on(chip)
        other.hold(4000, current_ma=900, cell_v=cell_v)
        run = other.run({"set": {"current_ma": -300, "cell_v": cell_v}}, {"wait_s": 700},
                        {"write": {"BATID": 9}}, {"set": {"lost": True}}, {"wait_s": 50},
                        {"set": {"lost": False}}, {"wait_s": 250}, period_s=60)
        return other.request("GET", f"/runs/{run['id']}/export.csv").body, other.status()["emu"]

    def test_the_bench_ends_where_the_run_and_the_client_do(self):
        for settings, chip, cell_v in [({}, "bq2011", 1.2),
                                       ({"pack.sense_mohm": 50, "pack.cells": 2}, "bq2050", 3.6)]:
            with self.subTest(chip):
                log, end = self.export(settings, chip, cell_v)
                reply = self.bench.call("POST", "/replay", log)
                status = self.bench.hold(1000)
                self.assertGreater(end["nac"], 10000)
                self.assertEqual(status["emu"]["registers"], end["registers"])
                self.assertEqual(status["dut"]["registers"], end["registers"])
                self.assertEqual(status["emu"]["nac_mah"], end["nac_mah"])
                reply["log"].pop("warnings")
                self.assertEqual({**offline(log), "event_count": len(reply["events"])}, reply)

    def test_fresh_leaves_the_state_unused(self):
        log, _ = self.export({})
        reply = self.bench.call("POST", "/replay?fresh=true", log)
        self.assertEqual(reply["registers"], offline(log, "--fresh")["registers"])
        self.assertEqual(self.bench.hold(1000)["emu"]["registers"], reply["registers"])
        self.assertEqual((reply["start"], reply["registers"]["BATID"]), ("power_on", 0))

    def test_it_keeps_the_runs_open_points_and_the_bench_keeps_its_own(self):
        log, end = self.export({"gauge.open_points": "nach_write=keeps_vdq"})
        self.assertEqual(offline(log)["open_points"], "nach_write=keeps_vdq")
        self.assertEqual(offline(log, "--fresh", "--open-points=charge_pause=none")["open_points"],
                         "charge_pause=none nach_write=keeps_vdq")
        self.bench.call("POST", "/replay", log)
        self.assertEqual(self.bench.hold(1000)["emu"]["registers"], end["registers"])
        self.assertEqual(self.bench.call("POST", "/replay", FOUR_CELLS)["open_points"],
                         "nach_write=keeps_vdq")
        self.bench.power_on("bq2011")
        self.assertEqual(self.bench.call("POST", "/replay", FOUR_CELLS)["open_points"], "")

    def test_another_gauge_cannot_enter_a_run(self):
        log, _ = self.export({"pack.sense_mohm": 10})
        self.bench.post("/runs", name="a recording")
        self.assertProblem(self.bench.request("POST", "/replay", log), 409, "a recording")
        self.assertEqual(self.bench.get("/inputs")["mode"], "cycle")


class PlainLog(SimulatedBenchTest):
    def test_it_shows_its_own_pack_voltage_until_the_bench_has_its_pack_again(self):
        self.bench.call("POST", "/replay?cells=4", FOUR_CELLS)
        self.assertEqual(self.bench.hold(10)["inputs"]["pack_v"], 5.6)
        self.assertEqual(self.bench.hold(2000)["inputs"]["pack_v"], 5.0)
        inputs = self.bench.hold(1, mode="cycle")["inputs"]
        self.assertAlmostEqual(inputs["pack_v"], 6 * inputs["cell_v"], 4)

    def test_the_next_log_does_not_inherit_its_cells(self):
        self.bench.call("POST", "/replay?cells=4", FOUR_CELLS)
        self.assertEqual(self.bench.call("POST", "/replay", FOUR_CELLS)["cells"], 6)
        self.assertAlmostEqual(self.bench.hold(10)["inputs"]["pack_v"], 5.6, 4)

    def test_the_reply_sums_it_up_from_where_the_gauge_stands(self):
        before = self.bench.hold(600, current_ma=1300, cell_v=1.4)["emu"]["nac"]
        reply = self.bench.call("POST", "/replay?cells=4", FOUR_CELLS)
        self.assertEqual((reply["start"], reply["charge_mah"]), ("continued", 650))
        self.assertAlmostEqual(reply["discharge_mah"], 1300 / 36, 4)
        self.assertAlmostEqual(reply["nac"], before + 16298 - 953, delta=6)
        self.assertEqual(self.bench.hold(1900)["emu"]["registers"], reply["registers"])

    def test_a_recording_keeps_its_pack_and_the_reply_says_so(self):
        self.bench.post("/runs", name="a recording")
        reply = self.bench.call("POST", "/replay?cells=4", FOUR_CELLS)
        self.assertIn("its own 6 cells", " ".join(reply["warnings"]))
        self.assertEqual(self.bench.hold(10)["inputs"]["cell_v"], 1.4)


if __name__ == "__main__":
    unittest.main()
