import {
  Args,
  Field,
  GetMapping,
  PathVariable,
  ResponseBody,
  ResponseEntity,
  RestController,
  streamOf,
} from 'conneg';
import type { Client } from 'conneg/client';
import { EntityModel, linkTo, PagedModel, Pageable } from 'conneg/hal';

class Order {
  @Field(Number) id!: number;
}

@RestController()
class Orders {
  readonly count = 0;

  @GetMapping()
  @ResponseBody(PagedModel.type(Order))
  @Pageable(Order)
  all(pageable: Pageable): PagedModel<Order> {
    return PagedModel.of([new Order()], pageable, 1);
  }

  // @ts-expect-error -- the model holds another type
  @ResponseBody(EntityModel.type(Order))
  wrong(): EntityModel<string> {
    return EntityModel.of('text');
  }
}

linkTo(Orders, 'all');
// @ts-expect-error -- there is no such method
linkTo(Orders, 'al');
// @ts-expect-error -- that is no method
linkTo(Orders, 'count');

export async function call(client: Client): Promise<void> {
  (await client.get('/', { responseType: [Order] })) satisfies Order[];
  (await client.get('/', { responseType: streamOf(Order) })) satisfies AsyncIterable<Order>;
  (await client.put('/', { body: { any: 'data' } })) satisfies undefined;
  // @ts-expect-error -- the response has another type
  (await client.get('/', { responseType: Order })) satisfies string;
  // @ts-expect-error -- the body has another type
  await client.put('/', { body: { id: 'one' }, bodyType: Order });
}

export class Loading {
  @Args(PathVariable('id', Number).mapAsync((id) => Promise.resolve({ id }))) one(
    _order: Order,
  ): void {}
  // @ts-expect-error -- the handler gets the awaited value
  @Args(PathVariable('id').mapAsync((id) => Promise.resolve(id))) wrong(
    _id: Promise<string>,
  ): void {}
  @ResponseBody([Order]) ready(): ResponseEntity<Order[]> {
    return ResponseEntity.raw(new Blob(['id']).stream(), 'text/csv');
  }
}
