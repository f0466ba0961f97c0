import { dirname, join } from 'node:path';
import {
  Controller,
  Field,
  GetMapping,
  PathVariable,
  RequestMapping,
  ResponseBody,
  ResponseEntity,
} from 'conneg';
import { PermitAll, Principal } from 'conneg/security';
import { Account } from './models';

const PAGE_FOLDER = join(__dirname, 'page');
const STOMP_CLIENT_FOLDER = dirname(require.resolve('@stomp/stompjs'));

class Visit {
  @Field(Boolean) hasProvider!: boolean;
  @Field(Account, { optional: true }) user?: Account;
}

@PermitAll()
@Controller()
@RequestMapping({ openapi: false })
export class PageController {
  constructor(private readonly hasProvider: boolean) {}

  @GetMapping('/')
  page(): ResponseEntity {
    return ResponseEntity.file('index.html', { root: PAGE_FOLDER });
  }

  @GetMapping('/page/{file}')
  @PathVariable('file')
  file(file: string): ResponseEntity {
    const root = file === 'stomp.umd.min.js' ? STOMP_CLIENT_FOLDER : PAGE_FOLDER;
    return ResponseEntity.file(file, { root });
  }

  /** Tells the page who is signed in. The 401 of `/me` would make a browser ask for a password. */
  @GetMapping('/page/visit')
  @ResponseBody(Visit)
  @Principal({ required: false })
  visit(user: Principal | undefined): Visit {
    return { hasProvider: this.hasProvider, user };
  }
}
