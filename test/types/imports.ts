import {
  createCodec,
  Field,
  ImportReport,
  importOf,
  RequestBody,
  RequestPart,
  ResponseBody,
  ResponseEntity,
  templateOf,
  type Import,
} from 'conneg';
import type { Client } from 'conneg/client';
import { z } from 'zod';

class Product {
  @Field(String) sku!: string;
}

export class Products {
  @RequestBody(importOf(Product))
  @ResponseBody(ImportReport)
  async load(rows: Import<Product>): Promise<ImportReport> {
    for await (const { value, reject } of rows.with({ locale: undefined })) {
      reject({ path: 'sku', message: value.sku });
    }
    return rows.report();
  }

  @RequestPart('file', importOf(z.object({ sku: z.string() })))
  upload(_rows: Import<{ sku: string }>): void {}

  // @ts-expect-error -- the handler gets rows, not their values
  @RequestBody(importOf(Product))
  asStream(_rows: AsyncIterable<Product>): void {}

  // @ts-expect-error -- the rows have another type
  @RequestBody(importOf(Product))
  ofNumbers(_rows: Import<number>): void {}

  @ResponseBody(templateOf(Product))
  template(): ResponseEntity<[]> {
    return ResponseEntity.ok<[]>([]).attachment('products', { extension: true });
  }

  @ResponseBody(templateOf(Product))
  inferred() {
    return ResponseEntity.ok([]);
  }

  // @ts-expect-error -- a template has no rows
  @ResponseBody(templateOf(Product))
  filled(): Product[] {
    return [];
  }
}

export async function call(client: Client): Promise<void> {
  (await createCodec(importOf(Product)).read('', 'text/csv')) satisfies Import<Product>;

  const types = { bodyType: importOf(Product), responseType: ImportReport };
  (await client.post('/', { body: [{ sku: 'a' }], ...types })) satisfies ImportReport;
  // @ts-expect-error -- the items have another type
  await client.post('/', { body: [{ sku: 1 }], ...types });
}
