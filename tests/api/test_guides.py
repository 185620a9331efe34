"""Runs the commands of each guide, taken from the page itself, on a simulated bench.

Every line of an `sh` block must exit 0, unless its comment says "exits N". A line is left out only
if it begins with `sudo` or `./dev`, or its comment says "needs the hardware".
"""

import configparser
import re
import subprocess
import unittest

from client_harness import ClientTest
from harness import DAEMON, PATIENCE_S, BenchTest
from pages import DOCS, PAGES, README, blocks, sections

LEFT_OUT = re.compile(r"^(sudo|\./dev) |# needs the hardware")
MOST_LEFT_OUT = 5
DEFAULT_URL = "http://127.0.0.1:2011"
SAVED_FILE = re.compile(r"Save it as `([\w.-]+)`:\s+```\w+\n(.*?)```", re.S)


def simulated_settings(text: str) -> dict[str, str]:
    """The page's settings, or those of the bench that it links to, less the hardware."""
    bench = re.search(r"benches\.md#([\w-]+)", text)
    if bench and not blocks(text, "ini"):
        text = dict(sections(DOCS / "benches.md"))[bench[1]]
    ini = configparser.ConfigParser()
    ini.read_string("".join(blocks(text, "ini")))
    settings = {f"{name}.{key}": value for name in ("gauge", "pack", "compare") if name in ini
                for key, value in ini[name].items()}
    if "dq" in ini:
        settings["dq.host"] = "sim" if "host" in ini["dq"] else "off"
    if ini.get("source", "type", fallback="") == "none":
        settings["source.type"] = "none"
    return settings


def script_line(line: str) -> str:
    status = re.search(r"# exits (\d)", line)
    return f"(\n{line}\n) && false || [ $? = {status[1]} ] || exit 1" if status else line


class Guides(ClientTest):
    def setUp(self) -> None:
        self.variables = {}
        self.folder = self.scratch()

    def follow(self, text: str) -> str:
        self.bench = self.start(simulated_settings(text))
        return self.carry_out(text)

    def carry_out(self, text: str) -> str:
        """Returns what the commands printed."""
        lines = "".join(blocks(text, "sh")).splitlines()
        commands = [line for line in lines if not LEFT_OUT.search(line)]
        self.assertLessEqual(len(lines) - len(commands), MOST_LEFT_OUT)
        self.assertNotRegex("\n".join(commands).replace(DEFAULT_URL + "/", ""),
                            r"://|--url|BQBENCH_URL|bqbenchd", "only the test's daemon may be used")
        for name, content in SAVED_FILE.findall(text):
            (self.folder / name).write_text(content)
        script = "\n".join(map(script_line, commands)).replace(DEFAULT_URL, self.bench.url)
        done = subprocess.run(
            ["bash", "-evc", script.replace("build/bqbench", "bqbench")], cwd=self.folder,
            env={**self.environment(), "no_proxy": "*"}, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", timeout=PATIENCE_S)
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def guide(self, name: str) -> str:
        return self.follow((DOCS / f"guide-{name}.md").read_text())

    def written(self, name: str) -> str:
        return (self.folder / name).read_text()

    def test_each_guide_has_a_test(self) -> None:
        for page in DOCS.glob("guide-*.md"):
            self.assertIn(page.stem.replace("guide", "test").replace("-", "_"), dir(self))

    def test_a_command_that_goes_wrong_is_noticed(self) -> None:
        for line in ("bqbench read dut NOPE", "bqbench status # exits 2"):
            with self.subTest(line), self.assertRaisesRegex(AssertionError, "[12] != 0"):
                self.follow(f"```sh\n{line}\nbqbench status\n```")

    def test_readme(self) -> None:
        self.assertIn("diverged", self.follow(dict(sections(README))["try-it"]))
        self.follow(dict(sections(README))["first-read-a-real-pack"])

    def test_usb(self) -> None:
        self.guide("usb")
        self.assertIn("Drill 17", self.written("drill-17.html"))

    def test_bench(self) -> None:
        self.guide("bench")
        self.assertFalse(any(output["on"] for output in self.bench.status()["outputs"]))

    def test_test_pack(self) -> None:
        self.guide("test-pack")
        results = self.bench.get("/runs/1")["results"]
        self.assertAlmostEqual(results["capacity_mah"], 1300, delta=40)
        self.assertEqual((results["cells"]["state"], results["health"]["state"]), ("good", "good"))

    def test_new_cells(self) -> None:
        text = (DOCS / "guide-new-cells.md").read_text()
        before, *afterwards = re.split("## 3. Change the cells|## With only a USB adapter", text)
        self.assertEqual(len(afterwards), 2)
        self.bench = self.start()
        # A new record gets a new simulated chip, which only then can be given its maker's ID.
        self.carry_out(before.replace(" --use\n", " --use\nbqbench write both BATID 0x5A\n"))
        for steps in afterwards:
            self.bench.put("/simulation", new_cells=True)
            self.assertEqual(self.bench.status()["dut"]["registers"]["BATID"], 0)
            self.carry_out(steps)
            chip = self.bench.status()["dut"]
            self.assertEqual(chip["registers"]["BATID"], 0x5A)
            self.assertAlmostEqual(chip["lmd_mah"], 2000, delta=80)

    def test_bare_chip(self) -> None:
        self.guide("bare-chip")
        self.assertIn("open_points", self.written("findings.json"))

    def test_stand_in(self) -> None:
        self.guide("stand-in")
        emu = self.bench.status()["emu"]
        self.assertEqual(emu["registers"]["BATID"], 0x5A)
        self.assertAlmostEqual(emu["nac_mah"], 650, delta=10)

    def test_ci(self) -> None:
        self.guide("ci")
        self.assertIn('failures="0"', self.written("results.xml"))
        self.assertFalse(self.bench.get("/lease")["held"])


class Settings(BenchTest):
    def test_every_block_of_settings_is_accepted(self) -> None:
        file = self.scratch() / "bench.ini"
        found = [(page.name, block) for page in [README, *PAGES]
                 for block in blocks(page.read_text(), "ini") if not block.startswith("[Service]")]
        self.assertGreater(len(found), 10)
        for name, block in found:
            file.write_text(block)
            done = subprocess.run([DAEMON, "--config", file, "--check-config"],
                                  capture_output=True, text=True, timeout=PATIENCE_S)
            with self.subTest(name):
                self.assertEqual(done.returncode, 0, block + done.stderr)


if __name__ == "__main__":
    unittest.main()
