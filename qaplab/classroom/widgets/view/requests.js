// Asking a host for recordings, one at a time, so that a moving slider never builds up a queue.

/** @import { Host, Recording, Settings } from "./types" */

const PATIENCE = 5000; // milliseconds

export class Requests {
  /** @param {Host} host @param {(recording: Recording) => void} show @param {(message: string) => void} complain */
  constructor(host, show, complain) {
    this.host = host;
    this.show = show;
    this.complain = complain;
    /** The latest settings that have been asked for and not yet shown. @type {Settings | null} */
    this.wanted = null;
  }

  /** @param {Settings} settings */
  async ask(settings) {
    const busy = this.wanted !== null;
    this.wanted = settings;
    while (!busy && this.wanted) {
      /** @type {Settings} */
      const asked = this.wanted;
      const timer = setTimeout(() => this.complain(this.host.silence), PATIENCE);
      const answer = await this.host.request(asked).catch((/** @type {Error} */ error) => error);
      clearTimeout(timer);
      if (this.wanted === asked) this.wanted = null;
      if (answer instanceof Error) this.complain(answer.message);
      else this.show(answer);
    }
  }
}
