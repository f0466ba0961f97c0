import {
  Args,
  GetMapping,
  importOf,
  ImportReport,
  PostMapping,
  RequestBody,
  RequestParam,
  RequestPart,
  ResponseBody,
  ResponseEntity,
  RestController,
  templateOf,
  type Import,
} from 'conneg';
import type { Catalog } from './catalog';
import { ImportQuery, Product } from './models';

@RestController('/products')
export class ProductController {
  constructor(private readonly catalog: Catalog) {}

  @GetMapping({ summary: 'Stream all products' })
  @ResponseBody([Product])
  @RequestParam('columns', [String], { required: false, description: "A table's columns" })
  all(columns: string[] | undefined): ResponseEntity<AsyncIterable<Product>> {
    return ResponseEntity.ok(this.catalog.all())
      .columns(columns)
      .attachment('products', { extension: true });
  }

  @GetMapping('/template', { summary: 'Get an empty table to fill in' })
  @ResponseBody(templateOf(Product))
  template(): ResponseEntity<[]> {
    return ResponseEntity.ok<[]>([]).attachment('template', { extension: true });
  }

  @PostMapping('/import', { summary: 'Add the good rows of a file, and report the others' })
  @ResponseBody(ImportReport)
  @Args(RequestParam(ImportQuery), RequestBody(importOf(Product)))
  load({ dryRun, locale, columns }: ImportQuery, rows: Import<Product>): Promise<ImportReport> {
    return this.catalog.import(rows.with({ locale, columns }), dryRun);
  }

  @PostMapping('/import', { consumes: 'multipart/form-data' })
  @ResponseBody(ImportReport)
  @Args(RequestParam(ImportQuery), RequestPart('file', importOf(Product)))
  upload(query: ImportQuery, rows: Import<Product>): Promise<ImportReport> {
    return this.load(query, rows);
  }
}
