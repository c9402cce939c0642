import { type Input, openInput } from '../trace/bytes/input.js';
import { Content } from '../trace/reading/content.js';
import { type Reading, startReading } from './formats/detect.js';
import { type LayoutOptions, noRequests } from './formats/layout.js';
import type { KvFormat, TimeUnit } from './formats/names.js';
import type { RequestBatch, RequestSource } from './requests.js';

export interface OpenOptions {
  /** By default it is detected from the content. */
  readonly format?: KvFormat;
  /** For a time column whose name does not state one. */
  readonly timeUnit?: TimeUnit;
}

export interface RequestFile extends RequestSource {
  readonly format: KvFormat;
  /** Ends every pass that is still open, and releases the file. */
  close(): Promise<void>;
}

interface Pass extends Reading {
  readonly content: Content;
}

/** Opens a key-value trace in any format, plain or compressed. `-` is standard input. */
export async function openRequests(path: string, options: OpenOptions = {}): Promise<RequestFile> {
  const input = await openInput(path);
  const { name } = input;
  const warnings: string[] = [];
  const warn = (warning: string): void => {
    if (!warnings.includes(warning)) warnings.push(warning);
  };
  const controllers: AbortController[] = [];
  const start = (): Promise<Pass> => {
    const controller = new AbortController();
    controllers.push(controller);
    return startPass(input, controller, { ...options, name, warn });
  };
  const close = async (): Promise<void> => {
    if (controllers.length === 0) return;
    for (const controller of controllers.splice(0)) controller.abort();
    input.close();
  };
  // The pass that finds the format goes on as the first, since a pipe gives no second.
  let unused: Pass | undefined = await start().catch(async (error) => {
    await close();
    throw error;
  });
  const { format, lacksSizes, onlyGets } = unused;
  const repeatable = input.file !== undefined;

  async function* batches(): AsyncIterable<RequestBatch> {
    if (!unused && !repeatable) throw new Error(`${name} can be read only once`);
    const starting = unused ?? start();
    unused = undefined;
    yield* finishPass(await starting);
  }
  const isProductionLog = format === 'twitter' || format === 'meta';
  return { name, format, repeatable, lacksSizes, onlyGets, isProductionLog, warnings, batches, close };
}

async function startPass(input: Input, controller: AbortController, options: LayoutOptions): Promise<Pass> {
  const content = await Content.open(input, controller);
  try {
    await content.checkPackaging();
    return { ...(await startReading(content.bytes, options)), content };
  } catch (error) {
    throw await content.diagnose(error);
  }
}

async function* finishPass({ batches, content }: Pass): AsyncIterable<RequestBatch> {
  let isEmpty = true;
  try {
    for await (const batch of batches) {
      isEmpty = false;
      yield batch;
    }
  } catch (error) {
    throw await content.diagnose(error);
  } finally {
    content.close();
  }
  if (isEmpty) throw noRequests(content.name);
}
