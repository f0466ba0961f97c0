import Negotiator from 'negotiator';

const LANGUAGE_TAG = /^[a-z]{2,8}(?:-[a-z\d]{1,8})*$/i;
/** A tag whose second subtag is a script, such as `zh-Hans`. */
const TAG_WITH_SCRIPT = /^[a-z]+-[a-z]{4}(?:-|$)/i;
/** Each language range of an Accept-Language header, unless it is refused with `q=0`. */
const ACCEPTED_RANGE = /(?<=^|,)\s*([\w-]+)(?![\w-]|\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/g;

/**
 * The language of `offered` that an Accept-Language header prefers, or else the first one. Without
 * `offered`, the client's favourite language.
 */
export function chooseLanguage(
  header: string | undefined,
  offered?: readonly string[],
): string | undefined {
  if (!offered) {
    const accepted = createNegotiator(header).languages();
    return accepted.find((tag) => LANGUAGE_TAG.test(tag));
  }

  // negotiator compares only whole tags and their first subtags. For it to match an offer of
  // `zh-Hans`, the ranges `zh-Hans-CN` and `zh-CN` must be rewritten to that.
  const rewritten = header?.replace(
    ACCEPTED_RANGE,
    (_, range: string) =>
      findOfferByPrefix(range, offered) ?? findOfferByScript(range, offered) ?? range,
  );
  return createNegotiator(rewritten).language([...offered]) ?? offered[0];
}

function createNegotiator(header: string | undefined): Negotiator {
  return new Negotiator({ headers: { 'accept-language': header } });
}

/** RFC 4647 §3.4: subtags are taken off the range's end, so `zh-Hans-CN` finds `zh-Hans`. */
function findOfferByPrefix(range: string, offered: readonly string[]): string | undefined {
  const subtags = `${range.toLowerCase()}-`;
  const prefixes = offered.filter(
    (tag) => tag.includes('-') && subtags.startsWith(`${tag.toLowerCase()}-`),
  );
  const [longest] = prefixes.sort((a, b) => b.length - a.length);
  return longest;
}

/** A region implies a script, so `zh-CN` finds `zh-Hans`. */
function findOfferByScript(range: string, offered: readonly string[]): string | undefined {
  if (!range.includes('-')) return undefined;

  const offersWithScript = offered.filter((tag) => TAG_WITH_SCRIPT.test(tag));
  if (offersWithScript.length === 0) return undefined;

  const wanted = languageAndScriptOf(range);
  if (wanted === undefined) return undefined;
  return offersWithScript.find((tag) => languageAndScriptOf(tag) === wanted);
}

/** `zh-TW` gives `zh-Hant`. Undefined for a malformed tag. */
function languageAndScriptOf(tag: string): string | undefined {
  try {
    const { language, script } = new Intl.Locale(tag).maximize();
    return `${language}-${script ?? ''}`;
  } catch {
    return undefined;
  }
}
