// Shares the one port among Send, Receive and the terminal.

/** @import { Connection, Report } from './connection.js' */
/** @import { JobStatus } from './job_status.js' */
/** @import { PortCard } from './port_card.js' */

export class Station {
  /** Whether a job other than the terminal has the port. */
  #isBusy = false;
  #port;
  /** @type {(() => void)[]} */
  #listeners = [];
  /** @type {(report: Report) => void} hears every job, for the terminal's sake */
  onReport = () => {};
  /** @type {() => void} called after a job that left both ends at one rate */
  onJobDone = () => {};

  /** @param {PortCard} port */
  constructor(port) {
    this.#port = port;
  }

  /** @returns {Connection | undefined} if it is open, and no transfer has it */
  get freeConnection() {
    return this.#isBusy ? undefined : this.#port.connection;
  }

  get settings() {
    return this.#port.settings;
  }

  /** @param {() => void} listener called now, and whenever `freeConnection` may have changed */
  subscribe(listener) {
    this.#listeners.push(listener);
    listener();
  }

  changed() {
    for (const listener of this.#listeners) listener();
  }

  /**
   * @param {JobStatus} status
   * @param {{name: string, args: object, label: string}} job
   * @returns {Promise<any>} the result, or undefined if there is none
   */
  async run(status, job) {
    const { freeConnection, settings } = this;
    if (!freeConnection || !settings) return undefined;
    const starter = document.activeElement;
    const finished = status.run(
      freeConnection,
      { ...job, args: { ...job.args, settings } },
      this.onReport,
    );
    this.#isBusy = true;
    this.changed();
    const result = await finished;
    this.#isBusy = false;
    this.changed();
    // The Stop button had the focus, and has gone.
    const { activeElement } = document;
    const isAdrift = activeElement === document.body || activeElement?.closest('[hidden]');
    if (isAdrift && starter instanceof HTMLElement) starter.focus({ preventScroll: true });
    if (result) this.onJobDone();
    return result;
  }
}
