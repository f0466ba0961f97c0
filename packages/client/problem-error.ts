import { createCodec, type Fault } from '#conversion';
import { isDictionary } from '#internal';
import { codingOf, headersOf } from './strict-fetch';

/**
 * An error response, with its RFC 9457 problem if it has one. It is no `HttpError`, so a handler that lets it escape
 * answers 500, not what another service answered.
 */
export class ProblemError extends Error {
  override readonly name = 'ProblemError';
  readonly status: number;
  /** The stable name of the kind of problem, such as `invalid-body`. */
  readonly code: string | undefined;
  readonly detail: string | undefined;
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
    this.errors = faultsOf(problem.errors);
    this.headers = response.headers;
    this.problem = problem;
  }
}

export async function readProblem(response: Response): Promise<ProblemError> {
  const { status, statusText } = response;
  const head = { status, statusText, headers: headersOf(response) };
  const contentType = response.headers.get('content-type') ?? '';
  if (!response.body || !/[/+](?:json|xml)\s*(?:;|$)/i.test(contentType)) {
    await response.body?.cancel();
    return new ProblemError(head);
  }
  // The status matters more than a body that turns out to be broken.
  const data: unknown = await createCodec(Object)
    .read(response.body, contentType, codingOf(response))
    .catch(() => undefined);
  return new ProblemError(head, isDictionary(data) ? data : {});
}

/** In XML, a list's items are `i` elements and a line is text. */
function faultsOf(errors: unknown): Fault[] {
  const list = [isDictionary(errors) ? errors.i : errors].flat().filter(isDictionary);
  return list.map(({ line, ...fault }) => ({
    path: '',
    message: '',
    ...fault,
    ...(line !== undefined && { line: Number(line) }),
  }));
}
