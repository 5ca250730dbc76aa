import { type RunSummary, rivalTable, rivalVerdicts, type Trial } from '../../api/stored/results.js';
import { type Block, fittingTable, type TextField } from './table.js';

const plain = (text: string): string => text.replaceAll('−', '-').replaceAll('\u00a0', ' ');

/** The outside models' bills and subsets, and unless `only` names one trial, the verdict on each model. */
export function rivalBlocks(run: RunSummary, width: number, only?: Trial): Block[] {
  const [titles, ...rows] = rivalTable(run, only);
  const fields = titles.map(
    (title, at): TextField<string[]> => ({
      title,
      of: (row) => plain(row[at]),
      ...(at > 1 ? { align: 'right' } : { wraps: at === 1 }),
    }),
  );
  const brief = fields.filter(({ title }) => !['no class', 'tokens a row', 'a reply'].includes(title));
  return [
    ...(rows.length > 0 ? [fittingTable(rows, [fields, brief], width)] : []),
    ...(only
      ? []
      : rivalVerdicts(run).map(({ headline, details, cascade }) => ({
          lines: [headline, ...details, ...cascade].map(plain),
        }))),
  ];
}
