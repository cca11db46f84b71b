// The audio worklet of a live input. It posts the samples of each channel, a block at a time.

const BLOCK_FRAMES = 4096;

class Capture extends AudioWorkletProcessor {
  /** @type {Float32Array[]} */
  #block = [];
  #filled = 0;

  /** @param {Float32Array[][]} inputs */
  process([channels]) {
    if (channels.length === 0) return true;
    if (this.#filled === 0) this.#block = channels.map(() => new Float32Array(BLOCK_FRAMES));
    this.#block.forEach((samples, channel) => samples.set(channels[channel], this.#filled));
    this.#filled = (this.#filled + channels[0].length) % BLOCK_FRAMES;
    if (this.#filled === 0) this.port.postMessage(this.#block);
    return true;
  }
}

registerProcessor('capture', Capture);
