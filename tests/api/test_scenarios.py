"""Scenarios: validation, verdicts, ownership, and the shipped ones."""

import unittest

from harness import TOP, BenchTest, SimulatedBenchTest, wait_until

FULL = {"chip": "bq2011", "straps": {"SEG5": "L"}}
CHARGER_ON = {"outputs": {"charger": True}}


class Shipped(BenchTest):
    def test_each_passes_on_a_fresh_bench(self):
        entries = self.start().get("/scenarios")["scenarios"]
        self.assertLessEqual({"learning-cycle", "led-test"}, {entry["id"] for entry in entries})
        for entry in entries:
            with self.subTest(entry["id"]):
                bench = self.start()
                run = bench.call("POST", "/runs", bench.get("/scenarios/" + entry["id"]))
                run = bench.wait_for_run(run["id"])
                self.assertEqual(run["state"], "passed", run["reason"])
                self.assertGreater(run["checks_passed"], 0)
                self.assertIsNone(run["first_divergence"])

    def test_the_learning_cycle_passes_mid_life_on_each_chip_and_fails_on_a_faulty_one(self):
        bench = self.start()
        steps = bench.get("/scenarios/learning-cycle")["steps"]
        bench.put("/dut/faults", gain_error_pct=2, offset_error_uv=-100)
        for chip in bench.get("/chips")["chips"]:
            bench.power_on(chip["name"])
            bench.put("/inputs", mode="cycle")
            bench.advance(20000)
            bench.put("/inputs", current_ma=0)
            run = bench.run(*steps, period_s=60)
            self.assertEqual(run["state"], "passed", f"{chip['name']}: {run['reason']}")
        # The simulated pack's phases take about an hour, so two are as good as the shipped 15.
        steps = [{**step, "timeout_s": 7200} if "until" in step else step for step in steps]
        for fault in ("dead_counter", "stuck_flag", "wrong_threshold"):
            bench.power_on()
            bench.put("/dut/faults", fault=fault)
            self.assertEqual(bench.run(*steps, period_s=60)["state"], "failed", fault)


