// The overview and the scope, with the controls that move and zoom them.

import { button, iconButton, select } from '../widgets/controls.js';
import { h } from '../widgets/dom.js';
import { clock } from '../widgets/format.js';
import { bytesWithin } from './draw_bytes.js';
import { followGestures } from './gestures.js';
import { Overview } from './overview.js';
import { Scope } from './scope.js';
import { endOf, isInDoubt, takeOf } from './tape.js';
import { channelName, recordingName } from './words.js';

/** @import { Place } from './draw_bytes.js' */
/** @import { Sound, Track } from './sound.js' */
/** @import { Tape } from './tape.js' */

const SHORTEST_SPAN_SECONDS = 0.0005;
const CYCLES_SPAN_SECONDS = 0.004;
const PIXELS_FOR_A_BYTE = 420;

export class Timeline {
  #overview = new Overview((seconds, slack) => this.#jump(seconds, slack));
  #scope = new Scope();
  #view = { recording: 0, channel: 0, from: 0, to: 0 };
  /** @type {Place | undefined} */
  #chosen;
  #hasPlots;
  #isOverviewStale = true;
  #willDraw = false;
  #tape;
  #sound;
  #onChoose;
  /** @type {Track[]} */
  #tracks;
  #trackList;

  /**
   * @param {Tape} tape
   * @param {Sound} sound
   * @param {(place: Place) => void} onChoose
   * @param {boolean} hasPlots at first
   */
  constructor(tape, sound, onChoose, hasPlots) {
    this.#hasPlots = hasPlots;
    this.#tape = tape;
    this.#sound = sound;
    this.#onChoose = onChoose;
    this.#tracks = tape.recordings.flatMap(({ channels }, recording) =>
      Array.from({ length: channels }, (_, channel) => ({ recording, channel })),
    );
    this.#trackList = this.#makeTrackList();
    this.element = h(
      'section',
      { class: 'card timeline', 'aria-label': 'Timeline' },
      this.#makeToolbar(),
      this.#overview.element,
      this.#scope.element,
    );

