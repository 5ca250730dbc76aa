// Survey tools write more than one row of header.

type RawRow = readonly string[];

const bare = (cell: string | undefined): string => cell?.toLowerCase().replace(/[^\p{L}\d]/gu, '') ?? '';

/** Qualtrics follows its ids with the questions, and in CSV then with a row of JSON. */
const isImportIds = (row: RawRow): boolean => row.some((cell) => /^\{\s*["']ImportId["']/.test(cell));

/** Its own columns have much the same name in both rows, as in StartDate and Start Date. */
function isQuestions(row: RawRow, header: RawRow): boolean {
  const repeated = header.filter((name, column) => /\p{L}{3}/u.test(name) && bare(name) === bare(row[column])).length;
  const isQualtrics = header.some((name) => /^(StartDate|ResponseId|RecordedDate)$/i.test(name));
  return (isQualtrics && repeated > 0 && repeated < header.length) || (header[0] === 'V1' && row[0] === 'ResponseID');
}

/** SurveyMonkey says under each question what kind of answer it takes. */
const isAnswerKinds = (row: RawRow): boolean =>
  row.includes('Open-Ended Response') || (row[0] === '' && row.includes('Response'));

/** 1, unless the rows that follow the first are a survey's further headers. */
export function countHeaderRows([header, ...below]: readonly RawRow[]): number {
  const last = below
    .slice(0, 2)
    .findLastIndex(
      (row, index) => isImportIds(row) || (index === 0 && (isQuestions(row, header) || isAnswerKinds(row))),
    );
  return last + 2;
}
