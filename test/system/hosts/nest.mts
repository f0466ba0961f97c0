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
import { map, of } from 'rxjs';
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

class Base {
  @Post('inherited') @ResponseBody([Item]) inherited(@RequestBody([Item]) items: any) {
    return of(items);
  }
}

/** What only Nest has. */
@Controller('nest')
class Extras extends Base {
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
