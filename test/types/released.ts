// What compiled against the first release, and so must go on compiling.
import type { Codec } from 'conneg/client';
import { streamOf, type BodyType, type RouteDescription } from 'conneg';

type Members =
  | 'kind'
  | 'name'
  | 'fields'
  | 'item'
  | 'constraints'
  | 'jsonSchema'
  | 'is'
  | 'fromPlain'
  | 'fromText'
  | 'toPlain';

export const streams = [String].map(streamOf);
export const handMade = (type: Pick<BodyType, Members>): BodyType => type;
export const route: RouteDescription = {
  method: 'GET',
  path: '/',
  controller: 'Books',
  handler: 'all',
  parameters: [],
  body: undefined,
  status: undefined,
  produces: [],
  summary: undefined,
  description: undefined,
  tags: [],
};

export const loggingCodec: Codec<string> = {
  mediaTypes: [],
  read: (_content, contentType) => Promise.resolve(contentType.toLowerCase()),
  write: (content, mediaType = 'text/plain') =>
    Promise.resolve({ content, contentType: mediaType }),
};
