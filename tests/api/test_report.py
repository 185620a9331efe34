"""The printable report: what it says, and what it must not."""

import base64
import hashlib
import html
import re
import unittest
import xml.etree.ElementTree as xml

from harness import BenchTest, SimulatedBenchTest
from store_harness import make_released_store

MARKUP = '</title></style><img src=x onerror="a()">&amp;\'%s'


def page_of(bench, number=1):
    return bench.request("GET", f"/runs/{number}/report.html").text


def words_of(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page.split("</style>")[1])).split())


def charts_of(page):
    return {svg.get("aria-label"): svg
            for svg in map(xml.fromstring, re.findall("<svg.*?</svg>", page, re.S))}


def ends_of_curve(svg):
    """The first and the last point of a chart's line, as one reads them off its axes."""
    def read(anchor, attribute, shift, pixel):
        (a, low), (b, high) = [(float(text.get(attribute)) - shift, float(text.text))
                               for text in svg.iter("text") if text.get("text-anchor") == anchor
                               and re.fullmatch(r"[\d.]+", text.text)][:2]
        return low + (float(pixel) - a) / (b - a) * (high - low)
    points = re.findall(r"[ML]([\d.]+) ([\d.]+)", svg.find("path[@fill='none']").get("d"))
    return [(read("middle", "x", 0, x), read("end", "y", 3, y)) for x, y in (points[0], points[-1])]


class Report(SimulatedBenchTest):
    def test_the_curve_is_the_deepest_discharge_in_mah_and_volts_for_either_polarity(self):
        for number, (chip, cell_v) in enumerate([("bq2011", 1.3), ("bq2050", 3.9)], 1):
            self.bench.power_on(chip)
            self.bench.put("/inputs", current_ma=0, cell_v=cell_v)
            self.bench.post("/runs", period_s=5)
            for seconds, current_ma, share in [
                    (600, -500, 0.95), (900, 1000, 1.1), (1800, -1000, 1), (300, 0, 1.02),
                    (1800, -600, 0.8), (600, 900, 1)]:
                self.bench.hold(seconds, current_ma=current_ma, cell_v=cell_v * share)
            self.bench.post(f"/runs/{number}/stop")
            charts = charts_of(page_of(self.bench, number))
            self.assertAlmostEqual(self.bench.get(f"/runs/{number}/discharge")["mah"][-1], 800,
                                   delta=5)
            first, last = ends_of_curve(charts["The discharge curve"])
            for found, wanted, within in [(first[0], 0, 3), (last[0], 800, 5),
                                          (first[1], 6 * cell_v, 0.05),
                                          (last[1], 6 * cell_v * 0.8, 0.05)]:
                self.assertAlmostEqual(found, wanted, delta=within)

    def test_a_worn_packs_test_is_reported_and_goes_on_its_page(self):
        self.bench.post("/packs", name="17", chip="bq2011", cells=8, sense_mohm=5,
                        capacity_mah=1300)
        self.bench.put("/pack", id=1)
        self.bench.put("/simulation", capacity_mah=950)
        self.bench.run({"wait_s": 1})
        run = self.bench.wait_for_run(
            self.bench.call("POST", "/runs", self.bench.get("/scenarios/pack-test"))["id"])
        page, mah = page_of(self.bench, 2), run["results"]["capacity_mah"]
        for part in ("The cells Worn", "The gauge chip Good", f"Capacity {mah:.0f} mAh",
                     "Counting discharge: good", "What was not tested"):
            self.assertIn(part, words_of(page))
        self.assertAlmostEqual(ends_of_curve(charts_of(page)["The discharge curve"])[1][0], 950,
                               delta=19)
        point, = self.bench.get("/packs/1/history")["points"]
        self.assertEqual((point["run_id"], point["capacity_mah"], point["simulated"]),
                         (2, mah, True))

    def test_a_run_that_judged_nothing_calls_nothing_good(self):
        self.bench.run({"wait_s": 1})
        words = words_of(page_of(self.bench))
        for part in ("SIMULATED: neither", "The cells Not tested", "The gauge chip Not tested",
                     "Not measured: capacity, energy, DC resistance"):
            self.assertIn(part, words)
        self.assertNotIn("Nothing was simulated", words)

    def test_its_length_is_in_whole_minutes_as_on_the_screen(self):
        self.bench.run({"wait_s": 4 * 3600 + 25 * 60 + 50}, period_s=600)
        self.assertIn("4 h 25 min", words_of(page_of(self.bench)))

    def test_users_text_stays_text_and_the_page_needs_nothing_else(self):
        self.bench.post("/packs", name=MARKUP, notes=MARKUP + "ü" * 1000, chip="bq2011", cells=6,
                        sense_mohm=5)
        self.bench.put("/pack", id=1)
        self.bench.run({"expect": {"BATID": 1}, "note": MARKUP}, name=MARKUP)
        self.bench.put("/runs/1", notes=MARKUP)
        reply = self.bench.request("GET", "/runs/1/report.html")
        self.assertEqual(words_of(reply.text).count(MARKUP), 5)
        self.assertNotRegex(reply.text, r"<(img|script|link|a)\b|url\(|style=\"")
        style = re.search("<style>(.*)</style>", reply.text)[1].encode()
        source = f"'sha256-{base64.b64encode(hashlib.sha256(style).digest()).decode()}'"
        self.assertIn(source, reply.headers["Content-Security-Policy"])


class OtherBenches(BenchTest):
    def test_a_chip_alone_has_its_own_line_and_no_voltage(self):
        bench = self.start({"source.type": "none", "dq.host": "sim"})
        bench.run({"expect": {"BATID": 0}, "on": "dut"}, {"wait_s": 0.2})
        page = page_of(bench)
        self.assertEqual(list(charts_of(page)), ["The charge that the gauge showed"])
        self.assertNotIn(">emulation<", page)
        for part in "SIMULATED CHIP", "Voltage and current. Nothing measured them.":
            self.assertIn(part, words_of(page))

    def test_a_released_run_has_a_report(self):
        folder = self.scratch()
        make_released_store(folder)
        bench = self.start({"store.dir": folder}, env={"TZ": "<+01>-1"})
        self.assertIn("run 1 · 2026-12-20 03:17 +01 · 51 min", words_of(page_of(bench)))


if __name__ == "__main__":
    unittest.main()
