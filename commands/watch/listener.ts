import { once } from "node:events";
import { chmodSync, linkSync, rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { systemCode } from "../../ds-lib/errors.js";
import { callWatcher } from "./calls.js";
import type { Call } from "./wire/messages.js";
import { identityOf, removeSocket, withShortPath } from "./wire/sockets.js";

/** More than a system lets a command line and its environment have. */
const MAX_CALL_BYTES = 64 << 20;

export interface Listener {
  /** Whether the socket's name is still this listener's. */
  isReachable(): boolean;
  close(): void;
}

/**
 * Takes the socket's name, or gives undefined if another watcher has it. The socket listens before it gets that name,
 * so one that refuses a call is always dead.
 */
export async function listenAt(
  path: string,
  answer: (call: Call, client: Socket) => void,
): Promise<Listener | undefined> {
  const server = createServer((client) => readCall(client, answer));
  const provisional = `${path}.${process.pid}`;
  rmSync(provisional, { force: true });
  withShortPath(provisional, (short) => server.listen(short));
  await once(server, "listening");
  try {
    chmodSync(provisional, 0o600);
    const identity = identityOf(provisional);
    while (!link(provisional, path)) {
      if ((await callWatcher(path, "status")) !== undefined) return void server.close();
    }
    return {
      isReachable: () => identityOf(path) === identity,
      close() {
        removeSocket(path, identity);
        server.close();
      },
    };
  } catch (error) {
    server.close();
    throw error;
  } finally {
    rmSync(provisional, { force: true });
  }
}

function link(from: string, to: string): boolean {
  try {
    linkSync(from, to);
    return true;
  } catch (error) {
    if (systemCode(error) === "EEXIST") return false;
    throw error;
  }
}

function readCall(client: Socket, answer: (call: Call, client: Socket) => void): void {
  let text = "";
  const read = (chunk: string): void => {
    text += chunk;
    if (text.length > MAX_CALL_BYTES) client.destroy();
    if (!chunk.endsWith("\n")) return;
    client.off("data", read);
    try {
      answer(JSON.parse(text), client);
    } catch {
      client.destroy();
    }
  };
  client.setEncoding("utf8").on("data", read);
  client.on("error", () => client.destroy());
}
