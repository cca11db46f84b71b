// One decode of some recordings. Its worker holds all that was heard, for mending and saving.

import { RemoteEngine } from '../engine/remote.js';
import { unpackFile, unpackTape } from '../viewer/tape.js';

/** @import { Note } from '../engine/engine.js' */
/** @import { Tape } from '../viewer/tape.js' */
/** @import { Item } from './library.js' */
/** @import { Saveable } from './saving.js' */

export class Recovery {
  /** @type {Tape} */
  tape = { files: [], recordings: [], unread: [] };
  /** @type {Note[]} */
  notes = [];
  /** The file that Mend should show next, if one has been asked for. @type {number | undefined} */
  wantedFile;
  /** Whether bytes have been given since anything was saved. */
  hasUnsavedBytes = false;
  #engine = new RemoteEngine();

  /** @param {Item[]} items */
  constructor(items) {
    this.items = items;
  }

  /**
   * @param {string} format "" for any
   * @param {(index: number, done: number) => void} onProgress through one of the items, from 0 to 1
   */
  async decode(format, onProgress) {
    const result = await this.#engine.call(
      'recover',
      { items: this.items, format },
      ({ item, done }) => onProgress(Number(item.split('.')[1]), done),
    );
    this.tape = unpackTape(result.tape);
    this.notes = result.notes;
  }

  /** Cancels whatever is under way, and frees the worker. */
  close() {
    this.#engine.stop();
  }

  /**
   * The file as it is with just these bytes given.
   * @param {number} index
   * @param {Map<number, number>} given values by offset
   */
  async mend(index, given) {
    /** @type {{file: unknown, notes: Note[], check_fails?: boolean}} */
    const result = await this.#engine.call('mend', { file: index, given: [...given] });
    this.hasUnsavedBytes = true;
    return { ...result, file: unpackFile(result.file, index) };
  }

  /**
   * The file as it now is, with its listing or disassembly.
   * @param {number} index
   */
  async withSource(index) {
    return unpackFile((await this.#engine.call('recovered_source', { file: index })).file, index);
  }

  /**
   * @param {number} index
   * @param {string} type
   * @returns {Promise<Saveable>}
   */
  makeFile(index, type) {
    return this.#make('save_recovered', { file: index, type });
  }

  /** @returns {Promise<Saveable>} */
  makeArchive() {
    return this.#make('save_all_recovered', { name: `${this.#stem}.zip` });
  }

  /** @returns {Promise<Saveable>} */
  async makeCleanTape() {
    const name = `${this.#stem}-clean.wav`;
    const { wav, notes } = await this.#make('save_clean_tape', { name });
    return { files: [{ name, data: wav }], notes };
  }

  /**
   * A file for the library, whose name and type keep its address and any entry point.
   * @param {number} index
   */
  async makeProgram(index) {
    const type = this.tape.files[index].exec === undefined ? 'bin' : 'hex';
    const [{ name, data }] = (await this.#engine.call('save_recovered', { file: index, type }))
      .files;
    return new File([data], name);
  }

  get #stem() {
    return this.items[0].name.replace(/\.[^.]*$/, '');
  }

  /**
   * @param {string} name
   * @param {object} args
   */
  async #make(name, args) {
    const result = await this.#engine.call(name, args);
    this.hasUnsavedBytes = false;
    return result;
  }
}

/** What Recover last made, which Mend shows. @type {{recovery?: Recovery}} */
export const latest = {};
