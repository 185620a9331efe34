"""The OpenAPI document against the daemon: each says all that the other does."""

import json
import re
import sys
import unittest

from harness import API, BenchTest, wait_until
from iio_bench import IioFiles, wait_for_inputs
from routes import daemon_routes
from serial_pack import SerialPack
from waveforms import transactions, vcd

try:
    import jsonschema
    from contract import DOCUMENT, OPERATIONS, Contract, parameters
except ImportError:
    print("skipped: the package python3-jsonschema is missing")
    sys.exit(77)

EVERY_STEP = {
    "name": "every step", "description": "", "format": 1, "period_s": 600, "speed": 0,
    "gauge": {"chip": "bq2011", "straps": "SEG5=L"},
    "steps": [
        {"set": {"sr_mv": 1, "sb_v": 1.2}}, {"faults": {"offset_error_uv": 100}},
        {"write": {"BATID": "0x5A", "NAC": {"mah": 800}}, "on": "both"}, {"wait_s": 1},
        {"measure_offset_s": 360}, {"set": {"sr_mv": 6}},
        {"health": "good", "within_s": 200, "checks": ["link"]},
        {"outputs": {"load": False}}, {"button": "emu"},
        {"expect": {"BATID": 90, "NAC": {"min": 1, "max": "0xFFFF"}, "EDV": False,
                    "sb_v": {"near": 1.2, "within": 0.1}}, "note": "as set"},
        {"set": {"sb_v": 0.85}}, {"until": {"EDV": 1}, "timeout_s": 5}, {"sync": True},
        {"reset": "both"}, {"compare": "match"}, {"expect": {"leds": ["on"] * 5}}, {"wait_s": 1}]}
PACK = {"name": "17", "chip": "bq2011", "straps": {"SEG5": "L"}, "cells": 6, "chemistry": "nicd",
        "capacity_mah": 1300, "sense_mohm": 5, "notes": "new"}
# A body that each change takes, and what a path's parameters stand for.
BODIES = {"writeRegister": {"value": "0x5A"}, "powerOn": {}, "setInputs": {"sr_mv": 1},
          "replay": b"time_s,current_ma\n0,-5\n1,5\n", "setSpeed": {"speed": 0},
          "advance": {"seconds": 1}, "setFaults": {}, "calibrate": {"zero": True},
          "switchOutput": {"on": True}, "takeLease": {"holder": "another"}, "renewLease": {},
          "setSimulation": {}, "startRun": {}, "labelRun": {"notes": "seen"},
          "addPack": PACK, "changePack": {},
          "decodeCapture": vcd(transactions((1, 0x60), (2, 0x68))).encode(),
          "checkScenario": {"steps": [{"wait_s": 1}]},
          "choosePack": {"id": 1}, "restore": {}}


def path_values(template, **chosen):
    values = {"device": "dut", "id": 1,
              "name": "BATID" if "registers" in template else
                      "load" if "outputs" in template else "learning-cycle", **chosen}
    return {key: values[key] for key in re.findall(r"{(\w+)}", template)}


