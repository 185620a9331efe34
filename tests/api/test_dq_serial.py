"""The daemon and the client with a chip alone, behind a serial adapter that is a pty."""

import unittest

from client_harness import ClientTest
from harness import Daemon, wait_until
from serial_pack import SerialPack
from test_report import page_of, words_of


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

    def test_a_backup_under_the_wrong_name_is_warned_of_and_its_values_are_not_lost(self):
        self.pack.plug()
        bench = self.connect("off")
        self.assertNotIn("Warning", self.text("backup"))
        # A bq2010 has DMF at 0Ah, and 150 in it.
        self.pack.registers[1:6] = 0x10, 0x67, 0x40, 0x33, 0x84
        self.pack.registers[10] = 150
        self.assertRegex(self.text("backup"), "(?s)Backup 2 .*not read like a bq2011.*up again")
        bench.post("/packs", name="17", chip="bq2010", cells=6, sense_mohm=5)
        bench.put("/pack", id=1)
        self.pack.registers[4] = 0
        self.refused("BATID 33h, LMD 84h, DMF 96h", "restore", "2")
        self.assertEqual(self.pack.registers[4], 0)

    def test_a_reset_warns_of_another_kind_of_chip(self):
        self.pack.resets = True
        self.pack.plug()
        bench = self.connect("off")
        self.assertNotIn("warning", bench.post("/dut/reset"))
        self.pack.registers[10] = 150
        self.assertIn("not read like a bq2011", bench.post("/dut/reset")["warning"])

    def test_a_job_that_must_measure_says_so_and_what_can_be_done_without(self):
        self.pack.plug()
        scenarios = self.connect("off").get("/scenarios")["scenarios"]
        obstacles = {each["id"]: each["obstacle"] for each in scenarios}
        for job in "re-cell", "pack-test", "pack-test-storage", "learning-cycle":
            self.assertRegex(obstacles[job], "measures .* no ADC and no outputs.*restore.*LMD")

    def test_a_recordings_report_gives_what_the_gauge_believed(self):
        self.pack.registers[4], self.pack.registers[9] = 0x5A, 12
        self.pack.plug()
        bench = self.connect("on")
        wait_until(lambda: bench.status()["dut"]["registers"], "a reading")
        bench.post("/runs")
        self.pack.registers[1] = 0x10
        wait_until(lambda: (bench.status()["dut"]["registers"] or {}).get("FLGS1") == 0x10, "FLGS1")
        bench.post("/runs/1/stop")
        bench.wait_for_run(1)
        # 4000h and 8600h counts, at 5280 a mVh through 5 mOhm.
        self.assertIn("believed at the end (not measured) Charge left (NAC) 621 mAh "
                      "Full pack (LMD) 1299 mAh Charges since learning (CPI) 12 ID (BATID) 5Ah",
                      words_of(page_of(bench)))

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
