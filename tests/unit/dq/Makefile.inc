check_PROGRAMS += tests/unit/test_dq
tests_unit_test_dq_SOURCES = $(UNIT_MAIN) tests/unit/dq/fake_wire.c tests/unit/dq/fake_wire.h \
	tests/unit/dq/fake_chip.c tests/unit/dq/fake_chip.h tests/unit/dq/decoders.c \
	tests/unit/dq/host.c tests/unit/dq/mirror.c tests/unit/dq/sim.c tests/unit/dq/slave.c \
	tests/unit/dq/trace.c tests/unit/dq/wiring.c tests/unit/dq/onlooker.c \
	tests/unit/dq/fake_adapter.c tests/unit/dq/fake_adapter.h tests/unit/dq/serial.c \
	tests/unit/dq/polling.c
tests_unit_test_dq_LDADD = $(UNIT_LIBS)
