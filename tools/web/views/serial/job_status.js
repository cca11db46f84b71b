// Follows one job on the port: its notes, its progress, and a way to stop it.

import { Cancelled } from '../../engine/remote.js';
import { Advice } from '../../widgets/advice.js';
import { button } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import { Progress } from '../../widgets/progress.js';
import { WakeLock } from '../../widgets/wake_lock.js';

/** @import { Connection, Report } from './connection.js' */

export class JobStatus {
  advice = new Advice();
  /** @type {Connection | undefined} */
  #connection;
  #wakeLock = new WakeLock();
  #progress = new Progress();
  #stop = button('Stop', () => this.#connection?.cancel());
  #running = h('div', { class: 'job', hidden: true }, this.#progress.element, this.#stop);
  elements = [this.advice.element, this.#running];

  /**
   * @param {Connection} connection
   * @param {{name: string, args: Record<string, unknown>, label: string}} job
   * @param {(report: Report) => void} onReport
   * @returns {Promise<any>} the result, or undefined after a failure, which it shows
   */
  async run(connection, { name, args, label }, onReport) {
    this.#connection = connection;
    this.#progress.set(undefined, label);
    this.#running.hidden = false;
    this.#stop.focus({ preventScroll: true });
    this.#wakeLock.set(true);
    try {
      return await connection.run(name, args, (report) => {
        const { remark, done = 0, total } = report;
        if (remark) this.advice.add(remark.kind, remark.text);
        if (total)
          this.#progress.set(done / total, `${label}: ${Math.floor((100 * done) / total)}%`);
        onReport(report);
      });
    } catch (error) {
      if (error instanceof Cancelled) this.advice.add('warning', 'Stopped before the end.');
      this.advice.addError(error);
      return undefined;
    } finally {
      this.#running.hidden = true;
      this.#wakeLock.set(false);
    }
  }
}
