import { parse } from 'content-type';
import Negotiator from 'negotiator';
import { covers, formatMediaType, isEssence, type MediaType } from './media-type';

interface Member extends MediaType {
  readonly q: number;
}

const ANYTHING: Member = { essence: '*/*', parameters: {}, q: 1 };

/**
 * The index of the offer that an Accept header prefers (RFC 9110 §12.5.1), or -1 if it accepts none.
 * Offers stand in the server's order.
 */
export function chooseOffer(
  accept: string,
  offers: readonly MediaType[],
  strictBrowsers = false,
): number {
  let members = parseAccept(accept);
  if (members.length === 0) members = [ANYTHING];
  if (
    !strictBrowsers &&
    isPageRequest(members) &&
    !offers.some(({ essence }) => essence === 'text/html')
  ) {
    members = [ANYTHING, ...members.filter(({ q }) => q === 0)];
  }
  const header = members.flatMap((member) => restate(member, offers)).join(',');
  const names = offers.map(formatMediaType);
  const best = new Negotiator({ headers: { accept: header } }).mediaType(names);
  return best === undefined ? -1 : names.indexOf(best);
}

/** Malformed members are left out. */
function parseAccept(header: string): Member[] {
  const members: Member[] = [];
  for (let start = 0; start < header.length;) {
    const { type, parameters, index } = parse(header, { comma: true, start });
    const { q = '1', ...rest } = parameters;
    start = index + 1;
    if (!isEssence(type) || /^\*\/(?!\*$)/.test(type) || !/^(?:\d+(?:\.\d*)?|\.\d+)$/.test(q))
      continue;
    members.push({ essence: type, parameters: rest, q: Math.min(Number(q), 1) });
  }
  return members;
}

function isPageRequest(members: readonly Member[]): boolean {
  const [first] = members;
  return (
    first?.essence === 'text/html' &&
    first.q > 0 &&
    members.some(({ essence, q }) => essence === '*/*' && q > 0)
  );
}

/** negotiator demands that an offer has each of a member's parameters, and knows no `application/*+json`. */
function restate(member: Member, offers: readonly MediaType[]): string[] {
  const covered = offers.filter((offer) => covers(member.essence, offer.essence));
  const defined = Object.entries(member.parameters)
    .filter(
      ([name]) =>
        name !== 'charset' && covered.some((offer) => Object.hasOwn(offer.parameters, name)),
    )
    .map(([name, value]) => `;${name}=${JSON.stringify(value)}`)
    .join('');
  const essences = member.essence.includes('/*+')
    ? covered.map((offer) => offer.essence)
    : [member.essence];
  return essences.map((essence) => `${essence}${defined};q=${member.q}`);
}
