EXTRA_DIST += tests/api/harness.py $(API_TESTS)
if HAVE_PYTHON
TESTS += $(API_TESTS)
endif

API_TESTS = tests/api/test_worked_values.py

API_TESTS += tests/api/test_replay.py
