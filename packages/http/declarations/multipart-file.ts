/**
 * An uploaded file as it was sent, for `RequestPart`. The client chooses its name and its type, so
 * check them before you rely on them.
 *
 * @example
 * @PostMapping({ consumes: 'multipart/form-data' })
 * @RequestPart('photos', [MultipartFile])
 * upload(photos: MultipartFile[]): void { … }
 * @see `docs/forms.md`
 */
export class MultipartFile {
  /** The file's name, without any folder. */
  filename = '';
  /** The file's media type, without parameters. */
  contentType = 'application/octet-stream';
  bytes: Uint8Array = new Uint8Array(0);
}
