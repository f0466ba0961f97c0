import {
  Args,
  DeleteMapping,
  GetMapping,
  HttpError,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  ResponseBody,
  ResponseEntity,
  ResponseStatus,
  RestController,
} from 'conneg';
import { EntityModel, linkTo, Pageable, PagedModel } from 'conneg/hal';
import { Order } from './models';
import type { Repository } from './repository';

const Id = PathVariable('id', Number, { integer: true });
const OrderModel = EntityModel.type(Order);

@RestController('/orders')
export class OrderController {
  constructor(private readonly repository: Repository) {}

  @GetMapping()
  @ResponseBody(PagedModel.type(Order, 'orders'))
  @Pageable(Order)
  async all(pageable: Pageable): Promise<PagedModel<Order>> {
    const { rows, total } = await this.repository.page<Order>('orders', pageable);
    return PagedModel.of(rows.map(withLinks), pageable, total);
  }

  @GetMapping('/{id}')
  @ResponseBody(OrderModel)
  @Args(Id)
  async one(id: number): Promise<EntityModel<Order>> {
    const order = await this.repository.order(id);
    if (!order) throw new HttpError(404, `No order has the id ${id}.`);
    return withLinks(order);
  }

  @PostMapping()
  @ResponseStatus(201)
  @ResponseBody(OrderModel)
  @RequestBody(Order)
  async create(order: Order): Promise<ResponseEntity<EntityModel<Order>>> {
    const added = await this.repository.addOrder(order);
    const location = linkTo(OrderController, 'one', { id: added.id });
    return ResponseEntity.created(location).body(withLinks(added));
  }

  @DeleteMapping('/{id}/cancel')
  @ResponseBody(OrderModel)
  @Args(Id)
  cancel(id: number): Promise<EntityModel<Order>> {
    return this.close(id, 'CANCELLED');
  }

  @PutMapping('/{id}/complete')
  @ResponseBody(OrderModel)
  @Args(Id)
  complete(id: number): Promise<EntityModel<Order>> {
    return this.close(id, 'COMPLETED');
  }

  private async close(id: number, status: Order['status']): Promise<EntityModel<Order>> {
    const closed = await this.repository.closeOrder(id, status);
    if (closed) return withLinks(closed);

    // The order is closed already, or else it doesn't exist, and `one` throws a 404.
    const { content } = await this.one(id);
    throw new HttpError(409, `The order is ${content.status}, so it can't be changed.`, {
      code: 'order-closed',
    });
  }
}

function withLinks(order: Order): EntityModel<Order> {
  const { id } = order;
  const isOpen = order.status === 'IN_PROGRESS';
  return EntityModel.of(order, {
    self: linkTo(OrderController, 'one', { id }),
    orders: linkTo(OrderController, 'all'),
    cancel: isOpen && linkTo(OrderController, 'cancel', { id }),
    complete: isOpen && linkTo(OrderController, 'complete', { id }),
  });
}
