"""`bqbench judge`, on the bench's own exports and on what a logger of one's own would write."""
import csv
import io
import json
import subprocess
import unittest

from harness import CLIENT, SimulatedBenchTest

STATUS = {"good": 0, "faulty": 1, "untested": 2}


def judge(log, *options):
    return subprocess.run([CLIENT, "judge", "-", *options], input=log, capture_output=True,
                          encoding="utf-8", timeout=300)


def states(health):
    return {"": health["state"], **{check["name"]: check["state"] for check in health["checks"]}}


class JudgeTest(SimulatedBenchTest):
    def record(self, *steps, chip="bq2011", period_s=5, **faults):
        """The run's own health, and its export."""
        self.bench.put("/dut/faults", **{"fault": "none", "gain_error_pct": 0, **faults})
        run = self.bench.run(*steps, gauge={"chip": chip}, period_s=period_s)
        export = self.bench.request("GET", f"/runs/{run['id']}/export.csv").body
        return run["results"]["health"], export.decode()

    def judged(self, log, *options):
        done = judge(log, "--json", *options)
        self.assertTrue(done.stdout, done.stderr)
        result = json.loads(done.stdout)
        self.assertEqual(done.returncode, STATUS[result["health"]["state"]])
        return result

    def refused(self, cause, log, *options):
        done = judge(log, *options)
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn(cause, done.stderr)


def hold(seconds, **inputs):
    return {"set": inputs}, {"wait_s": seconds}


CYCLE = ({"set": {"mode": "cycle"}}, {"wait_s": 16000})
IN_AND_OUT = (*hold(60, current_ma=0, cell_v=1.25), *hold(1503, current_ma=1300, cell_v=1.4),
              *hold(204, current_ma=0, cell_v=1.3), *hold(907, current_ma=-1300, cell_v=1.2),
              *hold(60, current_ma=0, cell_v=1.25))


class Exports(JudgeTest):
    def test_it_agrees_with_the_runs_own_health(self):
        for chip, faults, state in [
                ("bq2011", {}, "good"), ("bq2011j", {}, "good"), ("bq2050", {}, "good"),
                ("bq2011j", {"gain_error_pct": -15}, "faulty"),
                ("bq2010", {"fault": "dead_counter"}, "faulty"),
                ("bq2011", {"fault": "no_learning"}, "faulty")]:
            with self.subTest(chip=chip, **faults):
                health, export = self.record(*CYCLE, chip=chip, period_s=10, **faults)
                self.assertEqual(health["state"], state)
                self.assertEqual(states(self.judged(export)["health"]), states(health))

    def test_what_the_run_did_to_the_chip_is_no_fault_of_the_chips(self):
        for step in ({"write": {"NACH": 0x20, "LMD": 0x70}}, {"sync": True}, {"reset": "both"},
                     {"write": {"NACH": 0x20}, "on": "dut"}, {"reset": "dut"},
                     {"write": {"NACH": 0x20}, "on": "emu"}):
            with self.subTest(step=step):
                health, export = self.record(*hold(900, current_ma=1300, cell_v=1.4), step,
                                             {"wait_s": 600}, *hold(300, current_ma=-1300))
                self.assertEqual(health["state"], "good")
                self.assertEqual(states(self.judged(export)["health"]), states(health))

    def test_it_agrees_under_a_load_that_chops_faster_than_the_rows(self):
        self.bench.put("/simulation", pwm_hz=2)
        health, export = self.record(*hold(1500, current_ma=1000), {"set": {"mode": "outputs"}},
                                     {"outputs": {"load": True}}, {"wait_s": 300},
                                     chip="bq2050", period_s=1)
        self.assertEqual(health["state"], "good")
        self.assertEqual(states(self.judged(export)["health"]), states(health))

    def test_a_chip_at_rest_is_untested_and_a_simulated_one_is_called_so(self):
        health, export = self.record(*hold(600, current_ma=0, cell_v=1.2))
        done = judge(export)
        self.assertEqual((done.returncode, health["state"]), (2, "untested"))
        self.assertIn("no real chip was tested", done.stdout)

    def test_it_allows_for_an_adc_of_instants_as_the_run_did(self):
        self.assertNotIn("adc_instants", self.record({"wait_s": 1})[1])
        for world in ({"charger": "half_wave"}, {"pwm_hz": 50}):
            with self.subTest(**world):
                self.setUp()
                self.bench.put("/simulation", adc="sampling", **world)
                health, export = self.record(
                    {"set": {"mode": "outputs"}}, {"outputs": {"charger": True}}, {"wait_s": 900},
                    {"outputs": {"charger": False, "load": True}}, {"wait_s": 400}, period_s=1)
                self.assertNotEqual(health["state"], "faulty")
                self.assertEqual(self.judged(export)["health"]["state"], health["state"])
                silent = export.replace("adc_instants", "other")
                self.assertEqual(self.judged(silent, "--adc-instants")["health"],
                                 self.judged(export)["health"])

    def test_part_of_a_run_may_show_a_fault_but_earns_no_pass(self):
        for gain, whole, part in ((0, "good", "untested"), (-20, "faulty", "faulty")):
            health, export = self.record(*IN_AND_OUT, gain_error_pct=gain)
            header, *rows = export.splitlines()
            export = "\n".join([header + ",samples_lost", *(row + ",77" for row in rows)])
            result = self.judged(export)
            self.assertEqual((health["state"], result["health"]["state"]), (whole, part))
            self.assertIn("lost 77 samples", result["warnings"][0])
            replayed = subprocess.run([CLIENT, "replay", "-"], input=export, capture_output=True,
                                      encoding="utf-8", timeout=300)
            self.assertIn("lost 77 samples", replayed.stderr)


