import {
  fetchHandler,
  HttpError,
  ImportReport,
  importOf,
  ResponseEntity,
  streamOf,
} from 'conneg/fetch';
import { z } from 'zod';

const Row = z.object({ sku: z.string() });
const Count = z.object({ count: z.number() });
declare const request: Request;

fetchHandler({ body: [Row], response: Count }, ({ body }) => ({ count: body.length }));
fetchHandler({ body: streamOf(Row), response: [Row] }, ({ body }) => body);
fetchHandler({ body: importOf(Row), response: ImportReport }, ({ body }) => body.report());
fetchHandler({ response: Count }, () => Promise.resolve(ResponseEntity.ok({ count: 1 })));
fetchHandler({ response: Count }, ({ request }) =>
  request.body ? new HttpError(409) : new Response(),
);
fetchHandler({}, ({ body }) => body satisfies undefined);

// @ts-expect-error -- the response has another type
fetchHandler({ response: Count }, () => ({ count: 'one' }));
// @ts-expect-error -- a response is declared
fetchHandler({ response: Count }, () => {});
// @ts-expect-error -- the body has another type
fetchHandler({ body: [Row] }, ({ body }: { body: number[] }) => body);
// @ts-expect-error -- there is no such option
fetchHandler({ bodies: [Row] }, () => {});

const withParams = fetchHandler({}, (_, context: { id: string }) => context.id);
withParams(request, { id: '7' }) satisfies Promise<Response>;
// @ts-expect-error -- the host's argument has another type
void withParams(request, { id: 7 });
