// A scrolling list that makes only the rows in view, as a file may have thousands.

import { h, replace } from '../widgets/dom.js';

const SPARE_ROWS = 8;

export class RowList {
  #rows = h('div');
  #extent = h('div', { class: 'extent' }, this.#rows);
  #count = 0;
  #rowHeight = matchMedia('(pointer: coarse)').matches ? 30 : 22;
  #makeRow;
  /** @type {number | undefined} a row to reveal once the list has a size */
  #wanted;

  /**
   * @param {string} style
   * @param {string} label
   * @param {(index: number) => HTMLElement} makeRow
   */
  constructor(style, label, makeRow) {
    this.#makeRow = makeRow;
    this.element = h(
      'div',
      { class: `row-list mono ${style}`, tabIndex: 0, role: 'application', 'aria-label': label },
      this.#extent,
    );
    this.element.style.setProperty('--row', `${this.#rowHeight}px`);
    this.element.onscroll = () => this.#draw();
    new ResizeObserver(() => this.update(this.#count, this.#wanted)).observe(this.element);
  }

  get rowsInView() {
    return Math.floor(this.element.clientHeight / this.#rowHeight);
  }

  /**
   * @param {number} count of rows
   * @param {number} [wanted] one to bring into view
   */
  update(count, wanted) {
    const { element } = this;
    this.#count = count;
    this.#extent.style.height = `${count * this.#rowHeight}px`;
    this.#wanted = element.clientHeight === 0 ? wanted : undefined;
    if (wanted !== undefined) {
      const top = wanted * this.#rowHeight - element.scrollTop;
      const isInView = top >= 0 && top + this.#rowHeight <= element.clientHeight;
      if (!isInView)
        element.scrollTop = (wanted - Math.floor(this.rowsInView / 2)) * this.#rowHeight;
    }
    this.#draw();
  }

  #draw() {
    const top = Math.floor(this.element.scrollTop / this.#rowHeight);
    const first = Math.max(top - SPARE_ROWS, 0);
    const end = Math.min(top + this.rowsInView + SPARE_ROWS, this.#count);
    this.#extent.style.paddingTop = `${first * this.#rowHeight}px`;
    replace(
      this.#rows,
      Array.from({ length: end - first }, (_, i) => this.#makeRow(first + i)),
    );
  }
}
