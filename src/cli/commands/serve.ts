import { defineCommand, modelArgument, modelFlags, stringFlag } from '../flags/flags.js';
import { portFlag, serveUntilStopped } from '../running/serving.js';
import { PRINTING } from '../terminal/output.js';

const DEFAULT_PORT = 8000;

export const serveCommand = defineCommand({
  command: 'serve <model>',
  describe: 'Label texts over HTTP with a run or a model file, until stopped',
  builder: (yargs) =>
    yargs
      .positional('model', modelArgument)
      .options({
        ...portFlag(DEFAULT_PORT),
        host: { ...stringFlag('The address to listen on; 0.0.0.0 lets other machines in'), default: '127.0.0.1' },
        ...modelFlags,
      })
      .example('$0 serve best.model --port 8000', 'Answer POST /predict on this machine'),
  handler: async ({ port = DEFAULT_PORT, ...argv }) => {
    const { serveModel } = await import('../../api/models/serve.js');
    const server = await serveModel({ ...argv, port, ...PRINTING });
    await serveUntilStopped(server, 'POST /predict labels texts, and GET /openapi.json says how.');
  },
});
