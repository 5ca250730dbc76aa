export type Warn = (message: string) => void;

export interface Listeners {
  /** Called with each guess and piece of news, as it arises. */
  readonly onNote?: (message: string) => void;
  /** Called with each warning, as it arises. */
  readonly onWarning?: Warn;
}

export interface MessageLists {
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** The one channel for what the user should be told. Each message is passed on at once, and kept for the result. */
export class Messages {
  private readonly notes = new Set<string>();
  private readonly warnings = new Set<string>();

  constructor(private readonly listeners: Listeners = {}) {}

  /** A guess, or something else that needs no action. */
  readonly note = (message: string): void => {
    if (this.notes.size < this.notes.add(message).size) this.listeners.onNote?.(message);
  };

  /** Something to act on. */
  readonly warn: Warn = (message) => {
    if (this.warnings.size < this.warnings.add(message).size) this.listeners.onWarning?.(message);
  };

  /** News of the moment, such as a lost connection. It is not kept. */
  readonly status = (message: string): void => this.listeners.onNote?.(message);

  add(...sources: readonly Partial<MessageLists>[]): void {
    for (const { notes = [] } of sources) notes.forEach(this.note);
    for (const { warnings = [] } of sources) warnings.forEach(this.warn);
  }

  lists(): MessageLists {
    return { notes: [...this.notes], warnings: [...this.warnings] };
  }
}
