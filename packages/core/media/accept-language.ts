import Negotiator from 'negotiator';

const TAG = /^[a-z]{2,8}(?:-[a-z\d]{1,8})*$/i;

/** The best of `offered` for an Accept-Language header, else the first. With none offered, the client's favourite. */
export function chooseLanguage(
  header: string | undefined,
  offered?: readonly string[],
): string | undefined {
  if (!offered)
    return negotiate(header)
      .languages()
      .find((tag) => TAG.test(tag));
  const restated = header?.replace(
    /(?<=^|,)\s*([\w-]+)(?![\w-]|\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/g,
    (_, range: string) => nearestOffer(range, offered),
  );
  return negotiate(restated).language([...offered]) ?? offered[0];
}

function negotiate(header: string | undefined): Negotiator {
  return new Negotiator({ headers: { 'accept-language': header } });
}

/** negotiator compares only whole tags and their first subtags. So `zh-Hans-CN` and `zh-CN` are restated as `zh-Hans`. */
function nearestOffer(range: string, offered: readonly string[]): string {
  const lower = range.toLowerCase();
  // RFC 4647 §3.4: subtags are taken off the end.
  const starts = offered.filter(
    (tag) => tag.includes('-') && `${lower}-`.startsWith(`${tag.toLowerCase()}-`),
  );
  const [longest] = starts.sort((a, b) => b.length - a.length);
  if (longest !== undefined || !lower.includes('-')) return longest ?? range;
  const withScript = offered.filter((tag) => /^[a-z]+-[a-z]{4}(?:-|$)/i.test(tag));
  const script = withScript.length > 0 ? languageAndScript(range) : undefined;
  return (
    withScript.find((tag) => script !== undefined && languageAndScript(tag) === script) ?? range
  );
}

function languageAndScript(tag: string): string | undefined {
  try {
    const { language, script } = new Intl.Locale(tag).maximize();
    return `${language}-${script ?? ''}`;
  } catch {
    return undefined;
  }
}
