import { messageOf } from './errors.js';

export type Warn = (message: string) => void;

/** A message in full, and as a private page shows it: with nothing from the data. */
interface SplitMessage {
  readonly text: string;
  readonly privateText: string;
}

/** A plain string may quote the data anywhere, so a private page shows none of it. */
export type Message = string | SplitMessage;

/** Vouches for a text: it has only our words, counts, scores, class labels, column names and what the experiment says. */
export const safe = (text: string): SplitMessage => ({ text, privateText: text });

export const fullText = (message: Message): string => (typeof message === 'string' ? message : message.text);
export const privateText = (message: Message): string => (typeof message === 'string' ? '…' : message.privateText);

/** A tag for a template. A private page shows its own words, and of its values only the parts that are `safe`. */
export function say(words: TemplateStringsArray, ...values: readonly Message[]): SplitMessage {
  const joined = (textOf: (value: Message) => string): string => String.raw({ raw: words }, ...values.map(textOf));
  return { text: joined(fullText), privateText: joined(privateText) };
}

/** A failure of which a private page can show a part. */
export class SplitError extends Error {
  constructor(readonly split: Message) {
    super(fullText(split));
  }
}

export const messageFrom = (error: unknown): Message => (error instanceof SplitError ? error.split : messageOf(error));

export interface Listeners {
  /** Called with each guess and piece of news, as it arises. */
  readonly onNote?: (message: string) => void;
  /** Called with each warning, as it arises. */
  readonly onWarning?: Warn;
}

/** How far a long job has come. */
export interface WorkDone {
  readonly unit: string;
  readonly done: number;
  /** If it `isEstimate`, it may be passed, and is 0 where nothing tells. */
  readonly total: number;
  readonly isEstimate?: boolean;
}

export interface WorkListeners extends Listeners {
  readonly onWork?: (work: WorkDone) => void;
}

export interface MessageLists {
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** For what is stored, or goes into it. */
export interface RecordedMessages extends MessageLists {
  /** For each warning, what a private page shows of it, or null for nothing. */
  readonly privateWarnings?: readonly (string | null)[];
}

/** The one channel for what the user should be told. Each message is passed on at once, and kept for the result. */
export class Messages {
  private readonly notes = new Set<string>();
  private readonly warnings = new Map<string, string | null>();

  constructor(private readonly listeners: WorkListeners = {}) {}

  /** A guess, or something else that needs no action. */
  readonly note = (message: string): void => {
    if (this.notes.size < this.notes.add(message).size) this.listeners.onNote?.(message);
  };

  /** Something to act on. */
  readonly warn = (message: Message): void => {
    const text = fullText(message);
    if (this.warnings.has(text)) return;
    this.warnings.set(text, typeof message === 'string' ? null : message.privateText);
    this.listeners.onWarning?.(text);
  };

  /** News of the moment, such as a lost connection. It is not kept. */
  readonly status = (message: string): void => this.listeners.onNote?.(message);

  readonly progress = (work: WorkDone): void => this.listeners.onWork?.(work);

  add(...sources: readonly Partial<RecordedMessages>[]): void {
    for (const { notes = [] } of sources) notes.forEach(this.note);
    for (const { warnings = [], privateWarnings } of sources) {
      for (const [at, text] of warnings.entries()) {
        const shown = privateWarnings?.[at];
        this.warn(shown ? { text, privateText: shown } : text);
      }
    }
  }

  lists(): MessageLists {
    return { notes: [...this.notes], warnings: [...this.warnings.keys()] };
  }

  recorded(): Required<RecordedMessages> {
    return { ...this.lists(), privateWarnings: [...this.warnings.values()] };
  }
}
