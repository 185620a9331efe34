"""What must hold for a real pack, whatever is emulated, leased, blocked or restarted."""

import contextlib
import csv
import json
import os
import sqlite3
import subprocess
import time
import unittest

from harness import CLIENT, DAEMON, BenchTest, SimulatedBenchTest, wait_until
from iio_bench import IioFiles, wait_for_inputs


class MeasuredPack(BenchTest):
    def measure(self, sb_uv, sr_uv=0, **settings):
        adc = IioFiles(self.scratch())
        (adc.folder / "in_voltage1_raw").write_text(f"{sb_uv}\n")
        adc.set_sr(sr_uv)
        bench = self.start({**adc.settings, **{k.replace("_", ".", 1): v
                                               for k, v in settings.items()}})
        wait_for_inputs(bench)
        return bench

    def facts(self, bench):
        inputs = wait_until(lambda: (found := bench.get("/inputs"))["ok"] and found)
        limits = bench.get("/outputs")["limits"]
        return (inputs["cell_v"], inputs["pack_v"], inputs["current_ma"], limits["cell_max_v"],
                limits["current_max_ma"])

    def mismatch(self, bench):
        return [p["text"] for p in bench.status()["problems"] if p["name"] == "emulation"]

    def test_another_emulation_changes_no_volts_amps_or_limits(self):
        bench = self.measure(2250000, 5000, gauge_chip="bq2050", pack_cells=2,
                             pack_capacity_mah=1000)
        facts = (4.5, 9, 1000, 4.2, 4000)
        self.assertEqual(self.facts(bench), facts)
        self.assertEqual(self.mismatch(bench), [])
        bench.power_on("bq2011")
        self.assertEqual(self.facts(bench), facts)
        bench.restart()
        self.assertEqual(self.facts(bench), facts)
        self.assertEqual((bench.status()["chip"], bench.status()["pack_chip"]),
                         ("bq2011", "bq2050"))
        self.assertIn("the pack's chip is a bq2050", self.mismatch(bench)[0])
        bench.power_on("bq2050")
        self.assertEqual(self.mismatch(bench), [])

    def test_its_export_replays_with_the_pins_that_the_emulation_saw(self):
        # A discharge to the pack's bq2050, and so a charge to a bq2011.
        bench = self.measure(1900000, -100000, gauge_chip="bq2050", pack_cells=2)
        run = bench.run({"until": {"NAC": {"min": 40}}, "timeout_s": 60}, gauge={"chip": "bq2011"},
                        period_s=0.1)
        export = bench.request("GET", f"/runs/{run['id']}/export.csv").body
        *_, last = csv.DictReader(export.decode().splitlines())
        replayed = subprocess.run([CLIENT, "replay", "-", "--json"], input=export, check=True,
                                  capture_output=True).stdout
        self.assertEqual((last["pack_chip"], float(last["current_ma"])), ("bq2050", -20000))
        self.assertGreater(int(last["emu_nac"]), 20)
        self.assertAlmostEqual(json.loads(replayed)["nac"], int(last["emu_nac"]), delta=5)

    def test_nor_does_a_scenario_that_names_one(self):
        bench = self.measure(1200000)
        before = self.facts(bench)
        bench.run({"wait_s": 0.01}, gauge={"chip": "bq2050"})
        self.assertEqual(self.facts(bench), before)
        self.assertEqual((before[0], before[3]), (1.2, 1.8))

    def test_pack_scale_gives_the_packs_voltage_and_sb_follows(self):
        bench = self.measure(740000, source_pack_scale=10, gauge_chip="bq2050", pack_cells=2)
        inputs = wait_until(lambda: (found := bench.get("/inputs"))["ok"] and found)
        self.assertEqual((inputs["pack_v"], inputs["cell_v"], inputs["sb_v"]), (7.4, 3.7, 1.85))


class NoSource(BenchTest):
    def test_nothing_is_simulated_and_nothing_is_wrong(self):
        bench = self.start({"source.type": "none"})
        status = wait_until(lambda: (found := bench.status())["time_s"] > 0.1 and found)
        self.assertEqual((status["simulated"], status["problems"]), (False, []))
        self.assertEqual([status["inputs"][key] for key in ("mode", "pack_v", "gap_s")],
                         ["none", None, 0])
        self.assertProblem(bench.request("PUT", "/inputs", {"sb_v": 1}), 409, "nothing")


