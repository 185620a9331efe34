"""`bqbench doctor` and `bqbench calibrate`. The ADC is an IIO folder of real files."""

import socket
import unittest

from client_harness import ClientTest
from harness import wait_until
from iio_bench import IioFiles, wait_for_inputs


class DoctorTest(ClientTest):
    def findings(self, *arguments, status=0):
        """Each check's results and texts, run together."""
        found = {}
        for item in self.json("doctor", *arguments, status=status)["findings"]:
            found[item["check"]] = found.get(item["check"], "") + "{result}: {text} ".format(**item)
        return found


class Simulated(DoctorTest):
    def test_a_healthy_bench_says_what_is_simulated_and_is_only_read(self):
        found = self.findings()
        self.assertRegex(found["adc"] + found["link"], "note: .*simulated.*note: .*simulated")
        self.assertRegex(found["chip"], "^ok")
        frames = self.bench.get("/dq/trace?limit=256")["transactions"]
        self.assertEqual({frame["operation"] for frame in frames}, {"read"})

    def test_each_fault_of_the_wire_is_named(self):
        for wire, link in [("unplugged", "no_reply"), ("stuck_low", "stuck_low"),
                           ("cut_replies", "bad_timing")]:
            self.bench.put("/dut/faults", wire=wire)
            self.assertIn("fault: " + link, self.findings(status=1)["link"])

    def test_no_pack_at_sb(self):
        self.bench.hold(1, sb_v=0)
        self.assertIn("connect the pack", self.findings()["wiring"])

    def test_current_against_the_output_that_is_on(self):
        self.bench.put("/outputs/charger", on=True)
        self.bench.hold(1, current_ma=-1000, sb_v=1.2)
        self.assertIn("polarity", self.findings(status=1)["wiring"])

    def test_a_chip_of_another_kind(self):
        other = self.start()

        def answer(path):
            reply = (other if "/dut/registers" in path else self.bench).fetch("GET", path)
            return reply.status, reply.body

        url = "--url=" + self.stand_in(answer).url
        other.power_on("bq2010")
        self.assertRegex(self.findings(url)["chip"], "^warning: .*bq2011.*would fit: bq2010")
        other.power_on("bq2011")
        self.bench.power_on("bq2010", PROG1="H")
        self.assertRegex(self.findings(url, status=1)["chip"], "^fault: .*do not fit .*bq2010")

    def test_without_a_daemon_the_machine_is_checked(self):
        with socket.socket() as unused:
            unused.bind(("127.0.0.1", 0))
            found = self.findings("--url=127.0.0.1:%d" % unused.getsockname()[1], status=2)
        self.assertIn("start bqbenchd", found["daemon"])
        self.assertEqual(set(found) - {"i2c", "serial"},  # only where the machine has them
                         {"daemon", "gpio", "spi", "realtime", "latency"})

    def test_the_simulated_source_is_not_calibrated(self):
        self.refused("only an ADC", "calibrate", "zero")
        self.refused("your meter", "calibrate", "pack-v")
        self.refused("not a number", "calibrate", "pack-v", "7,2")


class Adc(DoctorTest):
    def setUp(self):
        self.adc = IioFiles(self.scratch())
        self.adc.set_sr(200)
        self.variables = {}
        self.bench = self.start(self.adc.settings)
        wait_for_inputs(self.bench)

    def inputs(self):
        return self.bench.get("/inputs")

    def test_doctor_shows_the_reading_and_then_its_loss(self):
        self.assertIn("ok: It reads SR 0.200 mV and SB 1.200 V", self.findings()["adc"])
        self.adc.set_sr("broken")
        wait_until(lambda: self.inputs()["problem"])
        self.assertRegex(self.findings(status=1)["inputs"], "^fault")
        self.assertRegex(self.text("status"), "Inputs +LOST")

    def test_a_zero_a_current_and_a_voltage_outlive_a_restart(self):
        self.assertIn("Not calibrated", self.text("calibrate"))
        self.assertEqual(self.json("calibrate", "zero")["sr_offset_uv"], 200)
        self.adc.set_sr(5200)
        wait_until(lambda: self.inputs()["sr_mv"] == 5)
        self.assertEqual(self.json("calibrate", "current-ma", -1020)["sr_scale"], 1.02)
        self.client("calibrate", "pack-v", 7.56)
        self.bench.restart()
        self.assertRegex(self.text("calibrate"), r"200.0 uV\) x 1.02000\nSB = ADC x 1.05000\nCalib")
        self.assertFalse(self.json("calibrate", "forget")["calibrated"])


if __name__ == "__main__":
    unittest.main()
