# ./dev browser runs these, and ./dev lint uses the same tools. A build needs none of them.
EXTRA_DIST += .npmrc eslint.config.js package.json package-lock.json tsconfig.json \
	tests/browser/access.test.mjs \
	tests/browser/accessibility.test.mjs \
	tests/browser/bench.mjs \
	tests/browser/captures.test.mjs \
	tests/browser/chromium.mjs \
	tests/browser/control.test.mjs \
	tests/browser/daemon.mjs \
	tests/browser/glance.test.mjs \
	tests/browser/harness.mjs \
	tests/browser/jobs.test.mjs \
	tests/browser/registers.test.mjs \
	tests/browser/report.test.mjs \
	tests/browser/runs.test.mjs
