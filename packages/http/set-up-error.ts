/**
 * Runs a step of start-up. If the step throws, its message gets `location` in front and a full stop
 * at the end: "it has no mapping" becomes "BookController.list: it has no mapping."
 */
export function inSetUp<T>(location: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const isError = error instanceof Error;
    const message = isError ? error.message : String(error);
    const options = isError && error.cause ? { cause: error.cause } : undefined;
    throw new Error(`${location}: ${message.replace(/\.$/, '')}.`, options);
  }
}
