/* The ways into the manual, which the daemon serves. */
import { el } from '../core/dom.js';
import { manualLink, panel } from '../widgets/parts.js';

const PAGES = {
  'guide-usb': 'Read a pack with a USB adapter',
  'guide-bench': 'Build the bench',
  'guide-test-pack': 'Test a pack',
  'guide-new-cells': 'Fit new cells',
  'guide-bare-chip': 'Test a bare chip',
  'guide-stand-in': 'Stand in for a chip',
  'guide-ci': 'Run it from CI',
  troubleshooting: 'From symptom to cure',
  glossary: 'Glossary',
  index: 'Every page',
};

export function manualPanel() {
  return panel(
    'Manual',
    [],
    el(
      'ul',
      { class: 'pages' },
      ...Object.entries(PAGES).map(([page, title]) => el('li', {}, manualLink(page, title))),
    ),
  );
}
