/* What has been shown of each of the chip's functions. */
import { bench, onStatus } from '../core/bench.js';
import { verdictLabel } from '../core/provenance.js';
import { findingList } from '../widgets/findings.js';
import { manualLink, panel, setTag, tag } from '../widgets/parts.js';

export function healthPanel() {
  const [source, checks] = [tag(), findingList('Checks')];
  const element = panel('What was tested', [source, manualLink('compare')], checks.element);

  onStatus(element, (status) => {
    element.hidden = !status.dut;
    setTag(source, verdictLabel(status));
    checks.show(bench.live ? status.health.checks : []);
  });
  return element;
}
