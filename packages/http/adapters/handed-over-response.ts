import { EventEmitter } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import type { HeaderStore, ResponseSink } from '../exchange/host';

/** A host that takes a response whole, rather than have it written to a socket. */
export interface ResponseReceiver extends HeaderStore {
  /** That of a result which names none. */
  readonly statusCode: number;
  /** Whether the handler has answered through the host's own response. */
  readonly hasAnswered?: boolean;
  /** Called once, when the headers are final. To destroy a stream says that the client has left. */
  receive(status: number, content: string | Uint8Array | Readable | undefined): void;
}

/** Takes the writes that Node's response would, and hands the result to a `ResponseReceiver`. */
export class HandedOverResponse implements ResponseSink {
  writableFinished = false;
  /** It was given up before it was complete. */
  destroyed = false;

  private readonly events = new EventEmitter().setMaxListeners(0);
  /** 0 until the headers are final. */
  private status = 0;
  private stream: PassThrough | undefined;
  private isOver = false;

  constructor(private readonly receiver: ResponseReceiver) {}

  get headersSent(): boolean {
    return this.status !== 0 || this.receiver.hasAnswered === true;
  }

  get statusCode(): number {
    return this.receiver.statusCode;
  }

  getHeader(name: string): ReturnType<HeaderStore['getHeader']> {
    return this.receiver.getHeader(name);
  }

  setHeader(name: string, value: string | string[]): void {
    this.receiver.setHeader(name, value);
  }

  removeHeader(name: string): void {
    this.receiver.removeHeader(name);
  }

  writeHead(status: number): void {
    this.status = status;
  }

  flushHeaders(): void {
    this.openStream();
  }

  write(chunk: string | Uint8Array): boolean {
    return this.openStream().write(chunk);
  }

  on(event: 'drain', listener: () => void): void {
    this.events.on(event, listener);
  }

  end(content?: string | Uint8Array): void {
    if (this.isOver) return;
    if (this.stream) {
      this.stream.end(content);
      return;
    }

    this.receiver.receive(this.status, content);
    this.close(true);
  }

  /** Calls `listener` once, when the response is complete or can't be completed. */
  onEnd(listener: () => void): void {
    if (this.isOver) listener();
    else this.events.once('end', listener);
  }

  /** Gives the response up. A stream fails with the `error`, so that it never looks complete. */
  destroy(error?: unknown): void {
    this.stream?.destroy(error as Error | undefined);
    this.close(false);
  }

  private openStream(): PassThrough {
    if (this.stream) return this.stream;

    const stream = new PassThrough();
    this.stream = stream;
    stream.on('drain', () => this.events.emit('drain'));
    stream.on('close', () => this.close(stream.readableEnded));
    // The receiver may not have begun to read, and an error with no listener ends the process.
    stream.on('error', () => undefined);

    this.receiver.receive(this.status, stream);
    return stream;
  }

  private close(isComplete: boolean): void {
    if (this.isOver) return;

    this.isOver = true;
    this.writableFinished = isComplete;
    this.destroyed = !isComplete;
    this.events.emit('end');
  }
}
