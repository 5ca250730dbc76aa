import { InputError } from '../support/errors.js';
import { defineCommand, modelArgument, modelFlags, numberFlag, stringFlag } from './flags.js';
import { PRINTING, print, printNote } from './output.js';
import { EXIT_CODES } from './supervisor.js';

const DEFAULT_PORT = 8000;

export const serveCommand = defineCommand({
  command: 'serve <model>',
  describe: 'Label texts over HTTP with a run or a model file, until stopped',
  builder: (yargs) =>
    yargs
      .positional('model', modelArgument)
      .options({
        port: {
          ...numberFlag('port', 'The port; 0 takes any free one', 0, 65535),
          defaultDescription: String(DEFAULT_PORT),
        },
        host: { ...stringFlag('The address to listen on; 0.0.0.0 lets other machines in'), default: '127.0.0.1' },
        ...modelFlags,
      })
      .example('$0 serve best.model --port 8000', 'Answer POST /predict on this machine'),
  handler: async ({ port = DEFAULT_PORT, ...argv }) => {
    if (!Number.isInteger(port)) throw new InputError(`--port takes a whole number, not "${port}".`);
    const { serveModel } = await import('../api/serve.js');
    const server = await serveModel({ ...argv, port, ...PRINTING });
    // Only now: a handler could not run while a run's model is being fitted.
    const code = new Promise<number>((resolve) => {
      for (const [signal, code] of Object.entries(EXIT_CODES)) process.on(signal, () => resolve(code));
    });
    print(`Listening on ${server.url}`);
    printNote('POST /predict labels texts, and GET /openapi.json says how. Ctrl-C stops the server.');
    process.exitCode = await code;
    const closing = server.close();
    printNote('Stopping.');
    await closing;
  },
});
