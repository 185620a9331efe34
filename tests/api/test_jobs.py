"""The jobs on a pack: learning-cycle, pack-test and re-cell, against what is really in it."""

import os
import random
import re
import unittest

from harness import SimulatedBenchTest, wait_until
from job_sweep import JOBS, Case, all_cases, try_case

# Of a bq2011 with its straps open and 5 mOhm: 256 counts of 1/5280 mVh.
STEP_MAH = 256 / 5280 / 5 * 1000


class JobTest(SimulatedBenchTest):
    def job(self, name: str, state: str, *words: str) -> dict:
        """Runs a job, which must end so and for such a reason. Few samples keep it quick."""
        scenario = {**self.bench.get(f"/scenarios/{name}"), "period_s": 600}
        run = self.bench.wait_for_run(self.bench.call("POST", "/runs", scenario)["id"])
        self.assertEqual(run["state"], state, run["reason"])
        for word in words:
            self.assertIn(word, run["reason"])
        self.assertFalse(any(output["on"] for output in self.bench.get("/outputs")["outputs"]))
        return run["results"]

    def simulate(self, **truth: object) -> None:
        self.bench.put("/simulation", **truth)

    def choose_pack(self, **record: object) -> None:
        pack = self.bench.post("/packs", **{"name": "17", "chip": "bq2011", "cells": 6,
                                            "sense_mohm": 5, **record})
        self.bench.put("/pack", id=pack["id"])

    def register(self, name: str) -> int:
        return self.bench.get(f"/dut/registers/{name}")["value"]


class Sweep(SimulatedBenchTest):
    def test_a_share_of_the_sweep(self):
        seed = int(os.environ.get("BQBENCH_SEED", 2011))
        cases = list(all_cases(seed))
        for job in JOBS:
            case = random.Random(f"{seed} {job}").choice([c for c in cases if c.job == job])
            self.assertIsNone(try_case(self.bench, case).problem, f"BQBENCH_SEED={seed}: {case}")

    def test_a_pack_that_was_run_flat(self):
        for job in "learning-cycle", "re-cell":
            case = Case(job, "bq2011", "standard", 50, 0.7, "run_flat")
            self.assertIsNone(try_case(self.bench, case).problem, case)

    def test_a_bq2050_that_is_read_the_moment_its_new_cells_are_in(self):
        for case in (Case("pack-test", "bq2050", "standard", 50, 0),
                     Case("re-cell", "bq2050", "standard", 50, 0)):
            self.assertIsNone(try_case(self.bench, case).problem, case)

    def test_a_bq2050_that_learns_a_far_larger_pack_from_before_the_job(self):
        for case in (Case("learning-cycle", "bq2050", "standard", 50, 0),
                     Case("learning-cycle", "bq2050", "standard", 0, 0.62, "run_flat")):
            self.assertIsNone(try_case(self.bench, case).problem, case)

    def test_a_charger_inside_the_dead_band_is_named(self):
        outcome = try_case(self.bench, Case("learning-cycle", "bq2011j", "half_wave", 100, 0))
        self.assertEqual((outcome.unsuited, outcome.problem), (True, None))


class Learning(JobTest):
    def test_it_teaches_a_pack_larger_than_lmd_and_then_a_worn_one(self):
        for mah in 2000, 600:
            self.simulate(capacity_mah=mah, charge_pct=0)
            results = self.job("learning-cycle", "passed")
            self.assertAlmostEqual(self.register("LMD") * STEP_MAH, mah, delta=2 * STEP_MAH)
            self.assertAlmostEqual(results["lmd_after_mah"], mah, delta=2 * STEP_MAH)
        self.assertAlmostEqual(results["lmd_before_mah"], 2000, delta=2 * STEP_MAH)

    def test_a_chip_at_its_limits_passes_and_one_beyond_them_does_not(self):
        self.bench.put("/dut/faults", gain_error_pct=-4, offset_error_uv=150)
        self.job("learning-cycle", "passed")
        self.bench.put("/dut/faults", gain_error_pct=15)
        run = self.bench.run({"adopt": True}, {"charge": "full"}, {"fill_gauge": True},
                             {"discharge": "empty"}, {"learn": True}, period_s=600)
        self.assertEqual(run["state"], "failed")
        self.assertRegex(run["reason"], r"learned 13\d\d mAh, but the bench measured 11[67]\d")

    def test_a_pack_too_large_for_its_gauge_is_told_what_would_suit(self):
        self.simulate(capacity_mah=2550, charge_pct=100)
        results = self.job("learning-cycle", "failed", "too large", "2473 mAh", "PFC=H MODE=Z")
        self.assertAlmostEqual(results["capacity_mah"], 2550, delta=5)
        self.choose_pack(capacity_mah=3000)
        # 27648 counts of 1/2640 mVh are 3000 mAh through 3.49 mOhm.
        self.assertIsNone(self.job("re-cell", "failed", "PFC=H", "3.49 mOhm")["capacity_mah"])

    def test_a_bq2050_learns_cells_that_its_old_lmd_takes_for_an_overload(self):
        mah = self.bench.power_on("bq2050")["pfc_mah"]
        self.bench.put("/both/registers/LMD", mah=mah / 4)
        self.simulate(capacity_mah=mah, charge_pct=100)
        self.assertAlmostEqual(self.job("learning-cycle", "passed")["lmd_after_mah"], mah,
                               delta=mah / 66)

    def test_a_bench_that_cannot_teach_is_an_error_and_not_the_chips_fault(self):
        self.simulate(capacity_mah=300, charge_pct=100, charger="slow", charge_ma=70)
        self.job("learning-cycle", "error", "70 mA", "stronger charger")
        # 260 mV is an overload to a bq2010, and its first rate band may start at 120 mV.
        self.choose_pack(chip="bq2010", straps={"PROG4": "L"}, sense_mohm=100)
        self.simulate(capacity_mah=2600, charge_pct=100, charger=None, charge_ma=None, load_ma=2600,
                      resistance_mohm=300)
        self.job("learning-cycle", "error", "overload", "under 1140 mA")


