# Built by ./dev bench only.
EXTRA_PROGRAMS += tests/bench/core
tests_bench_core_SOURCES = tests/bench/core.c
tests_bench_core_LDADD = libgauge.a libhal.a
CLEANFILES += tests/bench/core$(EXEEXT)
EXTRA_DIST += tests/bench/measure.py tests/bench/packs.py
EXTRA_DIST += tests/bench/jobs.py
