"""Holds the sample settings and the hardware pages of the manual to each other."""

import configparser
import re
import subprocess
import unittest

from harness import DAEMON, PATIENCE_S, TOP, BenchTest

PAGES = {name: (TOP / "docs" / f"{name}.md").read_text()
         for name in ("wiring", "adcs", "benches", "stimulus")}
SAMPLE = re.sub(r"^;", "", (TOP / "systemd/bqbench.ini").read_text(), flags=re.MULTILINE)


def values(text: str) -> dict[str, str]:
    parser = configparser.ConfigParser(inline_comment_prefixes=["#"], interpolation=None)
    parser.read_string(text)
    return {f"{name}.{key}": value
            for name in parser.sections() for key, value in parser[name].items()}


def examples(page: str) -> list[str]:
    return re.findall(r"```ini\n(.*?)```", PAGES[page], re.DOTALL)


def example_with(page: str, key: str, value: str) -> dict[str, str]:
    [found] = [values(text) for text in examples(page) if values(text).get(key) == value]
    return found


class Samples(BenchTest):
    def check(self, text: str) -> subprocess.CompletedProcess[str]:
        path = self.scratch() / "bench.ini"
        path.write_text(text)
        return subprocess.run([DAEMON, "--config", path, "--check-config"], capture_output=True,
                              text=True, timeout=PATIENCE_S)

    def test_each_is_taken_without_a_warning(self) -> None:
        texts = [SAMPLE, *(text for page in PAGES for text in examples(page))]
        self.assertGreater(len(texts), 10)
        for text in texts:
            done = self.check(text)
            self.assertEqual((done.returncode, done.stderr), (0, ""), text)

    def test_the_samples_lines_are_the_manuals(self) -> None:
        manual = (example_with("benches", "outputs.charger", "24") |
                  {"dq.slave": example_with("benches", "dq.slave", "!12,!13")["dq.slave"]})
        lines = {key: value for key, value in values(SAMPLE).items()
                 if key.startswith(("dq.", "outputs.")) and key != "dq.listen"}
        self.assertLessEqual({"dq.host", "dq.slave", "outputs.disp"}, set(lines))
        for key, value in lines.items():
            self.assertEqual(value, manual[key], key)
            self.assertIn(f"`{key} = {value}`", PAGES["wiring"])

    def test_the_samples_adc_is_the_manuals(self) -> None:
        sample = values(SAMPLE)
        manual = example_with("adcs", "source.type", sample["source.type"])
        self.assertEqual({key: value for key, value in sample.items() if key.startswith("source.")},
                         manual)

    def test_the_ads131m02s_scales_follow_from_its_resistors(self) -> None:
        input_k = 315  # the data sheet has 300 to 330 kOhm
        drawing = PAGES["adcs"].split("## ADS131M02")[1]
        sr_plus, sr_minus, top, bottom, balance = map(
            float, re.findall(r"\[([\d.]+)k\]", drawing)[:5])
        manual = example_with("adcs", "source.type", "ads131m02")
        source_k = top * bottom / (top + bottom) + balance
        self.assertAlmostEqual(float(manual["source.sr_scale"]), 1 + (sr_plus + sr_minus) / input_k,
                               delta=0.001)
        self.assertAlmostEqual(float(manual["source.pack_scale"]),
                               (top + bottom) / bottom * (1 + source_k / input_k), delta=0.05)
        sample = values(SAMPLE)
        self.assertGreater(1.2 * float(sample["source.pack_scale"]),
                           int(sample["pack.cells"]) * float(sample["limits.cell_max_v"]))

    def test_a_line_that_is_high_at_boot_is_warned_of(self) -> None:
        warned = {line for number in (0, 8, 9, 13, 14, 15, 16)
                  for line in (f"{number}", f"!{number}")
                  if "high at boot" in self.check(f"[outputs]\nfan = {line}\n").stderr}
        self.assertEqual(warned, {"0", "8", "14", "!14", "15"})
        done = self.check("[outputs]\ncharger = 14\n")
        self.assertEqual(done.returncode, 0)
        self.assertRegex(done.stderr, r"bench\.ini.*2: outputs\.charger: .*GPIO 14")


if __name__ == "__main__":
    unittest.main()
