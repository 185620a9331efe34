"""/metrics. ./dev promtool runs these too, with each reply checked by Prometheus's own tool."""

import os
import re
import subprocess
import unittest

from harness import TOP, BenchTest
from iio_bench import IioFiles, wait_for_inputs

PROMTOOL = os.environ.get("PROMTOOL")


class Metrics(BenchTest):
    def scrape(self, bench):
        """Each sample's value, by its name and labels without the prefix."""
        reply = bench.fetch("GET", "/metrics")
        self.assertEqual(reply.headers["Content-Type"], "text/plain; version=0.0.4; charset=utf-8")
        if PROMTOOL:
            done = subprocess.run([PROMTOOL, "check", "metrics"], input=reply.body,
                                  capture_output=True)
            self.assertEqual((done.returncode, done.stdout + done.stderr), (0, b""))
        lines = [line for line in reply.text.splitlines() if not line.startswith("#")]
        samples = dict(re.fullmatch(r"bqbench_(\S+) (\S+)", line).groups() for line in lines)
        self.assertEqual(len(samples), len(lines))
        return {name: float(value) for name, value in samples.items()}

    def names(self, samples):
        return {name.split("{")[0] for name in samples}

    def test_values_are_in_base_units_and_labelled_as_simulated(self):
        bench = self.start()
        bench.hold(1800, current_ma=1300, sb_v=1.4, temp_c=25)
        samples = self.scrape(bench)
        self.assertEqual(samples['current_amperes{simulated="true"}'], 1.3)
        self.assertEqual(samples['cell_volts{simulated="true"}'], 1.4)
        self.assertEqual(samples['temperature_celsius{simulated="true"}'], 25)
        self.assertEqual(samples['compare_verdict{verdict="match"}'], 1)
        # 650 mAh went in, and the chip counts 95 % of a fast charge.
        for device in "emu", "dut":
            self.assertAlmostEqual(samples[f'nac_coulombs{{device="{device}",simulated="true"}}'],
                                   650 * 0.95 * 3.6, delta=1)

    def test_what_is_not_known_is_left_out(self):
        bench = self.start()
        bench.put("/dut/faults", wire="unplugged")
        bench.hold(10, lost=True)
        samples = self.scrape(bench)
        self.assertFalse({"current_amperes", "cell_volts"} & self.names(samples))
        self.assertEqual([name for name in samples if 'device="dut"' in name], [])
        self.assertEqual(samples['inputs_ok{simulated="true"}'], 0)
        self.assertEqual(samples["inputs_gap_seconds_total"], 10)
        for name in ('dq_link{state="no_reply"}', 'compare_verdict{verdict="no_data"}',
                     'problem{name="inputs"}', 'problem{name="link"}'):
            self.assertEqual(samples[name], 1, name)

    def test_a_trip_a_run_a_lease_and_errors_show(self):
        bench = self.start()
        before = self.scrape(bench)
        bench.put("/outputs/charger", on=True)
        self.assertEqual(self.scrape(bench)['output_on{output="charger"}'], 1)
        bench.hold(1, cell_v=2)
        bench.headers["Bqbench-Lease"] = bench.post("/lease", holder="a test")["id"]
        bench.post("/runs")
        bench.request("GET", "/nothing")
        after = self.scrape(bench)
        for name in ('output_tripped{output="charger"}', "run_active", "lease_held",
                     "http_errors_total"):
            self.assertEqual((before[name], after[name]), (0, 1), name)

    def test_a_bench_that_measures_and_the_manual(self):
        adc = IioFiles(self.scratch())
        adc.set_sr(5000)
        bench = self.start({**adc.settings, "dq.host": "sim"})
        wait_for_inputs(bench)
        samples = self.scrape(bench)
        self.assertGreater(samples["adc_samples_total"], 0)
        # The 25 C that is assumed is no measurement.
        self.assertNotIn("temperature_celsius", self.names(samples))
        self.assertEqual([name for name in samples if name.startswith("inputs_ok")],
                         ['inputs_ok{simulated="false"}'])
        declared = re.findall(r"# TYPE bqbench_(\w+)", bench.fetch("GET", "/metrics").text)
        manual = (TOP / "docs/service.md").read_text()
        self.assertEqual([name for name in declared if f"`{name}`" not in manual], [])


if __name__ == "__main__":
    unittest.main()
