import { createApp } from 'conneg';
import { serve } from '../serve';
import { marketOptions } from './app';
import { connectBacking } from './backing';
import type { Provider } from './sign-in';

const { env } = process;

function providerFromEnv(): Provider | undefined {
  if (!env.OIDC_ISSUER) return undefined;

  return {
    issuer: env.OIDC_ISSUER,
    audience: env.OIDC_AUDIENCE ?? 'market',
    clientId: env.OIDC_CLIENT_ID ?? 'market',
    clientSecret: env.OIDC_CLIENT_SECRET,
    publicUrl: env.PUBLIC_URL ?? `http://127.0.0.1:${env.PORT ?? 8080}`,
  };
}

function suggestionsFor(url: string): string[] {
  return [
    `curl -N ${url}/quotes/live`,
    `curl -X PUT ${url}/quotes/ACME -u admin:admin -H 'Content-Type: application/json' ` +
      `-d '{"price":99}'`,
    `curl ${url}/orders -u demo:demo -H 'Content-Type: text/csv' ` +
      `--data-binary $'symbol,quantity\\nACME,10'`,
    `${url} in a browser, as demo:demo or admin:admin`,
  ];
}

async function main(): Promise<void> {
  const backing = await connectBacking(env.REDIS_URL, env.AMQP_URL);
  const app = createApp(marketOptions({ provider: providerFromEnv(), ...backing }));
  await serve(app, suggestionsFor, backing.close);
}

void main();
