"""Searches and a pack's page, in a store of 1000 packs and 10000 runs. Exits 1 if one is slow."""

import pathlib
import statistics
import sys
import tempfile
import time

from measure import Daemon, missed, report
from store_harness import database

PACKS = 1000
RUNS = 10000
ROUNDS = 9
TARGET_MS = 200
NOTES = "Came in with one warm cell and a cracked case; the owner wants it back by Friday. " * 3
# Copies of one real pack-test, an hour apart. Pack 1 is a busy one, with a tenth of them.
FILL = f"""
CREATE TEMP TABLE n AS WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n
    WHERE i < {RUNS}) SELECT i FROM n;
INSERT INTO packs SELECT i, 'Pack ' || i, notes, json_set(record, '$.name', 'Pack ' || i)
    FROM n, packs WHERE i <= {PACKS};
INSERT INTO runs SELECT i, json_set(summary, '$.id', i) FROM n, runs;
INSERT INTO details SELECT i, detail FROM n, details;
INSERT INTO labels SELECT i, iif(i % 10, i % {PACKS} + 1, 1), boot, began_s - 3600 * ({RUNS} - i),
    name, notes FROM n, labels;
"""


def pack_page(number):
    return [f"/packs/{number}", f"/packs/{number}/history", f"/runs?pack={number}",
            f"/backups?pack={number}"]


def measure(bench, what, routes, key, count):
    def once():
        began = time.perf_counter()
        replies = [bench.request("GET", route) for route in routes]
        taken_ms = (time.perf_counter() - began) * 1000
        assert [len(reply.json[key]) for reply in replies if key in reply.json] == [count], what
        return taken_ms
    times_ms = [once() for _ in range(ROUNDS)]
    median_ms = statistics.median(times_ms)
    report(what, f"{median_ms:.0f} ms; {max(times_ms):.0f} ms at worst", f"under {TARGET_MS} ms",
           median_ms < TARGET_MS)


def main(folder):
    bench = Daemon(folder)
    bench.post("/packs", name="Pack 1", notes=NOTES, chip="bq2011", cells=6, sense_mohm=5,
               capacity_mah=1300)
    bench.put("/pack", id=1)
    bench.wait_for_run(bench.call("POST", "/runs", bench.get("/scenarios/pack-test"))["id"])
    bench.put("/runs/1", notes=NOTES)
    bench.stop()
    with database(bench.settings["store.dir"]) as db:
        db.executescript(FILL)
    bench.start()
    try:
        while bench.post("/store/check")["state"] == "unknown":
            pass
        measure(bench, "Runs by words that none has", ["/runs?q=warm+nowhere"], "runs", 0)
        measure(bench, "Runs by words that all have", ["/runs?q=warm+friday"], "runs", 100)
        measure(bench, "Runs by date", ["/runs?from=2000-01-01&to=2000-12-31"], "runs", 0)
        measure(bench, "Packs by words", ["/packs?q=pack+17"], "packs", 1)
        measure(bench, "Every pack", [f"/packs?limit={PACKS}"], "packs", PACKS)
        measure(bench, "A pack's page", pack_page(17), "points", 10)
        measure(bench, "The page of a pack with 1001 runs", pack_page(1), "points", 1001)
    finally:
        bench.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(pathlib.Path(scratch))
    sys.exit(1 if missed else 0)
