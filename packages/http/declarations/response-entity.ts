import { validateHeaderName, validateHeaderValue } from 'node:http';
import { types } from 'node:util';
import { requireMediaType, type ChosenColumn } from '#core';
import { isDictionary } from '#internal';
import { formatAttachment } from './attachment';

/** A URL, or an object that can make one from the app's base URL, as a HAL link can. */
export type Location = string | URL | { toUrl(baseUrl: string): string };

/** Text or bytes, whole or streamed. Node's streams and web streams are `AsyncIterable`s. */
export type RawContent =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | AsyncIterable<string | Uint8Array>
  | { getReader(): unknown };

/**
 * For an error that a method of `ResponseEntity` threw, the entity that was being built. The
 * handler never returns that entity, so this is the only way to close a stream in its body.
 */
export const entityOfError = new WeakMap<object, ResponseEntity<unknown>>();

/** Everything that a `ResponseEntity` holds besides its status and its body. */
export interface EntityParts {
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | string[]>>;
  readonly contentType?: string;
  /** What the ETag is made from. */
  readonly version?: string | number;
  readonly lastModified?: Date;
  /** Content that is sent as it is, in place of a body that a converter writes. */
  readonly raw?: RawContent | undefined;
  readonly file?: { readonly path: string; readonly root: string } | undefined;
  readonly location?: Location;
  /** The attachment's name, if it is yet to get the format's extension. */
  readonly nameToExtend?: string | undefined;
  readonly columns?: readonly ChosenColumn[] | undefined;
}

/**
 * A response's body together with its status and headers. It is immutable: each method returns a
 * new entity.
 *
 * @example return ResponseEntity.created(`/users/${user.id}`).body(user);
 * @example return ResponseEntity.ok(books).contentType('text/csv').attachment('本棚.csv');
 * @see `docs/responses.md`
 */
export class ResponseEntity<T = never> {
  /** @internal */
  readonly parts: EntityParts;

  private constructor(
    readonly statusCode: number,
    /** The body, if there is one. */
    readonly content: T | undefined,
    parts: EntityParts,
  ) {
    this.parts = parts;
  }

  /** A response with any status from 200 to 599, and no body yet. */
  static status(status: number): ResponseEntity {
    if (!isFinalStatus(status)) {
      throw new RangeError(`A response needs a status from 200 to 599, not ${status}.`);
    }
    return new ResponseEntity<never>(status, undefined, { headers: {} });
  }

  /** 200 OK. */
  static ok<T = never>(body?: T): ResponseEntity<T> {
    return ResponseEntity.status(200).body(body as T);
  }

  /** 201 Created, with a `Location` header. */
  static created(location: Location): ResponseEntity {
    return ResponseEntity.status(201).location(location);
  }

  /** 202 Accepted. */
  static accepted(): ResponseEntity {
    return ResponseEntity.status(202);
  }

  /** 204 No Content. */
  static noContent(): ResponseEntity {
    return ResponseEntity.status(204);
  }

  /**
   * 200 OK, with content that is already in its format. No converter sees it.
   *
   * @example return ResponseEntity.raw(pdfBytes, 'application/pdf').attachment('invoice.pdf');
   * @see `docs/responses.md`
   */
  static raw(content: RawContent, mediaType: string): ResponseEntity {
    // Missing content is stored as null, since undefined would mean that the entity is not raw.
    const raw = content ?? null;
    return ResponseEntity.status(200).with({ raw }).contentType(mediaType);
  }

  /**
   * Sends a file, with the media type of its extension. Range and conditional requests are
   * answered. A file that is missing, hidden or outside `root` gets 404.
   *
   * @example return ResponseEntity.file(name, { root: 'uploads' });
   * @see `docs/responses.md`
   */
  static file(path: string, options: { readonly root: string }): ResponseEntity {
    // A caller whose types aren't checked may leave the options out.
    const root = options?.root;
    if (!root) {
      throw new TypeError(
        'ResponseEntity.file needs { root }, the folder that the path must stay in.',
      );
    }
    return ResponseEntity.status(200).with({ file: { path, root } });
  }

  /** Sets the body, which replaces any raw content or file. */
  body<U>(body: U): ResponseEntity<U> {
    const parts = { ...this.parts, raw: undefined, file: undefined };
    return new ResponseEntity(this.statusCode, body, parts);
  }

