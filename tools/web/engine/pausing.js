// An Engine whose C may wait for a promise. The module must have been through Binaryen's Asyncify,
// which lets it unwind its stack at certain imports, and later rewind to the same place.

import { Engine } from './engine.js';

/** @import { OnReport } from './engine.js' */
/** @typedef {Record<string, (...numbers: number[]) => unknown>} Imports */

export class PausingEngine {
  #engine = new Engine();
  /** @type {Promise<unknown> | undefined} */
  #awaited;
  /** @type {{value: unknown} | undefined} set only while rewinding */
  #answer;

  /**
   * @param {WebAssembly.Module} module
   * @param {Imports} imports one that Asyncify was told of may return a promise
   */
  static async create(module, imports) {
    const pausing = new PausingEngine();
    const wrapped = Object.entries(imports).map(([name, action]) => [name, pausing.#wrap(action)]);
    pausing.#engine = await Engine.create(module, Object.fromEntries(wrapped));
    return pausing;
  }

  /**
   * @param {number} address
   * @param {number} size
   */
  bytes(address, size) {
    return new Uint8Array(this.#engine.memory.buffer, address, size);
  }

  /**
   * As Engine's. One call must end before the next begins.
   * @param {string} name
   * @param {object} args
   * @param {OnReport} onReport
   */
  async call(name, args, onReport) {
    const { exports } = this.#engine;
    this.#engine.begin(args, onReport);
    for (exports[name](); this.#awaited; exports[name]()) {
      exports.asyncify_stop_unwind();
      this.#answer = { value: await this.#awaited };
      this.#awaited = undefined;
      exports.asyncify_start_rewind(exports.pause_data());
    }
    return this.#engine.end();
  }

  /**
   * @param {Imports[string]} action
   * @returns {Imports[string]}
   */
  #wrap(action) {
    return (...numbers) => {
      const { exports } = this.#engine;
      if (this.#answer) {
        const { value } = this.#answer;
        this.#answer = undefined;
        exports.asyncify_stop_rewind();
        return value;
      }
      const result = action(...numbers);
      if (!(result instanceof Promise)) return result;
      this.#awaited = result;
      exports.asyncify_start_unwind(exports.pause_data());
      return 0;
    };
  }
}
