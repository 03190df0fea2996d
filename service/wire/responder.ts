import { ServiceError } from "../errors.js";
import type { Calls, Handlers } from "./calls.js";
import { encodeApplicationFault, encodeFailure, encodeResult, readHeader } from "./messages.js";
import { ApplicationFault, MessageType, Reader } from "./protocol.js";
import type { Responder } from "./session.js";

/** Dispatches requests to `handlers`, at most `maxQueue` at once. Whatever one throws fails that call only. */
export function responder<C extends Calls>(calls: C, handlers: Handlers<C>, maxQueue: number): Responder {
  let queued = 0;
  return async (request, receivedAt, caller) => {
    const reader = new Reader(request);
    const header = readHeader(reader);
    const { name, type } = header;
    if (type === MessageType.ONEWAY) return undefined;
    if (type !== MessageType.CALL) {
      return encodeApplicationFault(header, ApplicationFault.INVALID_MESSAGE_TYPE, "expected a call");
    }
    if (!Object.hasOwn(calls, name)) {
      return encodeApplicationFault(
        header,
        ApplicationFault.UNKNOWN_METHOD,
        `there is no call ${JSON.stringify(name)}`,
      );
    }
    try {
      if (++queued > maxQueue) {
        throw new ServiceError(
          "OVERLOADED",
          `the server's queue is full: ${maxQueue} calls (--max-queue); try again later`,
        );
      }
      const call = calls[name];
      return encodeResult(header, call, await handlers[name](call.arguments.read(reader) as never, receivedAt, caller));
    } catch (error) {
      return encodeFailure(header, error);
    } finally {
      queued--;
    }
  };
}

/** Fails every call with `error`. */
export function refuser(error: Error): Responder {
  return async (request) => encodeFailure(readHeader(new Reader(request)), error);
}