class Outputs(SimulatedBenchTest):
    def test_a_lead_that_comes_off_drops_the_charger(self):
        for chip in ("bq2050", "bq2011"):
            with self.subTest(chip):
                self.bench.power_on(chip)
                self.bench.put("/inputs", mode="outputs")
                self.assertTrue(self.bench.put("/outputs/charger", on=True)["on"])
                self.bench.put("/inputs", sb_v=0)
                self.assertIn("voltage lead", self.bench.get("/outputs/charger")["reason"])
                self.assertProblem(self.bench.request("PUT", "/outputs/charger", {"on": True}),
                                   409, "limits.cell_detect_v")

    def test_a_blocked_log_holds_nothing_up(self):
        self.bench.stop()
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        self.bench.process = subprocess.Popen(
            [DAEMON, *(f"--set={key}={value}" for key, value in self.bench.settings.items())],
            stdout=subprocess.PIPE, stderr=writer, text=True)
        with self.bench.process.stdout as output:
            self.bench.address = ("127.0.0.1", int(output.readline().strip("/\n").split(":")[-1]))
        # Opened anew, so that the daemon's end still blocks.
        filler = os.open(f"/proc/self/fd/{writer}", os.O_WRONLY | os.O_NONBLOCK)
        self.addCleanup(os.close, filler)
        with contextlib.suppress(BlockingIOError):
            while True:
                os.write(filler, b"x" * 16)
        self.bench.put("/outputs/charger", on=True)
        self.bench.put("/inputs", lost=True)
        self.assertTrue(self.bench.get("/outputs/charger")["tripped"])
        self.bench.stop()


class Leases(SimulatedBenchTest):
    def take(self, **more):
        self.bench.headers["Bqbench-Lease"] = self.bench.post("/lease", holder="job", **more)["id"]

    def test_what_the_holder_switched_on_goes_off_with_the_lease(self):
        for end in (("DELETE", "/lease"), ("PUT", "/lease", {"seconds": 0.1})):
            with self.subTest(end):
                self.take()
                self.bench.put("/outputs/charger", on=True)
                self.bench.call(*end)
                wait_until(lambda: not self.bench.get("/outputs/charger")["on"])
                self.assertIn("lease", self.bench.get("/outputs/charger")["reason"])

    def test_a_job_whose_lease_has_ended_can_stop_its_run(self):
        self.take()
        run = self.bench.post("/runs")["id"]
        self.bench.call("DELETE", "/lease")
        self.assertEqual(self.bench.post(f"/runs/{run}/stop")["state"], "stopped")

    def test_a_lease_outlasts_a_restart_and_a_kill(self):
        self.take(seconds=9000)
        for end in (self.bench.stop, self.bench.kill):
            end()
            self.bench.start()
            self.assertProblem(self.bench.request("POST", "/emu/reset", None,
                                                  {"Bqbench-Lease": ""}), 409, '"job"')
            self.bench.post("/emu/reset")
        self.bench.call("DELETE", "/lease")
        self.bench.kill()
        self.bench.start()
        self.assertFalse(self.bench.get("/lease")["held"])


class SavedState(SimulatedBenchTest):
    def restart_with(self, change, down_s=0):
        self.bench.stop()
        time.sleep(down_s)
        path, = (self.bench.folder / "store").glob("*.db")
        with contextlib.closing(sqlite3.connect(path)) as store, store:
            key, value = store.execute("SELECT key, value FROM state WHERE key LIKE 'gauge %'"
                                       ).fetchone()
            state = json.loads(value)
            store.execute("UPDATE state SET value = ? WHERE key = ?",
                          (json.dumps({**state, **change(state)}), key))
        self.bench.start()
        return self.bench.status()["emu"]

    def test_a_clock_that_jumped_makes_no_false_gap(self):
        for jump_s in (-259200, 259200):
            emu = self.restart_with(lambda state: {"saved_unix_s": state["saved_unix_s"] + jump_s},
                                    down_s=0.2)
            self.assertTrue(0.2 <= emu["restart_gap_s"] < 86400, emu["restart_gap_s"])

    def test_a_gap_that_cannot_be_told_is_null(self):
        self.bench.put("/emu/registers/BATID", value=7)
        emu = self.restart_with(lambda state: {"boot_id": "another", "clock_set": False})
        self.assertIsNone(emu["restart_gap_s"])
        self.assertEqual(self.bench.get("/emu/registers/BATID")["value"], 7)
        self.assertIn("unknown", self.bench.events("restart")[0]["text"])

    def test_a_damaged_state_is_put_aside_and_the_bench_starts(self):
        self.restart_with(lambda state: {"emu": state["emu"][:-8]})
        self.assertIn("damaged", self.bench.events("restart")[0]["text"])


if __name__ == "__main__":
    unittest.main()
