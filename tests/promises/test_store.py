"""A store that the released daemon has just written opens whole."""

import csv

from harness import wait_until
from release import ReleaseTest


def losses(old, new, place=""):
    """Where `new` lacks or changes something of `old`. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from losses(old[key], new.get(key, "(gone)"), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new)):
            yield from losses(*pair, f"{place}/{index}")
    elif old != new:
        yield f"{place}: {old!s:.80} became {new!s:.80}"


def contents(bench):
    runs = bench.get("/runs")["runs"]
    found = {"runs": runs, "emu": bench.status()["emu"]["registers"],
             "gauge": bench.get("/gauge")}
    for path in (f"/runs/{run['id']}" for run in runs):
        for part in "", "/events", "/history", "/export.json":
            found[path + part] = bench.get(path + part)
        text = bench.request("GET", path + "/export.csv").text
        found[path + "/export.csv"] = list(csv.DictReader(text.splitlines()))
    return found


class Store(ReleaseTest):
    def fill(self, bench):
        """A run that ends in each way, and then a recording that is left running."""
        bench.run(*bench.get("/scenarios/learning-cycle")["steps"], period_s=60,
                  name="Zelle \u2116 1")
        bench.run({"faults": {"gain_error_pct": 20}}, {"write": {"NACH": 64}, "on": "both"},
                  {"set": {"sr_mv": 5, "sb_v": 1.2}}, {"measure_offset_s": 100}, {"wait_s": 600},
                  {"compare": "match"}, {"wait_s": 1}, gauge={"chip": "bq2010"}, period_s=10)
        bench.run({"faults": {"wire": "unplugged"}}, {"set": {"lost": True}}, {"wait_s": 5},
                  {"compare": "match"}, gauge={"chip": "bq2050", "straps": "PROG1=H"})
        bench.put("/dut/faults", wire="none")
        bench.put("/inputs", lost=False)
        bench.post("/runs", period_s=1, duration_s=20)
        bench.hold(30, current_ma=900, cell_v=3.9)
        bench.wait_for_run(4)
        bench.put("/emu/registers/BATID", value=0x5A)
        bench.post("/runs")
        bench.advance(10)
        wait_until(lambda: bench.get("/runs/5")["samples"] > 10)

    def test_a_store_that_was_closed(self):
        old = self.start_old()
        self.fill(old)
        old.post("/runs/5/stop")
        before = contents(old)
        self.assertEqual([run["state"] for run in before["runs"]],
                         ["stopped", "stopped", "error", "failed", "passed"])
        old.stop()
        new = self.start({"store.dir": old.settings["store.dir"]})
        self.assertEqual(list(losses(before, contents(new)))[:10], [])
        self.assertEqual(new.run({"wait_s": 1})["id"], 6)

    def test_a_store_whose_daemon_was_killed(self):
        old = self.start_old()
        self.fill(old)
        before = {key: value for key, value in contents(old).items() if key.startswith("/runs/")}
        old.kill()
        after = contents(self.start({"store.dir": old.settings["store.dir"]}))
        self.assertEqual(after["/runs/5"]["state"], "interrupted")
        del before["/runs/5"], before["/runs/5/export.json"]["run"]
        self.assertEqual(list(losses(before, after))[:10], [])

    def test_the_check_can_fail(self):
        old = {"a": [1, {"b": None}]}
        self.assertEqual(list(losses(old, {"a": [1, {"b": None, "c": 3}], "d": 4})), [])
        for new in {}, {"a": [1]}, {"a": [2, {"b": None}]}, {"a": [1, {}]}:
            self.assertEqual(len(list(losses(old, new))), 1, new)
