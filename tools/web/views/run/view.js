// Run and verify: the emulated Microtan, the trial of a tape in it, and the firmware that both use.

import { h } from '../../widgets/dom.js';
import { itemPicker } from '../../widgets/item_picker.js';
import { FirmwareCard } from './firmware_card.js';
import { MachineCard } from './machine_card.js';
import { VerifyCard } from './verify_card.js';

/** @import { Item } from '../../page/library.js' */
/** @import { Shell, View } from '../../page/shell.js' */

/** @param {Item} item */
function canRun(item) {
  return item.kind === 'program' || item.kind === 'recording';
}

/** @param {Shell} shell */
function create(shell) {
  const { library } = shell;
  const machine = new MachineCard();
  const verifier = new VerifyCard(library, machine);
  const roms = new FirmwareCard(() => {
    verifier.forget();
    machine.restart();
  });
  const picker = itemPicker(shell, canRun, (item) => {
    machine.choose(item);
    verifier.choose(item);
  });
  machine.settings.addEventListener('change', () => verifier.forget());
  const element = h(
    'section',
    { class: 'stack run' },
    h('h1', {}, 'Run and verify'),
    picker,
    h(
      'div',
      { class: 'bench' },
      machine.element,
      h('div', { class: 'stack' }, verifier.element, roms.element),
    ),
  );

  /** @type {WeakSet<Item>} */
  const added = new WeakSet();
  function addOpenFirmware() {
    for (const item of library.items) {
      if (element.hidden || item.kind !== 'firmware' || added.has(item)) continue;
      added.add(item);
      roms.add(item);
    }
  }
  library.subscribe(addOpenFirmware);

  function show() {
    addOpenFirmware();
    machine.show();
  }
  return { element, show, hide: () => machine.hide() };
}

/** @type {View} */
export const runView = {
  id: 'run',
  title: 'Run',
  action: 'Run and verify',
  accepts: (item) => canRun(item) || item.kind === 'firmware',
  create,
};
