"""The released client, scenarios and examples against today's daemon."""

import os
import subprocess
import sys

from harness import DAEMON, PATIENCE_S
from release import OLD_CLIENT, RELEASE, ReleaseTest


class Client(ReleaseTest):
    def test_each_released_scenario_passes(self):
        scenarios = sorted((RELEASE / "clients/scenarios").glob("*.json"))
        self.assertEqual(len(scenarios), 13)
        for path in scenarios:
            with self.subTest(path.name):
                done = subprocess.run([OLD_CLIENT, "run", path, "--url", self.start().url],
                                      capture_output=True, text=True, timeout=PATIENCE_S)
                self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_releases_own_tests_of_its_client_pass(self):
        mixed = self.scratch()
        (mixed / "bqbench").symlink_to(OLD_CLIENT)
        (mixed / "bqbenchd").symlink_to(DAEMON)
        done = subprocess.run(
            [sys.executable, "-B", "-m", "unittest", "test_client_commands", "test_client_doctor",
             "test_client_runs"], cwd=RELEASE / "tests/api", capture_output=True, text=True,
            env={**os.environ, "BQBENCH_BUILD": str(mixed), "PYTHONPATH": ""})
        self.assertEqual(done.returncode, 0, done.stderr[-8000:])
