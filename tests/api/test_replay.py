"""`bqbench replay` and `bqbench pfc`, which need no daemon."""
import json
import operator
import os
import pty
import subprocess
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BQBENCH = Path(os.environ.get("BQBENCH_BUILD", TOP / "build")) / "bqbench"
LOGS = TOP.parent / "shared" / "logs"
SMALL_PACK = ["--straps", "PFC=L MODE=LED", "--sense-mohm", "5", "--cells", "4"]

# The bq2011's first six worked values, for six cells and 5 mOhm: 6.5 mV is 1.3 A.
LEARNING_CYCLE = """time_s,current_A,voltage_V
0,1.3,8.4
5400,-1.3,7.2
8400,-1.3,5.1
8402,1.3,7.8
8462,0,7.8
"""


def bqbench(*arguments, text=""):
    return subprocess.run([BQBENCH, *map(str, arguments)], input=text, capture_output=True,
                          encoding="utf-8", timeout=300)


class Offline(unittest.TestCase):
    def json(self, *arguments, text=""):
        done = bqbench(*arguments, "--json", text=text)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def refused(self, cause, *arguments, text=""):
        done = bqbench(*arguments, text=text)
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn(cause, done.stderr)


def learned(result):
    return [event for event in result["events"] if event["type"] == "learned"]


class Replay(Offline):
    def test_a_learning_cycle_gives_the_worked_values(self):
        result = self.json("replay", "-", text=LEARNING_CYCLE)
        self.assertEqual(result["rows"], 5)
        self.assertAlmostEqual(result["charge_mah"], 1300 * 5460 / 3600, 3)
        self.assertAlmostEqual(result["discharge_mah"], 1300 * 3002 / 3600, 3)
        self.assertAlmostEqual(result["nac"], 287, delta=2)
        registers = result["registers"]
        self.assertEqual([registers[name] for name in ("FLGS1", "FLGS2", "TMPGG", "LMD", "CPI")],
                         [0x80, 0x80, 0x60, 0x6F, 0])
        [event] = learned(result)
        self.assertEqual((event["lmd"], event["mah"], event["line"]), (0x6F, 1076, 5))
        # The 257th count, at 6.5 mV x 5280 x 0.95 an hour.
        self.assertAlmostEqual(event["time_s"], 8402 + 257 / (6.5 * 5280 * 0.95 / 3600), delta=0.2)

    def test_the_result_does_not_depend_on_how_many_rows_say_the_same(self):
        rows = [line.split(",") for line in LEARNING_CYCLE.splitlines()[1:]]
        lines = [f"{second},{row[1]},{row[2]}" for row, after in zip(rows, rows[1:])
                 for second in range(int(row[0]), int(after[0]))]
        dense = self.json("replay", "-",
                          text="\n".join(["time_s,current_A,voltage_V", *lines, "8462,0,7.8"]))
        self.assertEqual(dense["registers"],
                         self.json("replay", "-", text=LEARNING_CYCLE)["registers"])
        self.assertEqual(learned(dense)[0]["line"], 2 + 8430)

    def test_a_chip_of_the_other_polarity(self):
        text = "t/s,I/A,U/V,T/°C\n0,1,1.3,35\n3600,1,1.3,35\n"
        result = self.json("replay", "-", "--chip", "BQ2010", "--straps", "PROG4=L", "--cells=1",
                           "--sense-mohm=100", "--current=signed", text=text)
        self.assertAlmostEqual(result["nac"], 14389, delta=2)

    def test_what_was_chosen_and_assumed_is_printed(self):
        done = bqbench("replay", "-", text="Test\nZeit [min];Strom\n0;-0,5\n60;0\n")
        for part in ("semicolon", "decimal comma", "line 2", "'Zeit [min]' (column 1), min",
                     "A (assumed)", "25 C is assumed", "6 cells (default)", "discharge 500.0 mAh"):
            self.assertIn(part, done.stdout)
        self.assertIn("the log has no voltage", done.stderr)

    def test_a_counter_in_an_assumed_unit_is_no_confirmation(self):
        rows = "\n0,-1.0,0\n1800,-1.0,0.5\n"
        self.assertIn("in Ah, which is only assumed",
                      bqbench("replay", "-", text="t/s,Current,Capacity" + rows).stdout)
        self.assertIn("by the instrument itself",
                      bqbench("replay", "-", text="t/s,Current,Capacity (Ah)" + rows).stdout)

    def test_an_impossible_total_is_refused_in_a_long_plain_log(self):
        rows = "".join(f"{i / 10},-1000.0\n" for i in range(72001))
        self.refused("in mA (2.0 h, 2000 mAh)", "replay", "-", text="t/s,I/A\n" + rows)

    def test_a_wrong_number_of_cells_is_noticed(self):
        result = self.json("replay", "-", "--cells", 3, text=LEARNING_CYCLE)
        self.assertTrue(any("check --cells" in warning for warning in result["warnings"]))

    def test_an_error_at_the_end_leaves_no_result(self):
        self.refused("--current discharge", "replay", "-", text=LEARNING_CYCLE.replace("-", ""))

    def test_bad_arguments(self):
        self.refused("No such file", "replay", "/nonexistent.csv")
        self.refused("Is a directory", "replay", TOP)
        self.refused("usage: bqbench replay FILE", "replay")
        self.refused("bq2011j", "replay", "-", "--chip", "bq9")
        self.refused("--straps", "replay", "-", "--straps", "PFC=Q", text=LEARNING_CYCLE)
        self.refused("--cells: '0'", "replay", "-", "--cells", 0)
        self.refused("--current: 'both' is not one of", "replay", "-", "--current", "both")
        self.refused("no option --cell;", "replay", "-", "--cell", 4)

    def test_a_files_control_characters_do_not_reach_the_terminal(self):
        done = bqbench("replay", "-", text="t/s,I/A\n0,-1\n\x1b[2J\x9b oops\n1,0\n")
        self.assertIn("oops", done.stderr)
        self.assertNotRegex(done.stdout + done.stderr, "[\x1b\x9b]")

    def test_events_past_those_kept_in_memory_are_all_reported(self):
        cycles = 3000
        text = "t/s,I/A,U/V\n" + "".join(f"{100 * i},1.3,8\n{100 * i + 50},-1.3,5\n"
                                         for i in range(cycles + 1))
        events = self.json("replay", "-", text=text)["events"]
        self.assertEqual([event["time_s"] for event in events if event["type"] == "edv"],
                         [100 * i + 50 for i in range(cycles)])

    def test_progress_shows_on_a_terminal_only(self):
        with tempfile.NamedTemporaryFile("w") as log:
            log.write("t/s,I/A\n" + "".join(f"{i},-1\n" for i in range(600000)))
            log.flush()
            self.assertNotIn("%", bqbench("replay", log.name).stderr)
            ours, theirs = pty.openpty()
            subprocess.run([BQBENCH, "replay", log.name], stdout=subprocess.DEVNULL, stderr=theirs)
            self.assertRegex(os.read(ours, 4096), rb"\d+ rows, \d+ %")
            os.close(ours)
            os.close(theirs)


