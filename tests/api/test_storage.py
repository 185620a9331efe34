"""What is kept across restarts, crashes and a full disk, and how it is exported."""

import json
import resource
import subprocess
import unittest

from harness import CLIENT, DAEMON, PATIENCE_S, TOP, BenchTest, SimulatedBenchTest, wait_until
from store_harness import database, problem_text, rows_of

LEARN = [{"set": {"sr_mv": 6.5, "sb_v": 1.2}}, {"wait_s": 3000}, {"set": {"sb_v": 0.85}},
         {"wait_s": 2}, {"set": {"sr_mv": -6.5, "sb_v": 1.3}}, {"wait_s": 60}]


class State(SimulatedBenchTest):
    def test_a_learned_capacity_outlives_a_crash_and_the_gap_is_shown(self):
        self.bench.run(*LEARN, gauge={"straps": {"SEG5": "L"}})
        before = self.bench.status()
        self.assertIsNone(before["emu"]["restart_gap_s"])
        self.bench.kill()
        self.bench.start()
        after = self.bench.status()
        self.assertEqual(after["emu"]["registers"]["LMD"], 0x6F)
        self.assertEqual(after["emu"]["registers"], before["emu"]["registers"])
        self.assertEqual((after["straps"]["SEG5"], after["compare"]["verdict"]), ("L", "match"))
        self.assertGreaterEqual(after["emu"]["restart_gap_s"], 0)
        self.assertEqual(len(self.bench.events("restart")), 1)

    def test_other_settings_get_a_state_of_their_own_and_lose_nothing(self):
        self.bench.put("/emu/registers/LMD", value=0x42)
        simulated = dict(self.bench.settings)
        measured = {"source.type": "ads131m02", "source.device": self.scratch() / "none",
                    "clock.speed": 1}
        for change, lmd in [({"gauge.straps": "PFC=L"}, 0xAF), (measured, 0x86), ({}, 0x42)]:
            self.bench.settings = {**simulated, **change}
            self.bench.restart()
            self.assertEqual(self.bench.get("/emu/registers/LMD")["value"], lmd)


class Exports(SimulatedBenchTest):
    def replayed(self, number):
        path = self.scratch() / "run.csv"
        path.write_bytes(self.bench.request("GET", f"/runs/{number}/export.csv").body)
        return json.loads(subprocess.run([CLIENT, "replay", path, "--json"], check=True,
                                         capture_output=True).stdout)["registers"]

    def test_a_run_from_mid_life_with_a_write_and_a_gap_replays_to_the_same_registers(self):
        for chip, cell_v in (("bq2011", 1.2), ("bq2050", 3.6)):
            self.bench.power_on(chip)
            self.bench.hold(5000, mode="cycle")
            run = self.bench.run({"set": {"current_ma": -700, "cell_v": cell_v}},
                                 {"wait_s": 700}, {"write": {"BATID": 9}},
                                 {"set": {"lost": True}}, {"wait_s": 50}, {"set": {"lost": False}},
                                 {"set": {"temp_c": 4}}, {"wait_s": 333.3}, period_s=60)
            self.assertEqual(self.replayed(run["id"]), self.bench.status()["emu"]["registers"])

    def test_a_cycling_pack_replays_within_its_sampling(self):
        self.bench.run({"wait_s": 14000}, period_s=5)
        replayed, emu = self.replayed(1), self.bench.status()["emu"]
        self.assertEqual(replayed["LMD"], emu["registers"]["LMD"])
        self.assertAlmostEqual(replayed["NACH"] * 256 + replayed["NACL"], emu["nac"], delta=45)

    def test_csv_and_json_hold_the_same_samples_and_leave_the_unknown_empty(self):
        name = '=1+1, "<b>"\n'
        run = self.bench.run({"set": {"sr_mv": -6.5, "sb_v": 1.4}}, {"wait_s": 200},
                             {"faults": {"wire": "unplugged"}}, {"wait_s": 2}, name=name)
        rows, whole = rows_of(self.bench, 1), self.bench.get("/runs/1/export.json")
        self.assertEqual((len(rows), len(whole["samples"])), (run["samples"],) * 2)
        self.assertEqual([int(row["emu_nac"]) for row in rows],
                         [sample["emu"]["nac"] for sample in whole["samples"]])
        self.assertEqual([rows[-1][key] for key in ("current_ma", "dut_nac", "verdict")],
                         ["1300.0000", "", "no_data"])
        self.assertEqual(rows[-1]["simulated"], "inputs+dut")
        self.assertEqual(whole["run"]["name"], name)
        self.assertEqual(whole["run"]["settings"]["pack.cells"], "6")
        self.assertIn("valid_charge", [event["type"] for event in whole["events"]])

    def test_a_long_runs_history_keeps_a_peak_that_fell_between_samples(self):
        self.bench.run({"set": {"current_ma": 0, "sb_v": 1.2}}, {"wait_s": 20000.5},
                       {"set": {"current_ma": -9000}}, {"wait_s": 0.01}, {"set": {"current_ma": 0}},
                       {"wait_s": 20000}, period_s=1)
        for query, low in [("points=50", -9000), ("from_s=19990&to_s=20010", -9000),
                           ("to_s=19000", 0)]:
            history = self.bench.get("/runs/1/history?" + query)
            self.assertEqual(min(history["series"]["current_ma"]["min"]), low)
        self.assertGreater(self.bench.get("/runs/1/history?points=4000")["time_s"][-1], 39930)

    def test_a_deleted_run_is_gone_and_its_number_is_not_used_again(self):
        self.bench.run({"wait_s": 10})
        self.bench.call("DELETE", "/runs/1")
        for route in ("/runs/1", "/runs/1/export.csv", "/runs/1/history", "/runs/x"):
            self.assertProblem(self.bench.request("GET", route), 404)
        self.assertEqual(self.bench.run({"wait_s": 1})["id"], 2)


