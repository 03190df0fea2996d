import type { Socket } from "node:net";
import { messageOf, ServiceError } from "../errors.js";
import type { ArgumentsOf, Call, Calls, ResultOf } from "./calls.js";
import { MessageSplitter } from "./message-splitter.js";
import { encodeCall, readHeader, readResult, send } from "./messages.js";
import { Reader } from "./protocol.js";

interface Pending {
  readonly call: Call;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** The calling end of one connection. When the connection ends, every call that is under way is rejected. */
export class Channel<C extends Calls> {
  /** Why no more calls can be made. */
  failure: Error | undefined = undefined;
  /** The id of the latest call. */
  lastId = 0;
  private readonly pending = new Map<number, Pending>();
  private readonly splitter = new MessageSplitter(Infinity);
  private readonly overNetwork: boolean;

  /** `peer` names the other end in messages. */
  constructor(
    private readonly socket: Socket,
    private readonly calls: C,
    private readonly peer: string,
  ) {
    this.overNetwork = socket.remotePort !== undefined;
    socket.on("data", (chunk) => this.receive(chunk));
    socket.on("error", (error) => this.lose(reasonOf(error)));
    socket.on("close", () => this.lose("it was closed"));
    // An idle connection does not keep the process alive.
    socket.unref();
  }

  call<Name extends keyof C & string>(name: Name, args: ArgumentsOf<C[Name]>): Promise<ResultOf<C[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.failure !== undefined) throw this.failure;
      const call = this.calls[name];
      this.lastId = (this.lastId + 1) | 0;
      send(this.socket, encodeCall(name, this.lastId, call, args));
      this.pending.set(this.lastId, { call, resolve, reject });
      this.socket.ref();
    });
  }

  /** The calls that are under way. */
  get load(): number {
    return this.pending.size;
  }

  close(reason: Error): void {
    this.failure ??= reason;
    this.socket.destroy();
    for (const { reject } of this.pending.values()) reject(this.failure);
    this.pending.clear();
  }

  private lose(reason: string): void {
    // A server with TLS hangs up without a word on a client that it does not accept.
    const hint = this.socket.bytesRead === 0 && this.overNetwork ? "; if it uses TLS, check the certificates" : "";
    this.close(new ServiceError("CONNECTION_FAILED", `lost the connection to ${this.peer} (${reason})${hint}`));
  }

  private receive(chunk: Buffer): void {
    try {
      this.splitter.push(chunk);
      for (let message = this.splitter.next(); message !== undefined; message = this.splitter.next()) {
        this.settle(new Reader(message));
      }
    } catch (error) {
      this.close(new ServiceError("PROTOCOL", `${this.peer} does not answer as Pullstar does: ${messageOf(error)}`));
    }
  }

  private settle(reader: Reader): void {
    const header = readHeader(reader);
    const pending = this.pending.get(header.id);
    if (pending === undefined) throw new Error("a reply came that no call had asked for");
    this.pending.delete(header.id);
    if (this.pending.size === 0) this.socket.unref();
    try {
      pending.resolve(readResult(reader, header, pending.call));
    } catch (error) {
      pending.reject(error);
      // The server hangs up next, and a call made before that shows would be lost.
      if (error instanceof ServiceError && error.code === "REQUEST_TOO_LARGE") this.lose("a request was too large");
    }
  }
}

/** A few words: OpenSSL's own messages run over several lines. */
export function reasonOf(error: Error & { reason?: string; code?: string; syscall?: string }): string {
  return error.reason ?? (error.syscall !== undefined || error.message === "" ? String(error.code) : error.message);
}