class Verdicts(SimulatedBenchTest):
    def test_a_wrong_expectation_fails_and_ends_the_run(self):
        run = self.bench.run(CHARGER_ON, {"expect": {"LMD": "0x70", "BRP": True}}, {"wait_s": 1})
        self.assertEqual([step["state"] for step in run["steps"]], ["passed", "failed", "skipped"])
        self.assertEqual((run["state"], run["reason"]),
                         ("failed", "Step 2: emu LMD is 86h, expected 70h"))
        self.assertFalse(self.bench.get("/outputs/charger")["on"])

    def test_each_kind_of_expectation_can_hold_and_can_fail(self):
        setup = [{"set": {"sr_mv": 6.5, "sb_v": 1.2}}, {"wait_s": 3000}]
        for name, good, bad in [
                ("NAC", {"near": 5696, "within": 2}, {"near": 5700, "within": 1}),
                ("vdq", True, False), ("GG", {"min": 2}, {"min": 3}), ("FLGS1", "0x58", 0x18),
                ("nac_mah", {"min": 215, "max": 216}, {"max": 215}), ("full", 0, 1),
                ("current_ma", -1300, 1300), ("sb_v", 1.2, 1.21),
                ("leds", ["on"] + ["off"] * 4, ["off"] * 5)]:
            with self.subTest(name):
                run = self.bench.run(*setup, {"expect": {name: good}, "on": "both"},
                                     {"expect": {name: bad}, "on": "dut"}, gauge=FULL, period_s=999)
                self.assertEqual((run["state"], run["checks_passed"]), ("failed", 1), run["reason"])

    def test_a_time_out_fails_and_names_a_tripped_interlock(self):
        run = self.bench.run({"outputs": {"load": True}}, {"until": {"full": 1}, "timeout_s": 900})
        self.assertEqual((run["state"], run["duration_s"]), ("failed", 900))
        self.assertRegex(run["reason"], "timed out after 900 s.*under-voltage")

    def test_no_link_and_no_inputs_never_pass(self):
        for fault, check in [
                ({"faults": {"wire": "unplugged"}}, {"expect": {"LMD": "0x86"}, "on": "dut"}),
                ({"faults": {"wire": "stuck_low"}}, {"compare": "match"}),
                ({"set": {"lost": True}}, {"until": {"LMD": "0x86"}, "timeout_s": 5}),
                ({"set": {"lost": True}}, {"compare": "match"})]:
            self.bench.put("/dut/faults", wire="none")
            self.assertEqual(self.bench.run(fault, check, gauge={})["state"], "error")

    def test_a_divergence_that_has_passed_counts_only_when_asked(self):
        run = self.bench.run({"faults": {"fault": "stuck_flag"}}, {"faults": {"fault": "none"}},
                             {"compare": "match"}, {"compare": "match", "throughout": True})
        self.assertEqual((run["state"], run["checks_passed"]), ("failed", 1))

    def test_the_manuals_example_passes(self):
        example = (TOP / "docs/scenarios.md").read_text().split("```json")[1].split("```")[0]
        run = self.bench.wait_for_run(self.bench.call("POST", "/runs", example.encode())["id"])
        self.assertEqual((run["state"], run["checks_passed"]), ("passed", 3), run["reason"])

    def test_a_refused_output_is_an_error(self):
        run = self.bench.run({"set": {"sb_v": 2}}, CHARGER_ON)
        self.assertEqual(run["state"], "error")
        self.assertIn("over-voltage", run["reason"])

    def test_the_offset_is_measured(self):
        self.bench.put("/dut/faults", offset_error_uv=120)

        def measure(sr_mv):
            return self.bench.run({"write": {"NACH": 0x40}, "on": "both"},
                                  {"set": {"sr_mv": sr_mv, "sb_v": 1.2}}, {"measure_offset_s": 360},
                                  gauge={})["steps"][-1]["result"]
        self.assertAlmostEqual(measure(1)["offset_uv"], 120, delta=4)
        self.assertIsNone(measure(0)["offset_uv"])
        self.bench.put("/dut/faults", offset_error_uv=700)
        self.assertAlmostEqual(measure(0)["offset_uv"], 700, delta=4)

    def test_the_whole_file_is_checked_before_its_first_step(self):
        for step, word in [
                ({"wiat_s": 1}, "wait_s"), ({"wait_s": -1}, "from 0"), ("wait", "object"),
                ({"expect": {"NAK": 1}}, "NAC"), ({"expect": {}}, "1 to 32"),
                ({"expect": {"NAC": {"near": 1}}}, "within"), ({"until": {"EDV": 1}}, "timeout_s"),
                ({"expect": {"NAC": {"min": 2, "max": 1}}}, "order"),
                ({"expect": {"leds": ["on"]}}, "5 of"), ({"write": {"CPI": 1}}, "read-only"),
                ({"write": {"DMF": 1}}, "bq2011 has no"), ({"compare": "no_data"}, "match"),
                ({"outputs": {"charger": True, "load": True}}, "never"),
                ({"outputs": {"fan": True}}, "charger"), ({"reset": "chip"}, "emu, dut"),
                ({"wait_s": 1, "compare": "match"}, "two steps"), ({"wait_s": 1, "on": "x"}, "on")]:
            with self.subTest(step=step):
                body = {"gauge": FULL, "steps": [CHARGER_ON, step]}
                self.assertProblem(self.bench.request("POST", "/runs", body), 400, "step 2", word)
        self.assertEqual(self.bench.get("/runs")["runs"], [])
        self.assertEqual(self.bench.status()["emu"]["nac"], 0)

    def test_a_later_format_an_empty_file_and_too_many_steps_are_refused(self):
        self.assertProblem(self.bench.request("POST", "/runs", {"format": 2}), 400, "format")
        self.assertProblem(self.bench.request("POST", "/runs", b""), 400, "missing")
        self.assertProblem(self.bench.request("POST", "/runs", {"steps": []}), 400, "at least one")
        self.assertProblem(self.bench.request("POST", "/runs", {"steps": [{"wait_s": 1}] * 1001}),
                           413, "1000")


