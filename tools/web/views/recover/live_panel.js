// Records from a sound input, showing its level and each file as it ends.

import { Cancelled, RemoteEngine } from '../../engine/remote.js';
import { makeWav } from '../../page/wav.js';
import { statusChip } from '../../viewer/words.js';
import { button, field, options } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { clock } from '../../widgets/format.js';
import { Advice } from '../../widgets/advice.js';
import { WakeLock } from '../../widgets/wake_lock.js';
import { listInputs, openInput } from './sound_input.js';

/** @import { Status } from '../../viewer/tape.js' */

const METER = { min: -48, max: 0, low: -24, high: -0.5, optimum: -10 };
const BLOCKS_TO_A_PIECE = 64;

function takeName() {
  const now = new Date();
  const local = new Date(now.getTime() - 60_000 * now.getTimezoneOffset());
  return `tape-${local.toISOString().slice(0, 19).replace('T', '-').replaceAll(':', '')}.wav`;
}

export class LivePanel {
  #inputs = h('select');
  #inputField = field('Input', this.#inputs);
  #toggle = button('Listen', () => (this.#input ? this.#stop() : this.#listen()), {
    icon: 'microphone',
  });
  #meter = h('meter', { ...METER, value: METER.min, 'aria-label': 'Level' });
  #level = h('span');
  #time = h('span');
  #gauge = h(
    'div',
    { class: 'gauge', hidden: true },
    this.#meter,
    h('div', {}, this.#level, this.#time),
  );
  #heard = h('div', { class: 'heard', 'aria-live': 'polite' });
  #notices = new Advice();
  #wakeLock = new WakeLock();
  #engine = new RemoteEngine();
  /** @type {Awaited<ReturnType<typeof openInput>> | undefined} */
  #input;
  #isOpening = false;
  /** @type {Blob[]} which a browser can keep on disk */
  #pieces = [];
  /** @type {Int16Array<ArrayBuffer>[]} since the last piece */
  #blocks = [];
  #frames = 0;
  /** @type {Map<number, HTMLElement>} by the time of the first take */
  #rows = new Map();
  #format;
  #onRecorded;

  /**
   * @param {() => string} format
   * @param {(file: File) => Promise<void>} onRecorded
   */
  constructor(format, onRecorded) {
    this.#format = format;
    this.#onRecorded = onRecorded;
    this.element = h(
      'section',
      { class: 'card stack live', 'aria-label': 'Live input' },
      h('h2', {}, 'From a cassette deck'),
      h(
        'p',
        { class: 'muted' },
        'Connect the deck to a sound input, press Listen, and play the tape.',
      ),
      h('div', { class: 'row' }, this.#inputField, this.#toggle),
      this.#gauge,
      this.#heard,
      this.#notices.element,
    );
    this.#inputField.hidden = true;
    this.#inputs.onchange = () => this.#input && this.#switchInput();
    navigator.mediaDevices?.addEventListener('devicechange', () => this.#listInputs());
    this.#listInputs();
  }

  get isListening() {
    return this.#input !== undefined;
  }

  async #listInputs() {
    const inputs = await listInputs();
    const chosen = this.#inputs.value;
    replace(this.#inputs, options(inputs));
    if (inputs.some(([id]) => id === chosen)) this.#inputs.value = chosen;
    this.#inputField.hidden = inputs.length < 2;
  }

  async #listen() {
    if (this.#isOpening) return;
    this.#isOpening = true;
    this.#notices.clear();
    this.#frames = 0;
    try {
      const onLost = () => {
        this.#notices.add('warning', 'The input has gone. What was heard until then is kept.');
        this.#stop();
      };
      const input = await openInput(this.#inputs.value, (samples) => this.#take(samples), onLost);
      this.#input = input;
      this.#showState();
      if (input.isProcessed)
        this.#notices.add(
          'warning',
          'This browser insists on processing the input for speech, which may spoil the signal.',
        );
      await this.#engine.call('listen_begin', {
        format: this.#format(),
        rate: input.rate,
        channels: input.channels,
      });
      await this.#listInputs();
    } catch (error) {
      if (!(error instanceof Cancelled)) this.#notices.addError(error);
      await this.#close();
    }
    this.#isOpening = false;
  }

  /** @param {Int16Array<ArrayBuffer>} samples */
  async #take(samples) {
    const input = this.#input;
    if (!input) return;
    if (this.#blocks.push(samples) === BLOCKS_TO_A_PIECE)
      this.#pieces.push(new Blob(this.#blocks.splice(0)));
    this.#frames += samples.length / input.channels;
    this.#time.textContent = clock(this.#frames / input.rate);
    try {
      const { decibels, advice } = await this.#engine.call('listen_feed', { samples }, (file) =>
        this.#announce(file),
      );
      this.#meter.value = decibels;
      this.#level.textContent = `${decibels} dB, ${advice}`;
    } catch (error) {
      if (error instanceof Cancelled || input !== this.#input) return;
      this.#notices.addError(error);
      await this.#stop();
    }
  }

  /** @param {{name: string, format: string, addresses: string, status: Status, seconds: number}} file */
  #announce({ name, format, addresses, status, seconds }) {
    const row = this.#rows.get(seconds) ?? this.#heard.appendChild(h('div', { class: 'row' }));
    this.#rows.set(seconds, row);
    replace(
      row,
      h('span', { class: 'mono grow' }, `${name || format}  ${addresses}`),
      statusChip(status),
    );
  }

  #showState() {
    this.#toggle.lastChild?.replaceWith(this.#input ? 'Stop and recover' : 'Listen');
    this.#toggle.classList.toggle('primary', this.isListening);
    this.#gauge.hidden = !this.#input;
    this.#wakeLock.set(this.isListening);
    this.#rows.clear();
    replace(this.#heard);
  }

  /** Returns all that was heard. */
  async #close() {
    const input = this.#input;
    const pieces = [...this.#pieces.splice(0), new Blob(this.#blocks.splice(0))];
    this.#input = undefined;
    this.#engine.stop();
    this.#showState();
    await input?.close();
    return input && this.#frames > 0 ? makeWav(pieces, input.rate, input.channels) : undefined;
  }

  async #stop() {
    const wav = await this.#close();
    if (wav) await this.#onRecorded(new File([wav], takeName()));
  }

  /** What the other input heard is kept, if it held a file. */
  async #switchInput() {
    await (this.#rows.size > 0 ? this.#stop() : this.#close());
    await this.#listen();
  }
}