def own_log(export, registers, form="{}", every_s=5):
    """A logger's rows: at its own times, each with the current of that instant."""
    rows = {float(row["time_s"]): row for row in csv.DictReader(io.StringIO(export))}
    lines = [",".join(["Time (s)", "Current (mA)", "Voltage (V)", *registers])]
    lines += [",".join([row["time_s"], str(-200 * float(row["sr_mv"])), row["voltage_v"],
                        *(form.format(int(row["dut_" + name])) for name in registers)])
              for time_s, row in rows.items() if time_s % every_s == 0]
    return "\n".join(lines)


class OwnLogs(JudgeTest):
    ALL = ["FLGS1", "TMPGG", "NACH", "NACL", "BATID", "LMD", "FLGS2", "CPI", "FULCNT"]

    def test_decimal_and_every_way_of_writing_hex_give_the_same(self):
        _, export = self.record(*IN_AND_OUT)
        plain = self.judged(own_log(export, self.ALL))
        self.assertEqual(plain["health"]["state"], "good")
        for form in ("0x{:02X}", "{:02X}h", "{:02x}", "{:X}", "{}.0"):
            with self.subTest(form):
                self.assertEqual(self.judged(own_log(export, self.ALL, form))["health"],
                                 plain["health"])

    def test_slow_rows_and_few_registers_tell_a_good_chip_from_a_bad_one(self):
        for gain, state in ((3, "good"), (-20, "faulty")):
            _, export = self.record(*IN_AND_OUT, gain_error_pct=gain)
            for registers, every_s in ((self.ALL, 5), (self.ALL, 60), (["nac"], 30),
                                       (["NACH", "NACL", "FLGS1"], 10), (["NACH", "LMD"], 5)):
                with self.subTest(gain=gain, registers=registers, every_s=every_s):
                    result = self.judged(own_log(export, registers, every_s=every_s), "--temp-c=25")
                    self.assertEqual(result["health"]["state"], state, result["health"]["text"])

    def test_what_happens_between_slow_rows_is_not_held_against_the_chip(self):
        _, export = self.record(*CYCLE, period_s=10)
        result = self.judged(own_log(export, self.ALL, every_s=60))
        self.assertEqual(result["health"]["state"], "good", result["health"]["text"])

    def test_without_the_counter_no_chip_is_good(self):
        _, export = self.record(*IN_AND_OUT)
        result = self.judged(own_log(export, ["FLGS1", "LMD"]))
        self.assertEqual((result["health"]["state"], result["judged"]),
                         ("untested", ["FLGS1", "LMD"]))

    def test_with_no_temperature_at_all_it_says_what_is_missing(self):
        _, export = self.record(*IN_AND_OUT)
        self.assertIn("--temp-c", judge(own_log(export, ["NACH", "NACL"])).stderr)

    def test_what_cannot_be_judged_is_refused_with_the_remedy(self):
        self.refused("Line 1 has t/s, I/A, SoC", "t/s,I/A,SoC\n0,-1,50\n")
        self.refused("give --chip", "t/s,I/A,CACH\n0,-1,150\n")
        self.refused("two columns for NACH", "t/s,I/A,NACH,nach\n0,-1,150,150\n")
        either = "t/s,I/A,NACH\n0,-1,50\n9,-1,50\n"
        self.refused("--register-base", either)
        self.assertEqual(self.judged(either, "--register-base=hex", "--poll-s=0")["readings"], 2)
        self.refused("like decimal in one place and like hex", "t/s,I/A,NACH\n0,-1,5A\n9,-1,150\n")


