// Cuts a mail down to what its sender wrote. Each pattern reads one line, and none nests repeats, so time is linear.

const FIELD = /^([a-z][\p{L}\d-]{0,60}) ?:/iu;
const KNOWN_FIELD =
  /^(from|to|cc|subject|date|sent|received|return-path|delivered-to|reply-to|message-id|newsgroups|organization|mime-version|content-type|von|an|betreff|gesendet|de|objet|envoyé|para|asunto|enviado)$/i;
const SUBJECT = /^(?:subject|betreff|objet|asunto) ?:(.*)/i;
const REPLY_SUBJECT = /\b(re|aw) ?:/i;
/** The line that starts each message in an mbox file. */
const ENVELOPE = /^From \S+ +\w{3} \w{3} /;
/** Outlook writes this field above the message that it quotes, which it does not otherwise mark. */
const SENT = /^(sent|gesendet|envoyé|enviado( el)?) ?:/i;
const ORIGINAL = /^ ?-{2,12} ?(original message|ursprüngliche nachricht|message d'origine|mensaje original) ?-{2}/i;
const QUOTED = /^[ \t|:]{0,4}(\p{Lu}{1,3})?>/u;
const ATTRIBUTION = /(\b(wrote|writes|escribió)|\ba écrit|\bschrieb\b.{0,100}) ?:$/i;
/** The first line of an attribution that was wrapped. */
const ATTRIBUTION_START = /^(On|Am|Le|El|In article) \D{0,80}\d/;
const SIGNATURE = /^(--|_{20,}|Sent from my .{1,40}|Get Outlook for .{1,40})$/;
const FAREWELL =
  /^((best|kind|warm) )?(regards|wishes)[,.]?$|^(best|cheers|(many )?thanks|thank you|(yours )?sincerely|cordialement|saludos|(mit freundlichen|viele) grü(ß|ss)en?)[,.!]?$/i;
const NAME = /^\p{Lu}[\p{L}.'-]*( \p{Lu}[\p{L}.'-]*){0,3}$/u;
const MAX_SIGNATURE_LINES = 12;

/** The run of `Name: value` lines from `start`, with those that continue them. `known` counts the usual names. */
function fieldsAt(lines: readonly string[], start: number): { fields: string[]; known: number } {
  let [end, known] = [start, 0];
  for (; end < lines.length; end++) {
    const name = FIELD.exec(lines[end])?.[1];
    if (name === undefined && !(end > start && /^\s/.test(lines[end]))) break;
    known += Number(KNOWN_FIELD.test(name ?? ''));
  }
  return { fields: lines.slice(start, end), known };
}

/** The sender wrote the subject, unless this is a reply. */
const ownSubject = (fields: readonly string[]): string[] =>
  fields.flatMap((field) => SUBJECT.exec(field)?.[1].trim() ?? []).filter((subject) => !REPLY_SUBJECT.test(subject));

function withoutSignature(lines: readonly string[]): readonly string[] {
  const start = lines.findIndex(
    (line, at) =>
      at > 0 &&
      lines.length - at <= MAX_SIGNATURE_LINES &&
      (SIGNATURE.test(line) || (FAREWELL.test(line.trim()) && NAME.test(lines[at + 1]?.trim() ?? ''))),
  );
  return start < 0 ? lines : lines.slice(0, start);
}

export function withoutMailParts(text: string): string {
  const lines = text.split('\n').map((line) => line.trimEnd());
  const [subjects, body]: string[][] = [[], []];
  for (let at = ENVELOPE.test(lines[0]) ? 1 : 0; at < lines.length; ) {
    const { fields, known } = fieldsAt(lines, at);
    const line = lines[at];
    const isHeader = known > 1;
    at += Math.max(fields.length, 1);
    // With nothing written above it, a quoted message is what the mail is about.
    if (body.length > 0 && (ORIGINAL.test(line) || (isHeader && fields.some((field) => SENT.test(field))))) break;
    if (isHeader) subjects.push(...ownSubject(fields));
    else if (fields.length > 0) for (const field of fields) body.push(field);
    else if (line !== '' && !ORIGINAL.test(line)) body.push(line);
  }
  const isAttribution = (at: number): boolean => ATTRIBUTION.test(body[at] ?? '') && QUOTED.test(body[at + 1] ?? '');
  const own = body.filter(
    (line, at) => !QUOTED.test(line) && !isAttribution(at) && !(ATTRIBUTION_START.test(line) && isAttribution(at + 1)),
  );
  return [...subjects, ...withoutSignature(own)].join('\n');
}
