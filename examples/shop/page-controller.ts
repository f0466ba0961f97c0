import { join } from 'node:path';
import { Controller, GetMapping, PathVariable, RequestMapping, ResponseEntity } from 'conneg';

const PAGE_FOLDER = join(__dirname, 'page');
const POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

@Controller()
@RequestMapping({ openapi: false })
export class PageController {
  @GetMapping('/')
  page(): ResponseEntity {
    return this.file('index.html');
  }

  @GetMapping('/page/{file}')
  @PathVariable('file')
  file(file: string): ResponseEntity {
    const response = ResponseEntity.file(file, { root: PAGE_FOLDER });
    return response.header('Content-Security-Policy', POLICY);
  }
}
