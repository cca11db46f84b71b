// Buttons and fields. All are the browser's own elements, so they work by keyboard.

import { h } from './dom.js';
import { icon } from './icons.js';

/** @typedef {{primary?: boolean, large?: boolean, quiet?: boolean, icon?: string}} ButtonStyle */

/**
 * @param {string} label
 * @param {() => unknown} onclick
 * @param {ButtonStyle} [style]
 */
export function button(label, onclick, style = {}) {
  const names = /** @type {const} */ (['primary', 'large', 'quiet']).filter((name) => style[name]);
  return h(
    'button',
    { type: 'button', class: names.join(' '), onclick: () => onclick() },
    style.icon && icon(style.icon),
    label,
  );
}

/**
 * A button that shows only its icon.
 * @param {string} name
 * @param {string} label
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  const props = { type: 'button', class: 'quiet square', title: label, 'aria-label': label };
  return h('button', { ...props, onclick: () => onclick() }, icon(name));
}

/**
 * @param {string} label
 * @param {(files: File[]) => unknown} onFiles
 * @param {ButtonStyle} [style]
 */
export function fileButton(label, onFiles, style = {}) {
  const input = h('input', { type: 'file', multiple: true, hidden: true });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = ''; // so that the same file can be chosen again
    if (files.length > 0) onFiles(files);
  };
  return h(
    'span',
    { class: 'file-button' },
    button(label, () => input.click(), style),
    input,
  );
}

let fieldCount = 0;

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export function field(label, control, hint) {
  const id = (control.id ||= `field-${++fieldCount}`);
  if (hint) control.setAttribute('aria-describedby', `${id}-hint`);
  return h(
    'div',
    { class: 'field' },
    h('label', { htmlFor: id }, label),
    control,
    hint && h('small', { id: `${id}-hint` }, hint),
  );
}

/** @param {(readonly string[])[]} choices each a value and its label */
export function options(choices) {
  return choices.map(([value, label]) => h('option', { value }, label));
}

/**
 * @param {(readonly string[])[]} choices each a value and its label
 * @param {(value: string) => unknown} [onchange]
 */
export function select(choices, onchange) {
  const element = h('select', {}, options(choices));
  element.onchange = () => onchange?.(element.value);
  return element;
}

/**
 * @param {string} label
 * @param {boolean} [checked]
 */
export function checkbox(label, checked = false) {
  const input = h('input', { type: 'checkbox', checked });
  return { input, element: h('label', { class: 'checkbox' }, input, h('span', {}, label)) };
}
