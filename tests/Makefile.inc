TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(PYTHON)
AM_TESTS_ENVIRONMENT = BQBENCH_BUILD='$(abs_builddir)' PYTHONDONTWRITEBYTECODE=1; \
	export BQBENCH_BUILD PYTHONDONTWRITEBYTECODE;

# Each Check program is its suites and tests/unit/main.c.
UNIT_MAIN = tests/unit/main.c tests/unit/unit.h
UNIT_LIBS = libdaemon.a $(BASE_LIBS) $(SYSTEM_LIBS) $(DAEMON_LIBS) $(CHECK_LIBS)

if HAVE_CHECK
TESTS += $(check_PROGRAMS)
include tests/unit/text/Makefile.inc
include tests/unit/gauge/Makefile.inc
include tests/unit/dq/Makefile.inc
include tests/unit/adc/Makefile.inc
include tests/unit/world/Makefile.inc
include tests/unit/logfile/Makefile.inc
include tests/unit/compare/Makefile.inc
include tests/unit/bare/Makefile.inc
include tests/unit/identify/Makefile.inc
include tests/unit/daemon/Makefile.inc
include tests/unit/bench/Makefile.inc
endif

# tests/api/test_*.py drive the built programs from outside.
include tests/api/Makefile.inc
include tests/browser/Makefile.inc
include tests/rig/Makefile.inc
include tests/install/Makefile.inc

EXTRA_DIST += tests/fuzz tests/promises
include tests/bench/Makefile.inc
