import { loadExperiment } from '../../src/experiment/load.js';
import { runExperiment } from '../../src/run/run.js';

export const runStudy = async (name, ...set) => runExperiment(await loadExperiment(name, { set }));
