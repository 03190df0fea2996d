/** Looking at a socket while the event loop is blocked. Node has no call for that, but its descriptor does not block. */
import { readSync, writeSync } from "node:fs";
import type { Socket } from "node:net";
import { systemCode } from "../../ds-lib/errors.js";

const READ_BYTES = 1 << 16;

/** Undefined where sockets have none, as on Windows. */
export function descriptorOf(socket: Socket): number | undefined {
  const descriptor = (socket as unknown as { _handle?: { fd?: number } })._handle?.fd ?? -1;
  return descriptor < 0 ? undefined : descriptor;
}

/** What has come: undefined if nothing has, and empty if the other side will send no more. */
export function readNow(descriptor: number): Buffer | undefined {
  const bytes = Buffer.allocUnsafe(READ_BYTES);
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } catch (error) {
    return ["EAGAIN", "EINTR"].includes(systemCode(error) ?? "") ? undefined : bytes.subarray(0, 0);
  }
}

/** Whether the other side has refused what was sent, or has reset the connection. */
export function isBroken(descriptor: number): boolean {
  try {
    writeSync(descriptor, "");
    return false;
  } catch (error) {
    return ["EPIPE", "ECONNRESET"].includes(systemCode(error) ?? "");
  }
}
