"""Where the temperature comes from, with sensors as real files."""

import os
import unittest

from harness import BenchTest, wait_until

SCRATCHPAD = "50 05 4b 46 7f ff 0c 10 1c"


def w1_slave(thousandths, verdict="YES"):
    return f"{SCRATCHPAD} : crc=1c {verdict}\n{SCRATCHPAD} t={thousandths}\n"


class Temperature(BenchTest):
    def setUp(self):
        self.sensor = self.scratch() / "sensor"

    def write(self, text):
        new = self.sensor.with_name("new")
        new.write_text(text)
        new.replace(self.sensor)

    def start_with_sensor(self):
        return self.start({"temperature.file": self.sensor, "clock.speed": 1})

    def wait_for(self, bench, temp_c):
        wait_until(lambda: bench.get("/inputs")["temp_c"] == temp_c, f"{temp_c} C")

    def wait_for_problem(self, bench, words):
        wait_until(lambda: any(p["name"] == "temperature" and words in p["text"]
                               for p in bench.status()["problems"]), words)

    def wait_for_step(self, bench, step):
        wait_until(lambda: bench.status()["emu"]["registers"]["TMPGG"] >> 4 == step, "the step")

    def test_both_forms_of_file_reach_the_gauge(self):
        self.write("-15250\n")
        bench = self.start_with_sensor()
        self.wait_for(bench, -15.25)
        self.wait_for_step(bench, 2)
        self.write(w1_slave(41062))
        self.wait_for(bench, 41.062)
        self.wait_for_step(bench, 8)
        self.assertEqual(bench.get("/inputs")["temp_source"], "file")
        self.assertTrue(bench.get("/outputs")["temperature_protected"])

    def test_a_false_85_c_is_never_taken_and_the_reading_before_it_expires(self):
        self.write("21000\n")
        bench = self.start_with_sensor()
        self.wait_for(bench, 21)
        self.write(w1_slave(85000))

        def expired():
            status = bench.status()
            self.assertIn(status["inputs"]["temp_c"], (21, None))
            self.assertEqual(status["emu"]["registers"]["TMPGG"] >> 4, 6)
            return status["inputs"]["temp_c"] is None

        wait_until(expired)
        self.wait_for_problem(bench, "power-on value")
        self.assertProblem(bench.request("PUT", "/outputs/charger", {"on": True}), 409,
                           "temperature")
        self.write(w1_slave(30000, "NO"))
        self.wait_for_problem(bench, "corrupt")
        self.sensor.unlink()
        self.wait_for_problem(bench, "No such file")
        self.write(w1_slave(30000))
        self.wait_for(bench, 30)

    def test_a_slow_read_delays_neither_the_bench_nor_its_stop(self):
        os.mkfifo(self.sensor)
        bench = self.start_with_sensor()
        with open(self.sensor, "w") as read_in_progress:
            bench.advance(60)
            self.assertIsNone(bench.get("/inputs")["temp_c"])
            read_in_progress.write("33000\n")
        self.wait_for(bench, 33)
        with open(self.sensor, "w"):
            bench.stop()

    def test_a_given_value_does_not_hide_the_sensor_from_the_interlock(self):
        self.write("25000\n")
        bench = self.start_with_sensor()
        self.wait_for(bench, 25)
        bench.put("/outputs/charger", on=True)
        inputs = bench.put("/inputs", temp_c=10)
        self.assertEqual((inputs["temp_c"], inputs["temp_source"]), (10, "fixed"))
        self.write("51000\n")
        wait_until(lambda: not bench.get("/outputs/charger")["on"])
        self.assertIn("over-temperature", bench.get("/outputs/charger")["reason"])

    def test_without_a_sensor_the_source_is_named_and_nothing_is_protected(self):
        adc = {"source.type": "iio", "source.device": self.scratch()}
        for settings, source, temp_c in [({}, "assumed", 25),
                                         ({"temperature.fixed_c": 35}, "fixed", 35)]:
            bench = self.start({**adc, **settings})
            inputs = bench.get("/inputs")
            self.assertEqual((inputs["temp_source"], inputs["temp_c"]), (source, temp_c))
            self.assertFalse(bench.get("/outputs")["temperature_protected"])


if __name__ == "__main__":
    unittest.main()
