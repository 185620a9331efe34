"""Scenarios, recordings and exports through the client, and the shipped examples."""

import csv
import json
import shutil
import signal
import unittest
from xml.etree import ElementTree

from client_harness import ClientTest
from harness import PATIENCE_S, TOP, wait_until

GOOD = {"name": "good", "steps": [{"expect": {"LMD": 134}}]}
WRONG = {"name": "wrong", "steps": [{"wait_s": 1}, {"expect": {"LMD": 1}}, {"wait_s": 1}]}
ENDLESS = {"speed": 1, "steps": [{"outputs": {"charger": True}}, {"wait_s": 30000}]}


class RunTest(ClientTest):
    def save(self, name, scenario, encoding="utf-8"):
        path = self.bench.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps(scenario, ensure_ascii=False), encoding)
        return path

    def wait_for_step(self, step):
        wait_until(lambda: (self.bench.status()["run"] or {}).get("step") == step)


class Run(RunTest):
    def setUp(self):
        super().setUp()
        self.report = self.bench.folder / "junit.xml"

    def totals(self):
        root = ElementTree.parse(self.report).getroot()
        return [int(root.get(key)) for key in ("tests", "failures", "errors", "skipped")]

    def test_a_pass(self):
        text = self.text("run", self.save("a.json", GOOD, "utf-16"), "--junit", self.report)
        self.assertIn('"good": passed (simulated)', text)
        self.assertEqual(self.totals(), [1, 0, 0, 0])

    def test_a_wrong_expectation_exits_1_with_a_junit_failure(self):
        self.assertIn("2 failed", self.text("run", "-", "--junit", self.report, status=1,
                                            text=json.dumps(WRONG)))
        self.assertEqual(self.totals(), [3, 1, 0, 1])
        self.assertIn("expected 01h", ElementTree.parse(self.report).find(".//failure").text)

    def test_a_folder_runs_in_order_and_goes_on_after_a_failure(self):
        self.save("all/10.json", GOOD)
        self.save("all/notes.txt", WRONG)
        folder = self.save("all/9.JSON", WRONG).parent
        result = self.json("run", folder, status=1)
        self.assertEqual([run["state"] for run in result["runs"]], ["failed", "passed"])

    def test_what_cannot_run_exits_2_and_is_a_junit_error(self):
        done = self.client("run", self.save("bad.json", {"steps": [{"jump": 1}]}), "none.json",
                           "none", self.save("empty.json", {}), self.scratch(),
                           self.save("word.json", {"name": "steps"}),
                           self.save("good.json", GOOD), "--junit", self.report, status=2)
        for cause in ("step 1", "No such file", "shipped scenario", '"steps"', "no .json file"):
            self.assertIn(cause, done.stderr)
        self.assertEqual(self.totals(), [7, 0, 6, 0])
        self.assertEqual([run["name"] for run in self.bench.get("/runs")["runs"]], ["good"])

    def test_a_lost_link_is_no_pass(self):
        self.bench.put("/dut/faults", wire="unplugged")
        self.client("run", "-", text='{"steps": [{"expect": {"LMD": 134}, "on": "dut"}]}', status=2)

    def test_names_stay_text_in_xml(self):
        name = "<b a=\"1\">&'ü]]>"
        self.client("run", self.save("a.json", {**GOOD, "name": name + "\uffff"}), "--junit",
                    self.report)
        self.assertEqual(ElementTree.parse(self.report).find("testsuite").get("name"), name + "?")

    def test_a_report_that_cannot_be_written_is_refused_before_the_run(self):
        self.refused("cannot write", "run", self.save("a.json", GOOD), "--junit",
                     self.bench.folder / "none" / "junit.xml")
        self.assertEqual(self.bench.get("/runs")["runs"], [])

    def test_ctrl_c_stops_the_run_and_still_reports(self):
        client = self.background("run", self.save("long.json", ENDLESS), self.save("a.json", GOOD),
                                 "--junit", self.report)
        self.wait_for_step(2)
        self.refused("has the bench", "run", self.save("b.json", GOOD))
        client.send_signal(signal.SIGINT)
        self.assertEqual(client.wait(PATIENCE_S), 2)
        self.assertEqual([run["state"] for run in self.bench.get("/runs")["runs"]], ["stopped"])
        self.assertFalse(self.bench.get("/outputs/charger")["on"])
        self.assertEqual(self.totals(), [3, 0, 2, 0])

    def test_a_daemon_that_restarts_is_no_pass(self):
        client = self.background("run", self.save("long.json", ENDLESS), "--json")
        self.wait_for_step(2)
        self.bench.settings["http.listen"] = "%s:%d" % self.bench.address
        self.bench.restart()
        self.assertEqual(json.load(client.stdout)["runs"][0]["state"], "interrupted")
        self.assertEqual(client.wait(PATIENCE_S), 2)

    def test_a_shipped_scenario_by_its_name(self):
        self.assertIn("learning-cycle", self.text("scenarios"))
        self.assertIn("steps", json.loads(self.text("scenarios", "learning-cycle")))
        self.assertEqual(self.json("run", "learning-cycle")["passed"], 1)


