// An open port, and the worker that runs jobs over it: tools/web/workers/serial.js.

import { embeddedModule, embeddedWorker } from '../../engine/embedded.js';
import { Refusal } from '../../engine/engine.js';
import { Cancelled } from '../../engine/remote.js';
import { Port } from './port.js';

/** @import { Note } from '../../engine/engine.js' */
/** @import { Line, Wiring } from './port.js' */

/** @typedef {{remark?: Note, done?: number, total?: number, shown?: string, line?: string}} Report */
/**
 * @typedef {{kind: 'job', module: WebAssembly.Module, name: string, args: Record<string, unknown>}
 *   | {kind: 'input', bytes: Uint8Array} | {kind: 'keys', keys: string}
 *   | {kind: 'answer', answer: boolean} | {kind: 'cancel'}} ToWorker
 */
/**
 * @typedef {{kind: 'write', bytes: Uint8Array} | {kind: 'set-line', line: Line} | {kind: 'is-held'}
 *   | {kind: 'report', report: Report} | {kind: 'result', result: unknown}
 *   | {kind: 'refusal' | 'fault', text: string}} FromWorker
 */
/**
 * @typedef {object} Job
 * @property {string} name
 * @property {Record<string, unknown>} args
 * @property {(report: Report) => void} onReport
 * @property {(result: any) => void} resolve
 * @property {(error: Error) => void} reject
 * @property {string} keys typed before it began
 * @property {boolean} isCancelled
 */

export class Connection {
  #module;
  #port;
  #onGone;
  #worker = embeddedWorker('serial');
  /** @type {Job[]} the first is running */
  #jobs = [];

  /**
   * @param {SerialPort} device
   * @param {Wiring} wiring
   * @param {(error: Error) => void} onGone called if the connection ends by itself
   */
  static async open(device, wiring, onGone) {
    const connection = new Connection(await embeddedModule('serial'), device, wiring, onGone);
    await connection.#port.open().catch((error) => {
      connection.#worker.terminate();
      throw error;
    });
    return connection;
  }

  /**
   * @param {WebAssembly.Module} module
   * @param {SerialPort} device
   * @param {Wiring} wiring
   * @param {(error: Error) => void} onGone
   */
  constructor(module, device, wiring, onGone) {
    this.#module = module;
    this.#onGone = onGone;
    this.#port = new Port(device, wiring, {
      onInput: (bytes) => this.#post({ kind: 'input', bytes }),
      onGone: () => this.#fail('The port has gone. Was the adapter unplugged?'),
    });
    this.#worker.onmessage = ({ data }) => this.#take(data);
    this.#worker.onerror = (event) => this.#fail(event.message);
  }

  /**
   * Cancels whatever is running, and then calls a function of tools/web/modules/serial/jobs.c.
   * @param {string} name
   * @param {Record<string, unknown>} args
   * @param {(report: Report) => void} onReport
   * @returns {Promise<any>} rejects with Cancelled if it is cut short, or the connection ends
   */
  run(name, args, onReport) {
    this.cancel();
    return new Promise((resolve, reject) => {
      this.#jobs.push({ name, args, onReport, resolve, reject, keys: '', isCancelled: false });
      if (this.#jobs.length === 1) this.#begin();
    });
  }

  cancel() {
    for (const job of this.#jobs.splice(1)) job.reject(new Cancelled());
    if (this.#jobs.length === 0) return;
    this.#jobs[0].isCancelled = true;
    this.#post({ kind: 'cancel' });
  }

  /** @param {string} keys for the latest job, which is the terminal */
  type(keys) {
    if (this.#jobs.length > 1) this.#jobs[1].keys += keys;
    else this.#post({ kind: 'keys', keys });
  }

  close() {
    this.#worker.terminate();
    this.#worker.onmessage = null;
    for (const job of this.#jobs.splice(0)) job.reject(new Cancelled());
    return this.#port.close();
  }

  /** @param {string} reason */
  #fail(reason) {
    this.close();
    this.#onGone(new Error(reason));
  }

  /** @param {ToWorker} message */
  #post(message) {
    this.#worker.postMessage(message);
  }

  #begin() {
    const { name, args, keys } = this.#jobs[0];
    this.#post({ kind: 'keys', keys });
    this.#post({ kind: 'job', module: this.#module, name, args });
  }

  #end() {
    const job = this.#jobs.shift();
    if (this.#jobs.length > 0) this.#begin();
    return job;
  }

  /** @param {FromWorker} message */
  async #take(message) {
    switch (message.kind) {
      case 'write':
        return this.#port.write(message.bytes);
      case 'set-line':
        return this.#post({ kind: 'answer', answer: await this.#port.setLine(message.line) });
      case 'is-held':
        return this.#post({ kind: 'answer', answer: await this.#port.isHeld() });
      case 'report':
        return this.#jobs[0].onReport(message.report);
      case 'result':
        return this.#end()?.resolve(message.result);
      case 'refusal': {
        const job = this.#end();
        return job?.reject(job.isCancelled ? new Cancelled() : new Refusal(message.text));
      }
      case 'fault':
        return this.#fail(`The page met a fault of its own: ${message.text}`);
    }
  }
}
