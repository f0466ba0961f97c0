export * from './public';
export { summarize } from './body-types/bind';
export { contentTypeOf } from './conversion/writer';
export { collect, isAsyncIterable, onlyOnce } from './conversion/items';
export type { Reader } from './conversion/reader';
export { ReaderChoice, type ChosenReader } from './conversion/reader-choice';
export { Registry } from './conversion/registry';
export type { Writer } from './conversion/writer';
export { WriterChoice, type Offer, type Wish } from './conversion/writer-choice';
export { BodyInput, type BodySource } from './input/body-input';
export { peek } from './input/peek';
export { ignoreRejection, isPromise } from './is-promise';
export { mergeLimits } from './limits';
export { chooseOffer } from './media/accept';
export { chooseLanguage } from './media/accept-language';
export {
  agree,
  covers,
  formatMediaType,
  isRange,
  isTextual,
  parseMediaType,
  requireMediaType,
  type MediaType,
} from './media/media-type';
export { memoize } from './media/memoize';
export { describeValue } from './problems/describe-value';
export { ClassNotes, decorated, requireParentheses, type Decorated } from './declarations/metadata';
export type { ClassDecoratorFor } from './declarations/model-decorators';
export type { Traits } from './declarations/constraints';
export { isModelClass } from './declarations/model-decorators';
export type { NarrowedValue } from './declarations/value-of';
export type { ResolvedType } from './body-types/resolved-type';
export { warnAbout, warnOnce } from './body-types/warn-about';
export { resolveType } from './body-types/resolve';
export { classOf, isByteSource, isByteStream, typeOfValue } from './declarations/type-of-value';
