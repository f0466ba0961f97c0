import {
  Args,
  DeleteMapping,
  GetMapping,
  partialOf,
  PatchMapping,
  PathVariable,
  PostMapping,
  PutMapping,
  RequestBody,
  RequestContext,
  RequestPart,
  ResponseBody,
  ResponseEntity,
  ResponseStatus,
  RestController,
} from 'conneg';
import { User, UserStore } from './user-store';

const WORKBOOK = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const Id = PathVariable('id', Number, { integer: true });

@RestController('/users')
export class UserController {
  constructor(private readonly store: UserStore) {}

  @GetMapping()
  @ResponseBody([User])
  all(): User[] {
    return this.store.all();
  }

  @GetMapping('/{id}')
  @ResponseBody(User)
  @Args(Id)
  one(id: number): User {
    return this.store.get(id);
  }

  @PostMapping()
  @ResponseStatus(201)
  @ResponseBody(User)
  @RequestBody(User)
  create(user: User): ResponseEntity<User> {
    this.store.add([user]);
    return ResponseEntity.created(`/users/${user.id}`).body(user);
  }

  @PutMapping('/{id}')
  @ResponseBody(User)
  @Args(Id, RequestBody(User))
  replace(id: number, user: User): User {
    this.store.replace(id, user);
    return user;
  }

  @PatchMapping('/{id}')
  @ResponseBody(User)
  @Args(Id, RequestBody(partialOf(User)))
  change(id: number, changes: Partial<User>): User {
    const changed = Object.assign(new User(), this.store.get(id), changes);
    return this.replace(id, changed);
  }

  @DeleteMapping('/{id}')
  @ResponseStatus(204)
  @Args(Id)
  remove(id: number): void {
    this.store.remove(id);
  }

  @PostMapping('/import', {
    consumes: 'multipart/form-data',
    summary: 'Add the users in a workbook, or a CSV, JSON or XML file',
  })
  @ResponseBody([User])
  @RequestPart('file', [User])
  upload(users: User[]): User[] {
    this.store.add(users);
    return users;
  }

  @GetMapping('/export', { produces: ['text/csv', WORKBOOK] })
  @ResponseBody([User])
  @RequestContext()
  download({ mediaType }: RequestContext): ResponseEntity<User[]> {
    const fileName = mediaType === WORKBOOK ? 'users.xlsx' : 'users.csv';
    return ResponseEntity.ok(this.store.all()).attachment(fileName);
  }
}
