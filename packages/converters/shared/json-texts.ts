const TOKEN = /\\.|"|-?\d[\d.eE+-]*/g;

/** Finds a number's own digits in valid JSON, which `JSON.parse` rounds. The text is parsed again at the first question. */
export function jsonTexts(text: string): (path: readonly (string | number)[]) => string | undefined {
  let quoted: unknown;
  return (path) => {
    quoted ??= JSON.parse(quoteNumbers(text));
    const found = path.reduce<unknown>(
      (data, key) => (data as Record<string, unknown> | null | undefined)?.[key],
      quoted,
    );
    return typeof found === 'string' ? found : undefined;
  };
}

function quoteNumbers(json: string): string {
  let inString = false;
  return json.replace(TOKEN, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' ? token : `"${token}"`;
  });
}
