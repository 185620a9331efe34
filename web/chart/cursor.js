/* The cursor across a stack of plots: point to read values, and drag to zoom. */
import { el } from '../core/dom.js';

const LEAST_DRAG_PX = 8;
const KEY_STEP = 0.01;

/**
 * Places are shares of the time axis, from 0 at its left to 1 at its right.
 * @param {HTMLElement} stack
 * @param {() => {x: number, w: number}} area
 * @param {(place: number | null) => void} point
 * @param {(from: number, to: number) => void} zoom
 */
export function addCursor(stack, area, point, zoom) {
  const cursor = el('div', { class: 'cursor', hidden: true });
  /** @type {number | null} */
  let anchor = null;
  /** @type {number | null} */
  let place = null;

  const clamp = (/** @type {number} */ share) => Math.min(1, Math.max(0, share));
  const placeOf = (/** @type {PointerEvent} */ { clientX }) =>
    clamp((clientX - stack.getBoundingClientRect().left - area().x) / area().w);

  /** @param {number | null} to */
  function move(to) {
    place = to;
    cursor.hidden = to === null;
    if (to === null) anchor = null;
    else {
      cursor.style.left = `${area().x + area().w * Math.min(to, anchor ?? to)}px`;
      cursor.style.width = `${area().w * Math.abs(to - (anchor ?? to))}px`;
    }
    point(to);
  }

  stack.append(cursor);
  stack.addEventListener('pointerdown', (event) => {
    if (event.button !== 0) return;
    anchor = placeOf(event);
    stack.setPointerCapture(event.pointerId);
    move(anchor);
  });
  stack.addEventListener('pointermove', (event) => move(placeOf(event)));
  stack.addEventListener('pointerup', (event) => {
    const [from, to] = [anchor, placeOf(event)];
    anchor = null;
    move(to);
    if (from !== null && Math.abs(to - from) * area().w >= LEAST_DRAG_PX) {
      zoom(Math.min(from, to), Math.max(from, to));
    }
  });
  /* A finger leaves as it lifts, which would take away the values that it asked for. */
  stack.addEventListener('pointerleave', ({ pointerType }) => {
    if (pointerType !== 'touch') move(null);
  });
  for (const type of ['pointercancel', 'blur']) stack.addEventListener(type, () => move(null));
  stack.addEventListener('keydown', (event) => {
    const step = { ArrowLeft: -KEY_STEP, ArrowRight: KEY_STEP }[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    move(clamp((place ?? 1) + step));
  });
}
