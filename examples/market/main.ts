import { createApp } from 'conneg';
import { serve } from '../serve';
import { marketOptions } from './app';
import { connectBacking } from './backing';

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

void connectBacking(env.REDIS_URL, env.AMQP_URL).then((backing) =>
  serve(
    createApp(marketOptions({ provider, ...backing })),
    (url) => [
      `curl -N ${url}/quotes/live`,
      `curl -X PUT ${url}/quotes/ACME -u admin:admin -H 'Content-Type: application/json' -d '{"price":99}'`,
      `curl ${url}/orders -u demo:demo -H 'Content-Type: text/csv' --data-binary $'symbol,quantity\\nACME,10'`,
      `${url} in a browser, as demo:demo or admin:admin`,
    ],
    backing.close,
  ),
);
