import { Field, ResponseStatus } from 'conneg';

export class User {
  @Field(Number, { integer: true, readOnly: true }) id!: number;
  @Field(String, { minLength: 1, maxLength: 100 }) username!: string;
}

@ResponseStatus(404)
export class NoSuchUser extends Error {}

@ResponseStatus(409)
export class NameInUse extends Error {}

/** Knows nothing of HTTP but what its errors' classes declare. */
export class UserStore {
  private readonly users = new Map<number, User>();
  private lastId = 0;

  all(): User[] {
    return [...this.users.values()];
  }

  get(id: number): User {
    const user = this.users.get(id);
    if (!user) throw new NoSuchUser(`No user has the id ${id}.`);
    return user;
  }

  /** Adds all of them, or none. */
  add(users: readonly User[]): void {
    refuseTaken(users, this.all());
    for (const user of users) this.users.set((user.id = ++this.lastId), user);
  }

  replace(id: number, user: User): void {
    const old = this.get(id);
    refuseTaken(
      [user],
      this.all().filter((other) => other !== old),
    );
    this.users.set((user.id = id), user);
  }

  remove(id: number): void {
    this.users.delete(this.get(id).id);
  }
}

function refuseTaken(users: readonly User[], others: readonly User[]): void {
  const names = new Set(others.map(({ username }) => username));
  for (const { username } of users) {
    if (names.has(username)) throw new NameInUse(`The name "${username}" is in use.`);
    names.add(username);
  }
}
