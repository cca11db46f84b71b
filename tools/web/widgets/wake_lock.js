/** Keeps the screen on, where the browser allows. */
export class WakeLock {
  #isWanted = false;
  /** @type {Promise<WakeLockSentinel | undefined> | undefined} */
  #lock;

  constructor() {
    // The browser takes the lock away whenever the page is out of sight.
    document.addEventListener('visibilitychange', () => this.#renew());
  }

  /** @param {boolean} isWanted */
  set(isWanted) {
    if (isWanted === this.#isWanted) return;
    this.#isWanted = isWanted;
    this.#renew();
  }

  #renew() {
    this.#lock?.then((lock) => lock?.release());
    const canLock = this.#isWanted && !document.hidden && 'wakeLock' in navigator;
    // A phone that is saving its battery refuses.
    this.#lock = canLock ? navigator.wakeLock.request('screen').catch(() => undefined) : undefined;
  }
}
