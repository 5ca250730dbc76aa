import * as z from 'zod';

const column = z.union([z.string().min(1), z.int().positive()]);
const value = z.union([z.string(), z.number(), z.boolean()]);

/** Like z.record, which would drop a key named `__proto__`. */
function mapping<T>(values: z.ZodType<T>, message: string): z.ZodType<Record<string, T>> {
  const isMapping = (given: unknown): boolean =>
    typeof given === 'object' &&
    given !== null &&
    !Array.isArray(given) &&
    Object.values(given).every((item) => values.safeParse(item).success);
  const { $schema: _, ...additionalProperties } = z.toJSONSchema(values);
  const schema = z.unknown().refine(isMapping, { message }).meta({ type: 'object', additionalProperties });
  return schema as z.ZodType<Record<string, T>>;
}

export const readerOptions = z
  .strictObject({
    format: z
      .enum([
        'csv',
        'tsv',
        'jsonl',
        'json',
        'xlsx',
        'parquet',
        'arrow',
        'arff',
        'rasa',
        'fasttext',
        'labelFirst',
        'lines',
        'documents',
        'columns',
      ])
      .describe(
        'How the file is laid out. labelFirst: a label, a space and a text on each line. lines: a text per line. ' +
          'documents: a text per file. columns: a column per file, a row per line. Default: guessed.',
      ),
    encoding: z.string().min(1).describe('Such as utf-8, utf-16le, windows-1250 or gb18030. Default: guessed.'),
    delimiter: z
      .string()
      .regex(/^([\t -~]|tab|\\t)$/, 'must be one ASCII character, or tab')
      .describe('The character between the cells of a row, or tab. Default: guessed.'),
    quote: z
      .string()
      .regex(/^([!-~]|none)$/, 'must be one ASCII character, or none')
      .describe('The character around a cell that holds delimiters or line breaks, or none. Default: guessed.'),
    escape: z
      .enum(['double', 'backslash'])
      .describe('How a quote is written inside quotes: twice, or after a backslash. Default: guessed.'),
    header: z.boolean().describe('Whether the first row names the columns. Default: guessed.'),
    headerRows: z
      .int()
      .positive()
      .describe('How many rows the header takes, as in a survey. The first names the columns. Default: guessed.'),
    skipLines: z.int().nonnegative().describe('Lines to skip above the header or first row. Default: guessed.'),
    sheet: column.describe("A workbook's sheet, by name or number from 1. Default: the visible one with most rows."),
    decimal: z.enum(['.', ',']).describe('The decimal mark in numeric columns. Default: guessed.'),
    files: z
      .string()
      .min(1)
      .describe(
        'The files to read in a folder or archive, such as "{split}/{label}/*.txt". Each {name} becomes a column; ' +
          '* matches within a name, ** across folders, and {split:train|test} just those names. Default: guessed.',
      ),
    badRows: z
      .enum(['refuse', 'skip'])
      .describe('What to do with rows that do not fit the table. Default: skip up to 1% with a warning, else refuse.'),
  })
  .partial();

