import { randomUUID } from 'node:crypto';
import session from 'express-session';
import type { AppOptions } from 'conneg';
import { withOpenApi } from 'conneg/openapi';
import { withSecurity } from 'conneg/security';
import { Market } from './market';
import { MarketController } from './market-controller';
import { schemesFor, type Provider } from './sign-in';

export interface Settings {
  readonly provider?: Provider | undefined;
}

export function marketOptions({ provider }: Settings = {}): AppOptions {
  const sessions = session({
    secret: randomUUID(),
    resave: false,
    saveUninitialized: false,
    cookie: { sameSite: 'lax', secure: 'auto', maxAge: 8 * 3600_000 },
  });
  const options = { controllers: [new MarketController(new Market())], middleware: provider ? [sessions] : [] };
  const info = { title: 'Market', version: '1.0.0', license: { name: 'MIT', identifier: 'MIT' } };
  return withOpenApi(withSecurity(options, { schemes: schemesFor(provider) }), info);
}
