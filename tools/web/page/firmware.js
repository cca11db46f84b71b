// The ROMs and cassette routines that the user has added, kept in the browser between visits.

/** @typedef {{title: string, start: number, bytes: Uint8Array}} Part as C reads and takes it */

const KEY = 'microtan-firmware';

/** @param {any} stored */
function isPart(stored) {
  return (
    typeof stored?.title === 'string' &&
    Number.isInteger(stored.start) &&
    Array.isArray(stored.bytes)
  );
}

/** @returns {Part[]} */
function recall() {
  try {
    /** @type {any[]} */
    const stored = JSON.parse(localStorage.getItem(KEY) ?? '[]');
    return stored.filter(isPart).map((part) => ({ ...part, bytes: Uint8Array.from(part.bytes) }));
  } catch {
    return []; // storage is shut off, or holds something else
  }
}

class Firmware {
  /** In order of address. */
  parts = recall();

  /**
   * Each part replaces any at its address.
   * @param {Part[]} parts
   * @returns {boolean} whether they will be remembered
   */
  add(parts) {
    const others = this.parts.filter((old) => !parts.some((part) => part.start === old.start));
    return this.#keep([...others, ...parts].sort((a, b) => a.start - b.start));
  }

  /** @param {Part} part */
  remove(part) {
    this.#keep(this.parts.filter((other) => other !== part));
  }

  /** @param {Part[]} parts */
  #keep(parts) {
    this.parts = parts;
    try {
      localStorage.setItem(
        KEY,
        JSON.stringify(parts.map((part) => ({ ...part, bytes: [...part.bytes] }))),
      );
      return true;
    } catch {
      return false;
    }
  }
}

export const firmware = new Firmware();
