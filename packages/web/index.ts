export { createApp, createRouter, type App } from './app/create-app';
export { Args, type Argument } from './declarations/argument';
export { MultipartFile } from './declarations/multipart-file';
export { RequestContext } from './declarations/request-context';
export {
  CookieValue,
  PathVariable,
  RequestBody,
  RequestHeader,
  RequestParam,
  RequestPart,
} from './declarations/sources';
export type { CorsOptions } from './declarations/cors-options';
export {
  Controller,
  ControllerAdvice,
  CrossOrigin,
  ExceptionHandler,
  Middleware,
  RestController,
} from './declarations/controllers';
export {
  DeleteMapping,
  GetMapping,
  PatchMapping,
  PostMapping,
  PutMapping,
  RequestMapping,
} from './declarations/mappings';
export { ResponseBody, ResponseStatus } from './declarations/responses';
export type { AppOptions, ProblemMessage, RouterOptions } from './options';
export { ResponseEntity } from './declarations/response-entity';
export { describeMapping, describeRoutes } from './routes/describe';
export type { RouteDescription } from './declarations/route-description';
export type { Extension, ExtensionHost, Guard, Handler } from './declarations/extension';
export type { Note } from './declarations/note';
export type { ArgumentSource, Noted } from './declarations/noted';
export { argumentFrom, noting } from './declarations/own-decorators';
export { requirePeer } from './require-peer';
export type { Returning } from './declarations/signatures';
