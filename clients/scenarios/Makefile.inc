scenariosdir = $(pkgdatadir)/scenarios
dist_scenarios_DATA = \
	clients/scenarios/bare-chip.json \
	clients/scenarios/bq2010-filter.json \
	clients/scenarios/bq2010-warm.json \
	clients/scenarios/bq2011j-overload.json \
	clients/scenarios/bq2050-cold.json \
	clients/scenarios/characterize.json \
	clients/scenarios/charge-efficiency.json \
	clients/scenarios/chip-check.json \
	clients/scenarios/cold.json \
	clients/scenarios/discharge-rates.json \
	clients/scenarios/hot-charge.json \
	clients/scenarios/learning-cycle.json \
	clients/scenarios/led-test.json \
	clients/scenarios/pack-test-storage.json \
	clients/scenarios/pack-test.json \
	clients/scenarios/re-cell.json \
	clients/scenarios/reset.json \
	clients/scenarios/self-discharge.json \
	clients/scenarios/thresholds.json \
	clients/scenarios/worn-pack.json
