import contentDisposition from 'content-disposition';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { requireMediaType } from '#core';

/** A URL, or something that knows its URL once it is told the app's base URL, as a HAL link does. */
export type Location = string | URL | { toUrl(baseUrl: string): string };

/** @internal */
export interface EntityParts {
  readonly headers: Readonly<Record<string, string | string[]>>;
  readonly contentType?: string;
  readonly version?: string | number;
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

  body<U>(body: U): ResponseEntity<U> {
    return new ResponseEntity(this.statusCode, body, this.parts);
  }

  /** Adds a header. Adding a name again sends both values. */
  header(name: string, value: string): ResponseEntity<T> {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    const key = name.toLowerCase();
    if (key === 'content-type') return this.contentType(value);
    if (key === 'etag') return this.eTag(value);
    if (key === 'content-length' || key === 'transfer-encoding')
      throw new Error(`${name} follows from the body, and can't be set.`);
    const { headers } = this.parts;
    return this.with({
      headers: { ...headers, [key]: Object.hasOwn(headers, key) ? [headers[key] ?? [], value].flat() : value },
    });
  }

  /** Sets `Location`, percent-encoding what a URL can't hold. */
  location(location: Location): ResponseEntity<T> {
    return this.with({ location });
  }

  /** Writes the body as this media type, whatever was negotiated. */
  contentType(mediaType: string): ResponseEntity<T> {
    requireMediaType(mediaType);
    return this.with({ contentType: mediaType });
  }

  /** Has a browser save the body under this name, which may be in any script. */
  attachment(filename: string): ResponseEntity<T> {
    const name = Buffer.from(filename)
      .toString()
      .replace(/[/\\\p{Cc}]/gu, '_');
    // An ASCII fallback makes the library add `filename*` for Latin-1 names too, which browsers would otherwise guess at.
    const value = contentDisposition(name, { fallback: name.replace(/[^ -~]|["%]/gu, '_') });
    return this.with({ headers: { ...this.parts.headers, 'content-disposition': value } });
  }

  /** Sends a strong ETag made of this version and the format. `RequestContext.checkPreconditions` takes the same version. */
  eTag(version: string | number): ResponseEntity<T> {
    return this.with({ version: typeof version === 'string' ? version.replace(/^(?:W\/)?"(.*)"$/, '$1') : version });
  }

  private with(parts: object): ResponseEntity<T> {
    return new ResponseEntity(this.statusCode, this.content, { ...this.parts, ...parts });
  }
}