@unittest.skipUnless(LOGS.is_dir(), "the real logs are not here")
class RealLogs(Offline):
    def test_the_nicd_pack_learns_what_the_charger_measured(self):
        result = self.json("replay", LOGS / "nicd_akkumatik_4s_cycles.csv", *SMALL_PACK)
        self.assertEqual([(event["lmd"], event["mah"]) for event in learned(result)],
                         [(0x6D, 1057)])

    def test_the_nimh_pack_learns_in_every_cycle(self):
        result = self.json("replay", LOGS / "nimh_ultramat_4s_5cycles.csv", *SMALL_PACK)
        self.assertEqual([event["lmd"] for event in learned(result)], [0x6B, 0x6B, 0x6B, 0x6A])

    def test_each_is_within_2_percent_of_its_integral(self):
        for name, charge, discharge in [
                ("nicd_akkumatik_4s_cycles.csv", 2382.8, 1974.7),
                ("nimh_ultramat_4s_5cycles.csv", 5625.5, 5134.1),
                ("nimh_icharger206b_6s_20A.csv", 0, 4358.8),
                ("nixx_akkumaster_5s_discharge.csv", 0, 1677.8),
                ("nixx_logview_4s_discharge_decimal_comma.csv", 0, 433.3),
                ("lfp_arbin.csv", 1267.1, 2146.3),
                ("liion_maccor_dst.010", 6747.6, 6046.4),
                ("liion_bdf_rate_time_bug.bdf.csv", 33059.8, 36175.9)]:
            with self.subTest(name):
                result = self.json("replay", LOGS / name)
                self.assertAlmostEqual(result["charge_mah"], charge, delta=0.02 * charge)
                self.assertAlmostEqual(result["discharge_mah"], discharge, delta=0.02 * discharge)

    def test_the_instruments_own_totals_stand_beside_ours(self):
        for name, charge, discharge, differs in [
                ("lfp_arbin.csv", 1264.4, 2145.3, False),
                ("liion_maccor_dst.010", 6780.3, 6045.9, False),
                ("nixx_akkumaster_5s_discharge.csv", 0, 1677, False),
                ("nixx_logview_4s_discharge_decimal_comma.csv", 0, 420, True)]:
            with self.subTest(name):
                result = self.json("replay", LOGS / name)
                self.assertAlmostEqual(result["log"]["counted_charge_mah"], charge, delta=0.1)
                self.assertAlmostEqual(result["log"]["counted_discharge_mah"], discharge, delta=0.1)
                self.assertEqual("instrument's own" in " ".join(result["warnings"]), differs)

    def test_with_the_sign_removed_or_turned_each_gives_the_same_totals(self):
        for name, column in [("nicd_akkumatik_4s_cycles.csv", 1), ("lfp_arbin.csv", 6),
                             ("nimh_ultramat_4s_5cycles.csv", 1),
                             ("nimh_icharger206b_6s_20A.csv", 1),
                             ("liion_bdf_rate_time_bug.bdf.csv", 2)]:
            header, *rows = [line.split(",") for line in (LOGS / name).read_text().splitlines()]
            right = self.json("replay", LOGS / name)
            for change in (abs, operator.neg):
                with self.subTest(name, change=change.__name__):
                    lines = [[*row[:column], str(change(float(row[column]))), *row[column + 1:]]
                             for row in rows]
                    result = self.json("replay", "-", "--counter-column=none",
                                       text="\n".join(map(",".join, [header, *lines])))
                    for key in ("charge_mah", "discharge_mah"):
                        self.assertAlmostEqual(result[key], right[key], delta=0.005 * right[key])

    def test_rows_with_a_wrong_time_are_reported(self):
        done = bqbench("replay", LOGS / "liion_bdf_rate_time_bug.bdf.csv")
        self.assertRegex(done.stderr, "19 rows: time runs backwards.*Lines 724, ")


