// Joins the page's stand-in port to the pty of `microtan run --pty`, as a USB adapter would.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, existsSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { ReadStream } from 'node:tty';

import { MICROTAN, ROOT, run } from './harness.js';

/** @import { Page } from 'playwright-core' */
/** @typedef {{baudRate: number, stopBits: number, flowControl: string}} OpenOptions */

export const STAND_IN = join(ROOT, 'tests/web/web_serial_stand_in.js');

const BIT_BANG_BAUD = 1200;

export class Cable {
  /** A lower rate is refused. */
  slowestBaud = 0;
  /** Whether another program has the port. */
  isBusy = false;
  /** @type {{baudRate: number, opened: boolean, signals?: object}[]} each try to open the port */
  openings = [];
  /** 0 while the port is closed. */
  baud = 0;
  #page;
  #link = '';
  #descriptor = -1;

  /** @param {Page} page */
  constructor(page) {
    this.#page = page;
  }

  /** @param {Page} page which must have STAND_IN */
  static async plugInto(page) {
    const cable = new Cable(page);
    await page.exposeFunction('cableOpen', (/** @type {OpenOptions} */ options) =>
      cable.#open(options),
    );
    await page.exposeFunction('cableClose', () => (cable.baud = 0));
    await page.exposeFunction('cableSignal', (/** @type {object} */ signals) =>
      Object.assign(cable.openings.at(-1) ?? {}, { signals }),
    );
    await page.exposeFunction('cableWrite', (/** @type {number[]} */ bytes) => {
      if (cable.#link) writeSync(cable.#descriptor, Uint8Array.from(bytes));
    });
    return cable;
  }

  /**
   * Runs `body` with an emulated Microtan on the far end.
   * @param {string} folder
   * @param {string[]} options of `microtan run`
   * @param {() => Promise<void>} body
   * @returns {Promise<string>} its screen at the end
   */
  async withMachine(folder, options, body) {
    const link = join(folder, 'port');
    const machine = spawn(MICROTAN, [
      'run',
      '--pty',
      link,
      '--screen',
      '--firmware',
      'built-in',
      ...options,
    ]);
    const exit = once(machine, 'close');
    let screen = '';
    machine.stdout.on('data', (text) => (screen += text));
    try {
      while (!existsSync(link) && machine.exitCode === null) await setTimeout(20);
      this.#descriptor = openSync(link, constants.O_WRONLY | constants.O_NOCTTY);
      const input = new ReadStream(openSync(link, constants.O_RDWR | constants.O_NOCTTY));
      input.on('data', (/** @type {Buffer} */ bytes) => this.#carry(bytes));
      this.#link = link;
      await body().finally(() => {
        this.#link = '';
        input.destroy();
        closeSync(this.#descriptor);
      });
    } finally {
      machine.kill('SIGINT');
      await exit;
    }
    return screen;
  }

  /** @param {(number | string)[]} input bytes, and the names of errors */
  deliver(input) {
    return this.#page.evaluate(
      (all) => /** @type {any} */ (window).standInPort.deliver(all),
      input,
    );
  }

  unplug() {
    return this.deliver(['NetworkError']);
  }

  /**
   * A slow start bit is a break to a fast port, which Chromium makes an error rather than a 00.
   * @param {Buffer} bytes
   */
  #carry(bytes) {
    const input = [...bytes].map((byte) =>
      byte === 0 && this.baud === BIT_BANG_BAUD ? 'BreakError' : byte,
    );
    this.deliver(input).catch(() => {}); // the page may have closed
  }

  /** @param {OpenOptions} options */
  #open({ baudRate, stopBits }) {
    const opened = !this.isBusy && baudRate >= this.slowestBaud;
    this.openings.push({ baudRate, opened });
    if (opened) this.baud = baudRate;
    if (opened && this.#link)
      run('stty', ['-F', this.#link, `${baudRate}`, stopBits === 2 ? 'cstopb' : '-cstopb']);
    return opened;
  }
}
