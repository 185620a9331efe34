"""An IIO ADC as the source, on real files laid out as in sysfs."""

import unittest

from harness import BenchTest, wait_until


class Iio(BenchTest):
    """A signed 16-bit ADC: 10 uV a code on SR, and 100 uV on SB."""

    def setUp(self):
        self.adc = self.scratch() / "iio:device0"
        (self.adc / "scan_elements").mkdir(parents=True)
        self.write("in_voltage0_scale", "0.010000")
        self.write("in_voltage_scale", "0.100000")
        for channel, code in enumerate([-650, 12000]):
            self.write(f"scan_elements/in_voltage{channel}_type", "le:s16/16>>0")
            self.write(f"in_voltage{channel}_raw", code)

    def write(self, name, value):
        new = self.adc / "new"
        new.write_text(f"{value}\n")
        new.replace(self.adc / name)

    def start_iio(self, **source):
        source = {"type": "iio", "device": self.adc, **source}
        return self.start({f"source.{key}": value for key, value in source.items()})

    def status_with(self, bench, problem="", **inputs):
        """The first status that has these inputs, and these words in its problem."""
        def look():
            status = bench.status()
            found = status["inputs"]
            if inputs.items() <= found.items() and problem in (found["problem"] or ""):
                return status
        return wait_until(look, f"{inputs} {problem}")

    def warnings(self, bench):
        return " ".join(p["text"] for p in bench.status()["problems"] if p["name"] == "adc")

    def test_the_files_are_shown_as_measured_inputs(self):
        bench = self.start_iio()
        status = self.status_with(bench, ok=True)
        inputs = status["inputs"]
        self.assertEqual((inputs["sr_mv"], inputs["current_ma"], inputs["sb_v"]), (-6.5, 1300, 1.2))
        self.assertFalse(status["simulated"])
        self.assertIsNone(status["dut"])
        self.assertEqual(self.warnings(bench), "")
        self.assertProblem(bench.request("PUT", "/inputs", {"sr_mv": 1}), 409)

    def test_the_front_end_is_applied(self):
        bench = self.start_iio(sr_offset_uv=1500, sr_scale=-2, sb_scale=1.5)
        inputs = self.status_with(bench, ok=True)["inputs"]
        self.assertEqual((inputs["sr_mv"], inputs["sb_v"]), (16, 1.8))

    def test_charge_is_counted_over_measured_time(self):
        self.write("in_voltage0_raw", -30000)
        bench = self.start_iio()
        first = self.status_with(bench, ok=True)

        def later():
            status = bench.status()
            return status if status["emu"]["nac"] > first["emu"]["nac"] + 200 else None

        last = wait_until(later)
        seconds = last["time_s"] - first["time_s"]
        seconds -= last["inputs"]["gap_s"] - first["inputs"]["gap_s"]
        self.assertAlmostEqual(last["emu"]["nac"] - first["emu"]["nac"],
                               300 * 5280 / 3600 * 0.95 * seconds, delta=2)

    def test_a_clipped_input_is_neither_shown_nor_counted(self):
        self.write("in_voltage0_raw", -32768)
        bench = self.start_iio()
        self.status_with(bench, "SR is clipped", clipped=True)
        wait_until(lambda: bench.status()["time_s"] > 0.3)
        status = self.status_with(bench, clipped=True)
        self.assertEqual((status["inputs"]["ok"], status["inputs"]["sr_mv"]), (False, None))
        self.assertEqual(status["emu"]["nac"], 0)
        self.write("in_voltage0_raw", -32767)
        self.status_with(bench, ok=True, clipped=False, sr_mv=-327.67)

    def test_an_adc_that_goes_away_is_reported_and_found_again(self):
        bench = self.start_iio()
        self.status_with(bench, ok=True)
        away = self.adc.rename(self.adc.with_name("away"))
        lost = self.status_with(bench, "No such file", ok=False, sr_mv=None, sb_v=None)
        wait_until(lambda: bench.status()["time_s"] > lost["time_s"] + 0.3)
        self.assertEqual(bench.status()["emu"]["nac"], lost["emu"]["nac"])
        away.rename(self.adc)
        self.assertGreater(self.status_with(bench, ok=True, sr_mv=-6.5)["inputs"]["gap_s"], 0.3)

    def test_a_missing_channel_or_name_is_explained(self):
        self.status_with(self.start_iio(sr_channel="2-3"), "in_voltage2-voltage3_raw", ok=False)
        self.status_with(self.start_iio(device="no-such-adc"), '"no-such-adc"', ok=False)

    def test_an_unknown_range_is_warned_of_until_the_settings_give_it(self):
        (self.adc / "scan_elements/in_voltage1_type").unlink()
        bench = self.start_iio()
        wait_until(lambda: "source.vref_v" in self.warnings(bench))
        self.write("in_voltage0_raw", 650)
        self.write("in_voltage1_raw", 20479)
        self.status_with(self.start_iio(vref_v=2.048), "SB is clipped", clipped=True)

    def test_a_step_too_coarse_for_the_dead_band_is_warned_of(self):
        bench = self.start_iio(sr_scale=50)
        wait_until(lambda: "500 uV" in self.warnings(bench))

    def test_a_zero_is_kept_across_a_restart_for_these_settings_only(self):
        self.write("in_voltage0_raw", 30)
        bench = self.start_iio()
        # A machine that stalls for long enough interrupts the averaging.
        wait_until(lambda: bench.request("POST", "/calibration", {"zero": True}).status == 200)
        self.write("in_voltage0_raw", 680)
        bench.restart()
        self.assertEqual(self.status_with(bench, ok=True)["inputs"]["sr_mv"], 6.5)
        bench.settings["source.sr_scale"] = 2
        bench.restart()
        self.assertEqual(self.status_with(bench, ok=True)["inputs"]["sr_mv"], 13.6)
        self.assertFalse(bench.get("/calibration")["calibrated"])


if __name__ == "__main__":
    unittest.main()
