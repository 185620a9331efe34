noinst_LIBRARIES += libcommon.a
libcommon_a_SOURCES = common/error.c common/error.h common/text.c common/text.h
libcommon_a_SOURCES += common/setup.c common/setup.h
