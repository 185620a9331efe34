"""A DAC as the stimulus. Plain files stand for an IIO DAC's, and the ADC's are links to them."""

import signal
import subprocess
import unittest

from harness import CLIENT, DAEMON, PATIENCE_S, BenchTest, wait_until
from iio_bench import wait_for_inputs

# What each code does to the chip's pins, in mV. Neither is what the default settings expect.
STEP_MV = (0.0097, 0.0512)
ZERO_CODE = (27900, 5300)


def bqbenchd(settings: dict[str, object], option: str) -> subprocess.CompletedProcess[str]:
    options = [f"--set={key}={value}" for key, value in settings.items()]
    return subprocess.run([DAEMON, option, *options], capture_output=True, text=True,
                          timeout=PATIENCE_S)


class Stimulus(BenchTest):
    def setUp(self) -> None:
        self.files = self.scratch()
        (self.files / "out_voltage_scale").write_text("0.050354\n")
        (self.files / "in_voltage_raw_available").write_text("[0 1 65535]\n")
        for pin in 0, 1:
            (self.files / f"out_voltage{pin}_raw").write_text("0\n")
            (self.files / f"in_voltage{pin}_scale").write_text(f"{STEP_MV[pin]}\n")
            (self.files / f"in_voltage{pin}_offset").write_text(f"{-ZERO_CODE[pin]}\n")
            self.join(pin, f"out_voltage{pin}_raw")
        self.settings: dict[str, object] = {
            "source.type": "iio", "source.device": self.files,
            "stimulus.type": "iio", "stimulus.device": self.files}

    def join(self, pin: int, name: str) -> None:
        (self.files / "new").symlink_to(name)
        (self.files / "new").replace(self.files / f"in_voltage{pin}_raw")

    def stick_sr_at_zero(self) -> None:
        (self.files / "stuck").write_text(f"{ZERO_CODE[0]}\n")
        self.join(0, "stuck")

    def pin_mv(self, pin: int) -> float:
        """A plain file is empty while it is written, and stays so if the writer is killed."""
        path = self.files / f"out_voltage{pin}_raw"
        code = wait_until(lambda: path.read_text() or
                          self.bench.process.returncode == -signal.SIGKILL and "0")
        return (int(code) - ZERO_CODE[pin]) * STEP_MV[pin]

    def is_at_rest(self) -> bool:
        return abs(self.pin_mv(0)) < 0.05 and abs(self.pin_mv(1) - 1750) < 3

    def begin(self) -> None:
        self.bench = self.start(self.settings)
        wait_until(lambda: self.bench.get("/inputs")["stimulus"]["state"] == "settled")
        wait_for_inputs(self.bench)

    def test_a_request_returns_with_the_value_measured_on_the_pins(self) -> None:
        self.begin()
        self.assertTrue(self.is_at_rest())
        inputs = self.bench.put("/inputs", current_ma=-1300, sb_v=0.85)
        self.assertAlmostEqual(self.pin_mv(0), 6.5, delta=0.05)
        self.assertAlmostEqual(self.pin_mv(1), 850, delta=2)
        self.assertAlmostEqual(inputs["sr_mv"], 6.5, delta=0.05)
        self.assertEqual((inputs["simulated"], inputs["held"]), (False, ["sr_mv", "sb_v"]))
        self.assertEqual(inputs["stimulus"]["sr_mv"],
                         {"asked": 6.5, "within": 0.0365, "min": -230, "max": 330})
        self.assertProblem(self.bench.request("PUT", "/inputs", {"sr_mv": -231}), 409,
                           "-230 to 330")
        self.assertProblem(self.bench.request("POST", "/runs", {"steps": [{"set": {"sb_v": 3}}]}),
                           409, "0 to 2400")
        self.assertIn("settled: a DAC drives the chip, with no pack; asked for SR 6.500 mV",
                      subprocess.check_output([CLIENT, "--url", self.bench.url, "status"],
                                              text=True, timeout=PATIENCE_S))
        self.assertProblem(self.bench.request("PUT", "/inputs", {"lost": True}), 409, "real")

    def test_pins_that_do_not_follow_are_an_error_and_count_as_measured(self) -> None:
        self.begin()
        self.bench.put("/emu/registers/NACH", value=64)
        self.stick_sr_at_zero()
        self.assertProblem(self.bench.request("PUT", "/inputs", {"sr_mv": 200}), 409,
                           "do not follow", "200.000 mV and reads 0.000 mV")
        status = self.bench.status()
        self.assertAlmostEqual(status["emu"]["nac"], 64 * 256, delta=3)
        self.assertIn("stimulus", [problem["name"] for problem in status["problems"]])
        wait_until(self.is_at_rest, "rest")
        self.join(0, "out_voltage0_raw")
        self.assertIsNone(self.bench.put("/inputs", sr_mv=1)["stimulus"]["problem"])

    def test_a_scenario_ends_at_rest_and_as_an_error_if_the_pins_let_go_in_a_wait(self) -> None:
        self.begin()
        run = self.bench.run({"set": {"sr_mv": -20}}, {"wait_s": 0.2}, {"expect": {"CHGS": 1}})
        self.assertEqual(run["state"], "passed", run)
        wait_until(self.is_at_rest, "rest")
        self.assertIn("NO PACK", self.bench.request("GET", f"/runs/{run['id']}/report.html").text)

        number = self.bench.post("/runs", steps=[{"set": {"sr_mv": 20}}, {"wait_s": 3600}])["id"]
        wait_until(lambda: (self.bench.status()["run"] or {}).get("step") == 2, "the wait")
        self.stick_sr_at_zero()
        run = self.bench.wait_for_run(number)
        self.assertEqual(run["state"], "error")
        self.assertIn("do not follow", str(run["steps"][1]))

    def test_a_log_and_the_simulated_pack_play_through_it(self) -> None:
        self.begin()
        self.bench.call("POST", "/replay",
                        b"time_s,current_ma,voltage_v\n0,-2000,6.6\n30,-2000,6.6\n60,500,7\n")
        wait_until(lambda: abs(self.pin_mv(0) - 10) < 0.05 and abs(self.pin_mv(1) - 1100) < 3)
        self.bench.call("POST", "/replay?current=charge", b"time_s,current_ma\n0,90000\n60,90000\n")
        wait_until(lambda: abs(self.pin_mv(0) + 230) < 0.3, "the end of the range")
        self.assertIn("-450 mV", self.bench.events("stimulus")[-1]["text"])
        inputs = self.bench.put("/inputs", mode="cycle")
        self.assertEqual((inputs["mode"], inputs["held"]), ("cycle", []))
        wait_until(lambda: -20 < self.pin_mv(0) < -0.5, "the empty pack's charge")

    def test_every_exit_leaves_it_at_rest(self) -> None:
        for ending in signal.SIGTERM, signal.SIGSYS, signal.SIGKILL:
            with self.subTest(ending.name):
                self.begin()
                self.bench.put("/inputs", sr_mv=100, sb_v=1)
                self.bench.process.send_signal(ending)
                self.bench.process.wait(PATIENCE_S)
                self.assertEqual(self.is_at_rest(), ending != signal.SIGKILL)
        self.assertEqual(bqbenchd(self.settings, "--safe-outputs").returncode, 0)
        self.assertTrue(self.is_at_rest())

    def test_a_missing_dac_is_waited_for_and_keeps_no_request(self) -> None:
        (self.files / "out_voltage_scale").rename(self.files / "away")
        self.bench = self.start(self.settings)
        self.assertProblem(self.bench.request("PUT", "/inputs", {"sr_mv": 50}), 409, "a scale")
        self.assertEqual(bqbenchd(self.settings, "--safe-outputs").returncode, 1)
        (self.files / "away").rename(self.files / "out_voltage_scale")
        wait_until(lambda: self.bench.get("/inputs")["stimulus"]["state"] == "settled")
        self.assertTrue(self.is_at_rest())

    def test_settings_that_could_bring_it_to_a_pack_are_refused(self) -> None:
        for more, words in (({"outputs.charger": 24, "source.sb_scale": 1}, "never meet"),
                            ({"outputs.load": 25}, "never meet"),
                            ({"source.pack_scale": 11}, "no pack"),
                            ({"source.type": "sim"}, "what an ADC measures"),
                            ({"source.type": "none"}, "what an ADC measures")):
            done = bqbenchd(self.settings | more, "--check-config")
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)


if __name__ == "__main__":
    unittest.main()
