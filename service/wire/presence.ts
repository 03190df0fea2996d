import { ServiceError } from "../errors.js";

/** A query blocks the event loop, so while one runs the connection is looked at this often. */
const POLL_MS = 10;

/** Whether anyone still waits for the answers on one connection. */
export class Presence {
  private gone: ServiceError | undefined = undefined;
  private listener: ((error: ServiceError) => void) | undefined = undefined;
  private pollAt = 0;

  /** `hasLeft` finds out without the event loop. */
  constructor(private readonly hasLeft: () => boolean) {}

  /** Throws once the caller has gone. It is cheap enough for a query's inner loops. */
  readonly check = (): void => {
    const now = performance.now();
    if (this.gone === undefined && now >= this.pollAt) {
      this.pollAt = now + POLL_MS;
      if (this.hasLeft()) this.leave();
    }
    if (this.gone !== undefined) throw this.gone;
  };

  /** A call begins. Most are over before the first look. */
  begin(): void {
    this.pollAt = performance.now() + POLL_MS;
  }

  /** A connection has one call under way, so each listener replaces the last. */
  whenGone(listener: (error: ServiceError) => void): void {
    this.listener = listener;
    if (this.gone !== undefined) listener(this.gone);
  }

  leave(): void {
    this.gone ??= new ServiceError("CONNECTION_FAILED", "the client has gone");
    this.listener?.(this.gone);
  }
}
