"""A job on a shared bench: its lease lasts, and however the job ends, its charger goes off."""

import json
import os
import signal
import subprocess
import unittest
from xml.etree import ElementTree

from client_harness import ClientTest
from harness import PATIENCE_S, TOP, wait_until

ENDLESS = {"speed": 1, "steps": [{"outputs": {"charger": True}}, {"wait_s": 30000}]}


class JobTest(ClientTest):
    def setUp(self):
        super().setUp()
        self.scenario = self.bench.folder / "long.json"
        self.scenario.write_text(json.dumps(ENDLESS))
        self.bench.settings["http.listen"] = "%s:%d" % self.bench.address

    def take(self, seconds):
        self.variables["BQBENCH_LEASE"] = self.bench.post("/lease", holder="job",
                                                          seconds=seconds)["id"]

    def wait_for_charger(self):
        wait_until(lambda: self.bench.get("/outputs/charger")["on"], "the charger being on")

    def assertStopped(self):
        self.assertEqual(self.bench.get("/runs/1")["state"], "stopped")
        self.assertFalse(self.bench.get("/outputs/charger")["on"])


class Client(JobTest):
    def test_sigterm_stops_the_run_after_the_lease_has_ended(self):
        self.take(9000)
        client = self.background("run", self.scenario)
        self.wait_for_charger()
        self.client("lease", "release")
        client.terminate()
        self.assertEqual(client.wait(PATIENCE_S), 2)
        self.assertStopped()

    def test_a_second_sigterm_does_not_cut_the_stop_short(self):
        client = self.background("run", self.scenario)
        self.wait_for_charger()
        self.bench.process.send_signal(signal.SIGSTOP)
        self.addCleanup(self.bench.process.send_signal, signal.SIGCONT)
        for _ in range(3):
            client.terminate()
            self.assertRaises(subprocess.TimeoutExpired, client.wait, 0.05)
        self.bench.process.send_signal(signal.SIGCONT)
        self.assertEqual(client.wait(PATIENCE_S), 2)
        self.assertStopped()

    def test_a_run_renews_a_short_lease(self):
        self.take(29)
        self.background("run", self.scenario)
        wait_until(lambda: not 0 < (self.bench.get("/lease")["remaining_s"] or 0) <= 29)
        self.assertGreater(self.bench.get("/lease")["remaining_s"] or 0, 1)

    def test_a_run_never_shortens_a_lease(self):
        self.take(9000)
        client = self.background("run", self.scenario)
        self.wait_for_charger()
        client.terminate()
        client.wait(PATIENCE_S)
        self.assertGreater(self.bench.get("/lease")["remaining_s"], 9000 - 3 * PATIENCE_S)

    def test_waiting_for_the_lease_lasts_over_a_restart(self):
        first = self.bench.post("/lease", holder="first", seconds=9000)["id"]
        second = self.background("lease", "take", "--holder=next", "--wait-s", PATIENCE_S)
        self.assertIn("first", second.stderr.readline())
        self.bench.stop()
        self.assertIn("waiting", second.stderr.readline())
        self.bench.start()
        self.bench.request("DELETE", "/lease", None, {"Bqbench-Lease": first})
        self.assertEqual(second.wait(PATIENCE_S), 0)
        self.assertEqual(self.bench.get("/lease")["holder"], "next")

    def test_waiting_ends_at_once_where_it_cannot_help(self):
        stranger = self.stand_in(lambda _: (404, b""))
        done = self.client("lease", "take", "--wait-s=9000", "--url", stranger.url, status=2)
        self.assertNotIn("waiting", done.stderr)


class Script(JobTest):
    def job(self):
        job = subprocess.Popen(
            [TOP / "clients/examples/ci.sh", self.bench.folder / "reports", self.scenario],
            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
            env=self.environment(), start_new_session=True)
        self.addCleanup(job.__exit__, None, None, None)
        self.addCleanup(job.terminate)
        return job

    def cancel(self, send):
        job = self.job()
        self.wait_for_charger()
        send(job.pid, signal.SIGTERM)
        status = job.wait(PATIENCE_S)
        self.assertStopped()
        self.assertEqual((status, self.bench.get("/lease")["held"]), (2, False))
        self.assertEqual(
            ElementTree.parse(self.bench.folder / "reports/junit.xml").getroot().get("errors"), "1")

    def test_cancelling_the_script_alone_stops_its_run(self):
        self.cancel(os.kill)

    def test_cancelling_its_whole_group_stops_its_run(self):
        self.cancel(os.killpg)

    def test_a_job_cancelled_while_it_waits_leaves_nothing_to_take_the_lease(self):
        self.bench.post("/lease", holder="first", seconds=9000)
        job = self.job()
        self.assertIn("waiting", job.stderr.readline())
        job.terminate()
        self.assertEqual(job.wait(PATIENCE_S), 2)
        self.assertRaises(ProcessLookupError, os.killpg, job.pid, 0)


if __name__ == "__main__":
    unittest.main()
