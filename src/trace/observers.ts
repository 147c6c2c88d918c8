/** How work reports on itself. Only the command line decides what is shown. */
export interface Progress {
  /** What is happening now; replaces the previous update in a terminal. */
  update(message: string): void;
  /** A line worth keeping on screen. */
  note(message: string): void;
  warn(message: string): void;
}

export type Attributes = Record<string, string | number | boolean | string[] | undefined>;

export interface Span {
  set(attributes: Attributes): void;
  /** Marks the span as failed without throwing. */
  fail(error: unknown): void;
}

export interface Tracer {
  /** Runs `work` in a span nested under the caller's. A thrown error fails the span and is rethrown. */
  span<T>(name: string, attributes: Attributes, work: (span: Span) => Promise<T>): Promise<T>;
}

export const noTracer: Tracer = { span: (_name, _attributes, work) => work({ set() {}, fail() {} }) };
