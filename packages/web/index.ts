export { createApp, createRouter, type App } from './app/create-app';
export { Args, type Argument } from './arguments/argument';
export { MultipartFile } from './arguments/part-binder';
export { RequestContext } from './arguments/request-context';
export { CookieValue, PathVariable, RequestBody, RequestHeader, RequestParam, RequestPart } from './arguments/sources';
export type { CorsOptions } from './cors/cors-policy';
export {
  Controller,
  ControllerAdvice,
  CrossOrigin,
  ExceptionHandler,
  Middleware,
  RestController,
} from './decorators/controllers';
export {
  DeleteMapping,
  GetMapping,
  PatchMapping,
  PostMapping,
  PutMapping,
  RequestMapping,
} from './decorators/mappings';
export { ResponseBody, ResponseStatus } from './decorators/responses';
export type { AppOptions, ProblemMessage, RouterOptions } from './options';
export { ResponseEntity } from './response/response-entity';
export { describeMapping, describeRoutes } from './routes/describe';
export type { RouteDescription } from './routes/route-description';
