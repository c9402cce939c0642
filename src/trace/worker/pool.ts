import { availableParallelism } from 'node:os';
import { isMainThread, Worker } from 'node:worker_threads';
import { packagePath } from '../../support/package-path.js';
import { type Reply, type Request, type Service, unpackError } from './protocol.js';

/** Always the compiled file, so that this also works when the sources are run directly. */
const ENTRY = packagePath('dist/decoder/main.js');

/** One core is the consumer's. A caller that is itself a worker has siblings that use the others. */
const MAX_WORKERS = isMainThread ? Math.max(1, Math.min(4, availableParallelism() - 1)) : 1;

const workers = new Set<DecodingWorker>();

/** The least busy worker, or a new one if all are busy and there is a core for it. */
export function chooseWorker(): DecodingWorker {
  const [idlest] = [...workers].sort((a, b) => a.load - b.load);
  return idlest && (idlest.load === 0 || workers.size >= MAX_WORKERS) ? idlest : new DecodingWorker();
}

/** How many streams the open traces may have between them. */
export function totalLoad(): number {
  return [...workers].reduce((sum, { load }) => sum + load, 0);
}

/** A worker thread that decodes traces. It keeps the process alive only while something is awaited from it. */
export class DecodingWorker {
  /** The threads of its open traces, at least one for each. */
  load = 0;
  private readonly thread = new Worker(ENTRY, {
    // The caller's flags, such as a loader or --input-type, are not meant for this file.
    execArgv: [],
    // Sockets close the descriptors of pipes, which this tracking would then close again.
    trackUnmanagedFds: false,
    // Nothing is allocated for each record, and a small nursery frees used buffers sooner.
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  private readonly pending = new Map<
    number,
    { resolve(value: unknown): void; reject(error: unknown): void }
  >();
  private requests = 0;
  private waiters = 0;
  private crash: Error | undefined;

  constructor() {
    workers.add(this);
    this.thread.on('message', ({ id, value, failure }: Reply) => {
      const call = this.pending.get(id);
      this.pending.delete(id);
      if (failure) call?.reject(unpackError(failure));
      else call?.resolve(value);
    });
    this.thread.on('error', (error) => this.fail(error.message, error));
    this.thread.on('exit', (code) => this.fail(`exit code ${code}`));
    this.thread.unref();
  }

  /** Requests are taken up in order. If the worker dies, all of them reject. */
  request<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    return new Promise((resolve, reject) => {
      if (this.crash) throw this.crash;
      const request: Request = { id: this.requests++, method, args };
      this.pending.set(request.id, { resolve, reject });
      this.thread.postMessage(request);
    });
  }

  /** Keeps the process alive until the promise settles. */
  async keepAliveFor<T>(promise: Promise<T>): Promise<T> {
    if (this.waiters++ === 0) this.thread.ref();
    try {
      return await promise;
    } finally {
      if (--this.waiters === 0) this.thread.unref();
    }
  }

  private fail(reason: string, cause?: Error): void {
    workers.delete(this);
    this.crash ??= new Error(`the thread that decodes traces has stopped: ${reason}`, { cause });
    for (const { reject } of this.pending.values()) reject(this.crash);
    this.pending.clear();
  }
}
