// Verify: loads a recording, or a new tape of a program, into the emulator, and says what happened.

import { RemoteEngine } from '../../engine/remote.js';
import { Advice } from '../../widgets/advice.js';
import { button, checkbox, field, options, select } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { Progress } from '../../widgets/progress.js';
import { channelSelect, numberOf } from '../../widgets/settings.js';
import { FormatChoice, listFormats } from '../play/tape_form.js';
import { verdictView } from './verdict.js';

/** @import { Item, Library } from '../../page/library.js' */
/** @import { MachineCard } from './machine_card.js' */

export class VerifyCard {
  #engine = new RemoteEngine();
  #library;
  #machine;
  /** @type {Item | undefined} */
  #item;
  /** @type {Item[]} */
  #programs = [];
  #choice;
  #isBusy = false;

  #purpose = h('p', { class: 'muted' });
  #forProgram = h('div');
  #against = select([]);
  #channel = channelSelect('Automatic');
  #channelField = field('Channel', this.#channel);
  #forRecording = h(
    'div',
    { class: 'settings' },
    field('Compare with', this.#against),
    this.#channelField,
  );
  #margins = checkbox('Find the margins of speed and level, which is slow');
  #start = button('Verify', () => (this.#isBusy ? this.#engine.stop() : this.#verify()), {
    primary: true,
  });
  #progress = new Progress();
  #advice = new Advice();
  #verdict = h('div', { class: 'stack verdict', 'aria-live': 'polite' });
  element = h(
    'section',
    { class: 'card stack', 'aria-label': 'Verify' },
    h('h2', {}, 'Will the tape load?'),
    this.#purpose,
    this.#forProgram,
    this.#forRecording,
    this.#margins.element,
    h('div', { class: 'row' }, this.#start),
    this.#progress.element,
    this.#advice.element,
    this.#verdict,
  );

  /**
   * @param {Library} library
   * @param {MachineCard} machine whose settings it follows
   */
  constructor(library, machine) {
    this.#library = library;
    this.#machine = machine;
    this.#choice = listFormats(this.#engine).then((formats) => {
      const choice = new FormatChoice(formats.filter((format) => format.is_microtan));
      this.#forProgram.append(choice.element);
      return choice;
    });
    this.element.addEventListener('change', () => this.forget());
    library.subscribe(() => this.#listPrograms());
    this.#listPrograms();
  }

  /** @param {Item | undefined} item */
  choose(item) {
    this.#item = item;
    this.forget();
    this.#start.disabled = !item;
    this.#forProgram.hidden = item?.kind !== 'program';
    this.#forRecording.hidden = !item?.sound;
    this.#channelField.hidden = item?.sound?.channels === 1;
    this.#channel.value = '';
    this.#purpose.textContent =
      item?.kind === 'program'
        ? 'Makes a tape of the program, plays it to an emulated Microtan, and compares the memory.'
        : 'Plays each record of a recording to an emulated Microtan, and says what it made of them.';
    if (item) this.#choice.then((choice) => choice.suit(item));
  }

  /** Takes away a verdict that no longer applies. */
  forget() {
    if (this.#isBusy) this.#engine.stop();
    this.#advice.clear();
    replace(this.#verdict);
  }

  #listPrograms() {
    const chosen = this.#programs[this.#against.selectedIndex - 1];
    this.#programs = this.#library.items.filter((item) => item.kind === 'program');
    replace(
      this.#against,
      options(['Nothing', ...this.#programs.map(({ name }) => name)].map((name) => [name, name])),
    );
    this.#against.selectedIndex = this.#programs.indexOf(chosen) + 1;
  }

  /** @param {boolean} isBusy */
  #setBusy(isBusy) {
    this.#isBusy = isBusy;
    this.#start.textContent = isBusy ? 'Cancel' : 'Verify';
    if (isBusy) this.#progress.set(undefined, 'Starting');
    else this.#progress.hide();
  }

  /** @param {Item} item a program */
  async #requestForProgram(item) {
    const { entry, model } = this.#machine;
    const tape = {
      ...(await this.#choice).values,
      entry,
      clock_hz: model.clock_hz,
      ram_size: model.ram_size,
    };
    const { wav } = await this.#engine.call('encode_tape', { item, tape });
    return {
      item: { name: 'the tape', data: new Blob(wav) },
      against: item,
      entry,
      try_boards: true,
    };
  }

  async #verify() {
    await this.#choice; // which cancelling would otherwise cut short
    const item = this.#item;
    if (!item || this.#isBusy) return;
    this.forget();
    this.#setBusy(true);
    try {
      const request = item.sound
        ? {
            item,
            against: this.#programs[this.#against.selectedIndex - 1],
            channel: numberOf(this.#channel),
          }
        : await this.#requestForProgram(item);
      const args = { ...request, ...this.#machine.model, margins: this.#margins.input.checked };
      const { verdict, boards, notes } = await this.#engine.call(
        'verify',
        args,
        ({ done, loaded }) =>
          this.#progress.set(loaded ?? done, loaded === undefined ? 'Decoding' : 'Loading'),
      );
      this.#advice.addNotes(notes);
      replace(this.#verdict, verdictView(verdict, boards));
    } catch (error) {
      this.#advice.addError(error);
    }
    this.#setBusy(false);
  }
}
