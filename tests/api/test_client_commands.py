"""The client's commands that look at the bench or act on it once."""

import json
import shutil
import signal
import unittest

from client_harness import ClientTest
from harness import PATIENCE_S


class Status(ClientTest):
    def test_shows_charge_current_and_time_remaining_and_says_it_is_simulated(self):
        self.bench.power_on(SEG5="L")
        self.bench.hold(1800, current_ma=-1300, sb_v=1.2)
        text = self.text("status")
        self.assertRegex(text, r"Inputs +-1300 mA .*pack 7.200 V.*\(simulated\)")
        self.assertRegex(text, r"NAC +649 mAh, 50 %")
        self.assertRegex(text, r"Average current +-1[23]\d\d mA \(inferred from NAC\)")
        self.assertRegex(text, r"Time remaining +0:(29|30):")
        self.assertIn("dut (simulated)", text)
        self.assertEqual(self.json("status")["emu"], self.bench.status()["emu"])

    def test_a_lost_chips_values_are_not_shown(self):
        self.bench.put("/dut/faults", wire="unplugged")
        self.bench.advance(10)
        text = self.text("status")
        self.assertIn("STALE", text)
        self.assertRegex(text, r"LMD +1299 mAh +-\n")
        self.assertRegex(text, r"Link +no_reply")
        self.assertIn("PROBLEM", text)

    def test_straps_and_what_they_select(self):
        self.bench.power_on(PFC="H")
        self.assertRegex(self.text("straps"), r"(?s)PFC=H.*27648.*10.47 mVh.*1/2640.*relative")

    def test_a_chip_that_reads_other_straps_fails(self):
        self.bench.power_on("bq2010")
        self.assertEqual(self.json("straps")["dut_straps"]["PROG1"], "Z")
        self.bench.put("/dut/faults", fault="wrong_strap")
        self.bench.post("/dut/reset")
        self.assertIn("not the configured ones", self.client("straps", status=1).stderr)


class Registers(ClientTest):
    def test_read_by_name_or_address_and_all(self):
        self.assertEqual(self.text("read", "lmd"), "dut (simulated) LMD = 86h (134), 1299 mAh\n")
        self.assertEqual(self.json("read", "EMU", "0x01")["value"], 0x50)
        self.assertRegex(self.text("read"), r"01h FLGS1 +50h .*BRP=1")
        self.refused("has no register", "read", "NOPE")
        self.refused("has no register", "read", "a b?c#")

    def test_without_a_chip_the_emulation_is_read(self):
        self.bench = self.start({"dq.host": "off"})
        self.assertEqual(self.json("read", "LMD")["device"], "emu")
        self.refused("dq.host", "read", "dut", "LMD")

    def test_a_write_goes_only_to_the_device_that_is_named(self):
        for value, number in [("0xA0", 160), ("5Ah", 90), ("010", 10)]:
            self.client("write", "dut", "BATID", value)
            self.assertEqual(self.bench.get("/dut/registers/BATID")["value"], number)
        self.assertEqual(self.bench.get("/emu/registers/BATID")["value"], 0)
        self.refused("emu|dut|both", "write", "BATID", 1)
        self.refused("is no value", "write", "emu", "BATID", "A0")
        self.refused("0 to 255", "write", "emu", "BATID", 256)
        self.refused("read-only", "write", "emu", "FLGS1", 1)

    def test_nac_and_lmd_in_mah(self):
        # 970 mAh x 5 mOhm x 5280 is 100 x 256 counts.
        self.assertEqual(self.json("write", "both", "LMD", "970mAh")["value"], 100)
        self.client("write", "both", "NAC", "485", "mah")
        self.assertEqual(self.json("read", "emu", "NAC")["value"], 50 * 256)
        self.refused("only NAC and LMD", "write", "emu", "BATID", "5mAh")

    def test_reset(self):
        self.half_full()
        self.assertIn("NAC 0 mAh, LMD 1299 mAh, flags BRP CI", self.text("reset", "dut"))
        self.assertEqual(self.bench.status()["emu"]["nac"], 0x6400)
        self.refused("usage", "reset")

    def test_button(self):
        self.half_full()
        self.assertIn("on on on on off", self.text("button", "emu"))

    def test_a_lost_link_is_an_error_and_no_value(self):
        self.bench.put("/dut/faults", wire="stuck_low")
        done = self.client("read", "LMD", status=2)
        self.assertEqual(done.stdout, "")
        self.assertIn("stuck_low", done.stderr)


