"""A run hides nothing: trips, unwatched time, lost samples. And it leaves nothing behind."""

import json
import unittest
from xml.etree import ElementTree

from client_harness import ClientTest
from harness import SimulatedBenchTest, wait_until

CHARGER_ON = {"outputs": {"charger": True}}
# The charger trips in the third step, 60 s into the run.
OVER_VOLTAGE = [CHARGER_ON, {"wait_s": 60}, {"set": {"cell_v": 1.95}}, {"wait_s": 600},
                {"expect": {"LMD": 134}}]
THROUGHOUT = {"compare": "match", "throughout": True}


class Trips(SimulatedBenchTest):
    def test_a_run_that_passes_tells_of_its_trip(self):
        run = self.bench.run(*OVER_VOLTAGE)
        self.assertEqual((run["state"], run["duration_s"]), ("passed", 660))
        self.assertRegex(run["reason"], r"held\. The charger tripped 60 s .*over-voltage")
        (trip,) = run["trips"]
        self.assertEqual((trip["output"], trip["step"], trip["time_s"]), ("charger", 3, 60))
        self.assertEqual(self.bench.get("/runs")["runs"][0]["trip_count"], 1)
        self.assertEqual(self.bench.run({"wait_s": 1})["trips"], [])

    def test_stop_on_trip_ends_it_there_and_then(self):
        bench = self.start({"limits.on_max_s": 100})
        for last in {"wait_s": 9000}, {"until": {"MCV": 1}, "timeout_s": 9000}:
            run = bench.run(CHARGER_ON, last, CHARGER_ON, stop_on_trip=True, period_s=5000)
            self.assertEqual((run["state"], run["duration_s"]), ("error", 100))
            self.assertEqual([step["state"] for step in run["steps"]],
                             ["passed", "error", "skipped"])
            self.assertRegex(run["reason"], r"^Step 2: the charger tripped 100 s [^.]*time-out")
        run = bench.run(CHARGER_ON, {"wait_s": 99}, stop_on_trip=True)
        self.assertEqual((run["state"], run["trips"]), ("passed", []))

    def test_a_trip_is_not_forgotten_when_the_output_goes_on_again(self):
        bench = self.start({"limits.on_max_s": 10})
        run = bench.run(*[CHARGER_ON, {"wait_s": 15}] * 25, CHARGER_ON)
        self.assertEqual((run["trip_count"], run["duration_s"]), (25, 375))
        self.assertEqual([trip["time_s"] for trip in run["trips"]], list(range(10, 300, 15)))
        self.assertIn("first of 25", run["reason"])

    def test_a_recording_shows_a_trip_as_it_happens_and_goes_on(self):
        bench = self.start({"limits.on_max_s": 10})
        bench.post("/runs", duration_s=100)
        bench.put("/outputs/charger", on=True)
        bench.advance(50)
        (trip,) = wait_until(lambda: bench.get("/runs/1")["trips"])
        self.assertEqual((trip["time_s"], trip["step"]), (10, None))
        bench.advance(500)
        self.assertEqual(bench.wait_for_run(1)["duration_s"], 100)

    def test_a_check_can_name_an_output(self):
        run = self.bench.run(CHARGER_ON, {"expect": {"charger": True, "LOAD": False}, "on": "both"},
                             {"set": {"cell_v": 1.95}}, {"until": {"charger": 0}, "timeout_s": 5},
                             {"set": {"lost": True}}, {"expect": {"charger": True}})
        self.assertEqual((run["state"], run["checks_passed"]), ("failed", 2))
        self.assertEqual(run["steps"][1]["message"], "the charger is on; the load is off")
        self.assertRegex(run["reason"], r"the charger is off, expected on \(over-voltage")
        for wish, word in ({"charger": 2}, "true for on"), ({"fan": True}, "charger"):
            self.assertProblem(self.bench.request("POST", "/runs", {"steps": [{"expect": wish}]}),
                               400, word)

    def test_each_shipped_scenario_that_switches_power_stops_on_a_trip(self):
        switching = 0
        for entry in self.bench.get("/scenarios")["scenarios"]:
            scenario = self.bench.get("/scenarios/" + entry["id"])
            if any(step.keys() & {"outputs", "charge", "discharge"} for step in scenario["steps"]):
                switching += 1
                self.assertTrue(scenario.get("stop_on_trip"), entry["id"])
        self.assertGreater(switching, 0)


