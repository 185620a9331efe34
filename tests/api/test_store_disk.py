"""A disk that is full before the daemon starts: a limit on file size, and a small tmpfs."""

import os
import resource
import subprocess
import sys
import unittest

from harness import BenchTest, wait_until
from store_harness import make_released_store, problem_text, released_rows, rows_of

OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]
INSIDE = "BQBENCH_TEST_HAS_OWN_MOUNTS"


class FileSizeLimit:
    """No file can be written past its first 2000 bytes."""

    def setUp(self):
        self.folder = self.scratch()

    def start_full(self):
        self.bench = self.start({"store.dir": self.folder}, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (2000, resource.RLIM_INFINITY)))

    def make_room(self):
        resource.prlimit(self.bench.process.pid, resource.RLIMIT_FSIZE,
                         (resource.RLIM_INFINITY,) * 2)


@unittest.skipUnless(INSIDE in os.environ, "this user may not mount a tmpfs of the test's own")
class SmallDisk:
    def setUp(self):
        self.folder = self.scratch()
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m,nr_inodes=30", "test", self.folder],
                       check=True)
        self.addCleanup(subprocess.run, ["umount", self.folder], check=True)

    def fill(self):
        with open(self.folder / "filler", "ab", buffering=0) as file, self.assertRaises(OSError):
            while True:
                file.write(bytes(1 << 20))

    def start_full(self):
        self.fill()
        self.bench = self.start({"store.dir": self.folder})

    def make_room(self):
        (self.folder / "filler").unlink()


class FullAtTheStart:
    def assert_goes_on_and_recovers(self):
        self.assertIn("disk is full", problem_text(self.bench, "store"))
        self.assertProblem(self.bench.request("POST", "/runs", {}), 507, "disk is full")
        self.assertTrue(self.bench.hold(10, sr_mv=-6.5, sb_v=1.4)["inputs"]["ok"])
        self.make_room()
        wait_until(lambda: not problem_text(self.bench, "store"))
        number = self.bench.run({"wait_s": 3}, period_s=1)["id"]
        self.bench.kill()
        self.bench = self.start({"store.dir": self.folder})
        self.assertEqual(len(rows_of(self.bench, number)), 4)
        self.assertEqual(list(self.folder.glob("damaged*")), [])

    def test_with_no_store_yet(self):
        self.start_full()
        self.assertEqual(self.bench.get("/runs")["runs"], [])
        self.assert_goes_on_and_recovers()

    def test_after_a_clean_stop(self):
        before = self.start({"store.dir": self.folder})
        before.run({"write": {"BATID": 7}})
        before.stop()
        self.start_full()
        self.assertEqual(self.bench.get("/emu/registers/BATID")["value"], 7)
        self.assertEqual(self.bench.get("/runs/1")["state"], "passed")
        self.assert_goes_on_and_recovers()

    def test_a_released_store_is_read_as_it_is_and_migrates_later(self):
        make_released_store(self.folder, runs=3)
        before = released_rows(self.folder)
        self.start_full()
        self.assertEqual(len(self.bench.get("/runs?q=learns")["runs"]), 3)
        self.assertEqual(len(rows_of(self.bench, 3)), 10)
        self.assert_goes_on_and_recovers()
        self.bench.call("DELETE", "/runs/4")
        self.assertEqual(released_rows(self.folder), before)

    def crash(self):
        before = self.start({"store.dir": self.folder})
        before.post("/runs", period_s=1)
        before.advance(3000)
        rows_of(before, 1)
        before.kill()
        self.start_full()
        self.assertEqual(self.bench.get("/runs/1")["state"], "interrupted")
        self.assertEqual(self.bench.get("/runs")["runs"][0]["state"], "interrupted")

    def test_a_run_that_a_crash_cut_off_has_ended_and_can_be_deleted(self):
        self.crash()
        self.make_room()
        self.bench.call("DELETE", "/runs/1")

    def test_a_damaged_store_waits_untouched_for_room(self):
        (self.folder / "bqbench.db").write_text("notes " * 1000)
        self.start_full()
        self.assertIn("lost at exit", problem_text(self.bench, "store"))
        self.assertEqual(self.bench.run({"wait_s": 3})["state"], "passed")
        self.assertEqual((self.folder / "bqbench.db").read_text(), "notes " * 1000)


class UnderALimit(FileSizeLimit, FullAtTheStart, BenchTest):
    pass


class OnASmallDisk(SmallDisk, FullAtTheStart, BenchTest):
    def test_deleting_a_run_needs_no_room_and_makes_some(self):
        self.crash()
        self.bench.call("DELETE", "/runs/1")
        self.assertEqual(self.bench.run({"wait_s": 3})["state"], "passed")

    def test_a_disk_that_the_store_itself_filled_is_freed_by_deleting(self):
        bench = self.start({"store.dir": self.folder})
        self.assertGreater(bench.run({"wait_s": 80000}, period_s=1)["samples_lost"], 0)
        bench.call("DELETE", "/runs/1")
        self.assertEqual(bench.run({"wait_s": 3})["state"], "passed")

    def test_with_no_room_for_another_file_the_store_is_in_memory(self):
        with self.assertRaises(OSError):
            for number in range(100):
                (self.folder / str(number)).touch()
        for folder in self.folder, self.folder / "new":
            bench = self.start({"store.dir": folder})
            self.assertIn("lost at exit", problem_text(bench, "store"))
            self.assertFalse(bench.get("/diagnostics")["store"]["persistent"])
            self.assertEqual(len(rows_of(bench, bench.run({"wait_s": 3}, period_s=1)["id"])), 4)


def can_mount():
    try:
        return subprocess.run([*OWN_MOUNTS, "mount", "-t", "tmpfs", "test", "/mnt"],
                              capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


if __name__ == "__main__":
    if INSIDE not in os.environ and can_mount():
        os.execvpe("unshare", [*OWN_MOUNTS, sys.executable, "-B", *sys.argv],
                   {**os.environ, INSIDE: "1"})
    unittest.main()
