"""Uses an installed or unpacked bqbench from another folder, as its user would.

BQBENCH_BUILD names the installed bin folder, and BQBENCH_LIBDIR the library's.
"""

import os
import pathlib
import re
import subprocess
import sys
import unittest

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "api"))
from harness import BUILD, CLIENT, TOP, BenchTest  # noqa: E402

PREFIX = BUILD.parent
LIBDIR = pathlib.Path(os.environ["BQBENCH_LIBDIR"])


class Installed(BenchTest):
    def setUp(self):
        self.elsewhere = self.scratch()

    def output(self, *command, **environment):
        done = subprocess.run(command, cwd=self.elsewhere, env={**os.environ, **environment},
                              text=True, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_a_shipped_scenario_passes(self):
        bench = self.start(cwd=self.elsewhere)
        self.output(CLIENT, "--url", bench.url, "run", "learning-cycle")
        [run] = bench.get("/runs")["runs"]
        self.assertEqual(run["state"], "passed")
        self.assertGreater(run["checks_passed"], 0)

    def test_every_scenario_is_there(self):
        listed = self.start(cwd=self.elsewhere).get("/scenarios")["scenarios"]
        self.assertCountEqual([scenario["id"] for scenario in listed],
                              [path.stem for path in TOP.glob("clients/scenarios/*.json")])

    def test_the_dashboard_comes_with_all_that_it_loads(self):
        bench = self.start(cwd=self.elsewhere)
        self.assertEqual(bench.fetch("GET", "/").body, (TOP / "web/index.html").read_bytes())
        waiting, seen = ["/index.html"], set()
        while waiting:
            seen.add(path := waiting.pop())
            reply = bench.fetch("GET", path)
            self.assertEqual(reply.status, 200, path)
            if not path.startswith("/lib/dygraphs/"):
                names = re.findall(r"""(?:src=|href=|from |import[ (])["']([\w./-]+\.\w+)["']""",
                                   reply.body.decode(errors="replace"))
                paths = {os.path.normpath(os.path.join(os.path.dirname(path), name))
                         for name in names if not name.startswith(("api/", "/api/"))}
                waiting += paths - seen
        self.assertGreater(len(seen), 3)

    def test_the_manual_is_served_with_its_pictures(self):
        bench = self.start(cwd=self.elsewhere)
        for file in filter(lambda path: path.is_file(), (TOP / "docs").rglob("*")):
            name = str(file.relative_to(TOP / "docs")).replace(".md", ".html")
            self.assertEqual(bench.fetch("GET", f"/manual/{name}").status, 200, name)

    def test_a_program_builds_against_the_library(self):
        flags = self.output("pkg-config", "--cflags", "--libs", "bqgauge",
                            f"--define-variable=libdir={LIBDIR}",
                            f"--define-variable=prefix={PREFIX}",
                            PKG_CONFIG_LIBDIR=str(LIBDIR / "pkgconfig")).split()
        for linking in ([], ["-static"]):
            self.output("cc", "-std=c11", "-Wall", "-Werror", *linking,
                        TOP / "tests/install/user_program.c", *flags)
            # The worked value of docs/emulation.md.
            self.assertAlmostEqual(int(self.output("./a.out", LD_LIBRARY_PATH=str(LIBDIR))),
                                   16298, delta=2)

    def test_the_library_exports_only_its_own_names(self):
        names = self.output("nm", "-D", "--defined-only", "-j", LIBDIR / "libbqgauge.so").split()
        self.assertIn("bq_gauge_init", names)
        self.assertEqual([name for name in names if not name.startswith("bq_")], [])

    def test_manuals_and_completion_are_there(self):
        for pattern in ("man/man1/bqbench.1*", "man/man5/bqbench.ini.5*", "man/man8/bqbenchd.8*",
                        "man/man8/bqbench-lan.8*", "bash-completion/completions/bqbench",
                        "bash-completion/completions/bqbenchd", "doc/bqbench/service.md"):
            self.assertTrue(list(PREFIX.glob("share/" + pattern)), pattern)
        self.assertIn("usage", self.output(PREFIX / "sbin/bqbench-lan", "--help"))


if __name__ == "__main__":
    unittest.main()