class Document(BenchTest):
    def test_it_has_the_daemons_routes_and_no_others(self):
        self.assertEqual(set(OPERATIONS), daemon_routes())

    def test_it_is_what_the_daemon_serves(self):
        self.assertEqual(self.start().get("/openapi.json"), DOCUMENT)

    def test_it_is_well_formed(self):
        for schema in DOCUMENT["components"]["schemas"].values():
            jsonschema.Draft202012Validator.check_schema(schema)
        self.assertEqual(len({op["operationId"] for op in OPERATIONS.values()}), len(OPERATIONS))
        for (_, template), operation in OPERATIONS.items():
            self.assertEqual(set(parameters(operation, "path")), set(path_values(template)))
        self.assertNotIn('"additionalProperties": false', json.dumps(DOCUMENT))

    def test_it_has_the_query_keys_that_the_daemon_lists(self):
        bench = self.start()
        for (method, template), operation in OPERATIONS.items():
            if template != "/healthz":
                reply = bench.fetch(method, template.format(**path_values(template)) + "?zzz=1")
                self.assertProblem(reply, 400, "zzz")
                listed = re.search(r"(?:choices are|one of) (.*)", reply.json["detail"])
                # A log's options are listed without the bench's own, `cells`.
                self.assertEqual(set(parameters(operation, "query")) - {"cells", "fresh"},
                                 set(listed[1].split(", ")) if listed else set(), reply.text)

    def test_the_check_fails_on_a_wrong_reply(self):
        lease, schema = self.start().get("/lease"), {"$ref": "#/components/schemas/Lease"}
        Contract().validate(lease, schema, "lease")
        for wrong in {**lease, "more": 1}, {**lease, "held": None}, {"held": False}:
            self.assertRaises(AssertionError, Contract().validate, wrong, schema, "lease")


