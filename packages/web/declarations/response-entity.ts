import contentDisposition from 'content-disposition';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { types } from 'node:util';
import { requireMediaType } from '#core';

/** A URL, or something that knows its URL once it is told the app's base URL, as a HAL link does. */
export type Location = string | URL | { toUrl(baseUrl: string): string };

/** Text or bytes, whole or as they come. Node's streams and the web's are `AsyncIterable`s. */
export type RawContent =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | AsyncIterable<string | Uint8Array>
  | { getReader(): unknown };

/** The entity that was being built when one of its methods threw each error. Its body may be a stream to close. */
export const entityOfError = new WeakMap<object, ResponseEntity<unknown>>();

/** @internal */
export interface EntityParts {
  readonly headers: Readonly<Record<string, string | string[]>>;
  readonly contentType?: string;
  readonly version?: string | number;
  readonly lastModified?: Date;
  /** What is sent as it is, in place of a body that a converter writes. */
  readonly raw?: RawContent | undefined;
  readonly file?: { readonly path: string; readonly root: string } | undefined;
  readonly location?: Location;
}

/**
 * A body together with its status and headers. Each method gives a new entity.
 *
 * @example return ResponseEntity.created(`/users/${user.id}`).body(user);
 * @example return ResponseEntity.ok(books).contentType('text/csv').attachment('本棚.csv');
 */
export class ResponseEntity<T = never> {
  /** @internal */
  readonly parts: EntityParts;

  private constructor(
    readonly statusCode: number,
    /** The body, if there is one. */
    readonly content: T | undefined,
    parts: unknown,
  ) {
    this.parts = parts as EntityParts;
  }

  /** Any status, with no body yet. */
  static status(status: number): ResponseEntity {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new RangeError(`A response needs a status from 200 to 599, not ${status}.`);
    }
    return new ResponseEntity<never>(status, undefined, { headers: {} });
  }

  /** 200. */
  static ok<T = never>(body?: T): ResponseEntity<T> {
    return ResponseEntity.status(200).body(body as T);
  }

  /** 201, with a `Location` header. */
  static created(location: Location): ResponseEntity {
    return ResponseEntity.status(201).location(location);
  }

  /** 202. */
  static accepted(): ResponseEntity {
    return ResponseEntity.status(202);
  }

  /** 204. */
  static noContent(): ResponseEntity {
    return ResponseEntity.status(204);
  }

  /**
   * 200, with content that is in its format already. No converter sees it.
   *
   * @example return ResponseEntity.raw(await renderPdf(invoice), 'application/pdf').attachment('invoice.pdf');
   */
  static raw(content: RawContent, mediaType: string): ResponseEntity {
    return ResponseEntity.status(200)
      .with({ raw: content ?? null })
      .contentType(mediaType);
  }

  /**
   * A file, with the type of its extension, ranges and conditions. One that is missing, hidden or outside `root` gets 404.
   *
   * @example return ResponseEntity.file(name, { root: 'uploads' });
   */
  static file(path: string, options: { readonly root: string }): ResponseEntity {
    const root = (options as Partial<typeof options> | undefined)?.root;
    if (!root)
      throw new TypeError(
        'ResponseEntity.file needs { root }, the folder that the path must stay in.',
      );
    return ResponseEntity.status(200).with({ file: { path, root } });
  }

  body<U>(body: U): ResponseEntity<U> {
    return new ResponseEntity(this.statusCode, body, {
      ...this.parts,
      raw: undefined,
      file: undefined,
    });
  }

  /** Adds a header. Adding a name again sends both values. */
  header(name: string, value: string): ResponseEntity<T> {
    const key = this.checked(() => {
      validateHeaderName(name);
      validateHeaderValue(name, value);
      if (/^(?:content-length|transfer-encoding)$/i.test(name))
        throw new Error(`${name} follows from the body, and can't be set.`);
      return name.toLowerCase();
    });
    if (key === 'content-type') return this.contentType(value);
    if (key === 'etag') return this.eTag(value);
    const { headers } = this.parts;
    return this.with({
      headers: {
        ...headers,
        [key]: Object.hasOwn(headers, key) ? [headers[key] ?? [], value].flat() : value,
      },
    });
  }

  /** Sets `Location`, percent-encoding what a URL can't hold. */
  location(location: Location): ResponseEntity<T> {
    return this.with({ location });
  }

  /** Writes the body as this media type, whatever was negotiated. */
  contentType(mediaType: string): ResponseEntity<T> {
    this.checked(() => requireMediaType(mediaType));
    return this.with({ contentType: mediaType });
  }

  /** Has a browser save the body under this name, which may be in any script. */
  attachment(filename: string): ResponseEntity<T> {
    const name = this.checked(() => Buffer.from(filename))
      .toString()
      .replace(/[/\\\p{Cc}]/gu, '_');
    // An ASCII fallback makes the library add `filename*` for Latin-1 names too, which browsers would otherwise guess at.
    const value = contentDisposition(name, { fallback: name.replace(/[^ -~]|["%]/gu, '_') });
    return this.with({ headers: { ...this.parts.headers, 'content-disposition': value } });
  }

  /**
   * Sends an ETag made of this version and the format. It is strong, unless it is given as `W/"…"`.
   * `RequestContext.checkPreconditions` takes the same version.
   */
  eTag(version: string | number): ResponseEntity<T> {
    return this.with({ version });
  }

  /** Sends `Last-Modified`, and answers `If-Modified-Since` and `If-Unmodified-Since` by it. */
  lastModified(date: Date): ResponseEntity<T> {
    this.checked(() => {
      if (!types.isDate(date) || Number.isNaN(date.getTime()))
        throw new RangeError('lastModified needs a valid Date.');
    });
    return this.with({ lastModified: date });
  }

  private checked<R>(check: () => R): R {
    try {
      return check();
    } catch (error) {
      entityOfError.set(error as Error, this);
      throw error;
    }
  }

  private with(parts: object): ResponseEntity<T> {
    return new ResponseEntity(this.statusCode, this.content, { ...this.parts, ...parts });
  }
}