const rowOptions = z
  .strictObject({
    text: z
      .union([column, z.array(column).min(1)])
      .describe(
        'The column of texts, its number from 1, a path such as messages.-1.content, or a list of columns to join. Default: guessed.',
      ),
    label: z
      .union([column, z.array(column).min(2)])
      .describe(
        'The column of classes, its number from 1, or a path such as labels.name; or a list of columns, each of 0 and 1 or of labels. Default: guessed.',
      ),
    multiLabel: z.boolean().describe('Whether a row can have several labels. Default: guessed.'),
    ordered: z
      .union([z.boolean(), z.array(z.union([z.string(), z.number()])).min(2)])
      .describe(
        'The classes have an order: true for numbers or a usual scale, or else the classes from lowest to highest.',
      ),
    labelSeparator: z.string().min(1).describe('What stands between the labels in a cell. Default: guessed.'),
    emptyLabels: z
      .enum(['keep', 'drop'])
      .describe(
        'Multi-label: keep a row without labels as one that has none, or drop it as not labelled. ' +
          'Default: keep an empty list or a row of zeros, and drop a blank.',
      ),
    minLabelRows: z.int().positive().describe('Multi-label: leave out the labels that fewer rows have.'),
    votes: z
      .boolean()
      .describe(
        "The label cell lists each annotator's label, or the label columns count votes or each hold one. " +
          'The majority is the label, and a tie is none. Default: guessed.',
      ),
    cuts: z
      .array(z.number())
      .min(1)
      .refine((cuts) => cuts.every((cut, at) => at === 0 || cut > cuts[at - 1]), { message: 'must be in rising order' })
      .describe('Cuts a label column of numbers into classes, as in [0.5]. A number on a cut is in the class above.'),
    join: z
      .strictObject({
        path: z.string().min(1).describe('The second table.'),
        on: column.describe('The column of keys, which both tables have.'),
      })
      .describe('Adds the columns of a second table, matched by a key.'),
    id: column.describe(
      "The column that names each row in predictions, or none for the row's number. Default: guessed.",
    ),
    labels: mapping(value.nullable(), 'must map each label to its new name, as in { 0: ham, 1: spam }').describe(
      'Renames labels, as in { 0: ham, 1: spam }. Labels given one name are merged; null leaves a label out.',
    ),
    where: mapping(
      z.union([value, z.array(value).min(1)]),
      'must map each column to a value or a list of values, as in { language: [en, de] }',
    ).describe('Keeps only the rows with these values, as in { language: [en, de] }.'),
  })
  .partial();

const path = z.string().min(1);

const alternative = z.strictObject({
  path: path.describe('A file, folder or archive.'),
  ...rowOptions.shape,
  ...readerOptions.shape,
});

const download = z.strictObject({
  url: z.url({ protocol: /^https?$/ }).describe('The address that `textsweep fetch` downloads.'),
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/i, 'must be 64 hexadecimal digits')
    .describe("The download's SHA-256."),
});

const source = z
  .strictObject({
    ...download.shape,
    files: z
      .array(download)
      .min(1)
      .describe('In place of url: several files, each with url and sha256. They go in the folder that path names.'),
    unpack: z.boolean().describe('Unpack the download, a zip or tar archive. Default: true unless path names it.'),
    page: z.string().describe('A web page where a person can get the data.'),
    note: z.string().describe('What that person needs to know, such as that the page asks for a login.'),
  })
  .partial()
  .refine(({ url, sha256 }) => url === undefined || sha256 !== undefined, {
    path: ['url'],
    message: 'needs sha256 beside it, to check the download',
  })
  .refine(({ url, files }) => !url || !files, { path: ['files'], message: 'cannot go with url. List every file here' });

export const dataOptions = z.strictObject({
  path: z
    .union([path, z.array(z.union([path, alternative])).min(1)])
    .describe(
      'A file, a folder, or a file in an archive (data.zip/train.csv): beside the experiment file, else under ' +
        '--data-dir. Of a list, the first that exists is read; an entry may be a mapping with options of its own.',
    ),
  ...rowOptions.shape,
  positive: value.optional().describe('The positive class. Default: the last of two.'),
  corrections: z
    .union([path, z.array(path).min(1)])
    .optional()
    .describe(
      'A sheet from `audit --out`, or a list of them. Its correction column replaces the labels of those rows.',
    ),
  sample: z
    .union([
      z
        .number()
        .positive()
        .refine((size) => size < 1 || (size > 1 && Number.isInteger(size)), {
          message: 'must be a fraction below 1, or a whole number of rows above 1',
        }),
      z.strictObject({ perClass: z.int().positive().describe('How many rows to draw from each class.') }),
    ])
    .optional()
    .describe('Draws rows at random while reading: a fraction, a number of rows, or { perClass: n }.'),
  source: source.optional().describe('Where the data comes from.'),
  ...readerOptions.shape,
});

/** A column's name, or its number from 1. */
export type ColumnName = z.infer<typeof column>;
export type ReaderOptions = z.infer<typeof readerOptions>;
export type Format = NonNullable<ReaderOptions['format']>;
/** The options that read a folder's training, validation and test files as one table. */
export type SplitFiles = Pick<ReaderOptions, 'files' | 'format'>;
export type DataOptions = z.infer<typeof dataOptions>;
/** The options for one of the alternatives under `path`. */
export type FileOptions = Omit<DataOptions, 'path'> & { readonly path: string };
