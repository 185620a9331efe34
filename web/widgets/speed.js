/* Buttons for the simulated clock's usual speeds. */
import { send } from '../core/api.js';
import { onStatus } from '../core/bench.js';
import { button, buttonGroup, setPressed } from './actions.js';

export const SPEEDS = [0, 1, 10, 60, 600, 3600];

/** @param {number} speed */
export function speedText(speed) {
  return `${speed}×`;
}

export function speedButtons() {
  const buttons = SPEEDS.map((speed) =>
    button(speed ? speedText(speed) : 'Pause', () => send('PUT', '/clock', { speed })),
  );
  const group = buttonGroup('Clock speed', buttons);

  onStatus(group, (status) => {
    buttons.forEach((element, index) => setPressed(element, SPEEDS[index] === status.speed));
  });
  return group;
}