  /** Adds a header. Adding a name again sends both values. */
  header(name: string, value: string): ResponseEntity<T> {
    this.runCheck(() => checkHeader(name, value));

    const key = name.toLowerCase();
    if (key === 'content-type') return this.contentType(value);
    if (key === 'etag') return this.eTag(value);

    const { headers } = this.parts;
    const values = Object.hasOwn(headers, key) ? [headers[key] ?? [], value].flat() : value;
    return this.with({ headers: { ...headers, [key]: values } });
  }

  /** Sets `Location`, and percent-encodes the characters that a URL can't hold. */
  location(location: Location): ResponseEntity<T> {
    return this.with({ location });
  }

  /** Writes the body as this media type, whatever was negotiated. */
  contentType(mediaType: string): ResponseEntity<T> {
    this.runCheck(() => requireMediaType(mediaType));
    return this.with({ contentType: mediaType });
  }

  /**
   * Has a browser save the body under this name, which need not be ASCII.
   *
   * @param options.extension Adds that of the format which is sent: `products.csv`.
   */
  attachment(filename: string, options?: { readonly extension?: boolean }): ResponseEntity<T>;
  /** With one parameter, it also fits a callback that is given an index, as by `map`. */
  attachment(filename: string): ResponseEntity<T>;
  attachment(filename: string, options?: { readonly extension?: boolean }): ResponseEntity<T> {
    const value = this.runCheck(() => formatAttachment(filename));
    return this.with({
      headers: { ...this.parts.headers, 'content-disposition': value },
      nameToExtend: options?.extension ? filename : undefined,
    });
  }

  /**
   * Chooses and orders the columns of CSV or a workbook, by their fields. An object also heads
   * them. An unknown or write-only field is a 400. Other formats keep all their fields.
   *
   * @param columns With `undefined`, as from a parameter that wasn't sent, all are written.
   * @example return ResponseEntity.ok(products).columns({ price: 'Preis', sku: 'Artikel' });
   * @see `docs/responses.md`
   */
  columns(
    columns: readonly string[] | Readonly<Record<string, string>> | undefined,
  ): ResponseEntity<T> {
    return this.with({ columns: this.runCheck(() => toColumnChoice(columns)) });
  }

  /**
   * Sends an ETag made of this version and the media type. The tag is strong, unless the version is
   * written as `W/"…"`. `RequestContext.checkPreconditions` takes the same version.
   *
   * @example return ResponseEntity.ok(book).eTag(7); // ETag: "7;application/json"
   * @see `docs/responses.md`
   */
  eTag(version: string | number): ResponseEntity<T> {
    return this.with({ version });
  }

  /** Sends `Last-Modified`, and answers `If-Modified-Since` and `If-Unmodified-Since` by it. */
  lastModified(date: Date): ResponseEntity<T> {
    this.runCheck(() => checkDate(date));
    return this.with({ lastModified: date });
  }

  /** Runs the check of a method's input. If it throws, records this entity in `entityOfError`. */
  private runCheck<R>(check: () => R): R {
    try {
      return check();
    } catch (error) {
      entityOfError.set(error as Error, this);
      throw error;
    }
  }

  private with(changes: Partial<EntityParts>): ResponseEntity<T> {
    return new ResponseEntity(this.statusCode, this.content, { ...this.parts, ...changes });
  }
}

function checkHeader(name: string, value: string): void {
  validateHeaderName(name);
  validateHeaderValue(name, value);
  if (/^(?:content-length|transfer-encoding)$/i.test(name)) {
    throw new Error(`${name} follows from the body, and can't be set.`);
  }
}

function toColumnChoice(
  columns: readonly string[] | Readonly<Record<string, string>> | undefined,
): EntityParts['columns'] {
  if (columns === undefined) return undefined;
  if (Array.isArray(columns)) return columns.map((name) => ({ name: String(name) }));
  if (!isDictionary(columns)) {
    throw new TypeError("columns takes a list of fields, or an object such as { price: 'Preis' }.");
  }
  return Object.entries(columns).map(([name, heading]) => ({ name, heading }));
}

function checkDate(date: Date): void {
  if (!types.isDate(date) || Number.isNaN(date.getTime())) {
    throw new RangeError('lastModified needs a valid Date.');
  }
}

/** A status below 200 is only an interim response. */
export function isFinalStatus(status: number): boolean {
  return Number.isInteger(status) && status >= 200 && status <= 599;
}
