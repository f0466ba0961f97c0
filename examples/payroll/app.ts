import { GetMapping, ResponseBody, RestController, type AppOptions } from 'conneg';
import { EntityModel, linkTemplateTo, linkTo } from 'conneg/hal';
import { withOpenApi } from 'conneg/openapi';
import type { Database } from './database';
import { EmployeeController } from './employee-controller';
import { Index } from './models';
import { OrderController } from './order-controller';
import { Repository } from './repository';

@RestController()
class IndexController {
  @GetMapping()
  @ResponseBody(EntityModel.type(Index))
  index(): EntityModel<Index> {
    return EntityModel.of(new Index(), {
      self: linkTo(IndexController, 'index'),
      employees: linkTo(EmployeeController, 'all'),
      employeePage: linkTemplateTo(EmployeeController, 'all'),
      orders: linkTo(OrderController, 'all'),
    });
  }
}

export function payrollOptions(database: Database): AppOptions {
  const repository = new Repository(database);
  const options = {
    controllers: [
      new IndexController(),
      new EmployeeController(repository),
      new OrderController(repository),
    ],
    // The example listens only on loopback, so a proxy can only connect from there.
    trustProxy: 'loopback',
  };
  return withOpenApi(options, { title: 'Payroll', version: '1.0.0' });
}
