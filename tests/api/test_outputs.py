"""The interlocks' rules, on the simulated bench. The rig shows them on real GPIO lines."""

import unittest

from harness import BenchTest, SimulatedBenchTest

SAFE = {"current_ma": 0, "sb_v": 1.2, "temp_c": 25, "lost": False}


class Interlocks(SimulatedBenchTest):
    def switch(self, name, on):
        return self.bench.request("PUT", f"/outputs/{name}", {"on": on})

    def test_they_start_off_and_drive_the_pack(self):
        self.assertEqual([output["on"] for output in self.bench.status()["outputs"]], [False] * 2)
        for name, sign in (("charger", 1), ("load", -1)):
            self.switch(name, True)
            self.assertGreater(sign * self.bench.hold(60)["inputs"]["current_ma"], 1000)
            self.switch(name, False)
            self.assertEqual(self.bench.get("/inputs")["current_ma"], 0)

    def test_charger_and_load_are_never_on_together(self):
        self.switch("charger", True)
        self.assertProblem(self.switch("load", True), 409, "charger is on")
        self.assertFalse(self.bench.get("/outputs/load")["on"])

    def test_each_limit_drops_both_until_they_are_switched_on_anew(self):
        for inputs, word in [({"sb_v": 1.81}, "over-voltage"), ({"temp_c": 50.1}, "temperature"),
                             ({"current_ma": 5200}, "over-current"), ({"lost": True}, "stale"),
                             ({"current_ma": -5200}, "over-current")]:
            for name in ("charger", "load"):
                with self.subTest(name=name, inputs=inputs):
                    self.bench.put("/inputs", **SAFE)
                    self.assertEqual(self.switch(name, True).json["reason"], None)
                    self.bench.put("/inputs", **inputs)
                    self.assertProblem(self.switch(name, True), 409, word)
                    self.bench.hold(10, **SAFE)
                    output = self.bench.get(f"/outputs/{name}")
                    self.assertEqual((output["on"], output["tripped"]), (False, True))
                    self.assertIn(word, output["reason"])

    def test_under_voltage_drops_only_the_load(self):
        self.switch("load", True)
        self.bench.advance(3600)
        self.assertIn("under-voltage", self.bench.get("/outputs/load")["reason"])
        self.bench.put("/inputs", sb_v=0.5)
        self.switch("charger", True)
        self.assertTrue(self.bench.hold(10)["outputs"][0]["on"])

    def test_switching_on_again_does_not_extend_the_time_limit(self):
        self.switch("charger", True)
        self.bench.hold(57599, **SAFE)
        self.assertTrue(self.switch("charger", True).json["on"])
        self.bench.advance(1000)
        self.assertEqual([event["time_s"] for event in self.bench.events("interlock")], [57600])

    def test_lithium_limits_are_for_the_cell_and_not_the_pin(self):
        self.bench.power_on("bq2050")
        self.bench.put("/inputs", current_ma=0, sb_v=2.09)
        self.assertTrue(self.switch("charger", True).json["on"])
        self.bench.put("/inputs", sb_v=2.11)
        self.assertIn("4.220 V", self.bench.get("/outputs/charger")["reason"])

    def test_an_unknown_output_lists_the_known(self):
        self.assertProblem(self.switch("fan", True), 404, "charger, load")


class Temperature(BenchTest):
    def test_without_a_sensor_it_says_so(self):
        bench = self.start({"temperature.fixed_c": 22})
        self.assertFalse(bench.get("/outputs")["temperature_protected"])
        self.assertIn("unprotected", bench.put("/outputs/charger", on=True)["warning"])


if __name__ == "__main__":
    unittest.main()
