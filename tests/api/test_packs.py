"""Packs' records, the pack on the bench, and finding runs."""

import unittest
import urllib.parse

from harness import BenchTest, SimulatedBenchTest
from iio_bench import IioFiles, wait_for_inputs
from store_harness import rows_of

DRILL = {"name": "Drill 17", "chip": "bq2011", "cells": 8, "sense_mohm": 5, "capacity_mah": 1300}
LAPTOP = {"name": "Laptop", "chip": "bq2050", "cells": 3, "sense_mohm": 50, "straps": "PROG5=L"}


class Records(SimulatedBenchTest):
    def test_a_record_is_kept_changed_in_part_and_outlives_a_crash(self):
        reply = self.bench.request("POST", "/packs", {**LAPTOP, "notes": "'; --\n<b>"})
        self.assertEqual((reply.status, reply.headers["Location"]), (201, "/api/v1/packs/1"))
        pack = reply.json
        self.assertEqual((pack["chemistry"], pack["capacity_mah"], pack["straps"]["PROG5"]),
                         ("li-ion", None, "L"))
        self.assertEqual(self.bench.call("PUT", "/packs/1", pack), pack)
        self.bench.put("/packs/1", capacity_mah=2600)
        self.bench.kill()
        self.bench.start()
        self.assertEqual(self.bench.get("/packs")["packs"], [{**pack, "capacity_mah": 2600}])

    def test_what_is_wrong_or_missing_is_named_and_changes_nothing(self):
        pack = self.bench.post("/packs", **DRILL)
        for change, word in [({"cells": 0}, "cells"), ({"cells": 2.5}, "whole"),
                             ({"name": " "}, "blank"), ({"name": "x" * 128}, "127"),
                             ({"chip": "bq2014"}, "bq2010"), ({"straps": "PFC=LED"}, "PFC"),
                             ({"chemistry": "lead"}, "nimh"), ({"sense_mohm": "5"}, "sense_mohm"),
                             ({"notes": "x" * 4001}, "4000"), ({"colour": 1}, "colour")]:
            for method, route in ("POST", "/packs"), ("PUT", "/packs/1"):
                self.assertProblem(self.bench.request(method, route, {**DRILL, **change}), 400,
                                   word)
        self.assertProblem(self.bench.request("PUT", "/packs/1", {"chip": "bq2050"}), 400,
                           "chemistry")
        self.assertProblem(self.bench.request("POST", "/packs", {"name": "a", "chip": "bq2011"}),
                           400, "cells")
        self.assertEqual(self.bench.get("/packs")["packs"], [pack])

    def test_each_module_starts_a_record_with_its_data_sheets_figures(self):
        found = {}
        for module in self.bench.get("/modules")["modules"]:
            pack = self.bench.post("/packs", **module["pack"], name="a", cells=module["cells_min"])
            self.bench.put("/pack", id=pack["id"])
            gauge = self.bench.get("/gauge")
            found[module["name"]] = gauge["chip"], gauge["sense_mohm"], gauge["cells"]
        self.assertEqual(found, {"bq2110": ("bq2010", 100, 3), "bq2110L": ("bq2010", 100, 3),
                                 "bq2111L": ("bq2011", 5, 4)})
        self.assertEqual(gauge["display"], "absolute")


class OnTheBench(SimulatedBenchTest):
    def setUp(self):
        super().setUp()
        self.bench.post("/packs", **DRILL)
        self.bench.post("/packs", **LAPTOP)

    def test_outputs_drop_the_bench_follows_and_a_restart_keeps_it(self):
        self.assertEqual([self.bench.get("/pack")[key] for key in ("id", "cells")], [None, 6])
        self.bench.put("/outputs/charger", on=True)
        self.assertTrue(self.bench.put("/pack", id=2)["on_bench"])
        self.assertFalse(self.bench.get("/outputs/charger")["on"])
        self.bench.kill()
        self.bench.start()
        gauge = self.bench.get("/gauge")
        self.assertEqual((self.bench.get("/pack")["name"], gauge["chip"], gauge["cells"]),
                         ("Laptop", "bq2050", 3))
        self.assertEqual(self.bench.put("/pack", id=None)["cells"], 6)

    def test_a_change_reaches_the_bench_or_is_refused_whole(self):
        self.bench.put("/pack", id=1)
        self.bench.put("/packs/1", cells=10)
        self.assertEqual(self.bench.get("/gauge")["cells"], 10)
        self.bench.put("/outputs/charger", on=True)
        self.bench.post("/runs")
        self.assertProblem(self.bench.request("PUT", "/packs/1", {"cells": 4, "name": "b"}), 409)
        self.assertProblem(self.bench.request("PUT", "/pack", {"id": 2}), 409)
        self.assertEqual(self.bench.put("/packs/1", name="Saw")["cells"], 10)
        self.assertEqual(self.bench.status()["pack"], {"id": 1, "name": "Saw"})
        self.assertTrue(self.bench.get("/outputs/charger")["on"])

    def test_its_runs_stay_when_it_is_deleted_and_its_number_is_not_used_again(self):
        self.bench.put("/pack", id=2)
        run = self.bench.run({"write": {"BATID": 1}, "on": "both"})
        self.assertEqual([run[key] for key in ("pack_id", "pack_name", "chemistry", "temp_source")],
                         [2, "Laptop", "li-ion", "simulated"])
        self.assertProblem(self.bench.request("DELETE", "/packs/2"), 409, "on the bench")
        self.bench.put("/pack", id=1)
        self.bench.call("DELETE", "/packs/2")
        self.assertIsNone(self.bench.get("/runs/1")["pack_id"])
        self.assertEqual(self.bench.get("/backups")["backups"], [])
        self.assertEqual(self.bench.post("/packs", **LAPTOP)["id"], 3)


