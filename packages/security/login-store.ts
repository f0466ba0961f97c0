import { promisify } from 'node:util';
import type { Request } from 'express';
import type { Login, LoginChecks } from './relying-party';

/** A login for which the browser was sent to the provider, and has not come back yet. */
export interface LoginAttempt extends LoginChecks {
  /** Where the browser goes once it is signed in. */
  readonly returnTo: string;
  /** When the attempt expires, in milliseconds since 1970. */
  readonly until: number;
}

/** What a session holds for one provider. */
export interface LoginState {
  readonly login?: Login | undefined;
  /** One attempt for each browser tab that is signing in. */
  readonly attempts?: readonly LoginAttempt[];
}

type SessionMethod = 'save' | 'regenerate' | 'destroy';
type Callback = (error?: unknown) => void;

/** The part of express-session's `Session` that is used here. */
interface Session extends Record<SessionMethod, (done: Callback) => unknown> {
  oidc?: Record<string, LoginState>;
}

/** Keeps one provider's login state in the request's session. */
export class LoginStore {
  /** An app may have several providers, which share the session. */
  private readonly key: string;

  constructor(issuer: string, clientId: string) {
    this.key = `${issuer} ${clientId}`;
  }

  read(request: Request): LoginState {
    return sessionOf(request)?.oidc?.[this.key] ?? {};
  }

  async save(request: Request, state: LoginState): Promise<void> {
    const session = requireSession(request);
    session.oidc = { ...session.oidc, [this.key]: state };
    await callSession(session, 'save');
  }
}

/** Replaces the request's session with an empty one that has a new id. */
export function regenerateSession(request: Request): Promise<void> {
  return callSession(requireSession(request), 'regenerate');
}

export function destroySession(request: Request): Promise<void> {
  return callSession(requireSession(request), 'destroy');
}

export function requireSession(request: Request): Session {
  const session = sessionOf(request);
  if (typeof session?.regenerate === 'function') return session;

  throw new Error(
    'oidcLogin needs a session. Run: npm install express-session, ' +
      "and put session(…) among the app's middleware.",
  );
}

function sessionOf(request: Request): Session | undefined {
  return (request as { session?: unknown }).session as Session | undefined;
}

function callSession(session: Session, method: SessionMethod): Promise<void> {
  return promisify(session[method].bind(session))();
}
