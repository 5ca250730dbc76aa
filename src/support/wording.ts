import { printable } from './escape.js';

/** A value from the data, short and safe enough for a message. */
export function quoted(value: string | number | boolean): string {
  const text = String(value);
  return `"${printable(text.length > 50 ? `${text.slice(0, 47)}...` : text)}"`;
}

export function listed(values: readonly string[], most = 12): string {
  const shown = values.slice(0, most).map(quoted).join(', ');
  return values.length > most ? `${shown} and ${formatCount(values.length - most)} more` : shown;
}

/** A name such as fastText keeps its case. */
export const capitalised = (text: string): string =>
  text.replace(/^\p{Ll}(?!\S*\p{Lu})/u, (first) => first.toUpperCase());

// toLocaleString would spend 15 ms loading locale data.
export const formatCount = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

/** Prices are in the user's own currency, so no sign is written. */
export const formatMoney = (amount: number): string =>
  amount >= 0.1 || amount === 0 ? amount.toFixed(2) : amount.toFixed(Math.min(12, 1 - Math.floor(Math.log10(amount))));

export const mebibytes = (bytes: number): string => `${formatCount(bytes / 2 ** 20)} MiB`;

/** Counts the cases of one kind of problem, and remembers where the first was. */
export class Occurrences {
  count = 0;
  first = '';

  add(place: string): void {
    if (this.count++ === 0) this.first = place;
  }

  /** Such as "3 rows (the first: line 7)". */
  describe(noun: string): string {
    return `${counted(this.count, noun)} (${this.count > 1 ? 'the first: ' : ''}${this.first})`;
  }
}

export function shortened(text: string, most: number): string {
  const characters = [...text];
  return characters.slice(0, most).join('') + (characters.length > most ? '…' : '');
}
