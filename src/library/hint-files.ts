import { HintedTrace } from '../locality/hints/hinted-trace.js';
import { findHints, type HintSettings, type HintsResult } from '../locality/hints/pacman.js';
import { withRepeatable } from '../run/repeatable.js';
import { writeFileAtomically } from '../support/atomic-file.js';
import { InputError } from '../support/errors.js';
import { formatNumber, formatSize } from '../support/units.js';
import { checkWritable } from '../support/writable.js';
import { plainName } from '../trace/compression/index.js';
import { checkDistinct } from '../trace/distinct-files.js';
import { mergeSources, nameOf, type Programs } from '../trace/merge.js';
import { writeTrace } from '../trace/write.js';

export interface HintFiles {
  /** For the trace with the optimal hints. */
  readonly out?: string;
  /** For the rules by PC, as an experiment. */
  readonly rules?: string;
}

const OTHER_ENDING = /\.(ya?ml|json|html|csv|c)$/;
const WITHOUT_HINTS = /\.(x?din|dinero(-binary)?|lackey|champsim(trace)?)$/;
/** An experiment holds 20,000 values in all. */
const MAX_RULE_PCS = 19_000;

/** Refuses a file that cannot be written, has the name of another kind, or would replace one of `inputs`. */
export async function checkHintFiles({ out, rules }: HintFiles, inputs: readonly string[]): Promise<void> {
  if (out !== undefined) {
    if (WITHOUT_HINTS.test(plainName(out)))
      throw new InputError(`out: found "${out}", whose format has no hints; expected .swt or .trace`);
    if (out === '-' || out === '' || OTHER_ENDING.test(plainName(out)))
      throw new InputError(
        `out: found "${out}", expected the name of a trace, such as hinted.swt or hinted.trace`,
      );
    await checkDistinct('out', out, inputs);
    await checkWritable(out);
  }
  if (rules !== undefined) {
    if (!/\.ya?ml$/i.test(rules))
      throw new InputError(`rules: found "${rules}", expected a name that ends in .yaml`);
    await checkDistinct('rules', rules, inputs);
    await checkWritable(rules);
  }
}

/** Finds the hints, and writes the files that are asked for. */
export async function writeHints(
  programs: Programs,
  settings: HintSettings,
  files: HintFiles,
): Promise<HintsResult> {
  if (files.out === undefined) return findAndWrite(programs, settings, files);
  if (programs.length > 1) {
    const found = `found ${programs.length} programs in ${nameOf(programs)}`;
    throw new InputError(`out: ${found}, expected one: a trace has one address space. Write rules instead`);
  }
  const once = programs.map(({ sources }) => ({ sources, replay: false }));
  return withRepeatable(once, (repeatable) => findAndWrite(repeatable, settings, files));
}

async function findAndWrite(
  programs: Programs,
  settings: HintSettings,
  { out, rules }: HintFiles,
): Promise<HintsResult> {
  const { result, evictMe } = await findHints(programs, settings);
  const warnings = [...result.warnings];
  if (settings.threshold !== undefined && result.pcs.length === 0)
    warnings.push('no access has a PC, so the threshold selects nothing');
  const rulesText = rules === undefined ? '' : rulesAsExperiment(result);
  if (out !== undefined) {
    const trace = new HintedTrace(await mergeSources(programs[0].sources), settings.line, evictMe);
    await writeTrace(out, trace);
    if (trace.added > 0) {
      const added = formatNumber(trace.added);
      warnings.push(
        `accesses whose lines have different hints are cut between them, which adds ${added} to the records of ${out}`,
      );
    }
  }
  if (rules !== undefined) {
    await writeFileAtomically(rules, rulesText);
    if (result.rules.length === 0) warnings.push(`no PC reaches the threshold, so ${rules} has no rule`);
  }
  return { ...result, warnings };
}

function rulesAsExperiment({ input, size, line, ways, threshold, pcs, rules }: HintsResult): string {
  if (pcs.length === 0) throw new InputError(`rules: found no PC in ${input}, expected accesses with PCs`);
  const selected = rules.reduce((count, { pc }) => count + pc.length, 0);
  if (selected > MAX_RULE_PCS) {
    const expected = `at most ${formatNumber(MAX_RULE_PCS)}, which an experiment can hold; raise the threshold`;
    throw new InputError(`rules: found ${formatNumber(selected)} PCs, expected ${expected}`);
  }
  const entries = rules.flatMap(({ hint, pc, program }) => [
    `  - hint: ${hint}`,
    ...(program === undefined ? [] : [`    program: ${program}`]),
    '    pc:',
    ...pc.map((address) => `      - "${address}"`),
  ]);
  return [
    `# PCs with an MRU ratio of at least ${threshold} under OPT (size ${formatSize(size)}, line ${line}, ways ${ways}).`,
    rules.length === 0 ? 'hints: []' : 'hints:',
    ...entries,
    '',
  ].join('\n');
}
