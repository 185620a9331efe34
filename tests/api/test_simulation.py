"""What is really in the simulated pack, as the bench then measures it."""

import unittest

from harness import SimulatedBenchTest


class Simulation(SimulatedBenchTest):
    def inputs(self) -> dict:
        return self.bench.get("/inputs")

    def test_a_pack_gives_its_capacity_down_to_the_chips_end_voltage(self):
        self.bench.power_on("bq2010")
        truth = self.bench.put("/simulation", capacity_mah=9000, charge_pct=50, load_ma=4500)
        self.assertEqual(truth["end_cell_v"], 1.05)
        self.assertEqual(truth["chosen"], ["capacity_mah", "load_ma"])
        self.bench.put("/outputs/load", on=True)
        self.bench.advance(3590)
        self.assertGreater(self.inputs()["cell_v"], 1.05)
        self.assertAlmostEqual(self.inputs()["current_ma"], -4500)
        self.bench.advance(20)
        self.assertLess(self.inputs()["cell_v"], 1.05)
        self.assertEqual(self.bench.get("/simulation")["charge_pct"], 0)

    def test_the_voltage_steps_by_its_resistance(self):
        self.bench.put("/inputs", mode="outputs")
        self.bench.put("/simulation", charge_pct=60, resistance_mohm=400, load_ma=1000)
        rest_v = self.inputs()["pack_v"]
        self.bench.put("/outputs/load", on=True)
        self.assertAlmostEqual(rest_v - self.inputs()["pack_v"], 0.4, 3)

    def test_a_choice_stays_until_it_is_null_and_the_rest_follows_the_pack(self):
        usual = self.bench.get("/simulation")
        self.bench.put("/simulation", capacity_mah=500, charger="reflex", charge_pct=30)
        self.assertEqual(self.bench.put("/simulation", ambient_c=5)["charge_pct"], 30)
        self.bench.power_on("bq2050")
        truth = self.bench.get("/simulation")
        self.assertEqual([truth[key] for key in ("chip", "chemistry", "capacity_mah", "charger")],
                         ["bq2050", "li-ion", 500, "standard"])
        self.assertEqual([row["name"] for row in truth["chargers"]], ["standard", "cc_cv_timer"])
        self.bench.power_on()
        self.assertEqual(self.bench.put("/simulation", capacity_mah=None, charger=None,
                                        ambient_c=None), usual)

    def test_another_chip_answers_and_counts_as_itself_whatever_is_emulated(self):
        self.bench.put("/inputs", mode="outputs")
        self.bench.put("/simulation", chip="bq2010", straps={"PROG1": "H"}, charge_pct=50,
                       load_ma=1000)
        self.assertEqual(self.bench.get("/gauge")["chip"], "bq2011")
        self.assertEqual(self.bench.get("/dut/registers/LMD")["value"], 45056 // 256)
        self.bench.put("/outputs/load", on=True)
        self.assertEqual(self.inputs()["sr_mv"], -5)
        self.bench.put("/dut/registers/BATID", value=7)
        self.bench.power_on("bq2011j")
        self.assertEqual(self.bench.get("/simulation")["charge_pct"], 50)
        self.assertEqual(self.bench.get("/dut/registers/BATID")["value"], 7)
        self.assertEqual(self.bench.put("/simulation", chip=None)["chip"], "bq2011j")
        self.assertEqual(self.bench.get("/dut/registers/LMD")["value"], 32256 // 256)

    def test_a_scenario_that_names_its_chip_gets_it(self):
        self.bench.put("/simulation", chip="bq2050", adc_gain_pct=5)
        run = self.bench.call("POST", "/runs", self.bench.get("/scenarios/worn-pack"))
        self.assertEqual(self.bench.wait_for_run(run["id"])["state"], "passed")

    def test_new_cells_cost_the_chip_its_registers(self):
        self.bench.put("/both/registers/BATID", value=7)
        self.bench.put("/simulation", capacity_mah=2000)
        self.assertEqual(self.bench.get("/dut/registers/BATID")["value"], 7)
        self.bench.put("/simulation", new_cells=True)
        self.assertEqual(self.bench.get("/dut/registers/BATID")["value"], 0)

    def test_the_adcs_errors_reach_the_emulation_and_not_the_chip(self):
        self.bench.put("/simulation", charge_ma=1000, adc_gain_pct=10)
        self.bench.advance(1800)
        self.assertAlmostEqual(self.inputs()["current_ma"], 1100)
        # 5 mV for half an hour at 5280 counts a mVh, 95 % of it counted.
        for device, counts in ("dut", 12540), ("emu", 13794):
            self.assertAlmostEqual(self.bench.get(f"/{device}/registers/NAC")["value"], counts,
                                   delta=10)

    def test_what_cannot_be_is_refused_and_changes_nothing(self):
        before = self.bench.get("/simulation")
        for body, *words in (({"capacity_mah": 0}, "capacity_mah"), ({"size": 1}, "charge_pct"),
                             ({"charge_pct": 101}, "100"), ({"charger": "fast"}, "minus_dv"),
                             ({"charger": "cc_cv_timer", "ambient_c": 0}, "nicd"),
                             ({"supervisor": True}, "li-ion"), ({"weak_cell_pct": 5}, "10"),
                             ({"chip": "bq2099"}, "bq2050"), ({"straps": {"PROG1": "H"}}, "PFC"),
                             ({"chip": None, "straps": "PFC=L"}, "straps"),
                             ({"adc": "good"}, "ideal"), ({"pwm_hz": "fast"}, "pwm_hz")):
            self.assertProblem(self.bench.request("PUT", "/simulation", body), 400, *words)
        self.assertEqual(self.bench.get("/simulation"), before)

    def test_a_run_keeps_its_chip_and_a_real_source_has_no_simulation(self):
        self.bench.post("/runs")
        self.assertProblem(self.bench.request("PUT", "/simulation", {"chip": "bq2010"}), 409)
        self.assertEqual(self.bench.put("/simulation", ambient_c=5)["ambient_c"], 5)
        real = self.start({"source.type": "none"})
        self.assertProblem(real.request("GET", "/simulation"), 409, "source.type")
        self.assertProblem(real.request("PUT", "/simulation", {}), 409, "source.type")


if __name__ == "__main__":
    unittest.main()
