"""Registers, resets, the button, inputs and the clock, as the API offers them."""

import shutil
import subprocess
import unittest

from harness import BenchTest, SimulatedBenchTest, wait_until


class Registers(SimulatedBenchTest):
    def test_a_register_is_found_by_name_in_any_case_or_by_address(self):
        for device in ("emu", "dut"):
            for name in ("LMD", "lmd", "0x05", "5"):
                reply = self.bench.get(f"/{device}/registers/{name}")
                self.assertEqual((reply["name"], reply["address"], reply["value"]),
                                 ("LMD", 5, 0x86))

    def test_a_write_reaches_only_its_device(self):
        self.assertEqual(self.bench.put("/dut/registers/BATID", value="0xA0")["value"], 0xA0)
        self.bench.put("/emu/registers/BATID", value=7)
        status = self.bench.status()
        self.assertEqual(status["dut"]["registers"]["BATID"], 0xA0)
        self.assertEqual(status["emu"]["registers"]["BATID"], 7)
        self.assertEqual(status["time_s"], 0)

    def test_a_write_to_both_never_shows_as_a_difference(self):
        self.bench.put("/both/registers/LMD", value=0x70)
        compare = self.bench.get("/compare")
        self.assertEqual((compare["verdict"], compare["first_divergence"]), ("match", None))

    def test_nac_and_lmd_are_set_in_mah(self):
        # A high byte is 256 / 5280 mVh over 5 mOhm: 9.697 mAh.
        self.assertEqual(self.bench.put("/emu/registers/LMD", mah=1057)["value"], 109)
        self.assertEqual(self.bench.put("/dut/registers/NAC", mah=485)["value"], 50)
        self.assertAlmostEqual(self.bench.status()["dut"]["nac_mah"], 484.8, delta=0.1)

    def test_bad_writes_are_refused_and_change_nothing(self):
        before = self.bench.status()["emu"]
        for name, body, status, word in [
                ("FLGS1", {"value": 1}, 405, "read-only"), ("DMF", {"value": 1}, 404, "OCTL"),
                ("0x22", {"value": 1}, 404, "BATID"), ("LMD", {"value": 256}, 400, "0 to 255"),
                ("LMD", {"value": -1}, 400, "0 to 255"), ("LMD", {"value": 1.5}, 400, "whole"),
                ("LMD", {"value": "A0"}, 400, "0xA0"), ("LMD", {"value": True}, 400, "whole"),
                ("LMD", {}, 400, "value"), ("LMD", {"valeu": 1}, 400, "valeu"),
                ("LMD", {"mah": 5000}, 400, "2477"), ("BATID", {"mah": 5}, 400, "only NAC"),
                ("NAC", {"value": 5}, 400, "NACH")]:
            with self.subTest(name=name, body=body):
                reply = self.bench.request("PUT", f"/emu/registers/{name}", body)
                self.assertProblem(reply, status, word)
        self.assertEqual(self.bench.status()["emu"], before)

    def test_a_write_only_register_is_not_read_by_name(self):
        self.assertProblem(self.bench.request("GET", "/dut/registers/RST"), 405, "write-only")
        self.assertEqual(self.bench.get("/dut/registers/0x22")["value"], 0)

    def test_all_registers_come_decoded(self):
        rows = {row["name"]: row for row in self.bench.get("/dut/registers")["registers"]}
        self.assertEqual({field["name"] for field in rows["FLGS1"]["fields"] if field["value"]},
                         {"BRP", "CI"})

    def test_each_chip_is_reset_by_its_own_sequence(self):
        for chip in self.bench.get("/chips")["chips"]:
            for device in ("emu", "dut"):
                with self.subTest(chip=chip["name"], device=device):
                    pfc = self.bench.power_on(chip["name"])["pfc"]
                    for name in ("LMD", "NACH", "BATID"):
                        self.bench.put(f"/{device}/registers/{name}", value=0x33)
                    after = self.bench.post(f"/{device}/reset")["registers"]
                    self.assertEqual((after["LMD"] * 256, after["NACH"], after["BATID"]),
                                     (pfc, 0, 0x33))

    def test_the_button_lights_the_display_for_four_seconds(self):
        self.bench.power_on(SEG5="L")
        self.assertEqual(self.bench.hold(1, sr_mv=0, sb_v=1.2)["emu"]["leds"], ["off"] * 5)
        self.assertEqual(self.bench.post("/emu/button")["leds"], ["on"] * 5)
        self.assertEqual(self.bench.hold(3.9)["emu"]["leds"], ["on"] * 5)
        self.assertEqual(self.bench.hold(0.2)["emu"]["leds"], ["off"] * 5)
        self.assertEqual(self.bench.post("/dut/button")["leds"], ["on"] * 5)

    def test_wrong_gauges_are_refused_with_the_choices(self):
        for body, words in [({"chip": "bq2012"}, ["bq2011j"]), ({"straps": {"PFC": "X"}}, ["PFC"]),
                            ({"straps": {"PROG1": "L"}}, ["PROG1", "MODE"]), (b"", ["missing"]),
                            ({"chip": "bq2010", "straps": {"PROG4": "H"}}, ["PROG4"])]:
            self.assertProblem(self.bench.request("PUT", "/gauge", body), 400, *words)

    def test_a_chip_with_ppd_and_ppu_shows_its_straps(self):
        self.bench.power_on("bq2010", PROG1="H", PROG4="L")
        straps = self.bench.status()["dut"]["straps"]
        self.assertEqual({pin: level for pin, level in straps.items() if level != "Z"},
                         {"PROG1": "H", "PROG4": "L"})

    def test_average_current_and_time_remaining(self):
        self.bench.power_on(SEG5="L")
        status = self.bench.hold(600, current_ma=-1300, sb_v=1.2)
        self.assertAlmostEqual(status["inputs"]["average_current_ma"], -1300, delta=0.1)
        self.assertAlmostEqual(status["dut"]["average_current_ma"], -1300, delta=5)
        self.assertAlmostEqual(status["dut"]["time_remaining_s"], 2998, delta=12)


