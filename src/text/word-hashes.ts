// A rough and quick reading of words, for checks that must not depend on any trial's options.

/** `from` and `to` are places in the text. A word `opens` a sentence or a line, or follows a colon, dash or bracket. */
type WordVisitor = (hash: number, from: number, to: number, opens: boolean) => void;

const [GAP, LETTER, WORD, STOP, BREAK] = [0, 1, 2, 3, 4];
/** These scripts leave no spaces, so each character counts as a word. */
const UNSPACED = /[\u0e00-\u109f\u1780-\u17ff\u3040-\u9fff]/;

function kindOf(character: string): number {
  if (/[\n\r\t|[\]<>。！？【】]/.test(character)) return BREAK;
  if (/[.!?:—–-]/.test(character)) return STOP;
  return UNSPACED.test(character) ? WORD : /[\p{L}\p{M}\p{N}]/u.test(character) ? LETTER : GAP;
}

/** For each code unit that has been met: its lower case, times 8, plus its kind. */
const known = new Int32Array(2 ** 16).fill(-1);

function learn(code: number): number {
  const character = String.fromCharCode(code);
  known[code] = 8 * character.toLowerCase().charCodeAt(0) + kindOf(character);
  return known[code];
}

/** Joins two hashes, in order. Every bit of the result depends on both. */
export function chainHash(first: number, second: number): number {
  const mixed = Math.imul(Math.imul(first, 0x9e3779b1) ^ (first >>> 15) ^ second, 0x85ebca6b);
  return mixed ^ (mixed >>> 16);
}

/** Model files hold counts of these hashes, so they must never change. */
export function hashWords(text: string, visit: WordVisitor): void {
  let hash = 0;
  let from = -1;
  let opens = true;
  let previous = GAP;
  for (let at = 0; at <= text.length; at++) {
    const code = at < text.length ? text.charCodeAt(at) : 32;
    const entry = known[code] < 0 ? learn(code) : known[code];
    const kind = entry & 7;
    if (from >= 0 && (kind !== LETTER || previous === WORD)) {
      visit(chainHash(hash, 0), from, at, opens);
      from = -1;
      opens = false;
    }
    if (kind === LETTER || kind === WORD) {
      hash = Math.imul((from < 0 ? 0x811c9dc5 : hash) ^ (entry >> 3), 0x01000193);
      if (from < 0) from = at;
    } else if (kind === BREAK || (kind === GAP && previous === STOP)) opens = true;
    previous = kind;
  }
}
