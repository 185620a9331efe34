"""`bqbench decode` and POST /dq/decode, on waves drawn from the data sheet."""

import json
import os
import random
import subprocess
import unittest

from harness import CLIENT, PATIENCE_S, BenchTest
from waveforms import PAUSE_US, clock, inverted, rows, table, transactions, vcd, with_glitches

# FLGS1 with BRP and CI; TMPGG at 20 C and half full; a write of BATID; a read that gets no reply.
FRAMES = [(0x01, 0x50), (0x02, 0x68), (0x84, 0xA5), (0x05, None), (0x17, 0xFF)]
WAVE = transactions(*FRAMES)
END_US = WAVE[-1][0]
IDLE = [(0, 0)]
SEED = int(os.environ.get("BQBENCH_SEED", 1))


def heard(result):
    """The transactions, in the form of FRAMES."""
    return [(frame["operation"], frame["link"]) if frame["address"] is None else
            (frame["address"] | 0x80 * (frame["operation"] == "write"), frame["value"])
            for frame in result["transactions"]]


class DecodeTest(BenchTest):
    def run_client(self, data, *options, status=0):
        """Through a pipe."""
        done = subprocess.run([CLIENT, "decode", "-", *options], capture_output=True,
                              input=data.encode() if isinstance(data, str) else data,
                              timeout=PATIENCE_S)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def decode(self, data, *options, status=0):
        return json.loads(self.run_client(data, "--json", *options, status=status).stdout)

    def refused(self, cause, data, *options):
        done = self.run_client(data, *options, status=2)
        self.assertIn(cause, done.stderr.decode())
        self.assertEqual(done.stdout, b"")

    def assertWarns(self, result, words):
        self.assertIn(words, " ".join(result["warnings"]))


class Results(DecodeTest):
    def test_registers_are_named_and_their_flags_decoded(self):
        result = self.decode(vcd(WAVE))
        flags, gauge, write, unanswered, _ = result["transactions"]
        self.assertEqual(heard(result), FRAMES)
        self.assertEqual([name for name, on in flags["flags"].items() if on], ["BRP", "CI"])
        self.assertEqual(gauge["fields"], {"TMP": 6, "GG": 8})
        self.assertEqual((write["register"], unanswered["link"]), ("BATID", "no_reply"))
        self.assertEqual(result["registers"], {"FLGS1": 0x50, "TMPGG": 0x68, "NACL": 0xFF})
        self.assertEqual((result["warnings"], result["simulated"]), ([], False))
        self.assertRegex(self.run_client(vcd(WAVE)).stdout.decode(),
                         r"0\.020 +read +01h FLGS1 +50h +ok .* BRP CI\n")

    def test_another_chips_addresses_are_noticed(self):
        text = vcd(transactions((0x0D, 1), (0x0B, 2)))
        self.assertWarns(self.decode(text), "These have them all: bq2050.")
        self.assertEqual(self.decode(text, "--chip", "bq2050")["registers"], {"CACH": 1, "VSB": 2})

    def test_timing_is_held_to_the_data_sheet(self):
        result = self.decode(vcd(transactions((0x03, 0x0F), chip_one=450)))
        self.assertEqual(result["timing"]["chip_one"],
                         {"count": 4, "outside": 4, "min_us": 450, "max_us": 450})
        self.assertEqual(result["timing"]["break"],
                         {"count": 1, "outside": 0, "min_us": 3200, "max_us": 3200})
        self.assertWarns(result, "took 450 us; the data sheet allows 500 to 750 us")
        self.assertIn("outside the data sheet's", result["text"])

    def test_coarse_samples_are_not_blamed_on_the_chip(self):
        text = table("Time [s],DQ", [transactions((0x03, 0x0F), chip_one=480)])
        timing = self.decode(text, "--rate-hz", "25000")["timing"]
        self.assertEqual(timing["chip_one"]["outside"], 0)

    def test_a_capture_that_begins_and_ends_within_transactions(self):
        start = WAVE[7][0] + 10
        result = self.decode(vcd([(0, 0)] + [(t - start, level) for t, level in WAVE[8:-6]]))
        self.assertEqual(heard(result), [("fragment", "bad_timing"), *FRAMES[1:4], (0x17, None)])
        self.assertWarns(result, "may begin within a transaction")
        self.assertWarns(result, "cuts 1 transaction short")

    def test_a_break_whose_start_was_missed_is_not_timed(self):
        result = self.decode(vcd([(0, 0)] + [(t - PAUSE_US - 400, level) for t, level in WAVE[2:]]))
        self.assertEqual((heard(result), result["timing"]["break"]["min_us"]), (FRAMES, 3200))

    def test_no_value_is_read_across_a_gap(self):
        wave = WAVE[:24] + [(WAVE[24][0], "X")] + WAVE[25:]
        result = self.decode(table("Time [s],DQ", [wave]))
        self.assertEqual([frame for frame in heard(result) if isinstance(frame[1], int)],
                         [FRAMES[1], FRAMES[2], FRAMES[4]])
        self.assertWarns(result, "neither 0 nor 1 in 1 place")


