"""A chip's registers are kept before the first write, and go back only to its own kind."""

import json
import unittest

from harness import BenchTest
from store_harness import database

KEPT = {"bq2011": {"BATID": 0x5A, "LMD": 0x61}, "bq2011j": {"BATID": 0x5A, "LMD": 0x61},
        "bq2010": {"BATID": 0x5A, "LMD": 0x61, "DMF": 0x4B},
        "bq2050": {"BATID": 0x5A, "LMD": 0x61, "VTS": 0x9C}}


class BackupTest(BenchTest):
    settings = None

    def setUp(self):
        self.bench = self.start(self.settings)

    def use(self, chip="bq2011", **more):
        pack = self.bench.post("/packs", name=chip, chip=chip, cells=4, sense_mohm=5, **more)
        return self.bench.put("/pack", id=pack["id"])["id"]

    def write(self, **values):
        for name, value in values.items():
            self.bench.put(f"/dut/registers/{name}", value=value)

    def read(self, *names, device="dut"):
        return {name: self.bench.get(f"/{device}/registers/{name}")["value"] for name in names}

    def backups(self):
        return self.bench.get("/backups")["backups"][::-1]

    def lose_supply(self, pack):
        """The simulation gives each pack that comes onto the bench a chip just powered on."""
        self.bench.put("/pack", id=None)
        self.bench.put("/pack", id=pack)


class Taking(BackupTest):
    def test_each_way_of_writing_is_preceded_by_one_backup(self):
        ways = [lambda: self.write(LMD=1, BATID=2),
                lambda: self.bench.post("/both/reset"),
                lambda: self.bench.run({"write": {"LMD": 1}, "on": "dut"}, {"reset": "dut"},
                                       {"write": {"BATID": 1}, "on": "both"})]
        for count, way in enumerate(ways, 1):
            pack = self.use()
            way()
            backups = self.backups()
            self.assertEqual(len(backups), count)
            # The data sheet's PFC for these straps is 34304, and 5280 counts are a mVh.
            self.assertEqual([backups[-1][key] for key in ("pack_id", "reason", "lmd_mah")],
                             [pack, "write", round(34304 / 5280 / 0.005, 1)])

    def test_reading_and_writing_the_emulation_take_none(self):
        self.bench.put("/emu/registers/LMD", value=1)
        self.bench.get("/dut/registers")
        self.assertEqual(self.backups(), [])

    def test_another_chip_is_noticed_with_no_record_on_the_bench(self):
        self.write(BATID=1)
        self.write(BATID=2)
        self.bench.power_on(PFC="L")
        self.write(BATID=3)
        self.assertEqual([(backup["pack_id"], backup["registers"]["LMD"])
                          for backup in self.backups()], [(None, 0x86), (None, 0xAF)])

    def test_what_the_chip_has_learned_since_is_kept_before_the_next_write(self):
        self.bench.power_on(SEG5="L")
        self.write(BATID=1)
        self.bench.hold(3000, sr_mv=6.5, sb_v=1.2)
        self.bench.hold(2, sb_v=0.85)
        self.bench.hold(60, sr_mv=-6.5, sb_v=1.3)
        self.write(LMD=1)
        self.assertEqual([backup["registers"]["LMD"] for backup in self.backups()], [0x86, 0x6F])

    def test_a_chip_that_cannot_be_read_is_not_written(self):
        self.bench.put("/dut/faults", wire="cut_replies")
        self.assertProblem(self.bench.request("POST", "/dut/reset"), 502)
        self.bench.put("/dut/faults", wire="none")
        self.assertEqual((self.read("LMD"), self.backups()), ({"LMD": 0x86}, []))


class Restoring(BackupTest):
    def test_each_chip_gets_back_what_it_lost_though_newer_backups_are_blank(self):
        for chip, kept in KEPT.items():
            pack = self.use(chip)
            self.write(**kept)
            number = self.bench.post("/dut/backup")["id"]
            self.lose_supply(pack)
            self.bench.restart()
            self.write(NACH=1)
            self.assertTrue(self.bench.post("/dut/backup")["blank"])
            for _ in range(2):
                outcome = self.bench.post("/dut/restore")
                self.assertEqual((outcome["backup"]["id"], outcome["written"]), (number, kept))
            self.assertEqual([self.read(*kept), self.read(*kept, device="emu")], [kept, kept])

    def test_a_mistake_is_undone_and_so_can_the_restore_be(self):
        self.write(LMD=1, BATID=2)
        self.bench.post("/dut/restore", registers=["lmd"])
        self.assertEqual(self.read("LMD", "BATID"), {"LMD": 0x86, "BATID": 2})
        self.assertEqual([backup["reason"] for backup in self.backups()], ["write", "restore"])
        self.bench.post("/dut/restore", id=2)
        self.assertEqual(self.read("LMD"), {"LMD": 1})

    def test_what_was_written_by_hand_comes_back_after_scenarios_that_broke_off(self):
        self.write(LMD=0x5D, BATID=7)
        for value in 0x55, 0xAA:
            self.bench.run({"write": {"LMD": value, "BATID": value}, "on": "dut"})
        self.bench.post("/dut/restore")
        self.assertEqual(self.read("LMD", "BATID"), {"LMD": 0x5D, "BATID": 7})

    def refused(self, status, word, **body):
        before = self.read("LMD", "BATID")
        self.assertProblem(self.bench.request("POST", "/dut/restore", body), status, word)
        self.assertEqual(self.read("LMD", "BATID"), before)

    def test_nothing_goes_to_another_kind_of_chip_or_from_another_pack_unasked(self):
        self.use("bq2010")
        self.write(**KEPT["bq2010"])
        number = self.bench.post("/dut/backup")["id"]
        self.use("bq2010", straps="PROG3=L")
        self.refused(404, "no backup")
        self.refused(409, "straps", id=number)
        self.refused(400, "BATID", id=number, registers=["NACH"])
        self.use("bq2011")
        self.refused(409, "bq2010", id=number)

    def test_with_no_record_a_backup_of_another_kind_is_passed_over(self):
        self.bench.power_on("bq2010")
        self.write(BATID=0x21)
        number = self.bench.post("/dut/backup")["id"]
        self.bench.power_on("bq2011")
        self.write(BATID=0x42)
        self.bench.post("/dut/backup")
        self.bench.power_on("bq2010")
        self.assertEqual(self.bench.post("/dut/restore")["backup"]["id"], number)
        self.assertEqual(self.bench.get("/dut/registers/BATID")["value"], 0x21)

    def test_nor_to_a_chip_that_only_its_record_calls_the_same(self):
        self.use("bq2010")
        number = self.bench.post("/dut/backup")["id"]
        with database(self.bench.settings["store.dir"]) as db:
            record, = db.execute("SELECT record FROM backups").fetchone()
            db.execute("UPDATE backups SET record = ?",
                       (json.dumps({**json.loads(record), "chip": "bq2011"}),))
            db.commit()
        self.use("bq2011")
        self.refused(409, "does not read like a bq2011", id=number)


class WithNoAdc(BackupTest):
    settings = {"source.type": "none", "dq.host": "sim"}

    def test_it_needs_no_voltages(self):
        self.write(BATID=7)
        self.bench.post("/dut/backup")
        self.write(BATID=8)
        self.assertEqual(self.bench.post("/dut/restore")["written"]["BATID"], 7)
        self.assertEqual(self.read("BATID"), {"BATID": 7})


if __name__ == "__main__":
    unittest.main()
