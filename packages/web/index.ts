// The app.
export { createApp, createRouter, type App } from './app/create-app';
export type { ProblemMessage } from '#http';
export type { AppOptions, RouterOptions } from './options';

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
export { MultipartFile } from '#http';
export { RequestContext } from './declarations/request-context';

// A handler's response.
export { ResponseBody, ResponseStatus } from './declarations/response-decorators';
export { ResponseEntity } from '#http';

// What extensions build on.
export type { Returning } from '#http';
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
