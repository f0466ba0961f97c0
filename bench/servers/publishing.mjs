/** A request listener that publishes as many quotes as its path says. */
export function publishing(send) {
  return async (request, response) => {
    for (let n = 0; n < Number(request.url.slice(1)); n++)
      await send({ symbol: 'ACME', price: 100 + (n % 10) });
    response.end();
  };
}
