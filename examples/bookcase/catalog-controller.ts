import {
  Controller,
  GetMapping,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestParam,
  RequestPart,
  ResponseBody,
  ResponseStatus,
  streamOf,
} from 'conneg';
import { Edition, Summary } from './models';

@Controller('/catalog')
export class CatalogController {
  private editions: Edition[] = [];

  @GetMapping()
  @ResponseBody([Edition])
  getCatalog(): Edition[] {
    return this.editions;
  }

  @PutMapping()
  @ResponseStatus(204)
  @RequestBody([Edition])
  setCatalog(editions: Edition[]): void {
    this.editions = editions;
  }

  @PostMapping('/summary')
  @ResponseBody(Summary)
  @RequestBody(streamOf(Edition))
  async summarize(editions: AsyncIterable<Edition>): Promise<Summary> {
    const summary = new Summary();
    for await (const { price = 0 } of editions) {
      summary.count++;
      summary.totalPrice += price;
    }
    return summary;
  }

  @PostMapping('/upload', { consumes: 'multipart/form-data' })
  @ResponseBody(Summary)
  @RequestPart('file', streamOf(Edition))
  summarizeUpload(editions: AsyncIterable<Edition>): Promise<Summary> {
    return this.summarize(editions);
  }

  @GetMapping('/sample')
  @ResponseBody([Edition])
  @RequestParam('count', Number, { integer: true, min: 0, defaultValue: 10 })
  async *sample(count: number): AsyncIterable<Edition> {
    for (let n = 1; n <= count; n++) {
      // toFixed keeps memory flat in a long stream. String(n) would fill V8's cache of number
      // strings, which only a full garbage collection clears.
      const isbn = (9780000000000 + n).toFixed();
      yield {
        isbn,
        title: `Edition no. ${n.toFixed()}`,
        price: 5 + (n % 80) / 4,
        inPrint: n % 3 > 0,
      };
    }
  }
}
