// Play: sends a program or a recording out of the headphone socket, and says what to type.

import { Cancelled, RemoteEngine } from '../../engine/remote.js';
import { firmware } from '../../page/firmware.js';
import { Advice } from '../../widgets/advice.js';
import { button, checkbox, field } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { download } from '../../widgets/download.js';
import { itemPicker } from '../../widgets/item_picker.js';
import { channelSelect, checkFields, numberOf } from '../../widgets/settings.js';
import { levelCard, outputRate, tapeRate } from './level_card.js';
import { Player } from './player.js';
import { stepList } from './steps.js';
import { listFormats, TapeForm } from './tape_form.js';

/** @import { Note } from '../../engine/engine.js' */
/** @import { Item } from '../../page/library.js' */
/** @import { Shell, View } from '../../page/shell.js' */
/** @typedef {{wav: Blob, seconds: number, steps: string, sheet?: string, notes: Note[]}} Tape */

/** @param {Item} item */
function accepts(item) {
  return item.kind === 'program' || item.kind === 'recording';
}

class PlayPanel {
  #engine = new RemoteEngine();
  #outputRate = outputRate();
  #player = new Player();
  #advice = new Advice();
  /** @type {TapeForm | undefined} */
  #form;
  /** @type {Item | undefined} */
  #item;
  /** @type {Item | undefined} the one that the player has, or is about to have */
  #loaded;
  /** @type {Tape | undefined} */
  #tape;
  /** @type {Item | undefined} a recording in a kind of WAV that the browser has refused */
  #unplayable;
  #isShown = false;
  #isMaking = false;

  #channel = channelSelect('Both, as recorded');
  #channelField = field('Channel', this.#channel);
  #invert = checkbox('Turn the wave upside down');
  #save = button('Save as WAV', () => this.#saveTape(), { icon: 'save' });
  #settings = h(
    'div',
    { class: 'stack' },
    this.#channelField,
    this.#invert.element,
    h('div', { class: 'row' }, this.#save),
  );
  #steps = h('div', { class: 'stack' });

  /** @param {Shell} shell */
  constructor(shell) {
    const level = levelCard(this.#engine, this.#outputRate);
    level.audio.addEventListener('play', () => this.#player.audio.pause());
    this.#player.audio.addEventListener('play', () => level.audio.pause());
    this.#player.audio.addEventListener('error', () => this.#convertRecording());
    this.#settings.addEventListener(
      'change',
      () => checkFields(this.#settings) && this.#makeTape(),
    );
    const picker = itemPicker(shell, accepts, (item) => {
      this.#item = item;
      this.#followItem();
    });
    this.element = h(
      'section',
      { class: 'stack play' },
      h('h1', {}, 'Play to the machine'),
      picker,
      h(
        'div',
        { class: 'bench' },
        h(
          'section',
          { class: 'card stack' },
          h('h2', {}, 'On the machine'),
          this.#advice.element,
          this.#steps,
          this.#player.element,
        ),
        h(
          'div',
          { class: 'stack' },
          h('section', { class: 'card stack' }, h('h2', {}, 'The tape'), this.#settings),
          level.element,
        ),
      ),
    );
    this.#showTape(undefined);
    level.ready.then(() => this.#makeForm()).catch((error) => this.#advice.addError(error));
  }

  show() {
    this.#isShown = true;
    this.#followItem();
  }

  hide() {
    this.#isShown = false;
  }

  async #makeForm() {
    this.#form = new TapeForm(await listFormats(this.#engine));
    this.#settings.prepend(this.#form.element);
    this.#invert.element.after(this.#form.more);
    this.#followItem();
  }

  /** A file that is chosen in another view does not stop a tape that is playing. */
  #followItem() {
    const item = this.#item;
    if (!this.#form || !this.#isShown || (item && item === this.#loaded)) return;
    this.#loaded = item;
    if (item) this.#form.suit(item);
    this.#form.element.hidden = this.#form.more.hidden = item?.kind === 'recording';
    this.#channelField.hidden = (item?.sound?.channels ?? 1) === 1;
    this.#channel.value = '';
    this.#makeTape();
  }

  #convertRecording() {
    if (!this.#loaded?.sound || this.#loaded === this.#unplayable) return;
    this.#unplayable = this.#loaded;
    this.#makeTape();
  }

  async #makeTape() {
    const item = this.#loaded;
    if (!this.#form) return;
    if (this.#isMaking) this.#engine.stop();
    this.#isMaking = false;
    this.#showTape(undefined);
    if (!item) return;
    this.#player.eject('Making the tape…');
    this.#isMaking = true;
    try {
      this.#showTape(
        await (item.sound ? this.#replay(item, item.sound) : this.#encode(item, this.#form)),
      );
    } catch (error) {
      if (error instanceof Cancelled) return;
      this.#player.eject('No tape');
      this.#advice.addError(error);
    }
    this.#isMaking = false;
  }

  get #wave() {
    return { rate: tapeRate(this.#outputRate), invert: this.#invert.input.checked };
  }

  /**
   * @param {Item} item
   * @param {TapeForm} form
   * @returns {Promise<Tape>}
   */
  async #encode(item, form) {
    const made = await this.#engine.call('encode_tape', {
      item,
      tape: form.values,
      firmware: firmware.parts,
      ...this.#wave,
    });
    return { ...made, wav: new Blob(made.wav) };
  }

  /**
   * An ordinary WAV file goes to the browser as it is, so that a long one takes no memory.
   * @param {Item} item
   * @param {NonNullable<Item['sound']>} sound
   * @returns {Promise<Tape>}
   */
  async #replay(item, { seconds, channels, is_image }) {
    const { steps } = await this.#engine.call('replay_steps', { item });
    const side = numberOf(this.#channel);
    const isOrdinary =
      !is_image && channels <= 2 && item.notes.length === 0 && item !== this.#unplayable;
    const isPlain = isOrdinary && !side && !this.#wave.invert;
    const args = { item, channel: (side ?? 1) - 1, ...this.#wave };
    const parts = isPlain ? [item.data] : (await this.#engine.call('replay_sound', args)).wav;
    return { wav: new Blob(parts), seconds, steps, notes: [] };
  }

  /** @param {Tape | undefined} tape */
  #showTape(tape) {
    this.#tape = tape;
    this.#save.disabled = !tape;
    this.#advice.clear();
    if (!tape) {
      this.#player.eject('No tape');
      replace(
        this.#steps,
        !this.#item &&
          h(
            'p',
            { class: 'muted' },
            'Open a program or a recording, and the steps to load it appear here.',
          ),
      );
      return;
    }
    this.#advice.addNotes(tape.notes);
    this.#player.insert(tape.wav, tape.seconds);
    replace(
      this.#steps,
      tape.sheet && h('pre', { class: 'sheet' }, tape.sheet),
      stepList(tape.steps),
    );
  }

  #saveTape() {
    const stem = this.#loaded?.name.replace(/\.[^.]*$/, '');
    if (this.#tape) download(`${stem}${this.#loaded?.sound ? '-played' : ''}.wav`, this.#tape.wav);
  }
}

/** @type {View} */
export const playView = {
  id: 'play',
  title: 'Play',
  action: 'Play to the machine',
  accepts,
  create: (shell) => new PlayPanel(shell),
};
