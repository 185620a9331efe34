check_PROGRAMS += tests/unit/test_world
tests_unit_test_world_SOURCES = $(UNIT_MAIN) tests/unit/world/cells.c tests/unit/world/chargers.c \
	tests/unit/world/course.c tests/unit/world/course.h tests/unit/world/meter.c \
	tests/unit/world/charge_end.c tests/unit/world/curve.c \
	tests/unit/world/pack.c tests/unit/world/real_logs.c tests/unit/world/simulation.c
tests_unit_test_world_LDADD = $(UNIT_LIBS)
