import { TimeoutError } from "../../ds-lib/errors.js";
import { type Address, formatAddress } from "../address.js";
import { ServiceError } from "../errors.js";
import { MAX_I32 } from "../limits.js";
import { AGGREGATOR_CALLS, type ArgumentsOf, type ResultOf } from "../wire/calls.js";
import { Channel } from "../wire/channel.js";
import type { TlsOptions } from "../wire/client-options.js";
import { dial } from "../wire/dial.js";
import { Redialer } from "../wire/redialer.js";

type SearchCalls = typeof AGGREGATOR_CALLS;

/** The server's own timeout says which shard was late, so it gets this long to arrive. */
const GRACE_MS = 500;

/** Makes a client's calls, on a connection that it opens again when it has been lost. */
export class Caller {
  private readonly redialer: Redialer<SearchCalls>;
  private closed: ServiceError | undefined = undefined;

  constructor(
    private readonly address: Address,
    tls: TlsOptions | undefined,
    connectMs: number,
  ) {
    this.redialer = new Redialer(async () => {
      const channel = new Channel(
        await dial(address, tls, connectMs + GRACE_MS),
        AGGREGATOR_CALLS,
        formatAddress(address),
      );
      if (this.closed !== undefined) channel.close(this.closed);
      return channel;
    });
  }

  call<Name extends keyof SearchCalls>(
    name: Name,
    args: ArgumentsOf<SearchCalls[Name]>,
    timeoutMs: number,
    signal?: AbortSignal,
  ): Promise<ResultOf<SearchCalls[Name]>> {
    let timer: NodeJS.Timeout | undefined;
    let abort = (): void => {};
    return new Promise<ResultOf<SearchCalls[Name]>>((resolve, reject) => {
      signal?.throwIfAborted();
      let sentOn: Channel<SearchCalls> | undefined;
      abort = () => {
        reject(signal?.reason);
        // Hanging up is what stops the server, but it would cost the other calls their answers.
        if (sentOn?.load === 1) sentOn.close(new ServiceError("CONNECTION_FAILED", "the call was aborted"));
      };
      signal?.addEventListener("abort", abort);
      const late = (): void => {
        const silence = `${formatAddress(this.address)} did not answer within ${timeoutMs} ms`;
        reject(new TimeoutError("TIMEOUT", `${silence}; check the server, or allow more time`));
      };
      timer = setTimeout(late, Math.min(MAX_I32, timeoutMs + GRACE_MS));
      this.connect()
        .then((channel) => {
          signal?.throwIfAborted();
          sentOn = channel;
          return channel.call(name, args);
        })
        .then(resolve, reject);
    }).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    });
  }

  connect(): Promise<Channel<SearchCalls>> {
    return this.closed === undefined ? this.redialer.channel() : Promise.reject(this.closed);
  }

  close(): void {
    this.closed ??= new ServiceError("CLIENT_CLOSED", "the client is closed; connect again");
    this.redialer.latest?.close(this.closed);
  }
}
