// Plays a WAV file, with large buttons and the time left.
//
// It is an <audio> element rather than Web Audio. An iPhone's silent switch mutes only the latter,
// and an element plays on whatever the page's script is doing, even with the screen locked.

import { button } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { clock } from '../../widgets/format.js';
import { icon } from '../../widgets/icons.js';
import { Notices } from '../../widgets/notice.js';
import { WakeLock } from '../../widgets/wake_lock.js';

export class Player {
  audio = h('audio', { preload: 'auto' });
  #seconds = 0;
  /** Whether sound has flowed since the last start or seek, so that waiting would be a break. */
  #isFlowing = false;
  #wakeLock = new WakeLock();
  #notices = new Notices();
  #state = h('span', { role: 'status' });
  #left = h('strong', { role: 'timer' });
  #position = h('input', { type: 'range', min: 0, step: 1, 'aria-label': 'Place on the tape' });
  #toggle = button('Play', () => this.#playOrPause(), { primary: true, large: true });
  #rewind = button('Rewind', () => this.#goToStart(), { large: true });
  element = h(
    'div',
    { class: 'stack player' },
    h('div', { class: 'readout' }, h('p', {}, this.#left, ' left'), this.#state),
    this.#position,
    h('div', { class: 'transport' }, this.#toggle, this.#rewind),
    this.#notices.element,
    this.audio,
  );

  constructor() {
    const { audio } = this;
    for (const name of ['play', 'pause', 'ended', 'timeupdate'])
      audio.addEventListener(name, () => this.#show());
    audio.addEventListener('playing', () => (this.#isFlowing = true));
    for (const name of ['seeking', 'pause', 'emptied'])
      audio.addEventListener(name, () => (this.#isFlowing = false));
    audio.addEventListener('waiting', () => {
      if (this.#isFlowing)
        this.#notices.add(
          'warning',
          `The sound had a break at ${clock(audio.currentTime)}, so the load may fail.`,
        );
    });
    audio.addEventListener('error', () =>
      this.#notices.add('error', 'This browser could not play the tape.'),
    );
    this.#position.oninput = () => (audio.currentTime = this.#position.valueAsNumber);
    this.eject('No tape');
  }

  /** @param {string} reason to show meanwhile */
  eject(reason) {
    const { audio } = this;
    const address = audio.src;
    audio.pause();
    audio.removeAttribute('src');
    audio.load();
    URL.revokeObjectURL(address);
    this.#seconds = 0;
    this.#notices.clear();
    this.#show();
    this.#state.textContent = reason;
  }

  /**
   * @param {Blob} wav
   * @param {number} seconds
   */
  insert(wav, seconds) {
    this.eject('');
    this.audio.src = URL.createObjectURL(new Blob([wav], { type: 'audio/wav' }));
    this.#seconds = seconds;
    this.#show();
  }

  #playOrPause() {
    if (!this.audio.paused) return this.audio.pause();
    this.#notices.clear();
    this.audio.play().catch((error) => {
      if (error.name !== 'AbortError') this.#notices.addError(error); // which only means a quick pause
    });
  }

  #goToStart() {
    this.audio.pause();
    this.audio.currentTime = 0;
    this.#show();
  }

  #show() {
    const { paused, ended, currentTime, src } = this.audio;
    const left = clock(ended ? 0 : this.#seconds - currentTime);
    const label = paused ? 'Play' : 'Pause';
    this.#wakeLock.set(!paused);
    this.#toggle.disabled = this.#rewind.disabled = this.#position.disabled = !src;
    if (this.#toggle.textContent !== label || !this.#toggle.firstElementChild)
      replace(this.#toggle, icon(label.toLowerCase()), label);
    this.#left.textContent = left;
    this.#position.max = `${Math.ceil(this.#seconds)}`;
    this.#position.value = ended ? this.#position.max : `${Math.floor(currentTime)}`;
    this.#position.setAttribute('aria-valuetext', clock(currentTime));
    const state = ended ? 'Finished' : !paused ? 'Playing' : currentTime > 0 ? 'Paused' : 'Ready';
    if (src && this.#state.textContent !== state) this.#state.textContent = state;
  }
}
