// Recover: decodes the chosen recordings together, and lists what they hold.

import { Cancelled } from '../../engine/remote.js';
import { latest, Recovery } from '../../page/recovery.js';
import { button, fileButton } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { count } from '../../widgets/format.js';
import { Advice } from '../../widgets/advice.js';
import { Progress } from '../../widgets/progress.js';
import { formatField } from './format_field.js';
import { LivePanel } from './live_panel.js';
import { RecordingList } from './recording_list.js';
import { results } from './results.js';

/** @import { Item } from '../../page/library.js' */
/** @import { Shell, View } from '../../page/shell.js' */

class RecoverPanel {
  #shell;
  #list;
  #format = formatField();
  #progress = new Progress();
  #notices = new Advice();
  #results = h('section', {
    class: 'card stack',
    'aria-label': 'Files found',
    tabIndex: -1,
    hidden: true,
  });
  #start = button('Recover', () => this.#recover(), { primary: true, icon: 'recover' });
  #cancel = button('Cancel', () => this.#running?.close());
  /** @type {Recovery | undefined} */
  #running;
  /** @type {WeakSet<Item>} */
  #tried = new WeakSet();

  /** @param {Shell} shell */
  constructor(shell) {
    this.#shell = shell;
    this.#list = new RecordingList(shell.library, () => this.#updateButtons());
    const live = new LivePanel(
      () => this.#format.value(),
      async (file) => {
        const [item] = await shell.library.add([file]);
        this.#list.markCaptured(item);
        await this.#recover();
      },
    );
    const add = fileButton('Add recordings…', (files) => shell.open(files), { icon: 'open' });
    const recordings = h(
      'section',
      { class: 'card stack', 'aria-label': 'Recordings' },
      h('h2', {}, 'From recordings'),
      this.#list.element,
      h('div', { class: 'row' }, this.#start, this.#cancel, add),
      this.#progress.element,
      this.#notices.element,
      this.#format.element,
    );
    this.element = h(
      'div',
      { class: 'stack recover' },
      h('h1', {}, 'Recover'),
      h('div', { class: 'sources' }, recordings, live.element),
      this.#results,
    );
    this.#updateButtons();
    addEventListener('beforeunload', (event) => {
      if (live.isListening || this.#list.hasUnsaved || latest.recovery?.hasUnsavedBytes)
        event.preventDefault();
    });
  }

  show() {
    this.#showResults(); // a file may have been mended
    const [only, another] = this.#list.chosen;
    if (only && !another && !this.#tried.has(only) && !latest.recovery?.hasUnsavedBytes)
      this.#recover();
  }

  #updateButtons() {
    this.#start.disabled = this.#list.chosen.length === 0;
    this.#start.hidden = this.#running !== undefined;
    this.#cancel.hidden = this.#running === undefined;
  }

  #showResults() {
    const { recovery } = latest;
    this.#results.hidden = !recovery;
    if (recovery) replace(this.#results, results(this.#shell, recovery));
  }

  async #recover() {
    this.#running?.close();
    const recovery = new Recovery(this.#list.chosen);
    for (const item of recovery.items) this.#tried.add(item);
    const hadFocus = document.activeElement === this.#start;
    this.#running = recovery;
    this.#updateButtons();
    if (hadFocus) this.#cancel.focus();
    this.#notices.clear();
    try {
      this.#showProgress(recovery.items, 0, 0);
      await recovery.decode(this.#format.value(), (index, done) =>
        this.#showProgress(recovery.items, index, done),
      );
      latest.recovery?.close();
      latest.recovery = recovery;
      this.#showResults();
      this.#results.focus();
      this.#shell.say(`Found ${count(recovery.tape.files.length, 'file')}.`);
    } catch (error) {
      recovery.close();
      if (!(error instanceof Cancelled)) this.#notices.addError(error);
      else if (this.#running === recovery) this.#notices.add('note', 'Cancelled.');
    }
    if (this.#running !== recovery) return;
    const isOnCancel = document.activeElement === this.#cancel;
    this.#running = undefined;
    this.#progress.hide();
    this.#updateButtons();
    if (isOnCancel) this.#start.focus();
  }

  /**
   * @param {Item[]} items
   * @param {number} index
   * @param {number} done
   */
  #showProgress(items, index, done) {
    const lengths = items.map((item) => item.sound?.seconds || 1);
    const total = (/** @type {number[]} */ list) => list.reduce((sum, length) => sum + length, 0);
    const fraction = (total(lengths.slice(0, index)) + done * lengths[index]) / total(lengths);
    this.#progress.set(fraction, `Decoding ${items[index].name}: ${Math.floor(100 * fraction)}%`);
  }
}

/** @type {View} */
export const recoverView = {
  id: 'recover',
  title: 'Recover',
  action: 'Recover its files',
  accepts: (item) => item.kind === 'recording',
  create: (shell) => new RecoverPanel(shell),
};
