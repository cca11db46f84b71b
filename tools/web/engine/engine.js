// One instance of a WebAssembly module, and calls into it. tools/web/bridge/call.h is the other
// half.

import { lookUp, readerOf } from './arguments.js';

/** @import { Reader } from './arguments.js' */
/** @typedef {{kind: 'note' | 'warning', text: string}} Note */
/** @typedef {(message: any) => void} OnReport */

const WASI_BAD_DESCRIPTOR = 8;

/** The C code declined, and its message says why. Any other error leaves an instance unusable. */
export class Refusal extends Error {}

export class Engine {
  /** @type {Record<string, any>} */
  exports = {};
  /** @type {unknown} */
  #args;
  /** @type {OnReport | undefined} */
  #onReport;
  /** @type {Map<number, Reader>} */
  #readers = new Map();
  #lastHandle = 0;
  /** @type {Uint8Array[]} */
  #kept = [];
  #outcome = { isResult: false, text: '' };

  /**
   * @param {WebAssembly.Module} module
   * @param {Record<string, Function>} [extraImports] what the module's own WEB_IMPORTs name
   */
  static async create(module, extraImports = {}) {
    const engine = new Engine();
    // The C library can reach no file. Only a failed assertion would print, and it then traps.
    const system = new Proxy({}, { get: () => () => WASI_BAD_DESCRIPTOR });
    const imports = {
      web: { ...engine.#imports(), ...extraImports },
      wasi_snapshot_preview1: system,
    };
    engine.exports = (await WebAssembly.instantiate(module, imports)).exports;
    engine.exports._initialize();
    return engine;
  }

  /** @returns {WebAssembly.Memory} */
  get memory() {
    return this.exports.memory;
  }

  /**
   * Calls a WEB_FUNCTION.
   * @param {string} name
   * @param {object} [args]
   * @param {OnReport} [onReport]
   * @returns {any} the function's result, which has `notes`
   */
  call(name, args = {}, onReport = undefined) {
    this.begin(args, onReport);
    this.exports[name]();
    return this.end();
  }

  /**
   * `call` in two halves, for a module that pauses in the middle of a function.
   * @param {object} args
   * @param {OnReport} [onReport]
   */
  begin(args, onReport) {
    this.#args = args;
    this.#onReport = onReport;
  }

  /** @returns {any} */
  end() {
    const { isResult, text } = this.#outcome;
    const result = isResult ? this.#parse(text) : undefined;
    this.#args = undefined;
    this.#kept = [];
    if (!isResult) throw new Refusal(text);
    return result;
  }

  /** @param {string} json */
  #parse(json) {
    if (this.#kept.length === 0) return JSON.parse(json);
    return JSON.parse(json, (_key, value) => this.#kept[value?.$bytes] ?? value);
  }

  /**
   * @param {number} address which arrives signed
   * @param {number} [size]
   */
  #bytes(address, size) {
    return new Uint8Array(this.memory.buffer, address >>> 0, size);
  }

  /** @param {number} address */
  #text(address) {
    const bytes = this.#bytes(address);
    return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
  }

  /** @returns {Record<string, (...numbers: number[]) => unknown>} */
  #imports() {
    const argument = (/** @type {number} */ key) => lookUp(this.#args, this.#text(key));
    return {
      has: (key) => argument(key) !== undefined && argument(key) !== null,
      number: (key) => Number(argument(key) ?? NaN),
      open: (key) => {
        const reader = readerOf(argument(key));
        if (!reader) return 0;
        this.#readers.set(++this.#lastHandle, reader);
        return this.#lastHandle;
      },
      size: (handle) => this.#readers.get(handle)?.size ?? 0,
      read: (handle, offset, address, size) => {
        try {
          return this.#readers.get(handle)?.read(offset, this.#bytes(address, size)) ?? -1;
        } catch (error) {
          if (error instanceof DOMException) return -1; // the file has changed or gone
          throw error;
        }
      },
      milliseconds: () => performance.now(),
      close: (handle) => this.#readers.delete(handle),
      keep: (address, size) => this.#kept.push(this.#bytes(address, size).slice()) - 1,
      report: (json) => this.#onReport?.(this.#parse(this.#text(json))),
      finish: (isResult, text) => {
        this.#outcome = { isResult: isResult !== 0, text: this.#text(text) };
      },
    };
  }
}
