import { readFile } from 'node:fs/promises';
import {
  Controller,
  Field,
  GetMapping,
  HttpError,
  PathVariable,
  RequestContext,
  ResponseEntity,
  type MessageConverter,
  type RouterOptions,
} from 'conneg';
import { openApiDocument, type OpenApiInfo } from './document';

class Asset {
  @Field(Uint8Array) bytes!: Uint8Array;
}

/** These routes bring their own converter, so that they work whichever ones the app has dropped or replaced. */
const AS_IS: MessageConverter<Asset> = {
  mediaTypes: ['*/*'],
  supports: (type) => type.is(Asset),
  write: ({ bytes }) => bytes,
};

const ASSETS = new Map([
  ['swagger-ui.css', 'text/css'],
  ['swagger-ui-bundle.js', 'text/javascript'],
]);

// A file of its own, so that the page needs no inline script. With no validatorUrl, it calls no other site.
const START = `SwaggerUIBundle({ url: document.body.dataset.url, dom_id: '#docs', validatorUrl: null });\n`;

/**
 * The same options, with routes for the OpenAPI document and for Swagger UI.
 *
 * @param paths By default `/openapi.json` and `/docs`. `ui: false` leaves Swagger UI out.
 * @example createApp(withOpenApi({ controllers }, { title: 'Bookcase', version: '1.0.0' }))
 */
export function withOpenApi<Options extends RouterOptions>(
  options: Options,
  info: OpenApiInfo,
  paths: { document?: string; ui?: string | false } = {},
): Options {
  const { document: documentPath = '/openapi.json', ui = '/docs' } = paths;
  let document: Promise<Record<string, unknown>> | undefined;

  @Controller(documentPath)
  class OpenApiDocument {
    @GetMapping()
    @RequestContext()
    async get({ baseUrl }: RequestContext): Promise<ResponseEntity<Asset>> {
      const described = await (document ??= openApiDocument(options, info));
      return asIs(JSON.stringify({ ...described, servers: [{ url: baseUrl }] }), 'application/json');
    }
  }

  @Controller(ui || '')
  class SwaggerUi {
    @GetMapping()
    @RequestContext()
    page({ baseUrl }: RequestContext): ResponseEntity<Asset> {
      assetPath('swagger-ui.css');
      const url = (path: string): string => `${baseUrl}/${path.split('/').filter(Boolean).join('/')}`;
      return asIs(
        page(info.title, url(documentPath), (file) => url(`${ui || ''}/${file}`)),
        'text/html',
      );
    }

    @GetMapping('/{file}')
    @PathVariable('file')
    async asset(file: string): Promise<ResponseEntity<Asset>> {
      if (file === 'start.js') return asIs(START, 'text/javascript');
      const mediaType = ASSETS.get(file);
      if (!mediaType) throw new HttpError(404, 'Swagger UI has no such file.');
      return asIs(await readFile(assetPath(file)), mediaType);
    }
  }

  return {
    ...options,
    converters: [AS_IS, ...(options.converters ?? [])],
    controllers: [...options.controllers, new OpenApiDocument(), ...(ui ? [new SwaggerUi()] : [])],
  };
}

function asIs(content: string | Uint8Array, mediaType: string): ResponseEntity<Asset> {
  return ResponseEntity.ok(Object.assign(new Asset(), { bytes: Buffer.from(content) })).contentType(
    `${mediaType}; charset=utf-8`,
  );
}

function assetPath(file: string): string {
  try {
    return require.resolve(`swagger-ui-dist/${file}`);
  } catch (error) {
    throw new HttpError(501, 'Swagger UI is not installed. Run: npm install swagger-ui-dist', { cause: error });
  }
}

function page(title: string, documentUrl: string, assetUrl: (file: string) => string): string {
  const html = (text: string): string => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${html(title)}</title>
<link rel="stylesheet" href="${html(assetUrl('swagger-ui.css'))}">
<body data-url="${html(documentUrl)}">
<div id="docs"></div>
<script src="${html(assetUrl('swagger-ui-bundle.js'))}"></script>
<script src="${html(assetUrl('start.js'))}"></script>
`;
}
