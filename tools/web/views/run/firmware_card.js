// Adds and lists the original ROMs and cassette routines, which are not ours to include.

import { RemoteEngine } from '../../engine/remote.js';
import { firmware } from '../../page/firmware.js';
import { identify } from '../../page/identify.js';
import { Advice } from '../../widgets/advice.js';
import { field, fileButton, iconButton } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { capitalise, hex } from '../../widgets/format.js';
import { addressInput, addressOf, checkFields, foldedSettings } from '../../widgets/settings.js';

/** @import { Part } from '../../page/firmware.js' */
/** @import { Item } from '../../page/library.js' */

export class FirmwareCard {
  #engine = new RemoteEngine();
  #onChange;
  #advice = new Advice();
  #list = h('ul', { class: 'parts' });
  #address = addressInput('Such as FC00');
  #add = fileButton('Add ROMs or the manual…', (files) => this.#addFiles(files), { icon: 'chip' });
  element = h(
    'section',
    { class: 'card stack', 'aria-label': 'Firmware' },
    h('h2', {}, 'Firmware'),
    h(
      'p',
      { class: 'muted' },
      'A monitor and tape routines of our own are built in. Add ROM images for the real TANBUG, ' +
        'XBUG and BASIC, or the TANEX manual’s text for LOADC0. This browser remembers them.',
    ),
    this.#list,
    h('div', { class: 'row' }, this.#add),
    this.#advice.element,
    foldedSettings(
      'A ROM that is not recognised',
      field('ROM address', this.#address, 'Give this, then add the file.'),
    ),
  );

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#showParts();
  }

  /**
   * @param {Pick<Item, 'name' | 'data' | 'sound'>} item
   * @param {number} [at]
   */
  async add(item, at) {
    try {
      const { parts, notes } = await this.#engine.call('firmware_read', { item, at });
      const isKept = firmware.add(parts);
      this.#advice.add(
        'good',
        `${item.name}: added ${parts.map((/** @type {Part} */ part) => part.title).join(', ')}.`,
      );
      this.#advice.addNotes(notes);
      if (!isKept)
        this.#advice.add(
          'warning',
          'This browser will not store them, so they last only until the page is closed.',
        );
      this.#showParts();
      this.#onChange();
    } catch (error) {
      this.#advice.addError(error);
    }
  }

  /** @param {File[]} files */
  async #addFiles(files) {
    if (!checkFields(this.element)) return;
    const at = addressOf(this.#address);
    this.#advice.clear();
    if (at !== undefined && files.length > 1) {
      this.#advice.add('error', 'An address places one ROM image; add the files one at a time.');
      return;
    }
    this.#address.value = '';
    for (const file of files) {
      const [item] = at === undefined ? await identify(file) : [];
      await this.add(item?.sound ? item : { name: file.name, data: file }, at);
    }
  }

  /** @param {Part} part */
  #remove(part) {
    firmware.remove(part);
    this.#advice.clear();
    this.#showParts();
    this.#add.querySelector('button')?.focus();
    this.#onChange();
  }

  #showParts() {
    this.#list.hidden = firmware.parts.length === 0;
    replace(
      this.#list,
      firmware.parts.map((part) =>
        h(
          'li',
          {},
          h(
            'span',
            { class: 'mono muted' },
            `${hex(part.start, 4)}-${hex(part.start + part.bytes.length - 1, 4)}`,
          ),
          h('span', { class: 'grow' }, capitalise(part.title)),
          iconButton('close', `Remove ${part.title}`, () => this.#remove(part)),
        ),
      ),
    );
  }
}
