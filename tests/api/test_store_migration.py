"""The first release's store becomes today's, whole, wherever that is cut off."""

import shutil
import unittest

from harness import TOP, BenchTest
from store_harness import database, make_released_store, released_rows

RUNS = 300
WAL_HEADER = 32
WAL_FRAME = 24 + 4096


class Migration(BenchTest):
    def setUp(self):
        self.folder = self.scratch()
        make_released_store(self.folder, RUNS)
        self.before = released_rows(self.folder)

    def assert_migrates_whole(self, folder):
        bench = self.start({"store.dir": folder})
        query = "pack=none&from=2026-12-20&to=2026-12-20&q=learns&limit=1000"
        runs = bench.get(f"/runs?{query}")["runs"]
        self.assertEqual([run["id"] for run in runs], list(range(RUNS, 0, -1)))
        self.assertEqual({(run["started_at"], run["ended_at"], run["pack_id"]) for run in runs},
                         {("2026-12-20T02:17:35.453Z", "2026-12-20T02:17:35.516Z", None)})
        self.assertEqual(bench.status()["emu"]["registers"]["LMD"], 0x6F)
        self.assertEqual(bench.status()["problems"], [])
        bench.stop()
        self.assertTrue(released_rows(folder) == self.before, "a stored row was changed")

    def test_it_migrates_whole(self):
        self.assert_migrates_whole(self.folder)

    def test_a_kill_at_any_of_its_writes_loses_nothing(self):
        """All that it writes goes to the log, in order; a kill leaves the start of that log."""
        untouched = (self.folder / "bqbench.db").read_bytes()
        self.start({"store.dir": self.folder}).kill()
        self.assertTrue((self.folder / "bqbench.db").read_bytes() == untouched)
        log, formats = (self.folder / "bqbench.db-wal").read_bytes(), set()
        for length in range(WAL_HEADER + 2000, len(log) + WAL_FRAME, WAL_FRAME):
            folder, look = self.scratch(), self.scratch()
            (folder / "bqbench.db").write_bytes(untouched)
            (folder / "bqbench.db-wal").write_bytes(log[:length])
            shutil.copytree(folder, look, dirs_exist_ok=True)
            with database(look) as db:
                formats.add(db.execute("PRAGMA user_version").fetchone())
            self.assert_migrates_whole(folder)
        self.assertEqual(formats, {(1,), (2,)})


class Samples(BenchTest):
    def test_a_store_of_format_2_opens_whole(self):
        folder = self.scratch()
        with database(folder) as db:
            db.executescript((TOP / "tests/api/store-format-2.sql").read_text())
        bench = self.start({"store.dir": folder})
        pack, run = bench.get("/pack"), bench.get("/runs/1")
        self.assertEqual((pack["name"], pack["notes"], pack["straps"]["PROG1"], pack["cells"]),
                         ("Drill 17", "from the van", "L", 8))
        self.assertEqual((run["name"], run["notes"], run["pack_id"], run["started_at"]),
                         ("first look", "smells", 1, "2026-12-20T06:32:25.886Z"))
        self.assertEqual(bench.post("/dut/restore")["written"]["DMF"], 0x4B)


if __name__ == "__main__":
    unittest.main()
