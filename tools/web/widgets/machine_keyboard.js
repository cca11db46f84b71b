// A Microtan's ASCII keyboard, from a real keyboard, a phone's, the clipboard or a row of buttons.
import { h } from './dom.js';

const RETURN = '\r';
const DELETE = '\x7F';
const ESCAPE = '\x1B';

/** The keys that a phone lacks or hides. */
const BUTTONS = [
  ['Esc', ESCAPE],
  ['Ctrl-C', '\x03'],
  ['Line Feed', '\n'],
  ['Delete', DELETE],
  ['Return', RETURN],
];

/** A phone's keyboard reports Backspace only if there is something to delete. */
const FILLER = ' '.repeat(8);

/**
 * The key for a stroke that makes no text, or '' to leave it to the browser. Tab and Ctrl-V are
 * left, so that the user can get out, and paste.
 * @param {KeyboardEvent} event
 */
function controlKey(event) {
  if (event.isComposing || event.altKey || event.metaKey) return '';
  if (event.key === 'Escape') return ESCAPE;
  if (event.key === 'Backspace' || event.key === 'Delete') return DELETE;
  const isControl = event.ctrlKey && !event.shiftKey && /^[a-uw-z]$/i.test(event.key);
  return isControl ? String.fromCharCode(event.key.charCodeAt(0) & 0x1f) : '';
}

/**
 * The keys that make one text into another. A phone's keyboard names no keys, and rewrites the
 * word in progress as it pleases.
 * @param {string} before
 * @param {string} after
 */
function keysBetween(before, after) {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  /** @param {string} text */
  const plain = (text) =>
    text
      .replace(/[“”]/g, '"')
      .replace(/[‘’]/g, "'")
      .replace(/[\t\u00A0]/g, ' ')
      .replace(/[^\n -~]/g, '');
  const deleted = DELETE.repeat(plain(before.slice(same)).length);
  return deleted + plain(after.slice(same)).replaceAll('\n', RETURN);
}

/**
 * @param {string} label
 * @param {(keys: string) => void} onKeys
 */
function keyField(label, onKeys) {
  const field = h('textarea', { class: 'key-field', rows: 1, 'aria-label': label });
  for (const aid of ['autocomplete', 'autocorrect', 'autocapitalize'])
    field.setAttribute(aid, 'off');
  field.spellcheck = false;
  let seen = '';
  const refill = () => {
    field.value = seen = FILLER;
  };
  refill();
  field.addEventListener('focus', () => field.setSelectionRange(seen.length, seen.length));
  field.addEventListener('compositionend', refill);
  field.addEventListener('keydown', (event) => {
    const key = controlKey(event);
    const movesCaret = /^(Arrow|Home$|End$|Page)/.test(event.key) && !event.altKey;
    if (key || movesCaret) event.preventDefault();
    if (key) onKeys(key);
  });
  field.addEventListener('input', (event) => {
    const keys = keysBetween(seen, field.value);
    seen = field.value;
    if (!(event instanceof InputEvent && event.isComposing)) refill();
    if (keys) onKeys(keys);
  });
  return field;
}

/**
 * Puts a keyboard round `display`, which takes the keys once it is clicked or tabbed to.
 * @param {HTMLElement} display
 * @param {string} label
 * @param {(keys: string) => void} onKeys is given 7-bit characters
 */
export function machineKeyboard(display, label, onKeys) {
  const field = keyField(label, onKeys);
  const focus = () => field.focus({ preventScroll: true });
  const frame = h('div', { class: 'key-frame' }, display, field);
  // Taking the focus would undo a selection that was made for copying.
  frame.addEventListener('click', () => {
    const selection = getSelection();
    if (!selection || selection.isCollapsed || !display.contains(selection.anchorNode)) focus();
  });
  const buttons = BUTTONS.map(([name, key]) => {
    const button = h('button', { type: 'button', onclick: () => onKeys(key) }, name);
    // A phone puts its keyboard away if the field loses the focus.
    button.addEventListener('mousedown', (event) => event.preventDefault());
    return button;
  });
  const row = h(
    'div',
    { class: 'key-row', role: 'group', 'aria-label': 'Special keys' },
    ...buttons,
  );
  return { element: h('div', { class: 'keyboard' }, frame, row), focus };
}
