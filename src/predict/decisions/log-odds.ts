const STEPS = 64;
const TABLE_END = 40;
const EXP_TABLE = Float64Array.from({ length: STEPS * TABLE_END }, (_, step) => Math.exp(-step / STEPS));

/** exp(-x) for x >= 0, to 1e-14 of itself, and 0 past 40. Several times as fast as Math.exp. */
function decay(x: number): number {
  if (!(x < TABLE_END)) return 0;
  const step = (x * STEPS) | 0;
  const r = step / STEPS - x;
  return EXP_TABLE[step] * (1 + r * (1 + r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120))))));
}

/**
 * Each class's log-odds against the rest, ln(p / (1 - p)), from softmax margins. It ranks rows as the probability
 * does, and still tells them apart where the probability rounds to 0 or 1.
 */
export function fillLogOdds(margins: Float32Array, classCount: number, logOdds: Float32Array): void {
  const terms = new Float64Array(classCount);
  for (let start = 0; start < margins.length; start += classCount) {
    let leader = 0;
    let second = -Infinity;
    for (let label = 1; label < classCount; label++) {
      const margin = margins[start + label];
      second = Math.max(second, Math.min(margin, margins[start + leader]));
      if (margin > margins[start + leader]) leader = label;
    }
    const top = margins[start + leader];
    let rivals = 0;
    for (let label = 0; label < classCount; label++) {
      terms[label] = label === leader ? 0 : decay(second - margins[start + label]);
      rivals += terms[label];
    }
    const scale = decay(top - second);
    for (let label = 0; label < classCount; label++) {
      const isLeader = label === leader;
      const rest = isLeader ? rivals : 1 + scale * (rivals - terms[label]);
      logOdds[start + label] = margins[start + label] - (isLeader ? second : top) - Math.log(rest);
    }
  }
}

/** A probability of 0 gets a finite logarithm. */
export const finiteLog = (probability: number): number => Math.log(Math.max(1e-300, probability));