class Replies(BenchTest):
    def ask(self, method, route, body=None, query=None, status=None, **values):
        reply = self.contract.exchange(self.bench, method, API + route, body, query, **values)
        self.assertEqual(reply.status, status or min(reply.status, 299), reply.text)
        return reply

    def try_all(self, wanted, **chosen):
        """Calls each operation for which wanted(method, template) holds, whatever comes of it."""
        for (method, template), operation in OPERATIONS.items():
            if wanted(method, template) and template != API + "/events":
                self.contract.exchange(self.bench, method, template,
                                       BODIES.get(operation["operationId"]),
                                       **path_values(template, **chosen))

    def look(self):
        def is_view(method, template):
            return method == "GET" and not re.search("openapi|chips|scenar|runs/|trace|doctor",
                                                     template)
        self.try_all(is_view)
        self.ask("GET", "/dq/trace", query={"limit": 2})

    def run_and_look(self, scenario):
        number = self.ask("POST", "/runs", scenario).json["id"]
        self.bench.wait_for_run(number)
        self.try_all(lambda method, template: method == "GET" and "{id}" in template, id=number)

    def visit_each_chip(self):
        self.bench = self.start()
        for chip in self.ask("GET", "/chips").json["chips"]:
            self.ask("PUT", "/gauge", {"chip": chip["name"], "straps": {"DISP": "L"}})
            self.bench.hold(60, current_ma=500, sb_v=1.3)
            self.look()
            for device in "emu", "dut", "both":
                self.ask("PUT", "/{device}/registers/{name}", {"mah": 100}, device=device,
                         name="NAC")
                self.ask("POST", "/{device}/button", device=device)
                self.ask("POST", "/{device}/reset", device=device)
            self.ask("GET", "/{device}/registers/{name}", device="emu", name="0x7f")
        self.try_all(lambda method, template: True)

    def visit_a_learning_cycle_with_a_faulty_chip(self):
        self.bench = self.start()
        self.ask("PUT", "/gauge", {"straps": {"SEG5": "L"}})
        self.ask("PUT", "/dut/faults", {"gain_error_pct": 20, "fault": "none"})
        for seconds, inputs in ((1000, {"sr_mv": 6.5, "sb_v": 1.2}), (3000, {"sr_mv": 2}),
                                (2, {"cell_v": 0.85}), (60, {"current_ma": 1300, "pack_v": 7.8})):
            self.ask("PUT", "/inputs", {**inputs, "temp_c": 25})
            self.ask("POST", "/clock/advance", {"seconds": seconds})
            self.look()
        self.ask("GET", "/history", query={"from_s": 0, "to_s": 100, "points": 3})
        self.run_and_look({"steps": [{"compare": "match"}]})
        self.ask("POST", "/compare/sync")
        self.ask("PUT", "/outputs/{name}", {"on": True}, name="charger")
        self.bench.hold(1, cell_v=2)
        self.ask("GET", "/outputs")
        self.bench.restart()
        self.ask("GET", "/status")

    def visit_another_simulated_pack(self):
        self.bench = self.start({"pack.chemistry": "li-ion"})
        self.ask("PUT", "/simulation", {
            "charge_pct": 50, "new_cells": True, "supervisor": True, "charger": "cc_cv_timer",
            "adc": "sampling", "chip": "bq2010", "straps": {"PROG1": "H"}, "capacity_mah": 900,
            "resistance_mohm": 200, "weak_cell_pct": 80, "charge_ma": 500, "charge_cell_v": 4.15,
            "load_ma": 400, "ambient_c": 20, "ripple_pct": 5, "pwm_hz": 2, "pwm_duty_pct": 40,
            "adc_gain_pct": 1, "adc_offset_uv": 5, "adc_noise_uv": 5, "adc_sb_noise_uv": 500})

    def visit_the_steps_of_a_job(self):
        self.bench = self.start()
        self.run_and_look({"period_s": 600, "steps": [
            {"fits": True}, {"restore": True}, {"adopt": True, "optional": True},
            {"charge": "full", "quiet_s": 120}, {"fill_gauge": True},
            {"discharge": "empty", "end_cell_v": 1, "good_pct": 70},
            {"learn": True, "same_within_pct": 20}, {"charge": 10}, {"verdicts": True}]})

    def visit_a_bare_chip(self):
        self.bench = self.start()
        self.ask("PUT", "/gauge", {"open_points": ""})
        self.ask("PUT", "/dut/faults", {key: value
                                        for key, value in self.bench.get("/dut/faults").items()
                                        if not key.endswith("_choices")})
        self.run_and_look({"period_s": 600, "steps": [{"examine": True}]})
        self.run_and_look({"period_s": 600, "steps": [
            {"needs": "simulation", "because": "it is a test"},
            {"characterize": ["nac_stops"], "warn_s": 0},
            {"expect": {"CPI": {"near": 0, "within": 0, "real_within": 1}}}]})

    def visit_lost_inputs_and_broken_wires(self):
        self.bench = self.start()
        self.ask("POST", "/runs", {"name": "faults", "description": "", "format": 1,
                                   "period_s": 1, "duration_s": 60, "exclusive": False})
        self.ask("PUT", "/inputs", {"mode": "cycle", "lost": True})
        for wire in "unplugged", "stuck_low", "cut_replies":
            self.ask("PUT", "/dut/faults", {"wire": wire})
            self.bench.advance(2)
            self.try_all(lambda method, template: re.search("{device}|sync|break", template))
            self.look()
        self.assertEqual(self.bench.status()["dut"]["nac"], None)
        self.try_all(lambda method, template: method != "POST" and "{id}" in template)

    def visit_runs_and_logs(self):
        self.bench = self.start()
        self.run_and_look(EVERY_STEP)
        self.ask("GET", "/runs", query={"before": 9, "limit": 1})
        self.ask("DELETE", "/runs/{id}", id=1)
        self.try_all(lambda method, template: "{id}" in template)
        for name in "nothing", "FLGS1", "RST":
            self.try_all(lambda method, template: "{name}" in template, name=name)
        for scenario in self.ask("GET", "/scenarios").json["scenarios"]:
            self.ask("GET", "/scenarios/{name}", name=scenario["id"])
        self.ask("POST", "/replay", b"Date Time;I [A]\n13.02.2024 10:00:00;1,5\n"
                 b"13.02.2024 10:00:01;1,5\n", {"current": "charge", "cells": 4})
        self.ask("POST", "/replay", b"$1;2;0;1;0;-150;12100;7310;0;250;0;11\n"
                 b"$1;2;600000;1;0;-150;12100;7260;-250;255;0;12\n")
        self.ask("POST", "/replay", b"t/s,I/A,U/V\n0,1.3,8.4\n5400,-1.3,7.2\n8400,-1.3,5.1\n"
                 b"8402,1.3,7.8\n8462,0,7.8\n")
        self.ask("POST", "/replay", b"0,1\n1,-1\n", {"time-column": "1", "current-column": "2",
                                                     "time-unit": "s", "current-unit": "A"})
        self.ask("GET", "/inputs")

    def visit_a_run_under_way(self):
        self.bench = self.start()
        self.ask("POST", "/runs", {"speed": 1, "steps": [{"until": {"MCV": 1}, "timeout_s": 9000}]})
        wait_until(lambda: self.ask("GET", "/runs/{id}", id=1).json["steps"][0]["doing"])

    def visit_a_pack(self):
        self.bench = self.start()
        self.ask("POST", "/packs", PACK)
        self.ask("PUT", "/packs/{id}", PACK, id=1)
        self.bench.run({"wait_s": 1})
        self.ask("PUT", "/runs/{id}", {"name": "first", "notes": "", "pack_id": 1}, id=1)
        self.ask("GET", "/runs", query={"pack": 1, "q": "first", "from": "2000-01-01",
                                        "to": "2999-01-01T00:00:00Z"})
        self.try_all(lambda method, template: method == "GET" and "pack" in template)
        self.ask("PUT", "/pack", {"id": 1})
        self.ask("GET", "/status")
        self.ask("POST", "/dut/backup")
        self.ask("POST", "/dut/restore", {"id": 1, "registers": ["LMD"]})
        self.ask("GET", "/backups", query={"pack": "1", "before": 9, "limit": 1})
        self.ask("DELETE", "/backups/{id}", id=2)
        for wire in "unplugged", "stuck_low", "none":
            self.bench.put("/dut/faults", wire=wire)
            self.try_all(lambda method, template: re.search("dut/(backup|restore)", template))
        self.ask("POST", "/runs", {})
        self.ask("PUT", "/packs/{id}", {"cells": 4}, id=1, status=409)
        self.ask("POST", "/runs/{id}/stop", id=2)
        self.bench.wait_for_run(self.ask("POST", "/runs", self.bench.get("/scenarios/pack-test")
                                         ).json["id"])
        self.ask("GET", "/packs/{id}/history", id=1)
        self.ask("PUT", "/pack", {"id": None})
        self.ask("DELETE", "/packs/{id}", id=1)
        self.try_all(lambda method, template: re.search("pack|backups|restore", template))
        self.bench = self.start({"dq.host": "off"})
        self.ask("POST", "/dut/backup", status=409)

    def visit_a_damaged_store(self):
        self.bench = self.start()
        self.bench.stop()
        (self.bench.settings["store.dir"] / "bqbench.db").write_text("damaged")
        self.bench.start()
        self.ask("POST", "/store/check")

    def visit_a_trip(self):
        self.bench = self.start({"limits.on_max_s": 1})
        self.run_and_look({"stop_on_trip": True,
                           "steps": [{"outputs": {"charger": True}}, {"wait_s": 2}]})

    def visit_identify(self):
        self.bench = self.start()
        self.bench.hold(100, current_ma=1000)
        self.ask("POST", "/dut/identify", {"current_ma": 1000, "sense_mohm": 5, "watch_s": 5})
        self.ask("PUT", "/gauge", {"chip": "bq2010", "straps": "PROG6=H"})
        self.ask("POST", "/dut/identify", {})
        for wire, status in ("unplugged", 504), ("stuck_low", 502):
            self.ask("PUT", "/dut/faults", {"wire": wire})
            self.ask("POST", "/dut/identify", {}, status=status)
        self.bench = self.start({"dq.host": "off"})
        self.ask("POST", "/dut/identify", {}, status=409)

    def visit_advice(self):
        self.bench = self.start({"dq.host": "off"})
        self.ask("GET", "/straps", query={"chip": "bq2010", "capacity_mah": 900, "sense_mohm": 50})
        self.ask("POST", "/scenarios/check", {"steps": [{"compare": "match"}]}, status=409)

    def visit_a_leased_bench(self):
        self.bench = self.start()
        holder = {"Bqbench-Lease": self.ask("POST", "/lease", {"holder": "a", "seconds": 9000}
                                            ).json["id"]}
        self.bench.call("POST", "/runs", {}, holder)
        self.try_all(lambda method, template: method != "GET")
        self.bench.headers = holder
        self.ask("PUT", "/lease", {"seconds": 9000})
        self.look()
        self.ask("DELETE", "/lease")

    def visit_an_adc(self):
        adc, missing = IioFiles(self.scratch()), self.scratch() / "missing"
        self.bench = self.start({**adc.settings, "source.sb_scale": 1, "gpio.chip": missing,
                                 "outputs.load": 25, "dq.slave": 5})
        wait_for_inputs(self.bench)
        self.try_all(lambda method, template: method == "GET" or "calibration" in template)
        self.run_and_look({"steps": [{"wait_s": 0.1}]})
        # Each takes 2 s, and differs from these only in its key.
        for key in "current_ma", "sr_mv", "pack_v", "cell_v", "sb_v":
            self.contract.check_request(OPERATIONS["POST", API + "/calibration"], {}, {}, {key: 1})
            self.assertProblem(self.bench.request("POST", "/calibration", {key: "x"}), 400,
                               "must be a number")
        adc.sr_file.unlink()
        wait_for_inputs(self.bench, False)
        self.look()

    def visit_hardware_that_never_came(self):
        missing = self.scratch() / "missing"
        self.bench = self.start({"source.type": "ads131m02", "source.device": missing,
                                 "gpio.chip": missing, "dq.host": 20, "temperature.file": missing,
                                 "stimulus.type": "iio", "stimulus.device": missing})
        self.look()

    def visit_a_serial_adapter(self):
        pack = SerialPack(self.scratch())
        self.addCleanup(pack.unplug)
        pack.plug()
        self.bench = self.start({"dq.host": pack.path})
        wait_until(lambda: self.bench.status()["dut"]["registers"], "a reading")
        self.look()
        pack.resets, pack.registers[10] = True, 150  # a bq2010's DMF
        self.ask("POST", "/dut/backup")
        self.ask("POST", "/{device}/reset", device="dut")

    def visit_a_full_store(self):
        self.bench = self.start({"store.max_mb": 1})
        self.bench.post("/runs", period_s=0.1)

        def is_full():
            self.bench.advance(300)
            return self.bench.get("/runs/1")["samples_lost"]
        wait_until(is_full, "the store being full")
        self.ask("POST", "/runs/{id}/stop", id=1)
        self.ask("POST", "/runs", {}, status=507)

    def visit_the_stream(self):
        self.bench = self.start()
        connection = self.bench.connect()
        self.addCleanup(connection.close)
        connection.request("GET", API + "/events")
        stream, waiting = connection.getresponse(), {"status", "event"}
        self.contract.check_reply(OPERATIONS["GET", API + "/events"], stream.status,
                                  stream.headers, b"")
        self.bench.put("/dut/registers/BATID", value=1)

        def has_given_both():
            lines = iter(lambda: next(stream).decode().strip(), "")
            message = dict(line.split(": ", 1) for line in lines)
            if kind := message.get("event"):
                self.contract.validate(json.loads(message["data"]),
                                       {"$ref": f"#/components/schemas/{kind.title()}"}, kind)
                waiting.discard(kind)
            return not waiting
        wait_until(has_given_both, "the stream giving a status and an event")

    def visit_from_another_site(self):
        self.bench = self.start()
        self.bench.headers["Origin"] = "http://example.com"
        self.try_all(lambda method, template: True)
        self.ask("GET", "/events", status=403)

    def test_every_reply_fits_and_everything_documented_is_seen(self):
        self.contract = Contract()
        for name in vars(Replies):
            if name.startswith("visit_"):
                with self.subTest(name):
                    getattr(self, name)()
        self.assertEqual(self.contract.unseen(), ([], []))


if __name__ == "__main__":
    unittest.main()
