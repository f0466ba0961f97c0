// What controllers and the adapters get of the HTTP that they share.
export { isDecorated } from '#core';
export { decompressedStream } from './adapters/decompressed-stream';
export { Endpoint, isRefusal, toList, type EndpointDeclaration } from './adapters/endpoint';
export type { ResponseReceiver } from './adapters/handed-over-response';
export { HandingExchange } from './adapters/handing-exchange';
export { HostedBody } from './adapters/hosted-body';
export type { BodyDescription, FormatDescription } from './declarations/body-description';
export type {
  AnyMethod,
  ClassOrMethodDecorator,
  MethodDecoratorFor,
  ParameterDecoratorFor,
  Returning,
  Returns,
  Takes,
} from './declarations/decorator-types';
export { MultipartFile } from './declarations/multipart-file';
export { ResponseEntity, type EntityParts } from './declarations/response-entity';
export { Exchange, queryStringOf } from './exchange/exchange';
export { closeSource } from './exchange/result-resources';
export { checkPreconditions } from './headers/conditions';
export { encodeUrl } from './headers/encode-url';
export { formatVersionTag } from './headers/entity-tags';
export { mergeVary, splitList, toResponseHeaders } from './headers/headers';
export { requireOrigin, toOrigin } from './headers/origin';
export { contentLengthOf } from './node/incoming-body';
export { NodeExchange } from './node/node-exchange';
export { onResponseEnd } from './node/on-response-end';
export {
  checkHttpOptions,
  type HttpOptions,
  type NegotiationOptions,
  type ProblemMessage,
} from './options';
export {
  toProblemDocument,
  translateImports,
  type ProblemOptions,
} from './problems/problem-document';
export { sendProblem } from './problems/send-problem';
export { serializeProblem } from './problems/serialize-problem';
export { removeStaleHeaders } from './problems/stale-headers';
export {
  refusePartialBody,
  type BodyArgument,
  type BodyBinder,
  type BodyContext,
  type ReadBody,
} from './request/body-binder';
export { chooseBodyReader, prepareBodyOrParts } from './request/prepare-body';
export { endResponse, setHeaders } from './response/end-response';
export type { LiveResponses } from './response/live-responses';
export type { ResponseDraft } from './response/output';
export { createResponseContext } from './response/response-context';
export { isBodilessStatus, ResponsePlan, type ResponseContext } from './response/response-plan';
export { sendResult } from './response/send-result';
export { inSetUp } from './set-up-error';