class Blame(JobTest):
    def test_a_job_that_fails_on_a_symptom_names_the_cause(self):
        self.bench.put("/dut/faults", fault="doubled_resistor")
        self.job("learning-cycle", "failed", "is the sense resistor 10 mOhm")

    def test_a_gauge_taught_on_bad_cells_passes_with_a_word_of_them(self):
        self.simulate(weak_cell_pct=50, charge_pct=100)
        self.job("learning-cycle", "passed", "One cell gave out")

    def test_a_chip_whose_lost_lmd_was_mended_is_not_left_faulty(self):
        self.bench.put("/both/registers/LMD", value=0)
        self.assertEqual(self.job("learning-cycle", "passed")["health"]["state"], "good")

    def test_a_pack_test_does_not_pass_a_gauge_that_overflowed(self):
        self.simulate(capacity_mah=3000, charge_pct=100)
        results = self.job("pack-test", "failed", "too large", "3.49 mOhm")
        self.assertAlmostEqual(results["capacity_mah"], 3000, delta=5)

    def test_a_chip_of_the_other_polarity_is_not_taken_for_a_dead_charger(self):
        self.simulate(chip="bq2010", charge_pct=20)
        self.job("pack-test", "error", "flow out of the pack", "no bq2011")

    def test_a_healthy_chip_that_a_pausing_charger_cannot_teach_does_not_fail(self):
        self.choose_pack(chip="bq2011j")
        self.simulate(capacity_mah=417, charge_pct=100, charger="minus_dv")
        self.bench.put("/dut/faults", open_points={"charge_pause": "none"})
        self.job("learning-cycle", "error", "steady")

    def test_waiting_for_the_next_reading_is_not_unwatched_time(self):
        self.choose_pack(chip="bq2050", cells=2, sense_mohm=100)
        self.simulate(capacity_mah=233, charge_pct=100, pwm_hz=400, adc="sampling",
                      adc_gain_pct=-0.9)
        self.job("learning-cycle", "passed")