class Inputs(SimulatedBenchTest):
    def test_current_follows_the_chips_polarity(self):
        self.assertEqual(self.bench.put("/inputs", current_ma=1300)["sr_mv"], -6.5)
        self.bench.power_on("bq2050")
        inputs = self.bench.put("/inputs", current_ma=1300, pack_v=22.8)
        self.assertEqual((inputs["sr_mv"], inputs["sb_v"], inputs["cell_v"]), (6.5, 1.9, 3.8))

    def test_an_input_is_held_until_it_is_handed_back(self):
        self.assertEqual(self.bench.hold(500, sb_v=1.5)["inputs"]["sb_v"], 1.5)
        inputs = self.bench.put("/inputs", sb_v=None)
        self.assertEqual(inputs["held"], [])
        self.assertLess(inputs["sb_v"], 1.45)

    def test_wrong_inputs_are_refused(self):
        for body, word in [({"sr_mv": 1, "current_ma": 1}, "not both"), ({"sb_v": "1"}, "number"),
                           ({"temp_c": 1e9}, "150"), ({"mode": "replay"}, "cycle, outputs")]:
            self.assertProblem(self.bench.request("PUT", "/inputs", body), 400, word)

    def test_nothing_is_shown_or_counted_while_the_inputs_are_lost(self):
        nac = self.bench.hold(600, sr_mv=-6.5, sb_v=1.3)["emu"]["nac"]
        status = self.bench.hold(100, lost=True)
        inputs = status["inputs"]
        self.assertEqual((inputs["ok"], inputs["sr_mv"], inputs["sb_v"], inputs["current_ma"]),
                         (False, None, None, None))
        self.assertEqual((inputs["age_s"], inputs["gap_s"]), (100, 100))
        self.assertEqual((status["emu"]["nac"], status["emu"]["counting"]), (nac, False))
        self.assertEqual(status["compare"]["verdict"], "no_data")

    def test_the_pack_cycles_by_itself_and_every_chip_learns(self):
        for chip in self.bench.get("/chips")["chips"]:
            self.bench.power_on(chip["name"])
            before = len(self.bench.events("learned"))
            self.bench.advance(4 * 3600)
            self.assertEqual(len(self.bench.events("learned")), before + 1, chip["name"])
            self.assertIsNone(self.bench.get("/compare")["first_divergence"], chip["name"])

    def test_a_log_is_replayed_into_the_bench(self):
        log = b"Zeit [s];Spannung [V];Strom [A]\r\n0;5,6;1,3\r\n1800;4,8;-1,3\r\n1900;4,8;0\r\n"
        reply = self.bench.call("POST", "/replay?cells=4", log)
        self.assertEqual((reply["rows"], reply["duration_s"]), (3, 1900))
        status = self.bench.hold(1799)
        self.assertEqual((status["inputs"]["sb_v"], status["inputs"]["mode"]), (1.4, "replay"))
        self.assertAlmostEqual(self.bench.hold(1)["emu"]["nac"], 16298, delta=2)
        status = self.bench.hold(200)
        self.assertAlmostEqual(status["emu"]["nac"], 16298 - 953, delta=3)
        self.assertEqual((status["inputs"]["current_ma"], status["inputs"]["replay"]), (0, None))

    def test_an_ambiguous_log_leaves_the_bench_alone(self):
        log = b"time_s,current_A,voltage_V\n0,1,7\n10,1,7\n"
        self.assertProblem(self.bench.request("POST", "/replay", log), 400, "current")
        self.assertEqual(self.bench.get("/inputs")["mode"], "cycle")
        self.bench.call("POST", "/replay?current=discharge", log)
        self.assertEqual(self.bench.get("/inputs")["current_ma"], -1000)


