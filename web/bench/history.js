/* The bench's recent past, which the daemon keeps, so that a reload loses none of it. */
import { bench, onStatus } from '../core/bench.js';
import { benchLabel, isChipAlone, temperatureLabel } from '../core/provenance.js';
import { timeChart } from '../chart/chart.js';
import { panel, setTag, tag } from '../widgets/parts.js';

export function historyPanel() {
  const [source, temperatureSource] = [tag(), tag()];
  const chart = timeChart(
    () =>
      bench.status && {
        path: '/history',
        totalsPath: '/history/totals',
        identity: `${bench.status.started_at} ${bench.status.chip} ${bench.status.pack.id}`,
        endS: bench.status.time_s,
        revision: bench.revision,
        chipAlone: isChipAlone(bench.status),
      },
    { temperatureRemark: temperatureSource },
  );
  const element = panel('History', [source, chart.tools], chart.element);

  onStatus(element, (status) => {
    const temperature = temperatureLabel(status.inputs);
    setTag(source, benchLabel(status));
    setTag(temperatureSource, bench.live && temperature.tone === 'warn' ? temperature : null);
  });
  return element;
}
