import {
  createApp,
  GetMapping,
  ImportReport,
  importOf,
  PostMapping,
  RequestBody,
  RequestPart,
  ResponseBody,
  RestController,
  streamOf,
} from 'conneg';
import * as shop from './shop.mjs';

const { Item } = shop;

@RestController()
class Shop {
  @GetMapping('/events') events() {
    return shop.takeEvents();
  }
  @PostMapping('/echo') @ResponseBody([Item]) echo(@RequestBody([Item]) items: any) {
    return shop.echo(items);
  }
  @GetMapping('/download') @ResponseBody([Item]) download() {
    return shop.download();
  }
  @PostMapping('/relay') @ResponseBody([Item]) relay(@RequestBody(streamOf(Item)) items: any) {
    return shop.relay(items);
  }
  @GetMapping('/ticks', { produces: ['application/x-ndjson', 'text/event-stream'] })
  @ResponseBody([Item])
  ticks() {
    return shop.ticks();
  }
  @GetMapping('/flood') @ResponseBody([Item]) flood() {
    return shop.flood();
  }
  @GetMapping('/failing') @ResponseBody([Item]) failing() {
    return shop.failing();
  }
  @PostMapping('/import') @ResponseBody(ImportReport) load(@RequestBody(importOf(Item)) rows: any) {
    return shop.load(rows);
  }
  @PostMapping('/upload', { consumes: 'multipart/form-data' }) @ResponseBody(ImportReport) upload(
    @RequestPart('file', importOf(Item)) rows: any,
  ) {
    return shop.load(rows);
  }
  @GetMapping('/conflict') @ResponseBody([Item]) conflict() {
    return shop.conflict();
  }
}

export const listen = () =>
  createApp({ controllers: [new Shop()], ...shop.options }).listen(0, '127.0.0.1');
