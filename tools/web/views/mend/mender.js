// The bytes that a person has given, with undo. Each change is put to the file's check at once.

import { Cancelled } from '../../engine/remote.js';
import { capitalise, hex } from '../../widgets/format.js';

/** @import { Recovery } from '../../page/recovery.js' */
/** @import { TapeFile } from '../../viewer/tape.js' */
/** @import { NoticeKind } from '../../widgets/notice.js' */
/** @typedef {Map<number, number>} Given values by offset */
/** @typedef {{index: number, offset: number, before: Given, after: Given}} Change */

/** @type {{kind: NoticeKind, text: string}} */
const INVITATION = {
  kind: 'note',
  text: 'Choose a likely value, or type the bytes that you know. The file’s check is tried at once.',
};

export class Mender {
  #recovery;
  #onChange;
  #onError;
  /** @type {TapeFile[]} as they were heard */
  #originals;
  /** @type {Given[]} for each file */
  #given;
  /** @type {{kind: NoticeKind, text: string}[][]} for each file: what its check made of them */
  verdicts;
  /** @type {Change[]} */
  #done = [];
  /** @type {Change[]} */
  #undone = [];
  /** @type {Set<number>} files whose listings are out of date */
  #stale = new Set();
  #queue = Promise.resolve();
  #waiting = 0;

  /**
   * @param {Recovery} recovery
   * @param {(change?: Change) => void} onChange given the change if it was undone or redone
   * @param {(error: unknown) => void} onError
   */
  constructor(recovery, onChange, onError) {
    this.#recovery = recovery;
    this.#onChange = onChange;
    this.#onError = onError;
    this.#originals = [...recovery.tape.files];
    this.#given = this.#originals.map(() => new Map());
    this.verdicts = this.#originals.map((_, index) => (this.canMend(index) ? [INVITATION] : []));
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** @param {number} index */
  canMend(index) {
    return this.#originals[index].status === 'damaged';
  }

  /**
   * Fetches the file's listing, which is too slow to make for every file beforehand.
   * @param {number} index
   */
  open(index) {
    if (!this.#recovery.tape.files[index].lines)
      this.#enqueue(async () => void this.#stale.add(index));
  }

  /**
   * @param {number} index
   * @param {number} offset
   * @param {(number | undefined)[]} values `undefined` takes a byte back
   */
  give(index, offset, values) {
    this.#enqueue(async () => {
      const { start, size } = this.#originals[index];
      if (offset + values.length > size)
        throw new Error(`The file ends at ${hex(start + size - 1, 4)}, before those bytes do.`);
      const before = this.#given[index];
      if (values.every((value, i) => before.get(offset + i) === value)) return;
      const after = new Map(before);
      values.forEach((value, i) =>
        value === undefined ? after.delete(offset + i) : after.set(offset + i, value),
      );
      await this.#apply(index, after);
      this.#done.push({ index, offset, before, after });
      this.#undone = [];
      this.#onChange();
    });
  }

  undo() {
    this.#enqueue(() => this.#replay(this.#done, this.#undone, 'before'));
  }

  redo() {
    this.#enqueue(() => this.#replay(this.#undone, this.#done, 'after'));
  }

  /** Resolves once every change so far has been made. */
  settled() {
    return this.#queue;
  }

  /** @param {() => Promise<void>} task */
  #enqueue(task) {
    this.#waiting++;
    this.#queue = this.#queue
      .then(task)
      .then(() => this.#listStale())
      .catch((error) => (error instanceof Cancelled ? undefined : this.#onError(error)))
      .finally(() => this.#waiting--);
  }

  /**
   * @param {Change[]} from
   * @param {Change[]} to
   * @param {'before' | 'after'} state
   */
  async #replay(from, to, state) {
    const change = from.pop();
    if (!change) return;
    to.push(change);
    await this.#apply(change.index, change[state]);
    this.#onChange(change);
  }

  /**
   * @param {number} index
   * @param {Given} given
   */
  async #apply(index, given) {
    const { file, notes, check_fails } = await this.#recovery
      .mend(index, given)
      .catch(async (error) => {
        if (!(error instanceof Cancelled)) await this.#recovery.mend(index, this.#given[index]);
        throw error;
      });
    this.#given[index] = given;
    this.#stale.add(index);
    /** @type {NoticeKind} */
    const tone = file.status === 'mended' ? 'good' : check_fails ? 'error' : 'note';
    const verdicts = notes.map(({ kind, text }) => ({
      kind: kind === 'note' ? tone : kind,
      text: capitalise(text),
    }));
    this.verdicts[index] = given.size > 0 ? verdicts.reverse() : [INVITATION];
    this.#adopt({ ...file, lines: this.#recovery.tape.files[index].lines });
  }

  /** Listings follow their verdicts, and only once no other change is waiting. */
  async #listStale() {
    for (const index of this.#stale) {
      if (this.#waiting > 1) return;
      this.#stale.delete(index);
      const file = await this.#recovery.withSource(index);
      this.#adopt({ ...file, lines: file.lines ?? [] });
      this.#onChange();
    }
  }

  /**
   * A given byte keeps its candidates, so that another can be tried.
   * @param {TapeFile} file
   */
  #adopt(file) {
    const { files } = this.#recovery.tape;
    for (const offset of this.#given[file.index].keys())
      file.bytes[offset].candidates = files[file.index].bytes[offset].candidates;
    files[file.index] = file;
  }
}
