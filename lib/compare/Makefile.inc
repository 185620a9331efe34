libshared_a_SOURCES += \
	lib/compare/compare.c \
	lib/compare/compare.h \
	lib/compare/comparison.h \
	lib/compare/counting.c \
	lib/compare/courses.c \
	lib/compare/courses.h \
	lib/compare/envelope.c \
	lib/compare/envelope.h \
	lib/compare/explain.c \
	lib/compare/explain.h \
	lib/compare/judge.c \
	lib/compare/pace.c \
	lib/compare/pace.h \
	lib/compare/range.h \
	lib/compare/rows.c \
	lib/compare/rows.h \
	lib/compare/senses.c \
	lib/compare/senses.h \
	lib/compare/tolerance.h \
	lib/compare/verdict.c
