/* Decoding a logic analyser's capture. */
import { button, field, shows, suite, upload } from './harness.mjs';

/** A read of FLGS1 that gives 50h, as Logic 2 exports it, from a chip whose 1 is too short. */
function capture() {
  const bits = (byte, oneUs) => [...Array(8).keys()].map((n) => ((byte >> n) & 1 ? oneUs : 1700));
  const rows = ['Time [s],Clock,<b>DQ</b>', '0,0,1'];
  [3200, ...bits(0x01, 200), ...bits(0x50, 450)].forEach((lowUs, index) => {
    const fallUs = 1000 + index * 4400;
    rows.push(`${fallUs / 1e6},0,0`, `${(fallUs + lowUs) / 1e6},0,1`);
  });
  return `${rows.join('\n')}\n`;
}

suite('captures', (test) => {
  test('an upload is shown in the place of the wire, with what is wrong in it', async (ui) => {
    await ui.open('dq');
    const panel = ui.panel('Decode a capture');
    await upload(field(panel, 'Capture file'), 'drill.csv', capture());
    await button(panel, 'Decode').click();
    await shows(panel, /drill\.csv: <b>DQ<\/b> has 1 whole read .* took 450 us/);
    await shows(ui.panel('Waveform'), /from a capture.*FLGS1.*50h/i);
    await shows(ui.panel('Timing against the data sheet'), /450–450 500–750 2 of 2/);

    ui.expectFailedRequests('400');
    await field(panel, 'Channel').fill('D7');
    await button(panel, 'Decode').click();
    await shows(ui.outcome('Decode a capture'), /no channel 'D7'; there are Clock/);
    await button(ui.page, 'Back to the wire').click();
    await shows(ui.panel('Waveform'), /^(?!.*from a capture).* ok .* Hold /i);
  });
});
