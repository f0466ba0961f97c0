import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { TextOptions } from './input-message';
import { ReadError } from '../problems/read-error';
import { canonicalCharset, chooseCharset, SIGNATURE_LENGTH } from './choose-charset';

/** How far into a body its format may declare an encoding. */
const DECLARATION_LENGTH = 1024;
/** How many bytes, from the first that is not ASCII, decide between UTF-8 and the fallback. */
const TRIAL_LENGTH = 4096;
const NOTHING = Buffer.alloc(0);
/** What Node's decoders make of bytes that these charsets lack. Korean Windows adds such syllables to EUC-KR. */
const NEVER_IN: Record<string, RegExp | undefined> = {
  'us-ascii': /[\x80-\uFFFF]/,
  'euc-kr': /[\x80-\x9F]/,
};

/** Turns one body's bytes into text, with the same result wherever the chunks are cut. Invalid bytes are a 400. */
export class StrictDecoder {
  private held: Buffer = NOTHING;
  private started = false;
  private pastStart = false;
  private charset: string | undefined;
  private decoder: TextDecoder | undefined;
  /** The bytes last decoded, which may end inside a character. */
  private previous: Buffer = NOTHING;
  private line = 1;
  private afterReturn = false;

  constructor(
    private readonly labelled: string | undefined,
    private readonly options: TextOptions,
  ) {}

  decode(chunk: Uint8Array, last: boolean): string {
    const view = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    const bytes = this.held.length > 0 ? Buffer.concat([this.held, view]) : view;
    this.held = NOTHING;
    if (!this.started) {
      const needed = this.options.declaredCharset ? DECLARATION_LENGTH : SIGNATURE_LENGTH;
      if (bytes.length < needed && !last) return this.hold(bytes);
      this.charset = chooseCharset(
        bytes.toString('latin1', 0, needed),
        this.labelled,
        this.options.declaredCharset,
      );
      if (this.options.fallbackCharset === undefined) this.charset ??= 'utf-8';
      this.started = true;
      if (last && this.charset === 'utf-8' && isUtf8(bytes))
        return bytes.toString(
          'utf8',
          bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0,
        );
    }
    const text = this.charset === undefined ? this.tryUtf8(bytes, last) : this.convert(bytes, last);
    if (!last) this.countLines(text);
    return text;
  }

  private hold(bytes: Buffer): string {
    this.held = bytes;
    return '';
  }

  /** Unlabelled bytes where there is a fallback. ASCII passes, since it reads the same either way. */
  private tryUtf8(bytes: Buffer, last: boolean): string {
    if (isAscii(bytes)) return bytes.toString('latin1');
    const start = bytes.findIndex((byte) => byte > 0x7f);
    if (bytes.length - start <= TRIAL_LENGTH && !last)
      return bytes.toString('latin1', 0, start) + this.hold(bytes.subarray(start));
    try {
      const trial = bytes.subarray(start, start + TRIAL_LENGTH);
      new TextDecoder('utf-8', { fatal: true }).decode(trial, {
        stream: bytes.length - start > TRIAL_LENGTH,
      });
      this.charset = 'utf-8';
    } catch {
      this.charset = canonicalCharset(this.options.fallbackCharset as string);
    }
    // A byte-order mark would have named the charset.
    this.pastStart = true;
    return this.convert(bytes, last);
  }

  private convert(bytes: Buffer, last: boolean): string {
    // Until the first byte beyond ASCII, UTF-8 needs no decoder, and a U+FEFF after that is no byte-order mark.
    if (!this.decoder && this.charset === 'utf-8' && isAscii(bytes)) {
      this.pastStart ||= bytes.length > 0;
      return bytes.toString('latin1');
    }
    const decoder = (this.decoder ??= new TextDecoder(this.charset, {
      fatal: true,
      ignoreBOM: this.pastStart,
    }));
    let text: string;
    try {
      // Always as a stream: Node 20 otherwise reads windows-1252 as ISO-8859-1.
      text = decoder.decode(bytes, { stream: true }) + (last ? decoder.decode() : '');
    } catch {
      throw this.invalidAfter(this.textBeforeFault(bytes));
    }
    const foreign = NEVER_IN[this.charset as string]?.exec(text);
    if (foreign) throw this.invalidAfter(text.slice(0, foreign.index));
    this.previous = bytes;
    return text;
  }

  private invalidAfter(text: string): ReadError {
    this.countLines(text);
    const message =
      `The bytes are not valid ${(this.charset as string).toUpperCase()}. Save the file as UTF-8, or name its charset ` +
      'in the Content-Type, as in "; charset=windows-1252".';
    return new ReadError(message, { code: 'invalid-text', line: this.line });
  }

  private textBeforeFault(bytes: Buffer): string {
    const lenient = new TextDecoder(this.charset);
    lenient.decode(this.previous, { stream: true });
    return lenient.decode(bytes).split('\uFFFD', 1)[0] ?? '';
  }

  private countLines(text: string): void {
    for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) this.line++;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
      if (!(at === 0 ? this.afterReturn : text.charCodeAt(at - 1) === 13)) this.line++;
    }
    if (text !== '') this.afterReturn = text.endsWith('\r');
  }
}