class Finding(DecodeTest):
    def test_the_channel_and_polarity_among_clocks_and_a_drive_line(self):
        drive = transactions(*[(command, None) for command, _ in FRAMES])
        text = vcd(IDLE, clock(1600, END_US), drive, inverted(WAVE), clock(600, END_US))
        result = self.decode(text)
        self.assertEqual((result["channel"], result["inverted"], heard(result)),
                         ("D3", True, FRAMES))
        self.assertWarns(result, "commands on D2 too")
        for name in "d2", "2":
            self.assertEqual(self.decode(text, "--channel", name)["channel"], "D2")
        self.assertEqual(self.decode(text, "--polarity", "normal")["channel"], "D2")
        self.refused("there are D0, D1, D2, D3, D4", text, "--channel", "DQ")
        self.refused("never moves", text, "--channel", "D0")
        self.assertFalse(self.decode(text, "--channel", "D1", status=2)["found"])

    def test_any_legal_timing_with_a_glitch_in_every_stretch(self):
        chance = random.Random(SEED)
        for _ in range(20):
            frames = [(chance.choice([1, 2, 3, 5, 0x17, 0x83, 0x84]), chance.randrange(256))
                      for _ in range(chance.randint(1, 12))]
            wave = transactions(*frames, host_one=chance.randint(50, 750),
                                chip_one=chance.randint(500, 750), zero=chance.randint(1500, 2250),
                                cell=chance.randint(3000, 6000), breaks=chance.random() < 0.7)
            noisy = with_glitches(wave, chance)
            result = self.decode(vcd(chance.choice([noisy, inverted(noisy)])))
            self.assertEqual(heard(result), frames, f"seed {SEED}")
            self.assertEqual(result["glitches"], (len(noisy) - len(wave)) // 2)
            self.assertFalse(any(span["outside"] for span in result["timing"].values()))

    def test_a_host_whose_ones_are_as_short_as_glitches(self):
        wave = transactions(*FRAMES, host_one=3, cell=4730)
        spikes = [(wave[3][0] + 900, 0), (wave[3][0] + 903, 1),
                  (wave[5][0] - 900, 0), (wave[5][0] - 897, 1)]
        result = self.decode(vcd(sorted(wave + spikes)))
        self.assertEqual((heard(result), result["glitches"]), (FRAMES, 2))


class Formats(DecodeTest):
    def test_saleaes_exports_and_what_a_spreadsheet_makes_of_them(self):
        waves = [IDLE, WAVE]
        logic_2 = table("Time [s],Channel 0,Channel 1", waves)
        files = {
            "Logic 2": logic_2,
            "before a trigger": table("Time [s],A,B", waves, lambda us: f"{us / 1e6 - 0.1:.9f}"),
            "ISO 8601": table("Time [s],A,B", waves, lambda us: (
                f"2026-01-31T23:59:59.{us + 900000:06}000+00:00" if us < 100000 else
                f"2026-02-01T00:00:00.{us - 100000:06}000+00:00")),
            "Logic 1": table("Time[s], Channel 0, Channel 1", waves, lambda us: f"{us / 1e6:.15f}",
                             ", ").replace("\n", "\r\n"),
            "one column": "Time[s], Data[Hex]\n" + "".join(
                f"{us / 1e6:.15f}, {0xA0 | level << 3:X}\n" for us, (level,) in rows(WAVE)),
            "no header": table("", waves, separator="\t"),
            "milliseconds": table("TIME (ms),A,B", waves, lambda us: str(us / 1000)),
            "microseconds": table("Time (µs),A,B", waves, str),
            "a row of units": table("Time,A,B\ns,,", waves),
            "German": "Akku 7\n;;\n" + logic_2.replace(",", ";").replace(".", ","),
            "UTF-16": logic_2.encode("utf-16"),
            "a simulator's VCD": "$timescale\n 10ns\n$end\n$var reg 8 # bus [7:0] $end\n"
                                 "$var wire 1 $ dq $end\n$dumpvars x$ bx # $end\n" + "".join(
                f"#{us * 100}\nb101 #\nb{'0z'[level]} $\n" for us, level in WAVE)}
        expected = self.decode(vcd(WAVE))["timing"]
        for name, data in files.items():
            with self.subTest(name):
                result = self.decode(data)
                self.assertEqual((heard(result), result["timing"], result["warnings"]),
                                 (FRAMES, expected, []))

    def test_sample_numbers_need_a_rate(self):
        text = table("Sample, Channel 0", [WAVE], lambda us: str(us * 24), ", ")
        self.refused("rate-hz", text)
        self.assertEqual(heard(self.decode(text, "--rate-hz", "24e6")), FRAMES)

    def test_a_file_that_is_cut_short_keeps_the_rest(self):
        for text in vcd(WAVE) + "#4", table("Time [s],DQ", [WAVE]) + "0.5":
            result = self.decode(text)
            self.assertEqual(heard(result), FRAMES)
            self.assertWarns(result, "ends within line")

    def test_bad_files_are_refused_with_their_cause(self):
        head = "$timescale 1 us $end\n$var wire 1 ! a $end\n"
        for cause, data in {
                "is empty": "", "export the capture as VCD or CSV": b"PK\x03\x04\0\0",
                "neither a VCD file nor": "Dear reader,\nhello.\n",
                "no $timescale": "$var wire 1 ! a $end\n#0 1!\n",
                "line 4: the time falls": head + "#5 1!\n#4 0!\n",
                "line 3: 'what' is no": head + "what\n",
                "beyond the limit": head + "#" + "9" * 400 + "\n",
                "1000 us apart": head.replace("us", "ms") + "#0 1!\n#1 0!\n",
                "line 3: 'soon' is not a time": "Time [s],A\n0,1\nsoon,0\n",
                "line 2: '#N/A' is not a time": "Time [s],A\n#N/A,1\n1,0\n",
                "line 3: the row has 2 of the 3": "Time [s],A,B\n0,1,1\n1,0\n",
                "rather than analog": "Time [s],A\n0,3.3\n1,0.2\n",
                "limit of 65536 bytes": "1," * 40000}.items():
            with self.subTest(cause):
                self.refused(cause, data)

    def test_memory_does_not_grow_with_the_file(self):
        def peak_kib(edges):
            with subprocess.Popen([CLIENT, "decode", "-"], stdin=subprocess.PIPE, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as client:
                client.stdin.write(vcd(WAVE, IDLE))
                client.stdin.write(f"#{END_US}\n" + '1" 0" 1" 0"\n' * (edges // 4))
                client.stdin.flush()
                with open(f"/proc/{client.pid}/status") as status:
                    peak = int(status.read().split("VmHWM:")[1].split()[0])
                self.assertIn("3 whole reads", client.communicate()[0])
                return peak
        # The second's further changes alone are 6 MB.
        self.assertLess(peak_kib(1200000) - peak_kib(400000), 2000)


class Daemon(DecodeTest):
    def test_the_benchs_own_trace_gives_the_same_transactions(self):
        def essence(result):
            return [{key: value for key, value in frame.items()
                     if key not in ("wire_time_s", "role", "flags", "fields")}
                    for frame in result["transactions"]]

        bench = self.start({"dq.poll": "off"})
        for value in range(0, 256, 17):
            bench.put("/dut/registers/BATID", value=value)
        bench.post("/dut/break")
        bench.get("/dut/registers")
        bench.put("/dut/faults", wire="unplugged")
        self.assertEqual(bench.request("GET", "/dut/registers/LMD").status, 504)
        trace, dump = bench.get("/dq/trace?limit=256"), bench.request("GET", "/dq/trace.vcd").body
        self.assertGreater(len(trace["transactions"]), 40)
        for result in self.decode(dump), bench.call("POST", "/dq/decode", dump):
            self.assertEqual((essence(result), result["timing"]), (essence(trace), trace["timing"]))
            self.assertTrue(result["simulated"])

    def test_an_upload_is_limited_and_checked(self):
        bench = self.start()
        body = vcd(IDLE, transactions(*[(0x0B, n % 256) for n in range(501)])).encode()
        result = bench.call("POST", "/dq/decode?chip=bq2050&channel=1", body)
        self.assertEqual((len(result["transactions"]), result["transaction_count"]), (500, 501))
        self.assertEqual(result["registers"], {"VSB": 500 % 256})
        self.assertWarns(result, "Only the first 500")
        for query, word in ("chip=x", "bq2011"), ("polarity=up", "inverted"), ("rate-hz=0", "rate"):
            self.assertProblem(bench.request("POST", "/dq/decode?" + query, b"1\n"), 400, word)
        self.assertProblem(bench.request("POST", "/dq/decode", b""), 400, "empty")


if __name__ == "__main__":
    unittest.main()