class PackTest(JobTest):
    def test_its_figures_and_its_verdict_on_good_and_worn_cells(self):
        self.choose_pack(capacity_mah=1500)
        self.simulate(capacity_mah=1350, resistance_mohm=180, charge_pct=80)
        results = self.job("pack-test", "passed")
        self.assertAlmostEqual(results["capacity_mah"], 1350, delta=5)
        self.assertAlmostEqual(results["rated_pct"], 90, delta=0.4)
        self.assertAlmostEqual(results["resistance_mohm"], 180, delta=0.02 * 180)
        # Six cells of 1.2 V under load.
        self.assertAlmostEqual(results["energy_wh"], 1.35 * 7.2, delta=0.02 * 1.35 * 7.2)
        self.assertAlmostEqual(results["lmd_before_mah"], 134 * STEP_MAH, delta=0.1)
        self.assertAlmostEqual(results["lmd_after_mah"], 1350, delta=2 * STEP_MAH)
        self.assertEqual((results["cells"]["state"], results["health"]["state"]), ("good", "good"))
        self.simulate(capacity_mah=700)
        self.assertEqual(self.job("pack-test-storage", "failed", "worn")["cells"]["state"], "worn")
        self.assertAlmostEqual(self.bench.get("/simulation")["charge_pct"], 40, delta=1)

    def test_the_cells_figures_hold_with_a_dead_chip_or_none(self):
        self.simulate(capacity_mah=900, charge_pct=100)
        self.bench.put("/dut/faults", fault="dead_counter")
        results = self.job("pack-test", "failed")
        self.assertEqual((results["health"]["state"], results["cells"]["state"]),
                         ("faulty", "untested"))
        self.assertAlmostEqual(results["capacity_mah"], 900, delta=5)
        self.bench = self.start({"dq.host": "off", "pack.capacity_mah": 900})
        results = self.job("pack-test", "passed")
        self.assertEqual((results["lmd_before_mah"], results["cells"]["state"]), (None, "good"))
        self.assertAlmostEqual(results["capacity_mah"], 900, delta=5)

    def test_a_weak_cell_is_named(self):
        self.simulate(capacity_mah=1000, weak_cell_pct=60, charge_pct=100)
        self.assertEqual(self.job("pack-test", "failed", "One cell gave out")["cells"]["state"],
                         "faulty")
        self.choose_pack(chip="bq2050", cells=4, sense_mohm=50)
        self.simulate(supervisor=True, charge_pct=100)
        results = self.job("learning-cycle", "failed", "cuts itself off")
        self.assertEqual((results["cells"]["state"], results["discharge"]["ended_by"]),
                         ("faulty", "cut_off"))
        self.assertAlmostEqual(results["capacity_mah"], 1000, delta=5)

    def test_a_limit_ends_it_and_what_was_measured_is_kept(self):
        self.simulate(resistance_mohm=1500, charge_ma=500, load_ma=2500, charge_pct=100)
        results = self.job("pack-test", "error", "under-voltage")
        self.assertIn("cannot carry", results["cells"]["text"])
        self.bench = self.start({"limits.cell_min_v": 1.2, "pack.capacity_mah": 1000})
        results = self.job("pack-test", "error", "under-voltage")
        self.assertEqual((results["cells"]["state"], results["discharge"]["ended_by"]),
                         ("untested", "limit"))


class NewCells(JobTest):
    def test_the_registers_come_back_and_lmd_is_the_new_cells(self):
        self.choose_pack(chip="bq2010", sense_mohm=25, capacity_mah=1000)
        for name, value in ("BATID", 0x5A), ("DMF", 100), ("LMD", 60):
            self.bench.put(f"/both/registers/{name}", value=value)
        self.bench.post("/dut/backup")
        self.simulate(new_cells=True, capacity_mah=1600, charge_pct=30)
        self.assertAlmostEqual(self.job("re-cell", "passed")["lmd_after_mah"], 1600, delta=16)
        self.assertEqual([self.register(name) for name in ("BATID", "DMF")], [0x5A, 100])
        self.assertAlmostEqual(self.register("NAC"), 256 * self.register("LMD"), delta=20)

    def test_the_proof_fails_if_the_pack_does_not_give_what_the_gauge_promised(self):
        self.simulate(capacity_mah=1100, charge_pct=100)
        run = self.bench.run({"adopt": True}, {"charge": "full"}, {"fill_gauge": True},
                             {"discharge": "empty"}, {"learn": True, "same_within_pct": 4},
                             period_s=600)
        self.assertEqual(run["state"], "failed")
        self.assertIn("promised 1299 mAh", run["reason"])


class Display(JobTest):
    def test_leds_that_cannot_show_the_pack_are_warned_of_with_straps_that_can(self):
        # With every strap open, full is 33792 counts of 1/1280 mVh: 5280 mAh through 5 mOhm.
        self.choose_pack(chip="bq2010", capacity_mah=2000)
        self.simulate(capacity_mah=2000, charge_pct=100)
        self.job("re-cell", "passed", "show full at 5280 mAh", "Strap it PROG1=")
        warning, = self.bench.get("/runs/1")["warnings"]
        self.assertIn(f'<p class="warning">{warning}</p>',
                      self.bench.request("GET", "/runs/1/report.html").text)
        self.choose_pack(name="18", chip="bq2010", capacity_mah=2000,
                         straps=dict(re.findall(r"(PROG\d)=(\w)", warning)))
        self.simulate(capacity_mah=2000, charge_pct=100)
        self.job("re-cell", "passed")
        self.assertEqual(self.bench.get("/runs/2")["warnings"], [])

    def test_a_pack_with_no_rating_is_warned_of_by_what_it_gave(self):
        self.choose_pack(chip="bq2010")
        self.simulate(capacity_mah=2000, charge_pct=100)
        for job in "pack-test", "learning-cycle":
            self.job(job, "passed", "show full at 5280 mAh")


