// Open: takes files, and says what each is and what can be done with it.

import { fileButton } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { Progress } from '../../widgets/progress.js';
import { itemCard } from './item_card.js';
import { sampleList } from './samples.js';

/** @import { Item } from '../../page/library.js' */
/** @import { Shell, View } from '../../page/shell.js' */

/** @param {Shell} shell */
function welcome(shell) {
  return h(
    'div',
    { class: 'welcome' },
    h('h1', {}, 'Tapes and programs for the Microtan 65'),
    h(
      'p',
      { class: 'lead' },
      'Recover a worn cassette, play a program to the machine, or run it here.',
    ),
    fileButton('Choose files…', (files) => shell.open(files), {
      primary: true,
      large: true,
      icon: 'open',
    }),
    h(
      'p',
      { class: 'muted' },
      h('span', { class: 'drop-hint' }, 'Or drop them anywhere. '),
      'Recordings, tape images, hex, BASIC, snapshots, disks and ROMs.',
    ),
  );
}

/** @param {Shell} shell */
function create(shell) {
  const { library } = shell;
  const progress = new Progress();
  const list = h('div', { class: 'stack' });
  const element = h(
    'section',
    { class: 'stack open' },
    welcome(shell),
    progress.element,
    list,
    sampleList(shell),
  );
  /** @type {Item[]} */
  let shown = [];
  /** @type {WeakMap<Item, HTMLElement>} */
  const cards = new WeakMap();

  function update() {
    const { items, opening } = library;
    if (opening.length > 0) progress.set(undefined, `Opening ${opening.join(', ')}`);
    else progress.hide();
    if (items.length === shown.length && items.every((item, i) => item === shown[i])) return;

    const added = items.filter((item) => !cards.has(item));
    for (const item of added) cards.set(item, itemCard(shell, item));
    shown = [...items];
    replace(
      list,
      items.map((item) => cards.get(item)),
    );
    list.hidden = items.length === 0;
    element.classList.toggle('has-items', items.length > 0);
    cards.get(added[0])?.focus();
  }

  list.hidden = true;
  library.subscribe(update);
  return { element, show: update };
}

/** @type {View} */
export const openView = { id: 'open', title: 'Open', accepts: () => true, create };
