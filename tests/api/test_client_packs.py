"""The client's commands for packs, backups, reports and exports."""

import datetime
import http.client
import json
import socket
import subprocess
import unittest

from client_harness import ClientTest
from false_clock import FalseClock
from harness import API, PATIENCE_S
from store_harness import database


class Packs(ClientTest):
    def runs(self, *options):
        return [run["id"] for run in self.json("runs", *options)["runs"]]

    def test_last_weeks_run_of_pack_17_is_found(self):
        for name in "Pack 17", "Pack 170", "Pack 1":
            self.client("packs", "add", name, "--module", "bq2111l", "--cells", 6, "--use")
            self.bench.run({"wait_s": 1})
            self.bench.run({"wait_s": 1})
        with database(self.bench.settings["store.dir"]) as db:
            db.executescript("UPDATE labels SET began_s = began_s - 8 * 86400 WHERE run = 1")
        self.variables["TZ"] = "<+13>-13"
        then = datetime.datetime.fromisoformat(self.bench.get("/runs/1")["started_at"][:-1])
        day = (then + datetime.timedelta(hours=13)).date()
        self.assertEqual(self.runs("--pack", 17), [2, 1])
        self.assertEqual(self.runs("--pack", "pack 17", "--days", 6), [2])
        self.assertEqual(self.runs("--from", day, "--to", day), [1])
        self.refused('id:3 "Pack 1", id:1 "Pack 17"', "runs", "--pack", 1)
        self.refused("fits 3 packs", "packs", "use", "pack")
        self.refused("not a day", "runs", "--from", "2026-02-30")
        self.client("runs", "edit", 1, "--notes", "smells", "--pack", "id:2")
        self.assertIn("of Pack 170", self.text("runs", "--search", "SMELLS"))
        self.assertIn("Pack 1 (on the bench)", self.text("packs"))
        self.assertIn("rated 1700 mAh", self.text("packs", "edit", 17, "--capacity-mah", 1700))
        self.assertIn("settings", self.text("packs", "use", "none"))
        self.client("packs", "delete", "Pack 1")
        self.assertEqual(self.runs("--pack", "none"), [6, 5])

    def test_backup_and_restore(self):
        self.refused("no backup", "restore")
        self.client("write", "dut", "BATID", "0x5A")
        self.assertIn("(simulated): full at 1299 mAh; BATID 5Ah, LMD 86h", self.text("backup"))
        self.client("write", "dut", "BATID", 1)
        self.assertIn("Wrote BATID 5Ah from backup 2", self.text("restore", "--only", "batid"))
        self.client("backup", "delete", 1)
        self.assertEqual(len(self.json("backup", "list", "--pack", "none")["backups"]), 2)

    def test_the_report_is_the_daemons_page(self):
        self.bench.run({"wait_s": 1})
        self.assertEqual(self.text("report"), self.bench.request("GET", "/runs/1/report.html").text)

    def test_doctor_finds_damage_that_nothing_has_met(self):
        self.bench.run({"wait_s": 300}, period_s=1)
        self.bench.restart()
        self.assertIn("no damage", self.text("doctor"))
        with open(self.bench.settings["store.dir"] / "bqbench.db", "r+b") as file:
            file.seek(-4096, 2)
            file.write(bytes(4096))
        self.assertRegex(self.text("doctor", status=1), "FAULT +store +The store is damaged")


class Exports(ClientTest):
    def setUp(self):
        self.clock = FalseClock(self.scratch(), 0)
        self.bench = self.start({"store.max_mb": 1}, env=self.clock.env)
        self.variables = {}
        self.run_1 = self.bench.run({"wait_s": 20000}, period_s=1)

    def test_a_loss_is_told_and_a_reader_that_has_had_enough_is_not_complained_of(self):
        self.assertIn("incomplete", self.text("runs"))
        done = subprocess.run("bqbench export | head -n 1", shell=True, env=self.environment(),
                              capture_output=True, text=True, timeout=PATIENCE_S)
        self.assertTrue(done.stdout.startswith("time_s,"))
        self.assertEqual(done.stderr, f"bqbench: run 1: {self.run_1['loss_text']}\n")

    def test_an_export_waits_for_a_pager(self):
        connection = http.client.HTTPConnection(*self.bench.address)
        self.addCleanup(connection.close)
        connection.sock = socket.socket()
        # Small segments keep the daemon's own buffer small too.
        connection.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_MAXSEG, 536)
        connection.sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        connection.sock.connect(self.bench.address)
        connection.request("GET", API + "/runs/1/export.json")
        reply = connection.getresponse()
        first = reply.read(100)
        for _ in range(50):
            self.bench.status()
        self.clock.idle(3600)
        self.bench.status()
        self.assertEqual(len(json.loads(first + reply.read())["samples"]), self.run_1["samples"])


if __name__ == "__main__":
    unittest.main()
