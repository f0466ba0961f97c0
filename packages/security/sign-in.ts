import type { Request } from 'express';
import { HttpError } from 'conneg';
import { toPrincipal, type Principal } from './principal';
import type { Scheme } from './scheme';

export interface SignedIn {
  readonly principal: Principal;
  readonly scheme: Scheme;
}

/** Asks an app's schemes who a request is from. */
export class SignIn {
  /** Those with cookies last, since what a client sends on purpose says more. */
  private readonly ordered: readonly Scheme[];
  private readonly challenges: readonly string[];

  constructor(readonly schemes: Readonly<Record<string, Scheme>>) {
    const all = Object.values(schemes);
    this.ordered = [
      ...all.filter(({ usesCookie }) => !usesCookie),
      ...all.filter(({ usesCookie }) => usesCookie),
    ];
    this.challenges = [
      ...new Set(Object.entries(schemes).map(([name, { challenge = name }]) => challenge)),
    ];
  }

  /** Undefined for a stranger. Throws for bad credentials, which never count as none. */
  async of(request: Request): Promise<SignedIn | undefined> {
    // Another scheme of the same kind, as for a second issuer, may still accept them.
    let failure: { error: unknown } | undefined;
    // Where only cookies sign in, the header is none of ours, but may be a proxy's.
    let isRefused = request.headers.authorization !== undefined && !this.ordered[0]?.usesCookie;
    for (const scheme of this.ordered) {
      if (scheme.usesCookie && (isRefused || failure)) break;
      try {
        const identity = await scheme.authenticate(request);
        if (identity) return { principal: toPrincipal(identity), scheme };
        isRefused ||= identity === false;
      } catch (error) {
        if (error instanceof HttpError && error.status === 401) isRefused = true;
        else failure ??= { error };
      }
    }
    if (failure) throw failure.error;
    if (isRefused) throw this.refusal(request);
    return undefined;
  }

  missing(): HttpError {
    return this.unauthorized(
      'This needs credentials. Sign in, and send them.',
      'unauthorized',
      this.challenges,
    );
  }

  private refusal({ headers }: Request): HttpError {
    // RFC 6750 §3.1.
    const isToken = /^bearer\b/i.test(headers.authorization ?? '');
    const challenges = this.challenges.map((each) =>
      isToken && each === 'Bearer' ? 'Bearer error="invalid_token"' : each,
    );
    return this.unauthorized(
      'The credentials are wrong, expired or of an unknown kind.',
      'invalid-credentials',
      challenges,
    );
  }

  private unauthorized(detail: string, code: string, challenges: readonly string[]): HttpError {
    return new HttpError(401, detail, {
      code,
      headers: { 'WWW-Authenticate': challenges.join(', ') },
    });
  }
}