class Clock(SimulatedBenchTest):
    def test_the_result_does_not_depend_on_how_advances_are_cut(self):
        other = self.start()
        self.bench.advance(10000)
        for seconds in (0.001, 7.999, 1234.5, 8757.5):
            other.advance(seconds)
        for key in ("registers", "dcr"):
            self.assertEqual(other.status()["emu"][key], self.bench.status()["emu"][key])

    def test_it_runs_at_a_speed_and_stands_still_again(self):
        self.bench.put("/clock", speed=1000)
        wait_until(lambda: self.bench.status()["time_s"] > 100)
        stopped = self.bench.put("/clock", speed=0)["time_s"]
        self.assertAlmostEqual(self.bench.hold(5)["time_s"], stopped + 5, places=6)

    def test_thirty_years_at_rest_empty_the_pack(self):
        self.bench.power_on(SEG5="L")
        status = self.bench.hold(1e9, sr_mv=0, sb_v=1.2)
        self.assertEqual((status["time_s"], status["dut"]["nac"]), (1e9, 0))

    def test_history_keeps_a_brief_peak(self):
        self.bench.hold(50000, current_ma=100, sb_v=1.3)
        self.bench.hold(0.01, current_ma=-9000)
        self.bench.hold(50000, current_ma=100)
        history = self.bench.get("/history?points=20")
        self.assertLessEqual(len(history["time_s"]), 20)
        self.assertEqual(min(history["series"]["current_ma"]["min"]), -9000)
        self.assertIn("valid_charge", [event["type"] for event in history["events"]])


