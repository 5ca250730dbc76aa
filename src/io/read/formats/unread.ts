// Formats that are known by their first bytes only so that they can be refused with the way to convert them.

import { InputError } from '../../../support/errors.js';

const viaPandas = (format: string, reader: string): string =>
  `is ${format}. Convert it with pandas: pandas.${reader}(path).to_csv("data.csv", index=False)`;

const UNREAD: readonly (readonly [start: string | RegExp, advice: string])[] = [
  ['\xd0\xcf\x11\xe0', 'is an old or password-protected Office file. Save it as xlsx or CSV'],
  ['\xfd7zXZ\0', 'is compressed with xz. Unpack it first'],
  ['\x28\xb5\x2f\xfd', 'is compressed with zstd. Unpack it first'],
  ['7z\xbc\xaf', 'is a 7z archive. Unpack it first'],
  ['Rar!\x1a', 'is a RAR archive. Unpack it first'],
  ['%PDF-', 'is a PDF document, not a table of texts'],
  [
    'SQLite format 3',
    'is an SQLite database. Export the table as CSV: sqlite3 -header -csv <file> "select * from <table>" > data.csv',
  ],
  ['version https://git-lfs', 'is only a Git LFS pointer. Get the file itself with `git lfs pull`'],
  [/^<!doctype html/i, 'is a web page, not data. Download the raw file'],
  ['<?xml ', 'is XML. Convert it to CSV or JSON lines'],
  [
    /^From \S+ .*\d\d:\d\d.*\r?\n[\w-]+:/,
    "is an mbox file, a mailbox of many messages. Save each message as a file in a folder named for its class, as Python's mailbox module can",
  ],
  [/^\$FL[23]@/, viaPandas('an SPSS file', 'read_spss')],
  ['<stata_dta>', viaPandas('a Stata file', 'read_stata')],
  ...['q', 'r', 's'].flatMap((release) =>
    ['\x01', '\x02'].map((order) => [`${release}${order}\x01`, viaPandas('a Stata file', 'read_stata')] as const),
  ),
  [`${'\0'.repeat(12)}\xc2\xea\x81\x60`, viaPandas('a SAS file', 'read_sas')],
  ['FEA1', viaPandas('a Feather file of version 1', 'read_feather')],
  ['\x89HDF', viaPandas('an HDF5 file', 'read_hdf')],
  ...['\x04', '\x05'].map((protocol) => [`\x80${protocol}\x95`, viaPandas('a pickle', 'read_pickle')] as const),
  [/^(RDX\d\n)?X\n\0\0/, 'is an R data file. Load it in R, and save the table with write.csv'],
];

export function refuseUnread(name: string, head: Buffer): void {
  const start = head.toString('latin1');
  const found = UNREAD.find(([mark]) => (typeof mark === 'string' ? start.startsWith(mark) : mark.test(start)));
  if (found) throw new InputError(`${name} ${found[1]}.`);
}
