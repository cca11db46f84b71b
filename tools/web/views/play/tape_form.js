// How a program is to go on tape. Play and Verify each have one.

import { checkbox, field, options, select } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import {
  addressInput,
  addressOf,
  clockSelect,
  foldedSettings,
  numberInput,
  numberOf,
  ramSelect,
} from '../../widgets/settings.js';

/** @import { RemoteEngine } from '../../engine/remote.js' */
/** @import { Item } from '../../page/library.js' */

/**
 * @typedef {object} Format
 * @property {string} name
 * @property {string} summary
 * @property {boolean} is_for_basic the usual one for a BASIC program
 * @property {boolean} is_microtan
 * @property {boolean} is_carrier it can bring in the loader of a format that `has_loader`
 * @property {boolean} has_loader
 * @property {boolean} has_names
 * @property {boolean} can_start
 * @property {boolean} suits_kit the bootstrap's loader reads it
 */

/**
 * @param {RemoteEngine} engine
 * @returns {Promise<Format[]>} the first is the usual one
 */
export async function listFormats(engine) {
  return (await engine.call('encode_formats')).formats;
}

/** @param {Format[]} formats */
function choices(formats) {
  return options(formats.map(({ name, summary }) => [name, `${name}: ${summary}`]));
}

/** A tape's format, and the choices that go with that format. */
export class FormatChoice {
  /** @type {Format[]} */
  #formats = [];
  #isBasic = false;
  #isUsersOwn = false;
  #format = select([]);
  #via = select([]);
  #viaField = field('Its loader comes as', this.#via);
  #run = checkbox('Start the program once it has loaded', true);
  element = h(
    'div',
    { class: 'stack format-choice' },
    field('Tape format', this.#format),
    this.#viaField,
    this.#run.element,
  );

  /** @param {Format[]} formats */
  constructor(formats) {
    this.#formats = formats;
    replace(this.#format, choices(formats));
    replace(this.#via, choices(formats.filter((format) => format.is_carrier)));
    this.#format.onchange = () => {
      this.#isUsersOwn = true;
      this.#showWhatApplies();
    };
    this.#showWhatApplies();
  }

  /**
   * Chooses the usual format for the item, unless the user has chosen one for its kind.
   * @param {Item} item
   */
  suit(item) {
    const isBasic = item.facts?.kind === 'basic';
    if (this.#isUsersOwn && isBasic === this.#isBasic) return;
    this.#isUsersOwn = false;
    this.#isBasic = isBasic;
    this.#format.selectedIndex = isBasic
      ? this.#formats.findIndex((format) => format.is_for_basic)
      : 0;
    this.#showWhatApplies();
  }

  get format() {
    return this.#formats[this.#format.selectedIndex];
  }

  /** The format that the machine's own routines read first. */
  get first() {
    return (
      (this.format.has_loader && this.#formats.find(({ name }) => name === this.#via.value)) ||
      this.format
    );
  }

  /** Part of encode_tape's `tape`. */
  get values() {
    const { name, has_loader, can_start } = this.format;
    return {
      format: name,
      via: has_loader ? this.#via.value : undefined,
      run: can_start && this.#run.input.checked,
    };
  }

  #showWhatApplies() {
    this.#viaField.hidden = !this.format.has_loader;
    this.#run.element.hidden = !this.format.can_start;
  }
}

/** Every setting of a new tape. The common ones are in `element`, and the rest in `more`. */
export class TapeForm {
  #choice;
  #bootstrap = checkbox('Bring the loader too, for a machine with neither LOADC0 nor XBUG');
  #name = h('input', {
    placeholder: 'From the file',
    spellcheck: false,
    autocapitalize: 'characters',
  });
  #entry = addressInput('From the file');
  #leader = numberInput('5', 0.01, 600);
  #clock = clockSelect();
  #ram = ramSelect(8);
  #nameField = field('Name on tape', this.#name);
  #machineFields = [field('Clock', this.#clock), field('RAM', this.#ram)];

  /** @param {Format[]} formats */
  constructor(formats) {
    this.#choice = new FormatChoice(formats);
    this.more = foldedSettings(
      'More settings',
      this.#nameField,
      field('Start at', this.#entry),
      field('Leader, in seconds', this.#leader),
      this.#machineFields,
    );
    this.element = h('div', { class: 'stack' }, this.#choice.element, this.#bootstrap.element);
    this.element.addEventListener('change', () => this.#showWhatApplies());
  }

  /** @param {Item} item */
  suit(item) {
    this.#name.value = this.#entry.value = '';
    this.#choice.suit(item);
    this.#showWhatApplies();
  }

  /** encode_tape's `tape`. */
  get values() {
    const { is_microtan } = this.#choice.format;
    return {
      ...this.#choice.values,
      bootstrap: this.#suitsKit && this.#bootstrap.input.checked,
      name: this.#name.value,
      entry: addressOf(this.#entry),
      leader_seconds: numberOf(this.#leader),
      clock_hz: is_microtan ? numberOf(this.#clock) : undefined,
      ram_size: numberOf(this.#ram),
    };
  }

  get #suitsKit() {
    return this.#choice.first.suits_kit;
  }

  #showWhatApplies() {
    this.#bootstrap.element.hidden = !this.#suitsKit;
    this.#nameField.hidden = !this.#choice.first.has_names;
    for (const element of this.#machineFields) element.hidden = !this.#choice.format.is_microtan;
  }
}
