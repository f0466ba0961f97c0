// The types are exported here too, so an app on Fastify never loads Express.
export * from 'conneg/client';
export { MultipartFile, ResponseEntity } from '#http';
export { ConnegModule } from './conneg-module';
export { RequestBody, RequestPart, ResponseBody } from './decorators';
