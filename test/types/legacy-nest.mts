import { Module } from '@nestjs/common';
import {
  ConnegModule,
  importOf,
  RequestBody,
  RequestPart,
  ResponseBody,
  ResponseEntity,
  type Import,
} from 'conneg/nest';
import { of, type Observable } from 'rxjs';
import { z } from 'zod';

const Row = z.object({ sku: z.string() });
type Row = z.infer<typeof Row>;

@Module({ imports: [ConnegModule.forRoot({ limits: { body: 1000 } })] })
export class App {}

export class Rows {
  @ResponseBody([Row]) echo(@RequestBody([Row]) rows: Row[]): Row[] {
    return rows;
  }
  @ResponseBody(Row) later(): Observable<Row> {
    return of({ sku: 'a' });
  }
  @ResponseBody(Row) async entity(): Promise<ResponseEntity<Row>> {
    return ResponseEntity.ok({ sku: 'a' });
  }
  upload(_id: string, @RequestPart('file', importOf(Row)) _rows: Import<Row>): void {}
  optional(@RequestBody(Row, { required: false }) _row: Row | undefined): void {}

  // @ts-expect-error -- the response has another type
  @ResponseBody([Row]) one(): Row {
    return { sku: 'a' };
  }
  // @ts-expect-error -- so has the last value
  @ResponseBody(Row) numbers(): Observable<number> {
    return of(1);
  }
  wrong(
    // @ts-expect-error -- the body has another type
    @RequestBody([Row]) _row: Row,
  ): void {}
  absent(
    // @ts-expect-error -- the body may be missing
    @RequestBody(Row, { required: false }) _row: Row,
  ): void {}
}
