// The data that the benchmarks send.

export function books(count) {
  return Array.from({ length: count }, (_, n) => ({
    isbn: String(9780000000000 + n),
    title: n % 10 === 9 ? `Salt & Rope, volume ${n}` : `A Field Guide to Tides ${n}`,
  }));
}

export function editions(count) {
  return books(count).map((book, n) => ({
    ...book,
    price: 5 + (n % 80) / 4,
    published: new Date(Date.UTC(2000, 0, 1 + (n % 9000))),
    inPrint: n % 3 > 0,
  }));
}
