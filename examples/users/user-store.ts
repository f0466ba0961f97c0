import { Field, ResponseStatus } from 'conneg';

export class User {
  @Field(Number, { integer: true, readOnly: true }) id!: number;
  @Field(String, { minLength: 1, maxLength: 100 }) username!: string;
}

@ResponseStatus(404)
export class NoSuchUser extends Error {}

@ResponseStatus(409)
export class NameInUse extends Error {}

/** The users, in memory. Its only tie to HTTP is the `@ResponseStatus` of its errors. */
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

  /** Adds all the users, or none if a name is in use. */
  add(users: readonly User[]): void {
    checkNamesAreFree(users, this.all());
    for (const user of users) {
      this.lastId++;
      user.id = this.lastId;
      this.users.set(user.id, user);
    }
  }

  replace(id: number, user: User): void {
    const old = this.get(id);
    const others = this.all().filter((other) => other !== old);
    checkNamesAreFree([user], others);

    user.id = id;
    this.users.set(id, user);
  }

  remove(id: number): void {
    this.users.delete(this.get(id).id);
  }
}

function checkNamesAreFree(users: readonly User[], others: readonly User[]): void {
  const names = new Set(others.map(({ username }) => username));
  for (const { username } of users) {
    if (names.has(username)) throw new NameInUse(`The name "${username}" is in use.`);
    names.add(username);
  }
}
