// STOMP 1.2's frames, both ways.
import { isUtf8 } from 'node:buffer';
import { HttpError } from 'conneg';

export interface Frame {
  readonly command: string;
  readonly headers: ReadonlyMap<string, string>;
  readonly body: Buffer;
  /** In bytes, on the wire. */
  readonly size: number;
}

export type Headers = Readonly<Record<string, string | undefined>>;

const [NUL, LF, CR] = [0, 10, 13];
const NOTHING = Buffer.alloc(0);
const ESCAPES: Record<string, string> = { '\r': '\\r', '\n': '\\n', ':': '\\c', '\\': '\\\\' };
const UNESCAPES = new Map(Object.entries(ESCAPES).map(([char, escape]) => [escape, char]));
/** For STOMP 1.0's sake, these have no escapes. */
const UNESCAPED = ['CONNECT', 'STOMP', 'CONNECTED'];

export function encodeFrame(command: string, headers: Headers, body: Uint8Array = NOTHING): Buffer {
  // No escape stands for a NUL, at which a reader would end the frame.
  const escape = (text: string): string =>
    UNESCAPED.includes(command)
      ? text.replace(/[\r\n\0]/g, '')
      : text.replace(/[\r\n:\\\0]/g, (char) => ESCAPES[char] ?? '\uFFFD');
  const all = { ...headers, 'content-length': body.length > 0 ? String(body.length) : undefined };
  const lines = Object.entries(all).map(([name, value]) =>
    value === undefined ? '' : `${escape(name)}:${escape(value)}\n`,
  );
  return Buffer.concat([Buffer.from(`${command}\n${lines.join('')}\n`), body, Buffer.of(NUL)]);
}

export function brokenFrame(detail: string): HttpError {
  return new HttpError(400, detail, { code: 'malformed-frame' });
}

/** Its size is that up to the body. */
interface Head extends Omit<Frame, 'body'> {
  readonly bodyLength: number | undefined;
}

/** Finds frames in bytes that may be cut anywhere. No byte is looked at twice. */
export class FrameDecoder {
  /** The frame so far stands from `start` to `end`. */
  private bytes = NOTHING;
  private start = 0;
  private end = 0;
  /** How many of its bytes have been searched. */
  private searched = 0;
  private head: Head | undefined;

  constructor(private readonly mostBytes: number) {}

  /** Throws after the last good frame. */
  *push(chunk: Buffer): Generator<Frame> {
    this.append(chunk);
    for (let frame = this.next(); frame; frame = this.next()) yield frame;
    this.checkSize(this.end - this.start);
    if (this.start === this.end) [this.bytes, this.start, this.end] = [NOTHING, 0, 0];
  }

  private append(chunk: Buffer): void {
    if (this.end + chunk.length > this.bytes.length) {
      const kept = this.bytes.subarray(this.start, this.end);
      this.bytes = Buffer.allocUnsafe(2 * kept.length + chunk.length);
      [this.start, this.end] = [0, kept.copy(this.bytes)];
    }
    this.end += chunk.copy(this.bytes, this.end);
  }

  private next(): Frame | undefined {
    // Line ends between frames are heartbeats.
    while (
      this.searched === 0 &&
      this.start < this.end &&
      [LF, CR].includes(this.bytes[this.start] as number)
    )
      this.start++;
    const bytes = this.bytes.subarray(this.start, this.end);
    const head = (this.head ??= this.findHead(bytes));
    const end = head && this.findEnd(bytes, head);
    if (!head || end === undefined) return undefined;
    this.checkSize(end + 1);
    this.start += end + 1;
    this.searched = 0;
    this.head = undefined;
    // A copy, so that a frame that waits holds on to no other bytes.
    const body = Buffer.from(bytes.subarray(head.size, end));
    return { command: head.command, headers: head.headers, body, size: end + 1 };
  }

  private findHead(bytes: Buffer): Head | undefined {
    while (this.searched < bytes.length) {
      const at = this.searched++;
      this.checkSize(this.searched);
      if (bytes[at] === NUL)
        throw brokenFrame('The frame ends before the blank line after its headers.');
      const isBlankLine =
        bytes[at] === LF &&
        (bytes[at - 1] === LF || (bytes[at - 1] === CR && bytes[at - 2] === LF));
      if (isBlankLine) return parseHead(bytes.subarray(0, this.searched));
    }
    return undefined;
  }

  /** The offset of the frame's NUL. */
  private findEnd(bytes: Buffer, { size, bodyLength }: Head): number | undefined {
    if (bodyLength === undefined) {
      const end = bytes.indexOf(NUL, this.searched);
      this.searched = bytes.length;
      return end < 0 ? undefined : end;
    }
    const end = size + bodyLength;
    this.checkSize(end + 1);
    if (end >= bytes.length) return undefined;
    if (bytes[end] !== NUL)
      throw brokenFrame(
        "The frame doesn't end where its content-length says. Count bytes, not characters.",
      );
    return end;
  }

  private checkSize(size: number): void {
    if (size <= this.mostBytes) return;
    const params = { limit: this.mostBytes };
    throw new HttpError(413, `A frame is larger than the limit of ${this.mostBytes} bytes.`, {
      code: 'frame-too-large',
      params,
    });
  }
}

/** No message quotes a header, which may be a password. */
function parseHead(bytes: Buffer): Head {
  if (!isUtf8(bytes)) throw brokenFrame("The frame's headers are not UTF-8.");
  const [command = '', ...lines] = bytes.toString().split(/\r?\n/).slice(0, -2);
  const headers = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(':');
    if (colon < 1) throw brokenFrame('A header has no name, or no colon after it.');
    const parts = [line.slice(0, colon), line.slice(colon + 1)];
    const [name, value] = (UNESCAPED.includes(command) ? parts : parts.map(unescape)) as [
      string,
      string,
    ];
    // Of repeated headers, the first counts.
    if (!headers.has(name)) headers.set(name, value);
  }
  const length = headers.get('content-length');
  if (length !== undefined && !/^\d+$/.test(length))
    throw brokenFrame('The content-length is no number.');
  return {
    command,
    headers,
    size: bytes.length,
    bodyLength: length === undefined ? undefined : Number(length),
  };
}

function unescape(text: string): string {
  return text.replace(/\\.?/gs, (escape) => {
    const char = UNESCAPES.get(escape);
    if (char === undefined)
      throw brokenFrame('A header has a backslash that is no escape. Write it twice.');
    return char;
  });
}
