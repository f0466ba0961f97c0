import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { HttpError } from 'conneg';

/** As Swagger UI's `initOAuth` takes it. */
export interface OAuthClient {
  readonly clientId: string;
  readonly scopes?: readonly string[];
}

/** The build packs these here from swagger-ui-dist, so that users needn't install all of that. */
export const FILES = [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'oauth2-redirect.html',
  'oauth2-redirect.js',
];
const MEDIA_TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.html': 'text/html',
};

// A file of its own, so that the page needs no inline script. With no validatorUrl, it calls no other site.
const START = `const { url, redirect, oauth } = document.body.dataset;
const ui = SwaggerUIBundle({ url, dom_id: '#docs', validatorUrl: null, oauth2RedirectUrl: redirect });
if (oauth) ui.initOAuth({ ...JSON.parse(oauth), usePkceWithAuthorizationCodeGrant: true });
`;

export async function assetOf(
  file: string,
): Promise<{ content: string | Uint8Array; mediaType: string }> {
  const mediaType = MEDIA_TYPES[extname(file)] ?? '';
  if (file === 'start.js') return { content: START, mediaType };
  if (!FILES.includes(file)) throw new HttpError(404, 'Swagger UI has no such file.');
  try {
    return { content: await readPacked(file).catch(() => readInstalled(file)), mediaType };
  } catch (cause) {
    throw new HttpError(
      501,
      "Swagger UI's files are not beside the code, as in a bundle. Run: npm install swagger-ui-dist",
      { cause },
    );
  }
}

async function readPacked(file: string): Promise<Uint8Array> {
  return promisify(gunzip)(await readFile(join(__dirname, 'swagger-ui-dist', `${file}.gz`)));
}

function readInstalled(file: string): Promise<Uint8Array> {
  const path = `swagger-ui-dist/${file}`;
  return readFile(require.resolve(path));
}

export function page(
  title: string,
  documentUrl: string,
  uiUrl: string,
  oauth: OAuthClient | undefined,
): string {
  const html = (text: string): string =>
    text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
  const asset = (file: string): string => html(`${uiUrl.replace(/\/$/, '')}/${file}`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${html(title)}</title>
<link rel="stylesheet" href="${asset('swagger-ui.css')}">
<body data-url="${html(documentUrl)}" data-redirect="${asset('oauth2-redirect.html')}" data-oauth="${html(oauth ? JSON.stringify(oauth) : '')}">
<div id="docs"></div>
<script src="${asset('swagger-ui-bundle.js')}"></script>
<script src="${asset('start.js')}"></script>
`;
}
