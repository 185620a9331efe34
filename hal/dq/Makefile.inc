libhal_a_SOURCES += hal/dq/wiring.h hal/dq/port.h hal/dq/port_gpio.c hal/dq/line.c hal/dq/line.h \
	hal/dq/master.h hal/dq/master_frame.c hal/dq/master_job.c hal/dq/host.c hal/dq/host.h \
	hal/dq/responder.c hal/dq/responder.h hal/dq/mirror.c hal/dq/mirror.h \
	hal/dq/slave.c hal/dq/slave.h hal/dq/trace.c hal/dq/trace.h hal/sim/wire.c hal/sim/wire.h
