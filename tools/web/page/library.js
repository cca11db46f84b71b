// The files that are open, and which of them is chosen. Every view shares it.

import { identify } from './identify.js';

/** @import { Note } from '../engine/engine.js' */

/**
 * What `microtan info --json` says of a program.
 * @typedef {object} Facts
 * @property {string | null} name
 * @property {'basic' | 'code' | 'text' | 'data'} kind
 * @property {number} start
 * @property {number} end
 * @property {number} size
 * @property {number | null} entry
 * @property {boolean} entry_is_guess
 * @property {number} ram_kib
 * @property {string[]} roms
 * @property {string[]} hardware
 * @property {string[]} lines
 */

/**
 * An item never changes. C takes one as an argument: see tools/web/bridge/program.h.
 * @typedef {object} Item
 * @property {string} name
 * @property {'program' | 'recording' | 'firmware' | 'unknown'} kind
 * @property {string} type of file, in words
 * @property {Uint8Array<ArrayBuffer> | Blob} data a Blob of WAV or a tape image if it is a recording
 * @property {Note[]} notes
 * @property {number} [at] where a raw binary goes
 * @property {boolean} [is_raw] whatever its content looks like
 * @property {number} [number] which file of a disk, from 1
 * @property {Facts} [facts] of a program
 * @property {{rate: number, channels: number, seconds: number, is_image: boolean}} [sound]
 * @property {string[]} [parts] of firmware
 * @property {string} [problem] why it is unknown
 */

export class Library {
  /** @type {Item[]} */
  items = [];
  /** @type {Item | undefined} */
  current;
  /** @type {string[]} the names of files that are still being opened */
  opening = [];
  /** @type {(() => unknown)[]} */
  #listeners = [];

  /** @param {() => unknown} listener called after every change */
  subscribe(listener) {
    this.#listeners.push(listener);
  }

  /** @param {Item} item */
  choose(item) {
    this.current = item;
    this.#changed();
  }

  /**
   * Opens the files, and chooses the first.
   * @param {File[]} files
   * @returns {Promise<Item[]>} a disk gives one for each of its files
   */
  async add(files) {
    this.opening.push(...files.map((file) => file.name));
    this.#changed();
    const items = [];
    for (const file of files) items.push(...(await identify(file)));
    for (const file of files) this.opening.splice(this.opening.indexOf(file.name), 1);
    this.items.push(...items);
    this.choose(items[0]);
    return items;
  }

  /**
   * @param {Item} item
   * @param {Item} [successor] to take its place
   */
  remove(item, successor) {
    this.items = this.items.flatMap((other) => (other === item ? (successor ?? []) : other));
    if (this.current === item) this.current = successor ?? this.items.at(-1);
    this.#changed();
  }

  #changed() {
    for (const listener of this.#listeners) listener();
  }
}