class Unwatched(SimulatedBenchTest):
    GAPS = [({"faults": {"wire": wire}}, {"faults": {"wire": "none"}})
            for wire in ("unplugged", "stuck_low", "cut_replies")]
    GAPS += [({"set": {"lost": True}}, {"set": {"lost": False}})]

    def test_throughout_does_not_pass_over_it(self):
        for cut, mend in self.GAPS:
            for seconds in 1, 3600:
                with self.subTest(cut=cut, seconds=seconds):
                    run = self.bench.run(THROUGHOUT, cut, {"wait_s": seconds}, mend, {"wait_s": 10},
                                         {"compare": "match"}, THROUGHOUT, gauge={}, period_s=600)
                    self.assertEqual((run["state"], run["checks_passed"]), ("error", 2))
                    self.assertIn("not watched", run["reason"])

    def test_only_what_follows_the_last_sync_counts(self):
        cut, mend = self.GAPS[0]
        for fresh in {"sync": True}, {"reset": "both"}:
            run = self.bench.run(cut, {"wait_s": 60}, mend, fresh, {"wait_s": 60}, THROUGHOUT,
                                 gauge={})
            self.assertEqual(run["state"], "passed", run["reason"])


class Faults(SimulatedBenchTest):
    def test_one_scenarios_do_not_reach_the_next_however_it_ends(self):
        healthy = self.bench.get("/dut/faults")
        inject = {"faults": {"gain_error_pct": 30, "offset_error_uv": 900, "fault": "dead_counter",
                             "wire": "unplugged"}}
        for last, state in ({"wait_s": 1}, "passed"), ({"compare": "match"}, "error"):
            self.assertEqual(self.bench.run(inject, last)["state"], state)
            self.assertEqual(self.bench.get("/dut/faults"), healthy)
        self.bench.post("/runs", steps=[inject, {"wait_s": 9000}], speed=1)
        wait_until(lambda: self.bench.status()["run"]["step"] == 2)
        self.bench.post("/runs/3/stop")
        run = self.bench.run({"set": {"sr_mv": -6.5}}, {"wait_s": 600}, THROUGHOUT, gauge={})
        self.assertEqual(run["state"], "passed", run["reason"])


class Sentences(SimulatedBenchTest):
    def test_each_step_and_its_finding_is_one(self):
        run = self.bench.run(
            {"set": {"current_ma": -500, "temp_c": 30}}, {"outputs": {"load": False}},
            {"write": {"BATID": 90, "NAC": {"mah": 800}}, "on": "both"}, {"wait_s": 3000},
            {"until": {"MCV": 0}, "timeout_s": 54000}, {"sync": True, "note": "my words"},
            {"expect": {"lmd_mah": {"min": 2000}, "full": True}, "on": "dut"})
        self.assertEqual([step["sentence"] for step in run["steps"]], [
            "Set the current to -500 mA and the temperature to 30 C.", "Switch the load off.",
            "In the emulation and the chip, write 5Ah to BATID and 800 mAh to NAC.", "Wait 50 min.",
            "Wait until the emulation's MCV is clear, for at most 15 h.", "My words.",
            "Check that the chip's capacity is at least 2000 mAh and the chip is full."])
        self.assertRegex(run["steps"][-1]["finding"],
                         r"^The chip's capacity is 1299 mAh, but should be at least 2000 mAh; "
                         r"the chip is not full, but should be full\.$")
        self.assertIsNone(run["results"]["capacity_mah"])

    def test_what_both_devices_have_alike_is_said_once_and_in_mah(self):
        run = self.bench.run({"write": {"BATID": 1}, "on": "dut"},
                             {"expect": {"LMD": 134, "CI": 1, "BATID": {"max": 1}}, "on": "both"})
        self.assertEqual((run["steps"][1]["sentence"], run["steps"][1]["finding"]), (
            "Check that LMD is 86h, CI is set and BATID is at most 01h, in both the emulation and "
            "the chip.",
            "LMD is 1299 mAh (86h); CI is set; the emulation's BATID is 00h; the chip's BATID is "
            "01h."))


class Shown(ClientTest):
    def run_client(self, *steps, **scenario):
        report = self.bench.folder / "junit.xml"
        text = self.text("run", "-", "--junit", report,
                         text=json.dumps({"steps": steps, **scenario}))
        return text, ElementTree.parse(report).find("testsuite")

    def test_a_trip(self):
        text, suite = self.run_client(*OVER_VOLTAGE)
        self.assertRegex(text, r"Wait 60 s\.\n +TRIP +The charger tripped.*over-voltage")
        self.assertIn("TRIP", self.text("runs", "show", 1))
        self.assertIn("over-voltage", suite.find("system-err").text)
        self.assertEqual(suite.find(".//property[@name='trip_count']").get("value"), "1")

    def test_lost_samples(self):
        self.bench = self.start({"store.max_mb": 1})
        text, suite = self.run_client({"wait_s": 4000}, period_s=0.1)
        lost = self.bench.get("/runs/1")["samples_lost"]
        self.assertGreater(lost, 0)
        self.assertRegex(text, f"WARNING: .*{lost}")
        self.assertIn(str(lost), suite.find("system-err").text)
        self.assertEqual(suite.find(".//property[@name='samples_lost']").get("value"), str(lost))

    def test_neither_where_there_is_none(self):
        text, suite = self.run_client(CHARGER_ON, {"wait_s": 60})
        self.assertNotRegex(text, "TRIP|WARNING")
        self.assertIsNone(suite.find("system-err").text)


if __name__ == "__main__":
    unittest.main()
