// The app.
export { createApp, createRouter, type App } from './app/create-app';
export type { AppOptions, ProblemMessage, RouterOptions } from './options';

// Controllers and their routes.
export {
  Controller,
  ControllerAdvice,
  CrossOrigin,
  ExceptionHandler,
  Middleware,
  RestController,
} from './declarations/controller-decorators';
export type { CorsOptions } from './declarations/cors-options';
export {
  DeleteMapping,
  GetMapping,
  PatchMapping,
  PostMapping,
  PutMapping,
  RequestMapping,
} from './declarations/mapping-decorators';

// A handler's arguments.
export { Args, type Argument } from './declarations/argument';
export {
  CookieValue,
  PathVariable,
  RequestBody,
  RequestHeader,
  RequestParam,
  RequestPart,
} from './declarations/argument-decorators';
export { MultipartFile } from './declarations/multipart-file';
export { RequestContext } from './declarations/request-context';

// A handler's response.
export { ResponseBody, ResponseStatus } from './declarations/response-decorators';
export { ResponseEntity } from './declarations/response-entity';

// What extensions build on.
export type { Returning } from './declarations/decorator-types';
export type { Extension, ExtensionHost, Guard, Handler } from './declarations/extension';
export {
  argumentFrom,
  noting,
  type ArgumentSource,
  type Noted,
} from './declarations/extension-decorators';
export type { Note } from './declarations/note';
export type { RouteDescription } from './declarations/route-description';
export { requirePeer } from './require-peer';
export { describeMapping, describeRoutes } from './routes/describe-routes';