class Measured(BenchTest):
    def test_a_run_has_the_packs_volts_and_amps_whichever_chip_is_emulated(self):
        bench = self.start({**IioFiles(self.scratch()).settings, "gauge.chip": "bq2050"})
        wait_for_inputs(bench)
        inputs = bench.status()["inputs"]
        run = bench.run({"wait_s": 0.1}, gauge={"chip": "bq2011"})
        self.assertEqual((run["chip"], run["pack_chip"]), ("bq2011", "bq2050"))
        row = rows_of(bench, 1)[-1]
        self.assertAlmostEqual(float(row["cell_v"]), 2 * inputs["sb_v"], delta=0.001)
        self.assertAlmostEqual(float(row["current_ma"]), inputs["sr_mv"] / 0.005, delta=1)
        self.assertIn("judged as a bq2011", bench.request("GET", "/runs/1/report.html").text)


class Finding(SimulatedBenchTest):
    def found(self, route="runs", **query):
        return [row["id"] for row in
                self.bench.get(f"/{route}?{urllib.parse.urlencode(query)}")[route]]

    def test_by_pack_and_by_words_in_any_case(self):
        self.bench.post("/packs", **DRILL, notes="for MÜLLER")
        self.bench.post("/packs", **LAPTOP)
        for pack in None, 1, 1, 2:
            self.bench.put("/pack", id=pack)
            self.bench.run({"wait_s": 1}, name="first look")
        self.bench.post("/runs")
        self.bench.put("/runs/5", name="Übernacht", notes="100% _odd_")
        self.bench.post("/runs/5/stop")
        self.bench.put("/runs/2", notes="Cell 3 is warm")
        self.bench.put("/runs/4", pack_id=None)
        self.bench.restart()
        for query, wanted in [({"pack": 1}, [3, 2]), ({"pack": "none"}, [4, 1]), ({"pack": 9}, []),
                              ({"q": "WARM drill"}, [2]), ({"q": "übern"}, [5]), ({"q": "%"}, [5]),
                              ({"q": "look", "before": 4, "limit": 2}, [3, 2]),
                              ({"q": "' OR 1 --"}, []), ({"q": " "}, [5, 4, 3, 2, 1])]:
            self.assertEqual(self.found(**query), wanted, query)
        self.assertEqual(self.found("packs", q="müller"), [1])
        self.assertEqual([pack["run_count"] for pack in self.bench.get("/packs")["packs"]], [1, 2])
        self.assertProblem(self.bench.request("PUT", "/runs/1", {"pack_id": 9}), 400, "no pack 9")

    def test_a_number_is_found_only_whole(self):
        for number, name in enumerate(["Pack 17", "Pack 170", "Pack 217", "Pack 170, was #17"], 1):
            self.bench.post("/packs", **{**DRILL, "name": name})
            self.bench.put("/pack", id=number)
            self.bench.run({"wait_s": 1})
        for route in "runs", "packs":
            self.assertEqual(sorted(self.found(route, q="pac 17")), [1, 4])

    def test_by_date_with_both_ends_included(self):
        at = self.bench.run({"wait_s": 1})["started_at"]
        for low, high, wanted in [(at, at, [1]), (at[:10], at[:10], [1]),
                                  (at[:19] + "-00:01", "2999-01-01", []),
                                  (at[:19] + "+00:01", at[:19] + "-00:01", [1]),
                                  ("2000-01-01", at[:19] + "+00:01", [])]:
            self.assertEqual(self.found(**{"from": low, "to": high}), wanted, (low, high))
        self.assertEqual(len(self.bench.get(f"/runs?from={at[:19]}+00:01")["runs"]), 1)
        for wrong in "14.3.2026", "2026-02-30", "26-03-14", "2026-03-14T09:30:00", "":
            self.assertProblem(self.bench.request("GET", f"/runs?from={wrong}"), 400, "2026-03-14")


if __name__ == "__main__":
    unittest.main()