class Pfc(Offline):
    def test_the_data_sheets_example(self):
        best = self.json("pfc", "--capacity-mah", 1300, "--sense-mohm", 5)["choices"][0]
        self.assertEqual((best["pfc"], best["display"]), (34304, "relative"))
        self.assertIn("PFC=Z MODE=Z", best["straps"])

    def test_a_little_below_goes_before_a_little_above(self):
        choices = self.json("pfc", "--capacity-mah=1660", "--sense-mohm=5")["choices"]
        self.assertEqual([choice["pfc"] for choice in choices[:2]], [42240, 44800])

    def test_the_display_narrows_the_choice(self):
        done = bqbench("pfc", "--capacity-mah=1300", "--sense-mohm=5", "--display=absolute")
        self.assertIn("Use PFC=Z MODE=LED", done.stdout)

    def test_every_chips_choices_are_straps_that_give_that_capacity(self):
        for chip, sense in [("bq2011", 5), ("bq2011j", 2), ("bq2010", 100), ("bq2050", 50)]:
            best = self.json("pfc", "--chip", chip, "--capacity-mah=1600", "--sense-mohm",
                             sense)["choices"][0]
            gauge = self.json("replay", "-", "--chip", chip, "--straps", best["straps"],
                              "--sense-mohm", sense, text="t/s,I/A\n0,0\n")
            self.assertEqual(gauge["lmd_mah"], best["mah"])

    def test_a_pack_that_nothing_suits_fails_and_names_a_resistor(self):
        done = bqbench("pfc", "--capacity-mah=1000", "--sense-mohm=100")
        self.assertEqual(done.returncode, 1)
        self.assertIn("10.5 mOhm suits PFC=H MODE=Z", done.stdout)
        self.refused("both --capacity-mah and --sense-mohm", "pfc", "--sense-mohm=5")


if __name__ == "__main__":
    unittest.main()
