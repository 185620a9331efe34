"""The daemon and the client with a chip alone, behind a serial adapter that is a pty."""

import unittest

from client_harness import ClientTest
from harness import Daemon, wait_until
from serial_pack import SerialPack


class Serial(ClientTest):
    def setUp(self):
        self.variables = {}
        self.pack = SerialPack(self.scratch())
        self.addCleanup(self.pack.unplug)

    def connect(self, poll: str) -> Daemon:
        self.bench = self.start({"source.type": "none", "clock.speed": 1, "dq.poll": poll,
                                 "dq.host": self.pack.path})
        return self.bench

    def await_link(self, link: str) -> dict:
        wait_until(lambda: self.bench.status()["dut"]["link"] == link, link)
        return self.bench.status()

    def test_it_reads_and_writes_and_claims_no_timing(self):
        self.pack.plug()
        bench = self.connect("off")
        self.assertEqual(bench.get("/dut/registers/NAC")["value"], 0x4000)
        self.assertEqual(bench.put("/dut/registers/BATID", value=0xA5)["value"], 0xA5)
        self.assertEqual(self.pack.registers[4], 0xA5)
        trace = bench.get("/dq/trace")
        self.assertEqual((trace["simulated"], trace["timing"]), (False, {}))
        last = trace["transactions"][-1]
        self.assertEqual((last["value"], last["pulses"], last["margin_us"]), (0xA5, [], None))
        self.assertEqual(bench.get("/diagnostics")["dq_host"]["baud"], 3600)
        found = {item["check"] for item in self.json("doctor")["findings"]}
        self.assertIn("serial", found)
        self.assertNotIn("latency", found)

    def test_each_fault_is_named_and_the_poll_comes_back_unasked(self):
        bench = self.connect("on")
        self.await_link("no_device")
        wait_until(lambda: str(self.pack.path) in bench.status()["health"]["text"], "the cause")
        self.assertProblem(bench.request("GET", "/dut/registers/LMD"), 504, "no_device",
                           str(self.pack.path))
        self.pack.has_diode = False
        self.pack.plug()
        self.await_link("no_echo")
        self.pack.has_chip, self.pack.has_diode = False, True
        self.await_link("no_reply")
        self.pack.has_chip = True
        wait_until(lambda: bench.status()["dut"]["registers"], "a reading")
        self.pack.unplug()
        self.assertIsNone(self.await_link("no_device")["dut"]["registers"])
        self.pack.registers[5] = 0x70
        self.pack.plug()
        wait_until(lambda: (bench.status()["dut"]["registers"] or {}).get("LMD") == 0x70, "LMD")

    def test_only_the_chip_is_shown_and_having_no_adc_is_no_loss(self):
        self.pack.plug()
        bench = self.connect("on")
        wait_until(lambda: bench.status()["dut"]["registers"], "a reading")
        status = self.text("status")
        # 4000h counts, at 5280 a mVh through 5 mOhm.
        self.assertRegex(status, r"NAC +621 mAh")
        self.assertNotRegex(status, "LOST|emu")
        self.assertRegex(self.background("watch").stdout.readline(), "dut flags")
        self.refused("source is none", "calibrate", "zero")
        metrics = bench.fetch("GET", "/metrics").text
        self.assertIn('nac_coulombs{device="dut"', metrics)
        self.assertNotIn('device="emu"', metrics)

    def test_a_reset_that_the_chip_ignores_is_an_error_and_can_be_undone(self):
        self.pack.registers[5] = 0x70
        self.pack.plug()
        self.connect("off")
        self.refused("did not reset", "reset", "dut")
        self.client("restore")
        self.assertEqual(self.pack.registers[5], 0x70)

    def test_flags_are_read_most_and_each_register_has_its_own_age(self):
        self.pack.plug()
        bench = self.connect("on")

        def flags_are_newest():
            dut = bench.status()["dut"]
            return dut["ages_s"] and dut["ages_s"]["FLGS1"] < dut["ages_s"]["NACH"] and dut

        dut = wait_until(flags_are_newest, "a glance at the flags")
        self.assertEqual(dut["via"], "serial")
        self.assertEqual(set(dut["ages_s"]), set(dut["registers"]))
        self.assertEqual(dut["age_s"], max(dut["ages_s"].values()))

    def test_a_missing_gpio_chip_is_no_silent_gauge(self):
        for key in "dq.host", "dq.listen":
            self.bench = self.start({key: 20, "gpio.chip": self.scratch() / "gpiochip"})
            problems = self.await_link("no_device")["problems"]
            self.assertIn("gpiochip", str(problems))


if __name__ == "__main__":
    unittest.main()
