"""The routes that advise and change nothing: the doctor, the straps, and a scenario's check."""

import unittest

from client_harness import ClientTest


class Doctor(ClientTest):
    def diagnosis(self, status=0):
        """The route's findings by check, which must be the client's too."""
        def steady(findings):
            return [{**item, "text": item["text"].split("MB")[-1]} for item in findings]

        route, client = self.bench.get("/doctor"), self.json("doctor", status=status)
        self.assertEqual(steady(route["findings"]), steady(client["findings"]))
        self.assertEqual((route["ok"], client["ok"]), (status == 0, status == 0))
        return {item["check"]: "{result}: {text}".format(**item) for item in route["findings"]}

    def test_a_healthy_bench_is_only_read_and_needs_no_lease(self):
        self.bench.post("/lease", holder="another", seconds=9000)
        found = self.diagnosis()
        self.assertRegex(found["chip"], "^ok: .*bq2011")
        self.assertRegex(found["link"], "^note: .*simulated")
        frames = self.bench.get("/dq/trace?limit=256")["transactions"]
        self.assertEqual({frame["operation"] for frame in frames}, {"read"})

    def test_no_chip_is_faulted_for_an_address_that_it_lacks(self):
        for chip in self.bench.get("/chips")["chips"]:
            self.bench.power_on(chip["name"])
            self.assertRegex(self.diagnosis()["chip"], "^ok: .*" + chip["name"])

    def test_a_fault_is_a_finding_and_no_refusal(self):
        self.bench.put("/dut/faults", wire="unplugged")
        self.assertRegex(self.diagnosis(status=1)["link"], "^fault: no_reply")

    def test_a_lost_adc_is_told_of_in_plain_words(self):
        self.bench.put("/inputs", lost=True)
        self.bench.advance(1)
        self.assertRegex(self.diagnosis(status=1)["inputs"], '^fault: [^"]*unplugged[^"]*$')

    def test_a_bench_with_no_chip(self):
        self.bench = self.start({"dq.host": "off"})
        self.assertRegex(self.diagnosis()["link"], "^note: There is no DQ host")


class Straps(ClientTest):
    def test_the_data_sheets_example_comes_first(self):
        reply = self.bench.get("/straps?capacity_mah=1300&sense_mohm=5")
        best = reply["choices"][0]
        self.assertEqual((reply["chip"], reply["fits"]), ("bq2011", True))
        self.assertEqual(set(best["straps"].values()), {"Z"})
        # 34304 counts, at 5280 a mVh.
        self.assertAlmostEqual(best["mah"], 34304 / 5280 / 0.005, 1)
        self.assertAlmostEqual(best["exact_sense_mohm"], 34304 / 5280 / 1.3, 3)
        self.assertAlmostEqual(best["most_mah"], 0xFF00 / 5280 / 0.005, 1)

    def test_they_are_the_clients_and_the_gauge_takes_them(self):
        reply = self.bench.get("/straps?chip=BQ2010&capacity_mah=2200&sense_mohm=100")
        best = dict(reply["choices"][0])
        for choice in reply["choices"]:
            choice["straps"] = " ".join(map("=".join, choice["straps"].items()))
        self.assertEqual(reply, self.json("pfc", "--chip=bq2010", "--capacity-mah=2200",
                                          "--sense-mohm=100"))
        self.assertEqual(self.bench.put("/gauge", chip="bq2010", straps=best["straps"])["pfc"],
                         best["pfc"])
        self.assertEqual(self.bench.get("/straps?capacity_mah=1&sense_mohm=1")["chip"], "bq2010")

    def test_none_fits_a_pack_ten_times_too_large(self):
        self.assertFalse(self.bench.get("/straps?capacity_mah=130000&sense_mohm=5")["fits"])

    def test_a_bad_query_is_named(self):
        for query, word in [("capacity_mah=1300", "sense_mohm"), ("sense_mohm=5", "capacity_mah"),
                            ("capacity_mah=0&sense_mohm=5", "capacity_mah must"),
                            ("capacity_mah=1300&sense_mohm=5,5", "sense_mohm must"),
                            ("chip=bq9&capacity_mah=1300&sense_mohm=5", "bq2011")]:
            self.assertProblem(self.bench.request("GET", "/straps?" + query), 400, word)


class ScenarioCheck(ClientTest):
    def test_it_gives_sentences_starts_nothing_and_needs_no_lease(self):
        self.bench.post("/lease", holder="another", seconds=9000)
        checked = self.bench.post("/scenarios/check", name="Mine", gauge={"chip": "bq2010"},
                                  steps=[{"wait_s": 5}, {"reset": "emu", "note": "start afresh"}])
        self.assertEqual((checked["name"], checked["steps"][1:]), ("Mine", ["Start afresh."]))
        self.assertRegex(checked["steps"][0], "^Wait.* 5 s")
        self.assertEqual((self.bench.get("/runs")["runs"], self.bench.status()["chip"]),
                         ([], "bq2011"))

    def test_every_shipped_step_has_a_sentence(self):
        for entry in self.bench.get("/scenarios")["scenarios"]:
            if not entry["obstacle"]:
                scenario = self.bench.get("/scenarios/" + entry["id"])
                steps = self.bench.call("POST", "/scenarios/check", scenario)["steps"]
                self.assertEqual(len(list(filter(None, steps))), len(scenario["steps"]), entry)

    def test_it_refuses_as_a_run_would(self):
        bench = self.start({"dq.host": "off"})
        for step, status in [({"wiat_s": 5}, 400), ({"write": {"NOTHING": 1}}, 400),
                             ({"write": {"FLGS1": 1}}, 400), ({"compare": "match"}, 409)]:
            check, run = (bench.request("POST", route, {"steps": [step]})
                          for route in ("/scenarios/check", "/runs"))
            self.assertProblem(check, status, "step 1")
            self.assertEqual(check.json, run.json)

    def test_what_is_not_found_is_told_without_a_route(self):
        for route in "/scenarios/nothing", "/runs/nothing", "/packs/nothing":
            reply = self.bench.request("GET", route)
            self.assertProblem(reply, 404, "nothing")
            self.assertNotRegex(reply.json["detail"], "GET|/api/")


if __name__ == "__main__":
    unittest.main()
