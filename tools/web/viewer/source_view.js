// A file's listing or disassembly. A line in doubt has a question mark as well as a colour.

import { h } from '../widgets/dom.js';
import { hex } from '../widgets/format.js';
import { followKeys } from './gestures.js';
import { RowList } from './row_list.js';
import { isInDoubt } from './tape.js';

/** @import { TapeFile } from './tape.js' */
/** @import { Cursor } from './viewer.js' */

export class SourceView {
  #list = new RowList('source', 'Listing. The up and down arrows move.', (row) =>
    this.#makeRow(row),
  );
  element = this.#list.element;
  #cursor;
  /** @type {Pick<TapeFile, 'start' | 'bytes' | 'lines'>} */
  #file = { start: 0, bytes: [] };
  #row = 0;

  /** @param {Cursor} cursor */
  constructor(cursor) {
    this.#cursor = cursor;
    followKeys(this.element, {
      ArrowUp: () => this.#choose(this.#row - 1),
      ArrowDown: () => this.#choose(this.#row + 1),
      PageUp: () => this.#choose(this.#row - this.#list.rowsInView),
      PageDown: () => this.#choose(this.#row + this.#list.rowsInView),
      n: () => cursor.seek(1),
      p: () => cursor.seek(-1),
    });
  }

  get #lines() {
    return this.#file.lines ?? [];
  }

  /**
   * @param {TapeFile} file
   * @param {number} offset
   */
  show(file, offset) {
    this.#file = file;
    this.#row = this.#lines.findLastIndex(([first]) => first <= offset);
    this.element.hidden = this.#lines.length === 0;
    this.#list.update(this.#lines.length, Math.max(this.#row, 0));
  }

  /** @param {number} row */
  #doubtIn(row) {
    const [offset, size] = this.#lines[row];
    return this.#file.bytes.slice(offset, offset + size).find(isInDoubt);
  }

  /** @param {number} wanted */
  #choose(wanted) {
    const row = Math.max(0, Math.min(wanted, this.#lines.length - 1));
    this.#cursor.move(this.#doubtIn(row)?.offset ?? this.#lines[row][0]);
  }

  /** @param {number} row */
  #makeRow(row) {
    const [offset, , text] = this.#lines[row];
    const doubt = this.#doubtIn(row);
    return h(
      'div',
      {
        class: `line ${doubt ? 'doubtful' : ''} ${row === this.#row ? 'chosen' : ''}`,
        onclick: () => this.#choose(row),
      },
      h('span', { class: 'address' }, hex(this.#file.start + offset, 4)),
      doubt ? '? ' : '  ',
      text,
    );
  }
}
