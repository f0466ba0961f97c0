// What a host gives an exchange: a body to read, and a response to write.
import type { BodySource } from '#core';

export interface RequestBodySource extends BodySource {
  /** Whether the host or its middleware has read the body already. */
  readonly isConsumed: boolean;
  /** Whether all of it has been read by now. */
  readonly isRead: boolean;
  /** As `exists`, unless finding out would mean asking the client for a body that may be refused. */
  isAnnounced(): boolean | Promise<boolean>;
  /** Whether the body has any bytes. For one of unknown length, that means waiting for the first. */
  exists(): boolean | Promise<boolean>;
  /** Stops reading and discards the rest of the body, so that the connection can be used again. */
  release(): void;
}

/** A response's headers, until they are sent. */
export interface HeaderStore {
  getHeader(name: string): string | number | string[] | undefined;
  setHeader(name: string, value: string | string[]): unknown;
  removeHeader(name: string): unknown;
}

/** As much of Node's `ServerResponse` as sending needs. */
export interface ResponseSink extends HeaderStore {
  /** That of a result which names none. */
  readonly statusCode: number;
  readonly headersSent: boolean;
  readonly writableFinished: boolean;
  writeHead(status: number): unknown;
  flushHeaders(): void;
  /** Gives `false` if the next write should wait for `drain`. */
  write(chunk: string | Uint8Array): boolean;
  on(event: 'drain', listener: () => void): unknown;
  end(content?: string | Uint8Array, encoding?: BufferEncoding): unknown;
  /** Compression middleware adds this. */
  flush?(): void;
}
