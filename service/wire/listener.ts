import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { OptionError, systemCode } from "../../ds-lib/errors.js";
import { type Address, formatAddress, isLoopback } from "../address.js";
import { ServiceError } from "../errors.js";
import type { Limits } from "../limits.js";
import { reasonOf } from "./channel.js";
import type { TlsOptions } from "./client-options.js";
import { KEEP_ALIVE_MS, secureOptions } from "./dial.js";
import { refuser } from "./responder.js";
import { type Responder, Session } from "./session.js";

export interface ListenOptions extends Address {
  /** Clients must then show a certificate that `ca` has signed. */
  readonly tls?: TlsOptions;
  /** Whether to go beyond loopback without TLS. */
  readonly insecure?: boolean;
  readonly limits: Limits;
}

/** A connection past the limit stays this long, so that its first call can be told why. So many may wait for that. */
const REFUSAL_MS = 1000;
const MAX_REFUSALS = 256;

export function checkExposure({ host, tls, insecure }: Omit<ListenOptions, "port" | "limits">): void {
  if (tls !== undefined || insecure || isLoopback(host)) return;
  const remedy = "give --tls-cert, --tls-key and --tls-ca, or --insecure to let anyone who reaches it read the text";
  throw new OptionError("INVALID_OPTION", `the host ${JSON.stringify(host)} is beyond loopback; ${remedy}`);
}

/** A port on which requests are answered. */
export class Listener {
  private readonly server: Server;
  private readonly sessions = new Set<Session>();
  /** Includes those that are refused, or still in the TLS handshake. */
  private readonly sockets = new Set<Socket>();
  private onIdle: (() => void) | undefined = undefined;

  private constructor(
    private readonly respond: Responder,
    private readonly options: ListenOptions,
  ) {
    const { tls, limits } = options;
    const settings = { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    const accept = (socket: Socket): void => this.accept(socket);
    const mutual = { requestCert: true, rejectUnauthorized: true, handshakeTimeout: limits.stallMs };
    this.server = tls
      ? createTlsServer({ ...settings, ...secureOptions(tls), ...mutual }, accept)
      : createServer(settings, accept);
    this.server.maxConnections = limits.connections + MAX_REFUSALS;
    this.server.on("tlsClientError", (_, socket: Socket) => socket.destroy());
    this.server.on("connection", (socket) => {
      this.sockets.add(socket.on("close", () => this.sockets.delete(socket)));
    });
  }

  static async open(respond: Responder, options: ListenOptions): Promise<Listener> {
    checkExposure(options);
    try {
      const listener = new Listener(respond, options);
      await once(listener.server.listen({ host: options.host, port: options.port }), "listening");
      // A failed accept, for want of descriptors, is that client's loss only.
      listener.server.on("error", () => {});
      return listener;
    } catch (cause) {
      const code = systemCode(cause);
      const reason = code === "EADDRINUSE" ? "the port is in use" : reasonOf(cause as Error);
      const remedy = code === undefined ? "check the TLS files" : "choose another --port or --host";
      throw new ServiceError("LISTEN_FAILED", `cannot listen on ${formatAddress(options)} (${reason}); ${remedy}`, {
        cause,
      });
    }
  }

  get address(): string {
    return formatAddress({ host: this.options.host, port: (this.server.address() as AddressInfo).port });
  }

  /** Takes no more calls, and gives those under way `graceMs` to be answered. */
  async close(graceMs: number): Promise<void> {
    this.server.close();
    for (const session of this.sessions) session.finish();
    if (this.sessions.size > 0) {
      await new Promise<void>((resolve) => {
        this.onIdle = resolve;
        setTimeout(resolve, graceMs).unref();
      });
    }
    for (const socket of this.sockets) socket.destroy();
  }

  private accept(socket: Socket): void {
    const { limits } = this.options;
    if (this.sessions.size >= limits.connections) {
      const full = `the server has its limit of ${limits.connections} connections (--max-connections); try again later`;
      const refused = new Session(socket, refuser(new ServiceError("OVERLOADED", full)), limits);
      setTimeout(() => refused.finish(), REFUSAL_MS).unref();
      return;
    }
    const session = new Session(socket, this.respond, limits);
    this.sessions.add(session);
    socket.on("close", () => {
      this.sessions.delete(session);
      if (this.sessions.size === 0) this.onIdle?.();
    });
  }
}
