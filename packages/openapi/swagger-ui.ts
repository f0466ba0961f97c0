import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { HttpError } from 'conneg';

/** The OAuth client with which Swagger UI signs in. It is passed to Swagger UI's `initOAuth`. */
export interface OAuthClient {
  readonly clientId: string;
  readonly scopes?: readonly string[];
}

/**
 * The files of swagger-ui-dist that are served. scripts/build.mjs reads this list and puts gzipped
 * copies beside this module, so that users needn't install the whole package.
 */
export const FILES = [
  'swagger-ui.css',
  'swagger-ui-bundle.js',
  'oauth2-redirect.html',
  'oauth2-redirect.js',
];

const MEDIA_TYPES_BY_EXTENSION: Record<string, string> = {
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.html': 'text/html',
};

// The script that starts Swagger UI is served as a file, so that the page needs no inline script.
// `validatorUrl: null` keeps Swagger UI from calling another site.
const START_SCRIPT_FILE = 'start.js';
const START_SCRIPT =
  'const { url, redirect, oauth } = document.body.dataset;\n' +
  "const ui = SwaggerUIBundle({ url, dom_id: '#docs', validatorUrl: null, " +
  'oauth2RedirectUrl: redirect });\n' +
  'if (oauth) ui.initOAuth({ ...JSON.parse(oauth), usePkceWithAuthorizationCodeGrant: true });\n';

/** Loads one of the files that Swagger UI's page refers to. Any other name is a 404. */
export async function loadAsset(
  file: string,
): Promise<{ content: string | Uint8Array; mediaType: string }> {
  const mediaType = MEDIA_TYPES_BY_EXTENSION[extname(file)] ?? '';
  if (file === START_SCRIPT_FILE) return { content: START_SCRIPT, mediaType };
  if (!FILES.includes(file)) throw new HttpError(404, 'Swagger UI has no such file.');

  try {
    const content = await readGzippedCopy(file).catch(() => readFromInstalledPackage(file));
    return { content, mediaType };
  } catch (cause) {
    throw new HttpError(
      501,
      "Swagger UI's files are not beside the code, as in a bundle. " +
        'Run: npm install swagger-ui-dist',
      { cause },
    );
  }
}

async function readGzippedCopy(file: string): Promise<Uint8Array> {
  const gzipped = await readFile(join(__dirname, 'swagger-ui-dist', `${file}.gz`));
  return promisify(gunzip)(gzipped);
}

function readFromInstalledPackage(file: string): Promise<Uint8Array> {
  const path = `swagger-ui-dist/${file}`;
  return readFile(require.resolve(path));
}

/** The HTML of Swagger UI's page. It passes settings to the start script in `data-` attributes. */
export function renderPage(
  title: string,
  documentUrl: string,
  uiUrl: string,
  oauth: OAuthClient | undefined,
): string {
  const assetUrlOf = (file: string): string => escapeHtml(`${uiUrl.replace(/\/$/, '')}/${file}`);
  const dataAttributes = [
    `data-url="${escapeHtml(documentUrl)}"`,
    `data-redirect="${assetUrlOf('oauth2-redirect.html')}"`,
    `data-oauth="${oauth ? escapeHtml(JSON.stringify(oauth)) : ''}"`,
  ];

  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="stylesheet" href="${assetUrlOf('swagger-ui.css')}">
<body ${dataAttributes.join(' ')}>
<div id="docs"></div>
<script src="${assetUrlOf('swagger-ui-bundle.js')}"></script>
<script src="${assetUrlOf(START_SCRIPT_FILE)}"></script>
`;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}
