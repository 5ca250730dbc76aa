// Blocks as LaTeX that needs only booktabs. Nothing floats, so it can be input bare or inside a `table`.
import { printable } from '../../support/escape.js';
import { emsOf } from '../../support/text-width.js';
import { layOut, type Panel } from './latex-layout.js';
import type { Block, TextTable } from './table.js';

/** About what a line of a page holds, for views that choose among layouts. */
export const LATEX_CHARACTERS = 88;
/** A word that is wider than this, in ems, may break anywhere in running text. */
const MAX_WORD_WIDTH = 12;

/** Each of these works in LaTeX's default font encoding, and in T1. */
const COMMANDS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...'#%&_{}'].map((character) => [character, `\\${character}`])),
  // \$ would take a bitmap font where cm-super is not installed.
  $: '\\symbol{36}',
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  '"': '\\texttt{\\symbol{34}}',
  '`': '\\`{}',
  // Bare, these would be read as arguments of the \\ or the rule before them.
  '[': '{[}',
  '*': '{*}',
  '±': '$\\pm$\\,',
  '−': '$-$',
  '\u00a0': '~',
};

function escapeWord(word: string, width: number): string {
  const characters = Array.from(word.replace(/^(\(?)-(?=\d)/, '$1−').match(/\P{M}\p{M}*|\p{M}+/gu) ?? []);
  const escaped = characters.map((character, index) => {
    const isLigature = "-',".includes(character) && characters[index + 1] === character;
    const own = Array.from(character, (part) => COMMANDS[part] ?? part).join('');
    return isLigature ? `${own}\\kern0pt` : own;
  });
  // TeX does not hyphenate paths and ids.
  return escaped.join(emsOf(word) > width ? '\\hskip0pt{}' : '');
}

/** Users' text, to be typeset as it is in lines of `width` ems. */
function latexText(text: string, width = Infinity): string {
  const words = printable(text).normalize().split(' ');
  return words.map((word) => escapeWord(word, width)).join(' ');
}

function tabular({ columns, rows, best }: TextTable, panel: Panel): string {
  const isRight = (column: number): boolean => columns[column].align === 'right';
  const cell = (text: string, { column, wrapAt }: Panel['columns'][number], isBest = false): string => {
    const escaped = latexText(text, wrapAt);
    const alignment = wrapAt === undefined ? '' : isRight(column) ? '\\raggedleft ' : '\\raggedright ';
    // booktabs reads a bracket after a rule as its trimming.
    return alignment + (isBest ? `\\textbf{${escaped}}` : escaped.replace(/^\(/, '{(}'));
  };
  // \raggedright takes over \\ in its cell.
  const end = panel.columns.at(-1)?.wrapAt === undefined ? '\\\\' : '\\tabularnewline';
  const line = (cells: readonly string[], marks?: readonly boolean[]): string =>
    `${panel.columns.map((place) => cell(cells[place.column], place, marks?.[place.column])).join(' & ')} ${end}`;
  const types = panel.columns.map(({ column, wrapAt }) =>
    wrapAt === undefined ? (isRight(column) ? 'r' : 'l') : `p{${wrapAt.toFixed(1)}em}`,
  );
  const titles = columns.map(({ title }) => title);
  return [
    `\\begin{center}\\${panel.size}\\setlength{\\tabcolsep}{0.4em}`,
    `\\begin{tabular}{@{}${types.join('')}@{}}`,
    '\\toprule',
    ...(titles.some(Boolean) ? [line(titles), '\\midrule'] : []),
    ...panel.rows.map((row) => line(rows[row], best?.[row])),
    '\\bottomrule',
    '\\end{tabular}',
    '\\end{center}',
  ].join('\n');
}

function latexOf(block: Block): string[] {
  if ('heading' in block) {
    // As under a section title, a page must not end between the heading and its table.
    const heading = `\\textbf{${latexText(block.heading, MAX_WORD_WIDTH)}}`;
    return [
      `\\medbreak{\\raggedright\\interlinepenalty10000 \\noindent${heading}\\par}\\nopagebreak\\medskip\\csname @afterheading\\endcsname`,
    ];
  }
  if (!('lines' in block)) return layOut(block).map((panel) => tabular(block, panel));
  return block.lines.map((line) => `{\\sloppy\\noindent ${latexText(line, MAX_WORD_WIDTH)}\\par}`);
}

export function formatLatex(blocks: readonly Block[]): string {
  const body = blocks.flatMap(latexOf).join('\n\n');
  const needs = [
    body.includes('\\toprule') && '% Needs \\usepackage{booktabs}.',
    /[^\0-\u017f–—‘’“”…]/u.test(body) && '% Has non-Latin text: use XeLaTeX or LuaLaTeX, with a font that holds it.',
  ];
  return `${[...needs.filter(Boolean), body].join('\n')}\n`;
}
