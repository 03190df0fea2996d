import { connect, type Socket } from "node:net";
import type { SecureContextOptions } from "node:tls";
import { type Address, formatAddress } from "../address.js";
import { ServiceError } from "../errors.js";
import { reasonOf } from "./channel.js";
import type { TlsOptions } from "./client-options.js";

const CONNECT_MS = 10_000;
export const KEEP_ALIVE_MS = 60_000;

/** Node takes any bytes, though its types say Buffer. Ours do not, so that users need no types for Node. */
export function secureOptions({ ca, cert, key, servername }: TlsOptions): SecureContextOptions {
  return { ca, cert, key, servername } as SecureContextOptions;
}

export async function dial(address: Address, tls: TlsOptions | undefined, timeoutMs = CONNECT_MS): Promise<Socket> {
  const socket = tls ? (await import("node:tls")).connect({ ...address, ...secureOptions(tls) }) : connect(address);
  return new Promise((resolve, reject) => {
    const fail = (reason: string): void => {
      clearTimeout(timer);
      socket.destroy();
      const remedy = tls ? "check the address and the certificates" : "check that the server is running there";
      reject(
        new ServiceError("CONNECTION_FAILED", `cannot connect to ${formatAddress(address)} (${reason}); ${remedy}`),
      );
    };
    const timer = setTimeout(fail, Math.min(timeoutMs, CONNECT_MS), "no answer");
    const onError = (error: Error): void => fail(reasonOf(error));
    socket.on("error", onError);
    socket.once(tls ? "secureConnect" : "connect", () => {
      clearTimeout(timer);
      // Without it, the second of two calls in a row waits 40 ms for an acknowledgement.
      resolve(socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MS));
    });
  });
}