class Space(BenchTest):
    def test_at_the_cap_no_run_is_dropped_and_new_ones_are_refused(self):
        bench = self.start({"store.max_mb": 1})
        bench.run({"wait_s": 100})
        run = bench.run({"wait_s": 30000}, {"compare": "match"}, period_s=1)
        self.assertEqual(run["state"], "passed")
        self.assertGreater(run["samples_lost"], 0)
        self.assertProblem(bench.request("POST", "/runs", {}), 507, "store.max_mb")
        self.assertIn("cap", wait_until(lambda: problem_text(bench, "store")))
        self.assertEqual(rows_of(bench, 1)[-1]["time_s"], "100.000000")
        bench.call("DELETE", "/runs/2")
        self.assertEqual(bench.run({"wait_s": 1})["state"], "passed")

    def test_a_run_that_lost_samples_says_so_in_every_view_and_keeps_its_length(self):
        bench = self.start({"store.max_mb": 1})
        whole = bench.run({"wait_s": 10})
        run = bench.run({"wait_s": 30000}, period_s=1)
        self.assertEqual((run["duration_s"], whole["loss_text"]), (30000, None))
        self.assertIn(f"({run['samples_lost']} of {run['samples'] + run['samples_lost']})",
                      run["loss_text"])
        self.assertEqual(bench.get("/runs")["runs"][0]["loss_text"], run["loss_text"])
        self.assertIn(run["loss_text"], bench.request("GET", "/runs/2/report.html").text)
        self.assertIn("run-2-incomplete.csv",
                      bench.request("GET", "/runs/2/export.csv").headers["Content-Disposition"])
        self.assertEqual({row["samples_lost"] for row in rows_of(bench, 2)},
                         {str(run["samples_lost"])})
        self.assertNotIn("samples_lost", rows_of(bench, 1)[0])

    def test_a_full_disk_is_reported_while_the_bench_goes_on(self):
        bench = self.start()

        def limit_files(size):
            resource.prlimit(bench.process.pid, resource.RLIMIT_FSIZE,
                             (size, resource.RLIM_INFINITY))
        bench.post("/runs", period_s=1)
        limit_files(4096)
        reply = bench.request("PUT", "/emu/registers/BATID", {"value": 5})
        self.assertEqual((reply.status, reply.headers["Bqbench-Stored"]), (200, "false"))
        self.assertIn("disk is full", wait_until(lambda: problem_text(bench, "store")))
        self.assertAlmostEqual(bench.hold(1800, sr_mv=-6.5, sb_v=1.4)["emu"]["nac"], 16298, delta=2)
        limit_files(resource.RLIM_INFINITY)
        wait_until(lambda: not problem_text(bench, "store"))
        run = bench.post("/runs/1/stop")
        self.assertEqual((run["duration_s"], run["samples_lost"]), (1800, 0))
        bench.kill()
        bench.start()
        self.assertEqual(bench.get("/emu/registers/BATID")["value"], 5)


class Opening(BenchTest):
    def refusal(self, folder):
        result = subprocess.run(
            [DAEMON, "--set=http.listen=127.0.0.1:0", f"--set=store.dir={folder}"],
            capture_output=True, text=True, timeout=PATIENCE_S)
        self.assertEqual(result.returncode, 1)
        return result.stderr

    def test_a_store_of_format_1_opens_whole(self):
        folder = self.scratch()
        with database(folder) as db:
            db.executescript((TOP / "tests/api/store-format-1.sql").read_text())
        bench = self.start({"store.dir": folder})
        self.assertEqual(bench.status()["emu"]["registers"]["LMD"], 0x6F)
        self.assertEqual(bench.get("/runs/1")["state"], "passed")
        self.assertEqual([event["lmd"] for event in bench.get("/runs/1/events")["events"]
                          if event["type"] == "learned"], [0x6F])
        row, = [row for row in rows_of(bench, 1) if row["time_s"] == "2000.000000"]
        # 34304 counts, less 6.5 mV x 5280 for 2000 s and 7 of self-discharge.
        self.assertAlmostEqual(int(row["dut_nac"]), 15230, delta=2)
        self.assertEqual((row["current_ma"], row["emu_FLGS1"]), ("-1300.0000", str(0x58)))

    def test_what_it_cannot_read_is_refused_and_left_as_it_is(self):
        for script, word in [("PRAGMA application_id = 1651589681; PRAGMA user_version = 99;",
                              "later release"), ("CREATE TABLE t (x);", "another program")]:
            folder = self.scratch()
            with database(folder) as db:
                db.executescript(script)
            before = (folder / "bqbench.db").read_bytes()
            self.assertIn(word, self.refusal(folder))
            self.assertEqual((folder / "bqbench.db").read_bytes(), before)

    def test_two_daemons_never_share_a_store(self):
        env = {"XDG_STATE_HOME": str(self.scratch())}
        first, second = [self.start({"store.dir": ""}, env=env) for _ in range(2)]
        self.assertTrue(first.get("/diagnostics")["store"]["persistent"])
        self.assertIn("lost at exit", problem_text(second, "store"))
        self.assertEqual(second.run({"wait_s": 1})["state"], "passed")
        self.assertIn("another bqbenchd", self.refusal(env["XDG_STATE_HOME"] + "/bqbench"))


if __name__ == "__main__":
    unittest.main()
