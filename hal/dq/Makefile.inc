libhal_a_SOURCES += hal/dq/wiring.h hal/dq/port.h hal/dq/port_gpio.c hal/dq/line.c hal/dq/line.h \
	hal/dq/job.c hal/dq/job.h hal/dq/master.c hal/dq/master.h hal/dq/uart.c hal/dq/uart.h \
	hal/dq/host.c hal/dq/host.h hal/dq/host_kind.h hal/dq/host_listen.c hal/dq/host_real.c \
	hal/dq/host_sim.c hal/dq/answer.c hal/dq/answer.h hal/dq/responder.c hal/dq/responder.h \
	hal/dq/mirror.c hal/dq/mirror.h hal/dq/slave.c hal/dq/slave.h hal/dq/trace.c hal/dq/trace.h \
	hal/serial.c hal/serial.h hal/sim/wire.c hal/sim/wire.h
