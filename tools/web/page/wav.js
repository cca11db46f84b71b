// Makes WAV of the sound that the browser decodes or hears, so that C has one kind to read.

import { engine } from './shared_engine.js';

/** The browser does not tell a file's own rate, but converts to ours. This is the commonest. */
const RATE = 44100;
const PIECE_FRAMES = 1 << 20;

/**
 * Interleaved 16-bit samples.
 * @param {Float32Array[]} channels
 */
export function interleave(channels) {
  const values = new Int16Array(channels.length * channels[0].length);
  channels.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; i++) {
      const value = Math.round(samples[i] * 32768);
      values[i * channels.length + channel] = Math.max(-32768, Math.min(value, 32767));
    }
  });
  return values;
}

/**
 * @param {Blob[]} pieces of interleaved 16-bit samples
 * @param {number} rate
 * @param {number} channels
 */
export async function makeWav(pieces, rate, channels) {
  const samples = new Blob(pieces);
  const frames = samples.size / Int16Array.BYTES_PER_ELEMENT / channels;
  const { header } = await engine.call('wav_header', { rate, channels, frames });
  return new Blob([header, samples], { type: 'audio/wav' });
}

/**
 * @param {string} name
 * @param {Blob} data in any form that the browser plays
 * @param {string} type
 */
export async function decompress(name, data, type) {
  const context = new OfflineAudioContext(1, 1, RATE);
  const sound = await context.decodeAudioData(await data.arrayBuffer()).catch(() => {
    throw new Error(
      `${name}: this browser cannot play this ${type} file, or it is too long to unpack; ` +
        'save it as WAV, which may be of any length',
    );
  });
  const channels = Array.from({ length: sound.numberOfChannels }, (_, i) =>
    sound.getChannelData(i),
  );
  const pieces = [];
  for (let start = 0; start < sound.length; start += PIECE_FRAMES) {
    const piece = channels.map((samples) => samples.subarray(start, start + PIECE_FRAMES));
    pieces.push(new Blob([interleave(piece)]));
    await new Promise((resolve) => setTimeout(resolve)); // keeps the page answering
  }
  return makeWav(pieces, RATE, channels.length);
}
