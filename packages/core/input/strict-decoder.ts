import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { ReadError } from '../problems/read-error';
import { canonicalCharset, chooseCharset, SIGNATURE_LENGTH } from './choose-charset';
import type { TextOptions } from './input-message';
import { StrayByteDetector } from './stray-byte-detector';

/** How far into a body its format may declare an encoding. */
const DECLARATION_LENGTH = 1024;
/** How many bytes, from the first that is not ASCII, decide between UTF-8 and the fallback. */
const SAMPLE_LENGTH = 4096;
const NO_BYTES = Buffer.alloc(0);
const CR = 13;

const CHARSET_ADVICE =
  'Save the file as UTF-8, or name its charset in the Content-Type, ' +
  'as in "; charset=windows-1252".';
const FALLBACK_HINT = "The converter's option fallbackCharset reads a file that names none.";

/**
 * For bytes that these charsets lack, Node's decoders give the following characters in place of an
 * error. Korean Windows adds syllables to EUC-KR with such bytes.
 */
const INVALID_CHARACTERS: Record<string, RegExp | undefined> = {
  'us-ascii': /[\x80-\uFFFF]/,
  'euc-kr': /[\x80-\x9F]/,
};

/**
 * Turns one body's bytes into text, with the same result wherever the chunks are cut. Invalid bytes
 * are a 400 that names their line.
 */
export class StrictDecoder {
  /** Bytes that wait for the next chunk, since there are too few to choose a charset by. */
  private pendingBytes: Buffer = NO_BYTES;
  private hasInspectedStart = false;
  /** Whether a U+FEFF is an ordinary character from here on, and no byte-order mark. */
  private isPastBom = false;
  /** With a `fallbackCharset`, this stays undefined for as long as an unlabelled body is ASCII. */
  private charset: string | undefined;
  private namesCharset = false;
  private decoder: TextDecoder | undefined;
  /** Set once the fallback is in use. `line` is that of the first byte that is not UTF-8. */
  private fallback: { readonly detector: StrayByteDetector; readonly line: number } | undefined;
  /** The bytes last decoded, which may end inside a character. */
  private previousBytes: Buffer = NO_BYTES;
  private line = 1;
  /** The last character of the text so far. */
  private lastCharacter = '';

  /** @param options Undefined for a converter that has no option `fallbackCharset`. */
  constructor(
    private readonly headerCharset: string | undefined,
    private readonly options: TextOptions | undefined,
  ) {}

  decode(chunk: Uint8Array, isLast: boolean): string {
    const bytes = this.joinWithPending(chunk);

    if (!this.hasInspectedStart) {
      const startLength = this.options?.declaredCharset ? DECLARATION_LENGTH : SIGNATURE_LENGTH;
      if (bytes.length < startLength && !isLast) {
        this.pendingBytes = bytes;
        return '';
      }
      this.inspectStart(bytes.toString('latin1', 0, startLength));

      // The usual case, a whole body in valid UTF-8, needs no TextDecoder.
      const isWholeUtf8Body = isLast && this.charset === 'utf-8' && isUtf8(bytes);
      if (isWholeUtf8Body) return bytes.toString('utf8', utf8BomLengthOf(bytes));
    }

    this.refuseStrayBytes(bytes);
    const text =
      this.charset === undefined
        ? this.decodeUnlabelled(bytes, isLast)
        : this.decodeInCharset(bytes, isLast);
    if (!isLast) this.countLines(text);
    return text;
  }

  private joinWithPending(chunk: Uint8Array): Buffer {
    const view = Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    const bytes = this.pendingBytes.length > 0 ? Buffer.concat([this.pendingBytes, view]) : view;
    this.pendingBytes = NO_BYTES;
    return bytes;
  }

  private inspectStart(start: string): void {
    this.charset = chooseCharset(start, this.headerCharset, this.options?.declaredCharset);
    this.namesCharset = this.charset !== undefined;
    if (this.options?.fallbackCharset === undefined) this.charset ??= 'utf-8';
    this.hasInspectedStart = true;
  }

