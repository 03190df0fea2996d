/**
 * A client's connection. Loading `node:net` and its streams takes 5 ms, which is as long as a quick search, so this
 * drives the handle that lies under them. Node does not promise to keep that, and `node:net` serves where it is gone.
 */
import { writeAll } from "../../cli/descriptors.js";
import { withShortPath } from "./sockets.js";

export interface Receiver {
  onData(chunk: Buffer): void;
  /** `refused` if nobody listens there. It may be called more than once. */
  onEnd(refused: boolean): void;
}

/** Returns the function that hangs up. */
type Connect = (path: string, call: Buffer, receiver: Receiver) => () => void;

interface PipeBinding {
  readonly constants: { readonly SOCKET: number };
  readonly PipeConnectWrap: new () => { oncomplete(status: number): void };
  readonly Pipe: new (
    kind: number,
  ) => {
    readonly fd: number;
    onread(chunk: ArrayBuffer | undefined): void;
    connect(request: object, path: string): number;
    readStart(): void;
    close(): void;
  };
}

/** The releases of Node whose handle is known to be as declared above. */
const KNOWN_RELEASES = /^v2[0-4]\./;
/** So much fits in a socket, and can be written even if the watcher is hung. */
const MAX_DIRECT_BYTES = 1 << 16;
const ECONNREFUSED = -111;

export const connect: Connect = (socketPath, call, receiver) => {
  const binding = call.length <= MAX_DIRECT_BYTES ? pipeBinding() : undefined;
  return withShortPath(socketPath, (path) =>
    binding === undefined ? throughNet(path, call, receiver) : throughHandle(binding, path, call, receiver),
  );
};

function pipeBinding(): PipeBinding | undefined {
  if (process.platform !== "linux" || !KNOWN_RELEASES.test(process.version)) return undefined;
  try {
    process.noDeprecation = true;
    return (process as unknown as { binding(name: string): PipeBinding }).binding("pipe_wrap");
  } catch {
    return undefined;
  }
}

function throughHandle(binding: PipeBinding, path: string, call: Buffer, { onData, onEnd }: Receiver): () => void {
  const pipe = new binding.Pipe(binding.constants.SOCKET);
  const request = new binding.PipeConnectWrap();
  pipe.onread = (chunk) => (chunk === undefined ? onEnd(false) : onData(Buffer.from(chunk)));
  request.oncomplete = (status) => {
    if (status !== 0) return onEnd(status === ECONNREFUSED);
    try {
      writeAll(pipe.fd, call);
      pipe.readStart();
    } catch {
      onEnd(false);
    }
  };
  if (pipe.connect(request, path)) setImmediate(onEnd, false);
  return () => pipe.close();
}

const throughNet: Connect = (path, call, { onData, onEnd }) => {
  const socket = process.getBuiltinModule("node:net").connect(path);
  socket.on("data", onData).on("close", () => onEnd(false));
  socket.on("error", ({ code }: NodeJS.ErrnoException) => onEnd(code === "ECONNREFUSED")).write(call);
  return () => socket.destroy();
};