class Stored(RunTest):
    def test_logging_at_a_period(self):
        path = self.bench.folder / "log.csv"
        client = self.background("record", "--period-s=10", "--duration-s=60", "--output", path)
        self.assertIn("recording every 10 s", client.stderr.readline())
        self.bench.advance(60)
        self.assertEqual(client.wait(PATIENCE_S), 0)
        times = {float(row["time_s"]) for row in csv.DictReader(path.read_text().splitlines())}
        self.assertLessEqual({0, 10, 20, 30, 40, 50, 60}, times)
        self.assertLess(len(times), 12)

    def test_ctrl_c_ends_a_recording_well(self):
        client = self.background("record", "--name=by hand", "--output=-", "--format=json")
        client.stderr.readline()
        client.send_signal(signal.SIGINT)
        self.assertIn("by hand", json.dumps(json.load(client.stdout)))
        self.assertEqual(client.wait(PATIENCE_S), 0)

    def test_list_show_stop_and_delete(self):
        self.refused("no run yet", "export")
        self.client("run", self.save("a.json", WRONG), status=1)
        self.client("record", "--detach")
        self.assertRegex(self.text("runs"), r"2 .*recording running.*\n +1 .*failed +wrong")
        self.assertIn("expected 01h", self.text("runs", "show", 1))
        self.refused("stop it first", "runs", "delete", 2)
        self.assertEqual(self.json("runs", "stop")["state"], "stopped")
        self.refused("by its number", "runs", "delete")
        self.client("runs", "delete", 2)
        self.assertEqual([run["id"] for run in self.json("runs")["runs"]], [1])

    def test_the_format_follows_the_files_ending(self):
        self.client("run", self.save("a.json", GOOD))
        path = self.bench.folder / "run.json"
        self.client("export", 1, "--output", path)
        self.assertEqual(json.loads(path.read_text()), self.bench.get("/runs/1/export.json"))
        self.assertTrue(self.text("export").startswith("time_s,current_ma,"))

    def test_an_export_that_fails_leaves_the_older_file(self):
        path = self.scratch() / "run.csv"
        path.write_text("older")
        cut = self.stand_in(lambda _: (200, b"time_s,cur", 1000))
        self.refused("no run 7", "export", 7, "--output", path)
        self.refused(cut.url, "export", 7, "--output", path, "--url", cut.url)
        self.assertEqual([file.read_text() for file in path.parent.iterdir()], ["older"])


class ExportReplay(ClientTest):
    """A run that starts mid-life, has a write in it, and learns."""

    def setUp(self):
        self.bench = self.start({"pack.sense_mohm": 10, "pack.cells": 4, "gauge.straps": "PFC=H"})
        self.variables = {}
        self.half_full()
        self.client("record", "--detach", "--period-s=5")
        self.bench.hold(3000, current_ma=1000, sb_v=1.4)
        self.client("write", "both", "BATID", 7)
        self.bench.hold(3000, current_ma=-1000, sb_v=1.2)
        self.bench.hold(10, sb_v=0.85)
        self.end = self.bench.hold(200, current_ma=1000, sb_v=1.3)["emu"]
        self.client("runs", "stop")
        self.export = self.text("export")

    def test_it_replays_to_the_same_registers(self):
        result = self.json("replay", "-", "--cells=4", text=self.export)
        self.assertEqual(result["registers"], self.end["registers"])
        self.assertEqual((result["start"], result["sense_mohm"]), ("recorded", 10))
        self.assertIn("learned", [event["type"] for event in result["events"]])
        self.assertEqual(result["warnings"], [])
        self.assertIn("this run was not measured", self.text("replay", "-", text=self.export))

    def test_fresh_or_another_setup_leaves_the_state_unused(self):
        for option in ("--fresh", "--straps=PFC=L", "--sense-mohm=5", "--chip=bq2010"):
            result = self.json("replay", "-", option, text=self.export)
            self.assertEqual((result["start"], result["registers"]["BATID"], result["cells"]),
                             ("power_on", 0, 4))
            self.assertIn("power on: " + option.split("=")[0],
                          self.text("replay", "-", option, text=self.export))


@unittest.skipUnless(shutil.which("curl") and shutil.which("jq"), "curl and jq are needed")
class Examples(RunTest):
    FOLDER = TOP / "clients" / "examples"

    def test_curl_passes_and_fails_with_a_faulty_chip(self):
        self.variables["no_proxy"] = "127.0.0.1"
        self.assertIn("match", self.program(self.FOLDER / "curl.sh").stdout)
        self.bench.put("/dut/faults", fault="dead_counter")
        self.program(self.FOLDER / "curl.sh", status=1)

    def test_the_ci_job_reports_a_failure_and_gives_the_lease_back(self):
        reports = self.bench.folder / "reports"
        self.program(self.FOLDER / "ci.sh", reports, self.save("a.json", GOOD),
                     self.save("b.json", WRONG), status=1)
        self.assertEqual(sorted(file.name for file in reports.iterdir()),
                         ["junit.xml", "run-2.csv", "runs.json"])
        self.assertFalse(self.bench.get("/lease")["held"])


if __name__ == "__main__":
    unittest.main()
