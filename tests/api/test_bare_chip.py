"""bare-chip and characterize in the daemon, and which rule scenarios a real chip can run."""

import json
import random
import subprocess
import unittest

import test_stimulus
from harness import CLIENT, PATIENCE_S, BenchTest, SimulatedBenchTest


class OnTheSimulation(SimulatedBenchTest):
    def run_shipped(self, name: str) -> dict:
        return self.bench.run(*self.bench.get(f"/scenarios/{name}")["steps"], period_s=600)

    def test_characterize_finds_each_chips_choices_and_the_line_applies(self):
        dice = random.Random(2011)
        for chip in self.bench.get("/chips")["chips"]:
            self.bench.power_on(chip["name"])
            chosen = {point["name"]: dice.choice(point["choices"])
                      for point in chip["open_points"] if point["testable"]}
            self.bench.put("/dut/faults", gain_error_pct=dice.uniform(-4, 4),
                           offset_error_uv=dice.uniform(-150, 150), open_points=chosen)
            run = self.run_shipped("characterize")
            self.assertEqual(run["state"], "passed", run["reason"])
            self.assertEqual(run["results"]["open_points"], chosen)
            self.assertLess(run["steps"][0]["ended_s"], 30 * 60)
            self.assertRegex(run["results"]["characterization"]["text"], "^For this simulated")
            line = run["results"]["characterization"]["line"]
            self.assertEqual(self.bench.put("/gauge", open_points=line)["open_points"], chosen)

    def test_the_findings_say_what_is_simulated_and_nothing_private(self):
        self.bench.put("/both/registers/LMD", value=0x70)
        run = self.bench.run({"characterize": ["nac_stops"], "warn_s": 3}, name="my secret")
        self.assertIn("overwrites", run["steps"][0]["sentence"])
        self.assertEqual(self.bench.get("/dut/registers/LMD")["value"], 0x70)
        text = subprocess.run([CLIENT, "--url", self.bench.url, "export", "--findings"], text=True,
                              capture_output=True, check=True, timeout=PATIENCE_S).stdout
        findings = json.loads(text)
        self.assertEqual((findings["open_points"], findings["chip_simulated"]),
                         ({"nac_stops": "zero"}, True))
        self.assertIn("reply_delay", json.dumps(findings["dq"]["timing"]))
        first_write = next(line for line in findings["trace"] if "reset" in line or "write" in line)
        self.assertGreater(float(first_write.split()[0]), 3)
        for private in "secret", str(self.bench.folder), "127.0.0.1", run["started_at"][:10]:
            self.assertNotIn(private, text)
        other = self.bench.run({"wait_s": 1})
        self.assertProblem(self.bench.request("GET", f"/runs/{other['id']}/findings.json"), 404)

    def test_the_client_prints_the_warning_whole_and_once_with_no_terminal(self):
        done = subprocess.run([CLIENT, "--url", self.bench.url, "run", "-"], text=True,
                              input='{"steps": [{"characterize": "nac_stops"}]}',
                              capture_output=True, check=True, timeout=PATIENCE_S)
        self.assertEqual(done.stderr.count("to keep them, stop the run within 10 s"), 1)

    def test_a_chip_that_follows_no_choice_gives_null(self):
        self.bench.put("/dut/faults", fault="dead_counter")
        run = self.bench.run({"characterize": "nac_stops"})
        self.assertEqual((run["state"], run["results"]["open_points"]),
                         ("error", {"nac_stops": None}))
        self.assertIn("left NAC at 256", run["results"]["characterization"]["seen"]["nac_stops"])

    def test_a_chip_that_resets_under_load_is_given_no_wrong_choice(self):
        chip = next(chip for chip in self.bench.get("/chips")["chips"] if chip["name"] == "bq2011")
        chosen = {point["name"]: point["choices"][1] for point in chip["open_points"]}
        self.bench.put("/dut/faults", fault="resets_under_load", open_points=chosen)
        found = self.run_shipped("characterize")["results"]["open_points"]
        self.assertIsNone(found["nac_stops"])
        self.assertEqual({name: choice for name, choice in found.items()
                          if choice not in (None, chosen[name])}, {})

    def test_what_a_faulty_chip_does_comes_with_its_fault(self):
        self.bench.put("/dut/faults", fault="discharge_low")
        run = self.run_shipped("characterize")
        health = self.bench.get(f"/runs/{run['id']}/findings.json")["health"]
        self.assertEqual(health["state"], "faulty")
        self.assertRegex(run["results"]["characterization"]["text"],
                         "counts discharge .* may not hold for a healthy one")

    def test_bare_chip_measures_a_healthy_chip(self):
        self.bench.put("/dut/faults", gain_error_pct=-3, offset_error_uv=120, edv_error_mv=20)
        run = self.run_shipped("bare-chip")
        self.assertEqual((run["state"], run["results"]["health"]["state"]), ("passed", "good"))
        found = {item["name"]: item["value"] for item in run["results"]["measurements"]["items"]}
        for name, value, within in (("charge_gain", -3, 0.8), ("offset", 120, 30),
                                    ("edv", 0.92, 0.006), ("band_1", 49.88, 5.5)):
            self.assertAlmostEqual(found[name], value, delta=within, msg=name)

    def test_bare_chip_fails_each_named_fault(self):
        for fault in self.bench.get("/dut/faults")["fault_choices"][1:]:
            self.bench.put("/dut/faults", fault=fault["name"])
            self.bench.power_on()
            run = self.run_shipped("bare-chip")
            self.assertEqual((run["state"], run["results"]["health"]["state"]),
                             ("failed", "faulty"), f"{fault['name']}: {run['reason']}")

    def test_a_lost_chip_or_adc_is_an_error_and_no_finding(self):
        for trouble in {"faults": {"wire": "unplugged"}}, {"set": {"lost": True}}:
            run = self.bench.run(trouble, {"examine": True})
            self.assertEqual((run["state"], run["results"]["health"]["state"]),
                             ("error", "untested"))
            self.assertIn("Nothing was written", run["reason"])

    def test_an_unknown_experiment_is_refused_with_the_known_ones(self):
        for wanted in ["led_lights"], [], False, [7]:
            reply = self.bench.request("POST", "/runs", {"steps": [{"characterize": wanted}]})
            self.assertProblem(reply, 400, "nac_stops")


class OnAStimulus(BenchTest):
    join = test_stimulus.Stimulus.join
    setUp = test_stimulus.Stimulus.setUp
    begin = test_stimulus.Stimulus.begin

    def test_each_rule_scenario_starts_or_says_why_not(self):
        self.settings["dq.host"] = "sim"
        self.begin()
        for name, why in (("cold", "-15 C"), ("self-discharge", "days"), ("hot-charge", "45 C"),
                          ("bq2050-cold", "5 C"), ("bq2010-filter", "PROG4=L")):
            reply = self.bench.request("POST", "/runs", self.bench.get(f"/scenarios/{name}"))
            self.assertProblem(reply, 409, why)
        for name in "reset", "thresholds", "discharge-rates", "charge-efficiency", "worn-pack":
            run = self.bench.call("POST", "/runs", self.bench.get(f"/scenarios/{name}"))
            self.bench.post(f"/runs/{run['id']}/stop")

    def test_without_one_a_measuring_bench_refuses(self):
        self.bench = self.start({"source.type": "iio", "source.device": self.files,
                                 "dq.host": "sim"})
        for name in "bare-chip", "characterize":
            reply = self.bench.request("POST", "/runs", self.bench.get(f"/scenarios/{name}"))
            self.assertProblem(reply, 409, "stimulus.type")


if __name__ == "__main__":
    unittest.main()