class Link(SimulatedBenchTest):
    def test_each_wire_fault_is_named_and_survived(self):
        for wire, link, code in [("unplugged", "no_reply", 504), ("stuck_low", "stuck_low", 502),
                                 ("cut_replies", "bad_timing", 502)]:
            with self.subTest(wire=wire):
                self.bench.put("/dut/faults", wire=wire)
                status = self.bench.status()
                dut = status["dut"]
                self.assertEqual((dut["link"], dut["stale"], dut["registers"], dut["nac"]),
                                 (link, True, None, None))
                self.assertEqual(status["compare"]["verdict"], "no_data")
                self.assertProblem(self.bench.request("GET", "/dut/registers/LMD"), code, link)
                self.assertProblem(self.bench.request("POST", "/compare/sync"), code, link)
                self.bench.put("/dut/faults", wire="none")
                self.assertEqual(self.bench.status()["compare"]["verdict"], "match")

    def test_a_lasting_fault_is_logged_once(self):
        self.bench.put("/dut/faults", wire="unplugged")
        for _ in range(20):
            self.bench.advance(10)
        self.bench.stop()  # which writes out the log's queue
        self.assertEqual(self.bench.log.count("warning: link"), 1)

    def test_the_trace_shows_a_write_within_the_data_sheets_windows(self):
        self.bench.put("/dut/registers/BATID", value=0xA5)
        frames = self.bench.get("/dq/trace")["transactions"]
        write, = [frame for frame in frames if frame["operation"] == "write"]
        # 84h and A5h, each from its lowest bit.
        self.assertEqual("".join(pulse["kind"] for pulse in write["pulses"]),
                         "break" + "00100001" + "10100101")
        self.assertGreaterEqual(min(frame["margin_us"] for frame in frames), 0)

    @unittest.skipUnless(shutil.which("sigrok-cli"), "sigrok-cli is not installed")
    def test_sigrok_opens_the_vcd_and_sees_its_pulses(self):
        path = self.scratch() / "trace.vcd"
        path.write_bytes(self.bench.request("GET", "/dq/trace.vcd?limit=1").body)
        rows = subprocess.run(["sigrok-cli", "-I", "vcd", "-i", path, "-O", "csv"], check=True,
                              capture_output=True, text=True).stdout.splitlines()
        levels = "".join(row[0] for row in rows if row[:2] in ("0,", "1,"))
        self.assertEqual(levels.count("01"), 17)  # a break, the command and the reply


class OtherWirings(BenchTest):
    def test_without_a_host_there_is_no_chip(self):
        bench = self.start({"dq.host": "off"})
        self.assertIsNone(bench.status()["dut"])
        self.assertEqual(bench.get("/compare")["verdict"], "no_data")
        self.assertProblem(bench.request("GET", "/dut/registers/LMD"), 409, "dq.host")

    def test_with_polling_off_the_host_speaks_only_when_asked(self):
        bench = self.start({"dq.poll": "off"})
        self.assertTrue(bench.hold(100)["dut"]["stale"])
        self.assertEqual(bench.get("/dq/trace")["transactions"], [])
        bench.get("/dut/registers")
        self.assertEqual(bench.get("/compare")["verdict"], "match")
        self.assertEqual(bench.hold(100)["compare"]["verdict"], "no_data")

    def test_missing_hardware_is_reported_and_nothing_is_invented(self):
        folder = self.scratch()
        bench = self.start({"source.type": "ads131m02", "source.device": folder / "spidev",
                            "gpio.chip": folder / "gpiochip", "dq.host": 20})
        wait_until(lambda: bench.status()["inputs"]["problem"])
        status = bench.status()
        self.assertIn("spidev", status["inputs"]["problem"])
        self.assertEqual((status["simulated"], status["inputs"]["sr_mv"], status["dut"]["nac"]),
                         (False, None, None))
        self.assertProblem(bench.request("GET", "/dut/registers/LMD"), 504, "gpiochip")
        self.assertProblem(bench.request("PUT", "/dut/registers/RST", {"value": 1}), 400, "80h")
        for route, body in [("/inputs", {"sr_mv": 1}), ("/clock", {"speed": 2})]:
            self.assertProblem(bench.request("PUT", route, body), 409, "ADC")
        self.assertEqual(bench.put("/inputs", temp_c=31)["temp_source"], "fixed")


if __name__ == "__main__":
    unittest.main()
