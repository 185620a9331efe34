OPENAPI_PARTS = \
	daemon/http/openapi/base.json \
	daemon/http/openapi/status.json \
	daemon/http/openapi/registers.json \
	daemon/http/openapi/compare.json \
	daemon/http/openapi/identify.json \
	daemon/http/openapi/dq.json \
	daemon/http/openapi/captures.json \
	daemon/http/openapi/faults.json \
	daemon/http/openapi/gauge.json \
	daemon/http/openapi/inputs.json \
	daemon/http/openapi/simulation.json \
	daemon/http/openapi/replay.json \
	daemon/http/openapi/outputs.json \
	daemon/http/openapi/lease.json \
	daemon/http/openapi/runs.json \
	daemon/http/openapi/findings.json \
	daemon/http/openapi/store.json \
	daemon/http/openapi/packs.json \
	daemon/http/openapi/backups.json \
	daemon/http/openapi/advice.json \
	daemon/http/openapi/scenarios.json

# The API's description goes into the program, so that the two cannot be of different releases.
openapi.c: $(OPENAPI_PARTS) daemon/http/openapi/Makefile.inc
	$(AM_V_GEN){ echo 'const unsigned char openapi_parts[] = {'; \
		for part in $(OPENAPI_PARTS); do \
			sed 's/^ *//' $(srcdir)/$$part | od -An -v -tu1 | sed 's/[0-9][0-9]*/&,/g'; echo '0,'; \
		done; echo '0};'; } >$@
EXTRA_DIST += $(OPENAPI_PARTS)
CLEANFILES += openapi.c
