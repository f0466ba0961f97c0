import {
  Body,
  Catch,
  Controller,
  ForbiddenException,
  Get,
  Header,
  HttpCode,
  HttpException,
  Module,
  Post,
  Res,
  Sse,
  UseInterceptors,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { FastifyAdapter, RouteConfig } from '@nestjs/platform-fastify';
import {
  ConnegModule,
  HttpError,
  ImportReport,
  importOf,
  MultipartFile,
  RequestBody,
  RequestPart,
  ResponseBody,
  ResponseEntity,
  streamOf,
} from 'conneg/nest';
import { PassThrough } from 'node:stream';
import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { catchError, delay, map, of, timeout } from 'rxjs';
import * as shop from './shop.mjs';

const { Item } = shop;

@Controller()
class Shop {
  @Get('events') events() {
    return shop.takeEvents();
  }
  @Post('echo') @HttpCode(200) @ResponseBody([Item]) echo(@RequestBody([Item]) items: any) {
    return shop.echo(items);
  }
  @Get('download') @ResponseBody([Item]) download() {
    return shop.download();
  }
  @Post('relay') @HttpCode(200) @ResponseBody([Item]) relay(
    @RequestBody(streamOf(Item)) items: any,
  ) {
    return shop.relay(items);
  }
  @Get('ticks')
  @ResponseBody([Item], { produces: ['application/x-ndjson', 'text/event-stream'] })
  ticks() {
    return shop.ticks();
  }
  @Get('flood') @ResponseBody([Item]) flood() {
    return shop.flood();
  }
  @Get('failing') @ResponseBody([Item]) failing() {
    return shop.failing();
  }
  @Post('import') @HttpCode(200) @ResponseBody(ImportReport) load(
    @RequestBody(importOf(Item)) rows: any,
  ) {
    return shop.load(rows);
  }
  @Post('upload') @HttpCode(200) @ResponseBody(ImportReport) upload(
    @RequestPart('file', importOf(Item)) rows: any,
  ) {
    return shop.load(rows);
  }
  @Get('conflict') @ResponseBody([Item]) conflict() {
    return shop.conflict();
  }
}

const throwing = (error: Error) => ({
  canActivate() {
    throw error;
  },
});

@Catch()
class OwnFilter {
  catch(exception: any, host: any) {
    const status = exception instanceof HttpException ? exception.getStatus() : 500;
    host.switchToHttp().getResponse().status(status).send({ own: exception.cause?.code });
  }
}

/** A global interceptor, which must see a value and not its bytes. */
const shouting = {
  intercept: (context: any, next: any) =>
    context.switchToHttp().getRequest().headers['x-shout']
      ? next
          .handle()
          .pipe(
            map((items: any) =>
              items.map((item: any) => ({ ...item, sku: item.sku.toUpperCase() })),
            ),
          )
      : next.handle(),
};

const noAdmin = {
  canActivate: (context: any) => context.switchToHttp().getRequest().body?.name !== 'admin',
};
const piping = (operator: any) =>
  UseInterceptors({ intercept: (_: any, next: any) => next.handle().pipe(operator) });
const onlyHttpExceptions = catchError((error) => {
  throw error instanceof HttpException ? error : new Error('It is no HttpException.');
});

class Base {
  @Post('overridden') overridden(@RequestBody([Item]) items: any) {
    return items;
  }
  @Post('inherited') @ResponseBody([Item]) inherited(@RequestBody([Item]) items: any) {
    return of(items);
  }
}

/** What only Nest has. */
@Controller('nest')
class Extras extends Base {
  @Post('overridden') @ResponseBody([Item]) override overridden(items: any) {
    return items;
  }
  @Get('undeclared') undeclared() {
    return shop.download();
  }
  @Get('wrapped') @piping(map((data) => ({ data }))) wrapped() {
    return ResponseEntity.ok({ key: 'secret' });
  }
  @Post('untyped') untyped(@RequestBody([Item]) items: any) {
    return ResponseEntity.ok(items);
  }
  @Post('screened') @UseGuards(noAdmin) @ResponseBody(Object) screened(
    @RequestBody(Object) body: any,
  ) {
    return body;
  }
  @Post('caught') @piping(onlyHttpExceptions) caught(@RequestBody([Item]) _items: any) {}
  @Get('held') @piping(delay(30)) @ResponseBody(Object) held() {
    return ResponseEntity.raw(createReadStream('missing'), 'text/plain');
  }
  @Get('late') @piping(timeout(10)) @ResponseBody(Object) async late() {
    await sleep(50);
    return ResponseEntity.raw(
      new PassThrough().on('close', () => shop.note('late closed')),
      'text/plain',
    );
  }
  @Post('events') @Sse('events', { method: 1 }) events(@RequestBody([Item]) items: any) {
    return of(...items.map(({ sku }: any) => ({ data: sku })));
  }
  @Post('text') @ResponseBody(String) text(@RequestBody(String) text: any) {
    return text;
  }
  @Post('guarded') @UseGuards(throwing(new ForbiddenException())) guarded(
    @RequestBody([Item]) items: any,
  ) {
    return shop.echo(items);
  }
  @Get('refusing-guard') @UseGuards(throwing(new HttpError(401))) refusingGuard() {}
  @Post('filtered') @UseFilters(OwnFilter) filtered(@RequestBody([Item]) _items: any) {}
  @Get('broken') @ResponseBody([Item]) broken(): any {
    throw new Error('hunter2');
  }
  @Post('plain') plain(@Body() body: any) {
    return { body };
  }
  @Post('count') @RouteConfig({ own: true }) count(
    @RequestBody([Item], { required: false, consumes: 'text/csv', limits: { body: 30 } })
    items: any,
  ) {
    return { count: items?.length };
  }
  @Post('entity') entity(@RequestBody([Item]) _items: any) {
    return ResponseEntity.noContent().header('X-Done', 'yes');
  }
  @Post('parts') parts(
    @RequestPart('note', String) note: any,
    @RequestPart('file', MultipartFile) file: any,
  ) {
    return [note, file.filename];
  }
  @Get('headers') @Header('Vary', 'Origin') @ResponseBody([Item]) headers(
    @Res({ passthrough: true }) response: any,
  ) {
    response.header('Set-Cookie', 'own=1');
    return shop.download();
  }
}

@Module({
  imports: [ConnegModule.forRoot(shop.options)],
  controllers: [Shop, Extras],
  providers: [{ provide: APP_INTERCEPTOR, useValue: shouting }],
})
class App {}

@Module({ controllers: [Shop] })
class AppWithoutModule {}

export async function listen(platform: string) {
  const options = { logger: ['error', 'warn'] as any, rawBody: !platform.includes('parsed') };
  const module = platform.includes('no module') ? AppWithoutModule : App;
  if (!platform.includes('Fastify'))
    return (await NestFactory.create(module, options)).listen(0, '127.0.0.1');

  const adapter = new FastifyAdapter({ logger: { level: 'warn' } });
  adapter.getInstance().addHook('onSend', async (request, reply) => {
    if (request.url.startsWith('/nest/')) reply.header('X-Hook', 'ran');
  });
  const app = await NestFactory.create(module, adapter, options);
  await app.listen(0, '127.0.0.1');
  return app.getHttpServer();
}
