import { total } from '../../support/arrays.js';
import type { ScoredTokens } from './client.js';

/** For a class that no listed token leads to, when the listed ones leave nothing. */
const LEAST_CHANCE = 1e-9;

/**
 * Each class's probability, from the tokens that spell the reply's class. At each of them, a token that was not chosen
 * shares its probability among the classes that it could begin. Classes that none begins share the unlisted rest.
 */
export function chancesFrom(tokens: ScoredTokens, names: readonly string[], chosen: number): number[] | undefined {
  const spelt = names.map((name) => `${name.toLowerCase()}"`);
  const pieces = tokens.map(({ token }) => token.toLowerCase());
  const reply = pieces.join('');
  const start = reply.lastIndexOf(names[chosen].toLowerCase());
  if (start < 0) return undefined;
  const chances = names.map(() => 0);
  let [reached, unlisted, offset] = [1, 0, 0];
  for (const [at, { token, logprob, top_logprobs: listed }] of tokens.entries()) {
    const before = reply.slice(start, offset);
    offset += pieces[at].length;
    if (offset <= start) continue;
    const others = (listed ?? []).filter((other) => other.token !== token);
    for (const other of others) {
      const begun = (before + other.token.toLowerCase()).replace(/^[\s"*:]+/, '').replace(/["\n].*/s, '"');
      const classes = [...spelt.keys()].filter((label) => begun !== '' && spelt[label].startsWith(begun));
      for (const label of classes) chances[label] += (reached * Math.exp(other.logprob)) / classes.length;
    }
    unlisted += reached * Math.max(0, 1 - Math.exp(logprob) - total(others.map((other) => Math.exp(other.logprob))));
    reached *= Math.exp(logprob);
    // Once one class is left, the rest of its name is no choice.
    const sofar = reply.slice(start, offset);
    if (spelt.filter((name) => name.startsWith(sofar)).length <= 1) break;
  }
  chances[chosen] += reached;
  const unscored = chances.filter((chance) => chance === 0).length;
  const filled = chances.map((chance) => chance || Math.max(unlisted / unscored, LEAST_CHANCE));
  const sum = total(filled);
  return filled.map((chance) => Number((chance / sum).toPrecision(6)));
}
