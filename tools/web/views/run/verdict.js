// Lays out what `microtan verify --json` says.

import { h } from '../../widgets/dom.js';
import { capitalise, clock, hex } from '../../widgets/format.js';
import { icon } from '../../widgets/icons.js';
import { notice } from '../../widgets/notice.js';
import { inPageTerms } from '../../widgets/page_terms.js';

/**
 * @typedef {object} Load
 * @property {string} format
 * @property {string | null} name
 * @property {number | null} start
 * @property {number | null} end
 * @property {number} start_seconds
 * @property {boolean} loaded
 * @property {string} summary
 * @property {{text: string, seconds: number}[]} messages
 * @property {number} message_count
 * @property {string[]} notes
 */
/** @typedef {{speed: number[], level_db: number[]} | null} Margin */
/** @typedef {{volts: number[]} | null} BoardMargin */
/** @typedef {{normal: Margin, inverted: Margin, boards: Record<string, {normal: BoardMargin, inverted: BoardMargin}>}} Margins */
/** @typedef {{loaded: boolean, summary: string, routines_detail: string, records: Load[], margins?: Margins}} Verdict */

const MESSAGES_SHOWN = 10;

/** @param {Load} load */
function messageLine({ messages, message_count }) {
  const shown = messages
    .slice(0, MESSAGES_SHOWN)
    .map(({ text, seconds }) => `${text} at ${clock(seconds, 1)}`);
  const rest = message_count > shown.length ? `, and ${message_count - shown.length} more` : '';
  return shown.length > 0 && h('small', {}, `The machine printed ${shown.join(', ')}${rest}.`);
}

/** @param {Load} load */
function loadItem(load) {
  const { start, end } = load;
  const kind = load.loaded ? 'good' : 'error';
  const addresses = start !== null && end !== null && `${hex(start, 4)}-${hex(end, 4)}`;
  const title = [clock(load.start_seconds), load.format, load.name, addresses]
    .filter(Boolean)
    .join(' · ');
  return h(
    'li',
    { class: kind },
    icon(kind),
    h(
      'div',
      {},
      h('span', { class: 'mono' }, title),
      h('span', {}, capitalise(inPageTerms(load.summary))),
      messageLine(load),
      load.notes.map((note) => h('small', {}, inPageTerms(note))),
    ),
  );
}

/** @param {Margins} margins */
function marginTable({ normal, inverted, boards }) {
  if (
    ![{ normal, inverted }, ...Object.values(boards)].some(
      (sides) => sides.normal || sides.inverted,
    )
  )
    return h('p', {}, 'No speed and level were found that load all of it.');
  /**
   * @param {string} title
   * @param {(number[] | undefined)[]} ranges
   * @param {(low: number, high: number) => string} say
   */
  const row = (title, ranges, say) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, title),
      ranges.map((range) => h('td', {}, range ? say(range[0], range[1]) : 'None')),
    );
  const percent = (/** @type {number} */ speed) => Math.round(100 * speed);
  return h(
    'table',
    { class: 'margins' },
    h(
      'thead',
      {},
      h(
        'tr',
        {},
        ['It loads at', 'As it is', 'Upside down'].map((title) => h('th', { scope: 'col' }, title)),
      ),
    ),
    h(
      'tbody',
      {},
      row(
        'Speed',
        [normal?.speed, inverted?.speed],
        (low, high) => `${percent(low)} to ${percent(high)}%`,
      ),
      row(
        'Level',
        [normal?.level_db, inverted?.level_db],
        (low, high) => `${low} to ${high > 0 ? '+' : ''}${high} dB`,
      ),
      Object.entries(boards).map(([name, board]) =>
        row(
          `Board ${name}`,
          [board.normal?.volts, board.inverted?.volts],
          (low, high) => `${low} to ${high} V`,
        ),
      ),
    ),
  );
}

/**
 * @param {Verdict} verdict
 * @param {Record<string, boolean>} boards whether each TANEX input that was tried loads it
 */
export function verdictView(verdict, boards) {
  const tried = Object.entries(boards).map(
    ([name, loads]) => `${loads ? 'loads' : 'fails'} on board ${name}`,
  );
  return [
    notice(
      verdict.loaded ? 'good' : 'error',
      `${verdict.loaded ? 'Loaded' : 'Not loaded'}: ${inPageTerms(verdict.summary)}`,
    ),
    verdict.records.length > 0 && h('ul', { class: 'loads' }, verdict.records.map(loadItem)),
    verdict.margins && marginTable(verdict.margins),
    tried.length > 0 && h('small', {}, `TANEX inputs: ${tried.join(', ')}.`),
    h('small', {}, `Routines: ${inPageTerms(verdict.routines_detail)}.`),
  ];
}
