import {
  Args,
  Controller,
  GetMapping,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestContext,
  RequestHeader,
  ResponseBody,
  ResponseStatus,
  SseConverter,
} from 'conneg';
import { PermitAll, Principal, Secured } from 'conneg/security';
import type { Change, Market } from './market';
import { Account, Fill, Order, Price, Quote } from './models';

@Controller()
export class MarketController {
  constructor(
    private readonly market: Market,
    private readonly publish: (quote: Quote) => Promise<void>,
  ) {}

  @GetMapping('/quotes', { summary: 'List the prices' })
  @PermitAll()
  @ResponseBody([Quote])
  quotes(): Quote[] {
    return this.market.quotes();
  }

  @GetMapping('/quotes/live', {
    summary: 'Follow the prices',
    produces: ['text/event-stream', 'application/x-ndjson'],
    converters: [new SseConverter({ event: ({ id }: Change) => ({ id }) })],
  })
  @PermitAll()
  @ResponseBody([Quote])
  @Args(RequestHeader('Last-Event-ID', String, { required: false }), RequestContext())
  live(lastId: string | undefined, { signal }: RequestContext): AsyncIterable<Quote> {
    return this.market.changesAfter(lastId, signal);
  }

  @PutMapping('/quotes/{symbol}', { summary: 'Set a price' })
  @Secured({ roles: ['admin'] })
  @ResponseStatus(204)
  @Args(PathVariable('symbol', String, { maxLength: 12, example: 'ACME' }), RequestBody(Price))
  set(symbol: string, { price }: Price): Promise<void> {
    return this.publish({ symbol, price });
  }

  @PostMapping('/orders', { summary: 'Buy at the current price' })
  @Secured({ roles: ['trader'] })
  @ResponseStatus(201)
  @ResponseBody(Fill)
  @RequestBody(Order)
  order(order: Order): Fill {
    return this.market.fill(order);
  }

  @GetMapping('/me', { summary: 'Who is signed in' })
  @ResponseBody(Account)
  @Principal()
  me(user: Principal): Account {
    return user;
  }
}
