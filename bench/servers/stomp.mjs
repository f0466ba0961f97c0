import { Quote } from '../../dist/examples/market/models.js';
import { createApp } from '../../dist/packages/conneg/index.js';
import { createMessaging, topic, withMessaging } from '../../dist/packages/messaging/index.js';
import { publishing } from './publishing.mjs';

export function listen() {
  const quotes = topic('/topic/quotes', Quote);
  const messaging = createMessaging({ path: '/ws', destinations: [quotes] });
  const publish = publishing((quote) => messaging.send(quotes, quote));
  const middleware = [
    (request, response, next) => (request.method === 'POST' ? publish(request, response) : next()),
  ];
  return createApp(withMessaging({ controllers: [], middleware }, messaging)).listen(
    0,
    '127.0.0.1',
  );
}
