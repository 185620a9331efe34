AC_PREREQ([2.69])
AC_INIT([bqbench], [1.1.0])
AC_CONFIG_SRCDIR([gauge/bqgauge.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
: "${AR_FLAGS=cr}"
AC_SUBST([ARFLAGS], [cr])
AM_PROG_AR
AC_PROG_LN_S
AC_SYS_LARGEFILE
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AM_PATH_PYTHON([3.9], [], [:])

PKG_CHECK_MODULES([GPIOD], [libgpiod >= 1.6])
PKG_CHECK_EXISTS([libgpiod >= 2], [gpiod_api=2], [gpiod_api=1])
AM_CONDITIONAL([GPIOD_V2], [test "$gpiod_api" = 2])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.14])
PKG_CHECK_MODULES([DAEMON], [libmicrohttpd >= 0.9.75 inih sqlite3 libcmark-gfm])
PKG_CHECK_MODULES([CURL], [libcurl])
PKG_CHECK_MODULES([CHECK], [check >= 0.15], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])
AM_CONDITIONAL([HAVE_PYTHON], [test "$PYTHON" != :])

dnl ARMv6, which 32-bit Raspberry Pi OS is built for, has no instruction for these.
AC_MSG_CHECKING([for what 64-bit atomics need])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[_Atomic unsigned long long count;]], [[return (int)++count;]])],
  [], [ATOMIC_LIBS=-latomic])
AC_MSG_RESULT([${ATOMIC_LIBS:-nothing}])
AC_SUBST([ATOMIC_LIBS])

AC_ARG_WITH([systemd],
  [AS_HELP_STRING([--without-systemd], [leave out readiness and watchdog messages])],
  [], [with_systemd=check])
AS_IF([test "$with_systemd" != no],
  [PKG_CHECK_MODULES([SYSTEMD], [libsystemd],
    [with_systemd=yes
     AC_DEFINE([HAVE_SYSTEMD], [1], [Define to send readiness and watchdog messages.])],
    [AS_IF([test "$with_systemd" = yes], [AC_MSG_ERROR([libsystemd is missing])])
     with_systemd=no])])
AM_CONDITIONAL([HAVE_SYSTEMD], [test "$with_systemd" = yes])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_CONFIG_FILES([Makefile gauge/bqgauge.pc])
AC_OUTPUT

AC_MSG_NOTICE([

  $PACKAGE_STRING
    prefix        $prefix
    libgpiod API  $gpiod_api
    systemd       $with_systemd
    unit tests    $have_check
    API tests     $PYTHON
])
