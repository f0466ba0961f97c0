import { CrossOrigin, Field, GetMapping, RequestParam, ResponseBody, RestController } from 'conneg';

export class Greeting {
  @Field(Number, { integer: true }) id!: number;
  @Field(String) content!: string;
}

@RestController()
export class GreetingController {
  private count = 0;

  @CrossOrigin()
  @GetMapping('/greeting')
  @ResponseBody(Greeting)
  @RequestParam('name', String, { defaultValue: 'World' })
  greet(name: string): Greeting {
    this.count++;
    return { id: this.count, content: `Hello, ${name}!` };
  }
}
