import { Document, isScalar, visit } from 'yaml';
import { type Content, code, html, table } from '../page/html.js';
import { count, counted, duration, size } from '../text/format.js';
import type { RunView } from './view.js';

/** A list of plain values, or a list's entry that holds only such, goes on one line, as people write them. */
function asYaml(experiment: unknown): string {
  const document = new Document(experiment, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
    Map(place, map) {
      map.flow = typeof place === 'number' && String(map).length < 90;
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 110 });
}

export function howToRepeat({ run, experiment }: RunView): Content {
  const { command, git, versions, machine, workers } = run.provenance;
  const cached = run.fits.cached + run.refits.cached;
  const fits = run.fits.computed + run.refits.computed + cached;
  const facts: [string, Content][] = [
    ['Command', command && code(command)],
    ['Run', code(run.id)],
    ['Data', html`${code(run.data.path)} (${run.data.format}, ${run.data.encoding})`],
    [
      'Data hash',
      html`${code(run.data.hash)} <small class="below">SHA-256 of the texts and labels that were kept</small>`,
    ],
    ['Git commit', git && html`${code(git.commit)}${git.dirty && ', with uncommitted changes'}`],
    ['Versions', `textsweep ${versions.textsweep}, numerics ${versions.numerics}, Node ${versions.node}`],
    ['Machine', `${machine.cpu}, ${counted(machine.cores, 'core')}, ${size(machine.memoryBytes)}, ${machine.platform}`],
    [
      'Work',
      `${counted(fits, 'fit')}${cached > 0 ? ` (${count(cached)} from the cache)` : ''} in ${duration(run.seconds.total)} on ${workers === null ? 'a queue of workers' : counted(workers, 'worker')}`,
    ],
  ];
  return html`<p>The same data and experiment give the same scores on any machine. This runs it again and checks that they match:</p>
    <pre>textsweep rerun ${run.id}</pre>
    ${table(
      [],
      facts.filter(([, value]) => value),
      2,
    )}
    ${experiment && html`<h3>The experiment</h3><p>With its defaults filled in. It can be saved and run in place of the original file.</p><pre>${asYaml(experiment)}</pre>`}`;
}
