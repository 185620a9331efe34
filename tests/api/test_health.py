"""Health, as the daemon feeds it and as users meet it."""

import json
import subprocess
import unittest
from typing import Any

from harness import CLIENT, BenchTest, Daemon, SimulatedBenchTest, wait_until
from iio_bench import IioFiles
from serial_pack import SerialPack

# A bq2011 with PFC=H starts from 27648 counts.
OTHER_STRAPS_LMD = 27648 // 256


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

    def test_a_chip_that_is_gone_is_good_no_longer_until_it_is_back(self) -> None:
        self.bench.advance(200)
        good = self.checks("good")
        self.bench.put("/dut/faults", wire="unplugged")
        self.bench.advance(3600)
        self.assertRegex(self.health()["text"], "no longer answers.* counted rightly")
        self.assertEqual(self.client("health").returncode, 2)
        self.assertIn('bqbench_health{state="good"} 0', self.bench.fetch("GET", "/metrics").text)
        shown = self.bench.run({"wait_s": 600})["results"]["health"]
        self.assertEqual({check["state"] for check in shown["checks"]}, {"untested"})
        self.bench.put("/dut/faults", wire="none")
        self.assertEqual((self.health()["state"], self.checks("good")), ("good", good))

    def test_a_written_lmd_is_no_fault_after_a_restart(self) -> None:
        for chip, side, lmd in (("bq2011", "both", 0x60), ("bq2011", "dut", OTHER_STRAPS_LMD),
                                ("bq2010", "both", 0x60), ("bq2050", "dut", 0x60)):
            with self.subTest(chip=chip, side=side):
                self.bench.power_on(chip)
                self.bench.put(f"/{side}/registers/LMD", value=lmd)
                self.bench.restart()
                self.assertEqual(self.chip_check()[0], 0, self.health()["text"])

    def test_a_wrong_record_is_told_in_words_for_any_reader(self) -> None:
        for chip in ("bq2011", "bq2011j", "bq2010", "bq2050"):
            for fault in ("wrong_strap", "wrong_chip"):
                with self.subTest(chip=chip, fault=fault):
                    self.bench.put("/dut/faults", fault="none")
                    self.bench.power_on(chip)
                    self.bench.put("/dut/faults", fault=fault)
                    self.assertEqual(self.chip_check()[0], 1)
                    self.assertRegex(self.health()["text"], r"on record.*correct the record.*\.$")
                    self.assertNotRegex(self.health()["text"], r"`|bqbench|gauge\.")

    def test_open_points_erase_no_finding_that_did_not_rest_on_them(self) -> None:
        self.bench.put("/dut/faults", fault="resets_under_load")
        self.bench.advance(6000)
        self.bench.put("/dut/faults", fault="none")
        before = self.bench.get("/compare")
        self.assertEqual(self.checks("faulty"), {"memory"})
        self.bench.put("/gauge", open_points={})
        self.assertEqual(self.bench.get("/compare"), before)
        for points in ("removal=no_reset flag_refresh=1s", "flag_refresh=3s", ""):
            self.bench.put("/gauge", open_points=points)
            self.bench.advance(200)
            self.assertEqual(self.checks("faulty"), {"memory"})
            self.assertIn("charge_count", self.checks("good"))

    def test_a_finding_falls_with_the_choice_that_it_rested_on(self) -> None:
        self.bench.put("/dut/faults", open_points={"after_edv": "nac_zeroed"})
        self.bench.put("/gauge", open_points="after_edv=counts_on")
        self.bench.put("/both/registers/NACH", value=0x40)
        self.bench.hold(100, sr_mv=6.5, sb_v=1.2)
        self.bench.hold(100, sb_v=0.8)
        self.assertEqual(self.health()["state"], "faulty")
        self.bench.put("/gauge", open_points="")
        self.bench.advance(100)
        self.assertEqual(self.health()["state"], "good")

    def test_the_settings_widen_what_is_allowed(self) -> None:
        for settings, state in (({}, "faulty"), ({"compare.adc_gain_pct": 5}, "untested")):
            bench = self.start(settings)
            bench.put("/dut/faults", gain_error_pct=10)
            bench.advance(600)
            self.assertEqual(bench.status()["health"]["state"] == "faulty", state == "faulty")


class RealChip(BenchTest):
    """A bq2011 on a serial adapter, fresh from a reset."""

    def start_with_pack(self, settings: dict[str, Any]) -> Daemon:
        self.pack = SerialPack(self.scratch())
        self.addCleanup(self.pack.unplug)
        self.pack.plug()
        return self.start({"dq.host": self.pack.path, "gauge.chip": "bq2011", **settings})

    def straps(self, bench: Daemon) -> dict[str, str]:
        """On a real wire, values count once they have been read twice."""
        for _ in range(3):
            bench.get("/dut/registers")
        return next(c for c in bench.status()["health"]["checks"] if c["name"] == "straps")

    def test_the_benchs_write_is_remembered_across_a_restart(self) -> None:
        bench = self.start_with_pack({"source.type": "none"})
        bench.put("/dut/registers/LMD", value=OTHER_STRAPS_LMD)
        bench.restart()
        self.assertIn("was written to it", self.straps(bench)["text"])
        self.pack.registers[5] = 22528 // 256  # PFC=L
        self.assertEqual(self.straps(bench)["state"], "faulty")

    def test_another_emulation_than_the_packs_judges_nothing(self) -> None:
        bench = self.start_with_pack(IioFiles(self.scratch()).settings)
        for chip, straps in ("bq2010", {}), ("bq2011", {"PFC": "H"}):
            bench.power_on(chip, **straps)
            self.assertEqual(self.straps(bench)["state"], "untested")
            health = bench.status()["health"]
            self.assertEqual(health["state"], "untested")
            self.assertRegex(health["text"], "^The emulation .* the pack's bq2011")
        bench.power_on("bq2011")
        wait_until(lambda: self.straps(bench)["state"] == "good", "good straps")

    def test_status_says_that_nothing_measures_the_temperature(self) -> None:
        bench = self.start_with_pack({"source.type": "none"})
        told = subprocess.run([CLIENT, "--url", bench.url, "status"], capture_output=True,
                              text=True, check=True)
        self.assertRegex(told.stdout, r"Temp +not measured.*25\.0 C \(assumed\)")


if __name__ == "__main__":
    unittest.main()
