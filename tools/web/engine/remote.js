// An Engine of the main module in a worker of its own, tools/web/workers/engine.js. Its calls run
// one after another.

import { embeddedModule, embeddedWorker } from './embedded.js';
import { Refusal } from './engine.js';

/** @import { OnReport } from './engine.js' */
/** @typedef {{resolve: (result: any) => void, reject: (error: Error) => void, onReport?: OnReport}} Pending */

export class Cancelled extends Error {}

export class RemoteEngine {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Pending[]} in the order in which the worker answers */
  #pending = [];

  /**
   * @param {string} name
   * @param {object} [args]
   * @param {OnReport} [onReport]
   * @returns {Promise<any>}
   */
  async call(name, args = {}, onReport = undefined) {
    const worker = (this.#worker ??= this.#start());
    const module = await embeddedModule('main');
    if (worker !== this.#worker) throw new Cancelled();
    return new Promise((resolve, reject) => {
      worker.postMessage({ module, name, args });
      this.#pending.push({ resolve, reject, onReport });
    });
  }

  /**
   * Ends the worker, with all that C holds in it. The next call starts another.
   * @param {Error} [reason] what unanswered calls throw
   */
  stop(reason = new Cancelled()) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { reject } of this.#pending.splice(0)) reject(reason);
  }

  #start() {
    const worker = embeddedWorker('engine');
    worker.onerror = (event) => this.stop(new Error(event.message));
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if ('report' in data) this.#pending[0].onReport?.(data.report);
      else if ('result' in data) this.#pending.shift()?.resolve(data.result);
      else if ('refusal' in data) this.#pending.shift()?.reject(new Refusal(data.refusal));
      else this.stop(new Error(`The page met a fault of its own: ${data.fault}`));
    };
    return worker;
  }
}
