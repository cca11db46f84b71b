// A terminal for the machine's serial console, which can also type a text file.

import { button, fileButton } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import { download } from '../../widgets/download.js';
import { machineKeyboard } from '../../widgets/machine_keyboard.js';
import { JobStatus } from './job_status.js';
import { Paper } from './paper.js';

/** @import { Report } from './connection.js' */
/** @import { Station } from './station.js' */

export class TerminalCard {
  #station;
  /** @type {Promise<unknown> | undefined} the terminal's job, while it has the port */
  #job;
  #paper = new Paper();
  #status = new JobStatus();
  #state = h('span', { class: 'muted', role: 'status' });
  #keyboard = machineKeyboard(this.#paper.element, 'The terminal’s keyboard', (keys) =>
    this.#type(keys),
  );
  #find = button('Find the machine', () => this.#startByHand());
  #typeFile = fileButton('Type a text file…', (files) => this.#typeFiles(files));
  element = h(
    'section',
    { class: 'card stack terminal', 'aria-label': 'Terminal' },
    h('header', {}, h('h2', {}, 'Terminal'), this.#state),
    this.#keyboard.element,
    h(
      'div',
      { class: 'row' },
      this.#find,
      this.#typeFile,
      button('Save the text', () => download('terminal.txt', this.#paper.text), { icon: 'save' }),
    ),
    this.#status.elements,
  );

  /** @param {Station} station */
  constructor(station) {
    this.#station = station;
    station.onReport = (report) => this.#show(report);
    station.onJobDone = () => this.#start(true);
    station.subscribe(() => this.#showState());
  }

  #showState() {
    const isFree = Boolean(this.#station.freeConnection);
    if (!isFree) this.#job = undefined;
    for (const control of this.element.querySelectorAll(
      '.keyboard button, .keyboard textarea, .file-button button',
    ))
      control.toggleAttribute('disabled', !isFree);
    this.#find.disabled = !isFree;
    this.element.classList.toggle('live', isFree);
    if (!this.#job) this.#state.textContent = isFree ? 'Type to begin' : '';
  }

  /** @param {Report} report */
  #show({ shown, line }) {
    if (shown) this.#paper.print(shown);
    if (line && this.#job) this.#state.textContent = line;
  }

  #startByHand() {
    this.#keyboard.focus();
    this.#start(false);
  }

  /** @param {boolean} resumes at the rate of the last job, rather than pressing Return to find it */
  async #start(resumes) {
    const { freeConnection, settings } = this.#station;
    if (!freeConnection || !settings) return;
    const { advice } = this.#status;
    if (!resumes) advice.clear();
    this.#state.textContent = 'Looking for the machine…';
    const job = freeConnection.run('serial_terminal', { settings, resumes }, (report) => {
      if (report.remark) advice.add(report.remark.kind, report.remark.text);
      this.#show(report);
    });
    this.#job = job;
    await job.catch((error) => advice.addError(error));
    if (this.#job !== job) return;
    this.#job = undefined;
    this.#showState();
  }

  /** @param {string} keys */
  #type(keys) {
    if (!this.#job) this.#start(false);
    if (this.#job) this.#station.freeConnection?.type(keys);
  }

  /** @param {File[]} files */
  async #typeFiles(files) {
    this.#status.advice.clear();
    for (const data of files) {
      const job = {
        name: 'serial_type',
        args: { file: { name: data.name, data } },
        label: `Typing ${data.name}`,
      };
      if (!(await this.#station.run(this.#status, job))) return;
    }
  }
}
