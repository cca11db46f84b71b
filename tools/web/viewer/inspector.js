// The chosen byte: where its value came from, what else it might be, and a field to give it.

import { button, field, iconButton } from '../widgets/controls.js';
import { h, replace } from '../widgets/dom.js';
import { clock, hex } from '../widgets/format.js';
import { BYTE_KINDS, isInDoubt, isPrintable } from './tape.js';

/** @import { Byte, Candidate, TapeFile } from './tape.js' */
/** @import { Cursor } from './viewer.js' */

/** In the order of enum byte_origin. */
const ORIGINS = [
  'Clear on the tape.',
  'A close call, or one that parity settled.',
  'Settled by another channel or take.',
  'Changed to satisfy the checksum.',
  'Nothing was heard here, so the value is a guess.',
  'You gave this value.',
];

/** @param {number} value */
function quoted(value) {
  return isPrintable(value) ? `‘${String.fromCharCode(value)}’` : '';
}

/** @param {Byte} byte */
function explain(byte) {
  const origin = ORIGINS[byte.origin];
  if (byte.kind === 'given' || byte.kind === 'lost') return origin;
  if (byte.isUnplaced) return `${origin} It may belong at another address.`;
  if (byte.nines < 3) return `${origin} It may be wrong.`;
  return `${origin} The chance that it is wrong is under 1 in ${(10 ** byte.nines).toLocaleString('en')}.`;
}

/**
 * @param {string} text bytes in hex, or ASCII after a quotation mark
 * @returns {number[] | undefined}
 */
function parseValues(text) {
  const inQuotes = /^["“']([ -~]+?)["”']?$/.exec(text.trimStart());
  if (inQuotes) return [...inQuotes[1]].map((letter) => letter.charCodeAt(0));
  const words = text
    .trim()
    .split(/[\s,]+/)
    .map((word) => word.replace(/^(\$|&|0x)/, ''));
  if (!words.every((word) => /^([0-9a-f]|([0-9a-f]{2})+)$/i.test(word))) return undefined;
  return words.flatMap((word) => word.match(/..?/g) ?? []).map((pair) => parseInt(pair, 16));
}

/** @param {TapeFile} file */
function key({ bytes }) {
  return BYTE_KINDS.map((kind) => {
    const number = bytes.filter((byte) => byte.kind === kind).length;
    return (
      number > 0 && h('span', {}, h('span', { class: `swatch mono ${kind}` }, number), ` ${kind}`)
    );
  });
}

export class Inspector {
  #title = h('h3', { class: 'mono' });
  #account = h('p');
  #candidates = h('div', { class: 'candidates' });
  #key = h('p', { class: 'key' });
  #input = h('input', {
    class: 'mono',
    autocomplete: 'off',
    autocapitalize: 'characters',
    spellcheck: false,
    placeholder: 'A9 00 or "TEXT"',
  });
  #cursor;
  #steps;
  #takeBack;
  #form;
  /** @type {TapeFile | undefined} */
  #file;

  /** @param {Cursor} cursor */
  constructor(cursor) {
    this.#cursor = cursor;
    this.#steps = h(
      'div',
      { class: 'group' },
      iconButton('previous', 'Previous marked byte', () => cursor.seek(-1)),
      iconButton('next', 'Next marked byte', () => cursor.seek(1)),
    );
    this.#takeBack = button('Take back', () => {
      this.#input.focus();
      cursor.takeBack();
    });
    this.#input.oninput = () => this.#input.setCustomValidity('');
    this.#form = h(
      'form',
      { class: 'row give', onsubmit: (/** @type {Event} */ event) => this.#submit(event) },
      field('Your bytes, from here on', this.#input),
      h('button', { class: 'primary' }, 'Set'),
      this.#takeBack,
    );
    this.element = h(
      'div',
      { class: 'stack inspector' },
      h(
        'div',
        { class: 'about' },
        this.#steps,
        h('div', { 'aria-live': 'polite', 'aria-atomic': 'true' }, this.#title, this.#account),
      ),
      this.#candidates,
      this.#form,
      this.#key,
    );
  }

  /**
   * @param {TapeFile} file
   * @param {Byte} byte
   */
  show(file, byte) {
    this.#title.textContent = `${hex(file.start + byte.offset, 4)}: ${hex(byte.value)} ${quoted(byte.value)}`;
    replace(
      this.#account,
      explain(byte),
      ' ',
      h('span', { class: 'muted' }, `At\u00a0${clock(byte.seconds, 3)}.`),
    );
    this.#form.hidden = !this.#cursor.canGive();
    this.#takeBack.hidden = byte.kind !== 'given';
    this.#showCandidates(byte);
    if (file === this.#file) return;
    this.#file = file;
    this.#steps.hidden = file.bytes.every(({ kind }) => kind === 'sure');
    replace(this.#key, key(file));
  }

  /** @param {Byte} byte */
  #showCandidates(byte) {
    const focused = [...this.#candidates.children].findIndex(
      (row) => row === document.activeElement,
    );
    const candidates = isInDoubt(byte) || byte.kind === 'given' ? (byte.candidates ?? []) : [];
    const rows = candidates.map((candidate) => this.#makeCandidate(byte, candidate));
    replace(this.#candidates, h('small', {}, 'Likely values, and how each would read'), rows);
    this.#candidates.hidden = rows.length === 0;
    rows[focused - 1]?.focus();
  }

  /**
   * @param {Byte} byte
   * @param {Candidate} candidate
   */
  #makeCandidate(byte, { value, probability, meaning }) {
    const cells = [
      h('b', { class: 'mono' }, hex(value)),
      h('span', { class: 'odds' }, `${Math.min(Math.max(Math.round(100 * probability), 1), 99)}%`),
      h('span', { class: 'mono meaning grow' }, meaning),
      h('span', { class: 'mono' }, quoted(value)),
    ];
    if (!this.#cursor.canGive()) return h('div', { class: 'candidate' }, cells);
    const isGiven = byte.kind === 'given' && byte.value === value;
    return h(
      'button',
      {
        type: 'button',
        class: 'candidate',
        'aria-pressed': isGiven,
        onclick: () => this.#cursor.give([value]),
      },
      cells,
    );
  }

  /** @param {Event} event */
  #submit(event) {
    event.preventDefault();
    const values = parseValues(this.#input.value);
    this.#input.setCustomValidity(
      values ? '' : 'Type bytes in hex, such as A9 00, or text in quotes.',
    );
    if (!this.#input.reportValidity() || !values) return;
    this.#input.value = '';
    this.#cursor.give(values);
  }
}
