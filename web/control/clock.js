/* The simulated clock: any speed, and jumps ahead. */
import { send } from '../core/api.js';
import { onStatus } from '../core/bench.js';
import { clock, DAY_S, HOUR_S, MINUTE_S } from '../core/format.js';
import { form, submitButton } from '../widgets/actions.js';
import { field, follow, numberInput, select } from '../widgets/fields.js';
import { manualLink, panel, row } from '../widgets/parts.js';

export function clockPanel() {
  const [speed, amount] = [numberInput({ min: 0 }), numberInput({ min: 0, value: 10 })];
  const unit = select([
    [1, 'seconds'],
    [MINUTE_S, 'minutes'],
    [HOUR_S, 'hours'],
    [DAY_S, 'days'],
  ]);
  const advance = async () => {
    /** @type {{time_s: number}} */
    const reply = await send('POST', '/clock/advance', {
      seconds: amount.valueAsNumber * Number(unit.value),
    });
    return `The clock got to ${clock(reply.time_s)}.`;
  };
  const element = panel(
    'Clock',
    [manualLink('simulation')],
    row(
      form(
        () => send('PUT', '/clock', { speed: speed.valueAsNumber }),
        row(field('Times real time', speed), submitButton('Set speed', { class: '' })),
      ),
      form(
        advance,
        row(
          field('Advance by', amount),
          field('Unit', unit),
          submitButton('Advance', { class: '' }),
        ),
      ),
    ),
  );

  unit.value = String(MINUTE_S);
  onStatus(element, (status) => {
    element.hidden = !status.inputs.simulated;
    follow(speed, status.speed);
  });
  return element;
}
