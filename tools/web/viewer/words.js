// What the viewer says of tapes and files.

import { h } from '../widgets/dom.js';
import { clock, count, hex } from '../widgets/format.js';
import { icon } from '../widgets/icons.js';

/** @import { NoticeKind } from '../widgets/notice.js' */
/** @import { Range, Recording, Status, Tape, TapeFile } from './tape.js' */

/** @type {Record<Status, NoticeKind>} */
export const TONES = { ok: 'good', repaired: 'warning', mended: 'warning', damaged: 'error' };

/**
 * @param {Status} status
 * @param {string} [text]
 */
export function statusChip(status, text = status) {
  return h(
    'span',
    { class: `chip ${TONES[status]}` },
    icon(status === 'damaged' ? 'error' : 'good'),
    text,
  );
}

/** @param {Range} range */
function rangeText([first, last]) {
  return last > first ? `${hex(first, 4)}-${hex(last, 4)}` : hex(first, 4);
}

/** @param {TapeFile} file */
export function addresses(file) {
  return file.has_address ? rangeText([file.start, file.end]) : 'no address';
}

/** @param {TapeFile} file */
export function fileTitle(file) {
  return `${file.index + 1}. ${file.name || file.format}`;
}

/** @param {Recording} recording */
export function recordingName({ path }) {
  return path === '-' ? 'Standard input' : path;
}

/**
 * @param {Recording} recording
 * @param {number} channel
 */
export function channelName({ channels }, channel) {
  return channels === 2 ? ['left', 'right'][channel] : `channel ${channel + 1}`;
}

/** @param {Range[]} ranges */
function rangeList(ranges) {
  const MOST = 12;
  const rest = ranges.length > MOST ? ` and ${ranges.length - MOST} more` : '';
  return ranges.slice(0, MOST).map(rangeText).join(', ') + rest;
}

/** @param {NonNullable<TapeFile['check']>} check */
function sumRemark({ on_tape, computed }) {
  if (on_tape === null) return 'The sum on tape was not heard for certain.';
  return `The sum on tape is ${hex(on_tape)}, and these bytes come to ${hex(computed)}.`;
}

/** @param {TapeFile} file */
export function fileRemarks(file) {
  const missing = file.missing_blocks ?? [];
  const remarks = [
    `${file.format}, ${addresses(file)}, ${count(file.size, 'byte')}.`,
    file.unreadable.length > 0 && `Unreadable: ${rangeList(file.unreadable)}.`,
    file.unplaced.length > 0 && `Read clearly, place unsure: ${rangeList(file.unplaced)}.`,
    file.check && file.status !== 'ok' && sumRemark(file.check),
    missing.length > 0 && `Missing blocks (hex): ${missing.map((block) => hex(block)).join(', ')}.`,
    file.address_doubtful && 'The header is lost or unclear, so the address may be wrong.',
    file.name_doubtful && 'The name is unclear.',
    file.cut_short && 'The signal stops before the end of the file.',
    file.path && `Saved as ${file.path}.`,
  ];
  return remarks.filter(Boolean).join(' ');
}

/**
 * What is wrong with the recordings, and with what the formats can prove.
 * @param {Tape} tape
 * @returns {{kind: NoticeKind, text: string}[]}
 */
export function tapeRemarks({ files, recordings, unread }) {
  const remarks = recordings.flatMap((recording, index) => {
    const prefix = recordings.length > 1 ? `${recordingName(recording)}: ` : '';
    const spans = unread
      .filter((span) => span.recording === index)
      .map(
        (span) =>
          `Unread from ${clock(span.start_seconds)} to ${clock(span.end_seconds)}: ${span.text}.`,
      );
    return [
      ...(recording.error ? [{ kind: 'error', text: recording.error }] : []),
      ...spans.map((text) => ({ kind: 'warning', text: prefix + text })),
      ...recording.advice.map(({ text }) => ({ kind: 'note', text: prefix + text })),
    ];
  });
  const bases = new Set(
    files.flatMap((file) => (file.status_basis ? `${file.format}: ${file.status_basis}` : [])),
  );
  return /** @type {{kind: NoticeKind, text: string}[]} */ ([
    ...remarks,
    ...[...bases].map((text) => ({ kind: 'note', text })),
  ]);
}