  /** Chooses between UTF-8 and the fallback. ASCII is the same in both, and decides nothing. */
  private decodeUnlabelled(bytes: Buffer, isLast: boolean): string {
    if (isAscii(bytes)) return bytes.toString('latin1');

    const asciiLength = bytes.findIndex((byte) => byte > 0x7f);
    const rest = bytes.subarray(asciiLength);
    if (rest.length <= SAMPLE_LENGTH && !isLast) {
      this.pendingBytes = rest;
      return bytes.toString('latin1', 0, asciiLength);
    }

    this.charset = 'utf-8';
    if (!startsAsUtf8(rest)) this.useFallback(bytes, asciiLength + SAMPLE_LENGTH);
    // The body has no byte-order mark, or that would have named the charset.
    this.isPastBom = true;
    return this.decodeInCharset(bytes, isLast);
  }

  private useFallback(bytes: Buffer, sampleEnd: number): void {
    const sample = bytes.subarray(0, sampleEnd);
    const line = this.lineAfter(this.textBeforeInvalidBytes(sample));
    const endsBody = sample.length === bytes.length;
    const charset = canonicalCharset(this.options?.fallbackCharset as string);
    this.fallback = { detector: new StrayByteDetector(sample, endsBody, charset), line };
    this.refuseStrayBytes(bytes.subarray(sampleEnd));

    this.charset = charset;
  }

  private refuseStrayBytes(bytes: Buffer): void {
    if (!this.fallback?.detector.showsUtf8(bytes)) return;

    throw new ReadError(
      'The file is UTF-8, but this line has bytes that are not, so no one charset reads it. ' +
        'Mend the line, and save the file as UTF-8. ' +
        'If all of it is in another charset, name that in the Content-Type.',
      { code: 'invalid-text', line: this.fallback.line },
    );
  }

  private decodeInCharset(bytes: Buffer, isLast: boolean): string {
    // UTF-8 needs no decoder until the first byte beyond ASCII.
    if (!this.decoder && this.charset === 'utf-8' && isAscii(bytes)) {
      if (bytes.length > 0) this.isPastBom = true;
      return bytes.toString('latin1');
    }

    this.decoder ??= new TextDecoder(this.charset, { fatal: true, ignoreBOM: this.isPastBom });
    let text: string;
    try {
      // Always as a stream: Node 20 otherwise reads windows-1252 as ISO-8859-1.
      text = this.decoder.decode(bytes, { stream: true });
      if (isLast) text += this.decoder.decode();
    } catch {
      throw this.invalidTextError(this.textBeforeInvalidBytes(bytes));
    }

    const invalid = INVALID_CHARACTERS[this.charset as string]?.exec(text);
    if (invalid) throw this.invalidTextError(text.slice(0, invalid.index));

    this.previousBytes = bytes;
    return text;
  }

  /** `validText` is this chunk's text up to the invalid bytes, which tells their line. */
  private invalidTextError(validText: string): ReadError {
    const charset = (this.charset as string).toUpperCase();
    const message = `The bytes are not valid ${charset}. ${CHARSET_ADVICE}`;

    const lacksFallback = this.options !== undefined && this.options.fallbackCharset === undefined;
    const hint = lacksFallback && !this.namesCharset ? FALLBACK_HINT : undefined;

    const line = this.lineAfter(validText);
    return new ReadError(message, { code: 'invalid-text', line, hint });
  }

  /** A fatal decoder doesn't say where it failed. A lenient one marks the place with U+FFFD. */
  private textBeforeInvalidBytes(bytes: Buffer): string {
    const lenient = new TextDecoder(this.charset);
    lenient.decode(this.previousBytes, { stream: true });
    return lenient.decode(bytes).split('\uFFFD', 1)[0] ?? '';
  }

  private countLines(text: string): void {
    this.line = this.lineAfter(text);
    if (text !== '') this.lastCharacter = text.slice(-1);
  }

  /** CR, LF and CRLF each end one line, even where a chunk ends between the CR and its LF. */
  private lineAfter(text: string): number {
    let { line } = this;
    for (let at = text.indexOf('\r'); at >= 0; at = text.indexOf('\r', at + 1)) line++;

    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
      const followsCr = at === 0 ? this.lastCharacter === '\r' : text.charCodeAt(at - 1) === CR;
      if (!followsCr) line++;
    }
    return line;
  }
}

function utf8BomLengthOf(bytes: Buffer): number {
  const hasBom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return hasBom ? 3 : 0;
}

/** Whether the first `SAMPLE_LENGTH` bytes are valid UTF-8. */
function startsAsUtf8(bytes: Buffer): boolean {
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  const mayEndInsideCharacter = bytes.length > SAMPLE_LENGTH;
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(sample, { stream: mayEndInsideCharacter });
    return true;
  } catch {
    return false;
  }
}
