// The format stands beside CSV, whose table layer it shares. It is an entry of its own so that `conneg` needn't load it.
export * from '#converters/xlsx';
