EXTRA_DIST += tests/install/booted.sh tests/install/test_installed.py tests/install/test_unit.py \
	tests/install/user_program.c

if HAVE_PYTHON
installcheck-local:
	BQBENCH_BUILD='$(DESTDIR)$(bindir)' BQBENCH_LIBDIR='$(DESTDIR)$(libdir)' \
		$(PYTHON) -B $(srcdir)/tests/install/test_installed.py
endif
