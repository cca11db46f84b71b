// Runs in the page before its script, and stands in for Web Serial. It is as strict as the real
// thing about opening, closing and locked streams. serial_cable.js is its far end.

(() => {
  /** @type {any} */
  const cable = window;
  /** @param {string} name */
  const fault = (name) => new DOMException(name, name);

  class StandInPort extends EventTarget {
    #isOpen = false;
    /** @type {ReadableStream | null} */
    #readable = null;
    /** @type {WritableStream | null} */
    #writable = null;
    /** @type {(number | string)[]} bytes, and the names of errors */
    #waiting = [];
    #wake = () => {};

    /** @param {object} options */
    async open(options) {
      if (this.#isOpen) throw fault('InvalidStateError');
      if (!(await cable.cableOpen(options))) throw fault('NetworkError');
      this.#isOpen = true;
    }

    async close() {
      if (!this.#isOpen) throw fault('InvalidStateError');
      if (this.#readable?.locked || this.#writable?.locked) {
        console.error('The port was closed with a stream still locked.');
        throw new TypeError('locked');
      }
      this.#isOpen = false;
      this.#readable = this.#writable = null;
      this.#waiting = [];
      await cable.cableClose();
    }

    get readable() {
      if (!this.#isOpen) return null;
      const cancel = () => void (this.#readable = null);
      const pull = (/** @type {ReadableStreamDefaultController} */ stream) => this.#pull(stream);
      return (this.#readable ??= new ReadableStream({ pull, cancel }, { highWaterMark: 0 }));
    }

    get writable() {
      if (!this.#isOpen) return null;
      return (this.#writable ??= new WritableStream({
        write: (bytes) => cable.cableWrite([...bytes]),
      }));
    }

    /** @param {object} signals */
    setSignals(signals) {
      return cable.cableSignal(signals);
    }

    async getSignals() {
      return { clearToSend: false };
    }

    /** @param {(number | string)[]} input lost if the port is closed */
    deliver(input) {
      if (!this.#isOpen) return;
      this.#waiting.push(...input);
      this.#wake();
    }

    /** @param {ReadableStreamDefaultController} stream */
    async #pull(stream) {
      if (this.#waiting.length === 0)
        await new Promise((resolve) => (this.#wake = () => resolve(0)));
      const errorAt = this.#waiting.findIndex((next) => typeof next === 'string');
      if (errorAt === 0) {
        this.#readable = null;
        stream.error(fault(`${this.#waiting.shift()}`));
      } else {
        stream.enqueue(
          Uint8Array.from(this.#waiting.splice(0, errorAt < 0 ? Infinity : errorAt), Number),
        );
      }
    }
  }

  cable.standInPort = new StandInPort();
  Object.defineProperty(navigator, 'serial', {
    value: { requestPort: async () => cable.standInPort },
  });
})();
