import type { ServerResponse } from 'node:http';

/**
 * Breaks the connection, so that a body that is cut off never looks complete. A chunked body shows
 * that by its missing last chunk. For any other, it takes a TCP reset.
 */
export function breakConnection(response: ServerResponse): void {
  try {
    if (!response.chunkedEncoding) response.socket?.resetAndDestroy();
  } catch {
    // Only TCP can be reset, not TLS or a Unix socket.
  }
  response.destroy();
}