class ByHand(JobTest):
    def switch_off(self, output: str, *steps: dict, speed: float) -> dict:
        """Switches it off as soon as the last step has it on."""
        number = self.bench.post("/runs", steps=steps, speed=speed, period_s=600)["id"]
        wait_until(lambda: self.bench.get(f"/runs/{number}")["step"] == len(steps) and any(
            each["on"] for each in self.bench.get("/outputs")["outputs"] if each["name"] == output))
        self.bench.put(f"/outputs/{output}", on=False)
        return self.bench.wait_for_run(number)

    def test_a_job_does_not_take_it_for_the_end_of_a_charge_or_a_discharge(self):
        # At these currents, neither would end by itself for hours.
        for output, truth, steps in (
                ("charger", {"charge_pct": 0, "charger": "slow"}, [{"charge": "full"}]),
                ("load", {"charge_pct": 100, "charger": None, "load_ma": 130},
                 [{"charge": "full"}, {"discharge": "empty"}])):
            self.simulate(**truth)
            run = self.switch_off(output, *steps, speed=2000)
            self.assertEqual((run["state"], run["results"]["capacity_mah"]), ("error", None))
            self.assertRegex(run["reason"], rf"^Step \d: someone switched the {output} off .* run$")

    def test_another_run_goes_on_and_says_so(self):
        run = self.switch_off("charger", {"outputs": {"charger": True}},
                              {"until": {"charger": False}, "timeout_s": 600}, speed=1)
        self.assertEqual((run["state"], len(run["warnings"])), ("passed", 1))
        self.assertRegex(run["reason"], r"held\. Someone switched the charger off .* into the run")
        run = self.bench.run({"outputs": {"load": True}}, {"wait_s": 1},
                             {"outputs": {"load": False}})
        self.assertEqual(run["warnings"], [])


class EarlierEvidence(JobTest):
    def test_a_chip_that_was_not_read_is_untested_whatever_it_showed_before(self):
        for fault, state, before in [("none", "passed", "good"),
                                     ("dead_counter", "failed", "faulty")]:
            self.bench.put("/dut/faults", wire="none", fault=fault)
            self.assertEqual(self.job("pack-test", state)["health"]["state"], before)
            self.bench.put("/dut/faults", wire="unplugged")
            health = self.job("pack-test", "passed")["health"]
            for finding in health, *health["checks"]:
                self.assertEqual(finding["state"], "untested")
                self.assertIn("not read in this run", finding["text"])
            run = self.bench.get(f"/runs/{self.bench.get('/runs')['runs'][0]['id']}")
            self.assertIn("Only the cells are tested", run["steps"][1]["finding"])
            self.assertNotIn("no_reply", run["steps"][1]["finding"]
                             + self.bench.request("GET", f"/runs/{run['id']}/report.html").text)

    def test_what_was_shown_before_a_run_says_so_unless_the_run_synced(self):
        self.bench.put("/dut/faults", fault="dead_counter")
        steps = {"set": {"current_ma": 1000, "cell_v": 1.3}}, {"wait_s": 900}
        own, later, synced = (self.bench.run(*each) for each in
                              (steps, [{"wait_s": 1}], [{"sync": True}, *steps]))
        for run in own, later, synced:
            health = run["results"]["health"]
            fault = next(check for check in health["checks"] if check["state"] == "faulty")
            for text in health["text"], fault["text"], run["first_divergence"]:
                self.assertEqual(text.startswith("Known from before this run"), run is later, text)


class Steps(JobTest):
    def test_a_step_out_of_order_or_misspelt_says_what_it_needs(self):
        for step, word in (({"discharge": "empty"}, "charge"), ({"fill_gauge": True}, "charge"),
                           ({"learn": True}, "discharge"), ({"charge": 40}, "discharge"),
                           ({"verdicts": True}, "discharge")):
            run = self.bench.run(step)
            self.assertEqual(run["state"], "error")
            self.assertIn(word, run["reason"])
        for step, word in (({"charge": 100}, "full"), ({"discharge": True}, "discharge"),
                           ({"learn": False}, "true"), ({"charge": "full", "quiet_s": 1}, "120")):
            self.assertProblem(self.bench.request("POST", "/runs", {"steps": [step]}), 400, word)

    def test_a_charger_or_a_load_that_gives_nothing_is_named(self):
        self.simulate(charge_ma=0.1)
        self.job("pack-test", "error", "charger gave no current")
        self.simulate(charge_ma=None, load_ma=0.1, charge_pct=90)
        self.job("pack-test", "error", "load draws no current")


if __name__ == "__main__":
    unittest.main()
