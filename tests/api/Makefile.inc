EXTRA_DIST += tests/api/harness.py $(API_TESTS)
if HAVE_PYTHON
TESTS += $(API_TESTS)
endif

API_TESTS = tests/api/test_worked_values.py \
	tests/api/test_registers.py \
	tests/api/test_compare.py \
	tests/api/test_health.py \
	tests/api/test_outputs.py \
	tests/api/test_safety.py \
	tests/api/test_scenarios.py \
	tests/api/test_storage.py \
	tests/api/test_http.py
EXTRA_DIST += tests/api/store-format-1.sql tests/api/store-format-2.sql tests/slow/crash.py

API_TESTS += tests/api/test_replay.py tests/api/test_replay_bench.py tests/api/test_judge.py

EXTRA_DIST += tests/api/contract.py tests/api/iio_bench.py tests/api/routes.py
API_TESTS += tests/api/test_access.py tests/api/test_lan.py tests/api/test_metrics.py \
	tests/api/test_bare_chip.py \
	tests/api/test_open_points.py \
	tests/api/test_openapi.py tests/api/test_service.py

EXTRA_DIST += tests/api/client_harness.py
API_TESTS += tests/api/test_client_commands.py tests/api/test_client_doctor.py \
	tests/api/test_client_runs.py tests/api/test_client_usage.py

API_TESTS += tests/api/test_iio.py tests/api/test_temperature.py

API_TESTS += tests/api/test_client_lease.py

EXTRA_DIST += tests/api/false_clock.c tests/api/false_clock.py tests/api/store_harness.py
API_TESTS += tests/api/test_store_damage.py tests/api/test_store_dates.py \
	tests/api/test_store_disk.py tests/api/test_store_migration.py

EXTRA_DIST += tests/api/job_sweep.py
API_TESTS += tests/api/test_simulation.py tests/api/test_jobs.py
API_TESTS += tests/api/test_backups.py tests/api/test_packs.py tests/api/test_report.py
API_TESTS += tests/api/test_client_packs.py
API_TESTS += tests/api/test_honest_runs.py tests/api/test_identify.py
API_TESTS += tests/api/test_samples.py tests/api/test_stimulus.py
API_TESTS += tests/api/test_advice.py tests/api/test_totals.py

EXTRA_DIST += tests/api/serial_pack.py
API_TESTS += tests/api/test_dq_serial.py

EXTRA_DIST += tests/api/waveforms.py
API_TESTS += tests/api/test_captures.py tests/api/test_captures_sigrok.py

EXTRA_DIST += tests/api/pages.py
API_TESTS += tests/api/test_guides.py tests/api/test_manual.py