class Watch(ClientTest):
    def test_the_status(self):
        self.assertRegex(self.text("watch", "--count=1"), r"verdict.*\n.* ok +match .*simulated")
        lines = self.text("watch", "--count=3", "--period-s=0.01", "--json").splitlines()
        self.assertEqual([json.loads(line)["chip"] for line in lines], ["bq2011"] * 3)

    def test_a_register_with_the_benchs_time_between_its_changes(self):
        watch = self.background("watch", "BATID", "--period-s=0.01", "--count=3")
        lines = [watch.stdout.readline()]
        for seconds, value in [(5, 1), (12.5, 2)]:
            self.bench.advance(seconds)
            self.bench.put("/dut/registers/BATID", value=value)
            lines.append(watch.stdout.readline())
        self.assertEqual([line.split("BATID")[1] for line in lines],
                         [" = 00h (0)\n", " = 01h (1)\n", " = 02h (2) after 12.50 s\n"])
        self.assertEqual(watch.wait(PATIENCE_S), 0)

    def test_it_outlasts_a_lost_link_and_ends_on_ctrl_c(self):
        watch = self.background("watch", "dut", "LMD", "--period-s=0.01", "--json")
        watch.stdout.readline()
        self.bench.put("/dut/faults", wire="unplugged")
        self.assertIn("stale", watch.stderr.readline())
        self.bench.put("/dut/faults", wire="none")
        self.assertIsNone(json.loads(watch.stdout.readline())["after_s"])
        watch.send_signal(signal.SIGINT)
        self.assertEqual(watch.wait(PATIENCE_S), 0)

    def test_a_wrong_register_ends_it(self):
        self.refused("has no register", "watch", "NOPE")


class Compare(ClientTest):
    def test_the_exit_status_follows_the_verdict(self):
        self.assertIn("match (simulated)", self.text("compare"))
        self.bench.put("/dut/registers/LMD", value=0x40)
        self.assertRegex(self.text("compare", status=1), r"LMD +134 +64 .*diverged")
        self.assertIn("DCR", self.text("compare", "sync"))
        self.assertEqual(self.bench.status()["emu"]["registers"]["LMD"], 0x40)
        self.bench.put("/dut/faults", wire="unplugged")
        self.assertEqual(self.json("compare", status=2)["verdict"], "no_data")

    def test_the_offset_is_measured(self):
        self.half_full()
        self.bench.put("/inputs", sr_mv=1)
        self.bench.put("/dut/faults", offset_error_uv=120)
        self.assertAlmostEqual(self.json("offset")["offset_uv"], 120, delta=5)

    def test_an_offset_that_cannot_be_measured_says_why(self):
        self.refused("between empty and full", "offset")


class Outputs(ClientTest):
    def test_switching(self):
        self.assertEqual(self.text("outputs", "charger", "on"), "charger is on (simulated)\n")
        self.refused("never on together", "outputs", "load", "on")
        self.refused("off, on", "outputs", "load", "yes")
        self.assertTrue(self.json("outputs", "charger")["on"])
        self.assertEqual([o["on"] for o in self.json("outputs", "off")["outputs"]], [False] * 2)

    def test_a_trip_shows_its_reason(self):
        self.client("outputs", "charger", "on")
        self.bench.hold(1, temp_c=70)
        self.assertRegex(self.text("outputs"), r"charger is off .*TRIPPED: .*70")


class Trace(ClientTest):
    def setUp(self):
        self.bench = self.start({"dq.poll": "off"})
        self.variables = {}

    def test_transactions_and_their_pulses(self):
        self.client("read", "dut", "LMD")
        text = self.text("trace", "--limit=1", "--pulses")
        self.assertRegex(text, r"\(simulated\)\n.* read +05h LMD +86h +ok +\d+ us")
        self.assertEqual(text.count("\n    chip "), 8)
        self.assertIn("1500 to 2250, margin", text)

    def test_a_break(self):
        self.client("break")
        self.assertEqual(self.json("trace")["transactions"][-1]["operation"], "break")

    def test_vcd(self):
        path = self.bench.folder / "dq.vcd"
        self.client("read", "dut", "LMD")
        self.client("trace", "--vcd", path)
        self.assertEqual(path.read_text(), self.bench.request("GET", "/dq/trace.vcd").text)
        if shutil.which("sigrok-cli"):
            self.assertIn("dq_simulated", self.program("sigrok-cli", "-i", path, "--show").stdout)


class Lease(ClientTest):
    def test_only_the_holder_changes_the_bench(self):
        lease = self.text("lease", "take", "--holder", "job 7").strip()
        self.assertIn('"job 7"', self.text("lease"))
        self.refused("job 7", "lease", "take")
        self.refused("BQBENCH_LEASE", "reset", "emu")
        self.refused("job 7", "lease", "release")
        self.client("reset", "emu", "--lease", lease)
        self.variables["BQBENCH_LEASE"] = lease
        self.assertGreater(self.json("lease", "renew", "--duration-s=9000")["remaining_s"], 600)
        self.assertFalse(self.json("lease", "release")["held"])

    def test_waiting_for_a_busy_bench(self):
        first = self.text("lease", "take").strip()
        second = self.background("lease", "take", "--holder=next", "--wait-s", PATIENCE_S)
        self.assertIn("waiting", second.stderr.readline())
        self.client("lease", "release", "--lease", first)
        self.assertEqual(second.wait(PATIENCE_S), 0)
        self.assertEqual(self.bench.get("/lease")["holder"], "next")


if __name__ == "__main__":
    unittest.main()
