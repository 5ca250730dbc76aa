import { decodeEntities } from './html-entities.js';
import { withoutMailParts } from './mail.js';
import { compilePattern } from './patterns.js';

// A tag starts with a letter, so "a < b" and "<3" stay. No pattern reads past the next "<", which keeps them linear.
const HTML_CODE = /<(script|style)\b[^<>]*>[^<]*<\/\1\s*>/gi;
const HTML_TAG = /<(?:\/?[a-z]|[!?])[^<>]*>/gi;
const WEB_ADDRESS = /(?:https?:\/\/|\bwww\.)\S+/gi;

export interface CleaningOptions {
  readonly stripHtml: boolean;
  readonly stripMail: boolean;
  readonly stripUrls: boolean;
  readonly lowercase: boolean;
  readonly replace: readonly { readonly pattern: string; readonly with: string }[];
}

/** Whether cleaning does more than normalise and lower-case. */
export function rewritesText({ stripHtml, stripMail, stripUrls, replace }: CleaningOptions): boolean {
  return stripHtml || stripMail || stripUrls || replace.length > 0;
}

export function cleaner({
  stripHtml,
  stripMail,
  stripUrls,
  lowercase,
  replace,
}: CleaningOptions): (text: string) => string {
  // After lower-casing, a pattern written with capitals should still match.
  const replacements = replace.map((rule) => [compilePattern(rule.pattern, lowercase ? 'i' : ''), rule.with] as const);
  return (original) => {
    let text = original;
    if (stripHtml) text = decodeEntities(text.replace(HTML_CODE, ' ').replace(HTML_TAG, ' '));
    if (stripMail) text = withoutMailParts(text);
    if (stripUrls) text = text.replace(WEB_ADDRESS, ' ');
    text = text.normalize('NFC');
    if (lowercase) text = text.toLowerCase();
    for (const [pattern, replacement] of replacements) text = text.replace(pattern, replacement);
    return text;
  };
}
