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
  streamOf,
} from 'conneg';
import { EntityModel, linkTo, Pageable, PagedModel } from 'conneg/hal';
import { Employee, ImportResult } from './models';
import type { Repository } from './repository';

const Id = PathVariable('id', Number, { integer: true });
const EmployeeModel = EntityModel.type(Employee);

@RestController('/employees')
export class EmployeeController {
  constructor(private readonly repository: Repository) {}

  @GetMapping()
  @ResponseBody(PagedModel.type(Employee, 'employees'))
  @Pageable(Employee)
  async all(pageable: Pageable): Promise<PagedModel<Employee>> {
    const { rows, total } = await this.repository.page<Employee>('employees', pageable);
    const links = {
      export: linkTo(EmployeeController, 'exportAll'),
      import: linkTo(EmployeeController, 'importAll'),
    };
    return PagedModel.of(rows.map(withLinks), pageable, total, links);
  }

  @GetMapping('/{id}')
  @ResponseBody(EmployeeModel)
  @Args(Id)
  async one(id: number): Promise<EntityModel<Employee>> {
    const employee = await this.repository.employee(id);
    if (!employee) throw notFoundError(id);
    return withLinks(employee);
  }

  @PostMapping()
  @ResponseStatus(201)
  @ResponseBody(EmployeeModel)
  @RequestBody(Employee)
  async create(employee: Employee): Promise<ResponseEntity<EntityModel<Employee>>> {
    const added = await this.repository.addEmployee(employee);
    const location = linkTo(EmployeeController, 'one', { id: added.id });
    return ResponseEntity.created(location).body(withLinks(added));
  }

  @PutMapping('/{id}')
  @ResponseBody(EmployeeModel)
  @Args(Id, RequestBody(Employee))
  async replace(id: number, employee: Employee): Promise<EntityModel<Employee>> {
    const replaced = await this.repository.replaceEmployee(id, employee);
    if (!replaced) throw notFoundError(id);
    return withLinks(replaced);
  }

  @DeleteMapping('/{id}')
  @ResponseStatus(204)
  @Args(Id)
  async remove(id: number): Promise<void> {
    const removed = await this.repository.removeEmployee(id);
    if (!removed) throw notFoundError(id);
  }

  @GetMapping('/export', { summary: 'Stream all employees' })
  @ResponseBody([Employee])
  exportAll(): AsyncIterable<Employee> {
    return this.repository.allEmployees();
  }

  @PostMapping('/import', { summary: 'Add all the employees in a stream, or none' })
  @ResponseBody(ImportResult)
  @RequestBody(streamOf(Employee))
  async importAll(employees: AsyncIterable<Employee>): Promise<ImportResult> {
    return { imported: await this.repository.importEmployees(employees) };
  }
}

function withLinks(employee: Employee): EntityModel<Employee> {
  return EntityModel.of(employee, {
    self: linkTo(EmployeeController, 'one', { id: employee.id }),
    employees: linkTo(EmployeeController, 'all'),
  });
}

function notFoundError(id: number): HttpError {
  return new HttpError(404, `No employee has the id ${id}.`);
}
