import { formatMediaType } from '../media/media-type';
import type { OutputMessage } from '../media/output-message';

/** The Content-Type of a message that a converter has written into. */
export function contentTypeOf({ mediaType, parameters }: OutputMessage, isText: boolean): string {
  if (Object.keys(parameters).length === 0) return isText ? `${mediaType}; charset=utf-8` : mediaType;
  return formatMediaType({ essence: mediaType, parameters: isText ? { ...parameters, charset: 'utf-8' } : parameters });
}
