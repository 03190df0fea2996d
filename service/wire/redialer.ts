import type { Calls } from "./calls.js";
import type { Channel } from "./channel.js";

/** Keeps one channel to a peer, and opens another when that has been lost. */
export class Redialer<C extends Calls> {
  /** The open one, or the last. Undefined while one is being opened. */
  latest: Channel<C> | undefined = undefined;
  private opening: Promise<Channel<C>> | undefined = undefined;

  constructor(private readonly open: () => Promise<Channel<C>>) {}

  /** The channel, if it can be used at once. */
  get ready(): Channel<C> | undefined {
    return this.latest?.failure === undefined ? this.latest : undefined;
  }

  channel(): Promise<Channel<C>> {
    if (this.opening !== undefined && this.latest?.failure === undefined) return this.opening;
    this.latest = undefined;
    this.opening = this.open();
    this.opening.then(
      (channel) => {
        this.latest = channel;
      },
      () => {
        this.opening = undefined;
      },
    );
    return this.opening;
  }
}
