// A table for each annotator, as in doccano's zip: the same rows under the same ids, each with one person's labels.

import { Messages } from '../../../support/messages.js';
import { splitLabels } from '../../labels/lists.js';
import { majorityOfLists } from '../../labels/votes.js';
import { gridTable } from '../tables/grid.js';
import { type OpenRequest, rowsOf, type Table } from '../tables/table.js';
import { cellText } from '../tables/values.js';

/** doccano's own columns. Its older releases call the text `data`, and have no comments. */
export const isDoccano = ({ columns }: Table): boolean =>
  columns.includes('id') && columns.includes('label') && (columns.includes('Comments') || columns.includes('data'));

/** One row for each id, with the labels that most of those who labelled it gave. */
export async function agreedTable(stacked: Table, request: OpenRequest): Promise<Table> {
  const { name, columns, layout } = stacked;
  const [id, label, text] = ['id', 'label', columns.includes('text') ? 'text' : 'data'].map((column) =>
    columns.indexOf(column),
  );
  const byId = new Map<string, { cells: string[]; votes: string[][] }>();
  for (const cells of await rowsOf(stacked, [...columns.keys()], request.messages)) {
    // Two projects use the same ids for different texts.
    const key = `${cells[id]} ${cells[text]}`;
    const row = byId.get(key) ?? { cells, votes: [] };
    const labels = splitLabels(cells[label], layout.format === 'csv' && /\w#\w/.test(cells[label]) ? '#' : null);
    if (labels?.length) row.votes.push(labels);
    byId.set(key, row);
  }
  const grid = Array.from(byId.values(), ({ cells, votes }) => {
    const agreed = majorityOfLists(votes);
    return cells.with(label, agreed.length > 0 ? cellText(agreed) : '');
  });
  request.messages.note(`Read ${name} as doccano's export, with the labels that most annotators gave.`);
  const options = { header: true, headerRows: 1, skipLines: 0 };
  return { ...gridTable(name, layout, [columns, ...grid], { ...request, options, messages: new Messages() }), layout };
}
