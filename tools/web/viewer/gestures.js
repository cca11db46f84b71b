// Turns the mouse, fingers and keys into movements along an axis. The plain wheel and vertical
// swipes are left to scroll the page.

/**
 * Places and distances are fractions of the element's width.
 * @typedef {object} Movements
 * @property {(distance: number) => void} pan
 * @property {(factor: number, about?: number) => void} zoom above 1 is closer
 * @property {(place: number) => void} pick
 */

const TAP_PIXELS = 5;

/**
 * @param {HTMLElement} element
 * @param {Movements} movements
 */
function followPointers(element, { pan, zoom, pick }) {
  /** @type {Map<number, number>} where each pointer that is down is */
  const pointers = new Map();
  let travel = 0;
  const placeOf = (/** @type {number} */ x) =>
    (x - element.getBoundingClientRect().left) / element.clientWidth;

  element.onpointerdown = (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travel = pointers.size === 0 ? 0 : Infinity;
    pointers.set(event.pointerId, event.clientX);
  };
  element.onpointermove = ({ pointerId, clientX }) => {
    const last = pointers.get(pointerId);
    if (last === undefined) return;
    pointers.set(pointerId, clientX);
    travel += Math.abs(clientX - last);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    const spread = (/** @type {number} */ x) => Math.max(Math.abs(x - (other ?? 0)), 20);
    if (other === undefined) pan((last - clientX) / element.clientWidth);
    else zoom(spread(clientX) / spread(last), placeOf(other));
  };
  element.onpointerup = ({ pointerId, clientX }) => {
    if (pointers.delete(pointerId) && travel < TAP_PIXELS) pick(placeOf(clientX));
  };
  element.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
  element.ondblclick = ({ clientX }) => zoom(4, placeOf(clientX));

  // A pinch on a touchpad arrives as the wheel with Ctrl.
  const onwheel = (/** @type {WheelEvent} */ event) => {
    const { deltaX, deltaY } = event;
    if (event.ctrlKey || event.metaKey)
      zoom(2 ** Math.max(-1, Math.min(-deltaY / 60, 1)), placeOf(event.clientX));
    else if (Math.abs(deltaX) > Math.abs(deltaY)) pan(deltaX / element.clientWidth);
    else return;
    event.preventDefault();
  };
  element.addEventListener('wheel', onwheel, { passive: false });
}

/**
 * @param {HTMLElement} element
 * @param {Movements} movements
 */
export function followGestures(element, movements) {
  const { pan, zoom, pick } = movements;
  followPointers(element, movements);
  followKeys(element, {
    '+': () => zoom(2),
    '=': () => zoom(2),
    '-': () => zoom(1 / 2),
    ArrowLeft: () => pan(-0.2),
    ArrowRight: () => pan(0.2),
    Enter: () => pick(0.5),
  });
}

/**
 * @param {HTMLElement} element
 * @param {Record<string, () => unknown>} actions by the name of a key, pressed with no Ctrl or Alt
 */
export function followKeys(element, actions) {
  element.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, event.key))
      return;
    event.preventDefault();
    actions[event.key]();
  });
}
