libshared_a_SOURCES += lib/reply/reply.c lib/reply/reply.h lib/reply/show.c lib/reply/show.h
