// What `web` and the codec get of core: the public names, and the machinery behind them.
export * from './public';
export { summarizeFaults } from './body-types/bind';
export type { BindingFault } from './binding/binding';
export { AdaptedStream, type StreamedBody } from './conversion/adapted-stream';
export { contentTypeOf } from './conversion/writer';
export { collect, onlyOnce } from './conversion/items';
export type { Reader } from './conversion/reader';
export { ReaderSelector, type ChosenReader } from './conversion/reader-selector';
export { Registry } from './conversion/registry';
export type { Writer } from './conversion/writer';
export { WriterSelector, type Offer, type AcceptPreference } from './conversion/writer-selector';
export { BodyInput, type BodySource } from './input/body-input';
export { peek } from './input/peek';
export { ignoreRejection, isPromise } from './is-promise';
export { mergeLimits } from './limits';
export { chooseOffer } from './media/accept';
export { chooseLanguage } from './media/accept-language';
export {
  parametersMatch,
  covers,
  formatMediaType,
  formatNameOf,
  isRange,
  isTextual,
  parseMediaType,
  requireMediaType,
  type MediaType,
} from './media/media-type';
export { decompress, parseCodings } from './input/decompress';
export type { ChosenColumn } from './media/output-message';
export { memoize } from './media/memoize';
export { formatPath } from './problems/format-path';
export { describeValue } from './problems/describe-value';
export {
  MetadataStore,
  decoratorTargetOf,
  isDecorated,
  requireParentheses,
  type DecoratorTarget,
} from './declarations/metadata';
export type { ClassDecoratorFor } from './declarations/model-decorators';
export type { Traits } from './declarations/constraints';
export type { WithDecimalBounds } from './declarations/composed-types';
export { withCanonicalDecimals } from './resolution/describe-decimal';
export { isModelClass } from './declarations/model-decorators';
export type { NarrowedValue, Sent } from './declarations/value-of';
export type { BindResult, ResolvedType } from './body-types/resolved-type';
export { emitWarnings, warnOnce } from './body-types/warnings';
export { resolveType } from './body-types/resolve';
export { classOf, isByteSource, isByteStream, typeOfValue } from './declarations/type-of-value';
export { UNSET } from './binding/copy-fields';
