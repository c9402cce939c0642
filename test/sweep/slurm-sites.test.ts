// What real clusters do and the test cluster, which has no accounting, does not. Scripts stand in for Slurm.
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { queuedTasks } from '../../src/sweep/slurm/commands.js';
import { setwayHere } from '../cli/in-process.js';
import { directoryWith, ONE_CACHE } from '../experiment/helpers.js';

const STUDY = `${ONE_CACHE}workload: [{ generator: uniform, size: 4KiB, accesses: 10 }]
sweep: { seed: [1, 2, 3, 4, 5, 6, 7, 8] }`;
const SWEEP = ['sweep', 'my.yaml', '--out', 'out', '--executor', 'slurm', '--no-share'];

function siteWith(scripts) {
  const commands = Object.entries({ sbatch: 'echo 7', squeue: '', scontrol: '', ...scripts });
  const files = commands.map(([name, text]) => [name, `#!/bin/sh\ncd "$(dirname "$0")"\n${text}\n`]);
  const folder = directoryWith({ 'my.yaml': STUDY, ...Object.fromEntries(files) });
  for (const [name] of commands) chmodSync(join(folder, name), 0o755);
  vi.stubEnv('PATH', `${folder}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  return folder;
}

test('a limit on queued jobs that is below the size of the array is filled', async () => {
  const folder = siteWith({
    sbatch: `tasks=$(($(echo "$*" | sed 's/.*--array=0-\\([0-9]*\\).*/\\1/') + 1))
total=$(($(cat queued 2>/dev/null || echo 0) + tasks))
[ $total -le 5 ] || { echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1; }
echo $total | tee queued`,
  });
  await expect(setwayHere([...SWEEP, '--detach'], folder)).rejects.toThrow(/Limit.*submits the rest/);
  expect(readFileSync(join(folder, 'queued'), 'utf8')).toBe('5\n');
  // Of 4 tasks and of 1; the refused ones leave nothing.
  expect(readdirSync(join(folder, 'out/slurm'))).toHaveLength(2);
});

test('a time beyond what the QOS allows is bad input', async () => {
  const folder = siteWith({ sbatch: "echo 'sbatch: error: QOSMaxWallDurationPerJobLimit' >&2; exit 1" });
  expect((await setwayHere(SWEEP, folder)).refusal).toMatch(/QOSMaxWallDurationPerJobLimit/);
});

test('squeue asks the cluster that sbatch submits to, and a heading is no task', async () => {
  siteWith({ squeue: 'echo "CLUSTER: $SLURM_CLUSTERS"; echo "$SLURM_CLUSTERS|7|0|RUNNING|None"' });
  vi.stubEnv('SBATCH_CLUSTERS', 'far');
  expect(await queuedTasks(['any'])).toMatchObject([{ name: 'far', arrayId: '7', hasEnded: false }]);
});

test('sbatch keeps the account, and neither waits nor diverts errors', async () => {
  const folder = siteWith({
    sbatch: 'echo "$SBATCH_ACCOUNT,$SBATCH_WAIT,$SBATCH_ERROR" >seen; echo "7;far"',
  });
  for (const name of ['ACCOUNT', 'WAIT', 'ERROR']) vi.stubEnv(`SBATCH_${name}`, 'x');
  await setwayHere([...SWEEP, '--detach'], folder);
  expect(readFileSync(join(folder, 'seen'), 'utf8')).toBe('x,,\n');
});

test('a task that waits for its release is pointed out', async () => {
  const folder = siteWith({
    squeue: '[ -e asked ] || echo "$(ls out/slurm)|7|0|SPECIAL_EXIT|None"; touch asked',
  });
  const table = vi.spyOn(console, 'log').mockReturnValue();
  onTestFinished(() => {
    table.mockRestore();
    process.exitCode = undefined;
  });
  expect((await setwayHere(SWEEP, folder)).stderr).toMatch(/does not start the array 7: SPECIAL_EXIT/);
});