class LoggersHabits(JudgeTest):
    REGISTERS = ["NACH", "NACL", "LMD", "FLGS1", "FLGS2", "TMPGG", "CPI"]
    SHORT = (*hold(900, current_ma=1300, cell_v=1.4), *hold(500, current_ma=-1300, cell_v=1.2),
             *hold(60, cell_v=0.8), *hold(60, current_ma=0, cell_v=1.15))

    def rows(self, *steps, **faults):
        """One a second, of a chip that is charged, and then discharged to its end voltage."""
        _, export = self.record(*(steps or self.SHORT), period_s=1, **faults)
        rows = {float(row["time_s"]): row for row in csv.DictReader(io.StringIO(export))}
        return [{"t/s": time_s, "I/mA": row["current_ma"], "U/V": row["voltage_v"],
                 "Temp (C)": row["temp_c"],
                 **{name: hex(int(row["dut_" + name])) for name in self.REGISTERS}}
                for time_s, row in rows.items()]

    def found(self, rows, *options, change=lambda second: {}, without=()):
        names = [name for name in rows[0] if name not in without]
        lines = [",".join(str({**row, **change(second)}[name]) for name in names)
                 for second, row in enumerate(rows)]
        result = self.judged("\n".join([",".join(names), *lines]), *options)
        return {**states(result["health"]), "text": result["health"]["text"],
                "warnings": " ".join(result["warnings"])}

    def expect(self, found, state, warning="", **checks):
        self.assertEqual({name: found[name] for name in ("", *checks)}, {"": state, **checks},
                         found["text"])
        self.assertIn(warning, found["warnings"])

    def held(self, rows, read_at, names=REGISTERS):
        return lambda second: {name: rows[read_at(second)][name] for name in names}

    def test_what_was_not_measured_is_untested_and_counting_is_still_judged(self):
        rows = self.rows()
        self.expect(self.found(rows), "good", edv="good", temperature="good")
        for found in (self.found(rows, without=["U/V"]),
                      self.found(rows, change=lambda at: {"U/V": ""} if at > 100 else {})):
            self.expect(found, "good", "no voltage", edv="untested", charge_count="good",
                        discharge_count="good")
        self.expect(self.found(rows, change=lambda at: {"U/V": 0} if 1000 < at < 1020 else {}),
                    "good", "19 of", edv="good")
        self.expect(self.found(rows, change=lambda at: {"Temp (C)": "" if at else 45}),
                    "good", temperature="untested")
        self.expect(self.found(self.rows(gain_error_pct=-20), without=["U/V"]), "faulty",
                    discharge_count="faulty", edv="untested")

    def test_without_a_voltage_a_reset_may_be_the_cells_removal(self):
        rows = self.rows(*self.SHORT[:4], {"reset": "dut"}, *hold(60, current_ma=0))
        self.expect(self.found(rows), "faulty", memory="faulty")
        self.expect(self.found(rows, without=["U/V"]), "untested", memory="untested")

    def test_registers_that_are_repeated_between_polls_are_no_readings(self):
        for faults, state in (({}, "good"), ({"gain_error_pct": -20}, "faulty")):
            rows = self.rows(**faults)
            for poll_s in (8, 30, 100):
                with self.subTest(poll_s=poll_s, **faults):
                    polled = self.held(rows, lambda at, poll_s=poll_s: at - at % poll_s)
                    self.expect(self.found(rows[:-3], change=polled), state, "--poll-s")

    def test_a_logger_that_stalls_or_reads_its_flags_seldom_blames_no_chip(self):
        rows = self.rows()
        stalled = self.held(rows, lambda at: 300 if 300 < at < 500 else at)
        self.expect(self.found(rows, change=stalled), "good")
        seldom = self.held(rows, lambda at: at - at % 47, ["FLGS1", "FLGS2", "TMPGG", "CPI"])
        self.expect(self.found(rows, "--poll-s=47", change=seldom), "good")

    def test_a_counter_that_stands_in_a_clean_log_is_dead(self):
        rows = self.rows()
        dies = self.held(rows, lambda at: min(at, 400), ["NACH", "NACL"])
        for found in (self.found(rows[:1300], change=dies, without=["TMPGG"]),
                      self.found(self.rows(*self.SHORT[:4], fault="dead_counter"))):
            self.expect(found, "faulty")
            self.assertRegex(found["text"], "dead|count")

    def test_all_ones_or_all_zeros_are_no_reading(self):
        rows = self.rows()
        for value in ("0xFF", "0x00"):
            silent = dict.fromkeys(self.REGISTERS, value)
            self.expect(self.found(rows, change=lambda at, silent=silent:
                                   silent if 1000 <= at < 1020 else {}),
                        "good", "20 rows: every register")
            self.expect(self.found(rows, change=lambda _, silent=silent: silent), "untested",
                        "every register", link="untested")

    def test_any_time_may_pass_where_the_clock_starts_again(self):
        for faults, state in (({}, "good"), ({"gain_error_pct": -20}, "faulty")):
            rows = self.rows(**faults)
            for off, on in ((300, 400), (800, 1000)):
                with self.subTest(off=off, **faults):
                    later = [{**row, "t/s": row["t/s"] - on} for row in rows[on:]]
                    self.expect(self.found(rows[:off] + later), state, "time runs backwards",
                                memory="good")


if __name__ == "__main__":
    unittest.main()
