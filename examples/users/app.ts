import type { AppOptions } from 'conneg';
import { withOpenApi } from 'conneg/openapi';
import { XlsxConverter } from 'conneg/xlsx';
import { GreetingController } from './greeting-controller';
import { MeController } from './me-controller';
import { UserController } from './user-controller';
import { UserStore } from './user-store';

export function usersOptions(pageOrigin = 'http://localhost:4200'): AppOptions {
  const pageCors = { origins: [pageOrigin], allowCredentials: true };
  const options = {
    controllers: [
      new UserController(new UserStore()),
      new GreetingController(),
      new MeController(),
    ],
    converters: [new XlsxConverter()],
    cors: {
      '/users/**': { ...pageCors, exposedHeaders: ['Location', 'Content-Disposition'] },
      '/me': pageCors,
    },
  };
  return withOpenApi(options, { title: 'Users', version: '1.0.0' });
}
