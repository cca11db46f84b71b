// A Web Serial port that behaves as a Unix one: it can change its rate, and reads on past a fault.
// It uses no timer, as a browser slows those in a tab that is out of sight.

/** @typedef {{baudRate: number, dataBits: number, stopBits: number, parity: string}} Line */
/** @typedef {{hardwareFlow: boolean, dtr: boolean, rts: boolean}} Wiring */
/** @typedef {{onInput: (bytes: Uint8Array) => void, onGone: () => void}} PortListener */

/** Every adapter has this, so failing to open with it means that the port cannot be had. */
const FIRST_LINE = { baudRate: 9600, dataBits: 8, stopBits: 1, parity: 'none' };
const BUFFER_SIZE = 4096;

/**
 * Each of these ends the stream of input, and the port offers a new one. The first three stand for
 * a character, which Unix gives as 00: that is how a 110-baud echo is noticed at 1200 baud.
 */
const FAULTY_CHARACTER = ['BreakError', 'FramingError', 'ParityError'];
const OVERRUN = 'BufferOverrunError';

/** For a step whose failure is of no account, or shows again in the next. */
function ignore() {}

export class Port {
  #device;
  #wiring;
  #listener;
  /** @type {Line | undefined} */
  #line;
  /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
  #reader;
  /** @type {WritableStreamDefaultWriter<Uint8Array> | undefined} */
  #writer;
  #reading = Promise.resolve();
  /** @type {Promise<unknown>} */
  #changing = Promise.resolve();
  #isOver = false;

  /**
   * @param {SerialPort} device
   * @param {Wiring} wiring
   * @param {PortListener} listener
   */
  constructor(device, wiring, listener) {
    this.#device = device;
    this.#wiring = wiring;
    this.#listener = listener;
  }

  async open() {
    if (!(await this.#openWith(FIRST_LINE))) {
      throw new Error(
        'The port would not open. Close any program or tab that has it. On Linux, you must also ' +
          'be in the port’s group, usually dialout.',
      );
    }
    this.#device.addEventListener('disconnect', this.#lose);
  }

  /**
   * Web Serial takes settings only on opening, so this closes the port for a moment.
   * @param {Line} line
   * @returns {Promise<boolean>} false if the port does not have these settings
   */
  setLine(line) {
    return this.#inTurn(async () => {
      const old = this.#line;
      if (!old || this.#isOver) return false;
      if (JSON.stringify(old) === JSON.stringify(line)) return true;
      await this.#shut();
      if (await this.#openWith(line)) return true;
      if (!(await this.#openWith(old))) this.#lose();
      return false;
    });
  }

  /** @param {Uint8Array} bytes */
  write(bytes) {
    // A port that has gone says so to the reader too.
    this.#writer?.write(bytes).catch(ignore);
  }

  /** Whether hardware flow control is holding the output back. */
  async isHeld() {
    if (!this.#wiring.hardwareFlow) return false;
    const signals = await this.#device.getSignals().catch(ignore);
    return signals?.clearToSend === false;
  }

  close() {
    this.#isOver = true;
    this.#device.removeEventListener('disconnect', this.#lose);
    return this.#inTurn(() => this.#shut());
  }

  #lose = () => {
    if (this.#isOver) return;
    void this.close();
    this.#listener.onGone();
  };

  /**
   * @template T
   * @param {() => Promise<T>} change
   */
  #inTurn(change) {
    const done = this.#changing.then(change);
    this.#changing = done.catch(ignore);
    return done;
  }

  /** @param {Line} line */
  async #openWith(line) {
    const { hardwareFlow, dtr, rts } = this.#wiring;
    const flowControl = hardwareFlow ? 'hardware' : 'none';
    try {
      await this.#device.open({ ...line, flowControl, bufferSize: BUFFER_SIZE });
    } catch {
      return false;
    }
    this.#line = line;
    this.#writer = this.#device.writable?.getWriter();
    this.#reading = this.#read();
    // Each opening leaves these as the system likes. Some ports, such as Bluetooth's, have none.
    const signals = { dataTerminalReady: dtr, ...(hardwareFlow ? {} : { requestToSend: rts }) };
    await this.#device.setSignals(signals).catch(ignore);
    return true;
  }

  async #shut() {
    if (!this.#line) return;
    this.#line = undefined;
    await this.#reader?.cancel().catch(ignore);
    await this.#reading;
    // The protocols wait for their own output, and a stream that CTS holds would never drain.
    await this.#writer?.abort().catch(ignore);
    this.#writer?.releaseLock();
    this.#writer = undefined;
    await this.#device.close().catch(ignore);
  }

  async #read() {
    while (this.#line) {
      const reader = this.#device.readable?.getReader();
      this.#reader = reader;
      const fault = reader ? await this.#readToFault(reader) : '';
      if (!this.#line) return;
      if (FAULTY_CHARACTER.includes(fault)) this.#listener.onInput(Uint8Array.of(0));
      else if (fault !== OVERRUN) return this.#lose();
    }
  }

  /**
   * @param {ReadableStreamDefaultReader<Uint8Array>} reader
   * @returns {Promise<string>} the name of the error, or '' if the stream just ended
   */
  async #readToFault(reader) {
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read())
        this.#listener.onInput(next.value);
      return '';
    } catch (error) {
      return error instanceof Error ? error.name : '';
    } finally {
      reader.releaseLock();
    }
  }
}
