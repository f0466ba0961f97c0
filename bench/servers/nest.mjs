// JSON only, which is all that NestJS converts. The decorators are applied by hand, to need no compiler.
import 'reflect-metadata';
import { Body, Controller, Get, HttpCode, Module, ParseArrayPipe, Put } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { IsString, MinLength } from 'class-validator';

class Book {}
for (const field of ['isbn', 'title'])
  Reflect.decorate([IsString(), MinLength(1)], Book.prototype, field);

class BookCaseController {
  books = [];

  get() {
    return this.books;
  }

  put(books) {
    this.books = books;
  }
}
const { prototype } = BookCaseController;
const decorate = (method, ...decorators) =>
  Reflect.decorate(
    decorators,
    prototype,
    method,
    Object.getOwnPropertyDescriptor(prototype, method),
  );
decorate('get', Get());
decorate('put', Put(), HttpCode(204));
Body(new ParseArrayPipe({ items: Book, whitelist: true }))(prototype, 'put', 0);
Controller('bookcase')(BookCaseController);

class AppModule {}
Module({ controllers: [BookCaseController] })(AppModule);

export async function listen() {
  const app = await NestFactory.create(AppModule, { logger: false, bodyParser: false });
  app.useBodyParser('json', { limit: '10mb' });
  return app.listen(0, '127.0.0.1');
}
