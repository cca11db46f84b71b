// What one open file is, and a button for each thing that can be done with it.

import { reinterpret } from '../../page/identify.js';
import { saveMenu, saveResult } from '../../page/saving.js';
import { engine } from '../../page/shared_engine.js';
import { button, field, iconButton } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import { byteCount, clock, hex } from '../../widgets/format.js';
import { icon } from '../../widgets/icons.js';
import { Advice } from '../../widgets/advice.js';

/** @import { Facts, Item } from '../../page/library.js' */
/** @import { Shell } from '../../page/shell.js' */

const ICONS = { program: 'file', recording: 'recover', firmware: 'chip', unknown: 'warning' };
const CONTENTS = { basic: 'BASIC', code: 'Machine code', text: 'Text', data: 'Data' };

/** @param {Item} item */
function subtitle({ type, facts, sound, parts }) {
  if (facts?.kind === 'basic' && type.includes('BASIC')) return type;
  if (facts) return `${CONTENTS[facts.kind]} · ${type}`;
  if (parts) return `${type} · ${parts.join(', ')}`;
  if (!sound) return 'This file cannot be used';
  if (sound.is_image) return `${type} · ${clock(sound.seconds)}`;
  const channels = ['mono', 'stereo'][sound.channels - 1] ?? `${sound.channels} channels`;
  return `Recording · ${type} · ${clock(sound.seconds)} · ${channels}`;
}

/** @param {Facts} facts */
function factList(facts) {
  const entry = facts.entry !== null && hex(facts.entry, 4);
  const rows = [
    ['Name', facts.name],
    ['Addresses', `${hex(facts.start, 4)}-${hex(facts.end, 4)}`],
    ['Size', byteCount(facts.size)],
    [facts.entry_is_guess ? 'Likely entry' : 'Entry', entry],
    ['Needs', [`${facts.ram_kib} KiB`, ...facts.roms, ...facts.hardware].join(', ')],
  ];
  const known = rows.filter(([, value]) => value);
  return [
    h(
      'dl',
      { class: 'facts' },
      known.map(([term, value]) => h('div', {}, h('dt', {}, term), h('dd', {}, value))),
    ),
    facts.lines.length > 0 && h('pre', { class: 'excerpt' }, facts.lines.join('\n')),
  ];
}

/**
 * @param {Shell} shell
 * @param {Item} item
 */
function addressField({ library }, item) {
  const input = h('input', {
    class: 'mono',
    value: item.at === undefined ? '' : hex(item.at, 4),
    size: 6,
    required: true,
    pattern: '[0-9A-Fa-f]{1,4}',
  });
  input.onchange = async () => {
    if (input.reportValidity())
      library.remove(item, await reinterpret(item, { at: parseInt(input.value, 16) }));
  };
  return h(
    'div',
    { class: 'address' },
    field('Load at', input, 'This file does not say where it goes. Give the address in hex.'),
  );
}

/**
 * @param {Item} item
 * @param {Advice} notices
 */
function saveProgram(item, notices) {
  const stem = item.number ? (item.facts?.name ?? 'program') : item.name.replace(/\.[^.]*$/, '');
  return saveMenu((type) => saveResult(engine.call('save_program', { item, type, stem }), notices));
}

/**
 * @param {Shell} shell
 * @param {Item} item
 */
export function itemCard(shell, item) {
  const remarks = new Advice();
  if (item.problem) remarks.add('error', item.problem);
  remarks.addNotes(item.notes);
  const notices = new Advice();
  const actions = shell.views
    .filter((view) => view.action && view.accepts(item))
    .map(({ id, action = '' }, i) =>
      button(action, () => shell.go(id, item), { primary: i === 0, icon: id }),
    );
  if (item.kind === 'program') actions.push(saveProgram(item, notices));
  // The readers name these options of the command wherever they would help.
  const suggests = (/** @type {string} */ option) =>
    [item.problem, ...item.notes.map(({ text }) => text)].some((text) => text?.includes(option));
  const takeRaw = async () => shell.library.remove(item, await reinterpret(item, { is_raw: true }));
  const mayBeRaw =
    item.problem && !item.is_raw && item.data instanceof Uint8Array && item.data.length > 0;
  if (mayBeRaw || suggests('--from bin')) actions.push(button('Read as a raw binary', takeRaw));
  return h(
    'article',
    { class: 'card stack item', tabIndex: -1, 'aria-label': item.name },
    h(
      'header',
      {},
      h('span', { class: 'badge' }, icon(ICONS[item.kind])),
      h(
        'div',
        { class: 'grow' },
        h('h2', {}, item.name),
        h('p', { class: 'muted' }, subtitle(item)),
      ),
      iconButton('close', `Close ${item.name}`, () => shell.library.remove(item)),
    ),
    remarks.element,
    item.facts && factList(item.facts),
    (item.at !== undefined || suggests('--at')) && addressField(shell, item),
    actions.length > 0 && h('div', { class: 'row actions' }, actions),
    notices.element,
  );
}
