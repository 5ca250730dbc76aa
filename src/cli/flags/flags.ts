import type { Argv, CommandModule, Options } from 'yargs';

/** Infers the handler's arguments from the builder. A handler imports its work, so that other commands never load it. */
export function defineCommand<Arguments>(
  command: CommandModule<object, Arguments> & { builder: (yargs: Argv<object>) => Argv<Arguments> },
): CommandModule<object, Arguments> {
  return command;
}

const last = <T>(given: T | T[]): T => (Array.isArray(given) ? given[given.length - 1] : given);

/** A flag that takes one string. Given twice, the last one counts. */
export function stringFlag(describe: string) {
  return { type: 'string', requiresArg: true, describe, coerce: last<string> } as const satisfies Options;
}

/** A flag that takes a whole number from 1. */
export function countFlag(name: string, describe: string) {
  const coerce = (given: string | string[]): number => {
    if (!/^[1-9]\d{0,8}$/.test(last(given))) throw new Error(`--${name} takes a whole number from 1, not "${given}"`);
    return Number(last(given));
  };
  return { type: 'string', requiresArg: true, describe, coerce } as const satisfies Options;
}

/** A flag that takes a number within limits. */
export function numberFlag(name: string, describe: string, least = -Infinity, most = Infinity) {
  const coerce = (given: string | string[]): number => {
    const value = last(given).trim() === '' ? NaN : Number(last(given));
    if (Number.isFinite(value) && value >= least && value <= most) return value;
    const limits = least === -Infinity ? '' : ` from ${least}${most === Infinity ? '' : ` to ${most}`}`;
    throw new Error(`--${name} takes a number${limits}, not "${given}"`);
  };
  return { type: 'string', requiresArg: true, describe, coerce } as const satisfies Options;
}

/** A flag that takes bytes, perhaps with kB, MB or GB. */
export function sizeFlag(name: string, describe: string) {
  const coerce = (given: string | string[]): number => {
    const [, digits, unit] = /^(\d+\.?\d*|\.\d+) ?([kmg]?)b?$/i.exec(last(given).trim()) ?? [];
    if (!(Number(digits) > 0)) throw new Error(`--${name} takes a size, such as 500kB or 1MB, not "${given}"`);
    return Math.floor(Number(digits) * 1000 ** (unit ? 1 + 'kmg'.indexOf(unit.toLowerCase()) : 0));
  };
  return { type: 'string', requiresArg: true, describe, coerce } as const satisfies Options;
}

/** A flag that takes one string, and can be given many times. */
export function repeatedFlag(describe: string) {
  return { type: 'string', array: true, requiresArg: true, describe } as const satisfies Options;
}

// Spread these into `.options()`.
export const dataDirFlag = {
  'data-dir': {
    ...stringFlag('Where data is looked for when it is not beside the experiment'),
    defaultDescription: './data',
  },
};
export const storedDataDirFlag = {
  'data-dir': { ...stringFlag("Where the run's data is now"), defaultDescription: 'where the run found it' },
};
export const resultsFlag = { results: { ...stringFlag('Where runs and the fit cache are kept'), default: 'results' } };
export const reportsFlag = { reports: { ...stringFlag('Where reports are written'), default: 'reports' } };
export const workersFlag = {
  workers: { ...countFlag('workers', 'How many threads fit models'), defaultDescription: 'one per core' },
};
export const columnFlags = {
  text: repeatedFlag('The column of texts, by name or number; give it again to join columns'),
  label: stringFlag('The column of classes, by name or number'),
};
export const imageFlags = {
  figures: { type: 'boolean', default: false, describe: 'Also save the few charts that a paper needs, as SVG and PNG' },
  svg: { type: 'boolean', default: false, describe: "Also save every one of the report's charts as SVG" },
  png: { type: 'boolean', default: false, describe: "Also save every one of the report's charts as PNG" },
} as const;

export const embedFlag = {
  embed: {
    type: 'boolean',
    default: false,
    describe: 'Add sentence embeddings to the default sweep; a run downloads an encoder',
  },
} as const;

export const setFlag = { set: repeatedFlag('Override an option of the experiment, as path=value') };
export const jsonFlag = { json: { type: 'boolean', default: false, describe: 'Print JSON' } } as const;

/** For `.positional('run', runArgument)`. */
export const runArgument = {
  type: 'string',
  demandOption: true,
  describe: "A run's id, the start of one, its name, or latest; latest~1 is the one before",
} as const;

export const modelArgument = {
  ...runArgument,
  describe: "A model file, or a run's id, the start of one, its name, or latest",
} as const;

export const encoderFlag = {
  encoder: stringFlag("The name or folder of the model's sentence encoder, if that has moved"),
};

/** The flags that make a model of a run. */
export const modelFlags = {
  trial: { ...stringFlag("A trial's id, or the start of one"), defaultDescription: 'the best' },
  'all-rows': { type: 'boolean', default: false, describe: 'Fit to the test rows too' },
  ...resultsFlag,
  ...storedDataDirFlag,
  ...encoderFlag,
} as const;

/** The flags that `run` and `rerun` share. */
export const runningFlags = {
  ...dataDirFlag,
  ...resultsFlag,
  ...reportsFlag,
  ...workersFlag,
  redis: stringFlag('Have the workers on this Redis server fit the models, as redis://:password@host:port'),
  'allow-code': { type: 'boolean', default: false, describe: "Run the experiment's command and module entries" },
  'allow-network': { type: 'boolean', default: false, describe: "Send texts to the experiment's llm entries" },
  tag: repeatedFlag('Tag the run, to find it by later'),
  note: stringFlag('Keep a remark with the run'),
  report: { type: 'boolean', default: true, describe: 'Write the HTML report; --no-report skips it' },
  ...imageFlags,
  ...jsonFlag,
} as const;

export const sliceFlag = { slice: repeatedFlag('A column to break the score down by') };

export const shiftFlag = {
  'fail-on-shift': {
    type: 'boolean',
    default: false,
    describe: 'Exit with 1 if the rows are unlike those the model was judged on',
  },
} as const;

export const SHIFTED = 'The rows have shifted, and --fail-on-shift was given. The output is complete.';
