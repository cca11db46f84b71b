// Controls for settings that may be left empty, and for those of the Microtan itself.

import { select } from './controls.js';
import { h } from './dom.js';

/** @import { Child } from './dom.js' */

/** @param {string} placeholder what an empty one means */
export function addressInput(placeholder) {
  const props = { pattern: '[0-9A-Fa-f]{1,4}', title: 'Up to four hex digits', spellcheck: false };
  return h('input', { ...props, placeholder, autocapitalize: 'characters', autocomplete: 'off' });
}

/** @param {HTMLInputElement} input */
export function addressOf(input) {
  return input.value ? parseInt(input.value, 16) : undefined;
}

/**
 * @param {string} placeholder
 * @param {number} min
 * @param {number} max
 */
export function numberInput(placeholder, min, max) {
  return h('input', { type: 'number', step: 'any', placeholder, min, max });
}

/** @param {HTMLInputElement | HTMLSelectElement} control */
export function numberOf(control) {
  return control.value ? Number(control.value) : undefined;
}

/** @param {string} [automatic] the label of a first choice that leaves it open */
export function clockSelect(automatic) {
  const clocks = [
    ['750000', '0.75 MHz'],
    ['1500000', '1.5 MHz'],
  ];
  return select(automatic ? [['', automatic], ...clocks] : clocks);
}

/** @param {1 | 8 | 47} usual in KiB */
export function ramSelect(usual) {
  const control = select([1, 8, 47].map((kib) => [`${kib * 1024}`, `${kib} KiB`]));
  control.value = `${usual * 1024}`;
  return control;
}

/** @param {string} automatic */
export function channelSelect(automatic) {
  return select([
    ['', automatic],
    ['1', 'Left'],
    ['2', 'Right'],
  ]);
}

/**
 * Settings that stay folded away until they are wanted.
 * @param {string} title
 * @param {Child[]} children
 */
export function foldedSettings(title, ...children) {
  return h('details', {}, h('summary', {}, title), h('div', { class: 'settings' }, ...children));
}

/**
 * Whether every field within is valid. If not, it shows the user the first that is wrong.
 * @param {HTMLElement} container
 */
export function checkFields(container) {
  const wrong = [...container.querySelectorAll('input')].find((input) => !input.validity.valid);
  wrong?.closest('details')?.setAttribute('open', '');
  wrong?.reportValidity();
  return !wrong;
}
