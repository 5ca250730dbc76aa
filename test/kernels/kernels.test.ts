import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kernels, SIGNATURES } from '../../src/kernels/kernels.js';
import { wasmExports } from '../../src/kernels/wasm.js';
import { scratch } from '../support/cli.js';
import { projectRoot } from '../support/requirements.js';
import { typeErrors } from '../support/typescript.js';

test("each signature names its kernel's parameters, in their order", () => {
  const folder = join(projectRoot, 'src/kernels/assembly');
  const source = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  const declared = new Map(
    Array.from(source.join('').matchAll(/export function (\w+)\(([^)]*)\)/g), ([, name, parameters]) => [
      name,
      parameters.match(/\w+(?=:)/g),
    ]),
  );
  // The arena calls `clear` itself.
  const exported = Object.keys(wasmExports()).filter((name) => name !== 'clear');
  expect(Object.keys(SIGNATURES).sort()).toEqual(exported.sort());
  for (const name of exported) expect(Object.keys(SIGNATURES[name]), name).toEqual(declared.get(name));
});

test('a call with its arguments swapped, missing or in a row does not compile', () => {
  const program = `import { kernels } from ${JSON.stringify(join(projectRoot, 'dist/types/kernels/kernels.js'))};
declare const [labels, cells]: Int32Array[], predicted: Uint16Array;
kernels.countConfusion({ classes: 2, rows: 9, labels, predicted, cells });
kernels.countConfusion({ classes: 2, rows: 9, labels: predicted, predicted: labels, cells });
kernels.countConfusion({ classes: cells, rows: 9, labels, predicted, cells: 2 });
kernels.countConfusion({ rows: 9, labels, predicted, cells });
kernels.countConfusion(9, labels, predicted, 2, cells);
`;
  const lines = typeErrors(scratch({ 'calls.mts': program }), 'calls.mts').map((error) => /\((\d+),/.exec(error)?.[1]);
  expect([...new Set(lines)]).toEqual(['4', '5', '6', '7']);
});

test('a kernel reads any array, but refuses to write outside the arena, where its result would be lost', () => {
  expect(kernels.total({ values: Float64Array.of(1, 2, 4), count: 3 })).toBe(7);
  expect(() => kernels.logarithms({ values: new Float32Array(4), count: 4 })).toThrow(/arena/);
});
