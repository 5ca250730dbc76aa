import type * as z from 'zod';
import { fullText, type Message, privateText } from '../../support/messages.js';
import { object, text, word } from '../../support/schema.js';

export const checkResult = object({
  name: word<'leak' | 'shift' | 'testGap' | 'copies' | 'baseline'>(),
  status: word<'passed' | 'warning' | 'skipped'>(),
  message: text,
  /** As a private page shows it, if that differs. */
  privateMessage: text.optional(),
});
/** One reason why a score might not hold on new rows, and what was found. */
export type Check = z.infer<typeof checkResult>;

export type Finding = readonly [status: Check['status'], message: Message];

export function checkOf(name: Check['name'], [status, said]: Finding): Check {
  const [message, privateMessage] = [fullText(said), privateText(said)];
  return { name, status, message, ...(privateMessage !== message && { privateMessage }) };
}

export const asPercent = (share: number): string => `${Math.round(100 * share)}%`;
