"""A time of day for one daemon, which a test can move. The machine's own is never touched."""

import os
import subprocess

from harness import TOP


class FalseClock:
    """As a Pi's after a boot: wrong, and not yet set. Start the daemon with `env=clock.env`."""

    def __init__(self, folder, offset_s):
        self.folder = folder
        library = folder / "false_clock.so"
        subprocess.run(["cc", "-shared", "-fPIC", "-o", library, TOP / "tests/api/false_clock.c"],
                       check=True)
        sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        self.env = {**os.environ, "LD_PRELOAD": str(library), "FALSE_CLOCK": str(folder),
                    "ASAN_OPTIONS": sanitizer}
        self.jump(offset_s, is_set=False)

    def jump(self, offset_s, is_set=True):
        """From now on it is this far from the machine's."""
        (self.folder / "next").symlink_to(str(offset_s))
        (self.folder / "next").replace(self.folder / "offset")
        if is_set:
            (self.folder / "synchronized").touch()
        else:
            (self.folder / "synchronized").unlink(missing_ok=True)

    def idle(self, seconds):
        """Once: every open connection seems to have been silent for this long."""
        (self.folder / "idle").symlink_to(str(seconds))
