// The library's recordings, each ticked until the user says otherwise.

import { checkbox, iconButton } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { download } from '../../widgets/download.js';
import { clock } from '../../widgets/format.js';

/** @import { Item, Library } from '../../page/library.js' */

export class RecordingList {
  element = h('div', { class: 'recordings' });
  #library;
  #onChange;
  /** @type {WeakSet<Item>} */
  #leftOut = new WeakSet();
  /** @type {WeakSet<Item>} those that exist only in the page */
  #captured = new WeakSet();

  /** @type {WeakSet<Item>} */
  #saved = new WeakSet();

  /**
   * @param {Library} library
   * @param {() => void} onChange
   */
  constructor(library, onChange) {
    this.#library = library;
    this.#onChange = onChange;
    this.#draw();
    library.subscribe(() => {
      this.#draw();
      onChange();
    });
  }

  get #items() {
    return this.#library.items.filter((item) => item.kind === 'recording');
  }

  get chosen() {
    return this.#items.filter((item) => !this.#leftOut.has(item));
  }

  get hasUnsaved() {
    return this.#items.some((item) => this.#captured.has(item) && !this.#saved.has(item));
  }

  /** @param {Item} item */
  #save(item) {
    this.#saved.add(item);
    download(item.name, item.data);
  }

  /** @param {Item} item */
  markCaptured(item) {
    this.#captured.add(item);
    this.#draw();
  }

  /** @param {Item} item */
  #makeRow(item) {
    const { element, input } = checkbox(item.name, !this.#leftOut.has(item));
    input.onchange = () => {
      if (input.checked) this.#leftOut.delete(item);
      else this.#leftOut.add(item);
      this.#onChange();
    };
    const save =
      this.#captured.has(item) && iconButton('save', `Save ${item.name}`, () => this.#save(item));
    return h('div', {}, element, save, h('small', {}, clock(item.sound?.seconds ?? 0)));
  }

  #draw() {
    const { opening } = this.#library;
    replace(
      this.element,
      h(
        'p',
        { class: 'muted' },
        'Several recordings of one tape are merged, so each fills the others’ gaps.',
      ),
      this.#items.map((item) => this.#makeRow(item)),
      opening.length > 0 && h('div', { class: 'muted' }, `Opening ${opening.join(', ')}…`),
    );
  }
}
