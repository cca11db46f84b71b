import { field, fileButton, options } from './controls.js';
import { h, replace } from './dom.js';

/** @import { Item } from '../page/library.js' */
/** @import { Shell } from '../page/shell.js' */

/**
 * Chooses one of the open files for a view. It follows the library's choice whenever that suits.
 * @param {Shell} shell
 * @param {(item: Item) => boolean} accepts
 * @param {(item: Item | undefined) => unknown} onChange called at once, and on each change
 */
export function itemPicker(shell, accepts, onChange) {
  const { library } = shell;
  const list = h('select');
  /** @type {Item[]} */
  let items = [];
  /** @type {Item | undefined | null} */
  let chosen = null;

  function update() {
    items = library.items.filter(accepts);
    const next = [library.current, chosen, items.at(-1)].find((it) => it && items.includes(it));
    const names = items.length > 0 ? items.map((item) => item.name) : ['None is open'];
    replace(list, options(names.map((name, index) => [`${index}`, name])));
    list.disabled = items.length === 0;
    list.selectedIndex = next ? items.indexOf(next) : 0;
    if ((next ?? undefined) === chosen) return;
    chosen = next ?? undefined;
    onChange(chosen);
  }

  list.onchange = () => library.choose(items[list.selectedIndex]);
  library.subscribe(update);
  update();
  return h(
    'div',
    { class: 'row item-picker' },
    field('File', list),
    fileButton('Open another…', (files) => shell.open(files), { icon: 'open' }),
  );
}
