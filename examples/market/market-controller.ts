import {
  Args,
  Controller,
  GetMapping,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  ResponseBody,
  ResponseStatus,
} from 'conneg';
import { PermitAll, Principal, Secured } from 'conneg/security';
import type { Market } from './market';
import { Account, Fill, Order, Price, Quote } from './models';

@Controller()
export class MarketController {
  constructor(private readonly market: Market) {}

  @GetMapping('/quotes', { summary: 'List the prices' })
  @PermitAll()
  @ResponseBody([Quote])
  quotes(): Quote[] {
    return this.market.quotes();
  }

  @PutMapping('/quotes/{symbol}', { summary: 'Set a price' })
  @Secured({ roles: ['admin'] })
  @ResponseStatus(204)
  @Args(PathVariable('symbol', String, { maxLength: 12, example: 'ACME' }), RequestBody(Price))
  set(symbol: string, { price }: Price): void {
    this.market.set({ symbol, price });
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
