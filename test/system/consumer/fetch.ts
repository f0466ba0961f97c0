// A user's route handler, which the package tests bundle and run outside the checkout. Its date
// pattern makes conneg load luxon, which happens only on demand.
import { fetchHandler, Field } from 'conneg/fetch';

class Visit {
  @Field(Date, { text: { date: 'dd.MM.yyyy' } }) day!: Date;
}

const echo = fetchHandler({ body: Visit, response: Visit }, ({ body }) => body);

function post(contentType: string, body: string): Promise<Response> {
  const headers = { 'content-type': contentType, accept: 'application/xml' };
  return echo(new Request('http://localhost/visits', { method: 'POST', headers, body }));
}

async function main(): Promise<void> {
  const echoed = await post('text/csv', 'day\n31.01.2024');
  const xml = (await echoed.text()).replace(/^<\?.*?\?>/, '');
  const refused = await post('image/png', 'x');
  console.log(JSON.stringify([echoed.status, xml, refused.status]));
}

void main();
