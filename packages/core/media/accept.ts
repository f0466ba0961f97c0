import { parse } from 'content-type';
import Negotiator from 'negotiator';
import { covers, formatMediaType, isEssence, type MediaType } from './media-type';

/** One entry of an Accept header, such as `text/*;q=0.5`. */
interface AcceptedRange extends MediaType {
  readonly q: number;
}

const ANY_MEDIA_TYPE: AcceptedRange = { essence: '*/*', parameters: {}, q: 1 };
const Q_VALUE = /^(?:\d+(?:\.\d*)?|\.\d+)$/;

/**
 * The index of the offer that an Accept header prefers (RFC 9110 §12.5.1), or -1 if it accepts
 * none. `offers` are in the server's order of preference.
 */
export function chooseOffer(
  accept: string,
  offers: readonly MediaType[],
  strictBrowsers = false,
): number {
  let ranges = parseAccept(accept);
  if (ranges.length === 0) ranges = [ANY_MEDIA_TYPE];

  // A browser that opens a page ranks XML second to HTML, though its user didn't ask for XML.
  // Without HTML on offer, only its refusals count, and the server's order decides.
  const ignoresRanking = !strictBrowsers && isBrowserNavigation(ranges) && !offers.some(isHtml);
  if (ignoresRanking) {
    const refusals = ranges.filter(({ q }) => q === 0);
    ranges = [ANY_MEDIA_TYPE, ...refusals];
  }

  const header = ranges.flatMap((range) => rewriteForNegotiator(range, offers)).join(',');
  const names = offers.map(formatMediaType);
  const best = new Negotiator({ headers: { accept: header } }).mediaType(names);
  return best === undefined ? -1 : names.indexOf(best);
}

/** Malformed entries are left out. */
function parseAccept(header: string): AcceptedRange[] {
  const ranges: AcceptedRange[] = [];
  let start = 0;
  while (start < header.length) {
    const entry = parse(header, { comma: true, start });
    start = entry.index + 1;

    const { q = '1', ...parameters } = entry.parameters;
    if (isValidRange(entry.type) && Q_VALUE.test(q)) {
      ranges.push({ essence: entry.type, parameters, q: Math.min(Number(q), 1) });
    }
  }
  return ranges;
}

/** A wildcard as the type is valid only with a wildcard as the subtype. */
function isValidRange(essence: string): boolean {
  return isEssence(essence) && (essence === '*/*' || !essence.startsWith('*/'));
}

function isHtml({ essence }: MediaType): boolean {
  return essence === 'text/html';
}

/** A browser that opens a page asks for HTML first, and also accepts anything. */
function isBrowserNavigation(ranges: readonly AcceptedRange[]): boolean {
  const [first] = ranges;
  const startsWithHtml = first !== undefined && isHtml(first) && first.q > 0;
  return startsWithHtml && ranges.some(({ essence, q }) => essence === '*/*' && q > 0);
}

/**
 * Works around two limits of negotiator. It demands that an offer has each of a range's parameters,
 * so those that no offer defines are dropped. And it knows no `application/*+json`, so such a range
 * is replaced by the offers that it covers.
 */
function rewriteForNegotiator(range: AcceptedRange, offers: readonly MediaType[]): string[] {
  const coveredOffers = offers.filter((offer) => covers(range.essence, offer.essence));
  const isDefinedByOffer = (name: string): boolean =>
    coveredOffers.some((offer) => Object.hasOwn(offer.parameters, name));

  const parameters = Object.entries(range.parameters)
    .filter(([name]) => name !== 'charset' && isDefinedByOffer(name))
    .map(([name, value]) => `;${name}=${JSON.stringify(value)}`)
    .join('');

  const isSuffixRange = range.essence.includes('/*+');
  const essences = isSuffixRange ? coveredOffers.map((offer) => offer.essence) : [range.essence];
  return essences.map((essence) => `${essence}${parameters};q=${range.q}`);
}
