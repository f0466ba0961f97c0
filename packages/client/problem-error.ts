import { createCodec, type Fault } from '#conversion';
import { isDictionary, type Dictionary } from '#internal';
import { contentEncodingOf, originalHeadersOf } from './strict-fetch';

/** A Content-Type such as `application/problem+json` or `text/xml; charset=utf-8`. */
const JSON_OR_XML = /[/+](?:json|xml)\s*(?:;|$)/i;

/**
 * What a client throws for an error response, with the RFC 9457 problem if the response has one.
 * It is not an `HttpError`, so a handler that lets it escape answers 500, rather than whatever
 * another service answered.
 *
 * @example
 * try {
 *   await client.get('/bookcase/789', { responseType: Book });
 * } catch (error) {
 *   if (error instanceof ProblemError) console.log(error.status, error.code, error.errors);
 * }
 *
 * @see `docs/client.md`
 */
export class ProblemError extends Error {
  override readonly name = 'ProblemError';
  readonly status: number;
  /** The stable name of the kind of problem, such as `invalid-body`. */
  readonly code: string | undefined;
  readonly detail: string | undefined;
  /** The faults that the problem lists, such as one for each invalid field. */
  readonly errors: readonly Fault[];
  readonly headers: Headers;
  /** All the problem's members. Empty if the response had no JSON or XML object. */
  readonly problem: Readonly<Record<string, unknown>>;

  constructor(
    response: Pick<Response, 'status' | 'statusText' | 'headers'>,
    problem: Record<string, unknown> = {},
  ) {
    const detail = typeof problem.detail === 'string' ? problem.detail : undefined;
    super(`${response.status} ${detail ?? response.statusText}`);
    this.status = response.status;
    this.code = typeof problem.code === 'string' ? problem.code : undefined;
    this.detail = detail;
    this.errors = parseFaults(problem.errors);
    this.headers = response.headers;
    this.problem = problem;
  }
}

export async function readProblem(response: Response): Promise<ProblemError> {
  const { status, statusText } = response;
  const statusAndHeaders = { status, statusText, headers: originalHeadersOf(response) };

  const contentType = response.headers.get('content-type') ?? '';
  if (!response.body || !JSON_OR_XML.test(contentType)) {
    await response.body?.cancel();
    return new ProblemError(statusAndHeaders);
  }

  // A body that can't be read is ignored, since the status matters more.
  const problem: unknown = await createCodec(Object)
    .read(response.body, contentType, contentEncodingOf(response))
    .catch(() => undefined);
  return new ProblemError(statusAndHeaders, isDictionary(problem) ? problem : {});
}

function parseFaults(errors: unknown): Fault[] {
  // In XML, the faults are `<i>` elements. A single one is read as an object, not as a list.
  const items = isDictionary(errors) ? errors.i : errors;
  return [items].flat().filter(isDictionary).map(parseFault);
}

function parseFault({ line, ...members }: Dictionary): Fault {
  const fault = { path: '', message: '', ...members };
  // In XML, the line number is text.
  return line === undefined ? fault : { ...fault, line: Number(line) };
}
