export { XlsxConverter } from './xlsx-converter';
export type { XlsxOptions } from './xlsx-options';
