// The table of a tape's files, and its totals.

import { h } from '../widgets/dom.js';
import { clock, count } from '../widgets/format.js';
import { addresses, fileTitle, statusChip } from './words.js';

/** @import { Child } from '../widgets/dom.js' */
/** @import { Status, Tape, TapeFile } from './tape.js' */

/** @type {Status[]} */
const STATUSES = ['ok', 'repaired', 'mended', 'damaged'];

/** @param {Tape} tape */
export function totals({ files, unread, blocks }) {
  const chips = STATUSES.map((status) => {
    const number = files.filter((file) => file.status === status).length;
    return number > 0 && statusChip(status, `${number} ${status}`);
  });
  return h(
    'div',
    { class: 'row totals' },
    h('h2', {}, files.length > 0 ? count(files.length, 'file') : 'No files found'),
    chips,
    unread.length > 0 && statusChip('damaged', `${unread.length} unread`),
    blocks && h('small', {}, `Blocks: ${blocks.good} good, ${blocks.bad} bad`),
  );
}

/**
 * @param {Tape} tape
 * @param {(file: TapeFile) => Child} actions
 */
export function catalogue({ files }, actions) {
  const headings = ['File', 'Time', 'Format', 'Addresses', 'Bytes', 'Status'];
  const rows = files.map((file) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row', class: 'mono' }, fileTitle(file)),
      h('td', {}, clock(file.takes[0].start_seconds)),
      h('td', {}, file.format),
      h('td', { class: 'mono' }, addresses(file)),
      h('td', { class: 'size' }, file.size),
      h('td', { class: 'status' }, statusChip(file.status)),
      h('td', { class: 'actions' }, h('div', {}, actions(file))),
    ),
  );
  const head = h(
    'tr',
    {},
    headings.map((text) => h('th', { scope: 'col' }, text)),
    h('td'),
  );
  return h(
    'table',
    { class: 'catalogue', hidden: files.length === 0 },
    h('thead', {}, head),
    h('tbody', {}, rows),
  );
}
