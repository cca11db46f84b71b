// A sound input, with the browser's processing for speech turned off: it would take a steady tone
// for noise, and remove it.

import { embeddedText } from '../../engine/embedded.js';
import { interleave } from '../../page/wav.js';

const UNPROCESSED = {
  echoCancellation: false,
  noiseSuppression: false,
  autoGainControl: false,
  voiceIsolation: false,
};

/** @type {Record<string, string>} */
const TROUBLES = {
  NotAllowedError:
    'The browser may not use the sound input. Allow the microphone for this page, and try again.',
  NotFoundError: 'There is no sound input. Plug one in, and try again.',
  OverconstrainedError: 'That sound input has gone. Plug it in, or choose another.',
  NotReadableError: 'The sound input cannot be opened. Close any other program that is using it.',
};

/** Each as its id and its name. A browser names none until it has been allowed to use one. */
export async function listInputs() {
  const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
  return devices
    .filter(({ kind, label }) => kind === 'audioinput' && label)
    .map(({ deviceId, label }) => [deviceId, label]);
}

/** @param {string} id "" for the usual one */
async function openStream(id) {
  if (!navigator.mediaDevices)
    throw new Error('This browser gives the page no sound input. Record to a file, and open that.');
  const audio = {
    ...UNPROCESSED,
    channelCount: { ideal: 2 },
    deviceId: id ? { exact: id } : undefined,
  };
  return navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Error(TROUBLES[error.name] ?? `The sound input cannot be opened: ${error.message}`);
  });
}

/**
 * @param {string} id "" for the usual one
 * @param {(samples: Int16Array<ArrayBuffer>) => void} onSamples interleaved
 * @param {() => void} onLost
 */
export async function openInput(id, onSamples, onLost) {
  const stream = await openStream(id);
  const [track] = stream.getAudioTracks();
  const context = new AudioContext({ latencyHint: 'playback' });
  const close = () => {
    track.stop();
    return context.close();
  };
  try {
    const settings = /** @type {Record<string, unknown>} */ (track.getSettings());
    const channels = settings.channelCount === 1 ? 1 : 2;
    // A page on disk cannot load a worklet from a blob: address.
    await context.audioWorklet.addModule(
      `data:text/javascript,${encodeURIComponent(embeddedText('worker-capture'))}`,
    );
    const node = new AudioWorkletNode(context, 'capture', {
      channelCount: channels,
      channelCountMode: 'explicit',
    });
    node.port.onmessage = ({ data }) => onSamples(interleave(data));
    track.onended = onLost;
    // Its output is silent, but some browsers run only a node that leads to the loudspeaker.
    context.createMediaStreamSource(stream).connect(node).connect(context.destination);
    const isProcessed = Object.keys(UNPROCESSED).some((key) => settings[key] === true);
    return { rate: context.sampleRate, channels, isProcessed, close };
  } catch (error) {
    await close();
    throw error;
  }
}