class Ownership(SimulatedBenchTest):
    def begin_slow_run(self):
        reply = self.bench.request("POST", "/runs", {
            "name": "slow one", "speed": 1, "steps": [CHARGER_ON, {"wait_s": 10000}]})
        self.assertEqual((reply.status, reply.headers["Location"]), (202, "/api/v1/runs/1"))
        wait_until(lambda: self.bench.status()["run"]["step"] == 2)

    def test_others_get_409_naming_the_run_until_it_is_stopped(self):
        self.begin_slow_run()
        for method, route, body in [
                ("PUT", "/inputs", {"sb_v": 1}), ("PUT", "/emu/registers/LMD", {"value": 1}),
                ("POST", "/dut/reset", None), ("PUT", "/gauge", {}), ("POST", "/runs", {}),
                ("POST", "/clock/advance", {"seconds": 1}), ("POST", "/compare/sync", None),
                ("PUT", "/outputs/load", {"on": True}), ("POST", "/lease", {"holder": "me"})]:
            self.assertProblem(self.bench.request(method, route, body), 409, "run 1", "slow one")
        self.assertProblem(self.bench.request("DELETE", "/runs/1"), 409, "stop it")
        self.assertEqual(self.bench.get("/dut/registers/LMD")["value"], 0x86)
        self.assertEqual(self.bench.post("/runs/1/stop")["state"], "stopped")
        self.assertFalse(self.bench.get("/outputs/charger")["on"])
        self.assertProblem(self.bench.request("POST", "/runs/1/stop"), 409, "not running")
        self.bench.put("/inputs", sb_v=1)

    def test_anyone_may_switch_an_output_off(self):
        self.begin_slow_run()
        self.assertFalse(self.bench.put("/outputs/charger", on=False)["on"])

    def test_a_run_that_the_daemon_stops_under_reads_interrupted(self):
        self.begin_slow_run()
        self.bench.restart()
        self.assertEqual(self.bench.get("/runs/1")["state"], "interrupted")

    def test_a_fast_run_can_be_stopped(self):
        self.bench.post("/runs", steps=[{"until": {"MCV": 1}, "timeout_s": 1e9}])
        self.assertEqual(self.bench.post("/runs/1/stop")["state"], "stopped")

    def test_a_recording_lets_the_bench_be_worked_and_ends_at_its_length(self):
        self.bench.post("/runs", period_s=10, duration_s=100)
        self.assertProblem(self.bench.request("PUT", "/gauge", {}), 409, "recording")
        self.bench.advance(500)
        run = self.bench.wait_for_run(1)
        self.assertEqual((run["state"], run["duration_s"]), ("stopped", 100))


class Leases(SimulatedBenchTest):
    def test_only_the_holder_changes_the_bench_or_gives_it_back(self):
        lease = self.bench.post("/lease", holder="job 41", seconds=3600)
        mine = {"Bqbench-Lease": lease["id"]}
        for method, route, body in [("PUT", "/inputs", {}), ("POST", "/runs", {}),
                                    ("POST", "/lease", {"holder": "b"}), ("DELETE", "/lease", None),
                                    ("PUT", "/lease", {"seconds": 1}), ("DELETE", "/runs/1", None)]:
            for headers in ({}, {"Bqbench-Lease": lease["id"][:-1]}):
                self.assertProblem(self.bench.request(method, route, body, headers), 409,
                                   "job 41", lease["until"])
        for route in ("/status", "/lease", "/events/recent"):
            self.assertNotIn(lease["id"], self.bench.request("GET", route).text)
        self.bench.call("PUT", "/inputs", {"sb_v": 1}, mine)
        self.assertFalse(self.bench.call("DELETE", "/lease", None, mine)["held"])
        self.bench.put("/inputs", sb_v=1)

    def test_it_runs_out_and_its_holder_is_told(self):
        lease = self.bench.post("/lease", holder="a", seconds=0.1)
        wait_until(lambda: not self.bench.get("/lease")["held"])
        reply = self.bench.request("PUT", "/inputs", {}, {"Bqbench-Lease": lease["id"]})
        self.assertProblem(reply, 409, "run out")
        self.assertTrue(self.bench.post("/lease", holder="b")["held"])


if __name__ == "__main__":
    unittest.main()
