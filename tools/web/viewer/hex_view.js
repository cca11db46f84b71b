// A file's bytes in hex and as text. Where it can be mended, two hex digits give the chosen byte.

import { h } from '../widgets/dom.js';
import { hex } from '../widgets/format.js';
import { followKeys } from './gestures.js';
import { RowList } from './row_list.js';
import { isPrintable } from './tape.js';

/** @import { Byte, TapeFile } from './tape.js' */
/** @import { Cursor } from './viewer.js' */

/** @param {number} value */
function characterOf(value) {
  return isPrintable(value) ? String.fromCharCode(value) : '·';
}

export class HexView {
  #list = new RowList(
    'hex',
    'Bytes. The arrows move; N and P go to the next and previous in doubt.',
    (row) => this.#makeRow(row),
  );
  element = this.#list.element;
  #narrow = matchMedia('(max-width: 640px)');
  #cursor;
  /** @type {TapeFile | undefined} */
  #file;
  #offset = 0;
  #firstDigit = '';

  /** @param {Cursor} cursor */
  constructor(cursor) {
    this.#cursor = cursor;
    const step = (/** @type {number} */ distance) => cursor.move(this.#offset + distance);
    followKeys(this.element, {
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      ArrowUp: () => step(-this.#columns),
      ArrowDown: () => step(this.#columns),
      PageUp: () => step(-this.#columns * this.#list.rowsInView),
      PageDown: () => step(this.#columns * this.#list.rowsInView),
      Home: () => step(-Infinity),
      End: () => step(Infinity),
      n: () => cursor.seek(1),
      p: () => cursor.seek(-1),
      Delete: () => cursor.takeBack(),
      Backspace: () => cursor.takeBack(),
      ...Object.fromEntries(
        [...'0123456789abcdefABCDEF'].map((key) => [key, () => this.#type(key)]),
      ),
    });
    this.#narrow.onchange = () => this.#draw();
  }

  get #columns() {
    return this.#narrow.matches ? 8 : 16;
  }

  /**
   * @param {TapeFile} file
   * @param {number} offset
   */
  show(file, offset) {
    if (offset !== this.#offset || file.index !== this.#file?.index) this.#firstDigit = '';
    this.#file = file;
    this.#offset = offset;
    this.#draw();
  }

  #draw() {
    this.#list.update(
      Math.ceil((this.#file?.size ?? 0) / this.#columns),
      Math.floor(this.#offset / this.#columns),
    );
  }

  /** @param {string} digit */
  #type(digit) {
    if (!this.#cursor.canGive()) return;
    const digits = this.#firstDigit + digit.toUpperCase();
    this.#firstDigit = digits.length === 1 ? digits : '';
    this.#draw();
    if (digits.length === 1) return;
    this.#cursor.give([parseInt(digits, 16)]);
    this.#cursor.move(this.#offset + 1);
  }

  /**
   * @param {Byte} byte
   * @param {string} style
   * @param {string} text
   */
  #makeCell({ offset, kind, isUnplaced }, style, text) {
    const names = [style, kind, isUnplaced && 'unplaced', offset === this.#offset && 'chosen'];
    return h(
      'span',
      { class: names.filter(Boolean).join(' '), onclick: () => this.#cursor.move(offset) },
      text,
    );
  }

  /** @param {number} row */
  #makeRow(row) {
    const first = row * this.#columns;
    const bytes = this.#file?.bytes.slice(first, first + this.#columns) ?? [];
    const digits = (/** @type {Byte} */ byte) =>
      byte.offset === this.#offset && this.#firstDigit ? `${this.#firstDigit}_` : hex(byte.value);
    return h(
      'div',
      {},
      h('span', { class: 'address' }, hex((this.#file?.start ?? 0) + first, 4).slice(-4)),
      bytes.map((byte) => this.#makeCell(byte, 'byte', digits(byte))),
      Array.from({ length: this.#columns - bytes.length }, () => h('span', { class: 'blank' })),
      h(
        'span',
        { class: 'text' },
        bytes.map((byte) => this.#makeCell(byte, 'letter', characterOf(byte.value))),
      ),
    );
  }
}
