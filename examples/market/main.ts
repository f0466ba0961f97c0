import { createApp } from 'conneg';
import { serve } from '../serve';
import { marketOptions } from './app';

const { env } = process;
const provider = env.OIDC_ISSUER
  ? {
      issuer: env.OIDC_ISSUER,
      audience: env.OIDC_AUDIENCE ?? 'market',
      clientId: env.OIDC_CLIENT_ID ?? 'market',
      clientSecret: env.OIDC_CLIENT_SECRET,
      publicUrl: env.PUBLIC_URL ?? `http://127.0.0.1:${env.PORT ?? 8080}`,
    }
  : undefined;

void serve(createApp(marketOptions({ provider })), (url) => [
  `curl ${url}/quotes`,
  `curl ${url}/orders -u demo:demo -H 'Content-Type: text/csv' --data-binary $'symbol,quantity\\nACME,10'`,
]);
