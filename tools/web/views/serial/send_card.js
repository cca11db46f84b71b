// Send: puts a program into the machine's memory.

import { button, checkbox, field } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import { itemPicker } from '../../widgets/item_picker.js';
import { addressInput, addressOf, checkFields, foldedSettings } from '../../widgets/settings.js';
import { JobStatus } from './job_status.js';

/** @import { RemoteEngine } from '../../engine/remote.js' */
/** @import { Item } from '../../page/library.js' */
/** @import { Shell } from '../../page/shell.js' */
/** @import { Station } from './station.js' */

/** @param {Item} item */
export function canSend(item) {
  return item.kind === 'program';
}

/**
 * @param {Shell} shell
 * @param {RemoteEngine} engine
 * @param {Station} station
 */
export function sendCard(shell, engine, station) {
  /** @type {Item | undefined} */
  let item;
  const status = new JobStatus();
  const run = checkbox('Start the program', true);
  const verify = checkbox('Read it back as well, to find faulty RAM');
  const entry = addressInput('From the file');
  const more = foldedSettings('More settings', field('Start at', entry), verify.element);
  const start = button('Send', send, { primary: true });
  const enable = () => (start.disabled = !item || !station.freeConnection);

  async function send() {
    if (!item || !checkFields(more)) return;
    const label = `Sending ${item.name}`;
    status.advice.clear();
    try {
      const { notes, ...prepared } = await engine.call('send_prepare', {
        item,
        entry: addressOf(entry),
      });
      status.advice.addNotes(notes);
      const args = { ...prepared, run: run.input.checked, verify: verify.input.checked };
      if (await station.run(status, { name: 'serial_send', args, label }))
        status.advice.add('good', 'The machine has confirmed every byte.');
    } catch (error) {
      status.advice.addError(error);
    }
  }

  const picker = itemPicker(shell, canSend, (chosen) => {
    item = chosen;
    entry.value = '';
    enable();
  });
  station.subscribe(enable);
  return h(
    'section',
    { class: 'card stack', 'aria-label': 'Send' },
    h('h2', {}, 'Send a program'),
    picker,
    h('div', { class: 'row go' }, start, run.element),
    status.elements,
    more,
  );
}
