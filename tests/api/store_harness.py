"""Looks into a store from outside, and makes one as the first release left it."""

import contextlib
import csv
import io
import sqlite3

from harness import TOP


def rows_of(bench, number):
    text = bench.request("GET", f"/runs/{number}/export.csv").text
    return list(csv.DictReader(io.StringIO(text)))


def database(folder):
    return contextlib.closing(sqlite3.connect(folder / "bqbench.db"))


def problem_text(bench, name):
    return "".join(p["text"] for p in bench.status()["problems"] if p["name"] == name)


def make_released_store(folder, runs=1):
    """Format 1, with its tables in the order that the release made them, and copies of one run."""
    lines = (TOP / "tests/api/store-format-1.sql").read_text().splitlines()
    tables = [line for name in ("state", "runs", "details", "samples", "overview", "events")
              for line in lines if line.startswith(f"CREATE TABLE {name} ")]
    with database(folder) as db:
        db.executescript("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;" +
                         "\n".join(tables + [line for line in lines if line not in tables]))
        db.execute("CREATE TEMP TABLE more AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL"
                   " SELECT i + 1 FROM n WHERE i < ?) SELECT i FROM n WHERE i > 1", (runs,))
        db.execute("INSERT INTO runs SELECT i, json_set(summary, '$.id', i) FROM more, runs")
        for table in "details", "samples", "events":
            columns = [row[1] for row in db.execute(f"PRAGMA table_info({table})")][1:]
            db.execute(f"INSERT INTO {table} SELECT i, {', '.join(columns)} FROM more, {table}")
        db.commit()


def released_rows(folder):
    """Every row of the first release's tables, but for the emulation's state, which moves on."""
    with database(folder) as db:
        return {table: db.execute(f"SELECT * FROM {table}").fetchall()
                for table in ("runs", "details", "samples", "overview", "events")}
