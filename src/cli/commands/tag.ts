import { defineCommand, jsonFlag, repeatedFlag, resultsFlag, runArgument, stringFlag } from '../flags/flags.js';
import { print, printJson, printWarning } from '../terminal/output.js';
import { factsTable, formatText } from '../views/table.js';

export const tagCommand = defineCommand({
  command: 'tag <run> [tags..]',
  describe: "Change or print a run's tags and note",
  builder: (yargs) =>
    yargs
      .positional('run', runArgument)
      .positional('tags', { type: 'string', array: true, describe: 'Tags to add' })
      .options({
        remove: repeatedFlag('Take this tag off'),
        note: stringFlag('Replace the note; "" removes it'),
        ...resultsFlag,
        ...jsonFlag,
      })
      .example('$0 tag latest baseline --note "Before the new labels"', 'Mark a run, to find it by later'),
  handler: async ({ run, results, tags: add, remove, note, json }) => {
    const { tagRun } = await import('./work.js');
    const before = remove && tagRun(run, { results });
    const tagged = tagRun(run, { results, add, remove, note, onWarning: printWarning });
    for (const tag of remove ?? []) if (!before?.tags.includes(tag)) printWarning(`${tagged.id} has no tag "${tag}".`);
    if (json) return printJson(tagged);
    const facts = factsTable([
      ['run', tagged.id],
      ['tags', tagged.tags.join(', ') || '(none)'],
      ['note', tagged.note ?? '(none)'],
    ]);
    print(formatText([facts]));
  },
});
