"""Kills the daemon at random moments of a recording, and checks what the store kept.

Usage: crash.py [KILLS]. BQBENCH_SEED sets the seed.
"""

import concurrent.futures
import contextlib
import http.client
import itertools
import os
import pathlib
import random
import sqlite3
import sys
import threading
import time
import unittest

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "api"))
from harness import BenchTest  # noqa: E402

SEED = int(os.environ.get("BQBENCH_SEED", 2011))
KILLS = int(sys.argv.pop(1)) if len(sys.argv) > 1 else 100
BENCHES = 5
MAX_LIFE_S = 4
MAY_LOSE_S = 2


class Crash(BenchTest):
    def work_until_killed(self, bench, batid, writing):
        """Returns the last time that the bench showed, and the values that BATID may have."""
        time_s, values = 0, [batid]
        with contextlib.suppress(OSError, http.client.HTTPException):
            for value in itertools.count(values[0] + 1):
                if writing:
                    values.append(value % 256)
                    bench.put("/emu/registers/BATID", value=values[-1])
                    values.pop(0)
                time_s = bench.status()["time_s"]
                time.sleep(0.01)
        return time_s, values

    def crash_once(self, bench, life_s, writing):
        """Returns how many seconds of samples were lost."""
        number = bench.post("/runs", name="crash")["id"]
        began_s = bench.events("run")[-1]["time_s"]
        killer = threading.Timer(life_s, bench.kill)
        batid = bench.get("/emu/registers/BATID")["value"]
        killer.start()
        time_s, values = self.work_until_killed(bench, batid, writing)
        killer.join()
        bench.start()
        self.assertIn(bench.get("/emu/registers/BATID")["value"], values)
        run = bench.get(f"/runs/{number}")
        self.assertEqual(run["state"], "interrupted")
        samples = bench.get(f"/runs/{number}/export.json")["samples"]
        self.assertEqual(len(samples), run["samples"])
        return time_s - began_s - (samples[-1]["time_s"] if samples else 0)

    def crash_often(self, bench, stream):
        chance = random.Random(SEED * BENCHES + stream)
        # A write forces a commit, so every other life has none and leans on the batching alone.
        losses = [self.crash_once(bench, chance.uniform(0, MAX_LIFE_S), writing=life % 2)
                  for life in range(KILLS // BENCHES)]
        bench.stop()
        with contextlib.closing(sqlite3.connect(bench.folder / "store/bqbench.db")) as db:
            self.assertEqual(db.execute("PRAGMA integrity_check").fetchall(), [("ok",)])
        return losses

    def test_the_store_survives(self):
        print(f"BQBENCH_SEED={SEED}")
        benches = [self.start({"clock.speed": 1}) for _ in range(BENCHES)]
        with concurrent.futures.ThreadPoolExecutor(BENCHES) as pool:
            losses = sum(pool.map(self.crash_often, benches, range(BENCHES)), [])
        print(f"{len(losses)} kills; at most {max(losses):.2f} s of samples lost")
        self.assertLessEqual(max(losses), MAY_LOSE_S)


if __name__ == "__main__":
    unittest.main()
