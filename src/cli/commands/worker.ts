import { defineCommand, stringFlag, workersFlag } from '../flags/flags.js';
import { EXIT_CODES } from '../running/supervisor.js';
import { PRINTING } from '../terminal/output.js';

export const workerCommand = defineCommand({
  command: 'worker',
  describe: 'Fit models for the runs on a Redis server, until stopped',
  builder: (yargs) =>
    yargs
      .options({ redis: { ...stringFlag('The URL that the runs are given'), demandOption: true }, ...workersFlag })
      .example('$0 worker --redis redis://:password@host:6379', 'Lend this machine to runs with the same --redis'),
  handler: async ({ redis, workers }) => {
    const { joinQueue } = await import('./work.js');
    const starting = joinQueue({ redis, workers, ...PRINTING });
    const code = new Promise<number>((resolve) => {
      for (const [signal, code] of Object.entries(EXIT_CODES)) process.on(signal, () => resolve(code));
    });
    const worker = await starting;
    process.exitCode = await code;
    await worker.leave();
  },
});
