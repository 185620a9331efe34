libshared_a_SOURCES += lib/dq/view.c lib/dq/view.h lib/dq/words.c lib/dq/words.h
