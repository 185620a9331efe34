"""Health, as the daemon feeds it and as users meet it."""

import json
import subprocess
import unittest
from typing import Any

from harness import CLIENT, SimulatedBenchTest


class Health(SimulatedBenchTest):
    def client(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([CLIENT, "--url", self.bench.url, *arguments], capture_output=True,
                              text=True, check=False)

    def health(self) -> dict[str, Any]:
        return self.bench.status()["health"]

    def checks(self, state: str) -> set[str]:
        return {check["name"] for check in self.health()["checks"] if check["state"] == state}

    def chip_check(self) -> tuple[int, dict[str, Any]]:
        status = self.client("run", "chip-check").returncode
        return status, self.bench.get("/runs")["runs"][0]

    def test_chip_check_decides_within_90_s_on_the_default_bench(self) -> None:
        for chip in ("bq2011", "bq2011j", "bq2010", "bq2050"):
            for fault, status, state in (("none", 0, "good"), ("dead_counter", 1, "faulty")):
                with self.subTest(chip=chip, fault=fault):
                    self.bench.put("/gauge", chip=chip)
                    self.bench.put("/dut/faults", fault=fault)
                    found, run = self.chip_check()
                    self.assertEqual((found, run["results"]["health"]["state"]), (status, state))
                    self.assertLessEqual(run["duration_s"], 90)

    def test_chip_check_passes_no_chip_that_was_not_seen_to_count(self) -> None:
        for what, nach, sr_mv, faults in (
                ("no current", 0x40, 0, {"fault": "dead_counter"}),
                ("empty", 0, 6.5, {"fault": "dead_counter"}),
                ("full", 0x86, -6.5, {"fault": "dead_counter"}),
                ("0.1 C", 0x40, 0.65, {"fault": "none", "gain_error_pct": 20})):
            with self.subTest(what):
                self.bench.power_on()
                self.bench.put("/dut/registers/NACH", value=nach)
                self.bench.put("/dut/faults", **faults)
                self.bench.hold(1, sr_mv=sr_mv, sb_v=1.2)
                status, run = self.chip_check()
                self.assertEqual((status, run["state"]), (2, "error"))
                self.assertIn("draw at least 600 mA", run["reason"])

    def test_chip_check_fails_a_chip_whose_lmd_is_0(self) -> None:
        self.bench.put("/dut/registers/LMD", value=0)
        status, run = self.chip_check()
        self.assertEqual((status, run["duration_s"]), (1, 0))
        self.assertIn("LMD is 0", run["reason"])

    def test_the_command_status_and_metrics_lead_with_it(self) -> None:
        self.assertEqual(self.client("health").returncode, 2)
        self.bench.advance(200)
        self.assertEqual(self.client("health").returncode, 0)
        self.bench.put("/dut/faults", fault="doubled_resistor")
        self.bench.advance(400)
        told = self.client("health")
        self.assertEqual(told.returncode, 1)
        self.assertRegex(told.stdout, r"faulty \(simulated\): .*is the sense resistor 10 mOhm")
        self.assertEqual(json.loads(self.client("health", "--json").stdout),
                         {**self.health(), "simulated": True})
        self.assertRegex(self.client("status").stdout, r"^Health +faulty \(simulated\)\. The chip")
        self.assertEqual(self.checks("faulty"), {"charge_count"})

    def test_a_users_write_or_reset_of_one_side_is_no_fault(self) -> None:
        self.bench.advance(200)
        for side in ("dut", "emu"):
            self.bench.put(f"/{side}/registers/LMD", value=0x50 if side == "dut" else 0x70)
            self.bench.advance(100)
            self.assertIn("one side alone", self.bench.get("/compare")["explanation"])
            self.bench.post(f"/{side}/reset")
            self.bench.advance(100)
            self.assertEqual((self.health()["state"], self.checks("faulty")), ("good", set()))

    def test_a_step_may_ask_for_checks_and_untested_is_an_error(self) -> None:
        self.bench.advance(200)
        for step, state in (({"health": "good"}, "passed"), ({"health": "faulty"}, "failed"),
                            ({"health": "good", "checks": ["edv"]}, "error"),
                            ({"health": "good", "checks": ["edv"], "within_s": 20000}, "passed")):
            with self.subTest(step):
                self.assertEqual(self.bench.run(step)["state"], state)

    def test_a_chip_that_does_not_answer_is_untested(self) -> None:
        self.bench.put("/dut/faults", wire="unplugged")
        self.bench.advance(200)
        self.assertEqual(self.health()["state"], "untested")
        self.assertIn("does not answer", self.health()["text"])

    def test_the_settings_widen_what_is_allowed(self) -> None:
        for settings, state in (({}, "faulty"), ({"compare.adc_gain_pct": 5}, "untested")):
            bench = self.start(settings)
            bench.put("/dut/faults", gain_error_pct=10)
            bench.advance(600)
            self.assertEqual(bench.status()["health"]["state"] == "faulty", state == "faulty")


if __name__ == "__main__":
    unittest.main()
