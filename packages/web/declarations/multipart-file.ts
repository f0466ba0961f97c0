/**
 * An uploaded file as it was sent, for `RequestPart`. Its name and type are the client's word, so check them.
 *
 * @example RequestPart('photos', [MultipartFile])
 */
export class MultipartFile {
  /** Without any folder. */
  filename = '';
  contentType = 'application/octet-stream';
  bytes: Uint8Array = new Uint8Array(0);
}
