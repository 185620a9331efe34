"""Holds the unit, the user and the udev rules of the unpacked packages against systemd's tools.

BQBENCH_BUILD names the unpacked bin folder.
"""

import json
import os
import pathlib
import re
import signal
import subprocess
import sys
import unittest
from unittest import mock

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "api"))
import harness  # noqa: E402

ROOT = harness.BUILD.parents[1]
[UNIT] = ROOT.glob("**/system/bqbench.service")
MOST_EXPOSURE = 2.5


def output(*command, **environment):
    done = subprocess.run(command, env={**os.environ, **environment}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        raise AssertionError(f"{command[:2]} exited {done.returncode}:\n{done.stdout}")
    return done.stdout


def unit_values(key):
    return re.findall(rf"^{key}=(.*)$", UNIT.read_text(), re.MULTILINE)


def system_calls(name):
    """The calls in one of systemd's groups, or the one that is named."""
    if not name.startswith("@"):
        return {name}
    lines = output("systemd-analyze", "syscall-filter", name).splitlines()[1:]
    return {call for line in lines if re.fullmatch(r" +[@\w-]+", line)
            for call in system_calls(line.strip())}


def allowed_calls():
    allowed = set()
    for value in unit_values("SystemCallFilter"):
        calls = {call for name in value.lstrip("~").split() for call in system_calls(name)}
        allowed = allowed - calls if value.startswith("~") else allowed | calls
    return allowed


class Unit(harness.BenchTest):
    def test_systemd_finds_nothing_wrong(self):
        unit = self.scratch() / UNIT.name
        unit.write_text(UNIT.read_text().replace("=/usr/", f"={ROOT}/usr/"))
        self.assertEqual(
            output("systemd-analyze", "verify", unit, MANPATH=str(ROOT / "usr/share/man")), "")

    def test_the_sandbox_is_tight(self):
        report = output("systemd-analyze", "security", "--offline=true", UNIT)
        exposure = float(re.search(r"exposure level for \S+: ([\d.]+)", report)[1])
        print(f"systemd-analyze security: {exposure}", file=sys.stderr)
        self.assertLessEqual(exposure, MOST_EXPOSURE)

    def test_the_user_and_groups_are_made_or_kept(self):
        [rules] = ROOT.glob("**/rules.d/60-bqbench.rules")
        wanted = set(unit_values("SupplementaryGroups")[0].split())
        self.assertEqual(set(re.findall(r'GROUP="(\w+)"', rules.read_text())),
                         wanted - {"dialout"})  # which udev's own rules give out
        for system, present in ("Debian", ""), ("Pi OS", "spi:x:999:pi\ngpio:x:997:pi\n"):
            with self.subTest(system):
                root = self.scratch()
                (root / "etc").mkdir()
                (root / "etc/group").write_text(present)
                output("fakeroot", "systemd-sysusers", f"--root={root}",
                       ROOT / "usr/lib/sysusers.d/bqbench.conf")
                groups = (root / "etc/group").read_text()
                self.assertTrue(groups.startswith(present), groups)
                self.assertLessEqual(wanted, set(re.findall(r"^\w+", groups, re.MULTILINE)))
                self.assertRegex((root / "etc/passwd").read_text(), f"^{unit_values('User')[0]}:")

    def trace(self, settings, work):
        """The system calls of a daemon that does this work and stops."""
        folder = self.scratch()
        wrapper = folder / "traced"
        wrapper.write_text(
            f'#!/bin/sh\nexec strace -D -f -qq -o {folder}/calls {harness.DAEMON} "$@"\n')
        wrapper.chmod(0o755)
        with mock.patch.object(harness, "DAEMON", wrapper):
            bench = self.start(settings)
        work(bench)
        bench.process.send_signal(signal.SIGTERM)
        bench.process.wait(harness.PATIENCE_S)
        harness.wait_until(lambda: "exit_group" in (folder / "calls").read_text(), "the exit")
        return set(re.findall(r"^\d+ +(\w+)\(", (folder / "calls").read_text(), re.MULTILINE))

    def test_the_filter_lets_through_what_the_daemon_calls(self):
        def simulated(bench):
            bench.fetch("GET", "/")
            bench.get("/scenarios")
            bench.call("POST", "/replay", "time_s,current_ma\n0,-5\n1,5\n".encode("utf-16"))
            run = f"/runs/{bench.run({'wait_s': 60}, {'compare': 'match'})['id']}"
            json.loads(bench.request("GET", run + "/export.json").body)
            bench.call("DELETE", run)

        # The hardware is named but is not there; the threads that would use it start all the same.
        missing = self.scratch()
        measuring = {"source.type": "ads131m02", "source.device": missing / "spi", "dq.host": 20,
                     "dq.slave": 21, "gpio.chip": missing / "gpio", "outputs.fan": 24,
                     "temperature.file": missing / "*"}
        calls = self.trace({}, simulated) | self.trace(measuring, lambda bench: bench.status())
        self.assertLessEqual({"sched_setscheduler", "accept4", "fdatasync"}, calls)
        # SQLite sets owners only when it runs as root, as this test may and the service does not.
        self.assertEqual(calls - allowed_calls() - {"fchown"}, set())


if __name__ == "__main__":
    unittest.main()
