// The page's handle on one worker.

import type { Calls, Reply, Request } from "./protocol";

/** The bundler fills this in. */
declare const WORKER_SOURCE: string;
const workerAddress = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

/** The end of a call that the page itself stopped, which needs no message. */
export class Stopped extends Error {}
/** What the engine says to input that it cannot take. */
export class Refused extends Error {}

interface Waiting {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** The worker starts with the first call, and again after it was stopped or has crashed. */
export class Engine {
  onProgress: (share: number) => void = () => {};
  private worker: Worker | undefined;
  private readonly waiting: Waiting[] = [];

  constructor(private readonly wasm: ArrayBuffer) {}

  call<Name extends keyof Calls>(
    name: Name,
    ...parameters: Parameters<Calls[Name]>
  ): Promise<ReturnType<Calls[Name]>> {
    return new Promise((resolve, reject) => {
      this.worker ??= this.spawn();
      this.waiting.push({ resolve, reject });
      this.worker.postMessage({ kind: "call", name, parameters } satisfies Request);
    });
  }

  /** Ends any work under way. Nothing else can interrupt WebAssembly. */
  stop(reason: Error = new Stopped()): void {
    if (this.waiting.length > 0) this.end(reason);
  }

  private end(reason: Error): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.splice(0)) reject(reason);
  }

  private spawn(): Worker {
    const worker = new Worker(workerAddress);
    const hear = (reply: Reply): void => {
      if (worker === this.worker) this.hear(reply);
    };
    worker.addEventListener("message", ({ data }) => hear(data));
    worker.addEventListener("error", ({ message }) =>
      hear({ kind: "crashed", cause: message ?? "no worker" }),
    );
    worker.postMessage({ kind: "load", wasm: this.wasm } satisfies Request);
    return worker;
  }

  private hear(reply: Reply): void {
    switch (reply.kind) {
      case "progress":
        this.onProgress(reply.share);
        break;
      case "done":
        this.waiting.shift()?.resolve(reply.value);
        break;
      case "refused":
        this.waiting.shift()?.reject(new Refused(reply.message));
        break;
      case "crashed":
        // After a trap, the instance's memory cannot be trusted.
        this.end(
          new Error(
            `The engine stopped, most likely for lack of memory (${reply.cause}). ` +
              "Try again with a smaller scenario, or download this one and give it to the nasch program.",
          ),
        );
    }
  }
}
