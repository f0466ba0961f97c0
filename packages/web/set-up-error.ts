/** Runs a step of start-up, and names the place in whatever it throws. */
export function inSetUp<T>(place: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    throw new Error(
      `${place}: ${message.replace(/\.$/, '')}.`,
      error instanceof Error && error.cause ? { cause: error.cause } : undefined,
    );
  }
}
