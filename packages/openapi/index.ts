export { openApiDocument, type OpenApiInfo } from './document';
export { withOpenApi } from './with-open-api';
