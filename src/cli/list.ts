import type { Command } from 'commander';
import { InputError } from '../support/errors.js';
import { emit, jsonOption } from './output.js';
import { checkJsonPath } from './output-paths.js';

export function addListCommand(program: Command): void {
  program
    .command('list')
    .description('list what an experiment can name, with options and defaults')
    .argument('[kind]', 'such as presets, policies, kernels or formats; by default every kind')
    .addOption(jsonOption())
    .action(async (typed: string | undefined, options: { json?: string }) => {
      const [{ catalogue }, { formatCatalogue }, { oneOf }] = await Promise.all([
        import('../experiment/catalogue.js'),
        import('../report/catalogue.js'),
        import('../support/nearest.js'),
      ]);
      await checkJsonPath(options.json, []);
      const all = catalogue();
      const kind = typed?.toLowerCase();
      if (kind !== undefined && !Object.hasOwn(all, kind)) {
        throw new InputError(`list: found "${typed}", expected ${oneOf(kind, Object.keys(all))}`);
      }
      const chosen = kind === undefined ? all : { [kind]: all[kind] };
      await emit(options.json, { version: 1, ...chosen }, () => formatCatalogue(chosen));
    });
}
