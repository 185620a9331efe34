"""Open points: in the chips' tables, fixed for the emulation, and followed by a simulated chip."""

import json
import subprocess
import unittest

from harness import CLIENT, DAEMON, PATIENCE_S, BenchTest, Daemon, SimulatedBenchTest
from serial_pack import SerialPack


def drain(bench: Daemon) -> dict:
    """Discharges the last 256 counts, and returns the status."""
    bench.put("/both/registers/NACH", value=1)
    return bench.hold(60, sr_mv=15, sb_v=1.2)


def last_choices(bench: Daemon, name: str) -> dict:
    chip = next(chip for chip in bench.get("/chips")["chips"] if chip["name"] == name)
    return {point["name"]: point["choices"][-1] for point in chip["open_points"]}


class OpenPoints(SimulatedBenchTest):
    def test_each_chip_lists_its_own(self):
        for chip in self.bench.get("/chips")["chips"]:
            points = {point["name"]: point for point in chip["open_points"]}
            self.assertGreaterEqual(sum(point["testable"] for point in points.values()), 14)
            self.assertEqual("never" in points["nacl_clears"]["choices"], chip["name"] == "bq2050")
            self.assertFalse(points["led_lights"]["testable"])
            self.assertEqual(points["charge_pause"]["default"], "2s")

    def test_the_emulation_and_the_simulated_chip_each_follow_their_own(self):
        self.bench.put("/dut/faults", open_points={"nac_stops": "nach_zero"})
        status = drain(self.bench)
        self.assertEqual((status["emu"]["nac"], status["dut"]["nac"]), (0, 255))
        self.assertEqual(status["compare"]["verdict"], "match")
        self.bench.put("/dut/faults", open_points={})
        self.bench.put("/gauge", open_points="NAC_stops = nach_zero")
        status = drain(self.bench)
        self.assertEqual((status["emu"]["nac"], status["dut"]["nac"]), (255, 0))

    def test_fixing_them_powers_nothing_on_and_lasts(self):
        self.bench.put("/both/registers/LMD", value=0x70)
        fixed = {"nac_stops": "zero", "flag_refresh": "1s"}
        self.bench.put("/gauge", open_points={**fixed, "removal": None})
        self.assertEqual(self.bench.get("/emu/registers/LMD")["value"], 0x70)
        self.assertEqual(self.bench.power_on("bq2010")["open_points"], {})
        self.bench.restart()
        gauge = self.bench.power_on("bq2011")
        self.assertEqual(gauge["open_points"], fixed)
        self.assertEqual(gauge["open_points_line"], "nac_stops=zero flag_refresh=1s")
        self.assertEqual(self.bench.put("/gauge", open_points="")["open_points"], {})

    def test_a_setting_that_is_changed_wins_over_what_was_applied(self):
        self.bench.put("/gauge", open_points="flag_refresh=1s")
        self.bench.settings["gauge.open_points"] = "flag_refresh=3s"
        self.bench.restart()
        self.assertEqual(self.bench.get("/gauge")["open_points"], {"flag_refresh": "3s"})
        del self.bench.settings["gauge.open_points"]
        self.bench.restart()
        self.assertEqual(self.bench.get("/gauge")["open_points"], {})

    def test_a_wrong_name_is_refused_with_the_right_ones(self):
        for route in "/gauge", "/dut/faults":
            for points, word in (({"gg_from": "cac"}, "nac_stops"), ("nac_stops=1", "nach_zero"),
                                 ({"nac_stops": 1}, "choice"), ([], "object")):
                self.assertProblem(self.bench.request("PUT", route, {"open_points": points}),
                                   400, word)

    def test_an_export_replays_with_them(self):
        self.bench.put("/gauge", open_points="nac_stops=nach_zero")
        run = self.bench.run({"write": {"NACH": 1}}, {"set": {"sr_mv": 15, "sb_v": 1.2}},
                             {"wait_s": 60})
        path = self.scratch() / "run.csv"
        path.write_bytes(self.bench.request("GET", f"/runs/{run['id']}/export.csv").body)
        result = subprocess.run([CLIENT, "replay", path, "--json"], capture_output=True, check=True,
                                timeout=PATIENCE_S)
        self.assertEqual(json.loads(result.stdout)["nac"], 255)


class RealChip(BenchTest):
    def test_only_two_chips_are_refused_a_nac_above_lmd(self):
        for chip, refused in ("bq2011", False), ("bq2010", True), ("bq2050", True):
            pack = SerialPack(self.scratch())
            self.addCleanup(pack.unplug)
            pack.registers[0x0A:0x0E] = 0x96, 0xC0, 0xA2, 0x40
            pack.plug()
            bench = self.start({"source.type": "none", "clock.speed": 1, "dq.poll": "off",
                                "dq.host": pack.path, "gauge.chip": chip})
            bench.put("/dut/registers/NACH", value=0x86)
            pack.registers[5] = 0x70
            reply = bench.request("PUT", "/both/registers/NACH", {"value": 0x71})
            if refused:
                self.assertProblem(reply, 400, "LMD is 70h")
            self.assertEqual(pack.registers[3], 0x86 if refused else 0x71)
            self.assertEqual(bench.put("/emu/registers/NACH", value=0xFF)["value"], 0xFF)


class Setting(BenchTest):
    def test_a_file_takes_a_line_with_every_point(self):
        choices = last_choices(self.start(), "bq2050")
        line = " ".join(f"{name}={choice}" for name, choice in choices.items())
        path = self.scratch() / "bench.ini"
        path.write_text(f"[gauge]\nchip = bq2050\nopen_points = {line} ; all of them\n")
        result = subprocess.run([DAEMON, "--config", path, "--check-config"], capture_output=True,
                                text=True, timeout=PATIENCE_S)
        self.assertEqual(result.returncode, 0, result.stderr)
        bench = self.start({"gauge.chip": "bq2050", "gauge.open_points": line})
        self.assertEqual(bench.get("/gauge")["open_points"], choices)


if __name__ == "__main__":
    unittest.main()
