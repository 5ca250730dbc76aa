import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { planOf } from '../support/experiments.js';
import { projectRoot } from '../support/requirements.js';

test.for(['experiments.md', 'splits.md', 'search.md', 'embeddings.md', 'multi-label.md'])(
  'every YAML example in docs/%s is valid',
  (page) => {
    const examples = [...readFileSync(join(projectRoot, 'docs', page), 'utf8').matchAll(/^```yaml\r?\n(.*?)^```/gms)];
    expect(examples.length).toBeGreaterThan(0);
    for (const [, example] of examples) {
      const whole = { data: 'reviews.csv', models: ['naiveBayes', 'linearSvc'], ...parse(example) };
      expect(planOf(JSON.stringify(whole)).trials.length).toBeGreaterThan(1);
    }
  },
);
