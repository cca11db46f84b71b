// Receive: reads the machine's memory into a file.

import { button, field } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { download } from '../../widgets/download.js';
import { hex } from '../../widgets/format.js';
import { JobStatus } from './job_status.js';

/** @import { Shell } from '../../page/shell.js' */
/** @import { Station } from './station.js' */

/**
 * @param {Shell} shell
 * @param {Station} station
 */
export function receiveCard(shell, station) {
  const status = new JobStatus();
  const range = h('input', {
    value: '400-1FFF',
    size: 11,
    spellcheck: false,
    autocapitalize: 'characters',
  });
  const start = button('Receive', receive, { primary: true });
  const actions = h('div', { class: 'row', hidden: true });

  async function receive() {
    if (start.disabled) return;
    status.advice.clear();
    actions.hidden = true;
    const result = await station.run(status, {
      name: 'serial_receive',
      args: { range: range.value },
      label: 'Receiving',
    });
    if (!result) return;
    // A name as `decode` gives them, from which the address is read back.
    const name = `01-MEMORY.${hex(result.at, 4)}.bin`;
    const { current } = shell.library;
    const [item] = await shell.library.add([new File([result.data], name)]);
    if (current) shell.library.choose(current); // so that Send still has the user's program
    status.advice.add('good', `It is open as ${name}, but not yet saved.`);
    replace(
      actions,
      button('Save', () => download(name, result.data), { icon: 'save' }),
      button('See what it is', () => shell.go('open', item), { icon: 'open' }),
    );
    actions.hidden = false;
  }

  range.onkeydown = (event) => {
    if (event.key !== 'Enter') return;
    event.preventDefault(); // or the same stroke would press Stop, which takes the focus
    receive();
  };
  station.subscribe(() => (start.disabled = !station.freeConnection));
  return h(
    'section',
    { class: 'card stack', 'aria-label': 'Receive' },
    h('h2', {}, 'Receive memory'),
    h('div', { class: 'row' }, field('Addresses, in hex', range), start),
    h('small', {}, 'C000-FFFF copies your own ROMs, which Run can then use.'),
    status.elements,
    actions,
  );
}
