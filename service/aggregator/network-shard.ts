import { type Address, formatAddress } from "../address.js";
import { Channel } from "../wire/channel.js";
import type { TlsOptions } from "../wire/client-options.js";
import { dial } from "../wire/dial.js";
import { SHARD_CALLS } from "../wire/shard-calls.js";
import { RemoteShard } from "./remote-shard.js";

/** The `rxshard` at `address`. */
export function networkShard(number: number, address: Address, tls?: TlsOptions): RemoteShard {
  const peer = formatAddress(address);
  return new RemoteShard(
    `shard ${number} (${peer})`,
    async () => new Channel(await dial(address, tls), SHARD_CALLS, peer),
  );
}
