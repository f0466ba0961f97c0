import { MessageMapping, Payload, SendTo } from 'conneg/messaging';
import { Secured } from 'conneg/security';
import { fills } from './destinations';
import type { Market } from './market';
import { Order, type Fill } from './models';

/** Handles the orders that come over a WebSocket. */
export class Trading {
  constructor(private readonly market: Market) {}

  @MessageMapping('/orders')
  @Secured({ roles: ['trader'] })
  @SendTo(fills)
  @Payload(Order)
  order(order: Order): Fill {
    return this.market.fill(order);
  }
}
