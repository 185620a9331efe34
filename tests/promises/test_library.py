"""A program that was built against the released libbqgauge runs with today's."""

import os
import re
import shutil
import subprocess

from harness import BUILD, PATIENCE_S, TOP
from release import RELEASE, ReleaseTest

OLD_LIBRARY = RELEASE / "build/.libs/libbqgauge.so"
LIBRARY = BUILD / ".libs/libbqgauge.so"
# The library hands out each chip by itself, so that one may grow at its end. Callers hold all
# others, or step through arrays of them.
MAY_GROW = {"bq_chip"}
PRIVATE = {"bq_state"}


def run(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                          timeout=PATIENCE_S, **options)


def layout_terms():
    """Each size, offset and constant that the released header compiles into a program."""
    header = re.sub(r"/\*.*?\*/", "", (RELEASE / "gauge/bqgauge.h").read_text(), flags=re.S)
    for name, body in re.findall(r"^struct (\w+) \{(.*?)\};", header, re.S | re.M):
        if name not in MAY_GROW:
            yield f"sizeof(struct {name})"
        for member in re.findall(r"(\w+)(?:\[\w+\])?[,;]", body):
            if name not in PRIVATE and member != "reserved":
                yield f"offsetof(struct {name}, {member})"
    # There may be more events; a caller that knows fewer ignores their bits.
    yield from sorted(set(re.findall(r"\bBQ_\w+", header)) - {"BQ_EVENT_COUNT"})


class Library(ReleaseTest):
    def layout(self, folder):
        program = self.scratch() / "layout"
        lines = "".join(f'printf("{term} %zu\\n", (size_t){term});\n' for term in layout_terms())
        run("cc", "-x", "c", "-I", folder, "-o", program, "-", check=True,
            input=f'#include <stdio.h>\n#include "bqgauge.h"\nint main(void) {{\n{lines}}}\n')
        return set(run(program, check=True).stdout.splitlines())

    def moved(self, folder):
        return sorted(self.layout(RELEASE / "gauge") - self.layout(folder))

    def abidiff(self, library):
        return run("abidiff", "--no-added-syms", "--leaf-changes-only", "--suppressions",
                   TOP / "tests/promises/libbqgauge.abignore", OLD_LIBRARY, library)

    def test_abidiff_finds_no_change(self):
        self.assertIn(".debug_info", run("readelf", "--sections", LIBRARY).stdout)
        done = self.abidiff(LIBRARY)
        self.assertEqual(done.returncode, 0, done.stdout)

    def test_no_struct_has_grown_and_nothing_has_moved(self):
        self.assertEqual(self.moved(TOP / "gauge"), [])

    def test_both_checks_fail_when_a_callers_struct_grows(self):
        folder = self.scratch()
        header = shutil.copytree(RELEASE / "gauge", folder / "gauge") / "bqgauge.h"
        header.write_text(re.sub(r"(struct bq_(config|registers) \{[^}]*)", r"\1 int more;",
                                 header.read_text()))
        run("cc", "-g", "-shared", "-fPIC", "-I", folder, "-Wl,-soname,libbqgauge.so.1", "-o",
            folder / "grown.so", *(folder / "gauge").glob("*.c"), check=True)
        done, moved = self.abidiff(folder / "grown.so"), " ".join(self.moved(folder / "gauge"))
        self.assertNotEqual(done.returncode, 0)
        for name in "struct bq_config", "struct bq_registers":
            self.assertIn(name, done.stdout)
            self.assertIn(f"sizeof({name})", moved)

    def test_a_released_program_gives_the_same(self):
        program = self.scratch() / "program"
        run("cc", "-I", RELEASE / "gauge", "-o", program, RELEASE / "tests/install/user_program.c",
            OLD_LIBRARY, check=True)
        old, new = (run(program, env={**os.environ, "LD_LIBRARY_PATH": str(library.parent)},
                        check=True).stdout for library in (OLD_LIBRARY, LIBRARY))
        self.assertTrue(old)
        self.assertEqual(new, old)
