"""A Pi has no clock until NTP answers."""

import datetime
import time
import unittest

from false_clock import FalseClock
from harness import BenchTest
from store_harness import database

DAY_S = 86400


def unix_s(timestamp):
    return datetime.datetime.fromisoformat(timestamp.replace("Z", "+00:00")).timestamp()


class Dates(BenchTest):
    def setUp(self):
        self.clock = FalseClock(self.scratch(), -3 * DAY_S)
        self.bench = self.start(env=self.clock.env)
        self.began = time.time()

    def assert_dated(self, run, offset_s=0):
        moments = [self.began - 1, unix_s(run["started_at"]) - offset_s,
                   unix_s(run["ended_at"]) - offset_s, time.time() + 1]
        self.assertEqual(moments, sorted(moments))

    def test_a_jump_in_a_run_does_not_lengthen_it_and_earlier_runs_follow(self):
        self.bench.run({"wait_s": 1})
        self.bench.post("/runs")
        self.clock.jump(0)
        self.assert_dated(self.bench.post("/runs/2/stop"))
        self.assert_dated(self.bench.get("/runs/1"))
        self.clock.jump(DAY_S)
        self.assert_dated(self.bench.get("/runs")["runs"][0], DAY_S)

    def test_until_the_clock_is_set_there_is_no_date_but_there_is_a_length(self):
        run = self.bench.run({"wait_s": 1})
        self.assertEqual((run["started_at"], run["ended_at"]), (None, None))
        self.assertLessEqual(run["elapsed_s"], time.time() - self.began + 0.001)
        self.assertEqual(self.bench.get("/runs?from=1971-01-01")["runs"], [])
        self.assertIn("date unknown", self.bench.request("GET", "/runs/1/report.html").text)

    def test_the_correction_reaches_over_a_restart_but_not_over_a_boot(self):
        self.bench.run({"wait_s": 1})
        self.bench.stop()
        with database(self.bench.settings["store.dir"]) as db:
            db.executescript("UPDATE labels SET boot = 'earlier'; UPDATE boots SET id = 'earlier'")
        self.bench.start()
        self.bench.run({"wait_s": 1})
        self.bench.stop()
        self.clock.jump(0)
        self.bench.start()
        self.assertIsNone(self.bench.get("/runs/1")["started_at"])
        self.assert_dated(self.bench.get("/runs/2"))


if __name__ == "__main__":
    unittest.main()
