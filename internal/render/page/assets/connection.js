// @ts-check
// One stream from the server, opened again whenever it breaks or falls silent,
// and closed while the page is hidden, so that the server can rest.

/** The server speaks every ten seconds. */
const longestSilence = 35_000;
const retryPause = 1000;

/**
 * @typedef {object} Listener
 * @property {() => void} restart a new stream begins, and will tell everything afresh
 * @property {Record<string, (data: string) => void>} messages by the name of the event
 */

export class Connection {
  /** @type {EventSource | undefined} */
  source;
  timer = 0;
  open = () => {};

  /** @param {(connected: boolean) => void} changed */
  constructor(changed) {
    this.changed = changed;
    document.addEventListener("visibilitychange", () => this.open());
  }

  /**
   * Replaces the stream that was followed before.
   * @param {string} path
   * @param {Listener} listener
   */
  follow(path, listener) {
    this.open = () => {
      this.source?.close();
      clearTimeout(this.timer);
      if (document.hidden) return;
      const source = (this.source = new EventSource(path));
      this.reopenIn(longestSilence);
      source.onopen = listener.restart;
      // A browser would retry by itself, but not after a refusal.
      source.onerror = () => {
        source.close();
        this.changed(false);
        this.reopenIn(retryPause);
      };
      for (const name of ["alive", ...Object.keys(listener.messages)]) {
        source.addEventListener(name, ({ data }) => {
          this.changed(true);
          this.reopenIn(longestSilence);
          listener.messages[name]?.(data);
        });
      }
    };
    this.open();
  }

  /** @param {number} milliseconds */
  reopenIn(milliseconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.changed(false);
      this.open();
    }, milliseconds);
  }
}
