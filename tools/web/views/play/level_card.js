// A steady tone for setting the volume, and what else spoils a load from a phone or a computer.

import { Advice } from '../../widgets/advice.js';
import { button } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';

/** @import { RemoteEngine } from '../../engine/remote.js' */

const TONE_SECONDS = 60;
const USUAL_RATES = [44100, 48000];

/** The rate of the sound output, so that a tape made at it need not be resampled. */
export function outputRate() {
  const context = new AudioContext();
  context.close();
  return context.sampleRate;
}

/**
 * The rate to make a tape at. A higher one would only take more memory.
 * @param {number} rate of the output
 */
export function tapeRate(rate) {
  return USUAL_RATES.find((usual) => rate % usual === 0) ?? USUAL_RATES[0];
}

/**
 * @param {RemoteEngine} engine
 * @param {number} rate of the output
 */
export function levelCard(engine, rate) {
  const advice = new Advice();
  const audio = h('audio');
  const play = () =>
    audio.play().catch((error) => error.name === 'AbortError' || advice.addError(error));
  const toggle = button('Play the level tone', () => (audio.paused ? play() : audio.pause()));
  audio.onplay = () => (toggle.textContent = 'Stop the tone');
  audio.onpause = () => {
    toggle.textContent = 'Play the level tone';
    audio.currentTime = 0;
  };

  // Made beforehand, as a phone starts sound only in direct answer to a touch.
  toggle.disabled = true;
  const ready = engine.call('encode_tone', { seconds: TONE_SECONDS, rate: tapeRate(rate) }).then(
    ({ wav }) => {
      audio.src = URL.createObjectURL(new Blob(wav, { type: 'audio/wav' }));
      toggle.disabled = false;
    },
    (error) => advice.addError(error),
  );
  if (rate < USUAL_RATES[0]) {
    advice.add(
      'warning',
      `The sound output has only ${rate} samples a second, as a Bluetooth headset does. Plug in a wire, and open this page again.`,
    );
  }

  const element = h(
    'section',
    { class: 'card stack level' },
    h('h2', {}, 'Cable and volume'),
    h(
      'ul',
      {},
      h(
        'li',
        {},
        'Join the headphone socket’s tip to CAS I/P, and its sleeve to 0V. Bluetooth will not do.',
      ),
      h('li', {}, 'Start at a third of full volume, and raise it until a short program loads.'),
      h('li', {}, 'Turn on Do Not Disturb, and turn off equalisers and mono audio.'),
    ),
    h('div', { class: 'row' }, toggle, h('small', {}, 'A minute of leader, as loud as a tape.')),
    advice.element,
    audio,
  );
  return { element, audio, ready };
}
