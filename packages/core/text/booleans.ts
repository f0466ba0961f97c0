const pairs = (text: string): Map<string, boolean> =>
  new Map(text.split(' ').flatMap((pair) => pair.split('/').map((word, index) => [word, index === 0] as const)));

export const BOOLEANS = pairs('true/false yes/no 1/0 t/f y/n on/off');

/** What Excel writes in the major languages. In lower case, a Turkish I has either of two forms. */
export const LOCAL_BOOLEANS = pairs(
  'wahr/falsch vrai/faux verdadero/falso vero/falso verdadeiro/falso waar/onwaar sant/falskt sand/falsk sann/usann ' +
    'tosi/epätosi prawda/fałsz pravda/nepravda igaz/hamis doğru/yanlış doğru/yanliş истина/ложь',
);
