// The emulated Microtan: its screen and keyboard, its switches, and its tape deck.

import { Cancelled } from '../../engine/remote.js';
import { firmware } from '../../page/firmware.js';
import { Advice } from '../../widgets/advice.js';
import { button, checkbox, field, select } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { capitalise, clock, hex } from '../../widgets/format.js';
import { machineKeyboard } from '../../widgets/machine_keyboard.js';
import {
  addressInput,
  addressOf,
  checkFields,
  clockSelect,
  foldedSettings,
  numberOf,
  ramSelect,
} from '../../widgets/settings.js';
import { stepList } from '../play/steps.js';
import { Emulator } from './emulator.js';
import { Screen } from './screen.js';

/** @import { Item } from '../../page/library.js' */
/** @import { Frame } from './emulator.js' */

const SPEEDS = [
  ['1', 'True speed'],
  ['10', 'Fast'],
  ['0', 'Paused'],
];

export class MachineCard {
  /** @type {Item | undefined} */
  #item;
  #isShown = false;
  #isOn = false;
  #isStarting = false;
  #isJammed = false;
  #isPlaying = false;
  #advice = new Advice();
  #emulator = new Emulator(
    (frame) => this.#showFrame(frame),
    (error) => this.#advice.addError(error),
  );
  #screen = new Screen();
  #keyboard = machineKeyboard(this.#screen.element, 'The Microtan’s keyboard', (keys) =>
    this.#emulator.type(this.#capitals.input.checked ? keys.toUpperCase() : keys),
  );
  #capitals = checkbox('Type only capitals, as the monitor needs', true);
  #caption = h('small');

  #run = button('Run', () => this.#runByHand(), { primary: true, icon: 'play' });
  #speed = select(SPEEDS, (speed) => (this.#emulator.speed = Number(speed)));
  #entry = addressInput('From the file');
  #ram = ramSelect(47);
  #clock = clockSelect('To suit XBUG');
  settings = foldedSettings(
    'Machine settings',
    field('Start at', this.#entry),
    field('RAM', this.#ram),
    field('Clock', this.#clock),
    this.#capitals.element,
  );

  #playTape = button('Play the tape', () => this.#playOrPauseTape());
  #counter = h('span', { class: 'mono', role: 'timer' });
  #steps = h('div');
  #deck = h(
    'div',
    { class: 'stack deck', hidden: true },
    h('h3', {}, 'Or load it by hand, as on the real machine'),
    this.#steps,
    h(
      'div',
      { class: 'row' },
      this.#playTape,
      button('Rewind', () => this.#tell('emulator_insert_tape', { item: this.#item })),
      this.#counter,
    ),
  );

  element = h(
    'section',
    { class: 'card stack machine', 'aria-label': 'Emulator' },
    h(
      'div',
      { class: 'row' },
      this.#run,
      button('Reset', () => this.#tell('emulator_reset')),
      this.#speed,
    ),
    this.#advice.element,
    this.#keyboard.element,
    this.#caption,
    this.#deck,
    this.settings,
  );

  constructor() {
    this.#speed.setAttribute('aria-label', 'Speed');
    this.#capitals.input.onchange = (event) => event.stopPropagation(); // it needs no restart
    this.settings.addEventListener('change', () => this.restart());
  }

  /** What Verify is to use too. */
  get model() {
    return {
      ram_size: numberOf(this.#ram),
      clock_hz: numberOf(this.#clock),
      firmware: firmware.parts,
    };
  }

  get entry() {
    return addressOf(this.#entry);
  }

  /** @param {Item | undefined} item */
  choose(item) {
    this.#item = item;
    this.#entry.value = '';
    this.#run.disabled = !item;
    this.restart();
  }

  /** Switches on afresh, with a program running or a recording in the deck. */
  restart() {
    this.#isOn = false;
    if (this.#isShown) this.#switchOn(this.#item?.kind === 'program');
  }

  show() {
    this.#isShown = true;
    if (this.#isOn) this.#emulator.start();
    else this.restart();
  }

  hide() {
    this.#isShown = false;
    this.#emulator.stop();
  }

  #runByHand() {
    this.#keyboard.focus(); // a game wants its keys at once
    this.#switchOn(true);
  }

  #playOrPauseTape() {
    if (!this.#isPlaying) this.#keyboard.focus(); // for the Return that LOADC0 wants during the leader
    this.#tell('emulator_play_tape', { plays: !this.#isPlaying });
  }

  /** @param {boolean} runs */
  async #switchOn(runs) {
    if (!checkFields(this.settings)) return;
    const { engine } = this.#emulator;
    const item = this.#item;
    this.#emulator.stop();
    if (this.#isStarting) engine.stop(); // it may be decoding a long recording
    this.#isStarting = true;
    this.#isOn = this.#isJammed = false;
    this.#advice.clear();
    this.#deck.hidden = true;
    try {
      const { roms, clock_hz } = await engine.call('emulator_switch_on', {
        ...this.model,
        for_tape: Boolean(item?.sound),
      });
      this.#isOn = true;
      this.#caption.textContent = 'Loading…';
      await this.#load(item, runs).finally(() => {
        this.#caption.textContent = `${capitalise(roms)}, at ${clock_hz / 1e6} MHz. To type, tap the screen or Tab to it.`;
      });
    } catch (error) {
      if (error instanceof Cancelled) return;
      this.#advice.addError(error);
    }
    this.#isStarting = false;
    if (this.#isOn && this.#isShown) this.#emulator.start();
  }

  /**
   * @param {Item | undefined} item
   * @param {boolean} runs
   */
  async #load(item, runs) {
    const { engine } = this.#emulator;
    if (item?.sound) {
      await engine.call('emulator_insert_tape', { item });
      replace(this.#steps, stepList((await engine.call('replay_steps', { item })).steps));
      this.#deck.hidden = false;
    }
    if (item && runs)
      this.#advice.addNotes((await engine.call('emulator_run', { item, entry: this.entry })).notes);
  }

  /**
   * @param {string} name
   * @param {object} [args]
   */
  #tell(name, args) {
    if (this.#isOn)
      this.#emulator.engine.call(name, args).catch((error) => this.#advice.addError(error));
  }

  /** @param {Frame} frame */
  #showFrame({ screen, jammed_at, is_playing, tape_seconds }) {
    if (screen) this.#screen.draw(screen);
    if (jammed_at !== undefined && !this.#isJammed)
      this.#advice.add('warning', `The processor jammed at ${hex(jammed_at, 4)}. Press Reset.`);
    this.#isJammed = jammed_at !== undefined;
    if (is_playing !== this.#isPlaying)
      this.#playTape.textContent = is_playing ? 'Pause the tape' : 'Play the tape';
    this.#isPlaying = is_playing;
    const counter = `${clock(tape_seconds)} / ${clock(this.#item?.sound?.seconds ?? 0)}`;
    if (counter !== this.#counter.textContent) this.#counter.textContent = counter;
  }
}