    followGestures(this.#scope.element, {
      pan: (distance) => this.#centre(this.#at(0.5 + distance)),
      zoom: (factor, about) => this.#zoom(factor, about),
      pick: (place) => this.#pick(this.#at(place), this.#span / 200),
    });
    sound.onload = () => this.refresh();
    new ResizeObserver(() => this.refresh()).observe(this.#scope.element);
    this.#show(0, Infinity);
  }

  /** Draws it all again, as after a file has changed. */
  refresh() {
    this.#isOverviewStale = true;
    this.#show(this.#view.from, this.#view.to);
  }

  /**
   * Brings a byte into view.
   * @param {Place} place
   * @param {boolean} [closes] in on it, rather than keeping the scale
   */
  reveal(place, closes = false) {
    const { file, byte } = place;
    this.#chosen = place;
    this.#setTrack(byte);
    const end = endOf(file, byte);
    const { from, to } = this.#view;
    const isInView =
      end - byte.seconds > to - from
        ? byte.seconds < to && end > from
        : byte.seconds >= from && end <= to;
    if (closes) this.#showByte();
    else if (isInView) this.#show(from, to);
    else this.#centre((byte.seconds + end) / 2);
  }

  get #span() {
    return this.#view.to - this.#view.from;
  }

  /** @param {number} fraction of the way across the scope */
  #at(fraction) {
    return this.#view.from + fraction * this.#span;
  }

  #makeTrackList() {
    const labels = this.#tracks.map(({ recording, channel }) => {
      const it = this.#tape.recordings[recording];
      return recordingName(it) + (it.channels > 1 ? `, ${channelName(it, channel)}` : '');
    });
    const list = select(
      labels.map((label, index) => [`${index}`, label]),
      () => {
        this.#setTrack(this.#tracks[list.selectedIndex]);
        this.refresh();
      },
    );
    list.setAttribute('aria-label', 'Recording and channel');
    return list;
  }

  #makeToolbar() {
    const [first] = this.#tape.recordings;
    const title = h(
      'div',
      { class: 'track' },
      h('b', {}, recordingName(first)),
      h('small', {}, `${clock(first.seconds)}, ${first.rate} Hz`),
    );
    const plots = button('Plots', () => {
      this.#hasPlots = !this.#hasPlots;
      plots.setAttribute('aria-pressed', `${this.#hasPlots}`);
      this.refresh();
    });
    plots.setAttribute('aria-pressed', `${this.#hasPlots}`);
    const zooms = h(
      'div',
      { class: 'group', role: 'group', 'aria-label': 'Zoom' },
      iconButton('minus', 'Zoom out', () => this.#zoom(1 / 2)),
      button('Tape', () => this.#show(0, Infinity)),
      button('File', () => this.#showFile()),
      button('Byte', () => this.#showByte()),
      button('Cycles', () => this.#centre(this.#focus(), CYCLES_SPAN_SECONDS)),
      iconButton('plus', 'Zoom in', () => this.#zoom(2)),
    );
    return h(
      'div',
      { class: 'row toolbar' },
      this.#tracks.length > 1 ? h('div', { class: 'track' }, this.#trackList) : title,
      plots,
      zooms,
    );
  }

  /** @param {Track} track */
  #setTrack({ recording, channel }) {
    if (recording === this.#view.recording && channel === this.#view.channel) return;
    this.#view = { ...this.#view, recording, channel };
    this.#trackList.selectedIndex = this.#tracks.findIndex(
      (it) => it.recording === recording && it.channel === channel,
    );
    this.#isOverviewStale = true;
  }

  /** The middle of the chosen byte if that is in view, or else of the view. */
  #focus() {
    const place = this.#chosen;
    const middle = place ? (place.byte.seconds + endOf(place.file, place.byte)) / 2 : -1;
    return middle >= this.#view.from && middle <= this.#view.to ? middle : this.#at(0.5);
  }

  #showFile() {
    if (!this.#chosen) return;
    const take = takeOf(this.#chosen.file, this.#chosen.byte);
    this.#setTrack(take);
    this.#centre(
      (take.start_seconds + take.end_seconds) / 2,
      1.06 * (take.end_seconds - take.start_seconds),
    );
  }

  #showByte() {
    if (!this.#chosen) return;
    const { file, byte } = this.#chosen;
    const length = endOf(file, byte) - byte.seconds;
    const bytes = Math.max(Math.min(innerWidth, 1200) / PIXELS_FOR_A_BYTE, 1.15);
    this.#setTrack(byte);
    this.#centre(byte.seconds + length / 2, bytes * length);
  }

  /**
   * @param {number} factor
   * @param {number} [about] a fraction of the width, which stays where it is
   */
  #zoom(factor, about) {
    const fixed = about === undefined ? this.#focus() : this.#at(about);
    const span = Math.max(this.#span / factor, SHORTEST_SPAN_SECONDS);
    const from = fixed - (span * (fixed - this.#view.from)) / this.#span;
    this.#show(from, from + span);
  }

  /**
   * @param {number} seconds
   * @param {number} [span]
   */
  #centre(seconds, span = this.#span) {
    this.#show(seconds - span / 2, seconds + span / 2);
  }

  /**
   * @param {number} seconds
   * @param {number} slack
   */
  #jump(seconds, slack) {
    this.#centre(seconds);
    this.#pick(seconds, slack);
  }

  /**
   * Chooses the byte at that time. Among those within `slack`, a doubtful one is what was meant.
   * @param {number} seconds
   * @param {number} slack
   */
  #pick(seconds, slack) {
    const distance = (/** @type {Place} */ { file, byte }) =>
      Math.max(byte.seconds - seconds, seconds - endOf(file, byte), 0);
    const near = bytesWithin(this.#tape, this.#view.recording, {
      from: seconds - slack,
      to: seconds + slack,
    })
      .filter((place) => distance(place) <= slack)
      .sort((first, second) => distance(first) - distance(second));
    const place = (near.length > 2 && near.find(({ byte }) => isInDoubt(byte))) || near.at(0);
    if (place) this.#onChoose(place);
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  #show(from, to) {
    const length = Math.max(
      this.#tape.recordings[this.#view.recording].seconds,
      SHORTEST_SPAN_SECONDS,
    );
    const span = Math.min(Math.max(to - from, SHORTEST_SPAN_SECONDS), length);
    this.#view.from = Math.max(0, Math.min(from, length - span));
    this.#view.to = this.#view.from + span;
    this.element.setAttribute('aria-busy', 'true');
    if (!this.#willDraw) requestAnimationFrame(() => this.#draw());
    this.#willDraw = true;
  }

  #draw() {
    this.#willDraw = false;
    if (this.#scope.element.clientWidth === 0) return; // hidden, and being shown will resize it
    if (this.#isOverviewStale)
      this.#overview.draw(this.#tape, this.#sound, this.#view, this.#hasPlots);
    this.#isOverviewStale = false;
    this.#overview.mark(this.#view);
    this.#scope.draw(this.#tape, this.#sound, this.#view, this.#chosen);
    this.element.setAttribute('aria-busy', 'false');
  }
}
