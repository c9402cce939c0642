import { existsSync, statSync } from 'node:fs';
import { InputError } from '../support/errors.js';
import { oneOf } from '../support/nearest.js';
import { readTextFile } from '../support/text-file.js';
import { formatSize } from '../support/units.js';
import { preprocess } from './c/preprocess.js';
import { SourceText } from './c/source-text.js';
import { only } from './c/tokens.js';
import { Unit } from './c/unit.js';
import type { Kernel } from './kernel.js';
import { LIMITS } from './limits.js';
import { locateKernel, shippedKernels } from './locate.js';
import { Arrays } from './lower/arrays.js';
import { Lowering } from './lower/lower.js';
import { OpenMp } from './lower/openmp.js';
import { findRegion } from './lower/region.js';
import { Sizes } from './lower/sizes.js';
import { layOut, type Program } from './program.js';
import { TooHard } from './sets/omega.js';

export interface ReadOptions {
  /** As `-D` gives them: macros, or values for integer variables of the file. */
  readonly defines?: Readonly<Record<string, string | number>>;
  readonly includeDirs?: readonly string[];
  /** 64 by default. */
  readonly lineBytes?: number;
}

const DEFAULT_LINE_BYTES = 64;

/** Reads the kernel in a C file. Whatever is wrong with it is an InputError. */
export async function readKernel(path: string, options: ReadOptions = {}): Promise<Program> {
  return parseKernel(await readKernelText(path), options, path);
}

/** As `readKernel`, for the text of a file. */
export function parseKernel(text: string, options: ReadOptions = {}, file = 'kernel.c'): Program {
  return analyseKernel(text, options, file).program;
}

export async function readKernelText(path: string): Promise<string> {
  const file = locateKernel(path);
  if (/^[\w-]+$/.test(file) && !existsSync(file)) {
    throw new InputError(
      `${path}: found no such file, expected a C file or ${oneOf(path, shippedKernels())}`,
    );
  }
  const text = await readTextFile(file, path, LIMITS.fileBytes);
  // Some DOS tools still end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** As `parseKernel`, keeping the ties to the C. */
export function analyseKernel(text: string, options: ReadOptions, file: string): Kernel {
  try {
    return analyse(new SourceText(file, text), options);
  } catch (error) {
    const isOverflow = error instanceof RangeError && error.message.includes('call stack');
    if (!isOverflow && !(error instanceof TooHard)) throw error;
    throw new InputError(`${file}: found code that is nested too deeply, or numbers too large, to analyse`);
  }
}

function analyse(source: SourceText, options: ReadOptions): Kernel {
  const { includeDirs = [], lineBytes = DEFAULT_LINE_BYTES } = options;
  checkSettings(includeDirs, lineBytes);
  const { list, pragmas, macros, variables } = preprocess(source, definesOf(options), includeDirs);
  const unit = new Unit(list);
  const region = findRegion(unit, pragmas);
  const sizes = new Sizes(unit, region, variables);
  const touched = new Arrays(sizes, region);
  const openMp = new OpenMp(sizes, pragmas);
  const lowering = new Lowering(sizes, region, touched, openMp);
  const body = lowering.run();
  openMp.finish(region);
  touched.checkDistinct();

  const arrays = touched.all();
  if (arrays.length === 0)
    throw source.error(region.begin, 'found a kernel that touches no array element with these sizes');
  const unused = [...variables.keys()].find((name) => !sizes.used.has(name));
  if (unused)
    throw new InputError(
      `${source.name}: found a value for ${unused}, on which no bound or size of the kernel depends`,
    );
  const packing = pragmas.find(({ words }) => words[0]?.text === 'pack');
  if (packing && arrays.some(({ element }) => element.kind === 'struct')) {
    throw source.error(packing, 'found #pragma pack, expected structs with their natural alignment');
  }
  const placed = layOut(
    arrays.map(({ shape }) => shape),
    lineBytes,
  );
  const excess = placed.findIndex(({ base, bytes }) => base + bytes > LIMITS.bytes);
  if (excess >= 0) {
    throw list.found(
      only(arrays[excess].variable.at),
      `, which takes the arrays beyond the limit of ${formatSize(LIMITS.bytes)}`,
    );
  }
  const references = lowering.references.map(({ reference, variable }) => {
    if (reference.bytes > lineBytes) {
      const what = `found ${reference.text}, of ${reference.bytes} bytes; expected no more than the line of ${lineBytes}`;
      throw new InputError(`${source.name}:${reference.line}:${reference.column}: ${what}`);
    }
    reference.array = arrays.findIndex((array) => array.variable === variable);
    return reference;
  });
  const program: Program = {
    file: source.name,
    sourceLines: source.lines,
    lineBytes,
    arrays: placed,
    references,
    body,
    ...(openMp.obstacle && { threadObstacle: openMp.obstacle }),
  };
  return {
    program,
    unit,
    region,
    sizes,
    macros,
    arrays,
    statements: lowering.statements,
    loops: lowering.loops,
  };
}

function definesOf({ defines = {} }: ReadOptions): Map<string, string> {
  return new Map(
    Object.entries(defines).map(([name, value]) => {
      if (/^[A-Za-z_]\w*$/.test(name) && !/[\0\r\n]/.test(String(value))) return [name, String(value)];
      throw new InputError(
        `-D: found ${JSON.stringify(`${name}=${value}`)}, expected NAME or NAME=VALUE on one line`,
      );
    }),
  );
}

function checkSettings(includeDirs: readonly string[], lineBytes: number): void {
  if (!(lineBytes >= 1 && lineBytes <= LIMITS.lineBytes && Number.isInteger(Math.log2(lineBytes)))) {
    throw new InputError(
      `line: found ${lineBytes}, expected a power of two up to ${formatSize(LIMITS.lineBytes)}`,
    );
  }
  const missing = includeDirs.find((folder) => !existsSync(folder) || !statSync(folder).isDirectory());
  if (missing !== undefined) throw new InputError(`-I: found ${missing}, expected a folder`);
}
