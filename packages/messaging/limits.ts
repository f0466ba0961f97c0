import { overrideLimits, withoutUndefined } from '#internal';

/** What one session may cost. Past a limit, that session ends with an ERROR frame that names it. */
export interface MessagingLimits {
  /** Bytes in a frame from a client. Default 64 KiB. */
  readonly frame: number;
  /** Bytes that a client has not read yet. Default 512 KiB. */
  readonly unsent: number;
  /** Bytes in a client's frames that wait for their turn. Default 1 MiB. */
  readonly waiting: number;
  /** Milliseconds from the handshake to CONNECT. Default 60,000. */
  readonly connect: number;
  /** Subscriptions of one session. Default 100. */
  readonly subscriptions: number;
}

const DEFAULTS: MessagingLimits = {
  frame: 64 * 1024,
  unsent: 512 * 1024,
  waiting: 2 ** 20,
  connect: 60_000,
  subscriptions: 100,
};

export function limitsOf(given: Partial<MessagingLimits> = {}): MessagingLimits {
  // A number in a string, as from the environment, counts too.
  const entries = Object.entries(withoutUndefined(given)).map(([name, value]) => [
    name,
    Number(value),
  ]);
  return overrideLimits(DEFAULTS, Object.fromEntries(entries) as Partial<MessagingLimits>);
}
