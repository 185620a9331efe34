"""The release, which ./dev promises has built, beside today's build."""

import os
import pathlib
from unittest import mock

import harness

RELEASE = pathlib.Path(os.environ["BQBENCH_RELEASE"])
OLD_DAEMON = RELEASE / "build/bqbenchd"
OLD_CLIENT = RELEASE / "build/bqbench"


class ReleaseTest(harness.BenchTest):
    def start_old(self, settings=None):
        with mock.patch.object(harness, "DAEMON", OLD_DAEMON):
            return self.start(settings)
