libdaemon_a_SOURCES += daemon/compare/compare.c daemon/compare/compare.h \
	daemon/compare/comparison.h daemon/compare/judge.c daemon/compare/verdict.c \
	daemon/compare/courses.c daemon/compare/courses.h daemon/compare/counting.c \
	daemon/compare/envelope.c daemon/compare/envelope.h \
	daemon/compare/explain.c daemon/compare/explain.h \
	daemon/compare/pace.c daemon/compare/pace.h daemon/compare/range.h \
	daemon/compare/rows.c daemon/compare/rows.h \
	daemon/compare/senses.c daemon/compare/senses.h daemon/compare/tolerance.h
