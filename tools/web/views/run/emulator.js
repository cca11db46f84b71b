// A Microtan in a worker, kept to time by the screen's refresh.

import { Refusal } from '../../engine/engine.js';
import { Cancelled, RemoteEngine } from '../../engine/remote.js';

/**
 * @typedef {object} Frame
 * @property {{pixels: Uint8Array, text: string}} [screen] if it has changed; a pixel is 0 or 1
 * @property {number} [jammed_at]
 * @property {boolean} is_playing
 * @property {number} tape_seconds
 */

/** After a longer wait, as in a tab that was out of sight, the machine does not catch up. */
const LONGEST_FRAME_SECONDS = 0.1;

export class Emulator {
  engine = new RemoteEngine();
  /** Of the machine's time to the user's. At 0 it is paused. */
  speed = 1;
  #keys = '';
  #isRunning = false;
  #isLooping = false;
  #onFrame;
  #onError;

  /**
   * @param {(frame: Frame) => void} onFrame
   * @param {(error: unknown) => void} onError
   */
  constructor(onFrame, onError) {
    this.#onFrame = onFrame;
    this.#onError = onError;
  }

  /** @param {string} keys */
  type(keys) {
    this.#keys += keys;
  }

  /** The machine must have been switched on. */
  start() {
    this.#isRunning = true;
    if (!this.#isLooping) this.#loop();
  }

  stop() {
    this.#isRunning = false;
    this.#keys = '';
  }

  async #loop() {
    this.#isLooping = true;
    for (let last = performance.now(); ;) {
      await new Promise(requestAnimationFrame);
      if (!this.#isRunning) break;
      const now = performance.now();
      const seconds = this.speed * Math.min((now - last) / 1000, LONGEST_FRAME_SECONDS);
      const keys = this.#keys;
      last = now;
      this.#keys = '';
      try {
        this.#onFrame(await this.engine.call('emulator_advance', { seconds, keys }));
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof Cancelled)) this.stop();
        this.#onError(error);
      }
    }
    this.#isLooping = false;
  }
}
