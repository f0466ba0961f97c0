// All that a route needs is exported here, so a program with another framework never loads Express.
export * from 'conneg/client';
export { ResponseEntity } from '#http';
export { fetchHandler } from './fetch-handler';
