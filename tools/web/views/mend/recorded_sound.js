// The viewer's Sound, read from the recordings in a worker as it is needed.

import { Cancelled, RemoteEngine } from '../../engine/remote.js';
import { unpackOutline } from '../../viewer/sound.js';

/** @import { Item } from '../../page/library.js' */
/** @import { Sound, Stretch, Track } from '../../viewer/sound.js' */

const LEAST_MARGIN_SECONDS = 1;
const LONGEST_SECONDS = 60;

/** @implements {Sound} */
export class RecordedSound {
  lack = '';
  onload = () => {};
  // An envelope takes a whole pass over its recording, and must not hold up the waveform.
  #envelopeEngine = new RemoteEngine();
  #waveformEngine = new RemoteEngine();
  #items;
  /** @type {Map<number, Stretch[]>} for each recording; empty while it is being read */
  #envelopes = new Map();
  /** @type {Track & {from: number, to: number, stretch: Stretch} | undefined} */
  #held;
  #isReading = false;

  /** @param {Item[]} items */
  constructor(items) {
    this.#items = items;
  }

  close() {
    this.#envelopeEngine.stop();
    this.#waveformEngine.stop();
  }

  /** @param {Track} track */
  envelope({ recording, channel }) {
    if (!this.#envelopes.has(recording)) {
      this.#envelopes.set(recording, []);
      this.#load(async () => {
        const { envelopes } = await this.#envelopeEngine.call('sound_envelope', {
          item: this.#items[recording],
        });
        this.#envelopes.set(recording, envelopes.map(unpackOutline));
      });
    }
    return this.#envelopes.get(recording)?.[channel];
  }

  /**
   * @param {Track} track
   * @param {number} from
   * @param {number} to
   */
  waveforms({ recording, channel }, from, to) {
    const held =
      this.#held?.recording === recording && this.#held.channel === channel
        ? this.#held
        : undefined;
    const isCovered = held && held.from <= from && held.to >= to;
    if (!isCovered && !this.#isReading && to - from <= LONGEST_SECONDS) {
      const margin = Math.max((to - from) / 2, LEAST_MARGIN_SECONDS);
      this.#load(() => this.#read({ recording, channel }, Math.max(from - margin, 0), to + margin));
    }
    return held && held.from < to && held.to > from ? [held.stretch] : [];
  }

  /**
   * @param {Track} track
   * @param {number} from
   * @param {number} to
   */
  async #read(track, from, to) {
    this.#isReading = true; // and for good after a failure, so that it is not tried at every frame
    const item = this.#items[track.recording];
    const rate = item.sound?.rate ?? 1;
    const first = Math.floor(from * rate);
    const { points } = await this.#waveformEngine.call('sound_stretch', {
      item,
      channel: track.channel,
      first,
      end: Math.ceil(to * rate),
    });
    this.#held = {
      ...track,
      from,
      to,
      stretch: { start: first / rate, step: 1 / rate, points: new Float32Array(points.buffer) },
    };
    this.#isReading = false;
  }

  /** @param {() => Promise<void>} read */
  async #load(read) {
    try {
      await read();
    } catch (error) {
      if (error instanceof Cancelled) return;
      this.lack = 'The recording can no longer be read.';
    }
    this.onload();
  }
}
