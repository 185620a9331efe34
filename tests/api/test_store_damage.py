"""A damaged store: the bench starts, keeps the files, saves what it can, and says so."""

import os
import random
import shutil
import unittest

from harness import BenchTest, wait_until
from store_harness import database, make_released_store, problem_text, rows_of

PAGE = 4096
SEED = int(os.environ.get("BQBENCH_SEED", 2011))


def overwrite(path, page, filling=b"\xA5" * PAGE):
    with open(path, "r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(filling)


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.glob("bqbench.db*")
            if path.name in ("bqbench.db", "bqbench.db-wal") and path.stat().st_size}


class Damage(BenchTest):
    def setUp(self):
        self.bench = self.start()
        self.folder = self.bench.settings["store.dir"]
        self.path = self.folder / "bqbench.db"
        self.bench.put("/emu/registers/BATID", value=0x5A)
        self.runs = [self.bench.run({"wait_s": length}, period_s=1) for length in (5, 600, 5)]
        self.rows = rows_of(self.bench, 2)
        self.bench.stop()

    def pages_of_run_2(self):
        with database(self.folder) as db:
            return [page for page, in db.execute(
                "SELECT pageno FROM dbstat WHERE name = 'samples' AND pagetype = 'leaf'"
                " ORDER BY path")][2:-2]

    def start_damaged(self, number=1):
        before = files_in(self.folder)
        self.bench.start()
        keep = self.folder / f"damaged-{number}"
        self.assertIn(str(keep), problem_text(self.bench, "store"))
        self.assertTrue(files_in(keep) == before, "the damaged files were changed")
        self.assertEqual(self.bench.post("/store/check")["state"], "sound")

    def assert_whole(self):
        self.assertEqual([self.bench.get(f"/runs/{n}") for n in (1, 2, 3)], self.runs)
        self.assertEqual(rows_of(self.bench, 2), self.rows)
        self.assertEqual(self.bench.get("/emu/registers/BATID")["value"], 0x5A)

    def test_the_samples_round_and_between_bad_pages_are_saved(self):
        pages = self.pages_of_run_2()
        for page in pages[0], pages[-1]:
            overwrite(self.path, page)
        self.start_damaged()
        self.assertIn("runs: 3, of which 1 lost samples", problem_text(self.bench, "store"))
        run, rows = self.bench.get("/runs/2"), rows_of(self.bench, 2)
        self.assertEqual(run["samples"] + run["samples_lost"], len(self.rows))
        self.assertEqual(len(rows), run["samples"])
        # A sample takes over 60 bytes.
        self.assertIn(run["samples_lost"], range(1, 2 * PAGE // 60))
        self.assertIn("incomplete", run["loss_text"])
        self.assertEqual(sum(row["current_ma"] == "" for row in rows), 2)
        self.assertEqual(self.bench.get("/runs/3"), self.runs[2])
        self.assertEqual(self.bench.run({"wait_s": 1})["id"], 4)
        self.bench.restart()
        self.assertEqual(problem_text(self.bench, "store"), "")
        self.assertIn("damaged-1", self.bench.post("/store/check")["last_salvage"])

    def test_nothing_is_lost_with_the_first_page_however_often(self):
        for number in 1, 2:
            overwrite(self.path, 1)
            self.start_damaged(number)
            self.assert_whole()
            self.bench.stop()

    def test_nor_with_the_first_page_of_a_released_store(self):
        shutil.rmtree(self.folder)
        self.folder.mkdir()
        make_released_store(self.folder, runs=40)
        overwrite(self.path, 1, bytes(PAGE))
        self.start_damaged()
        self.assertEqual([len(rows_of(self.bench, n)) for n in (1, 40)], [10, 10])
        self.assertEqual(len(self.bench.get("/runs?q=learns")["runs"]), 40)

    def test_the_log_is_kept_with_its_database_and_its_runs_are_saved(self):
        page = self.pages_of_run_2()[0]
        self.bench.start()
        self.bench.post("/runs", name="cut off")
        self.bench.kill()
        overwrite(self.path, page)
        self.start_damaged()
        self.assertGreater((self.folder / "damaged-1/bqbench.db-wal").stat().st_size, 0)
        self.assertEqual(self.bench.get("/runs/4")["state"], "interrupted")

    def test_a_log_whose_database_was_emptied_is_kept(self):
        self.bench.start()
        self.bench.run({"wait_s": 1})
        self.bench.kill()
        self.path.write_bytes(b"")
        self.start_damaged()

    def test_a_file_that_is_no_database_at_all_is_kept(self):
        self.path.write_text("notes " * 100)
        self.start_damaged()
        self.assertEqual(self.bench.get("/runs")["runs"], [])

    def test_a_file_that_was_cut_short_gives_what_it_has(self):
        size = self.path.stat().st_size
        self.bench.start()
        self.bench.run({"wait_s": 600}, period_s=1)
        self.bench.stop()
        self.assertGreater(self.path.stat().st_size, size + PAGE)
        os.truncate(self.path, size + 100)
        self.start_damaged()
        self.assertEqual(len(rows_of(self.bench, 1)), self.runs[0]["samples"])

    def test_a_kill_between_the_moves_is_made_up_for(self):
        shutil.copy(self.path, self.folder / "bqbench.db-saved")
        (self.folder / "damaged-1").mkdir()
        (self.folder / "damaged-1/bqbench.db-wal").write_text("moved already")
        overwrite(self.path, 1)
        self.bench.start()
        self.assert_whole()
        self.assertEqual(set(files_in(self.folder / "damaged-1")), {"bqbench.db", "bqbench.db-wal"})

    def test_damage_under_a_running_daemon_shows_once_it_is_looked_for_or_met(self):
        pages = self.pages_of_run_2()
        self.bench.start()
        overwrite(self.path, pages[0])
        self.assertEqual(self.bench.post("/store/check")["state"], "damaged")
        self.bench.restart()
        self.bench.restart()
        overwrite(self.path, self.pages_of_run_2()[0])
        self.assertProblem(self.bench.request("GET", "/runs/2/history"), 507, "damaged")
        self.assertIn("Restart", wait_until(lambda: problem_text(self.bench, "store")))

    def test_whatever_is_hit_the_bench_starts_and_every_run_that_it_lists_exports(self):
        print(f"seed {SEED}")
        chance, sound = random.Random(SEED), self.path.read_bytes()
        for _ in range(int(os.environ.get("BQBENCH_ROUNDS", 6))):
            shutil.rmtree(self.folder)
            self.folder.mkdir()
            self.path.write_bytes(sound)
            for page in chance.sample(range(1, len(sound) // PAGE + 1), chance.randint(1, 4)):
                overwrite(self.path, page, chance.choice([bytes(PAGE), chance.randbytes(PAGE)]))
            self.bench.start()
            for run in self.bench.get("/runs")["runs"]:
                self.assertEqual(len(rows_of(self.bench, run["id"])), run["samples"])
                self.assertEqual(self.bench.request("GET", f"/runs/{run['id']}/report.html").status,
                                 200)
            self.assertEqual(self.bench.run({"wait_s": 1})["state"], "passed")
            self.bench.stop()


if __name__ == "__main__":
    unittest.main()
