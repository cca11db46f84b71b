// A decoded tape, from the JSON of tools/web/data. docs/decode-output.md describes most keys.

/** @typedef {'ok' | 'repaired' | 'mended' | 'damaged'} Status */
/** @typedef {'sure' | 'repaired' | 'given' | 'doubtful' | 'lost'} ByteKind */
/** @typedef {[first: number, last: number]} Range of addresses */
/** @typedef {{value: number, probability: number, meaning?: string}} Candidate */
/** @typedef {[seconds: number, level: number, speed: number, snr: number]} TracePoint */
/** @typedef {[offset: number, size: number, text: string]} Line */

/**
 * @typedef {object} Byte
 * @property {number} offset
 * @property {number} value
 * @property {number} origin an enum byte_origin
 * @property {number} nines 3 for a chance of 1 in 1000 that it is wrong
 * @property {number} recording
 * @property {number} channel
 * @property {number} seconds
 * @property {ByteKind} kind
 * @property {boolean} isUnplaced
 * @property {Candidate[]} [candidates]
 */

/**
 * @typedef {object} Take
 * @property {number} recording
 * @property {number} channel
 * @property {number} start_seconds
 * @property {number} end_seconds
 * @property {number} speed
 * @property {number} level_db
 */

/**
 * @typedef {object} Frame
 * @property {number[]} bit_seconds of a 0 and of a 1
 * @property {number} data_bits
 * @property {number} payload_bits
 * @property {number} stop_bits
 * @property {number[]} payloads of each value
 */

/**
 * @typedef {object} TapeFile
 * @property {number} index
 * @property {string} name
 * @property {string} format
 * @property {Status} status
 * @property {number} start
 * @property {number} end
 * @property {number} size
 * @property {number} [exec]
 * @property {boolean} has_address
 * @property {boolean} address_doubtful
 * @property {boolean} name_doubtful
 * @property {boolean} cut_short
 * @property {Range[]} unreadable
 * @property {Range[]} unplaced
 * @property {number[]} [missing_blocks]
 * @property {{on_tape: number | null, computed: number}} [check]
 * @property {string} [status_basis]
 * @property {string | null} path where the command saved it
 * @property {Take[]} takes
 * @property {Byte[]} bytes
 * @property {Frame} [frame]
 * @property {Line[]} [lines] its listing or disassembly
 */

/**
 * @typedef {object} Recording
 * @property {string} path
 * @property {number} seconds
 * @property {number} rate
 * @property {number} channels
 * @property {string} [error]
 * @property {{kind: string, text: string}[]} advice
 * @property {TracePoint[][]} traces for each channel
 */

/**
 * @typedef {object} Tape
 * @property {TapeFile[]} files
 * @property {Recording[]} recordings
 * @property {{recording: number, start_seconds: number, end_seconds: number, text: string}[]} unread
 * @property {{good: number, bad: number}} [blocks]
 */

export const ORIGIN = { read: 0, close: 1, merged: 2, checksum: 3, lost: 4, given: 5 };

/** @type {ByteKind[]} from best to worst */
export const BYTE_KINDS = ['sure', 'repaired', 'given', 'doubtful', 'lost'];

/** However clear a doubtful byte sounded, no check vouches for it. */
const MOST_NINES_IN_DOUBT = 2;

/**
 * @param {number[]} row
 * @param {number} offset
 * @returns {Byte}
 */
function unpackByte([value, origin, nines, recording, channel, seconds], offset) {
  const kind = origin === ORIGIN.read ? 'sure' : origin === ORIGIN.given ? 'given' : 'repaired';
  return { offset, value, origin, nines, recording, channel, seconds, kind, isUnplaced: false };
}

/**
 * @param {any} entry
 * @param {number} index
 * @returns {TapeFile}
 */
export function unpackFile(entry, index) {
  /** @type {Byte[]} */
  const bytes = entry.bytes.map(unpackByte);
  const within = (/** @type {Range} */ [first, last]) =>
    bytes.slice(first - entry.start, last - entry.start + 1);
  for (const byte of entry.doubtful.flatMap(within)) {
    if (byte.kind !== 'given') byte.kind = byte.origin === ORIGIN.lost ? 'lost' : 'doubtful';
    byte.nines = Math.min(byte.nines, MOST_NINES_IN_DOUBT);
  }
  for (const byte of entry.unplaced.flatMap(within)) byte.isUnplaced = true;
  for (const { address, values } of entry.candidates ?? [])
    bytes[address - entry.start].candidates = values;
  return { ...entry, index, bytes };
}

/**
 * @param {any} data
 * @returns {Tape}
 */
export function unpackTape(data) {
  return { ...data, files: data.files.map(unpackFile) };
}

/** @param {number} value */
export function isPrintable(value) {
  return value >= 0x20 && value < 0x7f;
}

/** @param {Byte} byte */
export function isInDoubt(byte) {
  return byte.kind === 'doubtful' || byte.kind === 'lost';
}

/**
 * The take that a byte was read from.
 * @param {TapeFile} file
 * @param {Byte} byte
 */
export function takeOf(file, { recording, channel, seconds }) {
  const take = file.takes.findLast(
    (it) => it.recording === recording && it.channel === channel && it.start_seconds <= seconds,
  );
  return take ?? file.takes[0];
}

/**
 * The frame that the byte's value would have had, at the speed of its take.
 * @param {TapeFile} file
 * @param {Byte} byte
 * @returns {{value: number, role: string, start: number, end: number}[]} `role` is "" for data
 */
export function bitsOf(file, byte) {
  const { frame } = file;
  if (!frame) return [];
  const speed = Math.max(takeOf(file, byte).speed, 0.1);
  const pattern = (frame.payloads[byte.value] | (-1 << frame.payload_bits)) << 1;
  let end = byte.seconds;
  return Array.from({ length: 1 + frame.payload_bits + frame.stop_bits }, (_, i) => {
    const value = (pattern >> i) & 1;
    const start = end;
    end += frame.bit_seconds[value] / speed;
    const role =
      i === 0 ? 'start' : i <= frame.data_bits ? '' : i <= frame.payload_bits ? 'parity' : 'stop';
    return { value, role, start, end };
  });
}

const UNFRAMED_BYTE_SECONDS = 0.002;

/**
 * When the byte ends on tape.
 * @param {TapeFile} file
 * @param {Byte} byte
 */
export function endOf(file, byte) {
  const { frame } = file;
  const longest = frame
    ? Math.max(...frame.bit_seconds) * (3 + frame.payload_bits + frame.stop_bits)
    : 0;
  const next = file.bytes[byte.offset + 1];
  const gap = next?.recording === byte.recording ? next.seconds - byte.seconds : 0;
  if (gap > 0 && gap < 1.2 * (longest || UNFRAMED_BYTE_SECONDS)) return byte.seconds + gap;
  return bitsOf(file, byte).at(-1)?.end ?? byte.seconds + UNFRAMED_BYTE_SECONDS;
}
